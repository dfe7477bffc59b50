"""Whatever befalls a command, the study and the earlier results stay whole."""

import gc
import inspect
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pyogrio
import pytest

import iwlt_gis
from iwlt_gis import InputError
from iwlt_gis.core.geopackage import read_layer, read_meta
from iwlt_gis.policy.sweeps.journal import Journal
from iwlt_gis.study.study import read_study
from tests.safety.every_command import CALLS, contents, edit
from tests.systems import IS_WINDOWS, disk_full_at

WRITERS = [call for call in CALLS if call.output]
ONE_FILE = [call for call in WRITERS if call.command != "sample"]


def results():
    """Without the hidden drafts, and the notes and plans by which a sweep or an appraisal resumes."""
    passing = (".iwlt-", ".partial", "x_plans")
    return {file: held for file, held in contents().items() if not any(part in str(file) for part in passing)}


def test_the_table_has_every_command():
    functions = {name for name in iwlt_gis.__all__ if inspect.isfunction(getattr(iwlt_gis, name))}
    assert {call.command for call in CALLS} == functions - {"listening", "to_networkx"}


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning", "ignore::RuntimeWarning")
@pytest.mark.parametrize("call", ONE_FILE, ids=str)
def test_a_second_run_an_interrupt_and_a_full_disk_leave_one_whole_result(call, monkeypatch):
    given, sync, earlier = results(), os.fsync, {}

    def once_the_drafts_are_written(handle):
        if not list(Path("out").glob(".iwlt-*")):  # a sweep's note
            return sync(handle)
        assert results() == given  # which is what a kill would leave
        monkeypatch.setattr(os, "fsync", sync)
        call.run()
        earlier.update(results())
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", once_the_drafts_are_written)
    with pytest.raises(KeyboardInterrupt):
        call.run()
    assert results() == earlier and earlier.items() > given.items()
    if IS_WINDOWS:  # which cannot be given a full disk
        return
    first_written = "plan.gpkg" if call.command == "design" else "out.x"  # its plans are made in the temporary folder
    with (
        pytest.raises(InputError, match=rf"{first_written}.*cannot be (written|saved)"),
        disk_full_at(len(earlier[Path(call.output)]) // 2),
    ):
        call.run()
    assert results() == earlier and not list(Path().rglob(".iwlt-*"))
    if call.output.endswith(".xlsx"):
        gc.collect()  # the unfinished workbook complains now, and not in a later test


@pytest.mark.parametrize("call", WRITERS, ids=str)
def test_a_read_only_folder_is_refused(call, monkeypatch):
    def refuse(*_):  # permissions do not bind an administrator, who may be running this
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(os, "mkdir", refuse)
    with pytest.raises(InputError, match=r"out.*cannot be written: Permission denied"):
        call.run()


@pytest.mark.parametrize("call", ONE_FILE, ids=str)
def test_no_input_is_overwritten_under_another_name(call):
    given = contents()
    named_in_them = {"build": ["canals.gpkg"], "sweep": ["scenario.toml"]}.get(call.command, [])
    for file in call.files + named_in_them:
        for link in (os.link,) if IS_WINDOWS else (os.symlink, os.link):  # there only an administrator makes symlinks
            link(file, alias := Path("alias").with_suffix(Path(call.output).suffix))
            with pytest.raises(InputError, match="overwrite an input"):
                call.run(alias)
            alias.unlink()
    assert contents() == given


@pytest.mark.parametrize("call", [call for call in ONE_FILE if call.output.endswith(".gpkg")], ids=str)
def test_no_study_or_layers_from_elsewhere_are_overwritten(call):
    for file in ["canals.gpkg"] if call.command == "build" else ["town.gpkg", "canals.gpkg"]:
        own = shutil.copy(file, Path("own.gpkg"))
        with pytest.raises(InputError, match=r"own.*would overwrite a (study|GeoPackage)"):
            call.run(own)
        assert own.read_bytes() == Path(file).read_bytes()


def test_a_result_takes_the_place_of_any_other():
    assert read_meta(iwlt_gis.reach("town.gpkg", "plan.gpkg", quick=True).output)["kind"] == "reach"


def test_a_name_that_gdal_would_take_for_the_study_is_refused():
    given = contents()
    with pytest.raises(InputError, match='cannot have "!"'):
        iwlt_gis.reach("town.gpkg", "new!town.gpkg")
    assert contents() == given


def test_a_result_edited_by_hand_is_kept_when_it_is_made_again(warned):
    iwlt_gis.reach("town.gpkg", "reach.gpkg", quick=True)
    assert not warned
    pyogrio.write_dataframe(read_layer("reach.gpkg", "depots").assign(name="Mine"), "reach.gpkg", layer="depots")
    iwlt_gis.reach("town.gpkg", "reach.gpkg", quick=True)
    assert set(read_layer("reach_edited_1.gpkg", "depots")["name"]) == {"Mine"}
    assert warned == ["reach.gpkg had been edited by hand. It is kept as reach_edited_1.gpkg."]


def test_a_second_sample_keeps_what_was_edited_and_restores_what_is_gone():
    Path("bridges.csv").write_text("mine")
    Path("quays.geojson").unlink()
    iwlt_gis.sample(".")
    assert Path("bridges.csv").read_text() == "mine" and Path("quays.geojson").exists()


@pytest.mark.parametrize("name", ["water.geojson", "bridges.csv", "canals.gpkg"])
def test_a_sample_on_a_full_disk_leaves_no_half_file(name):
    size = Path(name).stat().st_size
    Path(name).unlink()
    with pytest.raises(InputError, match=f"{name}.*cannot be written"), disk_full_at(size - 1):
        iwlt_gis.sample(".")
    assert not Path(name).exists()


def test_a_chart_goes_with_its_result_and_never_replaces_another_picture():
    chart = Path(iwlt_gis.reach("town.gpkg", "reach.gpkg", classes=["large"]).figures["chart"])
    iwlt_gis.reach("town.gpkg", "reach.gpkg", quick=True)
    assert not chart.exists()
    chart.write_bytes(b"\x89PNG of my own")
    given = contents()
    with pytest.raises(InputError, match=r"reach_curves\.png.*would overwrite"):
        iwlt_gis.reach("town.gpkg", "reach.gpkg", classes=["large"])
    assert contents() == given


def test_a_sweep_that_ends_leaves_the_notes_of_another_with_that_output():
    ours, theirs = Journal(Path("x.gpkg"), "study"), Journal(Path("x.gpkg"), "study")
    theirs.add("theirs", {"cost": 1})
    ours.add("ours", {"cost": 2})
    ours.remove_if_only(["ours"])
    assert theirs.outcomes()["theirs"] == {"cost": 1}


def test_a_study_that_is_open_elsewhere_is_read_with_its_saved_edits():
    edit("town.gpkg", "PRAGMA journal_mode = WAL")
    given = contents()
    assert not read_study("town.gpkg")["waterways"]["closed"].all() and contents() == given
    with closing(sqlite3.connect("town.gpkg", isolation_level=None)) as qgis:
        qgis.execute("UPDATE waterways SET closed = 1")
        with pytest.raises(InputError, match="open in another program"):
            iwlt_gis.build("town.gpkg", recipe="recipe.toml")
        assert read_study("town.gpkg")["waterways"]["closed"].all()
