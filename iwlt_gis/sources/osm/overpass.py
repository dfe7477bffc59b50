"""A reply of the Overpass API, in JSON."""

import json
import re
from pathlib import Path
from typing import NotRequired, TypedDict

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.osm.data import LonLat, OsmData, Relation, Way
from iwlt_gis.sources.osm.tags.reader import Tags


class Element(TypedDict, total=False):
    """A node, a way, a relation, a member of one, or a point of a way's geometry. Numbers may come as text."""

    type: str
    id: int
    ref: int
    lon: float
    lat: float
    tags: dict[str, object]
    nodes: list[int]
    geometry: list["Element | None"]
    members: list["Element"]


class Reply(TypedDict):
    elements: list[Element]
    osm3s: NotRequired[dict[str, str]]
    remark: NotRequired[str]


def read_overpass(file: Path) -> OsmData:
    limits.few_enough(limits.readable_file(file, limits.MAX_TEXT_MB), rb'"type"\s*:\s*"way"\s*,\s*"id"', "ways")
    try:
        return from_overpass(json.loads(file.read_bytes()), file)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        cause = tr("This is not a whole Overpass reply: {error}.", error=repr(error))
        raise InputError(cause, tr("Download it again."), file, code="unreadable-overpass") from error


def refuse_partial(remark: str, source: object) -> None:
    if re.search("error|timed out|memory", remark, re.I):
        cause = tr('The server gave up part-way, so the data is incomplete. It said: "{remark}"', remark=remark)
        raise InputError(cause, tr("Choose a smaller area or try later."), source, code="partial-download")


def from_overpass(reply: Reply, source: object) -> OsmData:
    """Both forms of reply are read: ways with their nodes listed apart, and ways with their geometry."""
    refuse_partial(str(reply.get("remark", "")), source)
    data = OsmData(date=reply.get("osm3s", {}).get("timestamp_osm_base", "")[:10] or None)
    unnumbered: dict[LonLat | None, int] = {}

    def add_way(number: int, element: Element) -> None:
        spots = [_spot(spot) if spot else None for spot in element.get("geometry", [])]
        nodes = [int(node) for node in element.get("nodes", [])]
        nodes = nodes or [unnumbered.setdefault(spot, -1 - len(unnumbered)) for spot in spots]
        data.places.update({node: spot for node, spot in zip(nodes, spots, strict=False) if spot})
        if element.get("tags") or number not in data.ways:
            data.ways[number] = Way(number, nodes, _tags(element))

    for element in reply["elements"]:
        number = int(element["id"])
        tags = _tags(element)
        if element["type"] == "node":
            data.places[number] = _spot(element)
            if tags:
                data.node_tags[number] = tags
        elif element["type"] == "way":
            add_way(number, element)
        elif tags.get("type") == "multipolygon":
            members = [member for member in element.get("members", []) if member["type"] == "way"]
            data.relations.append(Relation(number, [int(member["ref"]) for member in members], tags))
            for member in members:
                if "geometry" in member:
                    add_way(int(member["ref"]), member)
    limits.within_limit(len(data.ways), limits.MAX_FEATURES, "ways", source)
    return data


def _spot(node: Element) -> LonLat:
    lon = float(node["lon"])
    lat = float(node["lat"])
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError(lon, lat)
    return lon, lat


def _tags(element: Element) -> Tags:
    return {key: str(value) for key, value in element.get("tags", {}).items() if value is not None}
