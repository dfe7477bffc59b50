"""Appraise Amsterdam's old centre and Venice, and print the tables of docs/findings.md and docs/benchmarks/policy.md.

python scripts/benchmark/appraisal.py
python scripts/benchmark/appraisal.py --only assignment --keep FOLDER

``assignment`` runs the manual's proposal as a planner would, and times it. ``nearer_origin`` moves the depot.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from iwlt_gis.catalogue.quantities import figure, percent
from iwlt_gis.core.geopackage import read_layer
from scripts.benchmark.studies import RECIPES, study_in
from scripts.benchmark.tables import print_table
from scripts.window import amsterdam

SHOWN = {
    "Cost a day": ("cost", "all"),
    "CO2e, kg": ("co2_kg", "all"),
    "Street km in the area": ("street_km", "area"),
    "Heavy km in the area": ("heavy_km", "area"),
    "Heavy passages in the area": ("asset_heavy_passages", "area"),
    "Night trips in the area": ("night_movements", "area"),
}
NEARER_ORIGIN = "D3"  # on the Westerkanaal, at the edge of the centre


def timed(study: Path, proposal: Path, output: Path, options: argparse.Namespace) -> list[str]:
    """The whole command in a new process: seconds, CPU seconds, and the most memory that its processes held at once."""
    command = [sys.executable, "-m", "iwlt_gis", "appraise", study, proposal, "-o", output, "--json"]
    command += ["--workers", options.workers, "--seconds", options.seconds]
    started = time.monotonic()
    most_bytes = 0
    cpu_s: dict[int, float] = {}
    with tempfile.TemporaryFile() as events, psutil.Popen(list(map(str, command)), stdout=events) as run:
        while run.poll() is None:
            try:
                processes = [run, *run.children(recursive=True)]
                most_bytes = max(most_bytes, sum(process.memory_info().rss for process in processes))
                cpu_s |= {process.pid: sum(process.cpu_times()[:2]) for process in processes}
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.2)
        events.seek(0)
        result = json.loads(events.read().splitlines()[-1])
    if run.returncode:
        raise subprocess.CalledProcessError(run.returncode, result["message"])
    measures = (result["planned"], time.monotonic() - started, sum(cpu_s.values()), most_bytes / 1e9)
    return [figure(measure) for measure in measures]


def print_appraisal(output: Path) -> None:
    figures = {(row["option"], row["name"], row["scope"]): row for row in _records(output, "figures")}
    chances = {(row["option"], row["against"]): row["chance_cheaper"] for row in _records(output, "verdicts")}
    rows = []
    for option in _records(output, "options"):
        key = option["option"]
        if option["status"] != "planned" or not figures[key, "served_share", "all"]["value"]:
            continue
        cells = [_cell(figures[key, name, scope]) for name, scope in SHOWN.values()]
        served = figures[key, "served_share", "all"]["value"]
        rows.append([option["label"], percent(served), *cells, percent(chances.get((key, "today")))])
    print_table(["Option", "Served", *SHOWN, "Chance of being cheaper"], rows)
    costs = read_layer(output, "costs").pivot_table("per_day", "label", "option", "sum", 0, sort=False)
    print_table(["Cost a day", *costs.columns], ([item, *map(figure, own)] for item, own in costs.round().iterrows()))
    print("\n".join(read_layer(output, "advice")["text"]), end="\n\n", flush=True)


def _records(output: Path, table: str) -> list[dict[Hashable, Any]]:
    return read_layer(output, table).to_dict("records")


def _cell(row: dict[Hashable, Any]) -> str:
    if row["name"] not in ("cost", "co2_kg"):
        return figure(row["rounded"])
    return f"{figure(row['rounded'])} ({figure(row['rounded_low'])}-{figure(row['rounded_high'])})"


def assignment(folder: Path, options: argparse.Namespace) -> None:
    study = study_in(folder, "amsterdam")
    proposal = RECIPES / "amsterdam-proposal.toml"
    output = folder / "assignment.gpkg"
    first = timed(study, proposal, output, options)
    print_appraisal(output)

    tree = tomllib.loads(proposal.read_text("utf-8"))
    tree["common"]["*.cost_per_hour"] = 35
    tree["ranges"]["satellites.fixed_cost"] = [50, 400]
    (repriced := folder / "repriced.json").write_text(json.dumps(tree))
    shutil.copytree(folder / "assignment_plans", folder / "repriced_plans", dirs_exist_ok=True)
    again = timed(study, repriced, folder / "repriced.gpkg", options)
    runs = [["The assignment", *first], ["Again, with other wages and another range", *again]]
    print_table(["Run", "Plans made", "Seconds", "CPU seconds", "GB"], runs)


def nearer_origin(folder: Path, options: argparse.Namespace) -> None:
    depots = amsterdam.FOLDER / "depots_three_water.geojson"
    study = study_in(folder, "amsterdam", "amsterdam_three_depots", depots=depots)
    tree = tomllib.loads((RECIPES / "amsterdam-proposal.toml").read_text("utf-8"))
    tree["days"] = 3
    tree["common"]["origin"] = NEARER_ORIGIN
    tree["options"] = {name: tree["options"][name] for name in ("Day boats", "Night boats")}
    (proposal := folder / "nearer_origin.json").write_text(json.dumps(tree))
    timed(study, proposal, output := proposal.with_suffix(".gpkg"), options)
    print_appraisal(output)


def venice(folder: Path, options: argparse.Namespace) -> None:
    timed(study_in(folder, "venice"), RECIPES / "venice-proposal.toml", output := folder / "carts.gpkg", options)
    print_appraisal(output)


PARTS: dict[str, Callable[[Path, argparse.Namespace], None]] = {
    part.__name__: part for part in (assignment, nearer_origin, venice)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", action="append", choices=PARTS, help="Default: all")
    parser.add_argument("--seconds", type=float, default=5, help="for each plan")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="a folder for the studies and appraisals")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, iwlt_gis.listening(lambda event: None):
        folder = (options.keep or Path(scratch)).absolute()
        folder.mkdir(exist_ok=True)
        for name in options.only or PARTS:
            print(f"## {name}\n", flush=True)
            PARTS[name](folder, options)


if __name__ == "__main__":
    main()
