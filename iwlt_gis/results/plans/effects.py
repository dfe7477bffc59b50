"""What a plan does to the city: per day and year, in all and by district, with every factor behind the figures."""

from collections import defaultdict
from dataclasses import asdict

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.geopackage import Layers
from iwlt_gis.model.costs import emissions
from iwlt_gis.model.distances import Ints
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.places_in_use import served_volumes
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem, VehicleType
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.results.plans.bridge_load import bridge_load
from iwlt_gis.results.plans.factor_table import factor_table, fleet_key

OUTSIDE = "(outside)"
# Road wear goes with the fourth power of the axle load, against a standard axle of 80 kN (the AASHO road test).
STANDARD_AXLE_T = 80 / 9.81
AXLES = 2

_PER_KM = [
    "street_km",
    "heavy_km",
    "street_tonne_km",
    "vehicle_tonne_km",
    "road_wear",
    "water_km",
    "energy_kwh",
    "co2_kg",
    "nox_kg",
]
_ADDING_UP = ["demand", "served", "cost", *_PER_KM, "heavy_passages", "road_trips"]
_ROUNDING_M = 1.0  # a leg that is longer than its line by more than this also runs beyond the map


def effect_layers(layers: Layers, problem: Problem, plan: Plan, scenario: Scenario) -> dict[str, pd.DataFrame]:
    """``layers`` are those of the plan's file, the study's base layers among them."""
    return {
        "effects": _effects(layers, problem, plan, scenario),
        "factors": factor_table(problem, scenario),
        "bridge_load": bridge_load(layers),
    }


def _effects(layers: Layers, problem: Problem, plan: Plan, scenario: Scenario) -> pd.DataFrame:
    legs = leg_effects(layers, problem, scenario)
    orders = _orders(gpd.GeoDataFrame(layers["customers"]), problem, plan)
    rows: list[dict[str, object]] = [{"district": None, "name": tr("All"), **_totals(legs, legs["km"], orders)}]
    districts = layers["districts"].dropna(subset="geometry")
    areas = shapely.make_valid(districts["geometry"].to_numpy())
    for key, name, area in zip(districts["id"], districts["name"].fillna(districts["id"]), areas, strict=True):
        totals = _totals(legs, km_within(legs, area), orders[orders.intersects(area)])
        rows.append({"district": key, "name": name, **totals})
    if len(areas):  # districts may overlap, so the rest is no simple difference
        covered = shapely.union_all(areas)
        totals = _totals(legs, legs["km"] - km_within(legs, covered), orders[~orders.intersects(covered)])
        rows.append({"district": OUTSIDE, "name": tr("Outside the districts"), **totals})
    day = pd.DataFrame(rows).astype({"district": object})
    day.insert(2, "period", "day")
    year = day.assign(period="year", **{field: day[field] * scenario.effects.days_per_year for field in _ADDING_UP})
    return pd.concat([day, year], ignore_index=True)


def leg_effects(layers: Layers, problem: Problem, scenario: Scenario) -> gpd.GeoDataFrame:
    """Every leg, with what each of its kilometres brings about. It is travelled ``times`` times, which make ``km``."""
    street = layers["street_routes"]
    water = layers["vessel_routes"]
    parts = [
        _on_street(street[street["vehicle_type"] == vehicle.name].assign(times=1.0), vehicle, problem, scenario)
        for vehicle in problem.vehicle_types
    ]
    for vessel in problem.vessel_classes:
        own = water[water["vessel_class"] == vessel.name]
        member = fleet_key(scenario, vessel.name, is_vessel=True)
        parts.append(
            own.assign(times=1.0, mover=own["vessel"], fleet_key=member, water_km=1.0, **asdict(emissions(vessel, 1)))
        )
    if (truck := problem.haulier) is not None:
        hauled = layers["haul_routes"]
        hauled = hauled.assign(
            vehicle="haul to " + hauled["depot"].astype(str), trip=1, times=hauled["trips"], waste=0.0
        )
        hauls = pd.concat([hauled.assign(load=truck.capacity), hauled.assign(load=0.0)])
        parts.append(_on_street(hauls, truck, problem, scenario).assign(direct=True, weight_t=0.0))
    legs = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
    legs = legs.reindex(columns=list(dict.fromkeys([*parts[0].columns, *_PER_KM])))
    legs[_PER_KM] = legs[_PER_KM].astype(float).fillna(0.0)
    legs["trip_number"] = legs.groupby(["water_km", "mover", "trip"]).ngroup()
    legs["vehicle_number"] = legs.groupby(["mover", "fleet_key"]).ngroup()
    return gpd.GeoDataFrame(legs.assign(km=legs["times"] * legs["length_m"] / 1000))


def _on_street(legs: pd.DataFrame, vehicle: VehicleType, problem: Problem, scenario: Scenario) -> pd.DataFrame:
    goods_t = (legs["load"] + legs["waste"]) * problem.tonnes_per_unit
    # A type's weight is that with a full load.
    gross_t = max(vehicle.weight_t - vehicle.capacity * problem.tonnes_per_unit, 0) + goods_t
    return legs.assign(
        mover=legs["vehicle"],
        fleet_key=fleet_key(scenario, vehicle.name, is_vessel=False),
        direct=vehicle.direct,
        weight_t=vehicle.weight_t,
        street_km=1.0,
        heavy_km=float(vehicle.weight_t > scenario.effects.heavy_t),
        street_tonne_km=goods_t,
        vehicle_tonne_km=gross_t,
        road_wear=AXLES * (gross_t / AXLES / STANDARD_AXLE_T) ** 4,
        **asdict(emissions(vehicle, 1)),
    )


def km_within(legs: gpd.GeoDataFrame, area: shapely.Geometry) -> "pd.Series[float]":
    lines = legs.geometry.to_numpy()
    drawn_m = shapely.length(lines)
    shapely.prepare(area)
    share = shapely.covers(area, lines).astype(float)
    crossing = (share == 0) & shapely.intersects(area, lines) & (drawn_m > 0)
    share[crossing] = shapely.length(shapely.intersection(lines[crossing], area)) / drawn_m[crossing]
    length_m = legs["length_m"].to_numpy(dtype=float)
    on_map_m = np.where(length_m <= drawn_m + _ROUNDING_M, length_m, drawn_m)
    return pd.Series(legs["times"].to_numpy() * on_map_m / 1000 * share, index=legs.index, dtype=float)


def traffic_totals(legs: pd.DataFrame, km: "pd.Series[float]") -> dict[str, float]:
    """``km`` is how much of each leg counts."""
    totals = dict(zip(_PER_KM, (km.to_numpy() @ legs[_PER_KM].to_numpy()).tolist(), strict=True))
    present = np.flatnonzero((km.to_numpy() > 1e-6) & (legs["street_km"].to_numpy() > 0))

    def once_for_each(field: str) -> Ints:
        return present[np.unique(legs[field].to_numpy()[present], return_index=True)[1]]

    trips = once_for_each("trip_number")
    times = legs["times"].to_numpy()[trips]
    return {
        **totals,
        "heavy_passages": float(times @ legs["heavy_km"].to_numpy()[trips]),
        "road_trips": float(times @ legs["direct"].to_numpy(dtype=float)[trips]),
        "vehicle_weight_t": float(legs["weight_t"].to_numpy()[once_for_each("vehicle_number")].sum()),
    }


def _orders(customers: gpd.GeoDataFrame, problem: Problem, plan: Plan) -> gpd.GeoDataFrame:
    """An order bears its share of its own trips' running cost, and of all other cost by volume."""
    types = {vehicle.name: vehicle for vehicle in problem.vehicle_types}
    figures = kpis(problem, plan)
    trip_cost: defaultdict[tuple[str, int], float] = defaultdict(float)
    trip_load: defaultdict[tuple[str, int], float] = defaultdict(float)
    for leg in plan.street_routes:
        vehicle = types[leg.vehicle_type]
        hours = (leg.end_min - leg.start_min) / 60
        trip_cost[leg.vehicle, leg.trip] += vehicle.cost_per_km * leg.length_m / 1000 + vehicle.cost_per_hour * hours
    for visit in plan.visits:
        trip_load[visit.vehicle, visit.trip] += problem.volume(visit.quantity, visit.pickup)
    shared_cost = figures["cost"] - sum(trip_cost.values())
    cost: defaultdict[str, float] = defaultdict(float)
    for visit in plan.visits:
        trip = visit.vehicle, visit.trip
        rate = trip_cost[trip] / trip_load[trip] + shared_cost / figures["served"]
        cost[visit.customer] += problem.volume(visit.quantity, visit.pickup) * rate
    amounts = {
        "demand": {order.id: problem.volume(order.demand, order.pickup) for order in problem.orders},
        "served": served_volumes(problem, plan),
        "cost": dict(cost),
    }
    columns = {name: [by_id.get(key, 0.0) for key in customers["id"]] for name, by_id in amounts.items()}
    return gpd.GeoDataFrame(columns, geometry=customers.geometry.to_numpy())


def _totals(legs: pd.DataFrame, km: "pd.Series[float]", orders: pd.DataFrame) -> dict[str, float]:
    demand, served, cost = (float(orders[field].sum()) for field in ("demand", "served", "cost"))
    return {
        "demand": demand,
        "served": served,
        "served_share": served / demand if demand else np.nan,
        **traffic_totals(legs, km),
        "cost": cost,
        "cost_per_unit": cost / served if served else np.nan,
    }
