"""What became of each column of a file, and what was left aside that looks as if it matters."""

import json
import re
import shlex
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import TypedDict

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.errors import listed
from iwlt_gis.core.hours import is_hours
from iwlt_gis.core.hours_grammar import clock_minutes
from iwlt_gis.sources.recipes.recipe import LayerRule
from iwlt_gis.sources.values.cells import column_key, find_column, texts
from iwlt_gis.sources.values.coordinates import PlaceCells
from iwlt_gis.study.building.column_names import amounts_in, candidate_columns, likely_columns, out_of_line
from iwlt_gis.study.building.report import LayerReport, field_title
from iwlt_gis.study.schema import input_fields

_ONLY_LABELS = ("id", "name", "highway", "condition")  # no answer depends on these
_RULE_WORDS = re.compile(
    r"(^|_)(max|min)(_|$|[a-z]{5})|limit|restrict|allow|permitted|access|only|forbid|verbod|toegang|beperk|divieto"
)
_MAIN_HOURS = ("hours", "hours_drive")
_END_WORDS = (
    "open|opens|opening|start|from|begin|earliest|ready|van|vanaf|von|apertura|dalle",
    "close|closes|closing|end|to|until|latest|due|tot|eind|sluit|dicht|bis|chiusura|alle",
)
_RULED_LAYERS = ("waterways", "structures", "streets", "zones", "satellites")


class ColumnUse(TypedDict):
    layer: str
    source: str
    read: dict[str, str]  # our field, and the columns that fill it
    unread: list[str]


def accounted(
    rows: pd.DataFrame, feeds: Mapping[str, list[str]], place: PlaceCells, rule: LayerRule, report: LayerReport
) -> ColumnUse:
    """Notes the columns that were not read and may matter."""
    steering = [*place.columns, *rule.where, *(join.on for join in rule.join), "geometry"]
    used = {column_key(name) for name in (*steering, *(column for each in feeds.values() for column in each))}
    unread = [column for column in rows.columns if column_key(column) not in used and rows[column].notna().any()]
    asked = ask_about_near_misses(rows, unread, feeds.keys(), report)
    rule_like = [column for column in unread if column not in asked and _RULE_WORDS.search(column_key(column))]
    if rule_like and report.layer.name in _RULED_LAYERS:
        text = tr("These columns look like rules or limits, and are not read: {columns}.", columns=listed(rule_like))
        report.remark("unread", "unread-rules", text)
    read = {field: " + ".join(columns) for field, columns in feeds.items() if columns}
    return {"layer": report.layer.name, "source": Path(rule.source).name, "read": read, "unread": unread}


def ask_about_near_misses(
    rows: pd.DataFrame, unread: list[str], filled: Collection[str], report: LayerReport
) -> set[str]:
    """Returns the columns that were asked about."""
    asked: set[str] = set()
    for name, spec in input_fields(report.layer).items():
        if name in filled or name in _ONLY_LABELS or (name == "kind" and not spec.choices):
            continue
        free = [column for column in unread if column not in asked]
        likely = likely_columns(rows, free, spec)
        if name in _MAIN_HOURS:
            if ends := _opening_and_closing(rows, free):
                asked.update(ends)
                _ask_about_two_columns(ends, name, report)
                continue
            likely = likely or [column for column in free if _mostly(rows[column], _is_plainly_hours)]
        if not likely:
            continue
        asked.add(likely[0])
        remedy = tr("If so, rename it to {name}.", name=name)
        if report.manner == "import":
            assignment = shlex.quote(f"{report.layer.name}.{name}={likely[0]}")
            remedy = tr("If so, add {option} {value}.", option=option_name("build", "fields"), value=assignment)
        if (report.layer.name, name) == ("waterways", "width_m"):
            remedy = tr("{remedy} If it is the widest vessel allowed, make it max_beam_m instead.", remedy=remedy)
        text = tr(
            'Column "{column}" is not read. Does it hold {field}? {remedy}',
            column=likely[0],
            field=field_title(spec),
            remedy=remedy,
        )
        report.remark("unread", "unread-column", text, field=name)
    return asked


def _mostly(values: pd.Series, holds: Callable[[str], bool]) -> bool:
    cells = texts(values.dropna().head(100)).dropna()
    return 2 * sum(map(holds, cells)) > len(cells)


def _is_plainly_hours(text: str) -> bool:
    """A house number such as 7-11 is not."""
    return re.search(r"(?i)\d:\d\d|\d ?[ap]m", text) is not None and is_hours(text)


def _opening_and_closing(rows: pd.DataFrame, columns: list[str]) -> list[str]:
    """The two columns in which a table gives the ends of its hours, if it has them."""
    ends = []
    for words in _END_WORDS:
        named = (column for column in columns if re.search(f"(^|_)({words})(_|$)", column_key(column)))
        ends.append(next((c for c in named if _mostly(rows[c], lambda text: clock_minutes(text) is not None)), ""))
    return ends if all(ends) and len(set(ends)) == 2 else []


def _ask_about_two_columns(ends: list[str], field: str, report: LayerReport) -> None:
    example = f'fields.{field} = {{ from = {json.dumps(ends, ensure_ascii=False)}, separator = "-" }}'
    text = tr(
        'Columns "{opens}" and "{closes}" are not read. If they hold the hours for freight, put them together in a '
        "recipe: {example}",
        opens=ends[0],
        closes=ends[1],
        example=example,
    )
    report.remark("unread", "unread-column", text, field=field)


def note_unread_outliers(rows: pd.DataFrame, unread: list[str], frame: pd.DataFrame, report: LayerReport) -> None:
    """A survey often measures a bridge twice. A slip in the column left aside casts doubt on that row's other."""
    for spec in report.layer.fields:
        if not (spec.is_limit and spec.name in frame):
            continue
        for column in candidate_columns(spec.name, unread):
            cells = texts(rows[column])
            amounts = amounts_in(cells, spec).reindex(rows.index)
            odd = out_of_line(amounts) & frame[spec.name].notna() & ~out_of_line(frame[spec.name])
            text = tr(
                'Check its {field}, as column "{column}", which is not read, is far out of line.',
                field=field_title(spec),
                column=column,
            )
            report.note("implausible_value", "implausible-twin", text, frame[odd], cells[odd], field=spec.name)


def note_cad_layers(everything: pd.DataFrame, kept: pd.DataFrame, rule: LayerRule, report: LayerReport) -> None:
    """A drawing is one layer to GDAL, in which setting-out lines and hatching pass for canals."""
    column = find_column(everything.columns, "Layer")
    if column is None or not {"EntityHandle", "SubClasses"} & set(everything.columns):
        return
    read = sorted(texts(kept[column]).dropna().unique())
    left = sorted(set(texts(everything[column]).dropna()) - set(read))
    if len(read) > 1 and find_column(rule.where, column) is None:
        example = f'where = {{ {column} = "{read[0]}" }}'
        text = tr(
            "The drawing mixes the CAD layers {layers}, and all are read. Choose in a recipe: {example}",
            layers=listed(read, 30),
            example=example,
        )
        report.remark("doubtful", "mixed-cad-layers", text, field="id")  # until a line is deleted
    if left:
        text = tr("These CAD layers are not read: {layers}.", layers=listed(left, 30))
        report.remark("filtered", "unread-cad-layers", text)
