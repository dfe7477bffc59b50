"""The single changes that a council could make: to one structure, to one rule, or to the room in one dead end."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from iwlt_gis.network.canals.passage import BIT, LIMITS, Passage
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.graphs.arrays import Flags, Indices, components, flags_at
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.study.building.references import REGULATED

REGULATED_BITS = sum(BIT[limit] for limit in REGULATED)


@dataclass(frozen=True, slots=True)
class Change:
    """These limits no longer hold on these edges. If none is lifted, vessels get room to turn there."""

    edges: Indices
    lifted: int = 0

    def arcs(self, graph: Graph) -> Indices:
        return np.concatenate([self.edges, self.edges + graph.edge_count])

    def made_to(self, reach: Reach) -> Reach:
        graph = reach.network.graph
        arcs = self.arcs(graph)
        if not self.lifted:
            return Reach(reach.network, reach.passage, made=flags_at(graph.tail[arcs], graph.node_count))
        open_arcs = reach.passage.open_arcs
        open_arcs[arcs] = reach.passage.broken[arcs] & ~self.lifted == 0
        return reach if np.array_equal(open_arcs, reach.open_arcs) else Reach(reach.network, reach.passage, open_arcs)


def lifted_limits(passage: Passage) -> Iterator[Change]:
    limits = passage.limits
    graph = limits.graph
    broken = np.bitwise_or(*passage.broken.reshape(2, -1))
    for gate in np.flatnonzero(limits.is_gate & (broken != 0)):
        yield Change(np.array([gate]), broken[gate])
    broken[limits.is_gate] = 0

    # A profile is one rule: its four limits, and its depth unless a sounding has replaced that.
    profile_depth_m = limits.number("profile_depth_m")
    sounded = np.isfinite(profile_depth_m) & (profile_depth_m != limits.size_m["depth_m"])
    with_depth = (limits.profile != "") & ~sounded & (broken & REGULATED_BITS != 0)
    by_size = broken & np.where(with_depth, REGULATED_BITS | BIT["depth_m"], REGULATED_BITS)
    rule = np.where(limits.profile != "", limits.profile, by_size.astype(str))
    for name in np.unique(rule[by_size != 0]):
        for run in _runs(graph, (by_size != 0) & (rule == name)):
            yield Change(run, int(np.bitwise_or.reduce(by_size[run])))
    for limit in LIMITS:
        for run in _runs(graph, broken & ~by_size & BIT[limit] != 0):
            yield Change(run, BIT[limit])


def new_turning_places(reach: Reach) -> Iterator[Change]:
    """One for each stretch that is out of reach only for want of room to turn."""
    lost = reach.turning_anywhere.edges & ~reach.edges & ~reach.network.limits.is_gate
    return (Change(run) for run in _runs(reach.network.graph, lost))


def _runs(graph: Graph, barred: Flags) -> list[Indices]:
    """The barred segments, grouped into adjoining lines."""
    if not barred.any():
        return []
    edges = np.flatnonzero(np.isin(graph.line, graph.line[barred]))  # with the gates, which link a line's segments
    run = components(graph.node_count, graph.tail[edges], graph.head[edges])[graph.tail[: graph.edge_count]]
    return [np.flatnonzero(barred & (run == number)) for number in np.unique(run[barred])]
