"""Where to write the names of canals and streets."""

from math import atan2, degrees
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.results.pictures.plan_map import Bounds

_HALF_NAME_M = 40


class LineName(NamedTuple):
    text: str
    x: float
    y: float
    angle: float  # degrees anticlockwise, never upside down
    length_m: float


def line_names(lines: gpd.GeoDataFrame, view: Bounds) -> list[LineName]:
    """At the middle of each name's longest stretch in view, the longest first."""
    names = []
    for text, own in lines.groupby("name")["geometry"]:
        merged = shapely.line_merge(shapely.multilinestrings(own.to_numpy()))
        parts = shapely.get_parts(shapely.clip_by_rect(shapely.get_parts(merged), *view))
        if not len(parts):
            continue
        longest = parts[np.argmax(shapely.length(parts))]
        step = min(_HALF_NAME_M, longest.length / 2)
        before = longest.interpolate(longest.length / 2 - step)
        after = longest.interpolate(longest.length / 2 + step)
        angle = (degrees(atan2(after.y - before.y, after.x - before.x)) + 90) % 180 - 90
        names.append(LineName(str(text), (before.x + after.x) / 2, (before.y + after.y) / 2, angle, longest.length))
    return sorted(names, key=lambda name: -name.length_m)
