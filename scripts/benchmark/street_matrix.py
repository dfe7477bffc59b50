"""Time the all-pairs street matrix of Amsterdam's places against QGIS's own network analysis, and compare the lengths.

python scripts/benchmark/street_matrix.py
python scripts/benchmark/street_matrix.py --network cycle --places 50

Both start from the layers in memory, build their graph, tie the places to it and fill a square array, on one core.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from iwlt_gis.network.graphs.arrays import Flags, Floats
from iwlt_gis.network.graphs.places import as_places
from iwlt_gis.network.roads.streets import NETWORKS, StreetAccess, StreetNetwork
from iwlt_gis.study.study import Study, read_study
from scripts.benchmark.studies import amsterdam_in
from scripts.benchmark.tables import print_headings, print_row
from scripts.window.start import find_qgis, qgis_variables

SAME_M = 0.05


def ours(study: Study, places: gpd.GeoDataFrame, network: str) -> tuple[StreetNetwork, Floats, float, float]:
    """The network, the lengths, and the CPU seconds for the graph and for the searches."""
    start = time.process_time()
    streets = StreetNetwork(study, places, StreetAccess(network))
    built = time.process_time()
    lengths_m = streets.lengths_m(np.arange(len(places)), np.arange(len(places)))
    return streets, lengths_m, built - start, time.process_time() - built


def theirs(study: Study, streets: StreetNetwork, qgis: Path, folder: Path) -> tuple[Floats, dict[str, Any]]:
    """QGIS gets the streets open to this network, and the spots at which we join the places to them."""
    network = streets.access.network
    lines = study["streets"]
    lines = lines[(lines[network] != 0) & (lines["closed"] != 1)]
    oneway = 0 if network == "walk" else lines[f"oneway_{network}"].fillna(0).astype(int)
    lines[["geometry"]].assign(oneway=oneway).to_file(folder / "streets.gpkg", VERSION="1.2")
    np.save(folder / "places.npy", streets.graph.node_xy[streets.graph.place_node])
    peer = Path(__file__).with_name("street_matrix_qgis.py")
    variables = {**qgis_variables(qgis), "QT_QPA_PLATFORM": "offscreen"}
    subprocess.run([qgis.with_name("python3"), peer, folder], env=variables, check=True)
    return np.load(folder / "lengths.npy"), json.loads((folder / "times.json").read_text())


def on_two_streets(streets: StreetNetwork) -> Flags:
    """Where a street is drawn twice, each tool may tie a place to either copy."""
    graph = streets.graph
    spots = np.asarray(shapely.points(graph.node_xy[graph.place_node]))
    usable = np.flatnonzero(streets.open_arcs.reshape(2, -1).any(axis=0))
    place, edge = shapely.STRtree(graph.geometry[usable]).query(spots, predicate="dwithin", distance=SAME_M / 10)
    elsewhere = (graph.tail[usable[edge]] != graph.place_node[place]) & (
        graph.head[usable[edge]] != graph.place_node[place]
    )
    to_end_m = shapely.distance(spots[place], shapely.boundary(graph.geometry[usable[edge]]))
    return np.isin(np.arange(len(spots)), place[elsewhere & (to_end_m > SAME_M)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--network", choices=NETWORKS, action="append", help="default: all three")
    parser.add_argument("--places", type=int, help="use only so many, to try the script")
    parser.add_argument("--qgis", type=Path, help="the QGIS program whose Python runs the peer")
    options = parser.parse_args()
    agree = True
    with tempfile.TemporaryDirectory() as scratch:
        with iwlt_gis.listening(lambda event: None):
            study = read_study(amsterdam_in(Path(scratch)))
        # QGIS joins lines at shared vertices only, and knows no levels; so must we, to compare lengths.
        study = replace(study, join_within_m=0)
        study = study.with_layer("streets", study["streets"].assign(level=0))
        places = as_places([("satellite", study["satellites"]), ("customer", study["customers"])])[: options.places]
        timed = "Graph", "Searches", "QGIS graph", "QGIS searches"
        print_headings("Network", "Places", *timed, "Faster", "On two streets", "Other pairs that differ")
        for network in options.network or NETWORKS:
            streets, lengths_m, graph_s, search_s = ours(study, places, network)
            peer_m, peer = theirs(study, streets, options.qgis or find_qgis(), Path(scratch))
            plain = ~on_two_streets(streets)
            differ = int((~np.isclose(lengths_m, peer_m, rtol=0, atol=SAME_M))[np.ix_(plain, plain)].sum())
            ratio = (peer["graph_s"] + peer["search_s"]) / (graph_s + search_s)
            times = (f"{seconds:.2f}" for seconds in (graph_s, search_s, peer["graph_s"], peer["search_s"]))
            print_row(network, f"{len(places):,}", *times, f"{ratio:.0f}×", (~plain).sum(), f"{differ:,}")
            agree &= not differ
    print(f"\nCPU seconds; QGIS {peer['version']}. A pair differs if its lengths are over {SAME_M} m apart.")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
