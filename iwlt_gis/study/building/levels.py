"""A gauge's series or a tide table, as it was published."""

import re

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.recipes.recipe import FieldRule
from iwlt_gis.sources.values.cells import column_key, each_distinct, texts
from iwlt_gis.sources.values.times import time_columns
from iwlt_gis.sources.values.units import parse_quantity
from iwlt_gis.study.building.report import Fault, LayerReport

_LEVEL_WORDS = (
    "level|livell|stand|pegel|nivel|nível|niveau|height|hoogte|altezza|hauteur|tide|marea|predict|waarde|value"
)
_UNITS_M = {"cm": 0.01, "mm": 0.001, "dm": 0.1, "ft": 0.3048, "feet": 0.3048}
_NO_READING = (-999, -999.9, -9999, -99999, 9999, 99999, 999999999)  # what gauges write in a gap
_FARTHEST_M = 20  # the world's greatest tide has a range of 16 m
_SPIKE_M = 3  # beyond the range of nearly all the readings
_MOST_CONFLICTS = 0.02  # the end of summer time repeats one hour a year


def with_level_columns(rows: pd.DataFrame, rules: dict[str, FieldRule], source: str) -> dict[str, FieldRule]:
    """The rules, completed with the columns, the unit and the placeholders that the table itself shows."""
    time = rules.get("time", FieldRule())
    level = rules.get("level_m", FieldRule())
    times = time.columns or time_columns(rows)
    if not times:
        cause = tr("No column holds dates. The columns are {columns}.", columns=listed(rows.columns))
        raise InputError(cause, _how_to_name("time"), source, code="no-column")
    levels = level.columns or [_level_column(rows.drop(columns=times, errors="ignore"), source)]
    words = column_key(levels[0]).split("_")
    scale = next((worth for unit, worth in _UNITS_M.items() if unit in words), None)
    guessed = {"from": levels, "missing": [*level.missing, *_NO_READING], "scale": scale}
    return {
        **rules,
        "time": _completed(time, {"from": times, "separator": " "}),
        "level_m": _completed(level, guessed).model_copy(update={"missing": guessed["missing"]}),
    }


def _completed(rule: FieldRule, guessed: dict[str, object]) -> FieldRule:
    return FieldRule.model_validate(guessed | rule.model_dump(by_alias=True, exclude_defaults=True))


def _how_to_name(field: str) -> str:
    value = f"water_levels.{field}=…"
    return tr("Name it with {option} {value}.", option=option_name("build", "fields"), value=value)


def _level_column(rows: pd.DataFrame, source: str) -> str:
    numeric = [column for column in rows.columns if column != "geometry" and _holds_numbers(rows[column])]
    named = [column for column in numeric if re.search(_LEVEL_WORDS, column_key(column))]
    found = [column for column in rows.columns if column_key(column) == "level_m"] or named or numeric
    if len(found) == 1:
        return found[0]
    cause = tr("Which column holds the water level? The columns are {columns}.", columns=listed(found or rows.columns))
    raise InputError(cause, _how_to_name("level_m"), source, code="no-column")


def _holds_numbers(values: pd.Series) -> bool:
    cells = texts(values.dropna().head(200)).dropna()
    return bool(each_distinct(cells, lambda text: parse_quantity(text, "m")).notna().mean() > 0.5)


def checked_levels(frame: pd.DataFrame, report: LayerReport, reference_level_m: float) -> pd.DataFrame:
    """Levels that cannot be metres on the study's datum are refused, and a lone wild reading is a gap."""
    levels = frame.get("level_m", pd.Series(dtype=float)).astype(float)
    if levels.isna().all():
        return frame
    if fault := _unit_fault(levels.dropna(), reference_level_m):
        if report.manner != "inspect":
            raise InputError(fault.cause, fault.remedy, report.source, code=fault.code)
        report.remark("invalid", fault.code, f"{fault.cause} {fault.remedy}")
        return frame
    low, high = _usual_range(levels.dropna())
    wild = (levels - levels.median()).abs() > _FARTHEST_M
    cause = tr("The level lies over {limit} m from the others.", limit=_FARTHEST_M)
    report.fault(Fault("wild-level", cause, tr("Empty it."), misleads=False), "level_m", frame[wild])
    spikes = ~wild & ((levels < low - _SPIKE_M) | (levels > high + _SPIKE_M))
    text = tr("The level is far out of line, and is kept. If it marks a gap, list it under missing in a recipe.")
    report.note("implausible_value", "level-spike", text, frame[spikes], levels[spikes])
    return frame.assign(level_m=levels.mask(wild))


def _usual_range(levels: pd.Series) -> tuple[float, float]:
    low, high = np.quantile(levels, [0.05, 0.95], method="nearest")
    return float(low), float(high)


def _unit_fault(levels: pd.Series, reference_level_m: float) -> Fault | None:
    low, high = _usual_range(levels)
    fractions = (levels - levels.iloc[0]).round(6) % 1  # an offset may have shifted them all
    is_whole = bool((fractions == 0).all())
    is_off = abs(levels.median() - reference_level_m) > _FARTHEST_M
    # No gauge reads to the whole metre.
    if high - low > _FARTHEST_M or (is_whole and (levels.nunique() > 7 or is_off)):
        unit = "mm" if high - low > 50 * _FARTHEST_M else "cm"
        cause = tr(
            "Water levels from {low:g} to {high:g} cannot be metres. They are probably in {unit}.",
            low=levels.min(),
            high=levels.max(),
            unit=unit,
        )
        example = f"fields.level_m = {{ scale = {_UNITS_M[unit]} }}"
        remedy = tr("Put the unit in the column's name, or give a scale in a recipe: {example}", example=example)
        return Fault("levels-not-metres", cause, remedy)
    if is_off:
        cause = tr(
            "The water levels lie around {median:g} m, but the clearances and depths hold at {reference:g} m.",
            median=levels.median(),
            reference=reference_level_m,
        )
        remedy = tr(
            "Set {option}, or bring the levels to the study's datum with scale and offset in a recipe.",
            option=option_name("build", "reference_level_m"),
        )
        return Fault("levels-off-datum", cause, remedy)
    return None


def as_series(frame: pd.DataFrame, report: LayerReport) -> pd.DataFrame:
    """In order of time, with one row for each. ``frame`` has both fields, and its own row numbers."""
    timeless = frame["time"].isna()
    text = tr("A level without a time is left out.")
    report.note("skipped", "no-time", text, frame[timeless & frame["level_m"].notna()])
    series = frame[~timeless].drop_duplicates(["time", "level_m"])
    # A known level goes before a gap at the same time.
    series = series.iloc[np.lexsort((series["level_m"].isna(), series["time"]))]
    repeated = series["time"].duplicated()
    conflicts = series[repeated & series["level_m"].notna()]
    if report.manner == "import":
        _require_one_gauge(series, conflicts, report)
    text = tr("There are two levels for one time, and the first is kept.")
    report.note("skipped", "repeated-time", text, conflicts)
    series = series[~repeated]
    if report.manner == "import":
        _describe(series, report)
    return series


def _require_one_gauge(series: pd.DataFrame, conflicts: pd.DataFrame, report: LayerReport) -> None:
    if series["level_m"].isna().all():
        cause = tr("No row has both a time and a level that can be read.")
        raise InputError(cause, tr("Write times as 2026-06-30 07:00."), report.source, code="empty-layer")
    if len(conflicts) > max(_MOST_CONFLICTS * len(series), 6):
        cause = tr("Many times have several levels, such as {times}.", times=listed(report.labels(conflicts), 2))
        remedy = tr("Keep one gauge with where in a recipe, or name the column with the time of day too.")
        raise InputError(cause, remedy, report.source, code="several-gauges")


def _describe(series: pd.DataFrame, report: LayerReport) -> None:
    levels = series["level_m"]
    text = tr(
        "The levels run from {first} to {last} on the city's clock, and from {low:.2f} to {high:.2f} m on the study's "
        "datum. If the gauge has another zero or keeps another time, give offset, or from_zone and to_zone, in a "
        "recipe.",
        first=series["time"].iloc[0].strftime("%Y-%m-%d %H:%M"),
        last=series["time"].iloc[-1].strftime("%Y-%m-%d %H:%M"),
        low=levels.min(),
        high=levels.max(),
    )
    report.remark("assumed", "levels-read", text, field="level_m")
    report.note(
        "assumed", "level-gap", tr("There is no level at this time, so it stays unknown."), series[levels.isna()]
    )
