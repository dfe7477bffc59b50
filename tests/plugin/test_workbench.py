import os
import shutil
import signal
from pathlib import Path

import processing
import pytest
from iwlt_planner.cartography.result_file import ResultFile
from iwlt_planner.gui import groups
from iwlt_planner.gui.widgets import Fold
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

from scripts.window.user import press, turn_to, wait_for_jobs, wait_until


@pytest.fixture
def page(town_dock):
    turn_to("Plan")
    wait_until(lambda: town_dock.plan.form)
    town_dock.plan.method.choose("greedy")
    town_dock.plan.seconds.setValue(2)
    return town_dock.plan


def plan(page):
    press(page, "Plan the day")
    wait_for_jobs()
    return page.workspace.current_plan


def unfold(parent, title):
    [fold] = [one for one in parent.findChildren(Fold) if one.heading.text() == title]
    fold.set_open(True)


def test_the_form_has_every_key_sends_only_changes_and_the_unserved_get_their_reasons(page):
    while closed := [fold for fold in page.form.findChildren(Fold) if fold.body.isHidden()]:
        for fold in closed:
            fold.heading.click()
    assert {"margins.air_m", "vessel_classes.small.capacity", "trucks.diesel.weight_t", "objective"} <= set(
        page.form.fields
    )
    assert page.scenario_options() == []
    page.form.fields["satellites.count"].setValue(1)
    page.form.fields["window_hours"].setValue(1.5)
    page.form.fields["satellites.berths"].setValue(0)
    assert page.form.changes == {"satellites.count": 1, "window_hours": 1.5, "satellites.berths": "unlimited"}
    page.name.setText('<b>"007"')

    run = plan(page)
    page.name.clear()
    scenario = ResultFile(run.path).meta["scenario"]
    assert (scenario["window_hours"], scenario["name"]) == (1.5, '<b>"007"')
    first = run.result["unserved"][0]
    assert page.result.unserved.isVisible()
    assert page.result.unserved.item(0).text() == f"{first['id']}: {first['reason']}"
    page.result.unserved.setCurrentRow(0)
    assert [one["id"] for one in groups.layer_in(run.path, "customers", page.workspace.project).selectedFeatures()] == [
        first["id"]
    ]


def test_a_bar_selects_its_call_the_day_plays_and_a_moved_project_restores_its_runs(
    page, project, iface, tmp_path, capfd
):
    run, timeline, workspace = plan(page), page.result.timeline, page.workspace
    page.result.tabs.setCurrentIndex(0)
    bar = timeline.chart.lanes[0].bars[0]
    QTest.mouseClick(
        timeline.chart.viewport(), Qt.MouseButton.LeftButton, pos=timeline.chart.box(0, bar).center().toPoint()
    )
    [call] = groups.layer_in(run.path, "calls", project).selectedFeatures()
    assert (call["satellite"], call["start_min"]) == (timeline.chart.lanes[0].name, bar.start_min)
    timeline.go_to((bar.start_min + bar.end_min) / 2)
    assert call["start_time"] <= iface.mapCanvas().temporalRange().begin() < call["end_time"]
    before = timeline.chart.now_min
    press(page, "Play")
    wait_until(lambda: timeline.chart.now_min > before)
    press(page, "Whole day")
    assert not iface.mapCanvas().mapSettings().isTemporal()

    def set_closed(value):
        with workspace.layers.editing("waterways", "Close") as canals:
            canals.changeAttributeValue(1, canals.fields().indexOf("closed"), value)
        return canals

    canals = set_closed(True)
    wait_until(lambda: run.stale, 60)
    canals.undoStack().undo()
    wait_until(lambda: not run.stale, 60)
    project.write(str(tmp_path / "town.qgz"))
    set_closed(True).commitChanges()  # after the project was saved
    project.clear()
    assert workspace.study is None

    moved = Path(shutil.copytree(tmp_path, tmp_path.with_name(f"{tmp_path.name}-moved")))
    project.read(str(moved / "town.qgz"))
    assert workspace.study == moved / "town.gpkg"
    assert workspace.layers["streets"].dataProvider().featureCount() > 0
    assert "unable to open database file" not in capfd.readouterr().err
    assert workspace.current_plan.path == moved / "town-runs/plan-1.gpkg"
    wait_until(lambda: workspace.current_plan.stale, 60)
    assert page.result.stale.text()


def test_a_run_made_with_unsaved_edits_is_not_stale_once_they_are_saved(town_dock):
    workspace = town_dock.workspace
    with workspace.layers.editing("structures", "Lower") as bridges:
        bridges.changeAttributeValue(1, bridges.fields().indexOf("clearance_m"), 1)
    run = workspace.start_run("reach", "Reach", [workspace.study], ["--quick"])
    wait_for_jobs()
    press(town_dock, "Save edits")
    wait_for_jobs()
    assert workspace.runs == [run]
    assert not run.stale


def test_a_run_from_the_toolbox_is_listed_and_goes_stale_unless_it_is_of_another_study(town_dock, town, tmp_path):
    workspace = town_dock.workspace
    for study, name in ((town, "other"), (workspace.study, "own")):
        output = tmp_path / f"{name}.gpkg"
        processing.run(
            "iwlt:reach", {"STUDY": str(study), "QUICK": True, "SET": "water_level_m=0.1", "OUTPUT": str(output)}
        )
    wait_for_jobs()
    [run] = workspace.runs
    assert (run.path, run.stale, town_dock.report.reach.run()) == (output, False, run)
    assert "--set=water_level_m=0.1" in run.options
    with workspace.layers.editing("waterways", "Close") as canals:
        canals.changeAttributeValue(1, canals.fields().indexOf("closed"), True)
    wait_until(lambda: run.stale, 60)
    assert groups.group_of(output, workspace.project).name() == "own (stale)"


def test_cancel_leaves_no_run_and_a_killed_engine_gives_a_message(page, town_dock):
    jobs = page.workspace.jobs
    page.method.choose("search")
    page.seconds.setValue(600)
    press(page, "Plan the day")
    press(town_dock, "Cancel")
    wait_for_jobs()
    press(page, "Plan the day")
    os.kill(wait_until(lambda: jobs.current.engine).child.pid, signal.SIGKILL)
    wait_until(lambda: jobs.current is None)
    assert "ended from outside" in town_dock.status.error.text()
    assert page.workspace.runs == []
    assert not list(page.workspace.study.parent.glob("*-runs/*.gpkg"))


def test_a_plan_is_compared_with_trucks_stressed_and_swept(page, town_dock):
    page.preset.choose("--preset=horeca-crews")
    water, compare = plan(page), town_dock.compare
    page.preset.choose("")
    turn_to("Compare")
    press(compare, "Compare with trucks")
    wait_for_jobs()
    trucks = page.workspace.baseline(water)
    assert (trucks.system, trucks.result["kpis"]["vessels"]) == ("trucks", 0)
    assert [compare.table.horizontalHeaderItem(at).text() for at in (1, 2)] == [trucks.title, water.title]
    assert page.workspace.current_plan is water
    compare.rival.choose("light")
    press(compare, "Compare with trucks")
    wait_for_jobs()
    compare.rival.choose("diesel")
    assert page.workspace.baseline(water).system == compare.results.value().result["plans"][0]["system"] == "light"

    unfold(compare, "What if things go wrong?")
    compare.delay.setValue(0)
    press(compare, "Stress the plan")
    wait_for_jobs()
    assert compare.results.value().result["on_time_share"] == 1

    unfold(compare, "How little is enough?")
    compare.sweep.axes["satellites.count"].setText("3, 4")
    compare.sweep.axes["satellites.max_staff"].clear()
    compare.sweep.days.setValue(1)
    compare.sweep.seconds.setValue(1)
    press(compare, "Sweep")
    wait_for_jobs()
    assert len(ResultFile(compare.results.value().path).rows("runs")) == 2
    assert not any(run.stale for run in page.workspace.runs)


def test_suggested_quays_join_the_study_and_chosen_ones_are_marked_open(town_dock):
    page, satellites = town_dock.satellites, town_dock.workspace.layers["satellites"]
    count = satellites.featureCount()
    turn_to("Satellites")
    page.suggested_count.setValue(3)
    press(page, "Suggest")
    wait_for_jobs()
    press(page, "Add them to the study")
    assert len({one["id"] for one in satellites.getFeatures()}) == count + 3
    page.count.setValue(4)
    press(page, "Choose")
    wait_for_jobs()
    press(page, "Mark them as open")
    assert [one["status"] for one in satellites.getFeatures()].count("open") == 4
