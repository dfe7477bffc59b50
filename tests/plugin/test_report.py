import json
import re
import resource
import shutil
import signal
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from html import unescape
from itertools import product
from pathlib import Path

import processing
import pytest
from iwlt_planner.cartography.result_file import FORMAT_VERSION, ResultFile
from iwlt_planner.catalogue.quantities import figure, roughly
from iwlt_planner.engine.child import EngineError
from iwlt_planner.report.house_style import HouseStyle
from iwlt_planner.report.layout.sheet import Box, Sheet
from iwlt_planner.report.pages import main_pages
from iwlt_planner.report.pages.story import Story
from iwlt_planner.report.progress import PrintProgress
from iwlt_planner.report.report import reports_in
from iwlt_planner.report.results import Results, named_values
from qgis.core import (
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemScaleBar,
    QgsPrintLayout,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsReadWriteContext,
    QgsVectorLayer,
    edit,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QColor, QImage
from qgis.PyQt.QtWidgets import QPushButton

from scripts.window.user import press, turn_to, wait_for_jobs, wait_until

NAME = "=SUM(1)<b>[% 1+1 %]'\""


def pages_of(pdf):
    text = subprocess.run(["pdftotext", "-raw", pdf, "-"], capture_output=True, check=True).stdout.decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def report(**parameters):
    return processing.run("iwlt:report", {name: str(value) for name, value in parameters.items()})


def items(layout, kind):
    return [item for item in layout.items() if isinstance(item, kind)]


@pytest.fixture(scope="module")
def runs(engine, town, tmp_path_factory):
    """Three quays, one of them oddly named, and vessels that lose to light, clean trucks."""
    folder = tmp_path_factory.mktemp("report")
    study = shutil.copy(town, folder / "town.gpkg")
    satellites = QgsVectorLayer(f"{study}|layername=satellites")
    with edit(satellites):
        first = next(satellites.getFeatures())
        first["name"], first["status"] = NAME, "open"
        satellites.updateFeature(first)
    del satellites
    files = {name: folder / f"{name.lower()}.gpkg" for name in ("PLAN", "BASELINE", "REACH", "STRESS")}
    engine(["plan", study, "-o", files["PLAN"], "--method=greedy", "--set=satellites.count=3"])
    trucks = [
        "system=trucks",
        "trucks.diesel.weight_t=3",
        "trucks.diesel.capacity=100",
        "trucks.diesel.co2_kg_per_km=0.1",
    ]
    engine(
        ["plan", study, "-o", files["BASELINE"], "--iterations=300", "--workers=1", *(f"--set={one}" for one in trucks)]
    )
    engine(["reach", study, "-o", files["REACH"]])
    engine(["stress", files["PLAN"], "-o", files["STRESS"], "--runs=20"])
    return files


@pytest.fixture(scope="module")
def full(runs):
    folder = runs["PLAN"].parent
    files = {"OUTPUT": folder / "report.pdf", "WORKBOOK": folder / "tables.xlsx", "WEB_MAP": folder / "map.html"}
    return report(**runs, **files, LOAD=False)


@pytest.fixture(scope="module")
def pages(full):
    return pages_of(full["OUTPUT"])


def test_the_first_page_has_the_plans_kpis(pages, runs):
    kpis = named_values(ResultFile(runs["PLAN"]).rows("kpis"))
    assert f"{kpis['vessels']:.0f} vessels and 3 quays serve 100% of the day's {kpis['demand']:.0f}" in pages[0]
    assert all(figure(roughly(kpis[name] * 312)) in pages[0] for name in ("street_km", "cost"))


def test_where_the_water_loses_to_trucks_the_summary_says_so(pages):
    assert re.search(r"the plan does worse than trucks on .*CO2e \(\+.*cost \(\+", pages[0])
    assert "Do not adopt the plan as it stands" in pages[0]


def test_every_page_is_there_in_order_and_numbered(pages, full):
    sections = [
        "Today",
        "Quays",
        "The day",
        "Who gains and who loses",
        "Options",
        "Robustness",
        "Annex: What fits where",
        "Annex: Bottlenecks",
        "Annex: Occupancy",
        "Annex: Assumptions",
        "Annex: quay 1 of 3",
        "Annex: quay 3 of 3",
    ]
    found = [next(at for at, page in enumerate(pages) if page.startswith(section)) for section in sections]
    assert found == sorted(found) and len(pages) == full["PAGES"]
    assert all(re.search(rf"\d{{4}} {number}\b", page) for number, page in enumerate(pages, start=1))
    assert found[sections.index("Annex: What fits where")] <= 10
    assert all(text in pages[found[-3]] for text in ("limits are known", "--method greedy", "Sources"))


def test_no_page_shows_a_raw_field_name_or_an_empty_value(pages):
    assert re.findall(r"\b(?:[a-z]+_[a-z_]+|None|NULL|nan)\b|[{}]", " ".join(pages)) == []


def test_a_name_stays_that_very_text_in_the_pdf_its_labels_the_workbook_and_the_web_map(pages, full):
    assert NAME in pages[0]  # there it is only a label on the map
    assert any(re.match(rf"Annex: quay \d of 3 {re.escape(NAME)}: ", page) for page in pages)
    assert any(page.startswith("Annex: Occupancy") and "Reached by" in page and NAME in page for page in pages)
    with zipfile.ZipFile(full["WORKBOOK"]) as book:
        parts = "".join(book.read(name).decode() for name in book.namelist())
    assert NAME in unescape(parts) and "<f>" not in parts
    data = re.search(r'application/json">(.*?)</script>', Path(full["WEB_MAP"]).read_text(encoding="utf-8"))[1]
    assert NAME in [quay["name"] for quay in json.loads(data)["situations"][0]["quays"]]


def test_the_saved_layouts_are_native_and_each_map_has_its_furniture(full):
    project = QgsProject()
    assert project.read(full["PROJECT"]) and all(layer.isValid() for layer in project.mapLayers().values())
    [[opening, _, sheets]] = reports_in(project).values()
    assert sheets.atlas().updateFeatures() == 3
    for layout in (opening, sheets):
        maps = items(layout, QgsLayoutItemMap)
        assert maps and all(one.layers() for one in maps)
        overviews = [one for one in maps if one.rect().width() <= 52]
        for kind, own in ((QgsLayoutItemLegend, set(maps) - set(overviews)), (QgsLayoutItemScaleBar, maps)):
            assert {item.linkedMap().uuid() for item in items(layout, kind)} == {one.uuid() for one in own}
        for item in items(layout, QgsLayoutItem):
            corner = item.pagePos() + item.rect().bottomRight()
            assert isinstance(item, QgsLayoutItemPage) or (corner.x() <= 297.1 and corner.y() <= 210.1)


def test_each_quay_sheet_draws_its_own_timeline(pages, full, tmp_path):
    drawn, accent = set(), HouseStyle().accent
    for number in (at for at, page in enumerate(pages, start=1) if page.startswith("Annex: quay ")):
        side_column = ["-r", "72", "-x", "565", "-y", "280", "-W", "250", "-H", "150"]
        command = ["pdftoppm", "-png", "-singlefile", "-f", str(number), *side_column, full["OUTPUT"], tmp_path / "a"]
        subprocess.run(command, capture_output=True, check=True)
        image = QImage(str(tmp_path / "a.png"))
        pixels = product(range(250), range(150))
        drawn.add(frozenset(xy for xy in pixels if image.pixelColor(*xy).name() == accent))
    assert len(drawn) == 3 and min(map(len, drawn)) > 100


def test_a_legend_lists_only_what_its_map_shows(pages):
    small, large = (next(page for page in pages if f"Class {name} reaches" in page) for name in ("small", "large"))
    assert "Not reached" in large and "medium" not in large and "Candidate, not used" not in pages[0]
    assert "Vessel class: small" in small and "Water level 0.00 m" in small


def test_the_legend_of_the_quays_has_its_samples_of_size(pages):
    assert "Goods a day" in next(page for page in pages if page.startswith("Quays"))


def test_a_plan_alone_gives_a_dutch_report_through_qgis_process(runs, qgis_process, tmp_path):
    wording = {"LANGUAGE": "nl", "TITLE": NAME, "AUTHOR": "$CURRENT_DATE"}
    pages = pages_of(qgis_process("iwlt:report", PLAN=runs["PLAN"], OUTPUT=tmp_path / "r.pdf", **wording)["OUTPUT"])
    assert pages[0].startswith(NAME) and "$CURRENT_DATE" in pages[-1] and "zonder referentie" in pages[0]
    assert not any(page.startswith(("Huidig", "Varianten", "Robuustheid")) for page in pages)
    assert not re.search(r"\b(the|Unverified|Berth|Goods)\b", " ".join(pages))


def test_an_own_upright_template_and_a_logo_frame_every_page_and_single_map(runs, project, tmp_path):
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize("A4", QgsLayoutItemPage.Orientation.Portrait)
    sheet = Sheet(layout, 0)
    sheet.label("Harbour desk", Box(10, 5, 100, 6), 9)
    sheet.picture("", Box(170, 3, 30, 10)).setId("logo")
    sheet.rectangle(Box(10, 15, 190, 270), "white").setId("content")
    layout.saveAsTemplate(str(tmp_path / "own.qpt"), QgsReadWriteContext())
    logo = QImage(30, 10, QImage.Format.Format_RGB32)
    logo.fill(QColor("#00ff00"))
    logo.save(str(tmp_path / "logo.png"))
    looks = {
        "TEMPLATE": tmp_path / "own.qpt",
        "LOGO": tmp_path / "logo.png",
        "PAPER_SIZES": "A3",
        "MAP_FORMATS": "png,svg,pdf",
    }
    pages = pages_of(
        report(PLAN=runs["BASELINE"], OUTPUT=tmp_path / "r.pdf", MAPS=tmp_path / "maps", **looks)["OUTPUT"]
    )
    assert all(page.startswith("Harbour desk") for page in pages) and "without vessels" in pages[0]
    image = QImage(str(tmp_path / "maps" / "01_decision_A3.png"))
    assert abs(image.height() - 420 / 25.4 * 300) < 2 and image.pixelColor(3000, 120).name() == "#00ff00"
    assert "without vessels" in (tmp_path / "maps" / "01_decision_A3.svg").read_text(encoding="utf-8")
    assert "without vessels" in pages_of(tmp_path / "maps" / "01_decision_A3.pdf")[0]


@pytest.mark.parametrize(
    ("name", "file", "message"),
    [
        ("PLAN", "x.gpkg", "is a reach file"),
        ("TEMPLATE", "x.qpt", "not a QGIS layout template"),
        ("LOGO", "x.png", "logo .* cannot be read"),
    ],
)
def test_a_wrong_file_is_refused_and_leaves_nothing(runs, project, tmp_path, name, file, message):
    wrong = shutil.copy(runs["REACH"], tmp_path / file)
    with pytest.raises(QgsProcessingException, match=message):
        report(**{"PLAN": runs["PLAN"], "OUTPUT": tmp_path / "out" / "r.pdf", name: wrong})
    assert not list(tmp_path.glob("out/*")) and not project.mapLayers()


@pytest.fixture
def earlier(tmp_path):
    """The parameters for an earlier report's files, and a check that nothing in its folder has changed."""
    files = {"OUTPUT": tmp_path / "r.pdf", "WEB_MAP": tmp_path / "r.html"}
    for file in files.values():
        file.write_text("earlier")

    def is_untouched():
        return {file: file.read_text() for file in tmp_path.iterdir()} == dict.fromkeys(files.values(), "earlier")

    return files, is_untouched


@pytest.mark.parametrize(
    ("name", "file", "message"),
    [
        ("WORKBOOK", "r.pdf", "End its name in .xlsx"),
        ("WORKBOOK", "r.pdf/tables.xlsx", "tables.xlsx cannot be written"),
    ],
)
def test_an_output_that_cannot_be_had_is_refused_before_any_is_written(runs, earlier, tmp_path, name, file, message):
    files, is_untouched = earlier
    with pytest.raises(QgsProcessingException, match=message):
        report(PLAN=runs["BASELINE"], **files, **{name: tmp_path / file})
    assert is_untouched()


def test_an_output_that_is_an_input_is_refused(runs, tmp_path):
    plan = Path(shutil.copy(runs["PLAN"], tmp_path / "plan.gpkg"))
    (tmp_path / "r.pdf").symlink_to(plan)
    with pytest.raises(QgsProcessingException, match=r"r\.pdf is also an input"):
        report(PLAN=plan, OUTPUT=tmp_path / "r.pdf")
    assert (tmp_path / "r.pdf").read_bytes() == runs["PLAN"].read_bytes()


@pytest.mark.parametrize("most_bytes", [1000, 50_000])
def test_a_full_disk_leaves_the_earlier_report(runs, project, earlier, most_bytes):
    files, is_untouched = earlier
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, limits[1]))
    try:
        with pytest.raises(
            QgsProcessingException, match=r"/r(\.pdf|_files) cannot be written.*free some space"
        ) as raised:
            report(PLAN=runs["BASELINE"], **files)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler or signal.SIG_DFL)
    assert is_untouched() and not project.mapLayers() and ".iwlt-" not in str(raised.value)


def test_the_dialog_shows_progress_and_its_cancel_button_stops_the_printing(runs, project, iface, earlier):
    dialog = PrintProgress(iface.mainWindow())
    dialog.show()
    shown = []

    def press_cancel_after_a_page(percent):
        shown.append((dialog.labelText(), percent))
        if len({percent for text, percent in shown if "Printing" in text}) == 2:
            QTimer.singleShot(0, dialog.findChild(QPushButton).click)

    dialog.feedback.progressChanged.connect(press_cancel_after_a_page)
    files, is_untouched = earlier
    parameters = {name: str(file) for name, file in {"PLAN": runs["BASELINE"], **files}.items()}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        processing.run("iwlt:report", parameters, feedback=dialog.feedback)
    dialog.deleteLater()
    percents = [percent for _, percent in shown]
    assert percents == sorted(percents) and len(set(percents)) > 5 and percents[-1] < 66
    assert is_untouched() and not project.mapLayers()


def test_cancelling_after_the_pdf_is_printed_leaves_the_earlier_report(runs, project, earlier):
    class CancelsTheWebMap(QgsProcessingFeedback):
        def setProgressText(self, text):
            if text == "Writing r.html":
                self.cancel()

    files, is_untouched = earlier
    parameters = {name: str(file) for name, file in {"PLAN": runs["BASELINE"], **files}.items()}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        processing.run("iwlt:report", parameters, feedback=CancelsTheWebMap())
    assert is_untouched() and not project.mapLayers() and not reports_in(project)


def test_a_file_of_a_newer_format_is_refused_by_the_report_and_the_dock(town_dock, town, runs, tmp_path):
    assert ResultFile(town).meta["format_version"] == FORMAT_VERSION
    plan, study = (Path(shutil.copy(file, tmp_path / f"newer-{file.name}")) for file in (runs["PLAN"], town))
    for file in (plan, study):
        with closing(sqlite3.connect(file)) as database, database:
            database.execute("UPDATE iwlt_meta SET value = ? WHERE key = 'format_version'", (FORMAT_VERSION + 1,))
    with pytest.raises(QgsProcessingException, match=r"newer-plan.gpkg has format version .* Update IWLT Planner"):
        report(PLAN=plan, OUTPUT=tmp_path / "r.pdf")
    with pytest.raises(EngineError, match="Update IWLT Planner"):
        town_dock.workspace.open_study(study)
    assert town_dock.workspace.study.name == "town.gpkg" and not list(tmp_path.glob("r*"))


def texts_of(results):
    """All that the main pages say, by page, without printing them."""
    pages = main_pages(Story(results, HouseStyle()))
    return {page.name: f"{page.title} {page.columns}" for page in pages}


def test_trucks_that_serve_nothing_or_a_part_are_not_said_to_win(engine, town, runs, tmp_path):
    plan, none, part = ResultFile(runs["PLAN"]), tmp_path / "none.gpkg", tmp_path / "part.gpkg"
    for file, setting in ((none, "trucks.diesel.range_km=0.001"), (part, "service_level=0.3")):
        engine(["plan", town, "-o", file, "--iterations=50", "--workers=1", "--set=system=trucks", f"--set={setting}"])
    said = texts_of(Results.of(plan, ResultFile(none), [], None, None))
    assert "Diesel trucks can serve none of these orders" in said["decision"] and not {"today", "gains"} & set(said)

    compared = tmp_path / "comparison.gpkg"
    engine(["compare", part, plan.path, none, "-o", compared])
    said = texts_of(Results(plan, ResultFile(part), [ResultFile(none)], ResultFile(compared)))
    assert "cannot be ranked" in said["decision"] and "Change" not in said["decision"]
    assert "The options serve from 0" in said["options"] and "Do not decide on these figures" in said["decision"]


def test_a_stress_test_of_another_plan_is_refused(runs, project, tmp_path):
    with pytest.raises(QgsProcessingException, match="tests another plan"):
        report(PLAN=runs["BASELINE"], STRESS=runs["STRESS"], OUTPUT=tmp_path / "r.pdf")


def test_the_dock_runs_what_is_missing_and_prints_again_with_the_planners_edits(town_dock, project):
    workspace, page = town_dock.report.workspace, town_dock.report
    workspace.start_run(
        "plan", "Monday", [workspace.study], ["--method=greedy", "--seconds=1", "--set=satellites.count=2"]
    )
    wait_for_jobs()
    turn_to("Report")
    page.house_style.author.setText("Mobility desk")
    try:
        press(page, "Make the report")
        wait_for_jobs()
        first = pages_of(wait_until(lambda: page.pdf))
    finally:
        HouseStyle().save()
    assert "Diesel trucks" in first[0] and "Mobility desk" in first[0]
    assert any(page.startswith("Annex: What fits where") for page in first)
    assert [run.kind for run in workspace.runs] == ["plan", "plan", "reach"]

    [layouts] = reports_in(project).values()
    [title] = [one for one in items(layouts[0], QgsLayoutItemLabel) if one.id() == "title" and one.page() == 0]
    title.setText("In my own words")
    press(page, "Print with my edits")
    again = pages_of(page.pdf)
    assert "In my own words" in again[0] and len(again) == len(first)
