"""The layers of a study and their fields. Empty is unknown; -1 is no limit."""

from dataclasses import dataclass
from typing import Literal, cast

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS

from iwlt_gis.catalogue.messages import mark

NO_LIMIT = -1
PLACE_WITHIN_M = 100  # a place farther than this from a line does not join it
NOTES_LAYER = "build_notes"
ANY_GEOMETRY = "Unknown"  # GDAL's word for a layer that may hold points, lines and areas


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    label: str
    type: Literal["text", "number", "integer", "flag", "hours", "time"] = "number"
    unit: str = ""
    choices: tuple[str, ...] | tuple[int, ...] = ()
    is_limit: bool = False  # may hold NO_LIMIT
    may_be_negative: bool = False
    is_later: bool = False  # came after release 0.1, so it counts in a study's fingerprint only once it is filled


@dataclass(frozen=True, slots=True)
class Layer:
    name: str
    geometry_type: str | None
    fields: tuple[Field, ...]
    is_later: bool = False  # as for a field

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


# A source may have these. They are stored as a depth and as a kind.
BED_LEVEL = Field("bed_level_m", mark("Bed level"), unit="m", may_be_negative=True)
CAN_OPEN = Field("can_open", mark("The bridge can open"), "flag")

_ID = Field("id", mark("Id"), "text")
_NAME = Field("name", mark("Name"), "text")
_HOURS = Field("hours", mark("Hours"), "hours")
_CLOSED = Field("closed", mark("Closed"), "flag")
_WATERWAY = Field("waterway", mark("Waterway"), "text")
_STATUSES = ("candidate", "open", "closed")
_INVESTMENT = Field("investment", mark("Investment"), is_later=True)
_WIDTH = _limit("width_m", mark("Width"))
_DEPTH = _limit("depth_m", mark("Depth"))
_MAX_WEIGHT = _limit("max_weight_t", mark("Heaviest vehicle"), "t")
_REGULATED = (
    _limit("max_length_m", mark("Longest vessel")),
    _limit("max_beam_m", mark("Widest vessel")),
    _limit("max_draught_m", mark("Deepest vessel")),
    _limit("max_air_draught_m", mark("Tallest vessel")),
)
_FLEET = (
    Field("capacity", mark("Capacity")),
    Field("speed_kmh", mark("Speed"), unit="km/h"),
    _limit("range_km", mark("Range"), "km"),
    _count("count", mark("Number available")),
    Field("fixed_cost", mark("Cost per day")),
    Field("cost_per_km", mark("Cost per km")),
    Field("cost_per_hour", mark("Cost per hour")),
    Field("kwh_per_km", mark("Electricity"), unit="kWh/km"),
    Field("fuel_kwh_per_km", mark("Fuel"), unit="kWh/km"),
    Field("co2_kg_per_km", mark("CO2e from fuel"), unit="kg/km"),
    Field("nox_g_per_km", mark("NOx"), unit="g/km"),
    Field("source", mark("Source of these figures"), "text"),
    _INVESTMENT,
)

_WATERWAYS = (
    _ID,
    _NAME,
    Field("profile", mark("Passage profile"), "text"),
    _direction("oneway", mark("Direction")),
    _CLOSED,
    Field("closed_to", mark("Closed to classes"), "text"),
    _HOURS,
    _limit("speed_limit_kmh", mark("Speed limit"), "km/h"),
    *_REGULATED,
    _WIDTH,
    _DEPTH,
    Field("level", mark("Level (1 on an aqueduct)"), "integer", may_be_negative=True),
    Field("covered", mark("Under a roof or a street"), "flag", is_later=True),
    Field("derived", mark("Derived from the water areas"), "flag", is_later=True),
    Field("limits_source", mark("Source of the regulated limits"), "text"),
    Field("width_source", mark("Source of the width"), "text"),
    Field("depth_source", mark("Source of the depth"), "text"),
)
_STRUCTURES = (
    _ID,
    _NAME,
    Field("kind", mark("Kind"), "text", choices=("fixed_bridge", "movable_bridge", "lock", "barrier", "turning_point")),
    _WATERWAY,
    _limit("clearance_m", mark("Clearance")),
    _limit("open_clearance_m", mark("Clearance when open")),
    _WIDTH,
    _DEPTH,
    _limit("max_length_m", mark("Longest vessel")),
    Field("delay_min", mark("Delay"), unit="min"),
    _HOURS,
    _CLOSED,
    Field("side_clearance_m", mark("Clearance of a second opening"), unit="m", is_limit=True, is_later=True),
    Field("side_width_m", mark("Width of a second opening"), unit="m", is_limit=True, is_later=True),
)
_STREETS = (
    _ID,
    _NAME,
    Field("highway", mark("Type"), "text"),
    _CLOSED,
    _MAX_WEIGHT,
    _limit("max_width_m", mark("Widest vehicle")),
    Field("walk", mark("Walking"), "flag"),
    Field("cycle", mark("Cycling"), "flag"),
    Field("drive", mark("Driving"), "flag"),
    _direction("oneway_cycle", mark("Direction for cycling")),
    _direction("oneway_drive", mark("Direction for driving")),
    Field("level", mark("Level (1 on a bridge, -1 in a tunnel)"), "integer", may_be_negative=True),
    Field("hours_walk", mark("Hours for walking"), "hours", is_later=True),
    Field("hours_cycle", mark("Hours for cycling"), "hours", is_later=True),
    Field("hours_drive", mark("Hours for driving"), "hours", is_later=True),
    Field("weight_hours", mark("Hours of the weight limit"), "hours", is_later=True),
    Field("oneway_hours", mark("Hours of the direction for driving"), "hours", is_later=True),
    Field("max_height_m", mark("Tallest vehicle"), unit="m", is_limit=True, is_later=True),
)
_WATER_AREAS = (
    _ID,
    _NAME,
    Field("closed", mark("Closed"), "flag", is_later=True),
    Field("partial", mark("Part of the bank is missing"), "flag", is_later=True),
)
_LANDINGS = (_ID, _NAME, Field("kind", mark("Kind"), "text", choices=("quay", "pier", "mooring", "ferry_terminal")))
_CUSTOMERS = (
    _ID,
    _NAME,
    Field("kind", mark("Kind"), "text"),
    Field("demand", mark("Demand")),
    Field("pickup", mark("Empties to take back")),
    Field("service_min", mark("Time at the door"), unit="min"),
    _HOURS,
)
_SATELLITES = (
    _ID,
    _NAME,
    Field("status", mark("Status"), "text", choices=_STATUSES),
    _WATERWAY,
    _HOURS,
    _count("berths", mark("Berths")),
    _count("parallel_transfers", mark("Transfers at a time")),
    _limit("storage", mark("Storage"), ""),
    _limit("max_throughput", mark("Most goods a day"), ""),
    _limit("max_laying_min", mark("Longest stay"), "min"),
    _count("max_staff", mark("Most staff")),
    Field("transfer_min", mark("Time per transfer"), unit="min"),
    Field("fixed_cost", mark("Cost per day")),
    _INVESTMENT,
)
_DEPOTS = (
    _ID,
    _NAME,
    Field("kind", mark("Kind"), "text", choices=("water", "street")),
    _WATERWAY,
    _HOURS,
    Field("status", mark("Status"), "text", choices=_STATUSES, is_later=True),
    Field("fixed_cost", mark("Cost per day"), is_later=True),
    Field("cost_per_unit", mark("Cost per unit handled"), is_later=True),
    _INVESTMENT,
)
_ASSETS = (
    _ID,
    _NAME,
    Field("kind", mark("Kind"), "text", choices=("quay_wall", "bridge", "cellar")),
    Field("condition", mark("Condition"), "text"),
    _MAX_WEIGHT,
)
_WATER_LEVELS = (
    Field("time", mark("Time"), "time"),
    Field("level_m", mark("Water level"), unit="m", may_be_negative=True),
)
_VESSEL_CLASSES = (
    _NAME,
    Field("length_m", mark("Length"), unit="m"),
    Field("beam_m", mark("Beam"), unit="m"),
    Field("draught_m", mark("Draught"), unit="m"),
    Field("air_draught_m", mark("Air draught"), unit="m"),
    *_FLEET,
)
_STREET_VEHICLES = (
    _NAME,
    Field("network", mark("Network"), "text", choices=("walk", "cycle", "drive")),
    _limit("reach_m", mark("Reach from the quay")),
    Field("compulsory", mark("Compulsory within reach"), "flag"),
    Field("weight_t", mark("Loaded weight"), unit="t"),
    Field("width_m", mark("Width"), unit="m"),
    Field("height_m", mark("Height"), unit="m", is_later=True),
    Field("transfer_min", mark("Time per loading"), unit="min"),
    Field("transfer_min_per_unit", mark("Loading time per unit"), unit="min"),
    Field("service_min", mark("Time per customer"), unit="min"),
    Field("service_min_per_unit", mark("Time at the door per unit"), unit="min"),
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
        Layer("water_areas", "MultiPolygon", _WATER_AREAS),
        Layer("profiles", None, (_NAME, *_REGULATED, _DEPTH)),
        Layer("vessel_classes", None, _VESSEL_CLASSES),
        Layer("street_vehicles", None, _STREET_VEHICLES),
        Layer("assets", ANY_GEOMETRY, _ASSETS, is_later=True),
        Layer("water_levels", None, _WATER_LEVELS, is_later=True),
        Layer("landings", "Point", _LANDINGS, is_later=True),
        Layer("buildings", "MultiPolygon", (_ID, _NAME), is_later=True),
        Layer("parks", "MultiPolygon", (_ID, _NAME), is_later=True),
    )
}


def input_fields(layer: Layer) -> dict[str, Field]:
    """The fields that a source may fill."""
    fields = {spec.name: spec for spec in layer.fields}
    if "depth_m" in fields:
        fields[BED_LEVEL.name] = BED_LEVEL
    if layer.name == "structures":
        fields[CAN_OPEN.name] = CAN_OPEN
    return fields


def as_map(frame: pd.DataFrame) -> gpd.GeoDataFrame:
    """A frame that is known to have a geometry, under the type that says so."""
    return cast(gpd.GeoDataFrame, frame)


def conformed(frame: pd.DataFrame | None, layer: Layer, crs: CRS) -> pd.DataFrame:
    """The frame with the layer's fields first, each of its proper type."""
    frame = pd.DataFrame() if frame is None else frame.reset_index(drop=True)
    columns: dict[str, object] = {}
    for spec in layer.fields:
        values = frame.get(spec.name)
        if spec.type in ("text", "hours"):
            columns[spec.name] = pd.Series([None] * len(frame) if values is None else _as_text(values), dtype=object)
        elif spec.type == "time":
            columns[spec.name] = pd.Series([None] * len(frame) if values is None else values, dtype="datetime64[s]")
        else:
            columns[spec.name] = np.full(len(frame), np.nan) if values is None else _as_floats(values)
    columns |= {name: frame[name] for name in frame.columns if name not in columns and name != "geometry"}
    table = pd.DataFrame(columns)
    if layer.geometry_type is None:
        return table
    shapes = np.asarray(frame.get("geometry", []), dtype=object)
    result = gpd.GeoDataFrame(table, geometry=gpd.GeoSeries(shapes, index=table.index, crs=crs))
    result.attrs["geometry_type"] = layer.geometry_type
    return result


def _as_text(values: pd.Series) -> np.ndarray:
    cells = values.to_numpy(object, copy=True)
    is_filled = pd.notna(cells)
    cells[~is_filled] = None
    if pd.api.types.infer_dtype(cells[is_filled]) != "string":
        cells[is_filled] = [str(cell) for cell in cells[is_filled]]
    cells[cells == ""] = None
    return cells


def _as_floats(values: pd.Series) -> pd.Series:
    return values if values.dtype == float else pd.to_numeric(values).astype(float)
