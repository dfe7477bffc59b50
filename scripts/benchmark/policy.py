"""The policy commands on Amsterdam: the time of the p-median, and the rate and quality of Bijvoet's grid.

python scripts/benchmark/policy.py
python scripts/benchmark/policy.py --sample 4 --greedy 2 --seconds 2

The grid runs on a random sample of its plans. Greedy then makes a random few of those, for as long as it needs.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.policy.indicators import text_table
from iwlt_gis.policy.sweeps.definition import read_sweep, sweep_path
from iwlt_gis.policy.sweeps.jobs import sweep_jobs
from iwlt_gis.policy.sweeps.journal import Journal
from iwlt_gis.policy.sweeps.resuming import run_jobs
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.study.study import read_study
from scripts.benchmark.studies import amsterdam_in

GREEDY_SECONDS = 600
COMPARED = ["served_share", "vessels", "staff", "street_km", "water_km"]


def time_p_median(study: Path) -> None:
    """The whole command in a new process, with its curve, its chart and its file."""
    arguments = ["site", study, "-o", study.with_name("sites.gpkg"), "--count", "12", "--model", "p-median", "--json"]
    started = time.monotonic()
    run = subprocess.run([sys.executable, "-m", "iwlt_gis", *map(str, arguments)], capture_output=True, check=True)
    proof = "proven optimal" if json.loads(run.stdout.splitlines()[-1])["proven_optimal"] else "NOT proven"
    print(f"site, 12 of 60: {time.monotonic() - started:.1f} s, {proof}")


def time_grid(study: Path, options: argparse.Namespace) -> pd.DataFrame:
    """The clock includes starting the cluster, the matrices and the charts, but not the search's one compilation."""
    iwlt_gis.plan(study, study.with_name("warm.gpkg"), iterations=1)
    output = study.with_name("grid.gpkg")
    started = time.monotonic()
    given = {"sample": options.sample, "seconds": options.seconds, "workers": options.workers, "seed": options.seed}
    figures = iwlt_gis.sweep(study, "bijvoet", output, **given).figures
    rate = figures["plans"] / (time.monotonic() - started) * 60
    print(f"Bijvoet's grid: {figures['plans']} plans, {figures['failed']} failed, {rate:.1f} a minute")
    return read_layer(output, "runs")


def compare_with_greedy(study: Path, runs: pd.DataFrame, options: argparse.Namespace) -> None:
    city = read_study(study)
    ours = runs.sample(options.greedy, random_state=options.seed).reset_index(drop=True)
    grid = read_sweep(sweep_path("bijvoet"), grid={}, overrides={}, days=None)
    picked = replace(grid, points=[grid.points[number - 1] for number in ours["scenario"]], days=None)
    jobs = sweep_jobs(picked, city, "greedy", Limits(GREEDY_SECONDS, workers=1))
    jobs = [replace(job, day=int(day)) for job, day in zip(jobs, ours["day"], strict=True)]
    outcomes, _ = run_jobs(city, jobs, Journal(study.with_name("greedy"), ""), None, options.workers)
    theirs = pd.DataFrame([outcomes[job.key] for job in jobs])
    # Fleets compare only between plans that serve as much.
    is_full = (ours["shortfall"] == 0) & (theirs["shortfall"] == 0)
    rows = [
        {"plans": f"{method}, {which}", **table.loc[kept, COMPARED].mean()}
        for which, kept in ((f"all {len(ours)}", ours.index), (f"the {is_full.sum()} that both serve in full", is_full))
        for method, table in (("search", ours), ("greedy", theirs))
    ]
    print(text_table(pd.DataFrame(rows)))
    better, worse = ((sign * (ours["objective"] - theirs["objective"]) < 0).sum() for sign in (1, -1))
    change = ours["objective"].mean() / theirs["objective"].mean()
    print(f"By the objective, search is better on {better} and worse on {worse}; its mean is {change:.3f} of greedy's.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sample", type=int, default=100, help="plans of the grid")
    parser.add_argument("--greedy", type=int, default=15, help="how many of those greedy makes too")
    parser.add_argument("--seconds", type=float, help="for each plan. Default: the sweep file's")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, iwlt_gis.listening(lambda event: None):
        study = amsterdam_in(Path(folder))
        time_p_median(study)
        compare_with_greedy(study, time_grid(study, options), options)


if __name__ == "__main__":
    main()
