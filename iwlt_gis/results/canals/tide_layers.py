"""What ``reach`` tells of the tide: through the year, and through one day."""

import datetime
from typing import TypedDict

import numpy as np
import pandas as pd

from iwlt_gis.core.hours import DAY_MIN
from iwlt_gis.network.analysis.year import LONG_ENOUGH_MIN, STEP_MIN, Year
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.tide import WaterLevels
from iwlt_gis.network.graphs.arrays import Flags, Objects

_DAY_STEP_MIN = 30


class TideFigures(TypedDict):
    date: str  # of the table tide_day and the field open_on_day
    first: str
    last: str
    known_share: float
    known_days: float
    lowest_m: float
    highest_m: float
    highest_date: str
    long_enough_min: int


class Tides:
    """One class. The day that is shown is the scenario's if the record has it, and else that of the highest water."""

    def __init__(self, reach: Reach, levels: WaterLevels) -> None:
        self.year = Year(reach, levels)
        self._highest_min = float(levels.minutes[np.nanargmax(levels.level_m)])
        self._midnight_min = 0 if levels.is_known_in((1, DAY_MIN - 1)) else self._highest_min // DAY_MIN * DAY_MIN
        self._minutes = self._midnight_min + np.arange(0.0, DAY_MIN, _DAY_STEP_MIN)
        self._through_day = self.year.at(self._minutes)

    def figures(self) -> TideFigures:
        year = self.year
        levels = year.levels
        in_record = (levels.minutes[0] <= year.minutes) & (year.minutes <= levels.minutes[-1])

        def date(minute: float) -> str:
            return str(levels.date + datetime.timedelta(days=minute // DAY_MIN))

        return TideFigures(
            date=date(self._midnight_min),
            first=date(levels.minutes[0]),
            last=date(levels.minutes[-1] - 1),  # a record that ends at midnight has nothing of the next day
            known_share=round(float(year.is_known.sum() / max(in_record.sum(), 1)), 4),
            known_days=round(float(year.is_known.sum() * STEP_MIN / DAY_MIN), 1),
            lowest_m=round(levels.extremes_m[0], 3),
            highest_m=round(levels.extremes_m[1], 3),
            highest_date=date(self._highest_min),
            long_enough_min=LONG_ENOUGH_MIN,
        )

    def open_satellites(self) -> Objects:
        steps = [reach.satellites if reach else None for reach in self._through_day]
        return _as_texts(steps, len(self.year.reach.satellites))

    def open_edges(self) -> Objects:
        steps = [reach.edges if reach else None for reach in self._through_day]
        return _as_texts(steps, len(self.year.reach.edges))

    def day_table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "vessel_class": self.year.reach.passage.name,
                "step": np.arange(len(self._minutes)),
                "minute": self._minutes - self._midnight_min,
                "level_m": self.year.levels.at(self._minutes).round(3),
                "satellites": [reach.satellites.sum() if reach else np.nan for reach in self._through_day],
                "waterway_km": [round(reach.waterway_km, 3) if reach else np.nan for reach in self._through_day],
            }
        )

    def month_and_hour_table(self) -> pd.DataFrame:
        share = self.year.by_month_and_hour()
        month, hour = np.indices(share.shape).reshape(2, -1)
        name = self.year.reach.passage.name
        return pd.DataFrame(
            {"vessel_class": name, "month": month + 1, "hour": hour, "passable_share": share.ravel().round(4)}
        )


def _as_texts(steps: list[Flags | None], count: int) -> Objects:
    """For each place a sign a step, which a map's style can pick from: 1 open, 0 closed, ? unknown."""
    signs = np.array([np.full(count, "?") if is_open is None else np.where(is_open, "1", "0") for is_open in steps])
    return np.array(["".join(own) for own in signs.T.tolist()], dtype=object)
