"""A class's reach through the study's record of water levels."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from iwlt_gis.core.hours import DAY_MIN, openings
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.tide import WaterLevels
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, Objects

STEP_MIN = 10
LONG_ENOUGH_MIN = 120  # an opening in which a trip can be made
DAYS_A_YEAR = 365

_STEPS_A_DAY = DAY_MIN // STEP_MIN


@dataclass(frozen=True)
class Passability:
    """For each of some quays or segments. Time in which the level is unknown counts neither way."""

    passable_share: Floats
    open_days: Floats
    longest_closure_h: Floats
    closed_by: Objects


class Year:
    """The record is looked at every few minutes. Moments at which the same limits bind share one *situation*."""

    def __init__(self, reach: Reach, levels: WaterLevels) -> None:
        self.reach = reach
        self.levels = levels
        passage = reach.passage
        start_min = passage.scenario.day[0]
        first_day, last_day = (levels.minutes[[0, -1]] - start_min) // DAY_MIN
        # Whole days from the start of the window, so that each day's working hours come first in its row.
        steps = np.arange(first_day * _STEPS_A_DAY, (last_day + 1) * _STEPS_A_DAY)
        self.minutes: Floats = start_min + (steps + 0.5) * STEP_MIN
        self.level_m = levels.at(self.minutes)
        self.is_known: Flags = ~np.isnan(self.level_m)
        self._texts = sorted(set(passage.limits.hours) - {""})

        minutes = self.minutes[self.is_known]
        level_m = self.level_m[self.is_known]
        limits = ("depth_m", "clearance_m", "open_clearance_m")
        critical_m = np.unique(np.concatenate([passage.critical_level_m(limit) for limit in limits]))
        shut = self._shut(minutes)
        hours = np.zeros(len(minutes), dtype=np.intp)
        for one in shut:
            hours = np.unique(2 * hours + one, return_inverse=True)[1]
        kind = hours * (len(critical_m) + 1) + np.searchsorted(critical_m, level_m)
        _, example, situation, count = np.unique(kind, return_index=True, return_inverse=True, return_counts=True)
        self.situation: Indices = np.full(len(self.minutes), -1)
        self.situation[self.is_known] = situation
        self.share: Floats = count / max(count.sum(), 1)  # of the time, for each situation
        self._hours = hours[example]  # the situations are in order of this, and then of level
        self.reaches = [self._reach(level_m[at], shut[:, at]) for at in example]
        ever_shut = np.asarray(shut.any(axis=1))
        self.at_worst = replace(passage, levels_m=levels.extremes_m, shut=self._shut_edges(ever_shut))

    def _shut(self, minutes: Floats) -> Flags:
        """For each text of hours, whether it is shut at each minute."""
        window = (float(self.minutes[0]), float(self.minutes[-1]))
        shut = np.empty((len(self._texts), len(minutes)), dtype=bool)
        for row, text in enumerate(self._texts):
            changes = np.ravel(openings(text, self.levels.date, window))
            shut[row] = np.searchsorted(changes, minutes, side="right") % 2 == 0
        return shut

    def _shut_edges(self, is_shut: Flags) -> Flags:
        texts = [text for text, one in zip(self._texts, is_shut, strict=True) if one]
        return np.isin(self.reach.passage.limits.hours, texts)

    def _reach(self, level_m: float, is_shut: Flags) -> Reach:
        passage = replace(self.reach.passage, levels_m=(level_m, level_m), shut=self._shut_edges(is_shut))
        return Reach(self.reach.network, passage)

    def at(self, minutes: Floats) -> list[Reach | None]:
        """The reach at each of these minutes; None where the level is unknown."""
        moments = zip(self.levels.at(minutes), self._shut(minutes).T, strict=True)
        return [None if np.isnan(level_m) else self._reach(level_m, is_shut) for level_m, is_shut in moments]

    @cached_property
    def open_satellites(self) -> Flags:
        """By situation and satellite."""
        reached = [reach.satellites for reach in self.reaches]
        return np.array(reached, dtype=bool).reshape(len(reached), len(self.reach.satellites))

    @cached_property
    def open_edges(self) -> Flags:
        reached = [reach.edges for reach in self.reaches]
        return np.array(reached, dtype=bool).reshape(len(reached), len(self.reach.edges))

    @cached_property
    def satellites(self) -> Passability:
        return self._passability(self.open_satellites)

    @cached_property
    def segments(self) -> Passability:
        return self._passability(self.open_edges[:, : self.reach.network.graph.segment_count])

    def _passability(self, is_open: Flags) -> Passability:
        """Many places open and close together, so each pattern is worked out once."""
        numbers: dict[bytes, int] = {}
        alike = np.array([numbers.setdefault(one.tobytes(), len(numbers)) for one in is_open.T], dtype=np.intp)
        patterns = is_open.T[np.unique(alike, return_index=True)[1]]
        return Passability(
            (patterns @ self.share).round(4)[alike],
            np.array([self._open_days(pattern) for pattern in patterns])[alike],
            np.array([self._longest_closure_h(pattern) for pattern in patterns])[alike],
            np.array([self._cause(pattern) for pattern in patterns], dtype=object)[alike],
        )

    @cached_property
    def _working_days(self) -> Indices:
        """The situations in the working hours: a row for each day on which all of them are known."""
        steps = max(round(60 * self.reach.passage.scenario.window_hours / STEP_MIN), 1)
        days = self.situation.reshape(-1, _STEPS_A_DAY)[:, :steps]
        is_known: Flags = days.min(axis=1) >= 0
        return days[is_known]

    def _open_days(self, is_open: Flags) -> float:
        days = self._working_days
        if not len(days):
            return np.nan
        steps = min(LONG_ENOUGH_MIN // STEP_MIN, days.shape[1])
        so_far = np.pad(is_open[days].cumsum(axis=1), ((0, 0), (1, 0)))
        has_opening = (so_far[:, steps:] - so_far[:, :-steps] == steps).any(axis=1)
        return float(round(DAYS_A_YEAR * has_opening.mean()))

    def _longest_closure_h(self, is_open: Flags) -> float:
        """A gap in the record ends a closure, unless the place is closed at any level."""
        is_closed = np.r_[~is_open, False][self.situation]
        if is_closed.any() and not is_open.any():
            first, last = np.flatnonzero(is_closed)[[0, -1]]
            is_closed[first:last] = True
        changes = np.flatnonzero(np.diff(is_closed, prepend=False, append=False))
        return round(float(np.diff(changes)[::2].max(initial=0)) * STEP_MIN / 60, 1)

    def _cause(self, is_open: Flags) -> str | None:
        """High water closes a place if it is open at some lower level, with the same bridges and locks at work."""
        if is_open.all():
            return None
        by_high = by_low = False
        for hours in np.unique(self._hours):
            rising = is_open[self._hours == hours]
            by_high |= bool((rising[:-1] & ~rising[1:]).any())
            by_low |= bool((~rising[:-1] & rising[1:]).any())
        if by_high and by_low:
            return "high_and_low_water"
        if by_high or by_low:
            return "high_water" if by_high else "low_water"
        return "hours" if is_open.any() else "other"

    def by_month_and_hour(self) -> Floats:
        """Of the satellites that are ever reached, the share that is reached then; NaN where no level is known.

        In a study without satellites it is the share of the waterway.
        """
        is_open = self.open_satellites if len(self.reach.satellites) else self.open_edges
        weight = np.ones(is_open.shape[1]) if len(self.reach.satellites) else self.reach.network.graph.length_m
        reached = is_open @ weight / (is_open.any(axis=0) @ weight or 1)
        minutes = self.minutes[self.is_known]
        days = np.datetime64(self.levels.date) + (minutes // DAY_MIN).astype("timedelta64[D]")
        cell = 24 * (days.astype("datetime64[M]").astype(np.intp) % 12) + (minutes % DAY_MIN // 60).astype(np.intp)
        count = np.bincount(cell, minlength=12 * 24)
        total = np.bincount(cell, reached[self.situation[self.is_known]], minlength=12 * 24)
        return np.where(count > 0, total / np.maximum(count, 1), np.nan).reshape(12, 24)


def year_of_hours(reach: Reach) -> Year | None:
    """On still water, from the scenario's date. None if nothing on the water keeps hours."""
    passage = reach.passage
    if not any(passage.limits.hours):
        return None
    minutes = np.array([0.0, DAYS_A_YEAR * DAY_MIN])
    return Year(reach, WaterLevels(passage.scenario.date, minutes, np.full(2, passage.water_level_m)))
