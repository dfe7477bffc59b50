"""Fairways for water that is mapped only as areas: its centre lines, pulled straight as a skipper would."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import geopandas as gpd
import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from iwlt_gis.sources.measures.gaps import end_counts, links_across_gaps
from iwlt_gis.sources.measures.outline import as_one_water

_SMOOTH_M = 1.0  # slivers and gaps of twice this are taken out of the outline
_BANK_STEP_M = 4.0  # between the points of the bank from which the middle is found
_MOST_BANK_POINTS = 200_000
_SHORTEST_BRANCH_M = 20.0
_BRANCH_RADII = 1.8  # a branch into a mere corner is shorter than so many times the room at its root
_SHORTEST_WATER_M = 150.0  # less than this, apart from all other water, is a pond
_LONGEST_PIECE_M = 150.0  # a line's width is that of its narrowest spot, so long ones are cut
_KEPT_CLEAR = 0.6  # of the distance from the middle to the bank
_UNDER_BRIDGE_WIDTH_M = 8.0
_LARGEST_SLIVER_M2 = 200.0


@dataclass(frozen=True, slots=True)
class Fairway:
    line: LineString
    is_in_gap: bool  # between two areas, where a bridge is assumed


def derived_fairways(areas: gpd.GeoSeries) -> list[Fairway]:
    """Lines that meet at their ends. ``areas`` is in metres."""
    mapped = as_one_water(areas).buffer(_SMOOTH_M, 2).buffer(-2 * _SMOOTH_M, 2).buffer(_SMOOTH_M, 2).simplify(0.3)
    step_m = max(_BANK_STEP_M, mapped.length / _MOST_BANK_POINTS)
    networks = _networks(mapped, step_m)
    links = links_across_gaps([line for lines in networks for line in lines], mapped)
    gaps = shapely.union_all([link.buffer(_UNDER_BRIDGE_WIDTH_M / 2, 2) for link in links])
    if links:
        gaps = gaps.union(_slivers(mapped.union(gaps), gaps))
        networks = _networks(mapped.union(gaps), step_m)
    kept = [line for lines in networks if shapely.length(lines).sum() >= _SHORTEST_WATER_M for line in lines]
    dry = gaps.difference(mapped)
    shapely.prepare(dry)
    return [fairway for line in kept for fairway in _pieces(line, dry)]


def _slivers(water: BaseGeometry, gaps: BaseGeometry) -> BaseGeometry:
    """The bits of land that are left between two links across one gap."""
    land = shapely.get_parts(water.envelope.buffer(1).difference(water))
    return shapely.union_all(land[(shapely.area(land) < _LARGEST_SLIVER_M2) & shapely.dwithin(land, gaps, 0.01)])


def _networks(water: BaseGeometry, step_m: float) -> list[list[LineString]]:
    """The centre lines of each separate water."""
    import pygeoops  # slow to load, and seldom needed

    networks = []
    for part in (part for part in shapely.get_parts(water) if not part.is_empty):
        middle = pygeoops.centerline(part, step_m, min_branch_length=_SHORTEST_BRANCH_M, simplifytolerance=0)
        bank = part.boundary
        shapely.prepare(bank)
        lines = [line for line in shapely.get_parts(middle) if line.length > 0]
        networks.append([_straightened(line, bank) for line in _without_corners(lines, bank)])
    return networks


def _room_m(xy: np.ndarray, bank: BaseGeometry) -> np.ndarray:
    return np.asarray(shapely.length(shapely.shortest_line(bank, shapely.points(xy))))


def _without_corners(lines: list[LineString], bank: BaseGeometry) -> list[LineString]:
    """In wide water, every corner of the bank draws a branch to itself. No vessel needs those."""
    while len(lines) > 1:
        arms = end_counts(lines)
        kept = []
        for line in lines:
            roots = [end for end in (line.coords[0], line.coords[-1]) if arms[end] > 1]
            if len(roots) != 1 or line.length >= _BRANCH_RADII * _room_m(np.array(roots), bank)[0]:
                kept.append(line)
        if len(kept) == len(lines):
            break
        kept = kept or [max(lines, key=lambda line: line.length)]
        lines = list(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(kept))))
    return lines


def _straightened(line: LineString, bank: BaseGeometry) -> LineString:
    """Douglas and Peucker's simplification, with a tolerance that grows with the room at each point."""
    xy = shapely.get_coordinates(line)
    points = np.asarray(shapely.points(xy))
    tolerance_m = (1 - _KEPT_CLEAR) * _room_m(xy, bank)
    is_kept = np.zeros(len(xy), dtype=bool)
    is_kept[[0, -1]] = True
    todo = [(0, len(xy) - 1)]
    while todo:
        first, last = todo.pop()
        inner = slice(first + 1, last)
        excess_m = shapely.distance(points[inner], LineString(xy[[first, last]])) - tolerance_m[inner]
        if len(excess_m) and excess_m.max() > 0:
            worst = first + 1 + int(excess_m.argmax())
            is_kept[worst] = True
            todo += [(first, worst), (worst, last)]
    return LineString(xy[is_kept])


def _pieces(line: LineString, dry: BaseGeometry) -> Iterator[Fairway]:
    in_gaps = list(shapely.get_parts(line.intersection(dry))) if dry.intersects(line) else []
    gaps_m = [
        sorted(shapely.line_locate_point(line, shapely.get_point(gap, [0, -1]))) for gap in in_gaps if gap.length > 3
    ]
    start_m = 0.0
    for gap_start_m, gap_end_m in [*sorted(gaps_m), [line.length, line.length]]:
        count = int(np.ceil((gap_start_m - start_m) / _LONGEST_PIECE_M))
        cuts_m = np.linspace(start_m, gap_start_m, max(count, 0) + 1)
        stretches = [(first, last, False) for first, last in pairwise(cuts_m)]
        for first_m, last_m, is_in_gap in [*stretches, (gap_start_m, gap_end_m, True)]:
            if last_m - first_m > 0.01:
                yield Fairway(LineString(substring(line, first_m, last_m).coords), is_in_gap)
        start_m = gap_end_m
