"""What a plan file must hold to be drawn and compared. It may have been edited, so it is checked as it is read."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.errors import listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import damaged, read_layer
from iwlt_gis.model.distances import Flags, Floats
from iwlt_gis.model.problem import TOLERANCE
from iwlt_gis.results.plans.stored_plan import require_fields

_LARGEST = 1e15


@dataclass(frozen=True, slots=True)
class _Needs:
    """The fields that are read. One whose name ends in ``?`` may be empty; ``amounts`` are never negative."""

    geometry_type: str | None
    texts: str = ""
    numbers: str = ""
    amounts: str = ""


_SPAN = "start_min end_min"
_TRAFFIC = "passages heavy_passages weight_t"
_EFFECTS = "street_km heavy_km street_tonne_km co2_kg nox_kg served heavy_passages road_wear"
_LAYERS = {
    "vessel_routes": _Needs("LineString", "vessel vessel_class from_kind from_id", f"{_SPAN} load"),
    "street_routes": _Needs("LineString", "vehicle vehicle_type from_kind from_id", f"{_SPAN} load length_m"),
    "calls": _Needs("Point", numbers=_SPAN),
    "stock": _Needs("Point", "satellite", f"{_SPAN} stock"),
    "assignments": _Needs("LineString", "satellite"),
    "satellites": _Needs(
        "Point", "id name? vessel_classes? reason?", amounts="open throughput calls occupancy_share staff"
    ),
    "customers": _Needs("Point", "id name? satellite? reason?", amounts="demand"),
    "depots": _Needs("Point", "id name?"),
    "canal_load": _Needs("LineString", "id name?", amounts="passages unverified"),
    "street_load": _Needs("LineString", "id name?", amounts=_TRAFFIC),
    "bridge_load": _Needs("Point", "id name?", amounts=_TRAFFIC),
    "waterways": _Needs("LineString", "name?", "width_m? max_beam_m?"),
    "streets": _Needs("LineString"),
    "water_areas": _Needs("MultiPolygon"),
    "districts": _Needs("MultiPolygon", "id name?"),
    "effects": _Needs(None, "district? period", _EFFECTS),
    "matrix": _Needs(None, "vessel_class from_id to_id", "distance_m? duration_min?"),
}


def read_fields(path: PathLike, layer: str, names: list[str]) -> pd.DataFrame:
    frame = read_layer(path, layer, geometry=False)
    require_fields(frame.columns, names, layer, path)
    return frame[names]


def read_kpis(path: PathLike, names: Iterable[str]) -> dict[str, float]:
    table = read_fields(path, "kpis", ["name", "value"])
    stated = dict(zip(table["name"], pd.to_numeric(table["value"], errors="coerce").tolist(), strict=True))
    if lost := [name for name in names if not abs(stated.get(name, np.nan)) < np.inf]:
        raise damaged(path, tr('Layer "kpis" has no value for {names}.', names=listed(lost)))
    return stated


def read_plan_layer(path: PathLike, name: str) -> Any:
    """A table, or the rows of a layer that can be drawn."""
    frame = read_layer(path, name)
    needs = _LAYERS[name]
    for fields, is_fit, fault in (
        (needs.texts, _is_text, mark('Row {row} of "{layer}" has no text as its {field}.')),
        (needs.numbers, _is_number, mark('Row {row} of "{layer}" has no number as its {field}.')),
        (needs.amounts, _is_amount, mark('Row {row} of "{layer}" has no number of 0 or more as its {field}.')),
    ):
        require_fields(frame.columns, fields.replace("?", "").split(), name, path)
        for field in fields.split():
            values = frame[field.rstrip("?")]
            if not (fit := is_fit(values) | (values.isna() & field.endswith("?"))).all():
                raise damaged(path, tr(fault, row=np.argmin(fit) + 1, layer=name, field=values.name))
    return frame if needs.geometry_type is None else _drawable(frame, needs.geometry_type, name, path)


def _is_text(values: pd.Series) -> Flags:
    return np.array([isinstance(value, str) for value in values], dtype=bool)


def _as_numbers(values: pd.Series) -> Floats:
    return values.to_numpy(float) if values.dtype.kind in "bif" else np.full(len(values), np.nan)


def _is_number(values: pd.Series) -> Flags:
    return np.abs(_as_numbers(values)) < _LARGEST


def _is_amount(values: pd.Series) -> Flags:
    return _is_number(values) & (_as_numbers(values) > -TOLERANCE)


def _drawable(frame: pd.DataFrame, geometry_type: str, name: str, path: PathLike) -> gpd.GeoDataFrame:
    if not isinstance(frame, gpd.GeoDataFrame) or frame.crs is None or not frame.crs.is_projected:
        raise damaged(path, tr('Layer "{layer}" has no geometry in a projected CRS.', layer=name))
    drawn = gpd.GeoDataFrame(frame[frame.bounds.abs().lt(np.inf).all(axis=1)])
    if others := set(drawn.geom_type) - {geometry_type, geometry_type.removeprefix("Multi")}:
        cause = tr(
            'Layer "{layer}" holds a {found} in place of a {due}.', layer=name, found=others.pop(), due=geometry_type
        )
        raise damaged(path, cause)
    drawn.attrs["geometry_type"] = geometry_type
    return drawn
