"""A layer's lines laid end to end on one ruler, so that any spot on them is a single number."""

from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.network.graphs.arrays import Floats, Indices, Objects, least_per_group, ranges
from iwlt_gis.sources.values.shapes import parts_and_rows

SAME_SPOT_M = 0.001
_SPACE_BETWEEN_LINES_M = 1.0


class Lines:
    """The lines of a layer in order of id, so that the order of its rows settles no tie.

    A *position* is a distance along the ruler. ``row`` gives each line's row in the layer: a multipart row has several
    lines, and one without length has none.
    """

    def __init__(self, layer: gpd.GeoDataFrame) -> None:
        order = np.argsort(layer["id"].fillna("").to_numpy(dtype=str), kind="stable")
        parts, of_row = parts_and_rows(layer.geometry.to_numpy()[order])
        is_line = shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING
        keep = is_line & (shapely.length(parts) > 2 * SAME_SPOT_M)
        self.geometry: Objects = parts[keep]
        self.row: Indices = order[of_row[keep]]
        self.level: Floats = np.nan_to_num(layer["level"].to_numpy(dtype=float))[self.row]
        self.xy, self.line_of_vertex = shapely.get_coordinates(self.geometry, return_index=True)
        self.first_vertex = np.searchsorted(self.line_of_vertex, np.arange(len(self)))
        self.last_vertex = np.searchsorted(self.line_of_vertex, np.arange(len(self)), side="right") - 1
        step_m = np.hypot(*np.diff(self.xy, axis=0, prepend=self.xy[:1]).T)
        step_m[self.first_vertex] = _SPACE_BETWEEN_LINES_M
        self.position: Floats = np.cumsum(step_m)
        self.start = self.position[self.first_vertex]
        self.end = self.position[self.last_vertex]

    def __len__(self) -> int:
        return len(self.geometry)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.geometry)

    def line_at(self, position: Floats) -> Indices:
        return np.searchsorted(self.start, position + SAME_SPOT_M) - 1

    def xy_at(self, position: Floats) -> Floats:
        """Coordinates; NaN where the position is."""
        if not len(self):
            return np.full((len(position), 2), np.nan)
        return np.column_stack([np.interp(position, self.position, axis) for axis in self.xy.T])

    def locate(self, line: Indices, points: Objects) -> Floats:
        """The position on each line that is nearest to its point."""
        return np.minimum(self.start[line] + shapely.line_locate_point(self.geometry[line], points), self.end[line])

    def vertices_between(self, start: Floats, end: Floats) -> tuple[Floats, Indices]:
        """The coordinates of each piece of line, end to end, and how many each piece has."""
        first = np.searchsorted(self.position, start + SAME_SPOT_M / 2)
        inner = np.maximum(np.searchsorted(self.position, end - SAME_SPOT_M / 2) - first, 0)
        count = inner + 2
        offset = np.cumsum(count) - count
        xy = np.empty((count.sum(), 2))
        xy[offset], xy[offset + count - 1] = self.xy_at(start), self.xy_at(end)
        xy[ranges(offset + 1, inner)] = self.xy[ranges(first, inner)]
        return xy, count

    def pieces(self, start: Floats, end: Floats) -> Objects:
        """A LineString from each start to its end."""
        if not len(start):
            return np.empty(0, dtype=object)
        xy, count = self.vertices_between(start, end)
        return np.asarray(shapely.linestrings(xy, indices=np.repeat(np.arange(len(count)), count)), dtype=object)


def nearest_of(tree: shapely.STRtree, points: Objects) -> tuple[Indices, Floats]:
    """Each point's nearest geometry, the first of equals, and its distance; -1 and infinity if there is none."""
    index = np.full(len(points), -1)
    distance_m = np.full(len(points), np.inf)
    (asker, _), found_m = tree.query_nearest(points, return_distance=True, all_matches=False)
    distance_m[asker] = found_m
    # Rounding must not choose between lines that meet or overlap there.
    point, found = tree.query(points[asker], predicate="dwithin", distance=found_m + 1e-6)
    first = least_per_group(point, found)
    index[asker[point[first]]] = found[first]
    return index, distance_m
