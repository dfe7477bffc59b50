"""A Plan as the solution file of a benchmark instance."""

from collections import defaultdict
from dataclasses import replace
from itertools import count, pairwise
from math import dist
from typing import Any

from iwlt_gis.model.benchmark import Instance
from iwlt_gis.model.plan import Plan, Transfer
from iwlt_gis.model.problem import Problem

Record = dict[str, Any]


def solution_of(instance: Instance, problem: Problem, plan: Plan) -> Record:
    """The routes and transfers of ``plan``, with the customers that it leaves out under ``unserved``."""
    rows = _through_storage(problem, plan) if problem.rules.pooled else list(plan.transfers)
    rows.sort(key=lambda row: (row.start_min, row.end_min))
    taken = {place.id for place in instance.places}
    keys = (key for number in count(1) if (key := f"T{number}") not in taken)
    transfers = dict(zip(keys, rows, strict=False))
    vessels = _vessel_routes(plan, transfers)
    vehicles = _street_routes(problem, plan, transfers)

    points = {place.id: (place.x, place.y) for place in instance.places}
    points |= {key: points[row.satellite] for key, row in transfers.items()}
    cost = sum(
        fleet.fixed_cost + fleet.distance_cost * sum(dist(points[a], points[b]) for a, b in pairwise(stops))
        for fleet, routes in ((instance.vessels, vessels), (instance.street_vehicles, vehicles))
        for stops in routes.values()
    )
    vessel_of = {call.id: call.vessel for call in plan.calls}
    visited = {visit.customer for visit in plan.visits}
    return {
        "instance": instance.name,
        "cost": cost,
        "vessel_routes": [{"vessel": name, "stops": stops} for name, stops in vessels.items()],
        "street_routes": [{"vehicle": name, "stops": stops} for name, stops in vehicles.items()],
        "transfers": [
            {
                "id": key,
                "satellite": row.satellite,
                "vessel": vessel_of[row.call] if row.call and _has_vessel(row) else None,
                "vehicle": row.vehicle,
                "quantity": row.quantity,
                **({"start_min": row.start_min, "end_min": row.end_min} if instance.timed else {}),
            }
            for key, row in transfers.items()
        ],
        "unserved": [order.id for order in problem.orders if order.id not in visited],
    }


def _has_vessel(row: Transfer) -> bool:
    return "vessel" in (row.from_kind, row.to_kind)


def _through_storage(problem: Problem, plan: Plan) -> list[Transfer]:
    """One transfer for each call and one for each street trip: goods go ashore early, and leave late."""
    by_call = defaultdict(list)
    by_trip = defaultdict(list)
    for row in sorted(plan.transfers, key=lambda row: row.start_min):
        if _has_vessel(row):
            by_call[row.call].append(row)
        if row.vehicle is not None:
            by_trip[row.vehicle, row.trip].append(row)
    delivers = problem.rules.flow == "delivery"
    merged = []
    for rows in by_call.values():
        row = replace(rows[0 if delivers else -1], vehicle=None, trip=None, quantity=sum(r.quantity for r in rows))
        merged.append(replace(row, to_kind="storage") if delivers else replace(row, from_kind="storage"))
    for rows in by_trip.values():
        moment = max(row.end_min for row in rows) if delivers else rows[0].start_min
        row = replace(rows[0], call=None, quantity=sum(r.quantity for r in rows), start_min=moment, end_min=moment)
        merged.append(replace(row, from_kind="storage") if delivers else replace(row, to_kind="storage"))
    return merged


def _vessel_routes(plan: Plan, transfers: dict[str, Transfer]) -> dict[str, list[str]]:
    at_call = defaultdict(list)
    on_trip = defaultdict[tuple[str, int], list[str]](list)
    for key, row in transfers.items():
        if _has_vessel(row):
            at_call[row.call].append(key)
    for call in plan.calls:
        on_trip[call.vessel, call.trip] += at_call[call.id]
    routes: dict[str, list[str]] = {}
    for loading in sorted(plan.loadings, key=lambda loading: loading.trip):
        stops = routes.setdefault(loading.vessel, [loading.depot])
        stops += [*on_trip[loading.vessel, loading.trip], loading.depot]
    return routes


def _street_routes(problem: Problem, plan: Plan, transfers: dict[str, Transfer]) -> dict[str, list[str]]:
    handover = {(row.vehicle, row.trip): key for key, row in transfers.items()}
    bases: dict[str, str] = {}
    customers = defaultdict(list)
    for leg in sorted(plan.street_routes, key=lambda leg: leg.trip):
        bases.setdefault(leg.vehicle, leg.from_id)
        if leg.to_kind == "customer":
            customers[leg.vehicle, leg.trip].append(leg.to_id)
    routes = {vehicle: [base] for vehicle, base in bases.items()}
    for trip, visits in customers.items():
        routes[trip[0]] += [handover[trip], *visits] if problem.rules.flow == "delivery" else [*visits, handover[trip]]
    return {vehicle: [*stops, stops[0]] for vehicle, stops in routes.items()}
