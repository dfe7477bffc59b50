"""A study in memory: one frame per layer of the schema, in one projected CRS."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import geopandas as gpd
import pandas as pd
from pyproj import CRS

from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import layer_names, read_layer, read_meta
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.cells import find_column
from iwlt_gis.sources.values.crs import has_crs
from iwlt_gis.study.building.columns import input_fields
from iwlt_gis.study.building.importing import Batch, finished, with_bed_as_depth
from iwlt_gis.study.building.references import NO_PROFILE, resolved
from iwlt_gis.study.building.values import Report, typed
from iwlt_gis.study.schema import LAYERS, NOTES_LAYER, conformed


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
    about: Mapping[str, Any] = field(default_factory=dict)  # name, recipe, credits, data_date
    notes: gpd.GeoDataFrame | None = None  # layer, id, kind, message, and a point if there is one

    def __getitem__(self, layer: str) -> gpd.GeoDataFrame:
        return self.layers[layer]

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


def read_study(path: PathLike, *, strict: bool = True) -> Study:
    """The study as its layers stand now, the planner's edits included.

    A feature without an id or a geometry is mended or left out, with a warning. A value that cannot be right is
    refused; unless ``strict`` is off, which reads it as empty, warns of nothing, and adds all to ``Study.notes``.
    """
    meta = read_meta(path, "study")
    settings = {key: _setting(meta, key, path) for key in ("reference_level_m", "join_within_m")}
    stored = layer_names(path)
    frames = {name: read_layer(path, name) for name in LAYERS if name in stored}
    crs = _crs_of(frames, path)
    notes = Notes()
    layers: dict[str, pd.DataFrame] = {}
    for name, layer in LAYERS.items():
        frame = frames.get(name, pd.DataFrame())
        report = Report(layer, str(path), "edit" if strict else "inspect", notes)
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
        built = read_layer(path, NOTES_LAYER).to_crs(crs)
        found_afresh = built["message"].str.contains(NO_PROFILE, case=False, regex=False, na=False)
        found = pd.concat([built[~found_afresh], found]).drop_duplicates(ignore_index=True)
    return Study(crs, layers, source=str(path), about=meta, notes=found, **settings)


def _setting(meta: dict[str, Any], key: str, path: PathLike) -> float:
    value = meta.pop(key, None)
    if not isinstance(value, int | float) or not math.isfinite(value) or (key == "join_within_m" and value < 0):
        raise InputError(f"In iwlt_meta, {key} is {value!r}.", "Give it a number of metres.", path)
    return float(value)


def _crs_of(frames: Mapping[str, pd.DataFrame], path: PathLike) -> CRS:
    """That of most layers: the planner may have replaced one by a layer in another CRS."""
    systems = [frame.crs for frame in frames.values() if isinstance(frame, gpd.GeoDataFrame) and has_crs(frame)]
    crs = max(systems, key=systems.count, default=None)
    if crs is None or not crs.is_projected:
        raise InputError("The study's layers are not in a projected CRS.", "Build it again.", path)
    return crs


def _checked(
    frame: pd.DataFrame, report: Report, crs: CRS, waterways: gpd.GeoDataFrame | None, reference_level_m: float
) -> pd.DataFrame:
    layer = report.layer
    names = {find_column(frame.columns, name): name for name in input_fields(layer)}
    frame = frame.rename(columns=names).set_axis(range(1, len(frame) + 1))
    if layer.geometry_type and not (isinstance(frame, gpd.GeoDataFrame) and has_crs(frame)):
        raise InputError(f"The {layer.name} layer has no geometry or no CRS.", "Save it with both.", report.source)
    frame = with_bed_as_depth(typed(frame, report), layer, reference_level_m)
    return finished([Batch(frame, report)], crs, waterways)
