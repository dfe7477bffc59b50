"""Gaps in the water's outline. Mappers often stop an area at a bridge, and begin the next on its other side."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

_WIDEST_BRIDGE_M = 50.0  # where two dead ends point at each other
_WIDEST_SIDE_BRIDGE_M = 30.0  # where one points at any water
_NARROW_BRIDGE_M = 10.0  # where two waters come close, whichever way they point
_LONGEST_MEETING_M = 60.0  # waters that stay close for longer have a dike between them
_FACING = np.cos(np.radians(35))
_HEADING_OVER_M = 40.0
_REACH_M = 150.0  # a centre line ends half a width short of the bank


def end_counts(lines: list[LineString]) -> Counter[tuple[float, ...]]:
    """How many lines end at each point."""
    return Counter(end for line in lines for end in (line.coords[0], line.coords[-1]))


def links_across_gaps(centre_lines: list[LineString], water: BaseGeometry) -> list[LineString]:
    ahead = list(_from_dead_ends(centre_lines, water))
    linked = shapely.union_all([water, *(link.buffer(0.1) for link in ahead)])
    return [*ahead, *_between_close_waters(shapely.get_parts(linked))]


def _from_dead_ends(lines: list[LineString], water: BaseGeometry) -> Iterator[LineString]:
    arms = end_counts(lines)
    outwards = [each for line in lines for each in (line, line.reverse()) if arms[each.coords[-1]] == 1]
    if not outwards:
        return
    tips = np.array([line.coords[-1] for line in outwards])
    behind = [line.interpolate(max(line.length - _HEADING_OVER_M, 0)) for line in outwards]
    steps = tips - shapely.get_coordinates(behind)
    headings = steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
    for tip, heading in zip(tips, headings, strict=True):
        nearby = shapely.clip_by_rect(water, *(tip - _REACH_M), *(tip + _REACH_M)).buffer(0)
        away_m = np.maximum(np.hypot(*(tips - tip).T), 1e-9)
        towards = (tips - tip) / away_m[:, None]
        is_ahead = (towards @ heading >= _FACING) & (away_m < _REACH_M)
        is_facing = is_ahead & ((towards * headings).sum(axis=1) <= -_FACING)
        if is_facing.any():
            link = LineString([tip, tips[is_facing][away_m[is_facing].argmin()]])
            if 0 < link.difference(nearby).length <= _WIDEST_BRIDGE_M:
                yield link
                continue
        start = shapely.Point(tip)
        ray = LineString([tip, tip + _REACH_M * heading])
        land = min(shapely.get_parts(ray.difference(nearby)), key=start.distance, default=ray)
        far_bank_m = start.distance(land) + land.length
        if 0 < land.length <= _WIDEST_SIDE_BRIDGE_M and far_bank_m < _REACH_M - 1:
            yield LineString([tip, tip + far_bank_m * heading])


def _between_close_waters(waters: np.ndarray) -> Iterator[LineString]:
    for first, second in shapely.STRtree(waters).query(waters, "dwithin", _NARROW_BRIDGE_M).T:
        if first < second:
            smaller, larger = sorted(waters[[first, second]], key=lambda water: water.area)
            meetings = shapely.get_parts(larger.intersection(smaller.buffer(_NARROW_BRIDGE_M, 2)))
            for meeting in meetings[~shapely.is_empty(meetings)]:
                if 2 * shapely.minimum_bounding_radius(meeting) <= _LONGEST_MEETING_M:
                    yield shapely.shortest_line(smaller, meeting)
