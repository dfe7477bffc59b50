"""The streets that one kind of vehicle may use, with the places joined to them."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import ArrayLike

from iwlt_gis.core.errors import listed
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, components
from iwlt_gis.network.graphs.contraction import Contraction
from iwlt_gis.network.graphs.graph import Graph, Path, split_lines
from iwlt_gis.network.graphs.junctions import find_junctions
from iwlt_gis.network.graphs.lines import Lines
from iwlt_gis.network.graphs.router import Router
from iwlt_gis.network.graphs.snapping import with_distances
from iwlt_gis.network.roads.street_joins import join_streets
from iwlt_gis.study.schema import NO_LIMIT, PLACE_WITHIN_M
from iwlt_gis.study.study import Study

NETWORKS = ("walk", "cycle", "drive")

_ALONG_ZONE_M = 5.0  # a zone drawn as a line governs the streets this near to it
_IN_ZONE_M = 30.0  # less than this, and less than half the street, only crosses or brushes the zone
_ISLAND_M = 1000.0  # streets with no link to the rest are a place of their own from this size
_ISLAND_SHARE = 0.1
_PART_SHARE = 0.2  # and so is a part of an island that closures or one-way rules cut off


@dataclass(frozen=True, slots=True)
class StreetAccess:
    """What decides which streets a vehicle may use."""

    network: str
    weight_t: float = 0.0
    width_m: float = 0.0


class StreetNetwork:
    """Places are named by their row. Lengths run from join to join: the connector to the door is not counted."""

    def __init__(self, study: Study, places: gpd.GeoDataFrame, access: StreetAccess) -> None:
        self.access = access
        self.streets = study["streets"]
        self.places = places
        lines = Lines(self.streets)
        self.junctions = find_junctions(lines, study.join_within_m)
        blocks = split_lines(lines, self.junctions)
        open_arcs = _open_arcs(study, blocks, access).reshape(2, -1)
        through = _through_streets(blocks, open_arcs.ravel())
        self.joins = join_streets(
            blocks, open_arcs[0] | open_arcs[1], through, places, study["waterways"], access.network
        )
        self.graph = split_lines(lines, self.junctions, self.joins.position)
        block = np.searchsorted(blocks.start, (self.graph.start + self.graph.end) / 2) - 1
        self.open_arcs: Flags = open_arcs[:, block].ravel()
        self.through: Flags = through[block]
        self.router = Router(self.graph, self.open_arcs, self.graph.length_m)

    @property
    def is_empty(self) -> bool:
        return not self.open_arcs.any()

    @property
    def unjoined(self) -> dict[int, str]:
        """Why each place that cannot join cannot."""
        return self.joins.unjoined

    @property
    def notes(self) -> list[str]:
        """What the planner should be told about the places that did join."""
        rows = np.array(sorted(self.joins.remarks), dtype=np.intp)
        if len(rows) <= 3:
            return [self.joins.remarks[row] for row in rows]
        ids = self.places["id"].to_numpy()[rows]
        distances_m = self.joins.distance_m[rows]
        is_far = distances_m > PLACE_WITHIN_M
        far = f"are over {PLACE_WITHIN_M:.0f} m from the street they join; the last metres are on foot"
        other = "are nearest to a dead end, a cut-off piece or the other bank, and join the best street near"
        groups = (
            (is_far.sum(), far, with_distances(ids[is_far], distances_m[is_far])),
            ((~is_far).sum(), other, listed(ids[~is_far], 5)),
        )
        return [
            f"{count} places {text} ({self.access.network}): {names}. `iwlt inspect` shows each."
            for count, text, names in groups
            if count
        ]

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
        lengths_m[np.equal.outer(np.asarray(origins), np.asarray(destinations))] = 0
        return lengths_m

    def nearest(self, rows: ArrayLike, k: int) -> tuple[Indices, Indices, Floats]:
        """From each of these places to the ``k`` nearest others of them: origins, destinations and lengths."""
        joined = np.asarray(rows, dtype=np.intp)[self._nodes(rows) >= 0]
        origin, destination, length_m = self.router.nearest(self._nodes(joined), k)
        return joined[origin], joined[destination], length_m

    def paths(self, origins: ArrayLike, destinations: ArrayLike) -> list[Path]:
        """The way from each origin to the destination at the same position, which must be reachable."""
        tails = self._nodes(origins)
        found = self.router.arcs_between(tails, self._nodes(destinations))
        return [self.graph.path(tail, arcs) for tail, arcs in zip(tails, found, strict=True)]


def _exceeds(value: float, limits: Floats) -> Flags:
    return (limits != NO_LIMIT) & (value > limits + 1e-9)


def _open_arcs(study: Study, graph: Graph, access: StreetAccess) -> Flags:
    """A street is open unless it says otherwise."""

    def field(name: str) -> Floats:
        return study["streets"][name].to_numpy()[graph.row]

    barred = (field(access.network) == 0) | (field("closed") > 0) | _in_lighter_zone(study, graph, access.weight_t)
    barred |= _exceeds(access.weight_t, field("max_weight_t")) | _exceeds(access.width_m, field("max_width_m"))
    oneway = np.zeros(graph.edge_count) if access.network == "walk" else field(f"oneway_{access.network}")
    return np.r_[~barred & (oneway != -1), ~barred & (oneway != 1)]


def _in_lighter_zone(study: Study, graph: Graph, weight_t: float) -> Flags:
    zones = study["zones"]
    areas = shapely.make_valid(zones.geometry.to_numpy()[_exceeds(weight_t, zones["max_weight_t"].to_numpy())])
    if not len(areas):
        return np.zeros(graph.edge_count, dtype=bool)
    is_line = shapely.area(areas) == 0
    areas[is_line] = shapely.buffer(areas[is_line], _ALONG_ZONE_M, cap_style="flat")
    area, edge = shapely.STRtree(graph.geometry).query(areas, predicate="intersects")
    shapely.prepare(areas)
    inside_m = graph.length_m[edge]
    partly = ~shapely.covers(areas[area], graph.geometry[edge])
    inside_m[partly] = shapely.length(shapely.intersection(graph.geometry[edge[partly]], areas[area[partly]]))
    return np.bincount(edge, inside_m, graph.edge_count) >= np.minimum(graph.length_m / 2, _IN_ZONE_M)


def _through_streets(graph: Graph, open_arcs: Flags) -> Flags:
    """The edges from which a vehicle gets to the bulk of its island and back."""
    part = graph.part_of_edges(open_arcs)
    part_m = np.bincount(part + 1, graph.length_m)[part + 1] * (part >= 0)
    island = components(graph.node_count, graph.tail, graph.head)[graph.tail[: graph.edge_count]]
    largest_m = np.zeros(graph.node_count)
    np.maximum.at(largest_m, island, part_m)
    least_m = min(_ISLAND_M, _ISLAND_SHARE * part_m.max(initial=0))
    return (part >= 0) & (part_m >= least_m) & (part_m >= _PART_SHARE * largest_m[island])
