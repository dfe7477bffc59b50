"""A file's columns as our fields."""

from collections.abc import Mapping

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.sources.recipes.fields import field_cells
from iwlt_gis.sources.recipes.recipe import FieldRule
from iwlt_gis.sources.values.cells import required_column
from iwlt_gis.sources.values.thousands import settled_thousands
from iwlt_gis.study.building.column_names import days_covered, load_unit, own_column
from iwlt_gis.study.building.report import LayerReport, field_title
from iwlt_gis.study.schema import Field, input_fields

_FOR_ONE_DAY = ("demand", "pickup", "max_throughput", "fixed_cost")


def feeding_columns(frame: pd.DataFrame, rules: Mapping[str, FieldRule], report: LayerReport) -> dict[str, list[str]]:
    """For each field that is filled, the columns that fill it. One that only has a default has none."""
    fields = input_fields(report.layer)
    for name in rules.keys() - fields.keys():
        cause = tr('The {layer} layer has no field "{name}".', layer=report.title, name=name)
        raise InputError(cause, choose_from(name, fields), report.source, code="unknown-field")
    feeds = {}
    for name, spec in fields.items():
        rule = rules.get(name, FieldRule())
        if "columns" in rule.model_fields_set:  # from = [] names no column at all
            feeds[name] = [required_column(frame, column, report.source) for column in rule.columns]
        elif column := own_column(frame.columns, spec, report.layer):
            feeds[name] = [column]
        elif rule.default is not None:
            feeds[name] = []
        elif name in rules:
            cause = tr("The recipe names no column for {field}.", field=field_title(spec))
            raise InputError(cause, tr('Add from = "COLUMN" or a default.'), report.source, code="no-column")
    return feeds


def mapped(
    frame: pd.DataFrame, feeds: Mapping[str, list[str]], rules: Mapping[str, FieldRule], report: LayerReport
) -> pd.DataFrame:
    """The frame in our field names; the values are not checked yet."""
    fields = input_fields(report.layer)
    cells = {}
    for name, columns in feeds.items():
        spec = fields[name]
        rule = rules.get(name, FieldRule()).model_copy(update={"columns": columns})
        if spec.type in ("number", "integer") and rule.values is None and rule.pattern is None:
            frame = _with_thousands_settled(frame, columns, spec, report)
        if columns == [name] and name not in rules:
            cells[name] = frame[name]
        else:
            cells[name] = field_cells(frame, name, rule, spec.unit, report.source)
        if columns and rule.scale is None:
            _note_other_measure(columns[0], spec, report)
    table = pd.DataFrame(cells, index=frame.index)
    return gpd.GeoDataFrame(table, geometry=frame.geometry) if report.layer.geometry_type else table


def _note_other_measure(column: str, spec: Field, report: LayerReport) -> None:
    if unit := load_unit(column, spec):
        text = tr(
            'Column "{column}" is in {unit}, and is not converted. Set {setting} to match, or give a scale in a '
            "recipe.",
            column=column,
            unit=unit,
            setting=setting_name("unit"),
        )
        report.remark("doubtful", "load-unit", text, field=spec.name)
    if spec.name in _FOR_ONE_DAY and (days := days_covered(column)):
        example = f"scale = {1 / days:.3g}"
        text = tr(
            'Column "{column}" seems to cover {days:.0f} days, but is read as one day\'s. Convert it in a recipe: '
            "{example}",
            column=column,
            days=days,
            example=example,
        )
        report.remark("doubtful", "load-period", text, field=spec.name)


def _with_thousands_settled(frame: pd.DataFrame, columns: list[str], spec: Field, report: LayerReport) -> pd.DataFrame:
    # A load, a sum of money or a reach may run into thousands. A clearance of 2,450 m would let every vessel through.
    may_be_large = not spec.unit or spec.name == "reach_m"
    for column in columns:
        cells, remarks = settled_thousands(frame, column, may_be_large=may_be_large)
        for remark in remarks:
            report.remark("assumed", "thousands-mark", remark, field=spec.name)
        if remarks:
            frame = frame.assign(**{column: cells})
    return frame
