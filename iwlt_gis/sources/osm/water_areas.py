"""Water as areas: lakes, rivers and docks, those that the edge of an extract cuts, and the sea."""

from itertools import combinations

import geopandas as gpd
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Row, frame_of
from iwlt_gis.sources.osm.outlines import Outline, note_unclosed, outlines
from iwlt_gis.sources.osm.tags.reader import TagReader, Tags
from iwlt_gis.sources.osm.tags.street_rules import is_street
from iwlt_gis.sources.osm.tags.waterway_rules import is_unfit
from iwlt_gis.sources.osm.waterways import sailed_ways

_NOT_SAILED = ("pond", "wastewater", "reflecting_pool", "fountain", "ditch", "drain", "stream", "fish_pass", "basin")
_MOST_LOOSE_ENDS = 40
_HAIR_DEGREES = 1e-7


def osm_water_areas(data: OsmData, notes: Notes) -> gpd.GeoDataFrame:
    centre_lines = shapely.STRtree(data.lines(way.id for way in sailed_ways(data)))
    rows: list[Row] = []
    unclosed = []
    for outline in outlines(data, _is_water):
        whole = outline.area
        area = whole or _closed_across(outline, centre_lines)
        if area:
            fields = {"name": outline.tags.get("name"), "closed": _is_closed(outline.tags), "partial": not whole}
            rows.append({"id": outline.id, **fields, "geometry": area})
        else:
            unclosed.append(outline.id)
    note_unclosed("water_areas", unclosed, notes)
    text = tr("The file holds only part of its outline, so it is closed with straight lines, and gives no widths.")
    notes.add("water_areas", "assumed", text, [row["id"] for row in rows if row["partial"]], code="partial-outline")
    if sea := _sea(data):
        rows.append({"id": "sea", "name": None, "closed": False, "partial": True, "geometry": sea})
    return frame_of(rows)


def _is_water(tags: Tags) -> bool:
    is_pier = tags.get("man_made") == "pier"  # some mappers call a pier a dock
    return tags.get("natural") == "water" or (tags.get("waterway") in ("riverbank", "dock") and not is_pier)


def _is_closed(tags: Tags) -> bool:
    allowed = TagReader("", tags).access("motorboat", "boat", "access")
    if allowed is not None:
        return not allowed
    return is_unfit(tags) or tags.get("water") in _NOT_SAILED or tags.get("amenity") == "fountain"


def _closed_across(outline: Outline, centre_lines: shapely.STRtree) -> BaseGeometry | None:
    """Join the loose ends of the banks, the nearest first. It is water if a waterway runs through it."""
    banks = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(outline.lines)))
    ends = [(number, end) for number, bank in enumerate(banks) for end in shapely.get_parts(bank.boundary)]
    if not 0 < len(ends) <= _MOST_LOOSE_ENDS:
        return None
    # The two ends of one bank are joined only if nothing else is left for them.
    pairs = sorted(
        combinations(range(len(ends)), 2),
        key=lambda pair: (ends[pair[0]][0] == ends[pair[1]][0], ends[pair[0]][1].distance(ends[pair[1]][1])),
    )
    joined: set[int] = set()
    links = []
    for first, second in pairs:
        if not joined & {first, second}:
            joined |= {first, second}
            links.append(shapely.LineString([ends[first][1], ends[second][1]]))
    faces = shapely.get_parts(shapely.build_area(shapely.union_all([*banks, *links])))
    wet = [face for face in faces if len(centre_lines.query(face, "intersects"))]
    return shapely.MultiPolygon(wet) if wet else None


def _sea(data: OsmData) -> BaseGeometry | None:
    """A coastline has the sea on its right. It is followed as far as the streets and waterways go."""
    coast = data.lines(way.id for way in data.ways.values() if way.tags.get("natural") == "coastline")
    if not coast:
        return None
    in_use = [way.id for way in data.ways.values() if is_street(way.tags)] + [way.id for way in sailed_ways(data)]
    frame = shapely.box(*shapely.total_bounds(data.lines(in_use) or coast)).buffer(0.005, join_style="mitre")
    shores = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(coast), directed=True))
    # A shore that ends inside the frame is carried on to just beyond its nearest side.
    beyond = frame.buffer(_HAIR_DEGREES, join_style="mitre").exterior
    ends = [end for shore in shores for end in shapely.get_parts(shore.boundary) if frame.contains(end)]
    links = [shapely.shortest_line(end, beyond) for end in ends]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([frame.exterior, *shores, *links])]))

    corners, shore = shapely.get_coordinates(shores, return_index=True)
    is_step = shore[:-1] == shore[1:]
    steps = np.diff(corners, axis=0)[is_step]
    middles = corners[:-1][is_step] + steps / 2
    to_the_right = _HAIR_DEGREES * steps[:, ::-1] * [1, -1] / np.maximum(np.hypot(*steps.T), 1e-12)[:, None]

    def is_sea(face: BaseGeometry) -> bool:
        on_right, on_left = (shapely.contains_xy(face, middles + side * to_the_right).sum() for side in (1, -1))
        return bool(on_right > 3 * on_left) and frame.contains(face.representative_point())

    shapely.prepare(faces)
    return shapely.union_all([face for face in faces if is_sea(face)]) or None
