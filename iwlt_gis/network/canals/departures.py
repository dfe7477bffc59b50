"""The earliest arrival for a vessel that leaves at a given minute, waiting where that beats going round."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.network.canals.blockers import Blocker, edge_label
from iwlt_gis.network.canals.passage import Passage
from iwlt_gis.network.canals.routes import Routes
from iwlt_gis.network.canals.timetable import Timetable
from iwlt_gis.network.canals.voyages import Voyages
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Floats, Indices, matches, text_column
from iwlt_gis.network.graphs.graph import Path
from iwlt_gis.network.graphs.router import Trees, batches, fold_trees

_VOYAGES_A_STATE = 8  # about as many as a search tries on a tidal day


class Departures:
    """One class leaving every place at ``depart_min``."""

    def __init__(self, network: WaterNetwork, passage: Passage, depart_min: float) -> None:
        self.network = network
        self.depart_min = depart_min
        self.timetable = timetable = Timetable(passage)
        self.routes = Routes(network, passage, "time", open_arcs=timetable.ever_open, edge_min=timetable.least_min)

    def _searches(self, sources: Indices) -> Iterator[tuple[slice, Voyages]]:
        moves = self.routes.moves
        for batch in batches(len(sources), _VOYAGES_A_STATE * moves.state_count):
            yield batch, Voyages(moves, self.timetable, sources[batch], self.depart_min)

    def between(self, origins: Indices, destinations: Indices) -> list[Floats]:
        """As ``Routes.between``, with the waiting in the duration; then the waiting, and the edge of the longest."""
        moves = self.routes.moves
        sources = moves.start[origins][moves.start[origins] >= 0]
        targets = moves.end[destinations][moves.end[destinations] >= 0]
        figures = np.empty((5, len(sources), len(targets)))
        arc_values = [np.tile(self.network.graph.length_m, 2), np.tile(self.routes.edge_unverified_m, 2)]
        for batch, voyages in self._searches(sources):
            tree = voyages.tree
            length_m, unverified_m = (tree.along(values[tree.arc]) for values in arc_values)
            for figure, values in enumerate([length_m, tree.cost - self.depart_min, unverified_m, *self._waits(tree)]):
                figures[figure, batch] = values[0, voyages.best[:, targets]]
        return [self.routes.among_all(block, origins, destinations) for block in figures]

    def wait_columns(self, wait_min: Floats, wait_edge: Floats) -> dict[str, pd.Categorical | Floats]:
        limits = self.network.limits
        timetable = self.timetable
        edge = np.where(wait_min.round(2) > 0, wait_edge, -1).astype(np.intp)
        causes = np.select([~timetable.has_hours, ~timetable.feels_tide], ["tide", "hours"], "tide_and_hours")
        return {
            "wait_min": wait_min.round(2),
            "wait_at": text_column([*limits.id, None], edge),
            "wait_name": text_column([*(name or None for name in limits.name), None], edge),
            "wait_for": text_column([*causes.tolist(), None], edge),
        }

    def _waits(self, trees: Trees) -> tuple[Floats, Indices]:
        """On each voyage: all the waiting, and the edge at which it is longest."""
        edge_count = self.network.graph.edge_count
        edge = trees.arc % edge_count
        tree, state = np.nonzero((trees.predecessor >= 0) & self.timetable.is_timed[edge])
        ready_min = trees.cost[tree, trees.predecessor[tree, state]]
        wait_min = np.zeros(trees.cost.shape)
        wait_min[tree, state] = self.timetable.cross(edge[tree, state], ready_min)[0] - ready_min
        # One number orders the waits, in hundredths of a minute, and remembers the edge.
        ranked = np.where(wait_min > 0, np.ceil(100 * wait_min).astype(np.intp) * edge_count + edge, 0)
        (longest,) = fold_trees(trees.predecessor, [ranked], np.maximum)
        return trees.along(wait_min), longest % edge_count

    def paths(self, origins: Indices, destinations: Indices) -> list[Path]:
        """The route from each origin to the destination at the same position, which must be reachable."""
        tails, heads = self.routes.states(origins, destinations)
        sources = np.unique(tails)
        found: dict[int, Path] = {}
        for batch, voyages in self._searches(sources):
            source, pair = matches(sources[batch], tails)
            traced = voyages.tree.arcs_to(np.zeros_like(pair), voyages.best[source, heads[pair]])
            for index, arcs in zip(pair.tolist(), traced, strict=True):
                found[index] = self.routes.path(origins[index], arcs)
        return [found[index] for index in range(len(origins))]

    @cached_property
    def _at_best(self) -> Routes:
        timetable = self.timetable
        return Routes(self.network, timetable.at_best, moves=self.routes.moves)

    def blockers(self, origins: Indices, destinations: Indices) -> list[Blocker]:
        """What no waiting would mend or, failing that, the first edge that does not open again in time."""
        starts, origin = np.unique(origins, return_inverse=True)
        ends, destination = np.unique(destinations, return_inverse=True)
        is_hopeless = np.isinf(self._at_best.between(starts, ends)[0][origin, destination])
        hopeless = self._at_best.blockers(origins[is_hopeless], destinations[is_hopeless])
        found = dict(zip(np.flatnonzero(is_hopeless).tolist(), hopeless, strict=True))
        late = np.flatnonzero(~is_hopeless)
        for index, arcs in zip(late.tolist(), self._at_best.arcs(origins[late], destinations[late]), strict=True):
            edges = arcs % self.network.graph.edge_count
            _, end_min = self.timetable.follow(edges, self.depart_min)
            found[index] = self._too_late(int(edges[np.isinf(end_min).argmax()]))
        return [found[index] for index in range(len(origins))]

    def _too_late(self, edge: int) -> Blocker:
        limits = self.network.limits
        text = tr(
            "{place} cannot be passed in the three days after this departure, for its hours or the water level.",
            place=edge_label(limits, edge),
        )
        x, y = limits.graph.middle_xy(np.array([edge]))[0].tolist()
        return Blocker(limits.id[edge], "hours" if self.timetable.has_hours[edge] else "tide", text, xy=(x, y))
