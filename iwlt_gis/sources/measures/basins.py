"""Fairways for the docks, harbours and lakes through which no waterway is drawn."""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from iwlt_gis.sources.measures.fairways import Fairway, derived_fairways
from iwlt_gis.sources.measures.outline import as_one_water

_TOUCH_M = 2.0
_NARROWEST_BASIN_M = 15.0  # on average. Narrower water that has no waterway is a ditch
# A line that runs less far into an area, and for less than this share of its span, only leads in.
_LINED_FROM_M = 100.0
_LINED_FROM_SHARE = 0.25
_NEAREST_LINES = 5  # that are tried for a link


def missing_fairways(areas: gpd.GeoDataFrame, waterways: gpd.GeoDataFrame) -> list[Fairway]:
    """For the open water that has no line. Beside open waterways, that is the basins which a vessel can enter."""
    areas = areas[areas["closed"] != 1].explode(ignore_index=True)
    is_open = (waterways["closed"] != 1).to_numpy()
    lines = shapely.STRtree(waterways.geometry.to_numpy())
    has_line = _have_lines(areas.geometry.to_numpy(), lines)
    if not is_open.any():
        return derived_fairways(areas[~has_line].geometry)
    is_basin = ~has_line & (areas["partial"] != 1) & (2 * areas.area >= _NARROWEST_BASIN_M * areas.length)
    if not is_basin.any():
        return []
    water = as_one_water(areas.geometry).buffer(_TOUCH_M, 2)
    shapely.prepare(water)
    open_rows = np.flatnonzero(is_open)
    open_lines = shapely.STRtree(lines.geometries[open_rows])
    sailed = shapely.STRtree([*areas.geometry[has_line], *open_lines.geometries])
    joined = DisjointSet(range(len(waterways)))
    for first, second in lines.query(lines.geometries, "dwithin", _TOUCH_M).T.tolist():
        joined.merge(first, second)

    found = []
    for basin in shapely.get_parts(as_one_water(areas.geometry[is_basin])):
        rim = basin.buffer(_TOUCH_M, 2)
        touching = sailed.geometries[sailed.query(rim, "intersects")]
        mouths = shapely.get_parts(shapely.union_all(shapely.intersection(touching, rim)))
        if not (len(mouths) and (fairways := derived_fairways(gpd.GeoSeries([basin])))):
            continue
        middle = shapely.MultiLineString([fairway.line for fairway in fairways])
        links = sorted(_links(middle, mouths, open_lines, water), key=lambda link: link[1].length)
        # A second link to the same network would be a way round its locks and bridges.
        for number, (line, link) in enumerate(links):
            if number == 0 or joined.merge(int(open_rows[links[0][0]]), int(open_rows[line])):
                found += [Fairway(link, is_in_gap=False)] if link.length else []
        found += fairways if links else []
    return found


def _have_lines(areas: np.ndarray, lines: shapely.STRtree) -> np.ndarray:
    area, line = lines.query(areas, "intersects")
    inside_m = np.bincount(area, shapely.length(shapely.intersection(areas[area], lines.geometries[line])), len(areas))
    span_m = 2 * shapely.minimum_bounding_radius(areas)
    return np.asarray(inside_m >= np.minimum(_LINED_FROM_SHARE * span_m, _LINED_FROM_M))


def _links(
    middle: BaseGeometry, mouths: np.ndarray, lines: shapely.STRtree, water: BaseGeometry
) -> Iterator[tuple[int, LineString]]:
    """Through each mouth, the shortest way over water from the basin's middle to a waterway, with that one's number."""
    for mouth in mouths:
        gate = shapely.shortest_line(mouth, mouth.centroid).coords[0]
        inside = shapely.shortest_line(middle, shapely.Point(gate)).coords[0]
        for line in np.argsort(shapely.distance(shapely.Point(gate), lines.geometries))[:_NEAREST_LINES].tolist():
            outside = shapely.shortest_line(lines.geometries[line], shapely.Point(gate)).coords[0]
            link = LineString([inside, gate, outside])
            if water.covers(link):
                yield line, LineString(link.simplify(0.01).coords)
                break
