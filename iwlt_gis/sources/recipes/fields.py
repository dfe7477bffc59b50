"""A recipe's steps on one field: from their columns and codes to our values."""

import math
import re

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.recipes.recipe import FieldRule
from iwlt_gis.sources.values.cells import as_text, code_key, each_distinct, required_column, texts
from iwlt_gis.sources.values.times import on_local_clock, parse_times
from iwlt_gis.sources.values.units import header_unit, parse_number, parse_quantity


def field_cells(frame: pd.DataFrame, name: str, rule: FieldRule, unit: str, source: str) -> pd.Series:
    """The field as text, None where unknown. What cannot be read as a number is passed on as it is."""
    columns = [required_column(frame, column, source) for column in rule.columns]
    cells = _gathered(frame, columns, rule)
    if rule.pattern:
        cells = _extracted(cells, rule.pattern, source)
    if rule.values is not None:
        cells = _decoded(cells, name, rule, source)
    if name == "time":
        moments = parse_times(cells, source, day_first=rule.day_first)
        local = on_local_clock(moments, rule.from_zone, rule.to_zone)
        cells = cells.where(local.isna(), local.dt.strftime("%Y-%m-%d %H:%M"))
    named_unit = header_unit(columns[0], unit) if columns and not rule.values else None
    unit_worth = named_unit[1] if named_unit else 1
    scale = unit_worth if rule.scale is None else rule.scale
    if scale != 1 or rule.offset:
        cells = each_distinct(cells, lambda text: _scaled(text, scale, rule.offset, unit))
    return cells.where(cells.notna(), as_text(rule.default))


def _gathered(frame: pd.DataFrame, columns: list[str], rule: FieldRule) -> pd.Series:
    missing = {code_key(code) for code in rule.missing}
    known = [texts(frame[column]) for column in columns]
    if missing:
        known = [each_distinct(cells, lambda text: None if code_key(text) in missing else text) for cells in known]
    if len(known) == 1:
        return known[0]
    rows = [list(filter(None, row)) for row in zip(*known, strict=True)] if known else [[]] * len(frame)
    taken = [row[:1] for row in rows] if rule.separator is None else rows
    cells = [(rule.separator or "").join(row) or None for row in taken]
    return pd.Series(cells, index=frame.index, dtype=object)


def _extracted(cells: pd.Series, pattern: str, source: str) -> pd.Series:
    try:
        search = re.compile(pattern).search
    except (re.error, OverflowError, RecursionError) as error:
        cause = tr('The pattern "{pattern}" is not valid: {error}.', pattern=pattern, error=error)
        raise InputError(cause, tr("Mend it in the recipe."), source, code="invalid-pattern") from error

    def extract(text: str) -> str | None:
        match = search(text)
        return as_text(match[1] if match.groups() else match[0]) if match else None

    return each_distinct(cells, extract)


def _decoded(cells: pd.Series, name: str, rule: FieldRule, source: str) -> pd.Series:
    values = {code_key(code): as_text(value) for code, value in (rule.values or {}).items()}
    if unmapped := sorted(code for code in cells.dropna().unique() if code_key(code) not in values):
        cause = tr(
            "The recipe does not say what {codes} in {columns} means for {field}.",
            codes=listed(unmapped, most=30),
            columns=listed(rule.columns),
            field=name,
        )
        raise InputError(cause, tr("Add each code to values, or to missing."), source, unmapped, code="unknown-code")
    return each_distinct(cells, lambda code: values[code_key(code)]).where(cells.notna(), values.get(""))


def _scaled(text: str, scale: float, offset: float, unit: str) -> str:
    number = parse_number(text) * scale
    if math.isnan(number):  # a cell that names its own unit needs only the sign
        number = parse_quantity(text, unit) * math.copysign(1, scale)
    return text if math.isnan(number) else repr(round(number + offset, 9))
