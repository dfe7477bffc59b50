"""Streets, with who may use them and which way."""

from collections import defaultdict

import geopandas as gpd
import numpy as np
from pyproj import Geod
from shapely.ops import substring

from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Tags, Way
from iwlt_gis.sources.osm.pieces import Piece, pieces_of
from iwlt_gis.sources.osm.tags import Row, access, amount, direction, frame_of, level

MODES = ("walk", "cycle", "drive")

_ROADS = "primary secondary tertiary unclassified residential living_street service road track"
# The modes that a class of street takes when no tag says otherwise.
DEFAULT_MODES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_ROADS.split(), MODES),
    **dict.fromkeys(("motorway", "trunk"), ("drive",)),
    **dict.fromkeys(("cycleway", "path", "pedestrian"), ("walk", "cycle")),
    **dict.fromkeys(("footway", "steps", "corridor", "bridleway", "elevator"), ("walk",)),
    "busway": (),
}
_ACCESS_KEYS = {
    "walk": ("hand_cart", "foot"),
    "cycle": ("cargo_bike", "bicycle", "vehicle"),
    "drive": ("goods", "motorcar", "motor_vehicle", "vehicle"),
}
# The modes that pass a barrier when no tag says otherwise. Gates and kerbs stop nobody.
_PASSING = {
    **dict.fromkeys(("bollard", "block", "bus_trap", "sump_buster", "planter", "chain"), ("walk", "cycle")),
    **dict.fromkeys(("cycle_barrier", "motorcycle_barrier"), ("walk",)),
    **dict.fromkeys(("stile", "turnstile", "full-height_turnstile", "kissing_gate", "wall", "fence"), ()),
}
_BARRIER_M = 3  # longer than the distance across which lines are joined


def osm_streets(data: OsmData, notes: Notes) -> gpd.GeoDataFrame:
    ways = {way.id: way for way in data.ways.values() if _is_street(way.tags)}
    for square in data.relations:
        if _is_street(square.tags):
            outline = [data.ways[way] for way in square.ways if way in data.ways and way not in ways]
            ways.update({way.id: Way(way.id, way.nodes, square.tags) for way in outline})
    rules = {way.id: _rules(way.tags) for way in ways.values()}
    barriers = {node: tags for node, tags in data.node_tags.items() if "barrier" in tags}
    pieces = list(pieces_of(data, list(ways.values()), "streets", notes, cut_at=barriers))
    rows = [{"id": piece.id, **rules[piece.way.id], "geometry": data.line(piece.nodes)} for piece in pieces]
    return frame_of(rows + _barrier_rows(pieces, rows, barriers))


def _is_street(tags: Tags) -> bool:
    return tags.get("highway", "").removesuffix("_link") in DEFAULT_MODES


def _may(tags: Tags, mode: str, usual: bool) -> bool:
    """A tag for the mode decides. A general one can close a street, but opens only a pedestrian one, to suppliers."""
    if (own := access(tags, *_ACCESS_KEYS[mode])) is not None:
        return own
    if tags.get("highway") == "pedestrian" and tags.get("access") in ("delivery", "destination"):
        return True
    return usual and access(tags, "access") is not False


def _rules(tags: Tags) -> Row:
    highway = tags["highway"]
    modes = {mode: _may(tags, mode, mode in DEFAULT_MODES[highway.removesuffix("_link")]) for mode in MODES}
    if highway == "steps":
        modes |= {"cycle": False, "drive": False}
    oneway = direction(tags, "oneway")
    if oneway is None:
        oneway = int(highway == "motorway" or tags.get("junction") in ("roundabout", "circular"))
    contraflow = any(key.startswith("cycleway") and value.startswith("opposite") for key, value in tags.items())
    for_cycles = direction(tags, "oneway:bicycle")
    for_vans = direction(tags, "oneway:goods", "oneway:motorcar", "oneway:motor_vehicle")
    return {
        "name": tags.get("name"),
        "highway": highway,
        **modes,
        "oneway_cycle": for_cycles if for_cycles is not None else 0 if contraflow else oneway,
        "oneway_drive": for_vans if for_vans is not None else oneway,
        "max_weight_t": amount(tags, "maxweight", unit="t"),
        "max_width_m": amount(tags, "maxwidth", "maxwidth:physical"),
        "level": level(tags),
    }


def _barrier_rules(tags: Tags, street: Row) -> Row:
    """What a barrier changes in the street's rules."""
    passing = (
        MODES if tags.get("bollard") in ("rising", "removable", "foldable") else _PASSING.get(tags["barrier"], MODES)
    )
    changes: Row = {mode: False for mode in MODES if street[mode] and not _may(tags, mode, mode in passing)}
    if np.isfinite(gap_m := amount(tags, "maxwidth", "maxwidth:physical")):
        changes["max_width_m"] = np.fmin(gap_m, street["max_width_m"])
    return changes


def _barrier_rows(pieces: list[Piece], rows: list[Row], barriers: dict[int, Tags]) -> list[Row]:
    """Give each barrier a short line of its own, cut from its street, so that both sides stay open up to it."""
    ends = defaultdict(list)
    for piece, row in zip(pieces, rows, strict=True):
        for end in (0, -1):
            if piece.nodes[end] in barriers:
                ends[piece.nodes[end]].append((row, end))
    added = []
    for node, sides in ends.items():
        row, end = max(sides, key=lambda side: side[0]["geometry"].length)
        # At a junction nothing tells which arm it bars.
        if len(sides) != 2 or not (changes := _barrier_rules(barriers[node], row)):
            continue
        line = row["geometry"]
        share = _BARRIER_M / max(Geod(ellps="WGS84").geometry_length(line), _BARRIER_M)
        if share > 0.5:
            row.update(changes)
            continue
        cut = share if end == 0 else 1 - share
        parts = [substring(line, 0, cut, normalized=True), substring(line, cut, 1, normalized=True)]
        added.append({**row, **changes, "id": f"n{node}", "geometry": parts.pop(end)})
        row["geometry"] = parts[0]
    return added
