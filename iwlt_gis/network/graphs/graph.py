"""Lines split into edges at their junctions, places and structures."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, Objects, components, ranges
from iwlt_gis.network.graphs.junctions import Junctions
from iwlt_gis.network.graphs.lines import SAME_SPOT_M, Lines

_NOWHERE = np.empty(0)


@dataclass(frozen=True, slots=True)
class Path:
    """A way through a network."""

    geometry: shapely.LineString  # in the direction of travel
    segments: Indices  # rows of the network's ``segments``, in order
    unverified_m: float = 0.0


@dataclass(frozen=True)
class Graph:
    """The edges are the segments, in order along the lines, and then a gate of no length for each structure.

    An *arc* is an edge in one direction: arc ``e`` runs along edge ``e``, and arc ``e + edge_count`` against it.
    """

    lines: Lines
    start: Floats
    end: Floats
    tail: Indices  # of each arc
    head: Indices
    segment_count: int
    node_xy: Floats
    place_node: Indices  # -1 for a place that did not join

    @property
    def edge_count(self) -> int:
        return len(self.start)

    @property
    def node_count(self) -> int:
        return len(self.node_xy)

    @cached_property
    def line(self) -> Indices:
        return self.lines.line_at(self.start)

    @cached_property
    def row(self) -> Indices:
        """Each edge's row in the layer."""
        return self.lines.row[self.line]

    @cached_property
    def length_m(self) -> Floats:
        return self.end - self.start

    @cached_property
    def geometry(self) -> Objects:
        """Of each segment."""
        return self.lines.pieces(self.start[: self.segment_count], self.end[: self.segment_count])

    @cached_property
    def _vertices(self) -> tuple[Floats, Indices, Indices]:
        xy, count = self.lines.vertices_between(self.start, self.end)
        return xy, np.cumsum(count) - count, count

    def reverse(self, arcs: Indices) -> Indices:
        """The same edges in the other direction."""
        return (arcs + self.edge_count) % (2 * self.edge_count)

    def either_way(self, arcs: Flags) -> Flags:
        """The edges with one of these arcs."""
        return arcs[: self.edge_count] | arcs[self.edge_count :]

    def middle_xy(self, edges: Indices) -> Floats:
        return self.lines.xy_at((self.start[edges] + self.end[edges]) / 2)

    def strong_parts(self, open_arcs: Flags) -> Indices:
        """A label per node, shared by nodes between which one can go there and back."""
        return components(self.node_count, self.tail[open_arcs], self.head[open_arcs], strong=True)

    def part_of_edges(self, open_arcs: Flags) -> Indices:
        """The strong part that each edge lies in, or -1 if it is barred or no round trip passes it."""
        part = self.strong_parts(open_arcs)
        within = np.where(open_arcs & (part[self.tail] == part[self.head]), part[self.tail], -1)
        return np.maximum(within[: self.edge_count], within[self.edge_count :])

    def path(self, origin: int, arcs: Indices, unverified_m: Floats | None = None) -> Path:
        """The path that leaves the node ``origin`` along ``arcs``. ``unverified_m`` is given per edge."""
        arcs = arcs[arcs % self.edge_count < self.segment_count]
        against, edges = np.divmod(arcs, self.edge_count)
        if not len(edges):
            return Path(shapely.LineString(self.node_xy[[origin, origin]]), edges)
        xy, offset, count = self._vertices
        first = offset[edges]
        size = count[edges]
        vertex = ranges(first, size)
        mirrored = np.repeat(2 * first + size - 1, size) - vertex
        points = xy[np.where(np.repeat(against, size), mirrored, vertex)]
        moved = np.r_[True, np.abs(np.diff(points, axis=0)).sum(axis=1) > SAME_SPOT_M / 2]
        unknown_m = 0.0 if unverified_m is None else float(unverified_m[edges].sum())
        return Path(shapely.LineString(points[moved]), edges, unknown_m)

    def segment_table(self, layer: gpd.GeoDataFrame, unverified: Flags | bool = False) -> gpd.GeoDataFrame:
        """A row per segment, with the id and name of its line."""
        rows = self.row[: self.segment_count]
        columns: dict[str, object] = {name: layer[name].to_numpy()[rows] for name in ("id", "name")}
        columns |= {"length_m": self.length_m[: self.segment_count], "unverified": unverified}
        return map_layer(columns, self.geometry, layer.crs, "LineString")


def split_lines(lines: Lines, junctions: Junctions, places: Floats = _NOWHERE, gates: Floats = _NOWHERE) -> Graph:
    """Cut the lines at these positions. A place whose position is NaN gets no node."""
    joined = np.flatnonzero(~np.isnan(places))
    position = np.concatenate([junctions.position, places[joined], np.repeat(gates, 2)])
    first_place = len(junctions.position)
    first_gate = len(position) - 2 * len(gates)
    line = lines.line_at(position)

    # A gate at the very end of a line must still lie inside it, between the line's ends.
    is_last = (np.arange(len(position)) < first_gate) & (position >= lines.end[line])
    order = np.lexsort((is_last, position))
    before = order[:-1]
    after = order[1:]
    is_gate = (before >= first_gate) & ((before - first_gate) % 2 == 0)
    is_piece = (line[before] == line[after]) & ~is_gate
    same_spot = is_piece & (position[after] - position[before] <= SAME_SPOT_M)
    is_segment = is_piece & ~same_spot

    by_label = np.argsort(junctions.label, kind="stable")
    twins = np.flatnonzero(np.diff(junctions.label[by_label]) == 0)
    node = components(
        len(position), np.r_[before[same_spot], by_label[twins]], np.r_[after[same_spot], by_label[twins + 1]]
    )

    gate = np.arange(first_gate, len(position), 2)
    first = np.r_[before[is_segment], gate]
    last = np.r_[after[is_segment], gate + 1]
    place_node = np.full(len(places), -1)
    place_node[joined] = node[first_place:first_gate]
    return Graph(
        lines,
        start=position[first],
        end=position[last],
        tail=node[np.r_[first, last]],
        head=node[np.r_[last, first]],
        segment_count=int(is_segment.sum()),
        node_xy=lines.xy_at(position[np.unique(node, return_index=True)[1]]),
        place_node=place_node,
    )
