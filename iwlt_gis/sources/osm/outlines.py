"""Businesses and water areas: what OpenStreetMap draws as points and outlines."""

from collections.abc import Callable, Iterator, Mapping

import geopandas as gpd
import shapely

from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Tags
from iwlt_gis.sources.osm.tags import frame_of


def osm_customers(data: OsmData, businesses: Mapping[str, bool | list[str]], notes: Notes) -> gpd.GeoDataFrame:
    def kind(tags: Tags) -> str | None:
        offered = ((tags[key], wanted) for key, wanted in businesses.items() if key in tags and wanted)
        return next((value for value, wanted in offered if wanted is True or value in wanted), None)

    points = [
        (f"n{node}", tags, shapely.Point(data.places[node])) for node, tags in data.node_tags.items() if kind(tags)
    ]
    found = [*points, *_outlines(data, kind, "customers", notes)]
    return frame_of([{"id": i, "name": tags.get("name"), "kind": kind(tags), "geometry": g} for i, tags, g in found])


def osm_water_areas(data: OsmData, notes: Notes) -> gpd.GeoDataFrame:
    def is_water(tags: Tags) -> bool:
        return tags.get("natural") == "water" or tags.get("waterway") in ("riverbank", "dock")

    found = _outlines(data, is_water, "water_areas", notes)
    return frame_of([{"id": name, "name": tags.get("name"), "geometry": area} for name, tags, area in found])


def _outlines(
    data: OsmData, is_wanted: Callable[[Tags], object], layer: str, notes: Notes
) -> Iterator[tuple[str, Tags, shapely.Geometry]]:
    objects = [(f"w{way.id}", way.tags, [way.id]) for way in data.ways.values() if is_wanted(way.tags)]
    objects += [(f"r{each.id}", each.tags, each.ways) for each in data.relations if is_wanted(each.tags)]
    unclosed = []
    for name, tags, ways in objects:
        lines = [data.line(run) for way in ways if way in data.ways for run in data.runs(data.ways[way])]
        area = shapely.build_area(shapely.union_all(lines))
        if not area.is_empty:
            yield name, tags, area
        elif lines and layer == "customers":
            yield name, tags, shapely.multilinestrings(lines).convex_hull
        else:
            unclosed.append(name)
    notes.add(layer, "skipped", "left out, as the file holds no whole outline", unclosed)
