"""When one vessel class can pass each edge, by the tide and by the hours of bridges, locks and canals."""

from dataclasses import replace
from math import inf

import numpy as np

from iwlt_gis.core.hours import DAY_MIN, Interval, openings
from iwlt_gis.model.problem import Openings, common_openings
from iwlt_gis.network.canals.passage import Passage
from iwlt_gis.network.canals.tide import ALWAYS
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices

HORIZON: Interval = (-DAY_MIN, 4 * DAY_MIN)  # in minutes since midnight of the scenario's date

Slot = tuple[float, float, float]  # the first and the last minute at which a passage can start, and how long it takes
_NO_SLOT: Slot = (inf, -inf, 0.0)
_SAMPLES = 97


class Timetable:
    """An edge must stay passable for as long as the vessel is on it. A vessel may wait at any node.

    ``briefest_closure_min`` lengthens any briefer closure, for a caller who looks only every so many minutes.
    """

    def __init__(self, passage: Passage, briefest_closure_min: float = 0) -> None:
        self.passage = passage
        limits = passage.limits
        self.water = passage.water
        self.hours = {text: self._hours(text) for text in set(limits.hours)}
        self.has_hours: Flags = np.isin(limits.hours, [text for text, own in self.hours.items() if own != (ALWAYS,)])
        never = np.isin(limits.hours, [text for text, own in self.hours.items() if not own])
        lowest_m, highest_m = self.water.extremes_m
        self.at_best = replace(passage, levels_m=(highest_m, lowest_m), shut=never)
        self.at_worst = replace(passage, levels_m=(lowest_m, highest_m), shut=self.has_hours)
        graph = limits.graph
        may_open = graph.either_way(self.at_best.open_arcs)
        may_close = ~graph.either_way(self.at_worst.open_arcs)
        self.is_timed: Flags = may_open & (may_close | (self.at_best.duration_min != self.at_worst.duration_min))
        self.feels_tide = ~graph.either_way(replace(self.at_worst, shut=never).open_arcs)
        self._known_spells: dict[tuple[float, float], Openings] = {}  # not functools.cache, which cannot be pickled
        self._low_m = np.nan_to_num(passage.critical_level_m("depth_m"), nan=-inf)
        self._under_m = passage.critical_level_m("clearance_m")
        self._opened_m = np.nan_to_num(passage.critical_level_m("open_clearance_m"), nan=inf)

        timed = np.flatnonzero(self.is_timed)
        slots = [_apart(self._slots(edge), briefest_closure_min) for edge in timed.tolist()]
        most = max([1, *map(len, slots)])
        table = np.array([[*own, *[_NO_SLOT] * (most - len(own))] for own in slots]).reshape(len(timed), most, 3)
        self._first_min, self._last_min, self._takes_min = table.transpose(2, 0, 1)
        self._row = np.cumsum(self.is_timed) - 1
        self.least_min: Floats = self.at_best.duration_min.copy()
        self.least_min[timed] = [min((takes for _, _, takes in own), default=0) for own in slots]
        has_slot = ~self.is_timed
        has_slot[timed] = [bool(own) for own in slots]
        self.ever_open: Flags = self.at_best.open_arcs & np.tile(has_slot, 2)

    def _hours(self, text: str) -> Openings:
        own = openings(text, self.passage.scenario.date, HORIZON) if text else [ALWAYS]
        return (ALWAYS,) if own and own[0][0] <= HORIZON[0] and HORIZON[1] <= own[0][1] else tuple(own)

    def _spells(self, low_m: float, high_m: float) -> Openings:
        if (low_m, high_m) not in self._known_spells:
            self._known_spells[low_m, high_m] = tuple(self.water.spells_between(low_m, high_m, HORIZON))
        return self._known_spells[low_m, high_m]

    def _slots(self, edge: int) -> list[Slot]:
        passage = self.passage
        hours = self.hours[passage.limits.hours[edge]]
        low_m = self._low_m[edge]
        under_m = self._under_m[edge]
        worked_min = passage.sailing_min[edge] + passage.delay_min[edge]
        if passage.limits.is_movable[edge]:
            ways = [(common_openings(hours, self._spells(low_m, self._opened_m[edge])), worked_min)]
            if not np.isnan(under_m):
                ways.append((self._spells(low_m, under_m), 0.0))
        else:
            high_m = inf if np.isnan(under_m) else under_m
            ways = [(common_openings(hours, self._spells(low_m, high_m)), worked_min)]
        slots = [(opens, closes - takes, takes) for spells, takes in ways for opens, closes in spells]
        return [slot for slot in slots if slot[0] <= slot[1]]

    def cross(self, edges: Indices, ready_min: Floats) -> tuple[Floats, Floats]:
        """When a vessel that is ready then starts on each edge, and when it is past; infinite if it never can."""
        edges, ready_min = np.broadcast_arrays(edges, ready_min)
        start_min = ready_min.astype(float)
        end_min = start_min + self.least_min[edges]
        timed = self.is_timed[edges]
        row = self._row[edges[timed]]
        ready = ready_min[timed]
        starts = np.full(len(row), inf)
        ends = starts.copy()
        for slot in range(self._first_min.shape[1]):
            start = np.maximum(ready, self._first_min[row, slot])
            end = start + self._takes_min[row, slot]
            is_better = (start <= self._last_min[row, slot] + 1e-9) & (end < ends)
            starts[is_better] = start[is_better]
            ends[is_better] = end[is_better]
        start_min[timed] = starts
        end_min[timed] = ends
        return start_min, end_min

    def follow(self, edges: Indices, depart_min: float) -> tuple[Floats, Floats]:
        """When a vessel that leaves then, and waits only where it must, starts on and ends each edge of a route."""
        start_min = depart_min + np.cumsum(self.least_min[edges]) - self.least_min[edges]
        end_min = start_min + self.least_min[edges]
        for at in np.flatnonzero(self.is_timed[edges]):
            (start,), (end,) = self.cross(edges[[at]], start_min[[at]])
            if np.isinf(end):
                start_min[at:] = end_min[at:] = inf
                break
            start_min[at + 1 :] += end - end_min[at]
            end_min[at + 1 :] += end - end_min[at]
            start_min[at] = start
            end_min[at] = end
        return start_min, end_min

    def open_share(self, window: Interval) -> Floats:
        """For each edge that is ever open, the share of the window in which a vessel need not wait for it."""
        minutes = np.linspace(*window, _SAMPLES)
        timed = np.flatnonzero(self.is_timed)
        start_min, _ = self.cross(timed[:, None], minutes)
        share = np.ones(len(self.is_timed))
        opens_at_all = start_min[:, 0] <= window[1]  # be it too briefly for any sample
        share[timed] = np.maximum((start_min == minutes).sum(axis=1), opens_at_all) / _SAMPLES
        return share


def _apart(slots: list[Slot], briefest_closure_min: float) -> list[Slot]:
    """Each slot ends early where another starts too soon after it."""
    kept = []
    for first_min, last_min, takes_min in slots:
        soon = [other[0] for other in slots if 0 < other[0] - last_min < briefest_closure_min]
        kept.append((first_min, min(soon) - briefest_closure_min if soon else last_min, takes_min))
    return [slot for slot in kept if slot[0] <= slot[1]]
