"""Generated towns under the rules of each HoReCa paper, and the switches that each published method takes."""

from dataclasses import replace
from math import inf

import numpy as np

from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Depot, Order, Problem, Rules, Sailing, Satellite, VehicleType, VesselClass

OPENS_MIN = 420.0
_IN_ALL_PAPERS = {"flow": "delivery", "moored": False, "one_vessel": False}
_WITHOUT_CREWS = _IN_ALL_PAPERS | {"empties": False, "split_orders": False, "service_level": 1.0, "second_van": False}
# The switches of tests.random_problems that keep a problem within each method's paper.
SCOPES = {
    "greedy": _IN_ALL_PAPERS
    | {
        "base": "satellite",
        "pooled": False,
        "storage": "none",
        "street_trips": True,
        "windows": False,
        "max_satellites": False,
    },
    "staged": _WITHOUT_CREWS
    | {
        "base": "depot",
        "pooled": True,
        "street_trips": True,
        "vessel_trips": True,
        "windows": False,
        "max_satellites": False,
        "vessel_classes": 1,
        "small_vehicle": None,
        "range": False,
        "laying": False,
    },
    "alns-bp": _WITHOUT_CREWS
    | {
        "storage": "unlimited",
        "berths": inf,
        "parallel_transfers": inf,
        "fixed_staff": False,
        "street_trips": False,
        "vessel_trips": False,
    },
    "exact": {
        "vessel_classes": 1,
        "vessel_trips": False,
        "base": "depot",
        "small_vehicle": None,
        "second_van": False,
        "storage": "none",
        "pooled": False,
        "berths": inf,
        "parallel_transfers": 1,
        "laying": False,
        "range": False,
        "throughput": False,
        "one_vessel": False,
        "empties": False,
        "split_orders": False,
        "service_level": 1.0,
        "handling": "fixed",
        "objective": "cost",
    },
}
CART = VehicleType(
    name="cart",
    capacity=1,
    speed_kmh=3.6,
    reach_m=100,
    compulsory=True,
    transfer_min_per_unit=2,
    service_min_per_unit=1,
)
LIGHT = VehicleType(name="light", capacity=5, speed_kmh=18, transfer_min_per_unit=3, service_min_per_unit=1.5)
MEDIUM = VesselClass(name="medium", capacity=25, loading_min_per_unit=1, storage_min_per_unit=0.2)


def town(vessels, vehicles, rules, objective, *, orders=40, satellites=3, hours=8, side_m=1000, seed=0, **quay):
    """Two water depots, two street depots, and lengths that differ by direction."""
    random = np.random.default_rng(seed)
    size, hubs = 4 + satellites + orders, 4 + satellites
    points = random.uniform(0, side_m, (size, 2))
    points[:2] = [(-2500, 0), (side_m + 3000, side_m)]
    lengths_m = np.abs(points[:, None] - points).sum(axis=2) + np.maximum(points[:, None, 0] - points[:, 0], 0) / 10
    water_m = lengths_m[:hubs, :hubs].copy()
    water_m[2:4, :] = water_m[:, 2:4] = inf
    np.fill_diagonal(water_m, 0)
    streets, sizes = Distances.from_dense(lengths_m), random.integers(1, 4, orders).astype(float)
    quay = {"is_open": True, "opens_min": OPENS_MIN, "closes_min": OPENS_MIN + 60 * hours, **quay}
    depots_open_min = OPENS_MIN if rules.empties else 0.0
    kinds = ("water", "water", "street", "street")
    return Problem(
        depots=tuple(Depot(f"D{at}", kind, depots_open_min) for at, kind in enumerate(kinds)),
        satellites=tuple(Satellite(f"S{at}", **quay) for at in range(satellites)),
        orders=tuple(Order(f"C{at}", size, size * rules.empties) for at, size in enumerate(sizes.tolist())),
        vessel_classes=vessels,
        vehicle_types=vehicles,
        sailing={vessel.name: Sailing(water_m.copy(), water_m / 96) for vessel in vessels},
        streets=dict.fromkeys((vehicle.name for vehicle in vehicles), streets),
        rules=rules,
        objective=objective,
    )


def crews_town(vessels=(MEDIUM,), **settings):
    objective = {"vessels": 1, "staff": 1}, {"street_km": 1, "water_km": 0.1}
    rules = Rules(empties=True, split_orders=True)
    return town(vessels, (CART, LIGHT), rules, objective, **{"berths": 1, "max_staff": 3, **settings})


def roaming_town(**settings):
    vessel = VesselClass(name="large", capacity=50, loading_min=25, storage_min_per_unit=0.2)
    van = VehicleType(name="van", capacity=15, speed_kmh=18, base="depot", transfer_min=3, service_min=1.5)
    objective = ({"vessels": 5, "staff": 4, "street_km": 0.1},)
    return town((vessel,), (van,), Rules(pooled=True), objective, **{"berths": 1, "parallel_transfers": 1, **settings})


def windows_town(**settings):
    vessels = tuple(
        VesselClass(
            name=name, capacity=size, cost_per_km=price, multi_trip=False, range_km=30, storage_min_per_unit=0.2
        )
        for name, size, price in (("small", 25, 1.8), ("large", 50, 2.5))
    )
    jack = replace(CART, name="jack", capacity=2, max_stops=1, multi_trip=False)
    light = replace(LIGHT, capacity=10, base="depot", multi_trip=False, range_km=8, cost_per_km=0.27)
    quay = {"is_open": False, "storage": inf, "fixed_cost": 20, "max_laying_min": 30, **settings}
    problem = town(vessels, (jack, light), Rules(), ({"cost": 1},), **quay)
    starts = np.random.default_rng(settings.get("seed", 0)).uniform(OPENS_MIN, OPENS_MIN + 300, len(problem.orders))
    orders = (
        replace(o, earliest_min=t, latest_min=t + 120) for o, t in zip(problem.orders, starts.tolist(), strict=True)
    )
    return replace(problem, orders=tuple(orders))


def with_each(problem, field, **changes):
    """Change all of the problem's satellites, say, alike."""
    return replace(problem, **{field: tuple(replace(thing, **changes) for thing in getattr(problem, field))})


def with_rules(problem, **changes):
    return replace(problem, rules=replace(problem.rules, **changes))


def cut_off(problem, vessel_class, satellite):
    """Bar a class from a satellite."""
    sailing, node = problem.sailing[vessel_class], problem.first_satellite + satellite
    matrices = sailing.length_m.copy(), sailing.duration_min.copy()
    for matrix in matrices:
        matrix[node, :] = matrix[:, node] = inf
        matrix[node, node] = 0
    return replace(problem, sailing={**problem.sailing, vessel_class: Sailing(*matrices)})


def with_legs(problem, change):
    """Let ``change`` edit the dense matrix of street lengths."""
    lengths_m = next(iter(problem.streets.values())).block()
    change(lengths_m)
    return replace(problem, streets=dict.fromkeys(problem.streets, Distances.from_dense(lengths_m)))
