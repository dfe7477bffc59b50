"""Cells checked against the schema, and given their types."""

import math

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import asked_from_qgis
from iwlt_gis.core.errors import listed
from iwlt_gis.core.hours import hours_doubt, hours_remedy, is_hours
from iwlt_gis.sources.values.cells import code_key, column_key, each_distinct, texts
from iwlt_gis.sources.values.times import on_local_clock, parse_times
from iwlt_gis.sources.values.units import parse_quantity
from iwlt_gis.study.building.report import Fault, LayerReport, field_title
from iwlt_gis.study.schema import NO_LIMIT, Field, input_fields

DOUBTFUL_HOURS = "doubtful-hours"

_MOST_QUESTIONS = 3  # the rest share one warning
_YES = ("yes", "y", "t", "j", "ja", "si", "sì", "sí", "sim", "oui", "waar", "wahr", "vrai", "vero")
_NO = ("no", "n", "f", "nee", "nein", "non", "não", "onwaar", "falsch", "faux", "falso")
_WORDS = {
    **dict.fromkeys((*_YES, "along", "forward"), 1),
    **dict.fromkeys((*_NO, "both"), 0),
    **dict.fromkeys(("reverse", "against", "backward"), -1),
}
# As a direction these are false and true in one dataset, and from and to in the next.
_TWO_MEANINGS = ("f", "t")
_KIND_WORDS = {
    **dict.fromkeys(("fixed", "bridge", "vast", "vaste_brug"), "fixed_bridge"),
    **dict.fromkeys(("movable", "moveable", "moveable_bridge", "beweegbaar", "beweegbare_brug"), "movable_bridge"),
    "sluis": "lock",
    **dict.fromkeys(("wall", "quay", "kade", "kademuur"), "quay_wall"),
    "brug": "bridge",
    "kelder": "cellar",
}
_MUST_BE_POSITIVE = ("speed_limit_kmh", "speed_kmh", "capacity", "length_m", "beam_m")
_ZERO_FOR_NONE = ("speed_limit_kmh", "width_m", "max_length_m", "max_beam_m", "max_draught_m", "max_air_draught_m")


def typed(frame: pd.DataFrame, report: LayerReport) -> pd.DataFrame:
    """Text as ``str`` or None, and numbers as floats, in every field that the frame has."""
    result = frame.copy()
    for name, spec in input_fields(report.layer).items():
        if name not in frame:
            continue
        if frame[name].isna().all():  # most fields of most layers, so worth the short cut
            result[name] = None if spec.type in ("text", "hours", "time") else np.nan
        elif spec.type == "hours":
            result[name] = _hours(frame, spec, report)
        elif spec.type == "time":
            result[name] = _times(frame, spec, report)
        elif spec.type == "text":
            result[name] = _choices(frame, spec, report) if spec.choices else texts(frame[name])
        elif spec.type == "flag" or spec.choices:
            result[name] = _codes(frame, spec, report)
        else:
            result[name] = _amounts(frame, spec, report)
    return result


def _code_remedy(spec: Field, report: LayerReport, remedy: str) -> str:
    if report.manner != "import":
        return remedy
    if asked_from_qgis():
        return tr("{remedy} Or say what each code means, under “Codes…” in the build form.", remedy=remedy)
    example = f"fields.{spec.name}.values = {{ … }}"
    return tr("{remedy} Or say what each code means in a recipe: {example}", remedy=remedy, example=example)


def _unknown_code(spec: Field, report: LayerReport, remedy: str) -> Fault:
    cause = tr("The field {field} has an unknown code.", field=field_title(spec))
    return Fault("unknown-code", cause, _code_remedy(spec, report, remedy))


def _choices(frame: pd.DataFrame, spec: Field, report: LayerReport) -> pd.Series:
    def choice(text: str) -> str | None:
        word = column_key(text)
        return next((each for each in (word, _KIND_WORDS.get(word)) if each in spec.choices), None)

    cells = texts(frame[spec.name])
    values = each_distinct(cells, choice)
    fault = _unknown_code(spec, report, tr("Use one of {choices}.", choices=listed(spec.choices)))
    report.fault(fault, spec.name, frame[cells.notna() & values.isna()])
    return values


def _codes(frame: pd.DataFrame, spec: Field, report: LayerReport) -> pd.Series:
    """A yes or a no, or a direction."""
    cells = frame[spec.name]
    if pd.api.types.is_numeric_dtype(cells):
        values = cells.astype(float)
    else:
        cells = each_distinct(texts(cells), code_key)
        values = each_distinct(cells, lambda key: _WORDS.get(key, parse_quantity(key))).astype(float)
    remedy = tr("Use 1 (yes) or 0 (no).")
    if spec.choices:
        remedy = tr("Use 0 (both ways), 1 (along the line) or -1 (against it).")
    wrong = cells.notna() & ~values.isin(spec.choices or (0, 1))
    doubtful = cells.isin(_TWO_MEANINGS if spec.choices else ())
    if doubtful.any():
        cause = tr(
            "Do F and T in the field {field} mean false and true, or from and to (along and against the line)?",
            field=field_title(spec),
        )
        report.fault(
            Fault("ambiguous-code", cause, _code_remedy(spec, report, remedy)), spec.name, frame[doubtful | wrong]
        )
    else:
        report.fault(_unknown_code(spec, report, remedy), spec.name, frame[wrong])
    return values.mask(wrong | doubtful)


def _hours(frame: pd.DataFrame, spec: Field, report: LayerReport) -> pd.Series:
    cells = texts(frame[spec.name])
    values = each_distinct(cells, _as_hours)
    fault = Fault("unreadable-hours", tr("The hours cannot be read."), hours_remedy(), misleads=False)
    report.fault(fault, spec.name, frame[cells.notna() & values.isna()])
    doubts = each_distinct(values, hours_doubt)
    usual = doubts.value_counts().index[:_MOST_QUESTIONS]
    for doubt in dict.fromkeys(doubts[doubts.isin(usual)]):
        report.note("doubtful", DOUBTFUL_HOURS, doubt, frame[doubts == doubt], field=spec.name)
    rest = doubts.notna() & ~doubts.isin(usual)
    text = tr("The hours may not say what was meant.")
    report.note("doubtful", DOUBTFUL_HOURS, text, frame[rest], doubts[rest], field=spec.name)
    return values


def _as_hours(text: str) -> str | None:
    if text == "24/7":
        return "00:00-24:00"
    return text if is_hours(text) else None


def _times(frame: pd.DataFrame, spec: Field, report: LayerReport) -> pd.Series:
    cells = texts(frame[spec.name])
    values = on_local_clock(parse_times(cells, report.source), None, None)
    fault = Fault(
        "unreadable-time", tr("The time cannot be read."), tr("Write it as 2026-06-30 07:00."), misleads=False
    )
    report.fault(fault, spec.name, frame[cells.notna() & values.isna()])
    return values


def _amount(text: str, spec: Field) -> float:
    if spec.is_limit and code_key(text) in ("unlimited", "nolimit", "inf", "∞"):
        return NO_LIMIT
    return parse_quantity(text, spec.unit)


def _amounts(frame: pd.DataFrame, spec: Field, report: LayerReport) -> pd.Series:
    cells = frame[spec.name]
    if pd.api.types.is_numeric_dtype(cells):
        values = cells.astype(float).replace(math.inf, NO_LIMIT if spec.is_limit else math.inf)
        if cells.dtype == np.float32:  # 4.3 must not become 4.3000002, or an exact fit would fail
            values = values.round(5)
    else:
        cells = texts(cells)
        values = each_distinct(cells, lambda text: _amount(text, spec)).astype(float)
    field = field_title(spec)

    def without(wrong: pd.Series, fault: Fault) -> pd.Series:
        if not wrong.any():
            return values
        report.fault(fault, spec.name, frame[wrong])
        return values.mask(wrong)

    cause = tr("The field {field} is not a number.", field=field)
    unreadable = cells.notna() & ~np.isfinite(values)
    values = without(unreadable, Fault("not-a-number", cause, tr("Write a number."), misleads=False))
    if not spec.may_be_negative:
        negative = (values < 0) & ~(spec.is_limit & (values == NO_LIMIT))
        cause = tr("The field {field} is negative.", field=field)
        values = without(negative, Fault("negative-value", cause, _sign_remedy(spec, report)))
    if report.manner == "import" and spec.is_limit and spec.name in _ZERO_FOR_NONE:
        text = tr("The field {field} is 0, which is read as unknown. To bar the way, set closed to 1.", field=field)
        report.note("assumed", "zero-as-unknown", text, frame[values == 0], field=spec.name)
        values = values.mask(values == 0)
    if spec.name in _MUST_BE_POSITIVE:
        cause = tr("The field {field} is zero.", field=field)
        values = without(values == 0, Fault("zero-value", cause, tr("Give a number above 0.")))
    if spec.type == "integer":
        cause = tr("The field {field} is not a whole number.", field=field)
        values = without((values % 1 > 0) | (values.abs() > 2**31), Fault("not-whole", cause, tr("Round it.")))
    return values


def _sign_remedy(spec: Field, report: LayerReport) -> str:
    remedy = tr("Leave it empty if unknown.")
    if spec.is_limit:
        remedy = tr("Leave it empty if unknown, or write -1 for no limit.")
    if report.manner == "import":
        remedy = tr("{remedy} A recipe can list placeholders under missing.", remedy=remedy)
    if report.manner == "import" and spec.name == "depth_m":
        remedy = tr("{remedy} If it is the level of the bed, map it to bed_level_m.", remedy=remedy)
    return remedy
