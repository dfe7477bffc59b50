"""One vessel class's routes between the places, for water that does not change on the way."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from iwlt_gis.network.canals.blockers import NOTHING_BARRED, Blocker, Blockers, no_room_to_turn, unjoined_blockers
from iwlt_gis.network.canals.passage import Passage
from iwlt_gis.network.canals.turning import TurningPlaces, with_headings
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, flags_at, matches
from iwlt_gis.network.graphs.graph import Path
from iwlt_gis.network.graphs.moves import Moves, free_moves
from iwlt_gis.network.graphs.router import CELLS_PER_FOLD, Router, batches

ROUTE_END = "point"  # the kind of a place at which a vessel may lie either way round

_TIE = 1e-7  # weight of what settles a tie between equally good routes


class Routes:
    """The shortest routes or, with ``by="time"``, the quickest. Lengths and times are infinite where there is none.

    The keywords stand in for the passage's own arcs, minutes and moves, where those change through the day.
    """

    def __init__(
        self,
        network: WaterNetwork,
        passage: Passage,
        by: str = "distance",
        *,
        open_arcs: Flags | None = None,
        edge_min: Floats | None = None,
        moves: Moves | None = None,
    ) -> None:
        self.network = network
        self.passage = passage
        graph = network.graph
        self.open_arcs = passage.open_arcs if open_arcs is None else open_arcs
        self.edge_min = passage.duration_min if edge_min is None else edge_min
        self.edge_unverified_m = graph.length_m * network.unverified
        self.metres_per_min = passage.vessel.speed_kmh * 1000 / 60
        time_m = self.edge_min * self.metres_per_min
        first, second = (time_m, graph.length_m) if by == "time" else (graph.length_m, time_m)
        self.moves = moves or (self._turning.moves(self.open_arcs) if self._turning else free_moves(graph))
        self.router = Router(graph, self.open_arcs, first + _TIE * (second + self.edge_unverified_m), self.moves)
        if not moves and self._turning:
            moored = (network.places["kind"] != ROUTE_END).to_numpy()
            self.moves = with_headings(self.moves, self.router, network.depots, moored)

    @cached_property
    def _turning(self) -> TurningPlaces | None:
        """Water that closes at times gives room only to a vessel that is on it, and so knows that it is open."""
        network = self.network
        graph = network.graph
        all_day = self.passage.open_arcs
        turning = network.turning_places(self.passage, self.open_arcs)
        if turning is None or np.array_equal(self.open_arcs, all_day):
            return turning
        is_steady = graph.either_way(all_day) & ~network.limits.is_gate
        on_steady_water = flags_at(graph.tail[np.tile(is_steady, 2)], graph.node_count)
        return network.turning_places(self.passage, all_day, made=turning.nodes & ~on_steady_water)

    def between(self, origins: Indices, destinations: Indices) -> list[Floats]:
        """The length, duration and unverified length from each of these places to each of those."""
        tails = self.moves.start[origins]
        heads = self.moves.end[destinations]
        edge_values = self.network.graph.length_m, self.edge_min, self.edge_unverified_m
        totals = self.router.totals(tails[tails >= 0], heads[heads >= 0], *edge_values)
        return [self.among_all(total, origins, destinations) for total in totals]

    def among_all(self, among_joined: Floats, origins: Indices, destinations: Indices) -> Floats:
        """A block for the places that joined, with the others put in. Nothing lies between two at one spot."""
        node = self.network.graph.place_node
        block = np.full((len(origins), len(destinations), *among_joined.shape[2:]), np.inf)
        block[np.ix_(node[origins] >= 0, node[destinations] >= 0)] = among_joined
        spot = np.where(node >= 0, node, -1 - np.arange(len(node)))
        block[np.equal.outer(spot[origins], spot[destinations])] = 0
        return block

    @cached_property
    def _square(self) -> list[Floats]:
        rows = np.arange(len(self.network.places))
        return self.between(rows, rows)

    @property
    def length_m(self) -> Floats:
        return self._square[0]

    @property
    def duration_min(self) -> Floats:
        return self._square[1]

    def round_trips_m(self, places: Indices) -> Floats:
        """From each depot to each of these places, and back."""
        depots = self.network.depots
        return self.between(depots, places)[0] + self.between(places, depots)[0].T

    @property
    def unverified_m(self) -> Floats:
        return self._square[2]

    def states(self, origins: ArrayLike, destinations: ArrayLike) -> tuple[Indices, Indices]:
        """Where the route of each pair starts and ends."""
        tails = self.moves.start[np.asarray(origins, dtype=np.intp)]
        heads = self.moves.end[np.asarray(destinations, dtype=np.intp)]
        return tails, np.where((heads >= 0) & (self.moves.node[tails] == self.moves.node[heads]), tails, heads)

    def arcs(self, origins: ArrayLike, destinations: ArrayLike) -> list[Indices]:
        """Of the route from each origin to the destination at the same position, which must be reachable."""
        return self.router.arcs_between(*self.states(origins, destinations))

    def path(self, origin: int, arcs: Indices) -> Path:
        graph = self.network.graph
        return graph.path(graph.place_node[origin], arcs, self.edge_unverified_m)

    def paths(self, origins: ArrayLike, destinations: ArrayLike) -> list[Path]:
        rows = np.asarray(origins, dtype=np.intp).tolist()
        return [self.path(origin, arcs) for origin, arcs in zip(rows, self.arcs(origins, destinations), strict=True)]

    def blocker(self, origin: int, destination: int) -> Blocker:
        """What stops the class between two places that have no route."""
        return self.blockers(np.array([origin]), np.array([destination]))[0]

    @cached_property
    def _search(self) -> Blockers:
        return Blockers(self.passage)

    def blockers(self, origins: Indices, destinations: Indices) -> list[Blocker]:
        """The same for many pairs."""
        search = self._search
        arcs = np.empty(len(origins), dtype=np.intp)
        sources = np.unique(origins)
        for batch in batches(len(sources), search.state_count, CELLS_PER_FOLD):
            tree, pair = matches(sources[batch], origins)
            arcs[pair] = search.search(sources[batch])[1][tree, search.end(destinations[pair])]
        unjoined = unjoined_blockers(self.network.places, self.network.unjoined)
        found = []
        for origin, destination, arc in zip(origins.tolist(), destinations.tolist(), arcs.tolist(), strict=True):
            if blocker := unjoined.get(origin) or unjoined.get(destination):
                found.append(blocker)
            elif arc == NOTHING_BARRED and self._turning:
                found.append(self._no_room(self._turning, origin, destination))
            else:
                found.append(search.at(arc))
        return found

    def _no_room(self, turning: TurningPlaces, origin: int, destination: int) -> Blocker:
        """Nothing bars the way, so the vessel lies the wrong way round at one end, or cannot take a hairpin bend."""
        ends = (destination, origin) if self._gets_home[origin] else (origin, destination)
        for row in ends:
            if row in self._tight_spots:
                return self._tight_spots[row]
        graph = self.network.graph
        (arcs,) = self._spinning.arcs_between(graph.place_node[[origin]], graph.place_node[[destination]])
        return self._at_hairpin(turning, arcs)

    def _at_hairpin(self, turning: TurningPlaces, arcs: Indices) -> Blocker:
        graph = self.network.graph
        room = turning.room
        hairpins = room.before[room.is_reversal] * len(graph.tail) + room.after[room.is_reversal]
        is_hairpin = np.isin(arcs[:-1] * len(graph.tail) + arcs[1:], hairpins) & ~turning.nodes[graph.head[arcs[:-1]]]
        return no_room_to_turn(turning, int(arcs[is_hairpin.argmax()] % graph.edge_count))

    @cached_property
    def _spinning(self) -> Router:
        """For a vessel that could turn anywhere."""
        return Router(self.network.graph, self.open_arcs, self.network.graph.length_m)

    @cached_property
    def _gets_home(self) -> Flags:
        length_m, *_ = self.between(np.arange(len(self.network.places)), self.network.depots)
        return np.asarray(np.isfinite(length_m).any(axis=1))

    @cached_property
    def _tight_spots(self) -> dict[int, Blocker]:
        """By place: why a vessel cannot turn there."""
        graph = self.network.graph
        if self._turning is None:
            return {}
        tight = np.flatnonzero((graph.place_node >= 0) & ~self._turning.nodes[graph.place_node])
        place, arc = matches(graph.place_node[tight], graph.tail)
        edges = dict(zip(tight[place].tolist()[::-1], (arc % graph.edge_count).tolist()[::-1], strict=True))
        return {row: no_room_to_turn(self._turning, edge) for row, edge in edges.items()}
