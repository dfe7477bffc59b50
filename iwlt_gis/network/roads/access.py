"""Which streets a vehicle may use: by its kind, weight and size, by direction, and by the hour."""

import datetime
from dataclasses import dataclass, replace
from functools import cache

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.hours import Interval, openings
from iwlt_gis.model.scenario import Scenario, VehicleSettings
from iwlt_gis.network.graphs.arrays import Flags, Floats
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.network.roads.assets import too_weak
from iwlt_gis.study.schema import NO_LIMIT
from iwlt_gis.study.study import Study

NETWORKS = ("walk", "cycle", "drive")

_NETWORK_NAMES = {"walk": mark("walk"), "cycle": mark("cycle"), "drive": mark("drive")}
_ALONG_ZONE_M = 5.0  # a zone drawn as a line governs the streets this near to it
_IN_ZONE_M = 30.0  # less than this, and less than half the street, only crosses or brushes the zone


@dataclass(frozen=True, slots=True)
class StreetDay:
    """When vehicles are on the street."""

    date: datetime.date
    window: Interval


@dataclass(frozen=True, slots=True)
class StreetAccess:
    """What decides which streets a vehicle may use."""

    network: str
    weight_t: float = 0.0
    width_m: float = 0.0
    height_m: float = 0.0
    day: StreetDay | None = None  # without one, a street that is ever open is open, and a limit that ever holds does
    enters_timed_streets: bool = True  # those that are open for only part of the day, to serve their customers
    closed_streets: tuple[str, ...] = ()  # ids or names
    closed_zones: tuple[str, ...] = ()


def network_name(network: str) -> str:
    return tr(_NETWORK_NAMES[network])


def street_access(
    study: Study, scenario: Scenario, vehicle: VehicleSettings | str, *, overrun_min: float = 0.0
) -> StreetAccess:
    """For a vehicle or a bare network on the scenario's day, which the last deliveries may overrun."""
    fields = [*(f"hours_{network}" for network in NETWORKS), "weight_hours", "oneway_hours"]
    has_hours = study["streets"][fields].notna().to_numpy().any()  # if not, all days share their distances
    opens, closes = scenario.day
    access = StreetAccess(
        vehicle if isinstance(vehicle, str) else vehicle.network,
        day=StreetDay(scenario.date, (opens, closes + overrun_min)) if has_hours else None,
        closed_streets=tuple(scenario.closed.streets),
        closed_zones=tuple(scenario.closed.zones),
    )
    if isinstance(vehicle, str):
        return access
    return replace(access, weight_t=vehicle.weight_t, width_m=vehicle.width_m, height_m=vehicle.height_m)


@dataclass(frozen=True, slots=True)
class OpenStreets:
    arcs: Flags  # open at some time of the day
    hours: Floats  # a row per edge: when it opens and closes, or NaN if it is open all day


def open_streets(study: Study, graph: Graph, access: StreetAccess) -> OpenStreets:
    """A street is open unless it says otherwise."""
    streets = study["streets"]

    def field(name: str) -> Floats:
        return streets[name].to_numpy(dtype=float)[graph.row]

    barred = (field(access.network) == 0) | (field("closed") > 0)
    barred |= _are_named(streets, access.closed_streets)[graph.row] | _in_barred_zone(study, graph, access)
    barred |= _exceeds(access.width_m, field("max_width_m")) | _exceeds(access.height_m, field("max_height_m"))
    is_too_heavy = _exceeds(access.weight_t, field("max_weight_t"))
    oneway = np.zeros(graph.edge_count) if access.network == "walk" else field(f"oneway_{access.network}")
    hours = np.full((graph.edge_count, 2), np.nan)
    if day := access.day:
        open_hours = streets[f"hours_{access.network}"].to_numpy()[graph.row]
        shut_hours = np.where(is_too_heavy, streets["weight_hours"].to_numpy()[graph.row], np.array(None))
        is_too_heavy &= ~shut_hours.astype(bool)
        for edge in np.flatnonzero(open_hours.astype(bool) | shut_hours.astype(bool)):
            opening = _longest_opening(open_hours[edge], shut_hours[edge], day)
            barred[edge] |= opening is None
            if opening not in (None, day.window):
                hours[edge] = opening
        oneway_hours = streets["oneway_hours"].to_numpy()[graph.row]
        for edge in np.flatnonzero(oneway_hours.astype(bool)) if access.network == "drive" else ():
            if not openings(oneway_hours[edge], day.date, day.window):
                oneway[edge] = 0
    barred |= is_too_heavy | too_weak(study, graph.geometry, access.weight_t)
    return OpenStreets(np.concatenate([~barred & (oneway != -1), ~barred & (oneway != 1)]), hours)


@cache
def _longest_opening(open_hours: str | None, shut_hours: str | None, day: StreetDay) -> Interval | None:
    """Within the day's window."""
    first, last = day.window
    pieces = openings(open_hours, day.date, day.window) if open_hours else [day.window]
    pieces = [(max(opens, first), min(closes, last)) for opens, closes in pieces]
    for shuts, reopens in openings(shut_hours, day.date, day.window) if shut_hours else ():
        before = [(opens, min(closes, shuts)) for opens, closes in pieces]
        after = [(max(opens, reopens), closes) for opens, closes in pieces]
        pieces = [(opens, closes) for opens, closes in before + after if opens < closes]
    return max(pieces, key=lambda piece: piece[1] - piece[0], default=None)


def _exceeds(value: float, limits: Floats) -> Flags:
    return np.asarray((limits != NO_LIMIT) & (value > limits + 1e-9), dtype=bool)


def _are_named(layer: gpd.GeoDataFrame, names: tuple[str, ...]) -> Flags:
    if not names:
        return np.zeros(len(layer), dtype=bool)
    by_name = layer["name"].fillna("").str.casefold().isin([name.strip().casefold() for name in names])
    return np.logical_or(layer["id"].isin(names).to_numpy(), by_name.to_numpy())


def _in_barred_zone(study: Study, graph: Graph, access: StreetAccess) -> Flags:
    zones = study["zones"]
    is_barred = _exceeds(access.weight_t, zones["max_weight_t"].to_numpy()) | _are_named(zones, access.closed_zones)
    areas = shapely.make_valid(zones.geometry.to_numpy()[is_barred])
    if not len(areas):
        return np.zeros(graph.edge_count, dtype=bool)
    is_line = shapely.area(areas) == 0
    areas[is_line] = shapely.buffer(areas[is_line], _ALONG_ZONE_M, cap_style="flat")
    area, edge = shapely.STRtree(graph.geometry).query(areas, predicate="intersects")
    shapely.prepare(areas)
    inside_m = graph.length_m[edge]
    partly = ~shapely.covers(areas[area], graph.geometry[edge])
    inside_m[partly] = shapely.length(shapely.intersection(graph.geometry[edge[partly]], areas[area[partly]]))
    return np.bincount(edge, inside_m, graph.edge_count) >= np.minimum(graph.length_m / 2, _IN_ZONE_M)
