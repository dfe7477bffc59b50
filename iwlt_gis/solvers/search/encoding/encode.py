"""A Problem as the kernels' tables. A collection is mirrored in time, and so becomes a delivery."""

from dataclasses import dataclass
from math import isfinite
from typing import NamedTuple

import numpy as np

from iwlt_gis.model.distances import Flags, Floats
from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.common.eligibility import Eligibility, eligibility, visit_loads
from iwlt_gis.solvers.common.records import Indices, Table, new_table
from iwlt_gis.solvers.search.encoding.allowed import allowed_satellites, earliest_calls
from iwlt_gis.solvers.search.encoding.facilities import facility_table
from iwlt_gis.solvers.search.encoding.fleets import class_table, fixed_handover_minutes, sailing_table, type_table
from iwlt_gis.solvers.search.encoding.geography import far_m, nearest_orders, streets_of
from iwlt_gis.solvers.search.encoding.hours import Hours, paid_nights
from iwlt_gis.solvers.search.encoding.weights import Weights, weigh
from iwlt_gis.solvers.search.kernels.records.problem import (
    FacilityRow,
    HoursRow,
    JobRow,
    OpeningRow,
    OrderRow,
    RulesRow,
    SailingRow,
    Streets,
    VehicleTypeRow,
    VesselClassRow,
)

_SHORTFALL_FACTOR = 10  # missing the smallest visit costs this many times the dearest way to make one
_DEAREST_ORDERS = 30  # an option that costs as much as so many usual orders sends the search farther afield
_LEAST_GAIN_SHARE = 1e-7  # of an order's cost in the last tier; less is rounding


@dataclass(frozen=True, eq=False)
class Encoded:
    problem: Problem
    weights: Weights
    rules: RulesRow
    orders: Table[OrderRow]
    jobs: Table[JobRow]
    allowed: Flags
    near_orders: Indices
    near_satellites: Indices
    round_m: Floats  # by order and satellite, there and back; infinite where it may not be served from there
    streets: Streets
    sailing: Table[SailingRow]
    openings: Table[OpeningRow]
    call_hours: Table[HoursRow]
    nights: Table[OpeningRow]
    fixed_handover_min: Floats
    depots: Indices
    facilities: Table[FacilityRow]
    types: Table[VehicleTypeRow]
    classes: Table[VesselClassRow]


def encode(problem: Problem) -> Encoded | None:
    """None if no order can be served at all."""
    if not problem.has_every_part:
        return None
    eligible = eligibility(problem)
    visits = _visits(problem, eligible)
    near_orders, neighbour_m = nearest_orders(problem)
    weights = weigh(problem, eligible, neighbour_m, len(visits))
    hours = Hours(problem, weights.horizon_min)
    jobs = _jobs(problem, visits, hours)
    facilities = facility_table(problem, weights, hours, len(jobs))
    call_hours = hours.of_calls(problem)
    openings = hours.table()
    facilities["last_call"] = _last_calls(call_hours, openings)
    sailing = sailing_table(problem)
    types = type_table(problem, weights)
    classes = class_table(problem, weights)
    fixed_handover_min = fixed_handover_minutes(problem)
    calls = earliest_calls(problem, jobs, facilities, classes, sailing, call_hours, openings)
    allowed = allowed_satellites(problem, eligible, jobs, facilities, types, calls, fixed_handover_min)
    possible = np.flatnonzero(allowed.any(axis=1))
    jobs = jobs[possible]
    allowed = allowed[possible]
    if not len(jobs):
        return None
    round_m = np.full((len(problem.orders), len(problem.satellites)), np.inf)
    any_m = eligible.out_m + eligible.back_m
    job_m = np.where(allowed[:, problem.first_satellite :], any_m[jobs["kind"], :, jobs["order"]], np.inf)
    np.minimum.at(round_m, jobs["order"], job_m)
    near_satellites = (problem.first_satellite + np.argsort(round_m, axis=1, kind="stable")).astype(np.int32)
    orders = _orders(problem, jobs, round_m)
    streets = streets_of(problem)
    depots = np.argsort([depot.kind != "water" for depot in problem.depots], kind="stable").astype(np.int32)
    rules = _rules(problem, weights, orders, jobs, streets)
    return Encoded(
        problem=problem,
        weights=weights,
        rules=rules,
        orders=orders,
        jobs=jobs,
        allowed=allowed,
        near_orders=near_orders,
        near_satellites=near_satellites,
        round_m=round_m,
        streets=streets,
        sailing=sailing,
        openings=openings,
        call_hours=call_hours,
        nights=hours.nights(problem),
        fixed_handover_min=fixed_handover_min,
        depots=depots,
        facilities=facilities,
        types=types,
        classes=classes,
    )


def _last_calls(call_hours: Table[HoursRow], openings: Table[OpeningRow]) -> Floats:
    """By facility: when the last class must have left."""
    is_called = call_hours["end_opening"] > call_hours["first_opening"]
    closes: Floats = np.where(is_called, openings["closes"][call_hours["end_opening"] - 1], -np.inf).max(axis=0)
    return closes


class _Visit(NamedTuple):
    order: int
    kind: int
    quantity: float
    waste: float
    pieces: int


def _visits(problem: Problem, eligible: Eligibility) -> list[_Visit]:
    visits = []
    for number, kind_number in np.argwhere(eligible.allowed.any(axis=1).T).tolist():
        order = problem.orders[number]
        kind = problem.vehicle_types[kind_number]
        if problem.rules.flow == "both":
            pieces = order.pieces(kind.capacity)
        else:
            pieces = [(quantity, 0.0) for quantity in visit_loads(order.demand, kind.capacity)]
        if kind.count > 0:
            visits += [_Visit(number, kind_number, *piece, len(pieces)) for piece in pieces]
    return visits


def _jobs(problem: Problem, visits: list[_Visit], hours: Hours) -> Table[JobRow]:
    jobs = new_table(JobRow, len(visits))
    for job, visit in zip(jobs, visits, strict=True):
        order = problem.orders[visit.order]
        minutes = problem.vehicle_types[visit.kind].visit_min(order, visit.quantity + visit.waste)
        job.order, job.kind, job.quantity, job.waste, job.pieces = visit
        job.place = problem.first_order + visit.order
        job.service_min = minutes
        job.earliest, job.latest = hours.span(order.earliest_min, order.latest_min, minutes)
        job.first_opening, job.end_opening = hours.add(order.openings, minutes)
    return jobs


def _orders(problem: Problem, jobs: Table[JobRow], round_m: Floats) -> Table[OrderRow]:
    """An order's demand is here what can be served of it."""
    numbers = np.arange(len(problem.orders))
    by_kind = np.zeros((len(numbers), len(problem.vehicle_types)))
    np.add.at(by_kind, (jobs["order"], jobs["kind"]), jobs["quantity"] + jobs["waste"])
    orders = new_table(OrderRow, len(numbers))
    orders["demand"] = by_kind.max(axis=1)
    orders["remoteness"] = round_m.min(axis=1)
    orders["first_job"] = np.searchsorted(jobs["order"], numbers)
    orders["end_job"] = np.searchsorted(jobs["order"], numbers, side="right")
    return orders


def _rules(
    problem: Problem, weights: Weights, orders: Table[OrderRow], jobs: Table[JobRow], streets: Streets
) -> RulesRow:
    rules = problem.rules
    row = new_table(RulesRow, 1)[0]
    row.demand = orders["demand"].sum()
    row.target = min(rules.service_level * problem.total_demand, row.demand)
    row.least_quantity = max((jobs["quantity"] + jobs["waste"]).min(), TOLERANCE)
    row.max_satellites = rules.max_satellites
    row.crew_price = weights.prices.crew_worker
    row.unserved_price = weights.prices.unserved
    row.shortfall_price = _SHORTFALL_FACTOR * weights.dedicated / row.least_quantity
    row.last_resort = weights.dedicated
    row.dearest = _DEAREST_ORDERS * weights.coarse
    row.least_gain = _LEAST_GAIN_SHARE * weights.fine
    row.far_m = far_m(problem)
    row.places = len(problem.places)
    row.first_satellite = problem.first_satellite
    row.water_depots = len(problem.depots_of("water"))
    row.is_sparse = len(streets.starts) > 0
    row.max_depots = rules.max_depots
    row.max_shift_min = rules.max_shift_min
    row.night_premium = rules.night_factor - 1
    row.takes_waste = rules.flow == "both"
    row.unbroken_stays = rules.unbroken_stays
    has_wages = any(price.per_handling_min for price in (*weights.prices.vessels, *weights.prices.vehicles))
    row.pays_duty = rules.paid_duty and has_wages
    row.has_duties = row.pays_duty or isfinite(rules.max_shift_min) or (has_wages and bool(paid_nights(problem)))
    row.has_empties = rules.empties
    row.is_moored = rules.moored
    row.one_vessel = rules.one_vessel_per_satellite
    row.has_ranges = any(isfinite(kind.range_km) for kind in problem.vehicle_types)
    return row
