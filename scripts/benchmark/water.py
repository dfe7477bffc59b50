"""Time what the tide adds to reach and what turning adds to matrix.

python scripts/benchmark/water.py

Each figure is the least of a few runs, which take turns with those of its peer.
"""

import argparse
import shutil
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import tomli_w

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from scripts.benchmark.grid_city import write_city
from scripts.benchmark.tables import print_headings, print_row
from scripts.package import ROOT
from scripts.window import amsterdam

Timed = Callable[[], float]  # runs something, and gives the seconds that it took


def seconds_of(work: Callable[..., object], *arguments: object, **options: object) -> float:
    started = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - started


def print_pair(title: str, peer: Timed, ours: Timed, runs: int) -> None:
    peer_s, our_s = map(min, zip(*((peer(), ours()) for _ in range(runs)), strict=True))
    print_row(title, f"{peer_s:.2f}", f"{our_s:.2f}", f"{our_s / peer_s:.2f}")


def venice_in(folder: Path) -> tuple[Path, Path]:
    """The manual's study, without its water levels and with them."""
    for table in (ROOT / "docs/recipes").glob("venice*"):
        shutil.copy(table, folder)
    shutil.copytree(amsterdam.FOLDER.with_name("venice"), folder / "venice")
    recipe = tomllib.loads((folder / "venice.toml").read_text(encoding="utf-8"))
    del recipe["water_levels"]
    (folder / "still.toml").write_text(tomli_w.dumps(recipe), encoding="utf-8")
    for name in ("still", "venice"):
        iwlt_gis.build(folder / f"{name}.gpkg", recipe=folder / f"{name}.toml")
    return folder / "still.gpkg", folder / "venice.gpkg"


def amsterdam_with_banks_in(folder: Path) -> Path:
    files: dict[str, Any] = {layer.lower(): file for layer, file in amsterdam.build_parameters().items()}
    areas = amsterdam.FOLDER / "raw/water_areas_osm_2023.overpass.json"
    if not (folder / "banks.gpkg").exists():
        iwlt_gis.build(folder / "banks.gpkg", **files, water_areas=areas)
    return folder / "banks.gpkg"


def generated_waters_in(folder: Path, size: int) -> Path:
    """Only the water of the generated city, with each canal's outline as a water area."""
    sources = write_city(folder, size)
    canals = gpd.read_file(sources["waterways"])
    canals[["id"]].set_geometry(canals.buffer(canals["width_m"] / 2, quad_segs=2)).to_file(folder / "areas.gpkg")
    files: dict[str, Any] = {layer: sources[layer] for layer in ("waterways", "structures", "satellites", "depots")}
    iwlt_gis.build(folder / "generated.gpkg", **files, water_areas=folder / "areas.gpkg")
    return folder / "generated.gpkg"


def compare_rules(folder: Path, size: int, runs: int) -> None:
    print_headings("Command", "Without (s)", "With (s)", "Ratio")
    still, tidal = (partial(seconds_of, iwlt_gis.reach, study, folder / "reach.gpkg") for study in venice_in(folder))
    print_pair("`reach` on Venice, with a year of hourly levels", still, tidal, runs)
    cities = {
        "Amsterdam": amsterdam_with_banks_in(folder),
        f"a generated city of {size} times that size": generated_waters_in(folder, size),
    }
    for name, study in cities.items():
        anywhere = partial(seconds_of, iwlt_gis.matrix, study, folder / "matrix.csv")
        turning = partial(anywhere, overrides=["turning.rule=where-it-fits"])
        print_pair(f"`matrix` on {name}, with turning", anywhere, turning, runs)
    print()


def print_turning(folder: Path) -> None:
    """What turning does to Amsterdam's round trips from the water depot."""
    study = amsterdam_with_banks_in(folder)
    print_headings("Spare room (m)", "Class", "Quays", "Lost", "Lengthened", "Mean added (m)", "Most added (m)")
    for spare_m in (0, 10):
        rules = {"turning.rule": "where-it-fits", "turning.spare_m": spare_m}
        found = iwlt_gis.reach(study, folder / "turning.gpkg", quick=True, overrides=rules)
        quays = gpd.read_file(folder / "turning.gpkg", layer="satellites")
        for name, figures in found.figures["classes"].items():
            adds_m = quays.loc[quays["vessel_class"] == name, "turning_adds_m"]
            counts = figures["satellites"], figures["lost_to_turning"], (adds_m > 0).sum()
            print_row(spare_m, name, *counts, f"{adds_m.mean():,.0f}", f"{adds_m.max():,.0f}")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--size", type=int, default=10, help="of the generated city, in Amsterdams")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, iwlt_gis.listening(lambda event: None):
        print_turning(Path(scratch))
        compare_rules(Path(scratch), options.size, options.runs)


if __name__ == "__main__":
    main()
