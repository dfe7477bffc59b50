"""Which unverified stretches to measure first: those on which most routes rest."""

import geopandas as gpd
import numpy as np

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.routes import Routes


def survey_layer(reach: Reach) -> gpd.GeoDataFrame:
    """The routes are the shortest from each depot to each satellite and back, were unknown limits allowed."""
    reach = reach.under(unknown_limits="allow")
    network = reach.network
    graph = network.graph
    limits = network.limits
    shortest = Routes(network, reach.passage)
    depot, satellite = np.nonzero(np.isfinite(shortest.round_trips_m(network.satellites)))
    depots = network.depots[depot]
    satellites = network.satellites[satellite]
    routes = np.zeros(len(graph.lines), dtype=int)
    for arcs in shortest.arcs(np.r_[depots, satellites], np.r_[satellites, depots]):
        routes[graph.line[arcs % graph.edge_count]] += 1  # once for a line, however many of its edges

    lines = np.array([line for line in limits.missing if routes[line]], dtype=np.intp)
    lost = np.array([_satellites_lost(reach, line) for line in lines], dtype=int)
    order = np.lexsort((lines, -lost, -routes[lines]))
    lines = lines[order]
    lost = lost[order]
    columns = {
        "vessel_class": np.full(len(lines), reach.passage.name, dtype=object),
        "rank": np.arange(1, len(lines) + 1),
        **{name: network.waterways[name].to_numpy()[graph.lines.row[lines]] for name in ("id", "name")},
        "missing": np.array([limits.missing[line] for line in lines], dtype=object),
        "routes": routes[lines],
        "satellites_lost": lost,
        "length_m": (graph.lines.end - graph.lines.start)[lines].round(1),
    }
    return map_layer(columns, graph.lines.geometry[lines], network.places.crs, "LineString")


def _satellites_lost(reach: Reach, line: int) -> int:
    """Should what is unknown of this line prove too small."""
    network = reach.network
    doubtful = np.tile(network.limits.unknown & (network.graph.line == line), 2)
    without = Reach(network, reach.passage, reach.passage.open_arcs & ~doubtful)
    return int(reach.satellites.sum() - without.satellites.sum())
