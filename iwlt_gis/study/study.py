"""A study in memory: one frame per layer of the schema, in one projected CRS."""

import hashlib
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, cast

import geopandas as gpd
import pandas as pd
from pyproj import CRS

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import layer_names, read_layer, read_meta
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.cells import find_column
from iwlt_gis.sources.values.crs import centre_of, has_crs, measures_true, study_crs
from iwlt_gis.study.building.accounting import ask_about_near_misses
from iwlt_gis.study.building.importing import Batch, finished, in_stored_fields
from iwlt_gis.study.building.references import resolved
from iwlt_gis.study.building.report import LayerReport
from iwlt_gis.study.building.values import typed
from iwlt_gis.study.schema import LAYERS, NOTES_LAYER, as_map, conformed, input_fields
from iwlt_gis.study.stored_notes import standing_notes


@dataclass(frozen=True)
class Study:
    """Every layer is present with every field, in a 0-based index.

    Text and hours are ``str`` or None. Numbers, integers and flags are floats, NaN where unknown.
    Times are ``datetime64`` on the city's clock, in order.
    """

    crs: CRS
    layers: Mapping[str, pd.DataFrame]
    reference_level_m: float = 0.0
    join_within_m: float = 1.0
    source: str = "study"  # names the study in messages
    about: Mapping[str, Any] = field(default_factory=dict)  # name, recipe, credits, data_date, crs, columns
    notes: gpd.GeoDataFrame | None = None  # notes.NOTE_COLUMNS, and a point if there is one

    def __getitem__(self, layer: str) -> gpd.GeoDataFrame:
        return cast(gpd.GeoDataFrame, self.layers[layer])  # a table is none, but nobody asks it for a geometry

    def with_layer(self, name: str, frame: pd.DataFrame) -> "Study":
        return replace(self, layers={**self.layers, name: conformed(frame, LAYERS[name], self.crs)})

    def meta(self) -> dict[str, Any]:
        return {**self.about, "reference_level_m": self.reference_level_m, "join_within_m": self.join_within_m}

    def fingerprint(self) -> str:
        """Changes whenever anything that a run reads changes."""
        digest = hashlib.sha256(repr((self.reference_level_m, self.join_within_m)).encode())
        for name, layer in LAYERS.items():
            frame = self[name]
            if layer.is_later and frame.empty:
                continue
            fields = [spec.name for spec in layer.fields if not spec.is_later or frame[spec.name].notna().any()]
            digest.update(frame[fields].to_csv(index=False).encode())
            if layer.geometry_type:
                digest.update(b"".join(filter(None, frame.geometry.to_wkb())))
        return digest.hexdigest()[:16]


def read_study(path: PathLike, *, strict: bool = True, only: Collection[str] = LAYERS.keys()) -> Study:
    """The study as its layers stand now, the planner's edits included.

    A feature without an id or a geometry is mended or left out, with a warning. A value that cannot be right is
    refused; unless ``strict`` is off, which reads it as empty, warns of nothing, and adds all to ``Study.notes``.
    A layer that is not among ``only`` comes back empty. Waterways need their profiles.
    """
    meta = read_meta(path, "study")
    settings = {key: _setting(meta, key, path) for key in ("reference_level_m", "join_within_m")}
    stored = layer_names(path)
    frames = {name: read_layer(path, name) for name in LAYERS if name in stored and name in only}
    crs = _crs_of(frames, meta.get("crs"), path)
    notes = Notes()
    layers: dict[str, pd.DataFrame] = {}
    for name, layer in LAYERS.items():
        frame = frames.get(name, pd.DataFrame())
        report = LayerReport(layer, str(path), "edit" if strict else "inspect", notes)
        layers[name] = (
            _checked(frame, report, crs, layers.get("waterways"), settings["reference_level_m"])
            if len(frame)
            else conformed(None, layer, crs)
        )
    layers = resolved(layers, notes)
    found = notes.frame(crs)
    if strict:
        notes.announce()
    elif NOTES_LAYER in stored:
        built = read_layer(path, NOTES_LAYER)
        if isinstance(built, gpd.GeoDataFrame) and has_crs(built):
            found = as_map(pd.concat([standing_notes(built.to_crs(crs), layers), found], ignore_index=True))
    return Study(crs, layers, source=str(path), about=meta, notes=found, **settings)


def _setting(meta: dict[str, Any], key: str, path: PathLike) -> float:
    value = meta.pop(key, None)
    if not isinstance(value, int | float) or not math.isfinite(value) or (key == "join_within_m" and value < 0):
        cause = tr("In iwlt_meta, {key} is {value}.", key=key, value=repr(value))
        raise InputError(cause, tr("Give it a number of metres."), path, code="invalid-setting")
    return float(value)


def _crs_of(frames: Mapping[str, pd.DataFrame], built_in: object, path: PathLike) -> CRS:
    """One that measures true metres, whatever CRS the planner has saved layers in since."""
    maps = [frame for frame in frames.values() if isinstance(frame, gpd.GeoDataFrame) and has_crs(frame)]
    systems = [frame.crs for frame in maps if frame.crs]
    if not systems:
        raise InputError(tr("The study's layers have no CRS."), tr("Build it again."), path, code="no-crs")
    ranked = sorted(set(systems), key=lambda crs: (crs.to_string() != built_in, -systems.count(crs), crs.name))
    placed = [frame for frame in maps if frame.bounds.notna().any(axis=None)]
    if not placed:
        return ranked[0]
    centre = centre_of(placed[0])
    return next((crs for crs in ranked if measures_true(crs, centre)), None) or study_crs(placed)


def _checked(
    frame: pd.DataFrame, report: LayerReport, crs: CRS, waterways: pd.DataFrame | None, reference_level_m: float
) -> pd.DataFrame:
    layer = report.layer
    names = {column: name for name in input_fields(layer) if (column := find_column(frame.columns, name))}
    frame = frame.rename(columns=names).set_axis(range(1, len(frame) + 1))
    if layer.geometry_type and not (isinstance(frame, gpd.GeoDataFrame) and has_crs(frame)):
        cause = tr("The {layer} layer has no geometry or no CRS.", layer=report.title)
        raise InputError(cause, tr("Save it with both."), report.source, code="no-crs")
    theirs = [column for column in frame.columns if column not in (*names.values(), "geometry")]
    ask_about_near_misses(frame, theirs, names.values(), report)
    frame = in_stored_fields(typed(frame, report), report, reference_level_m)
    return finished([Batch(frame, report)], crs, waterways)
