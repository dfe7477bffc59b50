"""Reading the tags that streets and waterways share."""

import math
from typing import Any

import geopandas as gpd

from iwlt_gis.sources.osm.data import Tags
from iwlt_gis.sources.values.crs import WGS84
from iwlt_gis.sources.values.units import parse_number, parse_quantity

Row = dict[str, Any]

# Our vehicles are suppliers.
ALLOWED = {"yes", "designated", "official", "permissive", "delivery", "destination", "customers", "permit"}
BARRED = {"no", "private", "restricted", "emergency", "military", "agricultural", "forestry", "dismount", "psv"}
_DIRECTIONS = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0}


def access(tags: Tags, *keys: str) -> bool | None:
    """What the first key that has a clear value says; None if none has."""
    for key in keys:
        values = {value.strip() for value in tags.get(key, "").split(";")}
        if values & ALLOWED or tags.get(f"{key}:conditional", "").startswith(("delivery", "destination")):
            return True
        if values & BARRED:
            return False
    return None


def direction(tags: Tags, *keys: str) -> int | None:
    return next((_DIRECTIONS[tags[key]] for key in keys if tags.get(key) in _DIRECTIONS), None)


def amount(tags: Tags, *keys: str, unit: str = "m") -> float:
    """The least of these limits. What cannot be read is unknown: NaN."""
    amounts = (parse_quantity(tags[key], unit) for key in keys if key in tags)
    return min((value for value in amounts if value > 0), default=math.nan)


def is_set(tags: Tags, key: str) -> bool:
    return tags.get(key, "no") != "no"


def level(tags: Tags) -> int:
    """Only a bridge or a tunnel leaves the ground; a passage through a building does not."""
    layer = parse_number(tags.get("layer", ""))
    height = round(layer) if math.isfinite(layer) else 0
    if is_set(tags, "bridge"):
        return max(height, 1)
    return min(height, -1) if is_set(tags, "tunnel") and tags["tunnel"] != "building_passage" else 0


def frame_of(rows: list[Row]) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(rows, crs=WGS84) if rows else gpd.GeoDataFrame(geometry=[], crs=WGS84)
