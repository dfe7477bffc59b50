"""A file from a later version, or one that is damaged, is refused by name."""

import json
from pathlib import Path

import pytest

from iwlt_gis import InputError, IwltError
from tests.safety.every_command import CALLS, calls, edit

# A table or a layer from elsewhere has no format version, and one that is cut off is just shorter.
THEIRS = (".geojson", ".csv")
READINGS = [pytest.param(c, file, id=f"{c} {file}") for c in CALLS for file in c.files if not file.endswith(THEIRS)]


def meta(key, value):
    return f"UPDATE iwlt_meta SET value = '{value}' WHERE key = '{key}'"


@pytest.mark.parametrize(("call", "file"), [*READINGS, (*calls("sweep.gpkg"), "scenario.toml")], ids=str)
def test_a_newer_format_is_refused(call, file):
    if file.endswith(".gpkg"):
        edit(file, f"{meta('format_version', 99)}; {meta('created', 'no longer JSON')}")
    elif file.endswith(".json"):
        Path(file).write_text(json.dumps({"format": 99}))
    else:
        Path(file).write_text("format_version = 99\nkey_of_the_future = 1")
    with pytest.raises(InputError, match=rf"{file}.*format (version )?99.*Update IWLT Planner"):
        call.run()


@pytest.mark.parametrize(("call", "file"), [one for one in READINGS if "scenario.toml" not in one.id])
def test_a_file_that_is_cut_off_is_refused(call, file):
    whole = Path(file).read_bytes()
    Path(file).write_bytes(whole[: len(whole) // 2] if file.endswith(".gpkg") else whole[: whole.rindex(b" ")])
    with pytest.raises(InputError, match=file):
        call.run()


@pytest.mark.filterwarnings("ignore:Table/view visits")
@pytest.mark.parametrize(
    ("name", "script", "words"),
    [
        ("check", "DROP TABLE visits", '"visits" cannot be read'),
        ("check", "DELETE FROM iwlt_blobs", "lost its problem"),
        ("check", "UPDATE calls SET trip = 1e18", "no value for trip"),
        ("check", meta("format_version", '"one"'), "format_version is 'one'"),
        ("check", meta("scenario", "{}"), "lacks the vessel classes"),
        ("compare.gpkg", meta("limits", "[]"), "limits is missing or has a value that cannot be used"),
        ("compare.gpkg", "DELETE FROM effects", "no row for the whole day"),
        ("compare.gpkg", "ALTER TABLE street_load DROP weight_t", 'lacks the fields "weight_t"'),
        ("stress.gpkg", "DELETE FROM iwlt_meta WHERE key = 'method'", "method is missing"),
        ("stress.gpkg", "DELETE FROM satellites", '"satellites" lacks'),
        ("export.html", "UPDATE canal_load SET passages = -1", 'Row 1 of "canal_load" has no number of 0 or more'),
        ("export.html", "UPDATE depots SET geom = (SELECT geom FROM streets)", "LineString in place of a Point"),
        ("export.html", meta("credits", '["\\ud800"]'), "credits is not JSON"),
        ("export.png", "DELETE FROM kpis WHERE name = 'staff'", 'no value for "staff"'),
        ("export.xlsx", "UPDATE matrix SET to_id = NULL", "no text as its to_id"),
    ],
)
def test_a_plan_edited_by_hand_is_refused_with_its_fault(name, script, words):
    edit("plan.gpkg", script)
    with pytest.raises(IwltError, match=rf"(?s)plan\.gpkg.*{words}"):
        calls(name)[0].run()
