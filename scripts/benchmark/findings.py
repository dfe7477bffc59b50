"""Run a slice of each paper's study on Amsterdam, and print the papers' tables of docs/findings.md.

python scripts/benchmark/findings.py
python scripts/benchmark/findings.py --only bijvoet --iterations 500

Each plan is of demand day 1 and gets a number of steps, not of seconds, so the tables do not depend on the machine.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer, read_meta
from iwlt_gis.policy.indicators import number_text
from scripts.benchmark.studies import amsterdam_in
from scripts.benchmark.tables import print_table

ITERATIONS = 75_000
ROAD_STEPS = 6  # a step of PyVRP takes as long as several of the search
FLEETS = {"served_share": "Served", "satellites": "Satellites", "vessels": "Vessels", "staff": "Staff"}
DISTANCES = {"street_km": "Street km", "water_km": "Water km"}
# For each way of working, the least satellites that Bijvoet et al. found enough in 8 hours.
BIJVOET = {"FW1 1TM": 25, "FW3 1TM": 10, "AW5 1TM": 6, "FW2 1T1": 15}


@dataclass(frozen=True)
class Bench:
    folder: Path
    workers: int
    iterations: int

    @property
    def by_road(self) -> "Bench":
        return replace(self, iterations=max(self.iterations // ROAD_STEPS, 1))

    def slice(self, name: str, grid: dict[str, Any], depots: str = "depots", **more: str) -> pd.DataFrame:
        """The runs, under the page's headings. ``more`` names further figures to show."""
        options: dict[str, Any] = {"workers": self.workers, "grid": grid, "days": 1, "iterations": self.iterations}
        iwlt_gis.sweep(amsterdam_in(self.folder, depots), name, output := self.folder / f"{name}.gpkg", **options)
        runs = read_layer(output, "runs")
        headings = FLEETS | DISTANCES | more
        for error in runs["error"].dropna():
            print(f"A plan of {name} failed: {error}", file=sys.stderr)
        runs["served_share"] = runs["served_share"].map("{:.1%}".format)
        axes = [axis for axis in read_meta(output)["axes"] if axis != "satellites.count"]
        return runs[[*axes, *headings]].rename(columns=headings)


def print_frame(table: pd.DataFrame) -> None:
    def cell(value: object) -> str:
        return number_text(value) if isinstance(value, float) else str(value)

    print_table(table.columns, (map(cell, row) for row in table.itertuples(index=False)))


def bijvoet(bench: Bench) -> None:
    grids = [{"window_hours": [8], "crew": [crew], "satellites.count": [count]} for crew, count in BIJVOET.items()]
    grids.append({"window_hours": [16], "crew": ["FW3 1TM"], "satellites.count": [10]})
    print_frame(pd.concat(bench.slice("bijvoet", grid) for grid in grids))
    grid = {"transfer_time": ["100%", "50%"], "crew": ["FW3"], "satellites.count": [10]}
    print_frame(bench.slice("bijvoet-handling", grid))


def brockhoff(bench: Bench) -> None:
    designs = ((bench.by_road, ["trucks"]), (bench, ["A", "B", "C", "D"]))
    print_frame(
        pd.concat(b.slice("brockhoff-systems", {"design": names}, "depots_three_water") for b, names in designs)
    )


def pourmohammad_zia(bench: Bench) -> None:
    grid = {
        "satellites.fixed_cost": [35, 245],
        "street_vehicles.light.cost_per_km": [0.0675, 0.4725],
        "vessel_cost": ["-75%", "+75%"],
    }
    print_frame(bench.slice("pourmohammad-zia", grid, cost="Cost"))


def karademir(bench: Bench) -> None:
    print_frame(bench.slice("karademir-costs", {"water_to_street": ["1:10", "1:1", "10:1"]}))
    more = {"street_travel_min": "Street min", "mean_street_load": "Mean load"}
    rivals = ((bench.by_road, ["trucks", "light"]), (bench, ["barges", "sailing"]))
    print_frame(pd.concat(b.slice("karademir-systems", {"system": names}, **more) for b, names in rivals))


STUDIES: dict[str, Callable[[Bench], None]] = {
    study.__name__: study for study in (bijvoet, brockhoff, pourmohammad_zia, karademir)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", action="append", choices=STUDIES, help="Default: all")
    parser.add_argument("--iterations", type=int, default=ITERATIONS, help="for each plan")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    quiet = iwlt_gis.listening(lambda event: None)
    with tempfile.TemporaryDirectory() as folder, quiet:
        for name in options.only or STUDIES:
            print(f"## {name}\n", flush=True)
            STUDIES[name](Bench(Path(folder), options.workers, options.iterations))


if __name__ == "__main__":
    main()
