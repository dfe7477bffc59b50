"""The paper's warm-up: street plans that ignore the vessels, each then given its transfers.

The paper gives its master a time limit for this. HiGHS finds such plans slowly, so PyVRP solves the same problem.
"""

from collections.abc import Callable
from itertools import groupby
from math import inf
from random import Random
from typing import Any

import numpy as np
import pyvrp

from iwlt_gis.model.distances import Floats
from iwlt_gis.solvers.common.vrp import run_pyvrp
from iwlt_gis.solvers.two_index.collection import Collection
from iwlt_gis.solvers.two_index.record import Record
from iwlt_gis.solvers.two_index.solution import Route

FEWEST_ORDERS = 8  # with fewer, the master itself is quick
ITERATIONS_PER_ORDER = 60
LONGEST_LEG = 10_000  # in PyVRP's steps, of cost and of time
FULL_LOAD = 90_000
BARRED_LEG = 100 * LONGEST_LEG
PENALTY_RANGE = 0.1, 1e3
KEEPS_USED_SATELLITE = 0.9  # chances, for the next street plan
KEEPS_OTHER_SATELLITE = 0.4


def try_street_plans(record: Record, complete: Callable[[list[Route]], bool], time_share: float) -> None:
    """``complete`` offers the record a plan with these routes, and tells whether it found one.

    Routes that leave no time to wait for a vessel or a crane are of no use, so after a failure they get more.
    """
    city = record.city
    budget = record.budget
    draw = Random(record.budget.limits.seed)  # nosec B311
    if len(city.orders) < FEWEST_ORDERS:
        return
    spare_min = 0.0
    tried = set()
    satellites = city.usable_satellites
    for _ in range(min(len(city.orders), budget.limits.iterations or len(city.orders))):
        if budget.is_spent() or budget.share_used() > time_share:
            return
        routes = _street_plan(record, satellites, spare_min, draw.randrange(2**31), time_share / 4)
        is_possible = not routes
        if routes and frozenset(routes) not in tried:
            tried.add(frozenset(routes))
            is_possible = complete(routes)
        spare_min = spare_min / 2 if is_possible else spare_min + draw.uniform(0.1, 0.5) * _usual_wait_min(city)
        # The street cannot see what a satellite costs to sail to, so now and then it must do without some.
        in_use = set(record.solution.satellites.values())
        probabilities = {
            satellite: KEEPS_USED_SATELLITE if satellite in in_use else KEEPS_OTHER_SATELLITE
            for satellite in city.usable_satellites
        }
        satellites = [
            satellite for satellite, probability in probabilities.items() if draw.random() < probability
        ] or city.usable_satellites


def _usual_wait_min(city: Collection) -> float:
    sailing = [
        city.water.minutes[a][b] for a in city.satellites for b in city.satellites if city.water.minutes[a][b] < inf
    ]
    return max(city.transfer_min) + sum(sailing) / len(sailing) / 2


def _street_plan(record: Record, satellites: list[int], spare_min: float, seed: int, time_share: float) -> list[Route]:
    city = record.city
    budget = record.budget
    iterations = 0
    last_share = budget.share_used() + time_share

    def stop(best_cost: int) -> bool:
        nonlocal iterations
        iterations += 1
        if not iterations % 1000:
            record.report()
        is_done = iterations > ITERATIONS_PER_ORDER * len(city.orders)
        return is_done or budget.is_spent() or budget.share_used() > last_share

    result = run_pyvrp(_data(city, satellites, spare_min), stop, seed, PENALTY_RANGE)
    routes = []
    for route in result.best.routes() if result.is_feasible() else ():
        trips = (string for is_client, string in groupby(route, lambda stop: stop.is_client()) if is_client)
        routes.append(
            Route(city.street_depots[route.vehicle_type()], tuple(tuple(s.idx for s in trip) for trip in trips))
        )
    return routes if all(sum(city.demand[at] for at in t) <= city.room for r in routes for t in r.trips) else []


def _data(city: Collection, satellites: list[int], spare_min: float) -> pyvrp.ProblemData:
    """The satellites are reload depots. The last transfer lies hidden in the leg to the street depot."""
    street = city.street
    water = city.water
    minutes = np.array(street.minutes)
    costs = np.array(street.costs)
    nodes = [city.node(satellite) for satellite in satellites]
    ticks, steps = (LONGEST_LEG / max(legs[np.isfinite(legs)].max(), 1e-9) for legs in (minutes, costs))
    minutes[: len(city.service_min)] += np.c_[city.service_min]
    minutes[nodes] += np.c_[[city.transfer_min[satellite] + spare_min for satellite in satellites]]
    costs[nodes] += np.c_[[city.transfer_cost[satellite] for satellite in satellites]]
    for street_depot in city.street_depots:
        for at in city.customers:
            last = min(
                filter(None, (city.move(at, street_depot, q) for q in satellites)), key=lambda m: m.cost, default=None
            )
            minutes[at, street_depot], costs[at, street_depot] = (
                (last.minutes, last.cost - city.service_cost[at]) if last else (inf, inf)
            )

    def window(first_min: float, last_min: float) -> dict[str, Any]:
        early = max(int(np.ceil(first_min * ticks)), 0)
        return {"tw_early": early, "tw_late": max(int(last_min * ticks), early)}

    def whole(legs: Floats, most: float) -> Any:
        return np.ceil(np.minimum(legs, most) * (1 - np.eye(len(legs)))).astype(np.int64)

    hours = [window(street.earliest[at], street.latest[at]) for at in (*city.customers, *city.street_depots)]
    loads = [int(demand / street.capacity * FULL_LOAD) for demand in city.demand]
    depots = [pyvrp.Depot(street_depot, **hours[street_depot]) for street_depot in city.street_depots]
    depots += [
        pyvrp.Depot(city.node(satellite), **window(water.earliest[satellite], water.latest[satellite]))
        for satellite in satellites
    ]
    number = int(min(street.count, 1 + len(city.orders) // (2 if city.multi_trip else 1)))
    reloads = list(range(len(city.street_depots), len(depots))) if city.multi_trip else []
    fixed = int(min(street.fixed_cost * steps, BARRED_LEG))
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in minutes],
        [pyvrp.Client(at, delivery=[loads[at]], **hours[at]) for at in city.customers],
        depots,
        [
            pyvrp.VehicleType(number, [FULL_LOAD], at, at, fixed, reload_depots=reloads, **hours[street_depot])
            for at, street_depot in enumerate(city.street_depots)
        ],
        [whole(costs * steps, BARRED_LEG)],
        [whole(minutes * ticks, city.horizon_min * ticks + 1)],
    )
