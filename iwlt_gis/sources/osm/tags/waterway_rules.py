"""The rules of a waterway, in the fields of the study."""

import math

from iwlt_gis.sources.osm.data import Row
from iwlt_gis.sources.osm.tags.conditions import ALWAYS, NEVER, When, clauses
from iwlt_gis.sources.osm.tags.reader import TagReader, Tags, access_in

BOOMS = ("chain", "boom", "floating_boom", "rope")  # values of barrier

_SAILED = ("canal", "river", "fairway", "link", "tidal_channel", "flowline", "lock", "boat_lift")
_TRACKS = ("recommended_track", "recommended_route_centreline")
_IF_ALLOWED = ("drain", "ditch", "stream")
_CEMT = ("I", "II", "III", "IV", "Va", "Vb", "VIa", "VIb", "VIc", "VII")
_NOT_FOR_BOATS = {
    *("irrigation", "drainage", "drain", "ditch", "qanat", "transmission"),
    *("water_power", "headrace", "tailrace", "spillway", "penstock"),
}
_NO_LIMIT_FROM_M = 999  # as the fairway authorities write it
_REGULATED = {
    "max_length_m": ("maxlength",),
    "max_beam_m": ("maxwidth", "maxbeam"),
    "max_draught_m": ("maxdraught", "maxdraft", "draft", "draught"),
    "max_air_draught_m": ("maxheight", "maxheight:marine", "seamark:gate:clearance_height"),
}
_MEASURED = {
    "width_m": ("width", "maxwidth:physical", "seamark:gate:clearance_width"),
    "depth_m": ("depth", "water:depth", "mindepth", "seamark:fairway:minimum_depth", "seamark:gate:minimum_depth"),
}


def is_waterway(tags: Tags) -> bool:
    kind = tags.get("waterway")
    if tags.get("area") == "yes":
        return False
    if kind in _IF_ALLOWED:
        return bool(TagReader("", tags).access("motorboat", "boat") or access_in(tags.get("ship", "")))
    return kind in _SAILED or tags.get("seamark:type") in _TRACKS


def has_bridge_mark(tags: Tags) -> bool:
    return tags.get("seamark:type") == "bridge" or any(key.startswith("seamark:bridge:") for key in tags)


def is_bridge(tags: Tags) -> bool:
    return tags.get("bridge", "no") != "no" or "bridge" in (tags.get("man_made"), tags.get("building"))


def is_out_of_use(tags: Tags) -> bool:
    is_marked = any(tags.get(key) == "yes" for key in ("disused", "abandoned", "construction"))
    return is_marked or tags.get("lock") in ("disused", "abandoned")


def is_lock(tags: Tags) -> bool:
    return tags.get("lock", "no") != "no" or tags.get("waterway") in ("lock", "boat_lift")


def is_turning_point(tags: Tags) -> bool:
    return tags.get("waterway") in ("turning_point", "winding_hole") or tags.get("seamark:type") == "turning_basin"


def is_covered(tags: Tags) -> bool:
    has_roof = any(tags.get(key, "no") != "no" for key in ("tunnel", "covered"))
    return has_roof or tags.get("location") == "underground"


def boats_use(reader: TagReader) -> bool:
    """Whether any tag shows that boats come here: a permission, a class of waterway, or a limit for them."""
    tags = reader.tags
    if reader.access("ship") or reader.access("motorboat", "boat"):
        return True
    if is_out_of_use(tags):  # its lock and its limits are those of its working days
        return False
    has_limit = reader.amount("maxheight:physical", *(key for keys in _REGULATED.values() for key in keys)) > 0
    is_for_boats = tags.get("waterway") in ("fairway", "link") or "CEMT" in tags or is_lock(tags)
    is_for_boats |= "transportation" in _purposes(tags)
    return has_limit or is_for_boats or has_bridge_mark(tags)


def _purposes(tags: Tags) -> set[str]:
    return {word for key in ("usage", "service", "canal") for word in tags.get(key, "").split(";")}


def is_unfit(tags: Tags) -> bool:
    """Water that boats do not use unless something says so: buried, dry at times, or dug for another purpose."""
    is_canal_tunnel = tags.get("tunnel") == "flooded" and tags.get("waterway") == "canal"
    is_buried = is_covered(tags) and not is_canal_tunnel
    is_wild = "yes" in (tags.get("intermittent"), tags.get("rapids")) or tags.get("navigable") == "no"
    return is_buried or is_wild or is_out_of_use(tags) or bool(_purposes(tags) & _NOT_FOR_BOATS)


def open_when(reader: TagReader) -> When:
    """When the tags of access let a motor boat in."""
    when = ALWAYS
    for key in ("access", "boat", "motorboat", "ship"):
        allows = reader.access(key)
        # ship=no is about large ships, which says nothing of a boat. It stays among the tags that are not read.
        if key == "ship" and allows is False:
            reader.understood.discard(key)
        elif allows is not None:
            when = ALWAYS if allows else NEVER
        for clause in clauses(reader, key):
            if (allows := access_in(clause.value)) is None or clause.above_t or math.isfinite(clause.below_t):
                reader.understood.discard(f"{key}:conditional")
            else:
                when = when.changed(allows, clause.hours)
    return when


def limits_of(reader: TagReader) -> dict[str, float]:
    """The limits that are known. Under a bridge, a height is that bridge's clearance, and it may open."""
    limits = {field: reader.amount(*keys) for field, keys in (_REGULATED | _MEASURED).items()}
    if has_bridge_mark(reader.tags):
        del limits["max_air_draught_m"]
    return {field: size_m for field, size_m in limits.items() if size_m < _NO_LIMIT_FROM_M}


def _oneway(reader: TagReader) -> int:
    """``boat:backward=no`` is another way to write it."""
    forward, backward = (
        reader.access(f"motorboat:{side}", f"boat:{side}") is not False for side in ("forward", "backward")
    )
    return reader.direction("oneway:motorboat", "oneway:boat", "oneway") or int(forward) - int(backward)


def waterway_fields(reader: TagReader) -> Row:
    tags = reader.tags
    when = open_when(reader)
    if tags.get("CEMT") in (*_CEMT, "0"):  # 0 is for pleasure craft, and gives no sizes
        reader.understood.add("CEMT")
    if not is_lock(tags) and not has_bridge_mark(tags):  # their hours are the structure's
        when = when.within(reader.hours("opening_hours"))
    return {
        "name": tags.get("name"),
        "profile": f"CEMT {tags['CEMT']}" if tags.get("CEMT") in _CEMT else None,
        "oneway": _oneway(reader),
        "closed": not when.ever,
        "hours": when.text(),
        "speed_limit_kmh": reader.amount("maxspeed", unit="km/h"),
        **dict.fromkeys(_REGULATED | _MEASURED, math.nan),
        **limits_of(reader),
        "level": reader.level() if reader.is_set("bridge") else 0,
        "covered": is_covered(tags),
    }
