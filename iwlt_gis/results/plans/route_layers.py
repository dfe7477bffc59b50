"""A plan's legs along the real canals and streets, and what they add up to on each segment."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.model.plan import Plan, StreetLeg, VesselLeg
from iwlt_gis.network.graphs.graph import Path
from iwlt_gis.planning.day import Day
from iwlt_gis.planning.networks import Place, Rows
from iwlt_gis.results.plans.summaries import trip_satellites
from iwlt_gis.results.plans.water.passages import checked_passages
from iwlt_gis.results.plans.water.tracks import tracks_of
from iwlt_gis.results.plans.water.traffic import no_traffic, traffic_tables

_DTYPES: dict[object, str] = {float: "float64", int: "int64", int | None: "Int64", bool: "bool"}


def table(rows: Sequence[object], row_type: Any) -> pd.DataFrame:
    """Rows of a dataclass, with its types even when there are none."""
    return pd.DataFrame(
        {
            field.name: pd.Series([getattr(row, field.name) for row in rows], dtype=_DTYPES.get(field.type, "object"))
            for field in fields(row_type)
        }
    )


def spatial(frame: pd.DataFrame, shapes: Iterable[object], geometry_type: str, day: Day) -> gpd.GeoDataFrame:
    return map_layer(frame.reset_index(drop=True), list(shapes), day.networks.study.crs, geometry_type)


def _ends(legs: pd.DataFrame, rows_of: Callable[[Sequence[Place]], Rows]) -> list[Rows]:
    return [rows_of(list(zip(legs[f"{end}_kind"], legs[f"{end}_id"], strict=True))) for end in ("from", "to")]


def water_layers(day: Day, plan: Plan) -> dict[str, gpd.GeoDataFrame]:
    legs = table(plan.vessel_routes, VesselLeg)
    tracks = tracks_of(day, plan)
    paths = [track.path for track in tracks]
    legs["unverified_m"] = np.array([path.unverified_m for path in paths], dtype=float)
    water = day.networks.water(day.scenario) if tracks else None
    used = _passages(legs[["load"]], paths, water.segments if water else None, ["id", "name", "unverified"])
    crowding, meetings = traffic_tables(water, tracks) if water else no_traffic(day.networks.study.crs)
    return {
        "vessel_routes": spatial(legs, [path.geometry for path in paths], "LineString", day),
        "canal_load": _load_layer([used.join(crowding).astype(crowding.dtypes)], day),
        "passages": checked_passages(day, plan, tracks),
        "meetings": meetings,
    }


def street_layers(day: Day, plan: Plan) -> dict[str, gpd.GeoDataFrame]:
    networks = day.networks
    legs = table(plan.street_routes, StreetLeg)
    satellite_of = trip_satellites(plan)
    trips = zip(legs["vehicle"], legs["trip"], strict=True)
    legs["satellite"] = pd.Series([satellite_of.get(trip) for trip in trips], dtype=object)
    paths: dict[int, Path] = {}
    passed = []
    for vehicle in day.problem.vehicle_types:
        own = legs[legs["vehicle_type"] == vehicle.name]
        network = networks.streets(day.fleet.access[vehicle.name])
        found = network.paths(*_ends(own, networks.street_rows)) if len(own) else []
        paths.update(zip(own.index, found, strict=True))
        # A type's weight is that with a full load.
        unused_t = (vehicle.capacity - own["load"]) * day.problem.tonnes_per_unit
        weight_t = (vehicle.weight_t - unused_t).clip(lower=own["load"] * day.problem.tonnes_per_unit)
        heavy = int(vehicle.weight_t > day.scenario.effects.heavy_t)
        carried = own[["load"]].assign(weight_t=weight_t, heavy_passages=heavy)
        passed.append(_passages(carried, found, network.segments, ["id", "name"]))
    return {
        "street_routes": spatial(legs, [paths[at].geometry for at in legs.index], "LineString", day),
        "street_load": _load_layer(passed, day),
    }


def _passages(
    carried: pd.DataFrame, paths: list[Path], segments: gpd.GeoDataFrame | None, fields: list[str]
) -> pd.DataFrame:
    """A row for each segment that is used, with the legs' values added up."""
    carried = carried.assign(passages=1)
    if segments is None or not paths:
        return carried.iloc[:0].assign(**{field: pd.Series(dtype=object) for field in [*fields, "geometry"]})
    used = np.concatenate([path.segments for path in paths]).astype(np.int64)
    totals = carried.iloc[np.repeat(np.arange(len(paths)), [len(path.segments) for path in paths])].groupby(used).sum()
    return pd.DataFrame(segments.iloc[totals.index][[*fields, "geometry"]].set_axis(totals.index)).join(totals)


def _load_layer(parts: list[pd.DataFrame], day: Day) -> gpd.GeoDataFrame:
    frame = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    layer = spatial(frame.drop(columns="geometry"), frame["geometry"], "LineString", day)
    layer["tonne_km"] = layer["load"] * day.problem.tonnes_per_unit * layer.length / 1000
    sums = [field for field in ("passages", "heavy_passages", "load", "weight_t", "tonne_km") if field in layer]
    # Vehicle types have networks of their own: add up the segments that they share.
    same = layer.groupby(layer.geometry.normalize().to_wkb(), sort=False)
    merged = same.head(1).assign(**{field: same[field].transform("sum") for field in sums})
    return spatial(merged.drop(columns="geometry"), merged.geometry, "LineString", day)
