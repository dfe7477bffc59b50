"""Streets that are open for only part of the day, such as a shopping street until 11:00.

Distances hold for the whole day, so no route may cut through such a street. Each connected group of them is a
*pocket* on the through streets. A vehicle enters one only to serve a customer in it, within the pocket's hours.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from iwlt_gis.core.hours import Interval
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, components
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.network.roads.access import OpenStreets

# Each way in or out of a pocket counts as this much more, so that no shortest path takes one that it can avoid.
# It exceeds every true length, which is thus what remains after dividing by it.
POCKET_PENALTY_M = 1e6


@dataclass(frozen=True, slots=True)
class Pocket:
    edges: Indices
    hours: Interval
    across_m: float  # no way into it, or out of it, is likely to be longer


def pockets_of(graph: Graph, streets: OpenStreets, all_day_arcs: Flags, through: Flags) -> list[Pocket]:
    """``through`` are the edges of the main network, which is open all day."""
    is_usable = streets.arcs.reshape(2, -1).any(axis=0)
    is_timed = is_usable & ~np.isnan(streets.hours[:, 0])
    if not is_timed.any():
        return []
    ends = np.stack([graph.tail[: graph.edge_count], graph.head[: graph.edge_count]])
    on_main = on_main_network(graph, through)
    main_part = graph.strong_parts(all_day_arcs)
    # Edges hang together by their nodes off the main network. Edge e is item e, and node n is item edge_count + n.
    side, edge = np.nonzero(is_usable & ~through & ~on_main[ends])
    group = components(graph.edge_count + graph.node_count, edge, graph.edge_count + ends[side, edge])
    group = group[: graph.edge_count]

    kept = np.zeros(graph.edge_count, dtype=bool)
    hours_of: dict[int, Interval] = {}
    for number in np.unique(group[is_timed]).tolist():
        edges = np.flatnonzero(group == number)
        mouths = ends[:, edges][on_main[ends[:, edges]]]
        # One that links two main networks, as a ferry may, would carry traffic that has no customer in it.
        if len(np.unique(main_part[mouths])) == 1:
            hours_of[number] = _common_hours(streets.hours[edges], graph.length_m[edges])
            kept[edges] = _are_open_during(streets.hours[edges], hours_of[number])
    part = graph.part_of_edges(all_day_arcs | (streets.arcs & np.tile(kept, 2)))
    kept &= np.isin(part, part[through])  # one can drive in and out again
    found = ((np.flatnonzero(kept & (group == number)), hours) for number, hours in hours_of.items())
    return [Pocket(edges, hours, _across_m(graph, edges)) for edges, hours in found if len(edges)]


def on_main_network(graph: Graph, through: Flags) -> Flags:
    """For each node, whether a through street ends there."""
    on_main = np.zeros(graph.node_count, dtype=bool)
    on_main[graph.tail[np.tile(through, 2)]] = True
    return on_main


def _are_open_during(hours: Floats, interval: Interval) -> Flags:
    """NaN is all day."""
    return ~np.logical_or(hours[:, 0] > interval[0], hours[:, 1] < interval[1])


def _common_hours(hours: Floats, length_m: Floats) -> Interval:
    """Of the hours that its streets have, those in which most of the pocket is open. Of equals, the longest."""
    choices = [(opens, closes) for opens, closes in np.unique(hours[~np.isnan(hours[:, 0])], axis=0).tolist()]
    return max(choices, key=lambda choice: (length_m[_are_open_during(hours, choice)].sum(), choice[1] - choice[0]))


def _across_m(graph: Graph, edges: Indices) -> float:
    west, south, east, north = shapely.total_bounds(graph.geometry[edges])
    return float(min(graph.length_m[edges].sum(), 1.5 * (east - west + north - south)))
