"""Where a vessel can turn, and the moves that this leaves it."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import dijkstra

from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.network.canals.passage import EXACT_FIT_M, Passage
from iwlt_gis.network.canals.room import Room
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, flags_at, least_per_group, matches
from iwlt_gis.network.graphs.moves import Moves, free_moves
from iwlt_gis.network.graphs.router import Router, cost_matrix

_ANGLES = np.radians(np.arange(1, 90))
_MOST_EDGES_IN_AN_ARM = 40
_TIE = 1e-6


def turning_room_m(vessel: VesselSettings, scenario: Scenario) -> float:
    """The width of water in which it can swing round."""
    return vessel.length_m + 2 * scenario.margins.side_m + scenario.turning.spare_m


def longest_round_corner_m(first_m: Floats, second_m: Floats, beam_m: float) -> Floats:
    """The longest hull that gets round a right angle between canals of these widths, as a ladder round a corridor."""
    sine = np.sin(_ANGLES)
    cosine = np.cos(_ANGLES)
    longest_m: Floats = (first_m[:, None] / sine + second_m[:, None] / cosine - beam_m / (sine * cosine)).min(axis=1)
    return longest_m


class TurningPlaces:
    """The nodes at which one class can turn, by what lets it. ``made`` adds nodes, to try a change."""

    def __init__(self, room: Room, passage: Passage, open_arcs: Flags, made: Flags | None = None) -> None:
        graph = room.graph
        self.room = room
        self.passage = passage
        self.open_arcs = open_arcs
        self.needed_m = turning_room_m(passage.vessel, passage.scenario)
        self._fits: Flags = np.tile(graph.either_way(open_arcs), 2)  # in turning, one-way rules do not count
        self._trusts_unknown = passage.scenario.unknown_limits == "allow"
        afloat = self._fits & room.is_segment
        self.wide_arcs: Flags = afloat & (room.at_tail_m >= self.needed_m - EXACT_FIT_M)
        self.unknown_arcs: Flags = afloat & np.isnan(room.at_tail_m) & self._trusts_unknown
        self.points = room.points[room.longest_m >= passage.vessel.length_m - EXACT_FIT_M]
        nodes = np.r_[graph.tail[self.wide_arcs | self.unknown_arcs], self.points, room.depots]
        self.nodes = flags_at(nodes, graph.node_count)
        self.junctions = self._junctions(~self.nodes)
        self.nodes[self.junctions] = True
        if made is not None:
            self.nodes |= made

    def _junctions(self, among: Flags) -> Indices:
        """A three-point turn takes three arms that each hold the vessel, and a corner that it gets round."""
        room = self.room
        graph = room.graph
        is_fork = among & (np.bincount(graph.tail[self._fits], minlength=graph.node_count) >= 3)
        if not is_fork.any():
            return np.flatnonzero(is_fork)
        is_arm = is_fork[graph.tail] & (self._clear_m() >= self.passage.vessel.length_m - EXACT_FIT_M)
        # Two lines that leave side by side are one arm.
        one = graph.reverse(room.before[room.is_reversal])
        other = room.after[room.is_reversal]
        is_arm[other[(one < other) & is_arm[one]]] = False

        arms = np.flatnonzero(is_arm)
        width_m = np.nan_to_num(room.arm_m[arms], nan=np.inf if self._trusts_unknown else 0, posinf=np.inf)
        order = np.lexsort((-width_m, graph.tail[arms]))
        node = graph.tail[arms[order]]
        width_m = width_m[order]
        third = np.flatnonzero(np.arange(len(node)) - np.searchsorted(node, node) == 2)
        longest_m = longest_round_corner_m(width_m[third - 1], width_m[third], self.passage.needed_m["width_m"])
        fits: Flags = longest_m >= self.passage.vessel.length_m
        return node[third[fits]]

    def _clear_m(self) -> Floats:
        """How far the vessel gets along each arc and on, up to its own length."""
        room = self.room
        length_m = self.passage.vessel.length_m
        own_m = np.tile(room.graph.length_m, 2) * self._fits
        goes_on = ~room.is_reversal & self._fits[room.before] & (own_m[room.before] < length_m)
        before = room.before[goes_on]
        after = room.after[goes_on]
        clear_m: Floats = np.minimum(own_m, length_m)
        for _ in range(_MOST_EDGES_IN_AN_ARM):
            farther_m = clear_m.copy()
            np.maximum.at(farther_m, before, np.minimum(own_m[before] + clear_m[after], length_m))
            if np.array_equal(farther_m, clear_m):
                break
            clear_m = farther_m
        return clear_m

    def _may_go_back(self, sailed: Flags) -> Flags:
        """After each arc: whether the vessel can turn there, or can back to where it can."""
        room = self.room
        graph = room.graph
        arc_count = len(graph.tail)
        length_m = np.tile(graph.length_m, 2)
        may_back = sailed[graph.reverse(np.arange(arc_count))]
        # Search forwards from the turning places, which is the way astern in reverse. The last state is the source.
        first = np.flatnonzero(self.nodes[graph.tail] & may_back)
        onward = ~room.is_reversal & may_back[room.after]
        tail = np.r_[room.before[onward], np.full(len(first), arc_count)]
        head = np.r_[room.after[onward], first]
        steps = cost_matrix(arc_count + 1, tail, head, length_m[head])
        astern_m = dijkstra(steps, indices=arc_count, limit=self.passage.scenario.turning.reverse_m + EXACT_FIT_M)
        backs: Flags = np.isfinite(astern_m[:-1])
        return self.nodes[graph.head] | backs

    def moves(self, sailed: Flags | None = None) -> Moves:
        """``sailed`` are the arcs on which it may back, if those are more than the open ones."""
        room = self.room
        graph = room.graph
        if self.nodes.all():
            return free_moves(graph)
        may_go_back = self._may_go_back(self.open_arcs if sailed is None else sailed)
        places = np.unique(graph.place_node[graph.place_node >= 0])
        tight_places = places[~self.nodes[places]]
        # The states: a node from which any way is open, an arc after which the way back is not, and a place's end.
        free = np.unique(np.r_[graph.head[may_go_back], places])
        bound = np.flatnonzero(~may_go_back)
        free_state = np.full(graph.node_count + 1, -1)  # the last is that of a place that did not join
        free_state[free] = np.arange(len(free))
        state_after = free_state[graph.head]
        state_after[bound] = len(free) + np.arange(len(bound))
        end_state = free_state.copy()
        end_state[tight_places] = len(free) + len(bound) + np.arange(len(tight_places))

        from_free = np.flatnonzero(free_state[graph.tail] >= 0)
        ahead = ~room.is_reversal & ~may_go_back[room.before]
        tail = np.r_[free_state[graph.tail[from_free]], state_after[room.before[ahead]]]
        arc = np.r_[from_free, room.after[ahead]]
        arrives = np.flatnonzero(np.isin(graph.head[arc], tight_places))
        return Moves(
            tail=np.r_[tail, tail[arrives]],
            head=np.r_[state_after[arc], end_state[graph.head[arc[arrives]]]],
            arc=np.r_[arc, arc[arrives]],
            node=np.r_[free, graph.head[bound], tight_places],
            start=free_state[graph.place_node],
            end=end_state[graph.place_node],
        )

    @cached_property
    def widest_tight_m(self) -> Floats:
        """For each line, the most room at those of its nodes where the vessel cannot turn; NaN if unknown."""
        graph = self.room.graph
        tight = np.flatnonzero(~self.nodes[graph.tail] & self.room.is_segment)
        widest_m = np.full(len(graph.lines), np.nan)
        np.fmax.at(widest_m, graph.line[tight % graph.edge_count], self.room.at_tail_m[tight])
        return widest_m


def with_headings(moves: Moves, router: Router, depots: Indices, moored: Flags) -> Moves:
    """At each ``moored`` place a vessel always lies the same way round: that of the best round trip from a depot.

    So it leaves as it came in, and the legs of a trip add up. A place that no depot reaches keeps a free heading.
    """
    places = np.flatnonzero(moored & (moves.start != moves.end))
    if not (len(places) and len(depots)):
        return moves
    which, state = matches(moves.node[moves.start[places]], moves.node)
    is_heading = state != moves.end[places[which]]
    which = which[is_heading]
    state = state[is_heading]
    there = dijkstra(router.costs, indices=moves.start[depots])[:, state]
    back = dijkstra(router.costs.T, indices=moves.end[depots])[:, state]
    # Of two equal round trips, take the one that turns after the call: the goods arrive sooner.
    best = least_per_group(which, (there * (1 + _TIE) + back).min(axis=0), there.min(axis=0))
    best = best[np.isfinite(there.min(axis=0)[best])]
    start = moves.start.copy()
    end = moves.end.copy()
    start[places[which[best]]] = end[places[which[best]]] = state[best]
    return replace(moves, start=start, end=end)
