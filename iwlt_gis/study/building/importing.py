"""One layer of a study, from the sources that a recipe names."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import pandas as pd
from pyproj import CRS

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipes.recipe import LayerRule
from iwlt_gis.sources.recipes.rows import selected
from iwlt_gis.sources.values.cells import column_key, texts
from iwlt_gis.sources.values.crs import require_crs
from iwlt_gis.study.building.columns import input_fields, mapped
from iwlt_gis.study.building.defaults import with_defaults
from iwlt_gis.study.building.features import drawn, identified, in_id_order, in_map_order, require_names, single_parts
from iwlt_gis.study.building.references import REGULATED
from iwlt_gis.study.building.values import Report, typed
from iwlt_gis.study.drafts.guessing import amounts_in, candidate_columns, out_of_line
from iwlt_gis.study.schema import BED_LEVEL, Layer, conformed


@dataclass(frozen=True)
class Batch:
    """The rows of one source, in our fields and their own CRS."""

    frame: pd.DataFrame
    report: Report


def batch_of(raw: pd.DataFrame, layer: Layer, rule: LayerRule, reference_level_m: float, notes: Notes) -> Batch:
    report = Report(layer, rule.source, "import", notes)
    if layer.geometry_type:
        if not isinstance(raw, gpd.GeoDataFrame):
            cause = f"The {layer.name} layer has no geometry and no coordinates; its columns are {listed(raw.columns)}."
            remedy = "Add lon and lat columns, or name the columns as x and y, or as wkt, in a recipe."
            raise InputError(cause, remedy, rule.source)
        require_crs(raw, layer.name, rule.source)
    rows = selected(raw, rule, layer.name, notes)
    frame = typed(mapped(rows, layer, rule.fields, rule.source, notes), report)
    frame = with_bed_as_depth(frame, layer, reference_level_m)
    _note_unread_outliers(rows, frame, rule, report)
    return Batch(_with_sources(frame, rule) if layer.name == "waterways" else frame, report)


def with_bed_as_depth(frame: pd.DataFrame, layer: Layer, reference_level_m: float) -> pd.DataFrame:
    """A bed level fills the depths that are empty."""
    if BED_LEVEL.name not in frame or BED_LEVEL.name not in input_fields(layer):
        return frame
    depth_m = (reference_level_m - frame[BED_LEVEL.name]).clip(lower=0).round(6)
    depth_m = frame["depth_m"].fillna(depth_m) if "depth_m" in frame else depth_m
    return frame.drop(columns=BED_LEVEL.name).assign(depth_m=depth_m)


def _note_unread_outliers(rows: pd.DataFrame, frame: pd.DataFrame, rule: LayerRule, report: Report) -> None:
    """A survey often measures a bridge twice. A slip in the column left aside casts doubt on that row's other."""
    read = {column_key(column) for field in rule.fields.values() for column in field.columns}
    unread = [column for column in rows.columns if column_key(column) not in read and column not in frame]
    for spec in report.layer.fields if report.layer.name == "structures" else ():
        if not (spec.is_limit and spec.name in frame):
            continue
        for column in candidate_columns(spec.name, unread):
            amounts = amounts_in(texts(rows[column]), spec).reindex(rows.index)
            odd = out_of_line(amounts) & frame[spec.name].notna() & ~out_of_line(frame[spec.name])
            text = f'check its {spec.name}, as column "{column}", which is not read, is far out of line'
            report.note("implausible_value", text, frame[odd], texts(rows[column])[odd])


def _with_sources(frame: pd.DataFrame, rule: LayerRule) -> pd.DataFrame:
    name = " and ".join(Path(each.source).name for each in (rule, *rule.join))
    for field, values in (("limits_source", REGULATED), ("width_source", ["width_m"]), ("depth_source", ["depth_m"])):
        ours = frame.reindex(columns=values).notna().any(axis=1).map({True: name, False: None})
        frame[field] = frame[field].where(frame[field].notna(), ours) if field in frame else ours
    return frame


def finished(batches: list[Batch], crs: CRS, waterways: gpd.GeoDataFrame | None = None) -> pd.DataFrame:
    """The batches as one conformed layer. New rows are put in order of id; a study's own keep their order."""
    report = batches[0].report
    if report.layer.name == "water_levels":
        frame = pd.concat([conformed(batch.frame, report.layer, crs) for batch in batches])
        frame = frame.dropna(subset="time").drop_duplicates("time").sort_values("time")
    elif report.layer.geometry_type is None:
        frame = require_names(pd.concat([batch.frame for batch in batches]), report)
    else:
        frame = pd.concat([drawn(batch.frame.to_crs(crs), batch.report, waterways) for batch in batches])
        if report.manner == "import":
            frame = in_id_order(single_parts(identified(in_map_order(frame), report), report))
        else:
            frame = single_parts(identified(frame, report), report)
    return conformed(with_defaults(conformed(frame, report.layer, crs), report), report.layer, crs)
