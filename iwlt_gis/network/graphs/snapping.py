"""Where places join a network, and how to tell of those that cannot."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.catalogue.messages import mark, tr, tr_plural
from iwlt_gis.core.events import warn
from iwlt_gis.network.graphs.arrays import Floats, Objects
from iwlt_gis.network.graphs.lines import Lines

_MOST_WARNINGS = 20
_MOST_NAMED = 30
_LABELS = {
    "depot": mark('Depot "{id}"'),
    "satellite": mark('Quay "{id}"'),
    "customer": mark('Customer "{id}"'),
    "place": mark('Place "{id}"'),
    "waterway": mark('Waterway "{id}"'),
    "structure": mark('Structure "{id}"'),
    "fixed_bridge": mark('Fixed bridge "{id}"'),
    "movable_bridge": mark('Movable bridge "{id}"'),
    "lock": mark('Lock "{id}"'),
    "barrier": mark('Barrier "{id}"'),
    "turning_point": mark('Turning point "{id}"'),
}


@dataclass(frozen=True, slots=True)
class Joins:
    """Where each point joins the lines, by its row."""

    position: Floats  # NaN if it does not
    distance_m: Floats
    unjoined: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)  # on those that join otherwise than one would think


def label(kind: object, identifier: object) -> str:
    """How a message names a feature."""
    return tr(_LABELS.get(str(kind), _LABELS["place"]), id=str(identifier))


def points_of(frame: gpd.GeoDataFrame) -> Objects:
    """A point for each row, or None if it has no position."""
    points = shapely.centroid(frame.geometry.to_numpy())
    points[~np.isfinite(shapely.bounds(points)).all(axis=1)] = None
    return points


def headings(lines: Lines, position: Floats, over_m: float = 10.0) -> Floats:
    """A unit vector along the line at each position, from so far behind to so far ahead."""
    line = lines.line_at(position)
    ahead = np.minimum(position + over_m, lines.end[line])
    behind = np.maximum(position - over_m, lines.start[line])
    step = lines.xy_at(ahead) - lines.xy_at(behind)
    unit: Floats = step / np.maximum(np.hypot(*step.T), 1e-9)[:, None]
    return unit


def without_position(name: str) -> str:
    return tr("{place} has no position. Draw it on the map.", place=name)


def with_distances(ids: Iterable[object], distances_m: Iterable[float], most: int = _MOST_NAMED) -> str:
    """The farthest first: ``"b" (250 m), "a" (120 m)``."""
    pairs = sorted(zip(ids, distances_m, strict=True), key=lambda pair: -pair[1])
    named = ", ".join(tr('"{id}" ({away_m:,.0f} m)', id=name, away_m=away_m) for name, away_m in pairs[:most])
    rest = len(pairs) - most
    return tr("{names} and {count} more", names=named, count=rest) if rest > 0 else named


def warn_of_joins(unjoined: Mapping[int, str], notes: Iterable[str]) -> None:
    """Name each place that could not join, up to a number that can be read."""
    sentences = [unjoined[row] for row in sorted(unjoined)]
    for sentence in sentences[:_MOST_WARNINGS]:
        warn(sentence, code="not-joined")
    for note in notes:
        warn(note, code="network-note")
    if len(sentences) > _MOST_WARNINGS:
        message = tr_plural(
            "One more place cannot join. The output gives the reason.",
            "{count} more places cannot join. The output gives the reason for each.",
            len(sentences) - _MOST_WARNINGS,
        )
        warn(message, code="not-joined")
