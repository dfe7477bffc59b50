"""Derive Amsterdam's fairways from its water areas alone, and compare their distances with those on Waternet's lines.

python scripts/benchmark/fairways.py [--map fairways.png]

A pair of quays counts if the shortest way between them on Waternet's lines, one-way rules aside, lies in the areas:
wholly, or for nine tenths, since the areas stop at many bridges.
"""

import argparse
import sys
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.figure import Figure
from pyproj import CRS

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from iwlt_gis.network.graphs.arrays import Floats
from iwlt_gis.network.graphs.graph import Graph, split_lines
from iwlt_gis.network.graphs.junctions import find_junctions
from iwlt_gis.network.graphs.lines import Lines, nearest_of
from iwlt_gis.network.graphs.router import Router
from iwlt_gis.sources.measures.outline import as_one_water
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.reading import read_osm
from iwlt_gis.sources.osm.water_areas import osm_water_areas
from iwlt_gis.study.building.measuring import derived_waterways, with_widths
from iwlt_gis.study.schema import LAYERS, conformed
from scripts.benchmark.tables import print_table
from scripts.window import amsterdam

DUTCH_GRID = CRS(28992)
WITHIN_SHARE = 0.05
BESIDE_THE_WATER_M = 3  # Waternet's lines cut some corners


def graph_of(waterways: gpd.GeoDataFrame, quays: gpd.GeoSeries) -> Graph:
    lines = Lines(waterways)
    points = quays.to_numpy()
    return split_lines(lines, find_junctions(lines, 1.0), lines.locate(nearest_of(lines.tree, points)[0], points))


def totals(graph: Graph, *edge_values: Floats) -> list[Floats]:
    router = Router(graph, np.ones(2 * graph.edge_count, dtype=bool), graph.length_m)
    return router.totals(graph.place_node, graph.place_node, *edge_values)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--map", type=Path, help="draw both sets of lines into this picture")
    arguments = parser.parse_args()
    reply = read_osm(amsterdam.FOLDER / "raw" / "water_areas_osm_2023.overpass.json")
    outlines = osm_water_areas(reply, Notes()).to_crs(DUTCH_GRID)
    areas = gpd.GeoDataFrame(conformed(outlines, LAYERS["water_areas"], DUTCH_GRID))
    canals = gpd.read_file(amsterdam.FOLDER / "canals.gpkg").assign(level=0)
    quays = gpd.read_file(amsterdam.FOLDER / "satellites.geojson").to_crs(DUTCH_GRID).geometry

    start = time.process_time()
    fairways = derived_waterways(areas, Notes())
    fairways = with_widths(fairways, conformed(None, LAYERS["profiles"], DUTCH_GRID), areas)
    seconds = time.process_time() - start

    theirs = graph_of(gpd.GeoDataFrame(canals), quays)
    water = as_one_water(areas.geometry).buffer(BESIDE_THE_WATER_M)
    true_m, dry_m = totals(theirs, theirs.length_m, shapely.length(shapely.difference(theirs.geometry, water)))
    ours = graph_of(fairways, quays)
    (derived_m,) = totals(ours, ours.length_m)
    print(f"{fairways.length.sum() / 1000:.1f} km of fairway in {seconds:.1f} CPU seconds, with widths.\n")
    rows = []
    for covered_share in (1.0, 0.9):
        counts = np.triu((dry_m < 1 + (1 - covered_share) * true_m) & (true_m > 0), 1)
        error = derived_m[counts] / true_m[counts] - 1
        within = (np.abs(error) <= WITHIN_SHARE).mean()
        rows.append(
            [f"{covered_share:.0%}", counts.sum(), f"{within:.1%}", f"{np.median(error):+.1%}", np.isinf(error).sum()]
        )
    print_table(["Of the route in the areas", "Pairs", "Within 5%", "Median error", "Without a route"], rows)
    if arguments.map:
        figure = Figure(figsize=(16, 14), layout="constrained")
        axes = figure.subplots()
        areas.plot(ax=axes, color="lightblue")
        canals.plot(ax=axes, color="grey", linewidth=0.6)
        fairways.plot(ax=axes, color="firebrick", linewidth=0.8)
        fairways[fairways["covered"] == 1].plot(ax=axes, color="orange", linewidth=3)
        quays.plot(ax=axes, color="black", markersize=10)
        west, south, east, north = quays.buffer(400).total_bounds
        axes.set(xlim=(west, east), ylim=(south, north))
        figure.savefig(arguments.map)


if __name__ == "__main__":
    main()
