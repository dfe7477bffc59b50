"""An extract of OpenStreetMap in PBF or XML, read by osmium."""

import re
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import TypeVar

import osmium
from osmium.osm import Location, Node
from osmium.osm import Relation as OsmiumRelation
from osmium.osm import Way as OsmiumWay
from shapely.geometry.base import BaseGeometry

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.osm.data import OsmData, Relation, Way
from iwlt_gis.sources.osm.overpass import refuse_partial
from iwlt_gis.sources.osm.wanted import BUILDINGS, Wanted, matches, wanted_nodes, wanted_ways

MAX_BUILDINGS = 250_000  # more would slow every command down, and they are mainly for the maps

_DELETED = re.compile(rb"<(node|way|relation)\s[^<>]*\baction=.delete[^<>]*>")
_KINDS = {Node: osmium.osm.NODE, OsmiumWay: osmium.osm.WAY, OsmiumRelation: osmium.osm.RELATION}
_MARGIN_DEGREES = 0.01

OsmiumObject = TypeVar("OsmiumObject", Node, OsmiumWay, OsmiumRelation)


class _Extract:
    def __init__(self, file: Path, form: str) -> None:
        # osmium would fetch a relative path that looks like an address, and on Windows it finds none with an accent.
        # A buffer is for those alone, as it takes much longer on a large file.
        path = str(file.absolute())
        self.source = osmium.io.File(path, form) if path.isascii() else osmium.io.FileBuffer(file.read_bytes(), form)
        self._deleted = _deleted_in_josm(file) if form == "osm" else set()

    def objects(self, kind: type[OsmiumObject], keys: Collection[str] = ()) -> Iterator[OsmiumObject]:
        """One pass over the file. Each object is valid only until the next is taken."""
        processor = osmium.FileProcessor(self.source, _KINDS[kind])
        for each in processor.with_filter(osmium.filter.KeyFilter(*keys)) if keys else processor:
            if isinstance(each, kind) and not (self._deleted and (each.type_str(), each.id) in self._deleted):
                yield each

    def ways(self, wanted: Wanted) -> Iterator[OsmiumWay]:
        """Picked by osmium, as Python is slow at tags. A way that is wanted both by key and by value comes twice."""
        keys = [key for key, values in wanted.items() if values is True]
        tags = [(key, value) for key, values in wanted.items() if not isinstance(values, bool) for value in values]
        for only in (osmium.filter.KeyFilter(*keys), *([osmium.filter.TagFilter(*tags)] if tags else [])):
            found = osmium.FileProcessor(self.source, osmium.osm.WAY).with_filter(only)
            yield from (each for each in found if isinstance(each, OsmiumWay))

    def date_in_header(self) -> str | None:
        with osmium.io.Reader(self.source, osmium.osm.NOTHING) as reader:
            return reader.header().get("osmosis_replication_timestamp")[:10] or None


def read_extract(file: Path, form: str, businesses: Wanted, area: BaseGeometry | None) -> OsmData:
    try:
        return _read(file, form, businesses, area)
    except InputError:
        raise
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            tr("It cannot be read as OpenStreetMap data: {error}.", error=str(error)),
            tr("Give a whole .osm.pbf or .osm file, or an Overpass reply."),
            file,
            code="unreadable-osm",
        ) from error


def _read(file: Path, form: str, businesses: Wanted, area: BaseGeometry | None) -> OsmData:
    """One pass for each kind of object, so that their order in the file does not matter."""
    extract = _Extract(file, form)
    data = OsmData(date=_date_of_xml(file) if form == "osm" else extract.date_in_header())
    is_near = _near(area)
    near = {node.id for node in extract.objects(Node) if is_near(node.location)} if area else None

    def comes_near(way: OsmiumWay) -> bool:
        return near is None or any(node.ref in near for node in way.nodes)

    def count(wanted: Wanted, most: int) -> int:
        return sum(1 for _ in islice(filter(comes_near, extract.ways(wanted)), most + 1))

    wanted = wanted_ways(businesses)
    remedy = tr("Give an area or a bbox.")
    limits.within_limit(count(wanted, limits.MAX_FEATURES), limits.MAX_FEATURES, "ways or more", file, remedy)
    data.has_too_many_buildings = count(BUILDINGS, MAX_BUILDINGS) > MAX_BUILDINGS
    wanted = wanted if data.has_too_many_buildings else {**wanted, **BUILDINGS}

    for relation in extract.objects(OsmiumRelation, wanted):
        tags = dict(relation.tags)
        if tags.get("type") == "multipolygon" and matches(tags, wanted):
            ways = [member.ref for member in relation.members if member.type == "w"]
            data.relations.append(Relation(relation.id, ways, tags))
    members = {way for relation in data.relations for way in relation.ways}
    for way in extract.objects(OsmiumWay):
        if way.id in members or (len(way.tags) and comes_near(way) and matches(dict(way.tags), wanted)):
            data.ways[way.id] = Way(way.id, [node.ref for node in way.nodes], dict(way.tags))

    needed = {node for way in data.ways.values() for node in way.nodes}
    wanted = wanted_nodes(businesses)
    alone = (node for node in extract.objects(Node, wanted) if matches(dict(node.tags), wanted))
    needed |= {node.id for node in alone if is_near(node.location)}
    for node in extract.objects(Node):
        if node.id in needed and node.location.valid():
            data.places[node.id] = (node.lon, node.lat)
            if len(node.tags):
                data.node_tags[node.id] = dict(node.tags)
    return data


def _near(area: BaseGeometry | None) -> Callable[[Location], bool]:
    west, south, east, north = area.buffer(_MARGIN_DEGREES).bounds if area else (-180, -90, 180, 90)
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


def _date_of_xml(file: Path) -> str | None:
    """Also refuses an Overpass reply that ends in an error."""
    with file.open("rb") as stream:
        head = stream.read(2000).decode(errors="replace")
        stream.seek(max(file.stat().st_size - 2000, 0))
        if remark := re.search(r"<remark>(.*?)</remark>", stream.read().decode(errors="replace"), re.S):
            refuse_partial(remark[1].strip(), file)
    return date[1] if (date := re.search(r'osm_base="([\d-]{10})', head)) else None
