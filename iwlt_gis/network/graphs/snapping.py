"""Where places join a network, and how to tell of those that cannot."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.core.events import warn
from iwlt_gis.network.graphs.arrays import Floats, Objects

_MOST_WARNINGS = 20
_MOST_NAMED = 30


@dataclass(frozen=True, slots=True)
class Joins:
    """Where each point joins the lines, by its row."""

    position: Floats  # NaN if it does not
    distance_m: Floats
    unjoined: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)  # on those that join otherwise than one would think


def label(kind: object, identifier: object) -> str:
    """How a message names a feature."""
    return f'{str(kind).replace("_", " ").capitalize()} "{identifier}"'


def points_of(frame: gpd.GeoDataFrame) -> Objects:
    """A point for each row, or None if it has no position."""
    points = shapely.centroid(frame.geometry.to_numpy())
    points[~np.isfinite(shapely.bounds(points)).all(axis=1)] = None
    return points


def too_far(name: str, point: object, distance_m: float, what: str, limit_m: float, remedy: str) -> str:
    """Why a place did not join."""
    if point is None:
        return f"{name} has no position. Draw it on the map."
    if np.isinf(distance_m):
        return f"{name} cannot join: the study has no {what}."
    return f"{name} lies {distance_m:,.0f} m from the nearest {what} (limit: {limit_m:.0f} m). {remedy}"


def with_distances(ids: Iterable[object], distances_m: Iterable[float]) -> str:
    """The farthest first: ``"b" (250 m), "a" (120 m)``."""
    pairs = sorted(zip(ids, distances_m, strict=True), key=lambda pair: -pair[1])
    rest = f" and {len(pairs) - _MOST_NAMED:,} more" if len(pairs) > _MOST_NAMED else ""
    return ", ".join(f'"{name}" ({distance_m:,.0f} m)' for name, distance_m in pairs[:_MOST_NAMED]) + rest


def warn_of_joins(unjoined: Mapping[int, str], notes: Iterable[str]) -> None:
    """Name each place that could not join, up to a number that can be read."""
    sentences = [unjoined[row] for row in sorted(unjoined)]
    for message in (*sentences[:_MOST_WARNINGS], *notes):
        warn(message)
    if len(sentences) > _MOST_WARNINGS:
        warn(f"{len(sentences) - _MOST_WARNINGS} more places cannot join. The output gives the reason for each.")
