import json
import os
import zipfile

import pytest
import typer

import iwlt_gis
from iwlt_gis.cli import run as running
from iwlt_gis.core import log
from iwlt_gis.model.plan import Plan, Visit
from iwlt_gis.model.storage import problem_from_bytes
from iwlt_gis.solvers import methods
from scripts.reproduce import reproduce


@pytest.fixture
def logs(tmp_path, monkeypatch):
    monkeypatch.setenv(log.LOG_VARIABLE, str(tmp_path / "logs"))
    monkeypatch.setattr(log, "_inputs", set())
    monkeypatch.setattr(running, "_on_interrupts", lambda handler: None)
    monkeypatch.setattr(running, "_hush_cleanup", lambda: None)
    return tmp_path / "logs"


def test_a_run_leaves_its_errors_in_the_log(logs, tmp_path):
    with pytest.raises(typer.Exit):
        running.run(lambda: iwlt_gis.check(tmp_path / "lost.gpkg"), as_json=False)
    [file] = logs.glob("*.log")
    assert "lost.gpkg" in file.read_text(encoding="utf-8")


def test_only_the_newest_logs_are_kept(logs):
    logs.mkdir()
    for day in range(log.KEPT_LOGS + 5):
        (logs / f"iwlt-run-2000{day:04}.log").touch()
    with log.logging_to_file():
        assert len(os.listdir(logs)) == log.KEPT_LOGS  # noqa: PTH208
    assert not (logs / "iwlt-run-20000000.log").exists()


def test_a_plan_that_fails_the_checker_is_kept_with_its_problem(logs, sample_study, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(methods, "_solve_part", lambda *_: Plan(visits=(Visit("nobody", "W1", 1, 1, 0, 0, 1),)))
    with pytest.raises(log.BugWithEvidence):
        running.run(lambda: iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", iterations=1), as_json=False)
    [file] = logs.glob("*.zip")
    assert file.name in capsys.readouterr().err
    with zipfile.ZipFile(file) as archive:
        assert problem_from_bytes(archive.read("problem.npz"), file).orders
        assert json.loads(archive.read("plan.json"))["visits"][0]["customer"] == "nobody"
        assert b"nobody" in archive.read("violations.txt")


def test_a_bugs_file_is_enough_to_run_the_command_again(logs, tmp_path):
    scenario = tmp_path / "de stad" / "day.toml"
    scenario.parent.mkdir()
    scenario.write_text("window_hours = 5.25")
    output = scenario.with_name("all.toml")
    log.report_bug(ValueError(), ["scenario", f"--scenario={scenario}", "-o", str(output)])
    scenario.unlink()
    assert reproduce(next(logs.glob("*.zip")), tmp_path / "again") == 0
    assert "5.25" in next((tmp_path / "again").rglob("all.toml")).read_text(encoding="utf-8")
    assert not output.exists()
