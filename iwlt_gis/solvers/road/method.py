"""Savings give a first set of trips, and PyVRP shortens them. They are packed into working days, which PyVRP then
improves as a whole, with reloading.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import ceil

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from iwlt_gis.core import events
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.common.schedule import Schedule, StreetTrip, WorkerDay
from iwlt_gis.solvers.common.write_out import write_out
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.road.area import Area
from iwlt_gis.solvers.road.days import packed_days, savings_trips
from iwlt_gis.solvers.road.routing import better_days, shorter_trips
from iwlt_gis.solvers.road.shifts import Shift, best_start, score
from iwlt_gis.solvers.scope import A_WORKABLE_DAY, THE_PAPERS_SWITCHES, require_support, supporting

MAX_AREA_ORDERS = 1_200  # PyVRP needs dense matrices, so a large city is routed in parts
TRIPS_SHARE = 0.7  # of the effort; the rest goes to whole days
SUPPORTS = supporting(*THE_PAPERS_SWITCHES, *A_WORKABLE_DAY, "carriers")


def solve(problem: Problem, limits: Limits) -> Plan:
    require_support(problem, "trucks", SUPPORTS)
    workers = _workers(problem, limits)
    return write_out(problem, Schedule(workers=_enough_for_service_level(problem, workers)))


def _workers(problem: Problem, limits: Limits) -> list[WorkerDay]:
    """Working days of the direct vehicle types that serve as much of the orders as they can."""
    budget = Budget(limits)
    orders = np.arange(len(problem.orders))
    free = {at: kind.count for at, kind in enumerate(problem.vehicle_types) if kind.direct and kind.count > 0}
    workers: list[WorkerDay] = []
    while free and len(orders):
        waiting = len(orders)
        for part in _parts(problem, orders):
            share = len(part) / waiting
            area = Area(problem, part, {kind: ceil(n * share) if n < np.inf else n for kind, n in free.items() if n})
            with events.stage(1 - waiting / len(orders), 1 - (waiting - len(part)) / len(orders)):
                is_whole_plan = len(part) == len(problem.orders) and not problem.satellites
                days = _plan_area(area, _part_of(budget, share), reports=is_whole_plan)
            workers += [_worker_day(area, day) for day in days]
            for kind, used in Counter(day[0].kind for day in days).items():
                free[kind] -= used
            waiting -= len(part)
        if all(free.values()):
            break
        # What a type that ran out has left may still go by the others, perhaps in parts.
        free = {kind: number for kind, number in free.items() if number}
        orders = np.setdiff1d(orders, [order for day in workers for trip in day.trips for order, _ in trip.stops])
    return workers


def _part_of(budget: Budget, share: float) -> Limits:
    if budget.limits.iterations is not None:
        return replace(budget.limits, iterations=ceil(budget.limits.iterations * share))
    return replace(budget.limits, seconds=max(budget.seconds_left * share, 1e-3))


def _plan_area(area: Area, limits: Limits, *, reports: bool) -> list[Shift]:
    budget = Budget(limits)
    routed, lone = savings_trips(area)
    if reports:
        _report(area, packed_days(area, routed + lone), budget, 0)
    with events.stage(0, TRIPS_SHARE):
        routed = shorter_trips(area, routed, _part_of(budget, TRIPS_SHARE))
    packed = packed_days(area, routed + lone)
    if reports:
        _report(area, packed, budget, round(TRIPS_SHARE * (limits.iterations or 0)))
    with events.stage(TRIPS_SHARE, 1):
        days = packed_days(area, routed, as_if_full=True)
        days = better_days(area, days, _part_of(budget, 1 - TRIPS_SHARE if limits.iterations else 1))
    rerouted = [trip for day in days for trip in day]
    options = [packed, packed_days(area, rerouted + lone), packed_days(area, lone, days)]
    return min(options, key=partial(score, area))


def _report(area: Area, days: list[Shift], budget: Budget, iterations: int) -> None:
    trips = [trip for day in days for trip in day]
    served_share = sum(t.volume for t in trips) / area.total_volume
    street_km = sum(t.length_m for t in trips) / 1000
    budget.report({"served_share": served_share, "vessels": 0, "staff": len(days), "street_km": street_km}, iterations)


def _parts(problem: Problem, orders: NDArray[np.int64]) -> Iterator[NDArray[np.int64]]:
    """No vehicle serves the customers of two carriers."""
    carriers = np.array([problem.orders[at].carrier for at in orders])
    for carrier in np.unique(carriers):
        yield from _compact_parts(problem, orders[carriers == carrier])


def _compact_parts(problem: Problem, orders: NDArray[np.int64]) -> Iterator[NDArray[np.int64]]:
    """Halve the orders, between two that lie far apart, until each part is small enough."""
    if len(orders) <= MAX_AREA_ORDERS:
        yield orders
        return
    streets = next(problem.streets[kind.name] for kind in problem.vehicle_types if kind.direct)
    graph = csr_array((streets.lengths_m, streets.columns, streets.starts), shape=(len(streets), len(streets)))
    nodes = problem.first_order + orders
    end = 0
    lengths_m = []
    for _ in range(3):
        lengths_m.append(np.nan_to_num(dijkstra(graph, directed=False, indices=nodes[end])[nodes], posinf=0))
        end = int(lengths_m[-1].argmax())
    for half in np.array_split(np.argsort(lengths_m[1] - lengths_m[2], kind="stable"), 2):
        yield from _compact_parts(problem, orders[np.sort(half)])


def _worker_day(area: Area, day: Shift) -> WorkerDay:
    trips = []
    for trip in day:
        stops = [area.stops[at] for at in trip.stops]
        pickups = [stop.waste for stop in stops] if area.problem.rules.flow == "both" else []
        trips.append(StreetTrip(trip.kind, None, [(stop.order, stop.quantity) for stop in stops], pickups=pickups))
    trips[0].start_min = best_start(area, day)[0]
    return WorkerDay(area.depots[day[0].depot], trips)


def _volume(trip: StreetTrip) -> float:
    return sum(quantity for _, quantity in trip.stops) + sum(trip.pickups)


def _enough_for_service_level(problem: Problem, workers: list[WorkerDay]) -> list[WorkerDay]:
    """Send the least loaded workers home while the service level holds, unless unserved goods have a price."""
    if any(tier.get("unserved") for tier in problem.objective):
        return workers
    loads = np.array([sum(map(_volume, day.trips)) for day in workers])
    spare = loads.sum() - problem.rules.service_level * problem.total_demand
    by_load = np.argsort(loads, kind="stable")
    return [workers[at] for at in np.sort(by_load[np.cumsum(loads[by_load]) > spare + TOLERANCE / 2])]
