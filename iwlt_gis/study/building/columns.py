"""Which of a file's columns fills which of our fields."""

from collections.abc import Collection, Mapping

import geopandas as gpd
import pandas as pd

from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipes.fields import field_cells
from iwlt_gis.sources.recipes.recipe import FieldRule
from iwlt_gis.sources.values.cells import column_key, find_column, required_column
from iwlt_gis.sources.values.thousands import settled_thousands
from iwlt_gis.sources.values.units import header_unit
from iwlt_gis.study.schema import BED_LEVEL, Field, Layer

_SHAPEFILE_NAME = 10  # the letters that a shapefile keeps of a name
_ALIASES = {
    ("streets", "oneway_drive"): "oneway",
    ("streets", "oneway_cycle"): "oneway",
    ("profiles", "name"): "profile",
}


def input_fields(layer: Layer) -> dict[str, Field]:
    """The fields that a source may fill: a bed level may stand in for a depth."""
    fields = {spec.name: spec for spec in layer.fields}
    return {**fields, BED_LEVEL.name: BED_LEVEL} if "depth_m" in fields else fields


def stem(spec: Field) -> str:
    """The field's name without its unit."""
    named = header_unit(spec.name, spec.unit)
    return named[0] if named else spec.name


def own_column(columns: Collection[str], spec: Field, layer: Layer) -> str | None:
    """The column that has the field's name: in any case, with any unit, or cut short by a shapefile."""
    if found := find_column(columns, spec.name):
        return found
    short = spec.name[:_SHAPEFILE_NAME]
    is_unique = [other.name[:_SHAPEFILE_NAME] for other in layer.fields].count(short) <= 1
    for column in columns:
        named = header_unit(column, spec.unit)
        if (named and named[0] == stem(spec)) or (is_unique and column.lower() == short):
            return column
    alias = _ALIASES.get((layer.name, spec.name))
    return find_column(columns, alias) if alias else None


def mapped(
    frame: pd.DataFrame, layer: Layer, rules: Mapping[str, FieldRule], source: str, notes: Notes
) -> pd.DataFrame:
    """The frame in our field names; the values are not checked yet."""
    fields = input_fields(layer)
    for name in rules.keys() - fields.keys():
        raise InputError(f'The {layer.name} layer has no field "{name}".', choose_from(name, fields), source)
    used = {column_key(column) for rule in rules.values() for column in rule.columns}
    cells = {}
    for name, spec in fields.items():
        rule = rules.get(name, FieldRule())
        is_named = "columns" in rule.model_fields_set  # from = [] names no column at all
        column = None if is_named else own_column(frame.columns, spec, layer)
        if spec.type in ("number", "integer") and rule.values is None and rule.pattern is None:
            theirs = [column] if column else [required_column(frame, each, source) for each in rule.columns]
            frame = _with_thousands_settled(frame, theirs, spec, layer, notes)
        if column == name and name not in rules:
            cells[name] = frame[column]
        elif column or is_named or rule.default is not None:
            named = rule.model_copy(update={"columns": [column]}) if column else rule
            cells[name] = field_cells(frame, name, named, spec.unit, source)
        elif name in rules:
            raise InputError(f"The recipe names no column for {name}.", 'Add from = "COLUMN" or a default.', source)
        elif (like := find_column(frame.columns, stem(spec))) and column_key(like) not in used:
            text = f'column "{like}" names no unit and is not read; to use it, add --field {layer.name}.{name}={like}'
            notes.remark(layer.name, "missing", text)
    table = pd.DataFrame(cells, index=frame.index)
    return gpd.GeoDataFrame(table, geometry=frame.geometry) if layer.geometry_type else table


def _with_thousands_settled(
    frame: pd.DataFrame, columns: list[str], spec: Field, layer: Layer, notes: Notes
) -> pd.DataFrame:
    # A load, a sum of money or a reach may run into thousands. A clearance of 2,450 m would let every vessel through.
    may_be_large = not spec.unit or spec.name == "reach_m"
    for column in columns:
        cells, remarks = settled_thousands(frame, column, may_be_large=may_be_large)
        for remark in remarks:
            notes.remark(layer.name, "assumed", remark)
        frame = frame.assign(**{column: cells}) if remarks else frame
    return frame
