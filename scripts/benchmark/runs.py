"""Run a method on one public instance, verify its solution, and keep a log of such runs."""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping
from math import inf, nan
from pathlib import Path
from statistics import fmean
from typing import Any

import iwlt_gis
from iwlt_gis.core.events import Event
from scripts.benchmark.cases import BENCHMARKS, Case, read_table

WARM_UP_S = 0.5
Run = dict[str, Any]
KEY = ("instance", "method", "seconds", "seed", "workers")
FIELDS = (*KEY, "cost", "best_known", "gap_percent", "at_best", "bound", "proven", "to_best_s", "wall_s", "verdict")


def run_case(case: Case, method: str, seconds: float, seed: int, workers: int, stop_at_best: bool) -> Run:
    best = inf
    to_best_s = nan
    started = time.monotonic()

    def listen(event: Event) -> None:
        nonlocal best, to_best_s
        figures = event.get("best", {})
        cost = figures.get("cost", figures.get("objective", inf))
        if figures.get("served_share", 0) > 1 - 1e-9 and cost < best - 1e-6:
            best = cost
            to_best_s = time.monotonic() - started

    def is_at_best() -> bool:
        return stop_at_best and best <= case.best_known + case.tolerance

    with tempfile.TemporaryDirectory() as scratch, iwlt_gis.listening(listen, stop=is_at_best):
        solution = Path(scratch) / "solution.json"
        try:
            result = iwlt_gis.solve(case.path, solution, method=method, seconds=seconds, seed=seed, workers=workers)
        except iwlt_gis.InputError as error:
            figures: Mapping[str, Any] = {}
            verdict = f"refused: {error.cause}"
            wall_s = 0.0
        else:
            wall_s = time.monotonic() - started
            figures = result.figures
            verdict = verify(case.path, solution)
    cost = figures["cost"] if verdict == "passed" else nan
    values = (
        *(case.name, method, f"{seconds:g}", seed, workers, round(cost, 4), case.best_known),
        *(round(100 * (cost / case.best_known - 1), 4), int(cost <= case.best_known + case.tolerance)),
        *(round(figures.get("bound", nan), 4), int(figures.get("gap") == 0)),
        *(round(figures.get("seconds_to_best", to_best_s), 1), round(wall_s, 1), verdict),
    )
    return dict(zip(FIELDS, map(str, values), strict=True))


def verify(instance: Path, solution: Path) -> str:
    command = [sys.executable, str(instance.parents[1] / "verify.py"), str(instance), str(solution)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return "passed" if done.returncode == 0 else f"failed: {done.stderr.strip().splitlines()[0]}"


class Log:
    """Runs made so far. With a file, each is appended as it ends, and none is made twice."""

    def __init__(self, path: Path | None, fields: tuple[str, ...] = FIELDS) -> None:
        self.path = path
        self.fields = fields
        self.warmed_up: set[tuple[str, Path]] = set()
        lines = read_table(path) if path and path.exists() else []
        if lines and tuple(lines[0]) != fields:
            sys.exit(f"{path} has the columns of another script. Name another file.")
        self.runs = {tuple(run[field] for field in KEY): run for run in lines if run.get(fields[-1])}

    def find(self, instance: str, method: str, seconds: float, seed: int, workers: int) -> Run | None:
        return self.runs.get((instance, method, f"{seconds:g}", str(seed), str(workers)))

    def add(self, run: Run) -> Run:
        self.runs[tuple(run[field] for field in KEY)] = run
        print(*(f"{field}={value}" for field, value in run.items() if value != "nan"), file=sys.stderr, flush=True)
        if self.path:
            with self.path.open("a", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, self.fields)
                if file.tell() == 0:
                    writer.writeheader()
                writer.writerow(run)
        return run


def mean(runs: Iterable[Run], field: str) -> float:
    return fmean(float(run[field]) for run in runs)


def add_shared_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--benchmarks", type=Path, default=BENCHMARKS, help="the folder that holds verify.py")
    parser.add_argument("--instance", action="append", help="only instances that match this name or pattern")
    parser.add_argument("--seconds", type=float, help="for each run, instead of the row's own time")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--csv", type=Path, help="append each run here, and skip those that it already holds")
    parser.add_argument("--stop-at-best", action="store_true", help="end a run once it has the best known cost")


def logged_run(log: Log, case: Case, method: str, seconds: float, options: argparse.Namespace) -> Run:
    settings = method, options.seconds or seconds, options.seed, options.workers
    if run := log.find(case.name, *settings):
        return run
    if (method, case.path.parent) not in log.warmed_up:  # loads or compiles the kernels for this family
        log.warmed_up.add((method, case.path.parent))
        run_case(case, method, WARM_UP_S, 0, 1, stop_at_best=False)
    return log.add(run_case(case, *settings, options.stop_at_best))
