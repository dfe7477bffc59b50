"""Runs, the project that remembers them, and the work in the background."""

import os
import shutil
import signal
import zipfile
from pathlib import Path

import processing
from iwlt_planner.cartography.result_file import ResultFile
from iwlt_planner.gui.state import groups

from scripts.package import ROOT
from scripts.window.user import click, click_row, press, the_results, turn_to, wait_for_jobs, wait_until

STORED = ROOT / "tests/promises/format_1"


def plan(dock, *options):
    workspace = dock.workspace
    run = workspace.start_run("plan", "Monday", [workspace.study], ["--method=greedy", *options])
    wait_for_jobs()
    return run


def set_closed(workspace, value):
    with workspace.layers.editing("waterways", "Close") as canals:
        canals.changeAttributeValue(1, canals.fields().indexOf("closed"), value)
    return canals


def group_names(project):
    return [group.name() for group in project.layerTreeRoot().findGroups()]


def test_the_unserved_get_their_reasons_and_the_tree_holds_one_run_at_a_time(town_dock, project):
    first = plan(town_dock)
    run = plan(town_dock, "--set=satellites.count=1", "--set=window_hours=1.5")
    assert group_names(project) == ["Monday (2)", "town"]
    day = the_results().view
    assert run.result["unserved"][0]["reason"] in day.unserved.item(0).text()
    click_row(day.unserved, 0)
    [selected] = groups.layer_in(run.path, "customers", project).selectedFeatures()
    assert selected["id"] == run.result["unserved"][0]["id"]

    town_dock.workspace.show(first)
    wait_for_jobs()
    assert group_names(project) == ["Monday", "town"]
    press(the_results(), "Close")
    assert group_names(project) == ["town"] and the_results().isHidden()


def test_a_bar_selects_its_call_the_day_plays_and_a_moved_project_restores_its_runs(
    town_dock, project, iface, tmp_path, capfd
):
    run, workspace = plan(town_dock), town_dock.workspace
    day = the_results().view
    timeline = day.timeline
    assert day.figures.item(1, 1).text().startswith("€")
    bar = timeline.chart.lanes[0].bars[0]
    click(timeline.chart.viewport(), timeline.chart.box(0, bar).center().toPoint())
    [call] = groups.layer_in(run.path, "calls", project).selectedFeatures()
    names = {quay["id"]: quay["name"] for quay in ResultFile(run.path).rows("satellites")}
    assert (names[call["satellite"]], call["start_min"]) == (timeline.chart.lanes[0].name, bar.start_min)
    timeline.go_to((bar.start_min + bar.end_min) / 2)
    assert call["start_time"] <= iface.mapCanvas().temporalRange().begin() < call["end_time"]
    before = timeline.chart.now_min
    press(day, "Play")
    wait_until(lambda: timeline.chart.now_min > before)
    press(day, "Whole day")
    assert not iface.mapCanvas().mapSettings().isTemporal()

    canals = set_closed(workspace, True)
    wait_until(lambda: run.stale, 60)
    canals.undoStack().undo()
    wait_until(lambda: not run.stale, 60)
    project.write(str(tmp_path / "town.qgz"))
    set_closed(workspace, True).commitChanges()  # after the project was saved
    project.clear()
    assert workspace.study is None

    moved = Path(shutil.copytree(tmp_path, tmp_path.with_name(f"{tmp_path.name}-moved")))
    project.read(str(moved / "town.qgz"))
    assert workspace.study == moved / "town.gpkg"
    assert workspace.layers["streets"].dataProvider().featureCount() > 0
    assert "unable to open database file" not in capfd.readouterr().err
    assert workspace.shown.path == moved / "town-runs/monday-1.gpkg"
    wait_until(the_results().stale.text, 60)


def test_a_project_saved_by_release_0_1_reopens_with_its_runs_and_a_plan_gives_its_settings_back(
    dock, project, tmp_path
):
    with zipfile.ZipFile(STORED / "geopackages.zip") as stored:
        stored.extractall(tmp_path, ["study.gpkg", "plan.gpkg"])
    (tmp_path / "study-runs").mkdir()
    for number in (1, 2):
        shutil.copy(tmp_path / "plan.gpkg", tmp_path / f"study-runs/plan-{number}.gpkg")
    assert project.read(str(shutil.copy(STORED / "project.qgz", tmp_path)))
    wait_for_jobs()
    workspace = dock.workspace
    assert [run.label for run in workspace.runs] == ["Plan 1", "Plan 2"]  # so neither is out of date
    assert all(layer.isValid() for layer in project.mapLayers().values())

    workspace.show(workspace.runs[0])
    wait_for_jobs()
    assert the_results().view.timeline.chart.lanes
    groups_shown = {group.name(): group.isVisible() for group in project.layerTreeRoot().findGroups()}
    assert groups_shown == {"Plan 1": True, "Plan 2": False, "study": False}  # the planner may have restyled them

    press(the_results(), "Use its settings again")
    wait_for_jobs()
    then = ResultFile(tmp_path / "plan.gpkg").meta["scenario"]
    now = workspace.defaults.with_settings(workspace.proposal.cards[-1].settings)
    assert workspace.defaults.dotted(then).items() <= workspace.defaults.dotted(now).items()
    assert (now["on_time_share"], now["last_metres"]) == (0, False)  # rules that the release did not have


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
    assert (run.path, run.stale) == (output, False)
    assert "--set=water_level_m=0.1" in run.options
    set_closed(workspace, True)
    wait_until(lambda: run.stale, 60)
    assert groups.group_of(output, workspace.project).name() == "own (out of date)"


def test_a_search_can_be_stopped_or_cancelled_and_a_killed_engine_gives_a_message(town_dock):
    workspace, jobs = town_dock.workspace, town_dock.workspace.jobs

    def search():
        return workspace.start_run("plan", "Long", [workspace.study], ["--seconds=600", "--workers=1"])

    search()
    press(town_dock, "Cancel")
    wait_for_jobs()
    search()
    os.kill(wait_until(lambda: jobs.current.engine).child.pid, signal.SIGKILL)
    wait_until(lambda: jobs.current is None)
    assert "ended from outside" in town_dock.status.error.text()
    assert workspace.runs == []
    assert not list(workspace.study.parent.glob("*-runs/*.gpkg"))

    run = search()
    wait_until(town_dock.status.stop.isEnabled)
    assert "served" in town_dock.status.best.text()
    press(town_dock, "Stop and keep the best")
    wait_for_jobs()
    assert workspace.runs == [run]


def test_suggested_quays_join_the_study_and_chosen_ones_are_marked_open(town_dock):
    page, satellites = town_dock.quays, town_dock.workspace.layers["satellites"]
    count = satellites.featureCount()
    turn_to("Quays")
    page.suggested_count.setValue(3)
    press(page, "Suggest quays")
    wait_for_jobs()
    press(page, "Add them to the study")
    assert len({one["id"] for one in satellites.getFeatures()}) == count + 3
    press(page, "Choose among the candidates")
    page.count.setValue(4)
    press(page, "Choose")
    wait_for_jobs()
    press(page, "Mark them as open")
    assert [one["status"] for one in satellites.getFeatures()].count("open") == 4
