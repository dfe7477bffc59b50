"""Whatever was drawn, as the points, lines or areas that a layer needs. None marks what will not do."""

import numpy as np
import shapely
from shapely import GeometryType

Shapes = np.ndarray


def _parts(shape: shapely.Geometry, dimensions: int) -> Shapes:
    parts = shapely.get_parts(shapely.get_parts(shape))
    wanted: Shapes = parts[(shapely.get_dimensions(parts) == dimensions) & ~shapely.is_empty(parts)]
    return wanted


def parts_and_rows(shapes: Shapes) -> tuple[Shapes, np.ndarray]:
    """As ``shapely.get_parts``, which copies every shape. That is slow for a city's streets, and they have one part."""
    if (shapely.get_type_id(shapes) == GeometryType.LINESTRING).all():
        return shapes, np.arange(len(shapes))
    return shapely.get_parts(shapes, return_index=True)


def as_lines(shapes: Shapes) -> Shapes:
    """Parts that continue one another in the same direction become one line."""
    lines = shapes.copy()
    for row in np.flatnonzero(shapely.get_type_id(shapes) != GeometryType.LINESTRING):
        lines[row] = shapely.line_merge(shapely.MultiLineString(list(_parts(shapes[row], 1))), directed=True)
    lines[~(shapely.length(lines) > 0)] = None
    return lines


def as_points(shapes: Shapes) -> Shapes:
    """An outline's centre, or a point inside it if the centre is not; the middle of a line."""
    points = shapes.copy()
    for row in np.flatnonzero(shapely.get_type_id(shapes) != GeometryType.POINT):
        shape = shapely.make_valid(shapes[row])
        if shapely.get_dimensions(shape) == 1:
            points[row] = max(_parts(shape, 1), key=shapely.length).interpolate(0.5, normalized=True)
        else:
            points[row] = shape.centroid if shape.contains(shape.centroid) else shape.point_on_surface()
    return points


def as_areas(shapes: Shapes, *, or_lines: bool = False) -> Shapes:
    areas = np.full(len(shapes), None, dtype=object)
    valid = shapely.make_valid(shapes)
    kind = np.where(shapely.is_empty(valid), GeometryType.MISSING, shapely.get_type_id(valid))
    # A city has too many buildings to take them one by one.
    is_single = kind == GeometryType.POLYGON
    is_multiple = kind == GeometryType.MULTIPOLYGON
    areas[is_single] = shapely.multipolygons(valid[is_single, None])
    areas[is_multiple] = valid[is_multiple]
    for row in np.flatnonzero(~is_single & ~is_multiple):
        shape = valid[row]
        if len(parts := _parts(shape, 2)):
            areas[row] = shapely.multipolygons(parts)
        elif or_lines and len(parts := _parts(shape, 1)):
            areas[row] = shapely.multilinestrings(parts)
    return areas


def as_drawn(shapes: Shapes) -> Shapes:
    """Points, lines or areas alike, each as a multi-part shape."""
    result = as_areas(shapes, or_lines=True)
    for row in np.flatnonzero(shapely.get_dimensions(shapes) == 0):
        result[row] = shapely.multipoints(_parts(shapes[row], 0))
    return result


def as_crossings(shapes: Shapes, waterways: Shapes) -> Shapes:
    """A bridge drawn as a line or an area stands at each place where it crosses a waterway."""
    points = as_points(shapes)
    tree = shapely.STRtree(waterways)
    for row in np.flatnonzero(shapely.get_type_id(shapes) != GeometryType.POINT):
        shape = shapely.make_valid(shapes[row])
        if shapely.get_dimensions(shape) == 0:
            points[row] = shape
        elif len(crossed := tree.query(shape, "intersects")):
            under = shapely.union_all(shapely.intersection(waterways[crossed], shape))
            stretches = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(_parts(under, 1)))))
            points[row] = shapely.multipoints([*_parts(under, 0), *as_points(stretches)])
    return points
