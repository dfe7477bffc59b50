"""Businesses, landings, buildings and parks: what OpenStreetMap draws as points and outlines."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely
from pyproj import Geod
from shapely.geometry.base import BaseGeometry

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Row, frame_of
from iwlt_gis.sources.osm.tags.reader import Tags, access_in
from iwlt_gis.sources.osm.wanted import PARKS, Wanted, matches

_BETWEEN_LANDINGS_M = 50  # a long quay gives a landing every so many metres


@dataclass(frozen=True, slots=True)
class Outline:
    """A way or a multipolygon, with as much of it as the file holds."""

    id: str
    tags: Tags
    lines: list[shapely.LineString]

    @property
    def area(self) -> BaseGeometry:
        """Empty if the lines do not close."""
        if len(self.lines) == 1 and self.lines[0].is_ring:  # by far the commonest, and much quicker
            return shapely.Polygon(self.lines[0])
        return shapely.build_area(shapely.union_all(self.lines))


def outlines(data: OsmData, is_wanted: Callable[[Tags], object]) -> Iterator[Outline]:
    for way in data.ways.values():
        if is_wanted(way.tags):
            yield Outline(f"w{way.id}", way.tags, data.lines([way.id]))
    for relation in data.relations:
        if is_wanted(relation.tags):
            yield Outline(f"r{relation.id}", relation.tags, data.lines(relation.ways))


def note_unclosed(layer: str, ids: list[str], notes: Notes) -> None:
    notes.add(layer, "skipped", tr("It is left out, as the file holds no whole outline."), ids, code="no-outline")


def osm_customers(data: OsmData, businesses: Wanted, notes: Notes) -> gpd.GeoDataFrame:
    def kind(tags: Tags) -> str | None:
        return next((tags[key] for key in businesses if key in tags and matches({key: tags[key]}, businesses)), None)

    def row(name: str, tags: Tags, shape: BaseGeometry) -> Row:
        return {"id": name, "name": tags.get("name"), "kind": kind(tags), "geometry": shape}

    nodes = [(node, tags) for node, tags in data.node_tags.items() if kind(tags)]
    rows = [row(f"n{node}", tags, shapely.Point(data.places[node])) for node, tags in nodes]
    found = list(outlines(data, kind))
    for outline in (each for each in found if each.lines):
        rows.append(row(outline.id, outline.tags, outline.area or shapely.MultiLineString(outline.lines).convex_hull))
    note_unclosed("customers", [each.id for each in found if not each.lines], notes)
    return frame_of(rows)


def osm_buildings(data: OsmData, notes: Notes) -> gpd.GeoDataFrame:
    if data.has_too_many_buildings:
        text = tr("They are left out, as the area is too large. A smaller one gives maps with buildings.")
        notes.remark("buildings", "skipped", text, code="too-many-buildings")
        return frame_of([])
    return _areas(data, _is_building)


def _is_building(tags: Tags) -> bool:
    """One below the ground is no roof, and a houseboat is none either."""
    is_underground = tags.get("location") == "underground" or tags.get("layer", "").startswith("-")
    return tags.get("building", "no") not in ("no", "ship", "houseboat") and not is_underground


def osm_parks(data: OsmData) -> gpd.GeoDataFrame:
    return _areas(data, lambda tags: matches(tags, PARKS))


def _areas(data: OsmData, is_wanted: Callable[[Tags], bool]) -> gpd.GeoDataFrame:
    """Those that the edge of an extract cuts are left out without a note: they only adorn the maps."""
    areas = ((outline, outline.area) for outline in outlines(data, is_wanted))
    return frame_of([{"id": each.id, "name": each.tags.get("name"), "geometry": area} for each, area in areas if area])


def osm_landings(data: OsmData) -> gpd.GeoDataFrame:
    """Points on the mapped quays, piers and moorings that are not private."""
    rows: list[Row] = []

    def add(name: str, tags: Tags, points: list[shapely.Point]) -> None:
        for number, point in enumerate(points, 1):
            own_id = f"{name}-{number}" if len(points) > 1 else name
            rows.append({"id": own_id, "name": tags.get("name"), "kind": _landing_kind(tags), "geometry": point})

    for node, tags in data.node_tags.items():
        if _landing_kind(tags):
            add(f"n{node}", tags, [shapely.Point(data.places[node])])
    for outline in outlines(data, _landing_kind):
        add(outline.id, outline.tags, [point for line in outline.lines for point in _points_along(line)])
    return frame_of(rows)


def _landing_kind(tags: Tags) -> str | None:
    if access_in(tags.get("access", "")) is False or tags.get("mooring") in ("no", "private"):
        return None
    if tags.get("man_made") in ("quay", "pier"):
        return tags["man_made"]
    if tags.get("amenity") == "ferry_terminal":
        return "ferry_terminal"
    is_on_the_bank = not tags.keys() & {"waterway", "natural"}  # on the water, mooring=yes holds for all of it
    return "mooring" if ("mooring" in tags and is_on_the_bank) or tags.get("seamark:type") == "berth" else None


def _points_along(line: shapely.LineString) -> list[shapely.Point]:
    count = max(round(Geod(ellps="WGS84").geometry_length(line) / _BETWEEN_LANDINGS_M), 1)
    return [line.interpolate(share, normalized=True) for share in (np.arange(count) + 0.5) / count]
