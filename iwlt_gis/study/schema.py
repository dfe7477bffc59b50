"""The layers of a study and their fields. Empty is unknown; -1 is no limit."""

from dataclasses import dataclass
from typing import Literal

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS

NO_LIMIT = -1
PLACE_WITHIN_M = 100  # a place farther than this from a line does not join it
NOTES_LAYER = "build_notes"


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    label: str
    type: Literal["text", "number", "integer", "flag", "hours"] = "number"
    unit: str = ""
    choices: tuple[str, ...] | tuple[int, ...] = ()
    is_limit: bool = False  # may hold NO_LIMIT


@dataclass(frozen=True, slots=True)
class Layer:
    name: str
    geometry_type: str | None
    fields: tuple[Field, ...]

    @property
    def key(self) -> str:
        """The field that names a row."""
        return self.fields[0].name


def _limit(name: str, label: str, unit: str = "m") -> Field:
    return Field(name, label, unit=unit, is_limit=True)


def _count(name: str, label: str) -> Field:
    return Field(name, label, "integer", is_limit=True)


def _direction(name: str, label: str) -> Field:
    return Field(name, label, "integer", choices=(0, 1, -1))


BED_LEVEL = Field("bed_level_m", "Bed level", unit="m")  # not stored: it is read as a depth

_ID = Field("id", "Id", "text")
_NAME = Field("name", "Name", "text")
_HOURS = Field("hours", "Hours", "hours")
_CLOSED = Field("closed", "Closed", "flag")
_WATERWAY = Field("waterway", "Waterway", "text")
_WIDTH = _limit("width_m", "Width")
_DEPTH = _limit("depth_m", "Depth")
_MAX_WEIGHT = _limit("max_weight_t", "Heaviest vehicle", "t")
_REGULATED = (
    _limit("max_length_m", "Longest vessel"),
    _limit("max_beam_m", "Widest vessel"),
    _limit("max_draught_m", "Deepest vessel"),
    _limit("max_air_draught_m", "Tallest vessel"),
)
_FLEET = (
    Field("capacity", "Capacity"),
    Field("speed_kmh", "Speed", unit="km/h"),
    _limit("range_km", "Range", "km"),
    _count("count", "Number available"),
    Field("fixed_cost", "Cost per day"),
    Field("cost_per_km", "Cost per km"),
    Field("cost_per_hour", "Cost per hour"),
    Field("kwh_per_km", "Electricity", unit="kWh/km"),
    Field("fuel_kwh_per_km", "Fuel", unit="kWh/km"),
    Field("co2_kg_per_km", "CO2e from fuel", unit="kg/km"),
    Field("nox_g_per_km", "NOx", unit="g/km"),
    Field("source", "Source of these figures", "text"),
)

_WATERWAYS = (
    _ID,
    _NAME,
    Field("profile", "Passage profile", "text"),
    _direction("oneway", "Direction"),
    _CLOSED,
    Field("closed_to", "Closed to classes", "text"),
    _HOURS,
    _limit("speed_limit_kmh", "Speed limit", "km/h"),
    *_REGULATED,
    _WIDTH,
    _DEPTH,
    Field("level", "Level (1 on an aqueduct)", "integer"),
    Field("limits_source", "Source of the regulated limits", "text"),
    Field("width_source", "Source of the width", "text"),
    Field("depth_source", "Source of the depth", "text"),
)
_STRUCTURES = (
    _ID,
    _NAME,
    Field("kind", "Kind", "text", choices=("fixed_bridge", "movable_bridge", "lock", "barrier")),
    _WATERWAY,
    _limit("clearance_m", "Clearance"),
    _limit("open_clearance_m", "Clearance when open"),
    _WIDTH,
    _DEPTH,
    _limit("max_length_m", "Longest vessel"),
    Field("delay_min", "Delay", unit="min"),
    _HOURS,
    _CLOSED,
)
_STREETS = (
    _ID,
    _NAME,
    Field("highway", "Type", "text"),
    _CLOSED,
    _MAX_WEIGHT,
    _limit("max_width_m", "Widest vehicle"),
    Field("walk", "Walking", "flag"),
    Field("cycle", "Cycling", "flag"),
    Field("drive", "Driving", "flag"),
    _direction("oneway_cycle", "Direction for cycling"),
    _direction("oneway_drive", "Direction for driving"),
    Field("level", "Level (1 on a bridge, -1 in a tunnel)", "integer"),
)
_CUSTOMERS = (
    _ID,
    _NAME,
    Field("kind", "Kind", "text"),
    Field("demand", "Demand"),
    Field("pickup", "Empties to take back"),
    Field("service_min", "Time at the door", unit="min"),
    _HOURS,
)
_SATELLITES = (
    _ID,
    _NAME,
    Field("status", "Status", "text", choices=("candidate", "open", "closed")),
    _WATERWAY,
    _HOURS,
    _count("berths", "Berths"),
    _count("parallel_transfers", "Transfers at a time"),
    _limit("storage", "Storage", ""),
    _limit("max_throughput", "Most goods a day", ""),
    _limit("max_laying_min", "Longest stay", "min"),
    _count("max_staff", "Most staff"),
    Field("transfer_min", "Time per transfer", unit="min"),
    Field("fixed_cost", "Cost per day"),
)
_DEPOTS = (_ID, _NAME, Field("kind", "Kind", "text", choices=("water", "street")), _WATERWAY, _HOURS)
_VESSEL_CLASSES = (
    _NAME,
    Field("length_m", "Length", unit="m"),
    Field("beam_m", "Beam", unit="m"),
    Field("draught_m", "Draught", unit="m"),
    Field("air_draught_m", "Air draught", unit="m"),
    *_FLEET,
)
_STREET_VEHICLES = (
    _NAME,
    Field("network", "Network", "text", choices=("walk", "cycle", "drive")),
    _limit("reach_m", "Reach from the quay"),
    Field("compulsory", "Compulsory within reach", "flag"),
    Field("weight_t", "Loaded weight", unit="t"),
    Field("width_m", "Width", unit="m"),
    Field("transfer_min", "Time per loading", unit="min"),
    Field("transfer_min_per_unit", "Loading time per unit", unit="min"),
    Field("service_min", "Time per customer", unit="min"),
    Field("service_min_per_unit", "Time at the door per unit", unit="min"),
    *_FLEET,
)

LAYERS = {
    layer.name: layer
    for layer in (
        Layer("waterways", "LineString", _WATERWAYS),
        Layer("structures", "Point", _STRUCTURES),
        Layer("streets", "LineString", _STREETS),
        Layer("customers", "Point", _CUSTOMERS),
        Layer("satellites", "Point", _SATELLITES),
        Layer("depots", "Point", _DEPOTS),
        Layer("zones", "MultiPolygon", (_ID, _NAME, _HOURS, _MAX_WEIGHT)),
        Layer("districts", "MultiPolygon", (_ID, _NAME)),
        Layer("water_areas", "MultiPolygon", (_ID, _NAME)),
        Layer("profiles", None, (_NAME, *_REGULATED, _DEPTH)),
        Layer("vessel_classes", None, _VESSEL_CLASSES),
        Layer("street_vehicles", None, _STREET_VEHICLES),
    )
}


def conformed(frame: pd.DataFrame | None, layer: Layer, crs: CRS) -> pd.DataFrame:
    """The frame with the layer's fields first, each of its proper type."""
    frame = pd.DataFrame() if frame is None else frame.reset_index(drop=True)
    columns: dict[str, object] = {}
    for spec in layer.fields:
        values = frame.get(spec.name)
        if spec.type in ("text", "hours"):
            columns[spec.name] = pd.Series([None] * len(frame) if values is None else _as_text(values), dtype=object)
        else:
            columns[spec.name] = np.full(len(frame), np.nan) if values is None else _as_floats(values)
    columns |= {name: frame[name] for name in frame.columns if name not in columns and name != "geometry"}
    table = pd.DataFrame(columns)
    if layer.geometry_type is None:
        return table
    result = gpd.GeoDataFrame(table, geometry=np.asarray(frame.get("geometry", []), dtype=object), crs=crs)
    result.attrs["geometry_type"] = layer.geometry_type
    return result


def _as_text(values: pd.Series) -> list[str | None]:
    return [None if empty or v == "" else str(v) for v, empty in zip(values.tolist(), values.isna(), strict=True)]


def _as_floats(values: pd.Series) -> pd.Series:
    return values if values.dtype == float else pd.to_numeric(values).astype(float)
