"""The shape of the water that turning depends on, whatever the vessel."""

from collections.abc import Iterable

import numpy as np

from iwlt_gis.network.canals.banks import Banks
from iwlt_gis.network.canals.edge_limits import EdgeLimits
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, matches, ranges
from iwlt_gis.network.graphs.lines import Lines

_STEP_M = 10.0  # between the spots at which the water is measured
_BEARING_M = 10.0  # a line's direction is taken over this length
_HAIRPIN_DEG = 150.0  # a sharper change of course is a turn, be it onto another line
_UP_THE_ARM_M = 20.0  # an arm of a junction is measured here, clear of the junction itself


def ends_of_wide_water(lines: Lines, banks: Banks, needed_m: Iterable[float]) -> Floats:
    """The positions where water that is this wide, or unmapped, begins and ends. The graph needs a node at each."""
    steps = np.ceil((lines.end - lines.start) / _STEP_M).astype(np.intp)
    line = np.repeat(np.arange(len(lines)), steps + 1)
    share = ranges(np.zeros_like(steps), steps + 1) / steps[line]
    position: Floats = lines.start[line] + share * (lines.end - lines.start)[line]
    room_m = banks.room_m(lines.xy_at(position))
    is_end = np.zeros(len(position), dtype=bool)
    for is_wide in (np.isnan(room_m), *(room_m >= size_m for size_m in needed_m)):
        is_end[1:-1] |= is_wide[1:-1] & ~(is_wide[:-2] & is_wide[2:])
    is_inside: Flags = (share > 0) & (share < 1)
    return position[is_end & is_inside]


class Room:
    """Widths are a line's own or, if more, what the water areas show. They are NaN where neither tells."""

    def __init__(
        self, limits: EdgeLimits, banks: Banks | None, depots: Indices, points: Indices, longest_m: Floats
    ) -> None:
        """``depots`` and the turning ``points`` are nodes. ``longest_m`` is the longest vessel that each takes."""
        graph = limits.graph
        self.graph = graph
        self.depots = depots
        self.points = points
        self.longest_m = longest_m
        position = np.r_[graph.start, graph.end]  # of each arc's tail
        forwards = np.repeat([1.0, -1.0], graph.edge_count)
        line = np.tile(graph.line, 2)

        def xy_ahead(metres: float) -> Floats:
            return graph.lines.xy_at(
                (position + metres * forwards).clip(graph.lines.start[line], graph.lines.end[line])
            )

        stated_m = np.tile(np.where(limits.is_gate, np.nan, limits.size_m["width_m"]), 2)
        self.is_segment: Flags = np.tile(~limits.is_gate, 2)
        self.at_tail_m: Floats = np.fmax(stated_m, banks.room_m(xy_ahead(0))) if banks else stated_m
        arm_m = np.tile(limits.size_m["width_m"][np.searchsorted(graph.line[: graph.segment_count], graph.line)], 2)
        self.arm_m: Floats = np.fmax(arm_m, banks.room_m(xy_ahead(_UP_THE_ARM_M))) if banks else arm_m

        # Every pair of arcs of which the second leaves the node at which the first arrives.
        self.before, self.after = matches(graph.head, graph.tail)
        course = xy_ahead(_BEARING_M) - xy_ahead(0)
        at_line_end = ~course.any(axis=1)  # a structure may stand there
        course[at_line_end] = (xy_ahead(0) - xy_ahead(-_BEARING_M))[at_line_end]
        course /= np.maximum(np.hypot(*course.T), 1e-9)[:, None]
        way_back = graph.reverse(self.before)
        alike = (course[way_back] * course[self.after]).sum(axis=1) > np.cos(np.radians(180 - _HAIRPIN_DEG))
        self.is_reversal: Flags = alike | (way_back == self.after)
