"""From Amsterdam's raw files to the council's letter, by mouse and keyboard, in the profile that was just made."""

import subprocess
import zipfile
from pathlib import Path

import iwlt_planner
from iwlt_planner.gui.widgets import Choices, Question
from iwlt_planner.report.house_style import HouseStyle
from qgis.core import QgsApplication

from scripts.window import user
from scripts.window.amsterdam import OLD_CENTRE
from scripts.window.user import (
    answer_file_dialog,
    choose,
    click,
    click_districts,
    click_row,
    close_canal,
    copy_the_first_option,
    enter,
    press,
    the_results,
    turn_to,
    wait_for_jobs,
    wait_until,
)

FILES = (
    "amsterdam/centre.osm.pbf",
    "amsterdam/raw/canals_waternet.geojson",
    "amsterdam/raw/passage_profile_by_canal.csv",
    "amsterdam/raw/passage_profiles.csv",
    "amsterdam/bridges.gpkg",
    "amsterdam/depots.geojson",
    "amsterdam/raw/quay_sites.geojson",
    "amsterdam/raw/street_time_windows.geojson",
    "as-saved/horeca_permits_2022_ewkt.csv",
    "as-saved/GEBIED_BUURTEN.csv",
)
CLOSED = "Oudezijds Voorburgwal"


def build_the_study(dock, folder):
    answer_file_dialog(*(folder / name for name in FILES))
    press(dock, "My files…")
    wait_for_jobs()
    form = dock.study.dialog

    def turn_to_source(name):
        at = [source.title for source in form.pages].index(name)
        click_row(form.titles, at)
        return list(form.pages.values())[at]

    neighbourhoods = turn_to_source("GEBIED_BUURTEN.csv")
    choose(neighbourhoods.filter_column, "Stadsdeel_code")
    assert neighbourhoods.filter_values.currentText() == "A"  # the centre
    choose(form.area.choice, "Within GEBIED_BUURTEN.csv")
    click(turn_to_source("canals_waternet.geojson").table.rows["oneway"].codes)
    codes = form.findChild(Question)
    [two] = [one for one in codes.findChildren(Choices) if one.accessibleName() == "2"]
    choose(two, "against the line")
    press(codes, "OK")
    enter(form.level, "-0.4")
    press(form, "Build the study")
    wait_for_jobs()
    assert not form.isVisible(), form.problem.text()


def describe_today(dock):
    turn_to("Today")
    wait_for_jobs()
    click_districts(*OLD_CENTRE)
    choose(dock.today.origin, "Schinkel (D1)")
    enter(dock.today.today.fields["carriers"], "6")


def make_the_options():
    turn_to("Options")
    night = copy_the_first_option("Nachtboten").sheet.fields
    enter(night["start"], "20:00")
    enter(night["window_hours"], "16")
    enter(night["street_hours"], "07:00-12:00")
    enter(night["satellites.storage"], "100")
    third = copy_the_first_option("Een op de drie")
    enter(third.sheet.fields["participation"], "30")
    close_canal(third, CLOSED)


def what_is_on_screen(dock, project):
    results = the_results()
    table = results.view.figures
    return {
        "proposal": dock.workspace.proposal.saved(),
        "runs": [(run.label, run.path) for run in dock.workspace.runs],
        "layers": [(node.name(), node.isVisible()) for node in project.layerTreeRoot().findLayers()],
        "option": (results.isVisible(), results.view.option.value()),
        "costs": [table.item(0, column).text() for column in range(table.columnCount())],
    }


def test_fifty_clicks_give_the_dutch_report_and_letter_and_the_project_keeps_all(
    dock, project, iface, shared, tmp_path, request
):
    assert Path(iwlt_planner.__file__).is_relative_to(QgsApplication.qgisSettingsDirPath())
    user.ACTIONS.clear()
    dock.report.with_reach.setChecked(False)  # only to keep this test short
    request.addfinalizer(lambda: dock.report.with_reach.setChecked(True))
    build_the_study(dock, shared / "cities")
    workspace = dock.workspace
    assert workspace.layers["waterways"].crs().authid() == "EPSG:28992"
    describe_today(dock)
    assert 250 < int(dock.today.businesses.text().split()[0]) < 450
    make_the_options()
    assert workspace.proposal.cards[2].settings == {"participation": 0.3, "closed.waterways": [CLOSED]}

    # Only to keep this test short.
    workspace.proposal.limits.update(iterations=30)
    workspace.proposal.terms.update(days=1)

    press(dock, "Appraise")
    wait_for_jobs(900)
    view = the_results().view
    assert [row["status"] for row in view.appraisal.options.values()] == ["planned"] * 7
    assert sorted(view.appraisal.meta["area_names"]) == sorted(OLD_CENTRE)
    assert iface.mainWindow().width() <= 1366 and iface.mainWindow().height() <= 700
    assert not view.figures.horizontalScrollBar().maximum()
    click_row(view.figures, 0, 3)
    wait_for_jobs()
    assert [group.name() for group in project.layerTreeRoot().findGroups()] == ["Nachtboten", "study-1"]

    turn_to("Report")
    press(dock, "Title, language and house style")
    try:
        choose(dock.report.house_style.language, "Nederlands")
        press(dock, "Make the report")
        pdf = wait_until(lambda: dock.report.pdf, 600)
    finally:
        dock.report.house_style.language.choose("en")
        HouseStyle().save()
    assert len(user.ACTIONS) <= 50, user.ACTIONS
    first_page = subprocess.check_output(["pdftotext", "-l", "1", pdf, "-"], text=True)
    with zipfile.ZipFile(pdf.with_suffix(".docx")) as document:
        letter = document.read("word/document.xml").decode()
    for text in (first_page, letter):
        assert "Nachtboten" in text and "Zeedijk" in text and " het " in text and " the " not in text

    before = what_is_on_screen(dock, project)
    project.write(str(tmp_path / "amsterdam.qgz"))
    project.clear()
    assert workspace.study is None
    project.read(str(tmp_path / "amsterdam.qgz"))
    wait_for_jobs()
    assert what_is_on_screen(dock, project) == before
