"""Cells checked against the schema, and given their types."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.hours import is_hours
from iwlt_gis.sources.notes import Kind, Notes
from iwlt_gis.sources.values.cells import code_key, column_key, each_distinct, texts
from iwlt_gis.sources.values.times import on_local_clock, parse_times
from iwlt_gis.sources.values.units import parse_quantity
from iwlt_gis.study.building.columns import input_fields
from iwlt_gis.study.schema import BED_LEVEL, NO_LIMIT, Field, Layer

# import: other people's data, in which a stray word is unknown but a wrong code misleads.
# edit: the planner's own cells, where every fault is a slip to mend. inspect: every fault is only noted.
Manner = Literal["import", "edit", "inspect"]

_WORDS = {
    **dict.fromkeys(("yes", "y", "t", "ja", "si", "sì", "oui", "waar", "wahr", "vrai", "vero", "along", "forward"), 1),
    **dict.fromkeys(("no", "n", "f", "nee", "nein", "non", "onwaar", "falsch", "faux", "falso", "both"), 0),
    **dict.fromkeys(("reverse", "against", "backward"), -1),
}
_KIND_WORDS = {"fixed": "fixed_bridge", "bridge": "fixed_bridge", "movable": "movable_bridge"}
_MAY_BE_NEGATIVE = ("level", "level_m", BED_LEVEL.name)
_MUST_BE_POSITIVE = ("speed_limit_kmh", "speed_kmh", "capacity", "length_m", "beam_m")
_ZERO_FOR_NONE = ("speed_limit_kmh", "width_m", "max_length_m", "max_beam_m", "max_draught_m", "max_air_draught_m")


@dataclass(frozen=True)
class Report:
    """Where the faults in one layer go."""

    layer: Layer
    source: str
    manner: Manner
    notes: Notes

    def labels(self, frame: pd.DataFrame) -> list[str]:
        """Rows by their own ids, or else by their numbers."""
        ids = texts(frame[self.layer.key]) if self.layer.key in frame else [None] * len(frame)
        return [name or f"row {row}" for name, row in zip(ids, frame.index, strict=True)]

    def note(self, kind: Kind, text: str, rows: pd.DataFrame, details: object = None) -> None:
        shapes = rows.geometry if self.layer.geometry_type else None
        self.notes.add(self.layer.name, kind, text, self.labels(rows), details, shapes)  # type: ignore[arg-type]

    def fault(self, what: str, remedy: str, rows: pd.DataFrame, cells: pd.Series, *, misleads: bool) -> None:
        """Refuse these rows' cells, or note that they are read as empty."""
        if not len(cells):
            return
        if self.manner == "edit" or (self.manner == "import" and misleads):
            labels = self.labels(rows)
            cause = f"In {self.layer.name}, {what}: {listed(texts(cells).unique(), most=30)}, at {listed(labels, 5)}."
            raise InputError(cause, remedy, self.source, labels)
        self.note("invalid" if misleads else "unreadable", f"{what}, and is read as empty", rows, texts(cells))


def typed(frame: pd.DataFrame, report: Report) -> pd.DataFrame:
    """Text as ``str`` or None, and numbers as floats, in every field that the frame has."""
    result = frame.copy()
    for name, spec in input_fields(report.layer).items():
        if name not in frame or (frame[name].dtype == float and spec.type == "number" and frame[name].isna().all()):
            continue
        if spec.type == "hours":
            result[name] = _hours(frame, spec, report)
        elif spec.type == "time":
            result[name] = _times(frame, report)
        elif spec.type == "text":
            result[name] = _choices(frame, spec, report) if spec.choices else texts(frame[name])
        else:
            result[name] = _numbers(frame, spec, report)
    return result


def _code_remedy(spec: Field, report: Report, choices: object) -> str:
    how = f" Say what each code means in a recipe: {spec.name} = {{ from = …, values = {{ … }} }}."
    return f"Use {choices}." + how * (report.manner == "import")


def _choices(frame: pd.DataFrame, spec: Field, report: Report) -> pd.Series:
    def choice(text: str) -> str | None:
        word = _KIND_WORDS.get(column_key(text), column_key(text))
        return word if word in spec.choices else None

    cells = texts(frame[spec.name])
    values = each_distinct(cells, choice)
    wrong = cells.notna() & values.isna()
    remedy = _code_remedy(spec, report, f"one of {listed(spec.choices)}")
    report.fault(f"{spec.name} has an unknown code", remedy, frame[wrong], cells[wrong], misleads=True)
    return values


def _hours(frame: pd.DataFrame, spec: Field, report: Report) -> pd.Series:
    def checked(text: str) -> str | None:
        if text == "24/7":
            return "00:00-24:00"
        return text if is_hours(text) else None

    cells = texts(frame[spec.name])
    values = each_distinct(cells, checked)
    wrong = cells.notna() & values.isna()
    remedy = "Write them as 07:00-11:00, 20:00-02:00."
    report.fault("hours cannot be read", remedy, frame[wrong], cells[wrong], misleads=False)
    return values


def _times(frame: pd.DataFrame, report: Report) -> pd.Series:
    cells = texts(frame["time"])
    values = on_local_clock(parse_times(cells, report.source), None, None)
    wrong = cells.notna() & values.isna()
    report.fault("time cannot be read", "Write it as 2026-06-30 07:00.", frame[wrong], cells[wrong], misleads=False)
    return values


def _number(text: str, spec: Field) -> float:
    key = code_key(text)
    if spec.is_limit and key in ("unlimited", "nolimit", "inf", "∞"):
        return NO_LIMIT
    if spec.type == "flag" or spec.choices:
        return _WORDS.get(key, parse_quantity(key))
    return parse_quantity(text, spec.unit)


def _numbers(frame: pd.DataFrame, spec: Field, report: Report) -> pd.Series:
    name, cells = spec.name, frame[spec.name]
    if pd.api.types.is_numeric_dtype(cells):
        values = cells.astype(float).replace(math.inf, NO_LIMIT if spec.is_limit else math.inf)
        if cells.dtype == np.float32:  # 4.3 must not become 4.3000002, or an exact fit would fail
            values = values.round(5)
    else:
        cells = texts(cells)
        values = each_distinct(cells, lambda text: _number(text, spec)).astype(float)

    def drop(wrong: pd.Series, what: str, remedy: str, *, misleads: bool = True) -> pd.Series:
        if not wrong.any():
            return values
        report.fault(f"{name} {what}", remedy, frame[wrong], cells[wrong], misleads=misleads)
        return values.mask(wrong)

    if spec.type == "flag" or spec.choices:
        meanings = "0 (both ways), 1 (along the line) or -1 (against it)" if spec.choices else "1 (yes) or 0 (no)"
        wrong = cells.notna() & ~values.isin(spec.choices or (0, 1))
        return drop(wrong, "has an unknown code", _code_remedy(spec, report, meanings))
    values = drop(cells.notna() & ~np.isfinite(values), "is not a number", "Write a number.", misleads=False)
    if name not in _MAY_BE_NEGATIVE:
        values = drop((values < 0) & ~(spec.is_limit & (values == NO_LIMIT)), "is negative", _sign_remedy(spec, report))
    if report.manner == "import" and spec.is_limit and name in _ZERO_FOR_NONE:
        report.note("assumed", f"{name} is 0, which is read as unknown; closed = 1 bars the way", frame[values == 0])
        values = values.mask(values == 0)
    if name in _MUST_BE_POSITIVE:
        values = drop(values == 0, "is zero", "Give a number above 0.")
    if spec.type == "integer":
        values = drop((values % 1 > 0) | (values.abs() > 2**31), "is not a whole number", "Round it.")
    return values


def _sign_remedy(spec: Field, report: Report) -> str:
    remedy = "Leave it empty if unknown" + (", or write -1 for no limit." if spec.is_limit else ".")
    if report.manner != "import":
        return remedy
    level = " If it is the level of the bed, map it to bed_level_m." * (spec.name == "depth_m")
    return f"{remedy} A recipe can list placeholders under missing.{level}"
