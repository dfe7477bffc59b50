"""Appraise Amsterdam's old centre and Venice, and print the tables of docs/findings.md and docs/benchmarks/policy.md.

python scripts/benchmark/appraisal.py
python scripts/benchmark/appraisal.py --only assignment --keep FOLDER

``assignment`` runs the manual's proposal as a planner would, and times it. ``variants`` changes one thing at a time.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from iwlt_gis.catalogue.quantities import figure, percent
from iwlt_gis.core.geopackage import read_layer
from scripts.benchmark.tables import print_table
from scripts.window import amsterdam

RECIPES = Path(__file__).resolve().parents[2] / "docs" / "recipes"
SHOWN = {
    "Cost a day": ("cost", "all"),
    "CO2e, kg": ("co2_kg", "all"),
    "Street km in the area": ("street_km", "area"),
    "Heavy km in the area": ("heavy_km", "area"),
    "Heavy passages in the area": ("asset_heavy_passages", "area"),
    "Night trips in the area": ("night_movements", "area"),
}
# Each changes the assignment's today or its common part, and keeps only the day boats.
VARIANTS: dict[str, dict[str, dict[str, object]]] = {
    "A water depot at the edge of the centre": {"common": {"origin": "D3"}},
    "100 trucks counted": {"today": {"trucks_per_day": 100}},
    "Both": {"common": {"origin": "D3"}, "today": {"trucks_per_day": 100}},
}


def study_in(folder: Path, city: str, name: str = "", **more: Any) -> Path:
    """Built from the manual's recipe, beside links to the cities' files."""
    study = folder / f"{name or city}.gpkg"
    for source in (*amsterdam.FOLDER.parent.iterdir(), *RECIPES.glob("*.csv")):
        if not (folder / source.name).exists():
            (folder / source.name).symlink_to(source)
    if not study.exists():
        (recipe := folder / f"{city}.toml").write_bytes((RECIPES / f"{city}.toml").read_bytes())
        iwlt_gis.build(study, recipe=recipe, **more)
    return study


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
    figures = read_layer(output, "figures").set_index(["option", "name", "scope"])
    verdicts = read_layer(output, "verdicts").query("against == 'today'").set_index("option")
    rows = []
    for option in read_layer(output, "options").query("status == 'planned'").itertuples():
        cells = [option.label, percent(figures["value"][option.option, "served_share", "all"])]
        for name, scope in SHOWN.values():
            value, low, high = figures.loc[(option.option, name, scope), ["rounded", "rounded_low", "rounded_high"]]
            cells.append(
                f"{figure(value)} ({figure(low)}-{figure(high)})" if name in ("cost", "co2_kg") else figure(value)
            )
        chance = verdicts["chance_cheaper"].dropna().get(option.option)
        rows.append([*cells, percent(chance)])
    print_table(["Option", "Served", *SHOWN, "Chance of being cheaper"], rows)
    print("\n".join(read_layer(output, "advice")["text"]), end="\n\n", flush=True)


def assignment(folder: Path, options: argparse.Namespace) -> None:
    study = study_in(folder, "amsterdam")
    proposal = RECIPES / "amsterdam-proposal.toml"
    output = folder / "assignment.gpkg"
    runs = [["The assignment", *timed(study, proposal, output, options)]]
    repriced = folder / "repriced.toml"
    repriced.write_text(
        proposal.read_text("utf-8").replace("[common]\n", '[common]\n"*.cost_per_hour" = 35\n'), "utf-8"
    )
    runs.append(["Again, with other wages", *timed(study, repriced, output, options)])
    timed(study, proposal, output, options)  # back to the assignment's own prices
    print_table(["Run", "Plans made", "Seconds", "CPU seconds", "GB"], runs)
    print_appraisal(output)


def variants(folder: Path, options: argparse.Namespace) -> None:
    depots = amsterdam.FOLDER / "depots_three_water.geojson"
    given = tomllib.loads((RECIPES / "amsterdam-proposal.toml").read_text("utf-8"))
    for number, (name, changes) in enumerate(VARIANTS.items()):
        common = given["common"] | changes.get("common", {})
        common["depots"] = {"use": [common["origin"]]}
        tree = {
            "days": 3,
            "common": common,
            "today": changes.get("today", given["today"]),
            "options": {"Day boats": {}},
        }
        (proposal := folder / f"variant_{number}.json").write_text(json.dumps(tree))
        study = study_in(folder, "amsterdam", "amsterdam_three_depots", depots=depots)
        print(f"### {name}\n")
        timed(study, proposal, output := proposal.with_suffix(".gpkg"), options)
        print_appraisal(output)


def venice(folder: Path, options: argparse.Namespace) -> None:
    timed(study_in(folder, "venice"), RECIPES / "venice-proposal.toml", output := folder / "carts.gpkg", options)
    print_appraisal(output)


PARTS: dict[str, Callable[[Path, argparse.Namespace], None]] = {
    part.__name__: part for part in (assignment, variants, venice)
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
