"""The report on an appraisal, with its letter and its web map."""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from html import unescape
from pathlib import Path

import processing
import pytest
from iwlt_planner.cartography.result_file import ResultFile
from iwlt_planner.catalogue.messages import speaking
from iwlt_planner.catalogue.quantities import figure, rounded
from iwlt_planner.report.advice import advice_pages
from iwlt_planner.report.advice.briefing import Briefing
from iwlt_planner.report.advice.first_page import first_page
from iwlt_planner.report.advice.neighbours import traffic
from iwlt_planner.report.appraisal import Appraisal
from iwlt_planner.report.content import Figures, Heading, Map, Table, Text
from iwlt_planner.report.contents import contents_of_appraisal, contents_of_plan
from iwlt_planner.report.house_style import HouseStyle
from iwlt_planner.report.layout.map_layers import MapLayers
from iwlt_planner.report.results import Results
from iwlt_planner.report.words import long_date
from qgis.core import QgsProcessingException, QgsProject, QgsVectorLayer
from qgis.PyQt.QtGui import QImage

NAME = "=SUM(1)<b>[% 1+1 %]'\""
PROPOSAL = {
    "days": 1,
    "common": {"district": ["Old Town"], "origin": "D1", "demand.chance": 0.15},
    "today": {"carriers": 2},
    "options": {
        NAME: {"satellites.count": 1},
        "Night": {"satellites.count": 1, "start": "22:00", "participation": 0.5},
    },
}


def pages_of(pdf):
    text = subprocess.run(["pdftotext", "-raw", pdf, "-"], capture_output=True, check=True).stdout.decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def report(**parameters):
    return processing.run("iwlt:report", {name: str(value) for name, value in parameters.items()})


def edited(file, folder, script):
    copy = shutil.copy(file, folder)
    with closing(sqlite3.connect(copy)) as database:
        database.executescript(script)
    return copy


@pytest.fixture(scope="module")
def appraisal(engine, town, tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    (folder / "proposal.json").write_text(json.dumps(PROPOSAL))
    engine(["appraise", town, folder / "proposal.json", "-o", folder / "a.gpkg", "--iterations=20", "--workers=1"])
    return folder / "a.gpkg"


@pytest.fixture(scope="module")
def printed(appraisal):
    files = {"OUTPUT": "r.pdf", "LETTER": "r.docx", "WEB_MAP": "r.html", "WORKBOOK": "r.xlsx"}
    files = {name: appraisal.with_name(file) for name, file in files.items()}
    return report(APPRAISAL=appraisal, PUBLIC=True, LOAD=False, **files)


@pytest.fixture(scope="module")
def pages(printed):
    return pages_of(printed["OUTPUT"])


def test_the_first_page_has_the_area_the_hours_the_options_the_depot_and_the_advice(pages, appraisal):
    for text in ("Old Town", "07:00-15:00", "22:00-06:00", NAME, "Depot River Terminal", "Light vehicles from a hub"):
        assert text in pages[0]
    file = ResultFile(appraisal)
    for row in file.rows("advice"):
        assert row["part"] in ("caveat", "remedy") or " ".join(row["text"].split()).rstrip(".") in pages[0]
    gap = next(row for row in file.rows("verdicts") if (row["option"], row["against"]) == ("Night", "today"))
    low, high = re.search(rf"Night 22:00-06:00 .*? \+{gap['gap_rounded']:,.0f} \+(\S+) to \+(\S+)", pages[0]).groups()
    assert (low, high) == tuple(map(figure, rounded(gap["gap_per_year"], gap["gap_low"], gap["gap_high"])[1:]))


def test_the_annex_and_its_quay_sheets_say_that_they_show_the_busiest_day(pages):
    assert re.search(r"Annex: The day, on the busiest day of \".+\"", " ".join(pages))
    assert re.search(r"Annex: quay \d+ of \d+, on the busiest day of \".+\"", pages[-1])


def test_a_depot_that_is_out_of_view_is_on_the_first_pages_overview(appraisal):
    content = first_page(Briefing(Appraisal(ResultFile(appraisal)), HouseStyle())).map
    depot = content.depots["River Terminal"]
    assert not content.extent.contains(depot) and content.overview.extent.contains(depot)


def test_what_the_payers_pay_adds_up_to_the_total(pages):
    [page] = [page for page in pages if page.startswith("Cost, and who pays")]
    for name in ("Today", "Night"):
        row = re.search(rf"In all .*?{name} ([\d, ]+)", page)[1]
        *parts, in_all = (int(cell.replace(",", "")) for cell in row.split())
        assert sum(parts) == in_all > 0


def test_the_main_part_has_its_pages_in_order_and_the_rest_is_annex(pages, printed):
    sections = ["How the options differ", "What each option changes", *["The options on the map"] * 2]
    sections += ["Weak quays", "Cost, and who pays", "Who gets more traffic", "How sure we are"]
    assert [page[: len(name)] for name, page in zip(sections, pages[1:])] == sections
    assert all(page.startswith("Annex: ") for page in pages[9:]) and len(pages) == printed["PAGES"] > 10
    assert all(re.search(rf"\d{{4}} {number}\b", page) for number, page in enumerate(pages, start=1))


def test_however_many_options_there_are_the_main_part_has_ten_pages_at_most(appraisal):
    many = Appraisal(ResultFile(appraisal))
    many.planned[1:1] = many.with_role("option") * 6
    main, more_maps = advice_pages(Briefing(many, HouseStyle()), [])
    maps = [block for page in main + more_maps for block in page.blocks if isinstance(block, Map)]
    assert len(main) == 10 and len([one for one in maps if one.name != "Today"]) == 14


def test_no_page_is_half_empty(printed, tmp_path):
    subprocess.run(["pdftoppm", "-png", "-gray", "-r", "25", printed["OUTPUT"], tmp_path / "page"], check=True)
    for file in tmp_path.glob("*.png"):
        image = QImage(str(file))
        cells = [image.copy(x, y, 30, 20) for x in range(11, 280, 30) for y in range(30, 180, 20)]
        inked = [any(cell.pixelColor(x, y).lightness() < 252 for x in range(30) for y in range(20)) for cell in cells]
        assert sum(inked) > 0.6 * len(cells), file.name


def test_the_letter_has_the_advice_and_its_names_as_text_with_tables_and_maps(printed, appraisal):
    with zipfile.ZipFile(printed["LETTER"]) as letter:
        body = letter.read("word/document.xml").decode()
    text = unescape(re.sub("<[^>]*>", "", body))
    assert ResultFile(appraisal).rows("advice")[0]["text"] in text and NAME in text and "<b>" not in body
    assert body.count('"Heading1"') == 8 and body.count("<w:tbl>") >= 5 and body.count("<pic:pic") == 2


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_in_libreoffice_the_letter_has_three_to_five_pages(printed, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        shutil.which("soffice"),
        profile,
        "--headless",
        "--convert-to",
        "pdf",
        "--outdir",
        tmp_path,
        printed["LETTER"],
    ]
    subprocess.run(command, env={"PATH": os.defpath, "HOME": tmp_path}, capture_output=True, check=True)
    pages = pages_of(tmp_path / "r.pdf")
    assert 3 <= len(pages) <= 5 and "We recommend" in pages[0] and "Yours faithfully" in pages[-1]


def test_the_public_web_map_has_today_and_each_option_and_no_business(printed, appraisal):
    html = Path(printed["WEB_MAP"]).read_text(encoding="utf-8")
    situations = json.loads(re.search(r'application/json">(.*?)</script>', html)[1])["situations"]
    assert [one["name"] for one in situations] == ["Today", NAME, "Night"]
    # Those who do not take part still get their trucks.
    assert any("Diesel truck" in street["told"] for street in situations[2]["streets"])
    assert not any(row["name"] in html for row in ResultFile(appraisal).rows("customers"))


def test_the_saved_project_opens_with_no_message_about_a_font(printed):
    project, messages = QgsProject(), []
    project.loadingLayerMessageReceived.connect(lambda _, told: messages.extend(one.message() for one in told))
    assert project.read(printed["PROJECT"]) and messages == []


def test_an_appraisal_that_came_without_its_plans_still_has_its_main_part(appraisal, tmp_path):
    alone = Appraisal(ResultFile(shutil.copy(appraisal, tmp_path)))
    contents = contents_of_appraisal(
        alone, alone.day_to_detail(None, None, None), HouseStyle(), MapLayers(), tmp_path, 270
    )
    assert (len(contents.main), [page.name for page in contents.annex]) == (9, ["assumed"])


def test_a_reference_that_delivers_nothing_is_not_shown_as_free(appraisal, tmp_path):
    idle = "UPDATE figures SET value = 0 WHERE option = 'reference electric'"
    main, _ = advice_pages(Briefing(Appraisal(ResultFile(edited(appraisal, tmp_path, idle))), HouseStyle()), [])
    [row] = [
        row
        for page in main
        for one in page.blocks
        if isinstance(one, Table)
        for row in one.rows
        if row[0] == "Electric trucks"
    ]
    assert "deliver none" in row[1]


def test_a_reference_that_is_just_today_is_not_shown_twice(appraisal, tmp_path):
    same = "UPDATE verdicts SET gap_low = 0, gap_high = 0 WHERE option = 'reference light'"
    opened = Appraisal(ResultFile(edited(appraisal, tmp_path, same)))
    assert [one.key for one in opened.left_out] == ["reference light"]


def test_streets_without_names_still_count_as_getting_more_traffic(appraisal, tmp_path):
    nameless = shutil.copy(appraisal, tmp_path)
    streets = QgsVectorLayer(f"{nameless}|layername=street_traffic")
    column = streets.fields().indexOf("name")
    streets.dataProvider().changeAttributeValues({fid: {column: None} for fid in streets.allFeatureIds()})
    titles = [traffic(Briefing(Appraisal(ResultFile(file)), HouseStyle())).title for file in (appraisal, nameless)]
    assert titles[0] == titles[1] and " 0 km" not in titles[0]


def test_stale_unfinished_or_missing_input_is_refused(appraisal, engine, town, town_plan, project, tmp_path):
    def refuses(message, **inputs):
        with pytest.raises(QgsProcessingException, match=message):
            report(OUTPUT=tmp_path / "r.pdf", **inputs)

    study = edited(town, tmp_path, "UPDATE profiles SET max_beam_m = 2")
    engine(["reach", study, "-o", tmp_path / "stale.gpkg", "--quick"])
    refuses("stale.gpkg was made from another version of the study", APPRAISAL=appraisal, REACH=tmp_path / "stale.gpkg")
    refuses("stale.gpkg was made from another version of the study", PLAN=town_plan, REACH=tmp_path / "stale.gpkg")
    refuses(
        "is not finished",
        APPRAISAL=edited(appraisal, tmp_path, "UPDATE iwlt_meta SET value = 'false' WHERE key = 'complete'"),
    )
    refuses("has its own today", APPRAISAL=appraisal, BASELINE=town_plan)
    refuses("nothing to report on")
    assert not list(tmp_path.glob("r*"))


def texts_of(contents):
    for page in [*contents.main, *contents.annex, contents.sheets[0]]:
        yield from (page.section, page.title)
        for block in [*page.blocks, page.map]:
            if isinstance(block, (Heading, Text)):
                yield block.text
            elif isinstance(block, Figures):
                yield from (text for entry in block.entries for text in entry)
            elif isinstance(block, Table):
                yield from (cell for row in [block.header, *block.rows] for cell in row)
            elif isinstance(block, Map):
                yield block.caption
                yield from (
                    one.label() or layer.name()
                    for layer in block.layers
                    for one in layer.renderer().legendSymbolItems()
                )
            elif block:
                yield from map(unescape, re.findall(">([^<]+)</text>", block.draw(2000, 200)))


def test_under_the_pseudo_language_only_names_units_and_commands_are_untranslated(appraisal, engine, town, tmp_path):
    opened = Appraisal(ResultFile(appraisal))
    plan, trucks = (opened.shown_plan(one) for one in (opened.with_role("option")[0], opened.today))
    engine(["reach", town, "-o", tmp_path / "reach.gpkg"])
    engine(["stress", plan.path, "-o", tmp_path / "stress.gpkg", "--runs=5"])
    engine(["compare", trucks.path, plan.path, "-o", tmp_path / "comparison.gpkg"])
    results = Results(
        plan, trucks, [], *(ResultFile(tmp_path / f"{name}.gpkg") for name in ("comparison", "reach", "stress"))
    )
    with speaking("pseudo"):
        texts = [
            *texts_of(contents_of_appraisal(opened, Results(plan), HouseStyle(), MapLayers(), tmp_path, 270)),
            *texts_of(contents_of_plan(results, HouseStyle(), MapLayers(), tmp_path, 270)),
        ]
    layers = ("streets", "waterways", "satellites", "depots", "structures", "districts", "customers")
    names = {row["name"] for layer in layers for row in plan.rows(layer) if row["name"]} | set(PROPOSAL["options"])
    names |= {"search", long_date(plan.meta["created"]), plan.meta["study_fingerprint"]}
    own = "|".join([r"⟦.*⟧|iwlt plan .*|\S+\.gpkg", *map(re.escape, sorted(names, key=len, reverse=True))])
    assert len(texts) > 1000
    assert {text for text in texts if re.search("[a-z]{3}", re.sub(own, "", text, flags=re.DOTALL))} == set()
