"""An extract of OpenStreetMap in PBF or XML, read by osmium."""

import re
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import shapely

from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.osm.data import OsmData, Relation, Way
from iwlt_gis.sources.osm.overpass import refuse_partial

_KEYS = ("highway", "waterway", "bridge", "natural", "man_made", "seamark:type", "seamark:bridge:category")
_NODE_KEYS = ("seamark:type", "seamark:bridge:category", "seamark:bridge:clearance_height")
_DELETED = re.compile(rb"<(node|way|relation)\s[^<>]*\baction=.delete[^<>]*>")


def read_extract(file: Path, form: str, business_keys: Collection[str], area: shapely.Geometry | None) -> OsmData:
    import osmium

    try:
        return _read(file, form, business_keys, area)
    except InputError:
        raise
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        cause = f"It cannot be read as OpenStreetMap data: {error}."
        raise InputError(cause, "Give a whole .osm.pbf or .osm file, or an Overpass reply.", file) from error


def _read(file: Path, form: str, business_keys: Collection[str], area: shapely.Geometry | None) -> OsmData:
    """One pass for each kind of object, so that their order in the file does not matter."""
    import osmium

    # osmium would fetch a relative path that looks like an address.
    source = osmium.io.File(str(file.absolute()), form)
    deleted = _deleted_in_josm(file) if form == "osm" else set()

    def objects(kind: Any, keys: Collection[str] = ()) -> Iterator[Any]:
        processor = osmium.FileProcessor(source, kind)
        found = iter(processor.with_filter(osmium.filter.KeyFilter(*keys)) if keys else processor)
        return (each for each in found if (each.type_str(), each.id) not in deleted) if deleted else found

    data = OsmData(date=_date_of_xml(file) if form == "osm" else _date_in_header(source))
    is_near = _near(area)
    near = {node.id for node in objects(osmium.osm.NODE) if is_near(node.location)} if area else None
    keys = (*_KEYS, *business_keys)

    def is_wanted(way: Any) -> bool:
        return near is None or any(node.ref in near for node in way.nodes)

    count = sum(1 for _ in islice(filter(is_wanted, objects(osmium.osm.WAY, keys)), limits.MAX_FEATURES + 1))
    limits.within_limit(count, limits.MAX_FEATURES, "ways or more", file, "Give an area or a bbox.")
    for relation in objects(osmium.osm.RELATION, keys):
        if relation.tags.get("type") == "multipolygon":
            ways = [member.ref for member in relation.members if member.type == "w"]
            data.relations.append(Relation(relation.id, ways, dict(relation.tags)))
    members = {way for relation in data.relations for way in relation.ways}
    for way in objects(osmium.osm.WAY):
        if way.id in members or (any(key in way.tags for key in keys) and is_wanted(way)):
            data.ways[way.id] = Way(way.id, [node.ref for node in way.nodes], dict(way.tags))
    needed = {node for way in data.ways.values() for node in way.nodes}
    needed |= {node.id for node in objects(osmium.osm.NODE, (*_NODE_KEYS, *business_keys)) if is_near(node.location)}
    for node in objects(osmium.osm.NODE):
        if node.id in needed and node.location.valid():
            data.places[node.id] = (node.lon, node.lat)
            if len(node.tags):
                data.node_tags[node.id] = dict(node.tags)
    return data


def _near(area: shapely.Geometry | None) -> Callable[[Any], bool]:
    west, south, east, north = area.buffer(0.01).bounds if area else (-180, -90, 180, 90)
    return lambda spot: spot.valid() and west <= spot.lon <= east and south <= spot.lat <= north


def _deleted_in_josm(file: Path) -> set[tuple[str, int]]:
    """The editor keeps what was deleted in the file, with a mark that osmium does not read."""
    deleted = set()
    last = b""
    for chunk in limits.chunks(file):
        text = last + chunk  # a tag may lie across two chunks
        last = chunk[-1000:]
        for tag in _DELETED.finditer(text) if b"delete" in text else ():
            if number := re.search(rb"\sid=.(-?\d+)", tag[0]):
                deleted.add((tag[1].decode()[0], int(number[1])))
    return deleted


def _date_in_header(source: Any) -> str | None:
    import osmium

    with osmium.io.Reader(source, osmium.osm.NOTHING) as reader:
        return reader.header().get("osmosis_replication_timestamp")[:10] or None


def _date_of_xml(file: Path) -> str | None:
    """Also refuses an Overpass reply that ends in an error."""
    with file.open("rb") as stream:
        head = stream.read(2000).decode(errors="replace")
        stream.seek(max(file.stat().st_size - 2000, 0))
        if remark := re.search(r"<remark>(.*?)</remark>", stream.read().decode(errors="replace"), re.S):
            refuse_partial({"remark": remark[1].strip()}, file)
    return date[1] if (date := re.search(r'osm_base="([\d-]{10})', head)) else None
