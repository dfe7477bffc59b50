"""The type of day and the season that each of a survey's answers is for."""

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.hours_grammar import weekday_named
from iwlt_gis.planning.estimates import period_of
from iwlt_gis.sources.values.cells import code_key, column_key, each_distinct, texts
from iwlt_gis.sources.values.times import parse_times
from iwlt_gis.study.building.report import Fault, LayerReport

_SEASON_WORDS = {
    "winter": "winter inverno hiver",
    "spring": "spring lente voorjaar primavera printemps frühling",
    "summer": "summer zomer estate été sommer",
    "autumn": "autumn fall herfst najaar autunno automne herbst",
}
_SEASONS = {word: season for season, words in _SEASON_WORDS.items() for word in words.split()}
_WEEKEND_FLAGS = {"1": "weekend", "yes": "weekend", "ja": "weekend", "0": "weekday", "no": "weekday", "nee": "weekday"}


def periods_of(table: pd.DataFrame, columns: dict[str, str], report: LayerReport) -> pd.DataFrame:
    """A ``day_type`` and a ``season`` for each row; "" where the survey does not say."""
    periods = pd.DataFrame({"day_type": "", "season": ""}, index=table.index, dtype=object)
    cells = {name: texts(table[column]) for name, column in columns.items()}

    def known(name: str, values: pd.Series, remedy: str) -> pd.Series:
        cause = tr('Column "{column}" cannot be read.', column=columns[name])
        wrong = cells[name].notna() & values.isna()
        report.fault(Fault("unknown-code", cause, remedy), columns[name], table[wrong])
        return values.dropna()

    def fill(field: str, values: pd.Series) -> None:
        periods.loc[values.index, field] = values

    if "date" in cells:
        dates = known("date", parse_times(cells["date"], report.source), tr("Write it as 2026-06-30."))
        fill("day_type", dates.map(lambda date: period_of(date)[0]))
        fill("season", dates.map(lambda date: period_of(date)[1]))
    if "day" in cells:
        day_types = each_distinct(cells["day"], _day_type)
        fill("day_type", known("day", day_types, tr("Write weekday, weekend or the name of the day.")))
    elif "weekend" in cells:
        day_types = each_distinct(cells["weekend"], lambda text: _WEEKEND_FLAGS.get(code_key(text)))
        fill("day_type", known("weekend", day_types, tr("Use 1 (yes) or 0 (no).")))
    if "season" in cells:
        seasons = each_distinct(cells["season"], lambda text: _SEASONS.get(text.casefold()))
        fill("season", known("season", seasons, tr("Write winter, spring, summer or autumn.")))
    return periods


def _day_type(word: str) -> str | None:
    days = weekday_named(word)
    if days is None or days in ("Mo-Su", "PH", "SH"):
        return None
    return "weekend" if days in ("Sa", "Su", "Sa-Su") else "weekday"


def period_in_name(column: str) -> tuple[str | None, str | None]:
    """``Summer weekend (m3)``. Short words such as "do" would be found in any name."""
    words = [word for word in column_key(column).split("_") if len(word) > 2]
    return next(filter(None, map(_day_type, words)), None), next(filter(None, map(_SEASONS.get, words)), None)
