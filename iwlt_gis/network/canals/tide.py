"""The level of the water at any minute, from a gauge's readings or a tide table."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np
import pandas as pd

from iwlt_gis.core.hours import Interval
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.graphs.arrays import Floats

ALWAYS: Interval = (-inf, inf)

_GAP_STEPS = 1.5  # readings that lie farther apart than this many usual steps have a gap between them
_NEVER_A_GAP_MIN = 60
_HALF_TIDE_MIN = (180, 900)  # from high water to low, with two tides a day or one
_POINTS_PER_HALF_TIDE = 24


@dataclass(frozen=True)
class WaterLevels:
    """Straight lines between points, with NaN where the level is unknown. Minutes count from midnight of ``date``."""

    date: datetime.date
    minutes: Floats
    level_m: Floats

    @cached_property
    def extremes_m(self) -> tuple[float, float]:
        """The lowest and the highest water of the whole record."""
        return float(np.nanmin(self.level_m)), float(np.nanmax(self.level_m))

    def at(self, minutes: Floats) -> Floats:
        return np.interp(minutes, self.minutes, self.level_m, left=np.nan, right=np.nan)

    def during(self, window: Interval) -> tuple[Floats, Floats]:
        """The minutes and levels of the points in the window, its two ends included."""
        first, last = np.searchsorted(self.minutes, window)
        minutes = np.r_[window[0], self.minutes[first:last], window[1]]
        return minutes, self.at(minutes)

    def is_known_in(self, window: Interval) -> bool:
        """Whether there is a level for any part of it."""
        return bool(np.isfinite(self.during(window)[1]).any())

    def range_m(self, window: Interval) -> tuple[float, float]:
        """The lowest and the highest water. In a gap it may be as low or as high as the record ever is."""
        _, level_m = self.during(window)
        return self.extremes_m if np.isnan(level_m).any() else (float(level_m.min()), float(level_m.max()))

    def spells_between(self, low_m: float, high_m: float, window: Interval) -> list[Interval]:
        """When, in the window, the level is known to lie between these two."""
        lowest_m, highest_m = self.extremes_m
        if low_m <= lowest_m and highest_m <= high_m:
            return [ALWAYS]
        if low_m > high_m:
            return []
        minutes, level_m = self.during(window)
        before_m = level_m[:-1]
        rise_m = np.diff(level_m)
        # Each straight piece lies between the two from one share of its length to another.
        with np.errstate(divide="ignore", invalid="ignore"):
            crossings = np.sort([(low_m - before_m) / rise_m, (high_m - before_m) / rise_m], axis=0)
        is_flat = rise_m == 0
        crossings[0, is_flat] = 0
        crossings[1, is_flat] = (low_m <= before_m[is_flat]) & (before_m[is_flat] <= high_m)
        enters, leaves = crossings.clip(0, 1)
        inside = enters < leaves
        if not inside.any():
            return []
        starts = (minutes[:-1] + enters * np.diff(minutes))[inside]
        ends = (minutes[:-1] + leaves * np.diff(minutes))[inside]
        is_apart = starts[1:] > ends[:-1] + 1e-9
        return list(zip(starts[np.r_[True, is_apart]].tolist(), ends[np.r_[is_apart, True]].tolist(), strict=True))


def follows_tide(levels: WaterLevels, scenario: Scenario) -> bool:
    """A level that the scenario states itself comes before the tide."""
    return scenario.tide and scenario.water_level_m is None and levels.is_known_in(scenario.day)


def still_water(date: datetime.date, level_m: float) -> WaterLevels:
    far_min = 1e9
    return WaterLevels(date, np.array([-far_min, far_min]), np.array([level_m, level_m]))


def water_levels(table: pd.DataFrame, date: datetime.date) -> WaterLevels | None:
    """From the study's table, unless it has no two readings in a row."""
    table = table.dropna(subset="time").sort_values("time")
    level_m = table["level_m"].to_numpy(dtype=float)
    if len(level_m) < 2:
        return None
    minutes = (table["time"].to_numpy(dtype="datetime64[s]") - np.datetime64(date)) / np.timedelta64(1, "m")
    step_min = np.diff(minutes)
    usual_min = float(np.median(step_min))
    is_tide_table = _is_tide_table(level_m, usual_min)
    gaps = np.flatnonzero(step_min > max(_GAP_STEPS * usual_min, _NEVER_A_GAP_MIN))
    minutes = np.insert(minutes, gaps + 1, minutes[gaps] + step_min[gaps] / 2)
    level_m = np.insert(level_m, gaps + 1, np.nan)
    if np.isnan(np.diff(level_m)).all():
        return None
    return WaterLevels(date, *(_as_waves(minutes, level_m) if is_tide_table else (minutes, level_m)))


def _is_tide_table(level_m: Floats, usual_min: float) -> bool:
    """Whether the readings are only the high and low waters."""
    rises = np.diff(level_m[~np.isnan(level_m)])
    if len(rises) < 3 or not _HALF_TIDE_MIN[0] <= usual_min <= _HALF_TIDE_MIN[1]:
        return False
    return bool(np.mean(rises[:-1] * rises[1:] < 0) > 0.9)


def _as_waves(minutes: Floats, level_m: Floats) -> tuple[Floats, Floats]:
    """Between high and low water the level follows half a cosine: it lingers at both, and runs fastest half way."""
    share = np.arange(_POINTS_PER_HALF_TIDE) / _POINTS_PER_HALF_TIDE
    between = minutes[:-1, None] + np.diff(minutes)[:, None] * share
    wave_m = level_m[:-1, None] + np.diff(level_m)[:, None] * (1 - np.cos(np.pi * share)) / 2
    wave_m[:, 0] = level_m[:-1]  # the last reading before a gap is known
    return np.r_[between.ravel(), minutes[-1]], np.r_[wave_m.ravel(), level_m[-1]]
