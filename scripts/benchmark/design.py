"""``design`` on Amsterdam with 300 suggested quays and 10 depots, beside 30 designs of the location models.

python scripts/benchmark/design.py FOLDER [--seconds 240] [--each 5]

Each rival is a location model with a number of quays, and may use every depot. All are first planned on one day. The
best three, and the design's cheapest, are then planned for equally long on three days that none has seen.
"""

import argparse
import os
import subprocess
import sys
import time
import tomllib
from itertools import product
from pathlib import Path
from statistics import fmean

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.model.scenario_loading import Tree
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.sweeps.jobs import Job
from iwlt_gis.policy.sweeps.running import Runner
from iwlt_gis.policy.sweeps.tasks import Failure
from iwlt_gis.solvers.limits import Limits, available_cores
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import read_study
from scripts.benchmark.studies import amsterdam_in
from scripts.benchmark.tables import print_table
from scripts.window import amsterdam

MODELS = ("p-median", "balanced", "balanced-throughput", "coverage", "k-means")
COUNTS = (7, 8, 9, 10, 11, 12)
UNSEEN_DAYS = (101, 102, 103)


def with_candidates(folder: Path) -> Path:
    study = folder / "amsterdam_candidates.gpkg"
    if not study.exists():
        plain = amsterdam_in(folder)
        quays = iwlt_gis.suggest(plain, folder / "quays.gpkg", count=300, spacing_m=60).output
        depots = iwlt_gis.suggest(plain, folder / "depots.gpkg", count=10, depots=True).output
        files: Tree = {layer.lower(): file for layer, file in amsterdam.build_parameters().items()}
        files |= {"satellites": f"{quays}|layername=satellites", "depots": f"{depots}|layername=depots"}
        iwlt_gis.build(study, **files)
    return study


def timed_design(study: Path, output: Path, seconds: float) -> tuple[float, float]:
    """Seconds, and the peak memory of all its processes together in GB."""
    started = time.monotonic()
    command = [sys.executable, "-m", "iwlt_gis", "design", str(study), "-o", str(output), f"--seconds={seconds}"]
    peak = 0
    with subprocess.Popen(command, env=os.environ) as run:
        while run.poll() is None:
            try:
                family = [psutil.Process(run.pid), *psutil.Process(run.pid).children(recursive=True)]
                peak = max(peak, sum(one.memory_full_info().pss for one in family))
            except psutil.NoSuchProcess:
                pass
            time.sleep(2)
    if run.returncode:
        sys.exit(run.returncode)
    return time.monotonic() - started, peak / 1e9


def planned(
    runner: Runner, rivals: dict[str, Tree], days: tuple[int, ...], seconds: float
) -> dict[str, tuple[float, float]]:
    """The mean share unserved and the mean cost of each."""
    study = runner.networks.study
    pairs = list(product(rivals, days))
    limits = Limits(seconds=seconds, workers=1)
    jobs = [
        Job(0, day, study_scenario(study, preset="city", overrides=rivals[name]), "search", limits)
        for name, day in pairs
    ]
    made: dict[str, list[dict[str, float]]] = {name: [] for name in rivals}
    for position, outcome in runner.finished(jobs):
        if isinstance(outcome, Failure):
            sys.exit(outcome.error)
        made[pairs[position][0]].append(outcome)
    return {
        name: (round(1 - fmean(day["served_share"] for day in own), 3), fmean(day["cost"] for day in own))
        for name, own in made.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=240)
    parser.add_argument("--each", type=float, default=5, help="seconds for a plan on an unseen day")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    study = with_candidates(options.folder)
    output = options.folder / "design.gpkg"
    seconds, peak_gb = timed_design(study, output, options.seconds)
    print(f"design: {seconds:.0f} s, {peak_gb:.2f} GB\n")

    own = tomllib.loads(read_layer(output, "designs")["scenario"][0])
    common: Tree = {"origin": own["origin"]}
    rivals = {
        f"{model}, {count}": common | {"satellites.siting": model, "satellites.count": count}
        for model, count in product(MODELS, COUNTS)
    }
    with Runner(Networks(read_study(study)), None, available_cores()) as runner:
        first = planned(runner, rivals, (1,), options.each / 2)
        finalists = {name: rivals[name] for name in sorted(first, key=first.__getitem__)[:3]}
        finalists["design"] = common | {"satellites.use": own["satellites"]["use"], "depots.use": own["depots"]["use"]}
        last = planned(runner, finalists, UNSEEN_DAYS, options.each)
    rows = (
        (name, f"{1 - unserved:.1%}", f"{cost:,.0f}", f"{cost / last['design'][1]:.2f}")
        for name, (unserved, cost) in last.items()
    )
    print_table(("Design", "Served", "Cost a day", "Over the design's"), rows)


if __name__ == "__main__":
    main()
