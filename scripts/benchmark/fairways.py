"""Derive Amsterdam's fairways from its water areas alone, and compare their distances with those on Waternet's lines.

python scripts/benchmark/fairways.py [--map fairways.png]

Both sides are `build` and `matrix`, for a vessel that fits everywhere, with no one-way rules. A pair of quays counts if
its route on Waternet's lines lies in the areas: wholly, or for nine tenths, since the areas stop at many bridges.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
from matplotlib.figure import Figure

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from iwlt_gis.sources.measures.outline import as_one_water
from iwlt_gis.study.study import Study, read_study
from scripts.benchmark.tables import print_table
from scripts.window import amsterdam

WITHIN_SHARE = 0.05
BESIDE_THE_WATER_M = 3  # Waternet's lines cut some corners
DINGHY = "name,length_m,beam_m,draught_m,air_draught_m,capacity,speed_kmh\ndinghy,3,1,0.2,0.5,1,6\n"


def routes_of(study: Path) -> gpd.GeoDataFrame:
    """Each pair of quays once."""
    matrix = study.with_name("matrix.gpkg")
    iwlt_gis.matrix(study, matrix)
    routes = gpd.read_file(matrix, layer="routes")
    return routes[routes["from_id"] < routes["to_id"]].set_index(["from_id", "to_id"])


def draw(derived: Study, official: Study, picture: Path) -> None:
    fairways = derived["waterways"]
    figure = Figure(figsize=(16, 14), layout="constrained")
    axes = figure.subplots()
    derived["water_areas"].plot(ax=axes, color="lightblue")
    official["waterways"].to_crs(derived.crs).plot(ax=axes, color="grey", linewidth=0.6)
    fairways.plot(ax=axes, color="firebrick", linewidth=0.8)
    fairways[fairways["covered"] == 1].plot(ax=axes, color="orange", linewidth=3)
    derived["satellites"].plot(ax=axes, color="black", markersize=10)
    west, south, east, north = derived["satellites"].buffer(400).total_bounds
    axes.set(xlim=(west, east), ylim=(south, north))
    figure.savefig(picture)


def compare(folder: Path, picture: Path | None) -> None:
    quays = amsterdam.FOLDER / "satellites.geojson"
    areas = amsterdam.FOLDER / "raw" / "water_areas_osm_2023.overpass.json"
    dinghy = folder / "dinghy.csv"
    dinghy.write_text(DINGHY)
    lines = folder / "lines.gpkg"
    gpd.read_file(amsterdam.FOLDER / "canals.gpkg", columns=["id"]).to_file(lines)
    official = folder / "official.gpkg"
    derived = folder / "derived.gpkg"
    iwlt_gis.build(official, waterways=lines, satellites=quays, vessel_classes=dinghy)
    start = time.perf_counter()
    iwlt_gis.build(derived, water_areas=areas, satellites=quays, vessel_classes=dinghy)
    seconds = time.perf_counter() - start
    study = read_study(derived)
    print(f"The build derives {study['waterways'].length.sum() / 1000:.1f} km of fairway in {seconds:.1f} s.\n")

    theirs = routes_of(official).to_crs(study.crs)
    theirs = theirs[theirs["distance_m"] > 0]
    error = routes_of(derived)["distance_m"].reindex(theirs.index).fillna(np.inf) / theirs["distance_m"] - 1
    dry_m = theirs.difference(as_one_water(study["water_areas"].geometry).buffer(BESIDE_THE_WATER_M)).length
    rows = []
    for covered_share in (1.0, 0.9):
        own = error[dry_m < 1 + (1 - covered_share) * theirs["distance_m"]]
        within = (own.abs() <= WITHIN_SHARE).mean()
        rows.append([f"{covered_share:.0%}", len(own), f"{within:.1%}", f"{own.median():+.1%}", np.isinf(own).sum()])
    print_table(["Of the route in the areas", "Pairs", "Within 5%", "Median error", "Without a route"], rows)
    if picture:
        draw(study, read_study(official), picture)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--map", type=Path, help="draw both sets of lines into this picture")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, iwlt_gis.listening(lambda _event: None):
        compare(Path(folder), arguments.map)


if __name__ == "__main__":
    main()
