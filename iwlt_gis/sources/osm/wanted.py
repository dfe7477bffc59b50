"""The objects that a study uses, so that a file is read and a server is asked for the same ones."""

from collections.abc import Collection, Mapping

from iwlt_gis.sources.osm.tags.reader import Tags
from iwlt_gis.sources.osm.tags.street_rules import BARRIERS_AS_LINES
from iwlt_gis.sources.osm.tags.waterway_rules import BOOMS

Wanted = Mapping[str, bool | Collection[str]]  # by key: every value, or these

PARKS: Wanted = {
    "leisure": ("park", "garden", "common"),
    "landuse": ("forest", "recreation_ground", "village_green", "cemetery"),
    "natural": ("wood",),
}
BUILDINGS: Wanted = {"building": True}
_ON_THE_WATER: Wanted = {
    "waterway": True,
    "mooring": True,
    "man_made": ("bridge", "pier", "quay"),
    "amenity": ("ferry_terminal",),
    "seamark:type": True,
    "seamark:bridge:category": True,
    "seamark:bridge:clearance_height": True,
    "seamark:bridge:clearance_height_closed": True,
}
_LINES_AND_AREAS: Wanted = {
    "highway": True,
    "bridge": True,
    "route": ("ferry",),
    "barrier": (*BARRIERS_AS_LINES, *BOOMS),
    "man_made": ("pipeline",),
    "natural": ("water", "coastline"),
    "building": ("bridge",),
}


def matches(tags: Tags, wanted: Wanted) -> bool:
    return any(_is_among(value, wanted[key]) for key, value in tags.items() if key in wanted)


def _is_among(value: str, values: bool | Collection[str]) -> bool:
    return values if isinstance(values, bool) else value in values


def wanted_nodes(businesses: Wanted) -> Wanted:
    """Those that count by themselves. The nodes of a way come with it."""
    return _together(_ON_THE_WATER, businesses)


def wanted_ways(businesses: Wanted) -> Wanted:
    """Ways and multipolygons, but for the buildings, of which there may be too many."""
    return _together(_ON_THE_WATER, _LINES_AND_AREAS, PARKS, businesses)


def _together(*groups: Wanted) -> Wanted:
    together: dict[str, bool | Collection[str]] = {}
    for key, values in (item for group in groups for item in group.items() if item[1]):
        known = together.get(key, ())
        is_every_value = isinstance(values, bool) or isinstance(known, bool)
        together[key] = True if is_every_value else sorted({*_values(known), *_values(values)})
    return together


def _values(values: bool | Collection[str]) -> Collection[str]:
    return () if isinstance(values, bool) else values
