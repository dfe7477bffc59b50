"""One layer of a study, from the sources that a recipe names."""

from dataclasses import dataclass, field
from pathlib import Path

import geopandas as gpd
import pandas as pd
from pyproj import CRS

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipes.recipe import LayerRule
from iwlt_gis.sources.recipes.rows import selected
from iwlt_gis.sources.values.coordinates import PLACE_CELLS, PlaceCells
from iwlt_gis.sources.values.crs import require_crs
from iwlt_gis.study.building.accounting import ColumnUse, accounted, note_cad_layers, note_unread_outliers
from iwlt_gis.study.building.columns import feeding_columns, mapped
from iwlt_gis.study.building.defaults import with_defaults
from iwlt_gis.study.building.features import drawn, identified, in_id_order, in_map_order, require_names, single_parts
from iwlt_gis.study.building.levels import as_series, checked_levels, with_level_columns
from iwlt_gis.study.building.references import REGULATED
from iwlt_gis.study.building.report import LayerReport
from iwlt_gis.study.building.values import typed
from iwlt_gis.study.schema import BED_LEVEL, CAN_OPEN, Layer, as_map, conformed, input_fields


@dataclass(frozen=True)
class Batch:
    """The rows of one source, in our fields and their own CRS."""

    frame: pd.DataFrame
    report: LayerReport
    place: PlaceCells = field(default_factory=PlaceCells)
    columns: ColumnUse | None = None  # None for what OpenStreetMap supplies


def batch_of(
    raw: pd.DataFrame, layer: Layer, rule: LayerRule, reference_level_m: float, notes: Notes, *, is_osm: bool = False
) -> Batch:
    report = LayerReport(layer, rule.source, "import", notes)
    if layer.geometry_type:
        _require_places(raw, report)
    place = raw.attrs.get(PLACE_CELLS, PlaceCells())
    rows = selected(raw, rule, layer.name, notes)
    rules = with_level_columns(rows, rule.fields, rule.source) if layer.name == "water_levels" else rule.fields
    feeds = feeding_columns(rows, rules, report)
    frame = in_stored_fields(typed(mapped(rows, feeds, rules, report), report), report, reference_level_m)
    if layer.name == "waterways":
        frame = _with_sources(frame, rule)
    if is_osm:
        return Batch(frame, report)
    columns = accounted(rows, feeds, place, rule, report)
    note_cad_layers(raw, rows, rule, report)
    if layer.name == "structures":
        note_unread_outliers(rows, columns["unread"], frame, report)
    return Batch(frame, report, place, columns)


def _require_places(raw: pd.DataFrame, report: LayerReport) -> None:
    if not isinstance(raw, gpd.GeoDataFrame):
        cause = tr(
            "The {layer} layer has no geometry and no coordinates. Its columns are {columns}.",
            layer=report.title,
            columns=listed(raw.columns),
        )
        remedy = tr("Add lon and lat columns, or name the columns as x and y, or as wkt, in a recipe.")
        raise InputError(cause, remedy, report.source, code="no-coordinates")
    require_crs(raw, report.layer.name, report.source)


def in_stored_fields(frame: pd.DataFrame, report: LayerReport, reference_level_m: float) -> pd.DataFrame:
    """A typed frame, in which the fields that only a source has have given way to those that a study stores."""
    given = input_fields(report.layer).keys() & set(frame.columns)
    if BED_LEVEL.name in given:
        depth_m = (reference_level_m - frame[BED_LEVEL.name]).clip(lower=0).round(6)
        depth_m = frame["depth_m"].fillna(depth_m) if "depth_m" in frame else depth_m
        frame = frame.drop(columns=BED_LEVEL.name).assign(depth_m=depth_m)
    if CAN_OPEN.name in given:
        kind = frame.get("kind", pd.Series(None, index=frame.index, dtype=object))
        is_bridge = kind.isna() | (kind == "fixed_bridge")
        kind = kind.mask(is_bridge & (frame[CAN_OPEN.name] == 0), "fixed_bridge")
        kind = kind.mask(is_bridge & (frame[CAN_OPEN.name] == 1), "movable_bridge")
        frame = frame.drop(columns=CAN_OPEN.name).assign(kind=kind)
    return checked_levels(frame, report, reference_level_m) if report.layer.name == "water_levels" else frame


def _with_sources(frame: pd.DataFrame, rule: LayerRule) -> pd.DataFrame:
    name = " + ".join(Path(each.source).name for each in (rule, *rule.join))
    for source, limits in (("limits_source", REGULATED), ("width_source", ["width_m"]), ("depth_source", ["depth_m"])):
        ours = frame.reindex(columns=limits).notna().any(axis=1).map({True: name, False: None})
        frame[source] = frame[source].where(frame[source].notna(), ours) if source in frame else ours
    return frame


def finished(batches: list[Batch], crs: CRS, waterways: pd.DataFrame | None = None) -> pd.DataFrame:
    """The batches as one conformed layer. New rows are put in order of id; a study's own keep their order."""
    report = batches[0].report
    layer = report.layer
    frame: pd.DataFrame
    if layer.name == "water_levels":
        tables = [conformed(batch.frame, layer, crs).set_axis(batch.frame.index) for batch in batches]
        frame = as_series(pd.concat(tables), report)
    elif layer.geometry_type is None:
        frame = require_names(pd.concat([batch.frame for batch in batches]), report)
    else:
        placed = [drawn(as_map(each.frame).to_crs(crs), each.report, each.place, waterways) for each in batches]
        features = as_map(pd.concat(placed))
        if report.manner == "import":
            frame = in_id_order(single_parts(identified(in_map_order(features), report), report))
        else:
            frame = single_parts(identified(features, report), report)
    return with_defaults(conformed(frame, layer, crs), report)
