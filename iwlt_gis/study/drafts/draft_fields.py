"""The fields of a draft recipe: a guess for each, and the doubts that the values raise."""

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipes.recipe import Cell
from iwlt_gis.sources.values.cells import code_key, texts
from iwlt_gis.study.building.column_names import amounts_in, likely_columns, out_of_line, own_column
from iwlt_gis.study.building.levels import with_level_columns
from iwlt_gis.study.building.report import LayerReport
from iwlt_gis.study.building.values import typed
from iwlt_gis.study.drafts.draft import DraftRule
from iwlt_gis.study.schema import BED_LEVEL, NO_LIMIT, Field, Layer, input_fields

_PLACEHOLDERS = (0, 99, 999, 9999, -99, -999, -9999)
_USUAL_DIRECTIONS = {"ft": 1, "tf": -1, "b": 0}


def draft_fields(frame: pd.DataFrame, layer: Layer) -> tuple[dict[str, DraftRule], list[str]]:
    """A rule for each field that a column seems to fill, and what is left to decide."""
    if layer.name == "water_levels":
        return _level_fields(frame)
    fields = input_fields(layer)
    columns = [column for column in frame.columns if column != "geometry" and texts(frame[column]).notna().any()]
    own = {name: column for name, spec in fields.items() if (column := own_column(columns, spec, layer))}
    free = [column for column in columns if column not in own.values()]
    rules: dict[str, DraftRule] = {}
    doubts: list[str] = []
    for name, spec in fields.items():
        found = [own[name]] if name in own else likely_columns(frame, free, spec)
        if not found:
            continue
        column, *rivals = found
        free = [other for other in free if other != column]
        # OpenStreetMap's exports have a business's kind in one of several columns.
        rule: DraftRule = {"from": found if (layer.name, name) == ("customers", "kind") and rivals else column}
        cells = texts(frame[column])
        if name not in own and (spec.type != "text" or spec.choices) and not _are_all_hours(cells, spec, layer):
            doubts.append(_guess_doubt(spec, layer, column, rivals))
        if spec.choices or spec.type == "flag":
            doubts += _codes(rule, cells, spec, layer)
        elif spec.type == "hours":
            doubts += _hours(cells, spec, layer)
        elif spec.is_limit:
            name, more = _limits(rule, cells, spec)
            doubts += more
            for rival in rivals:
                doubts += _outliers(texts(frame[rival]), rival, spec)
        rules[name] = rule
    return rules, doubts


def _level_fields(frame: pd.DataFrame) -> tuple[dict[str, DraftRule], list[str]]:
    try:
        rules = with_level_columns(frame, {}, "")
    except InputError as error:
        return {}, [error.cause]
    doubt = tr("Is the gauge's zero that of the study's datum? If not, give `level_m` an `offset` in metres.")
    return {name: {"from": rule.columns if rule.columns[1:] else rule.columns[0]} for name, rule in rules.items()}, [
        doubt
    ]


def _guess_doubt(spec: Field, layer: Layer, column: str, rivals: list[str]) -> str:
    sentences = [tr('Does "{column}" hold `{field}`?', column=column, field=spec.name)]
    if spec.unit:
        sentences = [tr('Does "{column}" hold `{field}`, in {unit}?', column=column, field=spec.name, unit=spec.unit)]
    if layer.name == "waterways" and spec.name == "width_m":
        sentences.append(tr("If it is the widest vessel allowed, make it `max_beam_m` instead."))
    if rivals:
        sentences.append(tr("It could also be {columns}.", columns=listed(rivals)))
    return " ".join(sentences)


def _as_read(cells: pd.Series, spec: Field, layer: Layer) -> dict[str, str | float | None]:
    """What the build would make of each distinct cell; None if nothing."""
    codes = sorted(cells.dropna().unique())
    frame = pd.DataFrame({spec.name: codes}, dtype=object)
    read = typed(frame, LayerReport(layer, "", "inspect", Notes()))[spec.name]
    return {code: None if pd.isna(value) else value for code, value in zip(codes, read, strict=True)}


def _are_all_hours(cells: pd.Series, spec: Field, layer: Layer) -> bool:
    """A zone is there for its hours. A business's may be those in which it serves its guests."""
    if layer.name != "zones" or spec.type != "hours":
        return False
    return any(_as_read(cells, spec, layer).values())


def _codes(rule: DraftRule, cells: pd.Series, spec: Field, layer: Layer) -> list[str]:
    read = _as_read(cells, spec, layer)
    if None not in read.values():
        return []
    is_direction = -1 in spec.choices
    usual = _USUAL_DIRECTIONS if is_direction else {}
    # Beside FT and TF, an N closes the line.
    doubtful = {"n"} if usual.keys() & set(map(code_key, read)) else set()
    values: dict[str, Cell] = {}
    for code, value in read.items():
        meaning = usual.get(code_key(code)) if value is None else value
        if meaning is not None and code_key(code) not in doubtful:
            values[code] = meaning if isinstance(meaning, str) else int(meaning)
    rule["values"] = values
    meanings = listed(spec.choices or (1, 0))
    if is_direction:
        meanings = tr("0 both ways, 1 along the line, -1 against it")
    names = {"field": spec.name, "meanings": meanings, "column": rule["from"]}
    if unknown := [code for code in read if code not in values]:
        codes = listed(unknown, 30)
        return [
            tr(
                'What does {codes} in "{column}" mean? Add each to `values` of `{field}`: {meanings}.',
                codes=codes,
                **names,
            )
        ]
    return [tr("The codes for `{field}` are given their usual meaning ({meanings}). Check a few on the map.", **names)]


def _hours(cells: pd.Series, spec: Field, layer: Layer) -> list[str]:
    unread = [text for text, value in _as_read(cells, spec, layer).items() if value is None]
    if not unread:
        return []
    return [tr("Hours such as {hours} cannot be read. A `pattern` can pick out the times.", hours=listed(unread, 3))]


def _limits(rule: DraftRule, cells: pd.Series, spec: Field) -> tuple[str, list[str]]:
    """The field's name, which changes if its depths are bed levels, and the doubts."""
    amounts = amounts_in(cells, spec).dropna()
    column = str(rule["from"])
    doubts: list[str] = []
    found = [code for code in _PLACEHOLDERS if (amounts == code).any()]
    if missing := [code for code in found if code < 0 or (code == 0 and spec.unit in ("m", "km/h"))]:
        rule["missing"] = missing
        text = tr(
            'In "{column}", {codes} is taken to mean unknown. If not, take it out of `missing`.',
            column=column,
            codes=listed(missing),
        )
        doubts.append(text)
    doubts += _outliers(cells, column, spec)
    if spec.name == "depth_m" and _median(amounts) < 0:
        text = tr('"{column}" is negative, so it is taken as `bed_level_m`. Set `reference_level_m`.', column=column)
        return BED_LEVEL.name, [*doubts, text]
    return spec.name, doubts


def _median(amounts: pd.Series) -> float:
    return float(amounts[~amounts.isin((*_PLACEHOLDERS, NO_LIMIT))].median())


def _outliers(cells: pd.Series, column: str, spec: Field) -> list[str]:
    amounts = amounts_in(cells, spec).dropna()
    median = _median(amounts)
    odd = np.unique(amounts[out_of_line(amounts, median)])
    if not odd.size:
        return []
    text = tr(
        '"{column}" has {values}, against a median of {median:g}. List placeholders under `missing`, and correct '
        "lost decimal points.",
        column=column,
        values=listed(f"{value:g}" for value in odd),
        median=median,
    )
    return [text]
