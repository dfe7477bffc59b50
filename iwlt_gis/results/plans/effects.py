"""What a plan does to the city: per day and year, in all and by district, with every factor behind the figures."""

from collections import defaultdict

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.core.geopackage import Layers
from iwlt_gis.model.kpis import kpis, served_quantities
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario import FleetSettings, Scenario
from iwlt_gis.results.plans.bridge_load import bridge_load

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


def effect_layers(layers: Layers, problem: Problem, plan: Plan, scenario: Scenario) -> dict[str, pd.DataFrame]:
    """``layers`` are those of the plan's file, the study's base layers among them."""
    return {
        "effects": _effects(layers, problem, plan, scenario),
        "factors": _factors(problem, scenario),
        "bridge_load": bridge_load(layers),
    }


def _effects(layers: Layers, problem: Problem, plan: Plan, scenario: Scenario) -> pd.DataFrame:
    legs = _legs(layers, problem, scenario)
    orders = _orders(layers["customers"], problem, plan)
    rows = [{"district": None, "name": "All", **_totals(legs, legs["km"], orders)}]
    districts = layers["districts"].dropna(subset="geometry")
    areas = shapely.make_valid(districts.geometry.to_numpy())
    for key, name, area in zip(districts["id"], districts["name"].fillna(districts["id"]), areas, strict=True):
        totals = _totals(legs, _km_within(legs, area), orders[orders.intersects(area)])
        rows.append({"district": key, "name": name, **totals})
    if len(areas):  # districts may overlap, so the rest is no simple difference
        covered = shapely.union_all(areas)
        totals = _totals(legs, legs["km"] - _km_within(legs, covered), orders[~orders.intersects(covered)])
        rows.append({"district": OUTSIDE, "name": "Outside the districts", **totals})
    day = pd.DataFrame(rows).astype({"district": object})
    day.insert(2, "period", "day")
    year = day.assign(period="year", **{field: day[field] * scenario.effects.days_per_year for field in _ADDING_UP})
    return pd.concat([day, year], ignore_index=True)


def _legs(layers: Layers, problem: Problem, scenario: Scenario) -> gpd.GeoDataFrame:
    """Every leg, with what each of its kilometres brings about."""
    street = layers["street_routes"]
    water = layers["vessel_routes"]
    tonnes = problem.tonnes_per_unit
    fields = ["name", "capacity", "kwh_per_km", "co2_kg_per_km", "nox_g_per_km"]
    vehicles = pd.DataFrame(problem.vehicle_types, columns=[*fields, "weight_t", "direct"]).set_index("name")
    vessels = pd.DataFrame(problem.vessel_classes, columns=fields).set_index("name")
    street = street.join(vehicles.astype(float), on="vehicle_type")
    goods_t = street["load"] * tonnes
    gross_t = np.maximum(street["weight_t"] - street["capacity"] * tonnes, 0) + goods_t
    street = street.assign(
        street_km=1.0,
        heavy_km=1.0 * (street["weight_t"] > scenario.effects.heavy_t),
        street_tonne_km=goods_t,
        vehicle_tonne_km=gross_t,
        road_wear=AXLES * (gross_t / AXLES / STANDARD_AXLE_T) ** 4,
    )
    water = water.join(vessels.astype(float), on="vessel_class").assign(water_km=1.0)
    legs = pd.concat([part for part in (street, water) if len(part)] or [street], ignore_index=True)
    legs = legs.assign(energy_kwh=legs["kwh_per_km"], co2_kg=legs["co2_kg_per_km"], nox_kg=legs["nox_g_per_km"] / 1000)
    legs[_PER_KM] = legs.reindex(columns=_PER_KM).astype(float).fillna(0.0)
    return legs.assign(km=legs["length_m"] / 1000)


def _km_within(legs: gpd.GeoDataFrame, area: shapely.Geometry) -> pd.Series:
    lines = legs.geometry.to_numpy()
    shapely.prepare(area)
    share = shapely.covers(area, lines).astype(float)
    crossing = (share == 0) & shapely.intersects(area, lines) & (shapely.length(lines) > 0)
    share[crossing] = shapely.length(shapely.intersection(lines[crossing], area)) / shapely.length(lines[crossing])
    return legs["km"] * share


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
        trip_load[visit.vehicle, visit.trip] += visit.quantity
    shared_cost = figures["cost"] - sum(trip_cost.values())
    cost: defaultdict[str, float] = defaultdict(float)
    for visit in plan.visits:
        trip = visit.vehicle, visit.trip
        cost[visit.customer] += visit.quantity * (trip_cost[trip] / trip_load[trip] + shared_cost / figures["served"])
    amounts = {
        "demand": {order.id: order.demand for order in problem.orders},
        "served": served_quantities(plan),
        "cost": dict(cost),
    }
    columns = {name: [by_id.get(key, 0.0) for key in customers["id"]] for name, by_id in amounts.items()}
    return customers[["geometry"]].assign(**columns)


def _totals(legs: pd.DataFrame, km: pd.Series, orders: pd.DataFrame) -> dict[str, float]:
    demand, served, cost = (float(orders[field].sum()) for field in ("demand", "served", "cost"))
    present = legs[(km > 1e-6) & (legs["street_km"] > 0)]
    return {
        "demand": demand,
        "served": served,
        "served_share": served / demand if demand else np.nan,
        **{field: float(legs[field] @ km) for field in _PER_KM},
        "heavy_passages": float(len(present[present["heavy_km"] > 0].drop_duplicates(["vehicle", "trip"]))),
        "road_trips": float(len(present[present["direct"] > 0].drop_duplicates(["vehicle", "trip"]))),
        "vehicle_weight_t": float(present.drop_duplicates(["vehicle", "vehicle_type"])["weight_t"].sum()),
        "cost": cost,
        "cost_per_unit": cost / served if served else np.nan,
    }


def _factors(problem: Problem, scenario: Scenario) -> pd.DataFrame:
    """Each input with the key that changes it."""
    money = scenario.currency
    effects = scenario.effects
    ours = "Our assumption, or the planner's own figure."
    units = {
        "capacity": scenario.unit,
        "weight_t": "t",
        "fixed_cost": f"{money}/day",
        "cost_per_km": f"{money}/km",
        "cost_per_hour": f"{money}/h",
        "kwh_per_km": "kWh/km",
        "fuel_kwh_per_km": "kWh/km",
        "co2_kg_per_km": "kg/km",
        "nox_g_per_km": "g/km",
    }
    fleet: list[tuple[str, str, FleetSettings]] = []
    fleet += [(v.name, f"vessel_classes.{v.name}", scenario.vessel_classes[v.name]) for v in problem.vessel_classes]
    for name in (vehicle.name for vehicle in problem.vehicle_types):
        if name in scenario.street_vehicles and scenario.system != "trucks":
            fleet.append((name, f"street_vehicles.{name}", scenario.street_vehicles[name]))
        else:
            fleet.append((name, f"trucks.{scenario.trucks.power}", getattr(scenario.trucks, scenario.trucks.power)))
    rows = [
        (name, field, f"{key}.{field}", getattr(settings, field), unit, settings.source or ours)
        for name, key, settings in fleet
        for field, unit in units.items()
        if hasattr(settings, field)
    ]
    if scenario.uses_water:
        source = "Pourmohammad-Zia and van Koningsveld 2024 give 100 to 175. A satellite's own value comes first."
        cost = scenario.satellites.fixed_cost
        rows.append(("satellite", "fixed_cost", "satellites.fixed_cost", cost, units["fixed_cost"], source))
    rows += [
        ("city", field, f"effects.{field}", getattr(effects, field), unit, source)
        for field, unit, source in (
            ("grid_co2_kg_per_kwh", "kg/kWh", effects.grid_source),
            ("days_per_year", "days", ours),
            ("tonnes_per_unit", f"t/{scenario.unit}", ours),
            ("heavy_t", "t", ours),
        )
    ]
    return pd.DataFrame(rows, columns=["subject", "name", "key", "value", "unit", "source"])
