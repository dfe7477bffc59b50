"""Waterways, with their limits."""

import math

import geopandas as gpd

from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Tags
from iwlt_gis.sources.osm.pieces import Piece, pieces_of
from iwlt_gis.sources.osm.tags import Row, access, amount, direction, frame_of, is_set, level

_SAILED = ("canal", "river", "fairway", "link", "tidal_channel")
_IF_ALLOWED = ("drain", "ditch", "stream")
_BOATS = ("motorboat", "boat")
_CEMT = ("I", "II", "III", "IV", "Va", "Vb", "VIa", "VIb", "VIc", "VII")
_LIMITS = {
    "max_length_m": ("maxlength",),
    "max_beam_m": ("maxwidth",),
    "max_draught_m": ("maxdraught", "maxdraft", "draft", "draught"),
    "max_air_draught_m": ("maxheight", "maxheight:marine"),
    "width_m": ("width", "maxwidth:physical"),
    "depth_m": ("depth", "water:depth"),
}
CLEARANCE_KEYS = ("seamark:bridge:clearance_height", "seamark:bridge:clearance_height_closed", "maxheight:physical")


def is_waterway(tags: Tags) -> bool:
    kind = tags.get("waterway")
    return kind in _SAILED or (kind in _IF_ALLOWED and bool(access(tags, *_BOATS, "ship")))


def osm_waterways(data: OsmData, notes: Notes) -> gpd.GeoDataFrame:
    ways = [way for way in data.ways.values() if is_waterway(way.tags)]
    rows = [_row(data, piece) for piece in pieces_of(data, ways, "waterways", notes)]
    doubtful = [w for w in ways if direction(w.tags, "oneway") and direction(w.tags, "oneway:boat") is None]
    text = "oneway is taken as a rule for boats, though it may mean the flow"
    notes.add("waterways", "assumed", text, [f"w{way.id}" for way in doubtful])
    return frame_of(rows)


def _is_closed(tags: Tags) -> bool:
    allowed = True if access(tags, "ship") else access(tags, *_BOATS, "access")
    if allowed is not None:
        return not allowed
    return tags.get("tunnel") == "culvert" and math.isnan(amount(tags, *CLEARANCE_KEYS, "maxheight"))


def _row(data: OsmData, piece: Piece) -> Row:
    tags = piece.way.tags
    on_nodes = [data.node_tags[node] for node in piece.nodes if node in data.node_tags]
    # A turning point's length is no limit to passing, and a road's limits are not the canal's.
    on_nodes = [node for node in on_nodes if node.get("waterway") != "turning_point" and "highway" not in node]
    limits = {}
    for name, keys in _LIMITS.items():
        found = [amount(each, *keys) for each in (tags, *on_nodes)]
        limits[name] = min(filter(math.isfinite, found), default=math.nan)
    return {
        "id": piece.id,
        "name": tags.get("name"),
        "profile": f"CEMT {tags['CEMT']}" if tags.get("CEMT") in _CEMT else None,
        "oneway": direction(tags, "oneway:motorboat", "oneway:boat", "oneway") or 0,
        "closed": _is_closed(tags),
        "speed_limit_kmh": amount(tags, "maxspeed", unit="km/h"),
        **limits,
        "level": level(tags) if is_set(tags, "bridge") else 0,
        "geometry": data.line(piece.nodes),
    }
