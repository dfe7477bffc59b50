"""A reply of the Overpass API, in JSON."""

import json
import re
from pathlib import Path
from typing import Any

from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.osm.data import LonLat, OsmData, Relation, Tags, Way


def read_overpass(file: Path) -> OsmData:
    limits.few_enough(limits.readable_file(file, limits.MAX_TEXT_MB), rb'"type"\s*:\s*"way"\s*,\s*"id"', "ways")
    try:
        return from_overpass(json.loads(file.read_bytes()), file)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"This is not a whole Overpass reply: {error!r}.", "Download it again.", file) from error


def refuse_partial(reply: dict[str, Any], source: object) -> None:
    if re.search("error|timed out|memory", remark := str(reply.get("remark", "")), re.I):
        cause = f'The server gave up part-way, so the data is incomplete. It said: "{remark}"'
        raise InputError(cause, "Choose a smaller area or try later.", source)


def from_overpass(reply: dict[str, Any], source: object) -> OsmData:
    """Both forms of reply are read: ways with their nodes listed apart, and ways with their geometry."""
    refuse_partial(reply, source)
    data = OsmData(date=reply.get("osm3s", {}).get("timestamp_osm_base", "")[:10] or None)
    unnumbered: dict[LonLat, int] = {}

    def add_way(number: int, element: dict[str, Any]) -> None:
        spots = [spot and _spot(spot) for spot in element.get("geometry", [])]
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


def _spot(node: dict[str, Any]) -> LonLat:
    lon = float(node["lon"])
    lat = float(node["lat"])
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError(f"a node lies at {lon}, {lat}")
    return lon, lat


def _tags(element: dict[str, Any]) -> Tags:
    return {key: str(value) for key, value in element.get("tags", {}).items() if value is not None}
