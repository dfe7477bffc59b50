"""Run each published method beside search, on the same problems for the same time, and print the table.

python scripts/benchmark/methods.py --study amsterdam.gpkg --csv methods.csv
python scripts/benchmark/methods.py --row benders --row milp --stop-at-best
"""

import argparse
import sys
import time
from dataclasses import dataclass
from math import nan
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.problem import Problem
from iwlt_gis.planning.networks import Networks
from iwlt_gis.solvers.bounds import lower_bounds
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.study.study import read_study
from scripts.benchmark.cases import cases_in, is_wanted
from scripts.benchmark.runs import FIELDS as INSTANCE_FIELDS
from scripts.benchmark.runs import KEY, WARM_UP_S, Log, Run, add_shared_options, logged_run, mean
from scripts.benchmark.studies import problem_of_day
from scripts.benchmark.tables import print_table

DIGITS = {"vessels": 0, "staff": 0, "street_km": 1, "water_km": 1, "cost": 0, "objective": 1}
CITY_FIELDS = ("served_share", *DIGITS, "bound_vessels", "bound_staff", "bound_street_km")
FIELDS = (*dict.fromkeys((*INSTANCE_FIELDS[:-1], *CITY_FIELDS)), "verdict")

Line = tuple[object, ...]


@dataclass(frozen=True)
class Row:
    """Public instances from a row of instances.py, or else the study under a preset."""

    method: str
    seconds: float
    instances_row: str = ""
    pattern: str = "*"
    preset: str = ""


ROWS = {
    "milp": Row("milp", 180, "karademir-10", "*20[147]-10"),
    "benders": Row("benders", 180, "karademir-10", "*20[147]-10"),
    "milp-30": Row("milp", 60, "karademir-20-30", "*205-30"),
    "benders-30": Row("benders", 60, "karademir-20-30", "*205-30"),
    "alns-bp": Row("alns-bp", 60, "cvrp-small"),
    "greedy-city": Row("greedy", 60, preset="horeca-crews"),
    "staged-city": Row("staged", 600, preset="horeca-roaming"),
    "alns-bp-city": Row("alns-bp", 600, preset="horeca-windows"),
}


def instance_lines(row: Row, log: Log, options: argparse.Namespace) -> list[Line]:
    cases = [
        case
        for case in cases_in(options.benchmarks)
        if case.row == row.instances_row
        and all(is_wanted(case.name, patterns) for patterns in ([row.pattern], options.instance))
    ]
    lines: list[Line] = []
    for method in (row.method, "search") if cases else ():
        runs = [logged_run(log, case, method, row.seconds, options) for case in cases]
        at_best, proven = (sum(int(run[field]) for run in runs) for field in ("at_best", "proven"))
        verified = sum(run["verdict"] == "passed" for run in runs)
        what = f"{len(runs)} of {row.instances_row}", f"{runs[0]['seconds']} s", method
        gap = f"{mean(runs, 'gap_percent'):.2f}%"
        to_best = f"{mean(runs, 'to_best_s'):.1f} s"
        lines.append((*what, verified, gap, at_best, proven, to_best))
    return lines


def city_lines(row: Row, log: Log, options: argparse.Namespace) -> list[Line]:
    name = f"{options.study.stem}, {row.preset}"
    lines = list[Line]()
    problem = None
    for method in (row.method, "search"):
        settings = method, options.seconds or row.seconds, options.seed, options.workers
        if not (run := log.find(name, *settings)):
            problem = problem or city_problem(options.study, row.preset)
            run = log.add(city_run(name, problem, *settings))
        figures = (with_bound(run, kpi) for kpi in DIGITS)
        lines.append((name, f"{run['seconds']} s", method, f"{float(run['served_share']):.1%}", *figures))
    return lines


def with_bound(run: Run, kpi: str) -> str:
    value, *bound = (f"{float(run[field]):,.{DIGITS[kpi]}f}" for field in (kpi, f"bound_{kpi}") if field in run)
    return f"{value} (at least {bound[0]})" if bound else value


def city_problem(path: Path, preset: str) -> Problem:
    with iwlt_gis.listening(lambda event: None):
        return problem_of_day(Networks(read_study(path)), preset)


def city_run(name: str, problem: Problem, method: str, seconds: float, seed: int, workers: int) -> Run:
    """The plan has passed the checker."""
    solve_problem(problem, method, Limits(seconds=WARM_UP_S, workers=1))  # loads or compiles the kernels
    started = time.monotonic()
    plan = solve_problem(problem, method, Limits(seconds=seconds, seed=seed, workers=workers))
    figures = kpis(problem, plan) | {"wall_s": time.monotonic() - started}
    figures |= {f"bound_{kpi}": bound for kpi, bound in lower_bounds(problem, figures["served"]).items()}
    figures["to_best_s"] = plan.method_figures.get("seconds_to_best", nan)
    run = {field: str(round(figures.get(field, nan), 4)) for field in FIELDS}
    key = name, method, f"{seconds:g}", str(seed), str(workers)
    return run | dict(zip(KEY, key, strict=True)) | {"verdict": "passed"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--row", action="append", choices=ROWS, help="only this row. Default: all")
    parser.add_argument("--study", type=Path, help="the study for the rows that end in -city")
    add_shared_options(parser)
    options = parser.parse_args()
    rows = [ROWS[key] for key in options.row or ROWS]
    if not options.study and any(row.preset for row in rows):
        parser.error("the rows that end in -city need --study")
    log = Log(options.csv, FIELDS)
    on_instances = [line for row in rows if not row.preset for line in instance_lines(row, log, options)]
    in_the_city = [line for row in rows if row.preset for line in city_lines(row, log, options)]
    if on_instances:
        figures = "Verified", "Mean gap", "At best known", "Proven", "Mean time to best"
        print_table(("Instances", "Time each", "Method", *figures), dict.fromkeys(on_instances))
    if in_the_city:
        kpi_headings = "Vessels", "Staff", "Street km", "Water km", "Cost", "Objective"
        print_table(("Problem", "Time", "Method", "Served", *kpi_headings), in_the_city)


if __name__ == "__main__":
    main()
