"""The fields of a draft recipe: a guess for each, and the doubts that the values raise."""

from typing import Any

import numpy as np
import pandas as pd

from iwlt_gis.core.errors import listed
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.cells import code_key, texts
from iwlt_gis.study.building.columns import input_fields, own_column
from iwlt_gis.study.building.values import Report, typed
from iwlt_gis.study.drafts.guessing import amounts_in, candidate_columns, out_of_line
from iwlt_gis.study.schema import BED_LEVEL, NO_LIMIT, Field, Layer

_PLACEHOLDERS = (0, 99, 999, 9999, -99, -999, -9999)
_USUAL_CODES = {"ft": 1, "tf": -1, "b": 0}

Rule = dict[str, Any]


def draft_fields(frame: pd.DataFrame, layer: Layer) -> tuple[dict[str, Rule], list[str]]:
    """A rule for each field that a column seems to fill, and what is left to decide."""
    fields = input_fields(layer)
    columns = [column for column in frame.columns if column != "geometry" and texts(frame[column]).notna().any()]
    own = {name: column for name, spec in fields.items() if (column := own_column(columns, spec, layer))}
    free = [column for column in columns if column not in own.values()]
    rules: dict[str, Rule] = {}
    doubts: list[str] = []
    for name, spec in fields.items():
        found = [own[name]] if name in own else [c for c in candidate_columns(name, free) if _suits(frame[c], spec)]
        if not found:
            continue
        free = [column for column in free if column != found[0]]
        rule: Rule = {"from": found if name == "kind" and layer.name == "customers" and found[1:] else found[0]}
        cells = texts(frame[found[0]])
        if name not in own and (spec.type != "text" or spec.choices):
            doubts.append(_guess_doubt(spec, layer, found))
        if spec.choices or spec.type == "flag":
            doubts += _codes(rule, cells, spec, layer)
        elif spec.type == "hours":
            doubts += _hours(cells, spec, layer)
        elif spec.type != "text":
            name, more = _amounts(rule, cells, spec)
            doubts += more
            for rival in found[1:] if spec.is_limit else ():
                doubts += _outliers(texts(frame[rival]), rival, spec)
        rules[name] = rule
    return rules, doubts


def _suits(values: pd.Series, spec: Field) -> bool:
    cells = texts(values).dropna()
    if spec.name == "id":
        return cells.nunique() >= 0.9 * len(cells)
    if spec.choices or spec.type == "flag":
        return cells.nunique() <= 30
    return spec.type in ("text", "hours") or amounts_in(cells, spec).notna().mean() > 0.5


def _guess_doubt(spec: Field, layer: Layer, found: list[str]) -> str:
    doubt = f'Does "{found[0]}" hold `{spec.name}`' + f", in {spec.unit}" * bool(spec.unit) + "?"
    if layer.name == "waterways" and spec.name == "width_m":
        doubt += " If it is the widest vessel allowed, make it `max_beam_m` instead."
    return doubt + f" It could also be {listed(found[1:])}." * bool(found[1:])


def _as_read(cells: pd.Series, spec: Field, layer: Layer) -> dict[str, Any]:
    """What the build would make of each distinct cell; None if nothing."""
    codes = sorted(cells.dropna().unique())
    frame = pd.DataFrame({spec.name: codes}, dtype=object)
    read = typed(frame, Report(Layer(layer.name, None, layer.fields), "", "inspect", Notes()))[spec.name]
    return {code: None if pd.isna(value) else value for code, value in zip(codes, read, strict=True)}


def _codes(rule: Rule, cells: pd.Series, spec: Field, layer: Layer) -> list[str]:
    read = _as_read(cells, spec, layer)
    if None not in read.values():
        return []
    usual = _USUAL_CODES if spec.name.startswith("oneway") else {}
    values = {code: usual.get(code_key(code)) if value is None else value for code, value in read.items()}
    rule["values"] = {code: v if isinstance(v, str) else int(v) for code, v in values.items() if v is not None}
    meanings = "0 both ways, 1 along the line, -1 against it" if usual else listed(spec.choices or (1, 0))
    if unknown := [code for code, value in values.items() if value is None]:
        remedy = f"Add each to `values` of `{spec.name}`: {meanings}."
        return [f'What does {listed(unknown, 30)} in "{rule["from"]}" mean? {remedy}']
    return [f"The codes for `{spec.name}` are given their usual meaning ({meanings}). Check a few on the map."]


def _hours(cells: pd.Series, spec: Field, layer: Layer) -> list[str]:
    unread = [text for text, value in _as_read(cells, spec, layer).items() if value is None]
    return [f"Hours such as {listed(unread, 3)} cannot be read; a pattern can pick out the times."] * bool(unread)


def _amounts(rule: Rule, cells: pd.Series, spec: Field) -> tuple[str, list[str]]:
    """The field's name, which changes if its depths are bed levels, and the doubts."""
    amounts = amounts_in(cells, spec).dropna()
    column = rule["from"]
    if not spec.is_limit:
        return spec.name, []
    doubts = []
    found = [code for code in _PLACEHOLDERS if (amounts == code).any()]
    if missing := [code for code in found if code < 0 or (code == 0 and spec.unit in ("m", "km/h"))]:
        rule["missing"] = missing
        doubts.append(f'In "{column}", {listed(missing)} is taken to mean unknown. If not, take it out of `missing`.')
    doubts += _outliers(cells, column, spec)
    if spec.name == "depth_m" and _median(amounts) < 0:
        return BED_LEVEL.name, [
            *doubts,
            f'"{column}" is negative, so it is taken as `bed_level_m`. Set `reference_level_m`.',
        ]
    return spec.name, doubts


def _median(amounts: pd.Series) -> float:
    return float(amounts[~amounts.isin((*_PLACEHOLDERS, NO_LIMIT))].median())


def _outliers(cells: pd.Series, column: str, spec: Field) -> list[str]:
    amounts = amounts_in(cells, spec).dropna()
    median = _median(amounts)
    values = listed(f"{value:g}" for value in np.unique(amounts[out_of_line(amounts, median)]))
    remedy = "List placeholders under `missing`, and correct lost decimal points."
    return [f'"{column}" has {values}, against a median of {median:g}. {remedy}'] * bool(values)
