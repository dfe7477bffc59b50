"""The program as a shell or the plugin meets it: events, exit statuses, signals, and what is left on disk."""

import json
import os
import signal
import subprocess
import sys

import pytest

import iwlt_gis
from tests.systems import needs_signals


def start(*arguments, **options):
    command = [sys.executable, "-m", "iwlt_gis", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def iwlt(*arguments, **options):
    process = start(*arguments, **options)
    output, errors = process.communicate(timeout=600)
    return process.returncode, output, errors


def searching(study, output, **options):
    """A long run, once it has a plan."""
    process = start("plan", study, "-o", output, "--seconds", 300, "--workers", 1, "--json", **options)
    assert any("best" in json.loads(line) for line in process.stdout)
    return process


def test_json_is_one_event_a_line_and_ends_in_the_result(sample_study, tmp_path):
    status, output, _ = iwlt("plan", sample_study, "-o", tmp_path / "plan.gpkg", "--method", "greedy", "--json")
    *before, last = map(json.loads, output.splitlines())
    assert (status, last["event"], last["kpis"]["served_share"]) == (0, "result", 1)
    assert {event["event"] for event in before} <= {"progress", "warning"}


def test_bad_input_is_one_message_and_status_2(tmp_path):
    status, _, errors = iwlt("plan", tmp_path / "absent.gpkg", "-o", tmp_path / "plan.gpkg")
    assert (status, errors.count("\n")) == (2, 1) and "absent.gpkg" in errors
    assert list(tmp_path.iterdir()) == []


@needs_signals
def test_interrupt_keeps_the_best_plan(sample_study, tmp_path):
    process = searching(sample_study, tmp_path / "plan.gpkg")
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=120)
    assert process.returncode == 0 and iwlt_gis.check(tmp_path / "plan.gpkg").figures["valid"]


def test_stop_file_keeps_the_best_plan(sample_study, tmp_path):
    process = searching(sample_study, tmp_path / "plan.gpkg", env={**os.environ, "IWLT_STOP_FILE": str(tmp_path / "x")})
    (tmp_path / "x").touch()
    process.communicate(timeout=120)
    assert process.returncode == 0 and iwlt_gis.check(tmp_path / "plan.gpkg").figures["valid"]


@pytest.mark.parametrize("ending", [pytest.param("terminate", marks=needs_signals), "kill"])
def test_cancelled_run_leaves_the_earlier_result(sample_study, tmp_path, ending):
    earlier = tmp_path / "plan.gpkg"
    earlier.write_bytes(b"an earlier result")
    process = searching(sample_study, earlier)
    getattr(process, ending)()
    process.communicate(timeout=120)
    assert process.returncode == 130 if ending == "terminate" else process.returncode != 0
    assert earlier.read_bytes() == b"an earlier result"
    assert list(tmp_path.iterdir()) == [earlier]


def test_two_runs_aimed_at_one_output_leave_one_whole_plan(sample_study, tmp_path):
    target = tmp_path / "plan.gpkg"
    runs = [start("plan", sample_study, "-o", target, "--method", "greedy", "--set", f"demand.day={n}") for n in (1, 2)]
    for run in runs:
        run.communicate(timeout=300)
    assert [run.returncode for run in runs] == [0, 0] and list(tmp_path.iterdir()) == [target]
    assert iwlt_gis.check(target).figures["valid"]
