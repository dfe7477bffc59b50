"""Where a vessel class can sail from a water depot and back, and what stops it elsewhere."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from iwlt_gis.model.scenario import Turning
from iwlt_gis.network.canals.blockers import (
    NO_WAY,
    NOTHING_BARRED,
    Blocker,
    Blockers,
    no_room_to_turn,
    unjoined_blockers,
)
from iwlt_gis.network.canals.passage import Passage
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, flags_at


class Reach:
    """To try a change, ``open_arcs`` stands in for those of the passage, and ``made`` are new nodes to turn at."""

    def __init__(
        self, network: WaterNetwork, passage: Passage, open_arcs: Flags | None = None, made: Flags | None = None
    ) -> None:
        self.network = network
        self.passage = passage
        graph = network.graph
        self.open_arcs = passage.open_arcs if open_arcs is None else open_arcs
        self.turning = network.turning_places(passage, self.open_arcs, made)
        self.moves = moves = network.moves(self.turning)
        self.part = part = moves.strong_parts(self.open_arcs)
        at_home = flags_at(part[moves.start[network.depots]], moves.state_count)[part]
        on_round_trip = self.open_arcs[moves.arc] & at_home[moves.tail] & (part[moves.tail] == part[moves.head])
        self.edges = graph.either_way(flags_at(moves.arc[on_round_trip], len(graph.tail)))
        self.nodes = flags_at(moves.node[at_home], graph.node_count)
        self.satellites: Flags = np.r_[self.nodes, False][graph.place_node[network.satellites]]
        self._no_room: dict[int, Blocker] = {}

    @property
    def waterway_km(self) -> float:
        return float(self.network.graph.length_m[self.edges].sum()) / 1000

    def of_vessel(self, **dimensions: float) -> "Reach":
        """The reach of this class, were its dimensions these."""
        return Reach(self.network, replace(self.passage, vessel=self.passage.vessel.model_copy(update=dimensions)))

    def under(self, **settings: object) -> "Reach":
        """The reach of this class, were the scenario's settings these."""
        return Reach(self.network, replace(self.passage, scenario=self.passage.scenario.model_copy(update=settings)))

    @cached_property
    def turning_anywhere(self) -> "Reach":
        return self.under(turning=Turning(rule="anywhere")) if self.turning else self

    @cached_property
    def _search(self) -> Blockers:
        return Blockers(self.passage)

    @cached_property
    def blocking_arcs(self) -> tuple[Indices, Indices]:
        """For each segment and each satellite, the first barred arc on the best round trip; negative if none is."""
        search = self._search
        network = self.network
        arcs = np.arange(search.arc_count)
        arrival = np.r_[arcs, search.end(network.satellites)]
        departure = np.r_[arcs, search.start(network.satellites)]
        least: Floats = np.full(len(arrival), np.inf)
        first = np.full(len(arrival), NO_WAY)
        for depot in network.depots[np.argsort(network.places["id"].to_numpy(dtype=str)[network.depots])]:
            out_cost, out_arc = (found[0, arrival] for found in search.search(np.array([depot])))
            back_cost, back_arc = (found[0, departure] for found in search.search(np.array([depot]), back=True))
            better = out_cost + back_cost < least
            least[better] = (out_cost + back_cost)[better]
            first[better] = np.where(out_arc >= 0, out_arc, back_arc)[better]
        along = np.arange(network.graph.segment_count)
        against = along + network.graph.edge_count
        return np.where(least[along] <= least[against], first[along], first[against]), first[search.arc_count :]

    def _blocker(self, arc: int, edge: int) -> Blocker:
        if arc != NOTHING_BARRED or self.turning is None:
            return self._search.at(arc)
        line = int(self.network.graph.line[edge])
        if line not in self._no_room:
            self._no_room[line] = no_room_to_turn(self.turning, edge)
        return self._no_room[line]

    def segment_blockers(self) -> list[Blocker]:
        """Of the segments that are out of reach."""
        segments = np.flatnonzero(~self.edges[: self.network.graph.segment_count]).tolist()
        return [self._blocker(self.blocking_arcs[0][segment], segment) for segment in segments]

    def satellite_blockers(self) -> list[Blocker]:
        """Of the satellites that are out of reach."""
        network = self.network
        graph = network.graph
        unjoined = unjoined_blockers(network.places, network.unjoined)
        blockers = []
        for index in np.flatnonzero(~self.satellites):
            row = network.satellites[index]
            edge = int((graph.tail == graph.place_node[row]).argmax() % graph.edge_count)
            blockers.append(unjoined.get(row) or self._blocker(self.blocking_arcs[1][index], edge))
        return blockers
