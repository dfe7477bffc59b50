"""Which streets bear on a quay wall, bridge or cellar."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from iwlt_gis.network.graphs.arrays import Flags, Indices
from iwlt_gis.study.schema import NO_LIMIT
from iwlt_gis.study.study import Study

Shapes = NDArray[np.object_]

BESIDE_M = 10.0  # a street this near a line, and along it, bears on it
NEAR_POINT_M = 15.0
_LEAST_M = 2.0  # a shorter piece only brushes the asset
_ALONG_SHARE = 0.7  # of a piece's length must run in the line's direction; less, and it crosses


@dataclass(frozen=True)
class Bearing:
    """Pairs of a row of the assets and a street line, with the piece of the line that is on the asset."""

    asset: Indices
    line: Indices
    piece: Shapes


def too_weak(study: Study, lines: Shapes, weight_t: float) -> Flags:
    """The street lines on an asset that cannot bear this weight."""
    limits_t = study["assets"]["max_weight_t"].to_numpy()
    weak = study["assets"].geometry.to_numpy()[(limits_t != NO_LIMIT) & (weight_t > limits_t + 1e-9)]
    barred = np.zeros(len(lines), dtype=bool)
    if len(weak):
        barred[bearing(study, weak, lines).line] = True
    return barred


def bearing(study: Study, assets: Shapes, lines: Shapes) -> Bearing:
    parts, asset_of = shapely.get_parts(shapely.make_valid(assets), return_index=True)
    dimensions = shapely.get_dimensions(parts)
    reach_m = np.array([NEAR_POINT_M, BESIDE_M, 0.0])[dimensions]
    zones = np.where(dimensions == 1, shapely.buffer(parts, reach_m, cap_style="flat"), shapely.buffer(parts, reach_m))
    part, line = shapely.STRtree(lines).query(zones, predicate="intersects")
    pieces, pair = shapely.get_parts(shapely.intersection(lines[line], zones[part]), return_index=True)
    is_kept = shapely.length(pieces) >= _LEAST_M
    pieces = pieces[is_kept]
    part = part[pair[is_kept]]
    line = line[pair[is_kept]]

    bears = np.ones(len(pieces), dtype=bool)
    on_line = dimensions[part] == 1
    bears[on_line] = _runs_along(pieces[on_line], parts[part[on_line]])
    at_point = dimensions[part] == 0
    bears[at_point] = _passes_point(study, pieces[at_point], part[at_point], parts)
    return Bearing(asset_of[part[bears]], line[bears], pieces[bears])


def _runs_along(pieces: Shapes, lines: Shapes) -> Flags:
    first = shapely.line_locate_point(lines, shapely.get_point(pieces, 0))
    last = shapely.line_locate_point(lines, shapely.get_point(pieces, -1))
    return np.asarray(np.abs(last - first) >= _ALONG_SHARE * shapely.length(pieces))


def _passes_point(study: Study, pieces: Shapes, part: Indices, points: Shapes) -> Flags:
    """A point marks the streets that cross the water there, or else the nearest street."""
    crosses = np.zeros(len(pieces), dtype=bool)
    crosses[study["waterways"].sindex.query(pieces, predicate="intersects")[0]] = True
    away_m = shapely.distance(pieces, points[part])
    nearest_m = np.full(len(points), np.inf)
    np.minimum.at(nearest_m, part, away_m)
    is_bridge = np.bincount(part, crosses, len(points)) > 0
    return np.where(is_bridge[part], crosses, away_m <= nearest_m[part] + 0.5)
