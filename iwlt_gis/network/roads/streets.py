"""The streets that one kind of vehicle may use, with the places joined to them."""

from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from iwlt_gis.catalogue.messages import tr_plural
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.core.errors import listed
from iwlt_gis.core.hours import openings
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, components
from iwlt_gis.network.graphs.contraction import Contraction
from iwlt_gis.network.graphs.graph import Graph, Path, split_lines
from iwlt_gis.network.graphs.junctions import find_junctions
from iwlt_gis.network.graphs.lines import Lines, nearest_of
from iwlt_gis.network.graphs.router import Router
from iwlt_gis.network.graphs.snapping import with_distances
from iwlt_gis.network.roads.access import NETWORKS, StreetAccess, network_name, open_streets
from iwlt_gis.network.roads.street_joins import STREET_LIMIT_M, StreetChooser, join_streets
from iwlt_gis.network.roads.timed_streets import POCKET_PENALTY_M, Pocket, on_main_network, pockets_of
from iwlt_gis.sources.osm.tags.street_rules import FERRY
from iwlt_gis.study.schema import PLACE_WITHIN_M
from iwlt_gis.study.study import Study

__all__ = ["NETWORKS", "StreetAccess", "StreetNetwork"]

_ISLAND_M = 1000.0  # streets with no link to the rest are a place of their own from this size
_ISLAND_SHARE = 0.1
_PART_SHARE = 0.2  # and so is a part of an island that closures or one-way rules cut off
_SHORT_WALK_M = 50.0  # rather than keep to a street's hours, one walks this much farther
_MOST_REMARKS = 3
_ORIGINS_PER_BATCH = 256


class StreetNetwork:
    """Places are named by their row. Lengths run from join to join: the connector to the door is not counted."""

    def __init__(self, study: Study, places: gpd.GeoDataFrame, access: StreetAccess) -> None:
        self.access = access
        self.streets = study["streets"]
        self.places = places
        lines = Lines(self.streets)
        self.junctions = find_junctions(lines, study.join_within_m)
        blocks = split_lines(lines, self.junctions)
        streets = open_streets(study, blocks, access)
        is_timed = ~np.isnan(streets.hours[:, 0]) & streets.arcs.reshape(2, -1).any(axis=0)
        self._timed_ids = sorted(set(self.streets["id"].to_numpy()[blocks.row[is_timed]]))
        open_arcs = streets.arcs & ~np.tile(is_timed, 2)
        through = _through_streets(blocks, open_arcs)
        is_ashore = self.streets["highway"].to_numpy()[blocks.row] != FERRY
        joinable = open_arcs.reshape(2, -1).any(axis=0) & is_ashore
        chooser = StreetChooser(blocks, joinable, through, places, study["waterways"])
        self.joins = join_streets(chooser, access.network)

        pockets = pockets_of(blocks, streets, open_arcs, through) if access.enters_timed_streets else []
        self.pocket_of: dict[int, Pocket] = self._join_pockets(study, chooser, pockets, is_ashore) if pockets else {}
        in_pocket = np.zeros(blocks.edge_count, dtype=bool)
        for pocket in self.pocket_of.values():
            in_pocket[pocket.edges] = True
        open_arcs |= streets.arcs & np.tile(in_pocket, 2)

        self.graph = split_lines(lines, self.junctions, self.joins.position)
        block = np.searchsorted(blocks.start, (self.graph.start + self.graph.end) / 2) - 1
        self.open_arcs: Flags = open_arcs.reshape(2, -1)[:, block].ravel()
        self.through: Flags = through[block]
        touches_main = on_main_network(self.graph, self.through)[self.graph.tail].reshape(2, -1).any(axis=0)
        penalty_m = np.where(in_pocket[block] & touches_main, POCKET_PENALTY_M, 0.0)
        self.router = Router(self.graph, self.open_arcs, self.graph.length_m + penalty_m)

    def _join_pockets(
        self, study: Study, chooser: StreetChooser, pockets: list[Pocket], is_ashore: Flags
    ) -> dict[int, Pocket]:
        """Move a customer onto a street with hours if that is much nearer, and if it can be served then."""
        edges = np.concatenate([pocket.edges for pocket in pockets])
        owner = np.repeat(np.arange(len(pockets)), [len(pocket.edges) for pocket in pockets])[is_ashore[edges]]
        edges = edges[is_ashore[edges]]
        found, away_m = nearest_of(shapely.STRtree(chooser.graph.geometry[edges]), chooser.points)
        is_customer = (self.places["kind"] == "customer").to_numpy()
        rows = np.flatnonzero(
            is_customer & (away_m <= STREET_LIMIT_M) & (away_m + _SHORT_WALK_M < self.joins.distance_m)
        )
        rows = rows[~chooser.is_across_water(rows, edges[found[rows]])]
        own_hours = dict(zip(study["customers"]["id"], study["customers"]["hours"], strict=True))
        pocket_of = {}
        for row, position in zip(rows.tolist(), chooser.position(rows, edges[found[rows]]), strict=True):
            pocket = pockets[owner[found[row]]]
            hours = own_hours.get(self.places["id"].iat[row])
            if hours and self.access.day and not openings(hours, self.access.day.date, pocket.hours):
                continue
            pocket_of[row] = pocket
            self.joins.position[row] = position
            self.joins.distance_m[row] = away_m[row]
            self.joins.unjoined.pop(row, None)
            self.joins.remarks.pop(row, None)
        return pocket_of

    @property
    def is_empty(self) -> bool:
        return not self.open_arcs.any()

    @property
    def unjoined(self) -> dict[int, str]:
        """Why each place that cannot join cannot."""
        return self.joins.unjoined

    @property
    def notes(self) -> list[str]:
        """What the planner should be told about the places that did join, and about streets with hours."""
        return [*self._notes_on_joins(), *self._notes_on_hours()]

    def _notes_on_joins(self) -> list[str]:
        rows = np.array(sorted(self.joins.remarks), dtype=np.intp)
        if len(rows) <= _MOST_REMARKS:
            return [self.joins.remarks[row] for row in rows]
        ids = self.places["id"].to_numpy()[rows]
        distances_m = self.joins.distance_m[rows]
        is_far = distances_m > PLACE_WITHIN_M
        network = network_name(self.access.network)
        far = tr_plural(
            "One place is over {limit_m:.0f} m from the street it joins; the last metres are on foot ({network}): "
            "{names}. {inspect} shows it.",
            "{count} places are over {limit_m:.0f} m from the street they join; the last metres are on foot "
            "({network}): {names}. {inspect} shows each.",
            int(is_far.sum()),
            limit_m=PLACE_WITHIN_M,
            network=network,
            names=with_distances(ids[is_far], distances_m[is_far]),
            inspect=command_name("inspect"),
        )
        other = tr_plural(
            "One place is nearest to a dead end, a cut-off piece or the other bank, and joins the best street near "
            "({network}): {names}. {inspect} shows it.",
            "{count} places are nearest to a dead end, a cut-off piece or the other bank, and join the best street "
            "near ({network}): {names}. {inspect} shows each.",
            int((~is_far).sum()),
            network=network,
            names=listed(ids[~is_far], 5),
            inspect=command_name("inspect"),
        )
        return [note for note, applies in ((far, is_far.any()), (other, not is_far.all())) if applies]

    def _notes_on_hours(self) -> list[str]:
        if not self._timed_ids:
            return []
        note = tr_plural(
            "One street is open for only part of the day ({network}), so no route cuts through it: {names}.",
            "{count} streets are open for only part of the day ({network}), so no route cuts through them: {names}.",
            len(self._timed_ids),
            network=network_name(self.access.network),
            names=listed(self._timed_ids, 5),
        )
        return [note]

    @cached_property
    def segments(self) -> gpd.GeoDataFrame:
        return self.graph.segment_table(self.streets)

    @cached_property
    def _contraction(self) -> Contraction:
        return Contraction(self.router.costs)

    def _nodes(self, rows: ArrayLike) -> Indices:
        return self.graph.place_node[np.asarray(rows, dtype=np.intp)]

    def lengths_m(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """The shortest way from each origin to each destination; infinite where there is none."""
        tails = self._nodes(origins)
        heads = self._nodes(destinations)
        if not ((tails >= 0).any() and (heads >= 0).any()):
            lengths_m = np.full((len(tails), len(heads)), np.inf)
        else:
            lengths_m = self._contraction.lengths(np.maximum(tails, 0), np.maximum(heads, 0))
            lengths_m[tails < 0] = np.inf
            lengths_m[:, heads < 0] = np.inf
        if self.pocket_of:
            np.remainder(lengths_m, POCKET_PENALTY_M, out=lengths_m, where=np.isfinite(lengths_m))
        lengths_m[np.equal.outer(np.asarray(origins), np.asarray(destinations))] = 0
        return lengths_m

    def nearest(self, rows: ArrayLike, k: int) -> tuple[Indices, Indices, Floats]:
        """From each of these places to the ``k`` nearest others of them: origins, destinations and lengths."""
        joined = np.asarray(rows, dtype=np.intp)[self._nodes(rows) >= 0]
        if not self.pocket_of:
            origin, destination, length_m = self.router.nearest(self._nodes(joined), k)
            return joined[origin], joined[destination], length_m
        # With its penalty no place in a pocket would be anyone's neighbour. So choose without, and measure with it.
        origin, destination, length_m = Router(self.graph, self.open_arcs, self.graph.length_m).nearest(
            self._nodes(joined), k
        )
        by_place = KDTree(self.graph.node_xy[self._nodes(joined)]).indices
        for batch in np.array_split(by_place, max(len(joined) // _ORIGINS_PER_BATCH, 1)):
            pairs = np.flatnonzero(np.isin(origin, batch))
            tails, tail = np.unique(origin[pairs], return_inverse=True)
            heads, head = np.unique(destination[pairs], return_inverse=True)
            length_m[pairs] = self.lengths_m(joined[tails], joined[heads])[tail, head]
        return joined[origin], joined[destination], length_m

    def paths(self, origins: ArrayLike, destinations: ArrayLike) -> list[Path]:
        """The way from each origin to the destination at the same position, which must be reachable."""
        tails = self._nodes(origins)
        found = self.router.arcs_between(tails, self._nodes(destinations))
        return [self.graph.path(tail, arcs) for tail, arcs in zip(tails, found, strict=True)]


def _through_streets(graph: Graph, open_arcs: Flags) -> Flags:
    """The edges from which a vehicle gets to the bulk of its island and back."""
    part = graph.part_of_edges(open_arcs)
    part_m = np.where(part >= 0, np.bincount(part + 1, graph.length_m)[part + 1], 0.0)
    island = components(graph.node_count, graph.tail, graph.head)[graph.tail[: graph.edge_count]]
    largest_m = np.zeros(graph.node_count)
    np.maximum.at(largest_m, island, part_m)
    least_m = min(_ISLAND_M, _ISLAND_SHARE * part_m.max(initial=0))
    is_large = (part_m >= least_m) & (part_m >= _PART_SHARE * largest_m[island])
    return np.logical_and(part >= 0, is_large)
