"""A Problem as the kernels' tables. A collection is mirrored in time, and so becomes a delivery."""

from dataclasses import dataclass
from math import isfinite

import numpy as np

from iwlt_gis.model.distances import Flags, Floats
from iwlt_gis.model.problem import TOLERANCE, Depot, Problem, Satellite
from iwlt_gis.solvers.common.eligibility import Eligibility, eligibility, visit_loads
from iwlt_gis.solvers.common.records import Indices, Table, new_table
from iwlt_gis.solvers.search.encoding.allowed import allowed_satellites
from iwlt_gis.solvers.search.encoding.geography import far_m, is_mirrored, nearest_orders, networks_of, streets_of
from iwlt_gis.solvers.search.encoding.weights import Weights, weigh
from iwlt_gis.solvers.search.kernels.records.problem import (
    EPSILON,
    FacilityRow,
    JobRow,
    OrderRow,
    RulesRow,
    SailingRow,
    Streets,
    VehicleTypeRow,
    VesselClassRow,
)

_MOST_LANES = 32  # of a limited number of berths, cranes or bays, no more are used
_UNREACHABLE = 1e12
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
    depots: Indices
    facilities: Table[FacilityRow]
    types: Table[VehicleTypeRow]
    classes: Table[VesselClassRow]


def encode(problem: Problem) -> Encoded | None:
    """None if no order can be served at all."""
    if not problem.has_every_part:
        return None
    eligible = eligibility(problem)
    jobs = _jobs(problem, eligible)
    near_orders, neighbour_m = nearest_orders(problem)
    weights = weigh(problem, eligible, neighbour_m, len(jobs))
    facilities = _facilities(problem, weights, len(jobs))
    sailing = _sailing(problem)
    types = _types(problem, weights)
    classes = _classes(problem, weights)
    allowed = allowed_satellites(problem, eligible, jobs, facilities, types, classes, sailing)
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
        depots=depots,
        facilities=facilities,
        types=types,
        classes=classes,
    )


def _jobs(problem: Problem, eligible: Eligibility) -> Table[JobRow]:
    visits = []
    for number, kind_number in np.argwhere(eligible.allowed.any(axis=1).T).tolist():
        kind = problem.vehicle_types[kind_number]
        if kind.count > 0:
            pieces = visit_loads(problem.orders[number].demand, kind.capacity)
            visits += [(number, kind_number, quantity, len(pieces)) for quantity in pieces]
    jobs = new_table(JobRow, len(visits))
    for job, (number, kind_number, quantity, count) in zip(jobs, visits, strict=True):
        order = problem.orders[number]
        job.order = number
        job.place = problem.first_order + number
        job.kind = kind_number
        job.quantity = quantity
        job.pieces = count
        job.service_min = problem.vehicle_types[kind_number].visit_min(order, quantity)
        if is_mirrored(problem):
            job.earliest = -order.latest_min - job.service_min
            job.latest = -order.earliest_min - job.service_min
        else:
            job.earliest = order.earliest_min
            job.latest = order.latest_min
    return jobs


def _orders(problem: Problem, jobs: Table[JobRow], round_m: Floats) -> Table[OrderRow]:
    """An order's demand is here what can be served of it."""
    numbers = np.arange(len(problem.orders))
    by_kind = np.zeros((len(numbers), len(problem.vehicle_types)))
    np.add.at(by_kind, (jobs["order"], jobs["kind"]), jobs["quantity"])
    orders = new_table(OrderRow, len(numbers))
    orders["demand"] = by_kind.max(axis=1)
    orders["remoteness"] = round_m.min(axis=1)
    orders["first_job"] = np.searchsorted(jobs["order"], numbers)
    orders["end_job"] = np.searchsorted(jobs["order"], numbers, side="right")
    return orders


def _lanes(problem: Problem, satellite: Satellite, jobs: int) -> tuple[int, int, int, float]:
    """The berths, cranes and bays that could run short, and the size of a bay."""
    only_crews = satellite.storage == 0 and all(kind.base == "satellite" for kind in problem.vehicle_types)
    most_transfers = min(satellite.max_staff, jobs) if only_crews else 2 * jobs
    berths = satellite.berths if satellite.berths < jobs else 0
    cranes = satellite.parallel_transfers if satellite.parallel_transfers < most_transfers else 0
    bays = 0
    bay_size = satellite.storage or -1.0
    if 0 < satellite.storage < problem.total_demand:
        # Each lot has a bay to itself, so the stock can never be too large.
        largest_lot = min(max(kind.capacity for kind in problem.vessel_classes), satellite.storage)
        bays = int(min(satellite.storage // largest_lot, _MOST_LANES))
        bay_size = satellite.storage / bays
    return int(min(berths, _MOST_LANES)), int(min(cranes, _MOST_LANES)), bays, bay_size


def _facilities(problem: Problem, weights: Weights, jobs: int) -> Table[FacilityRow]:
    places: tuple[Depot | Satellite, ...] = (*problem.depots, *problem.satellites)
    times = [time for place in places for time in (place.opens_min, place.closes_min)]
    times += [time for order in problem.orders for time in (order.earliest_min, order.latest_min)]
    horizon_min = max(filter(isfinite, times), default=0.0) + weights.horizon_min
    facilities = new_table(FacilityRow, len(places))
    opens = [p.opens_min for p in places]
    closes = [min(p.closes_min, horizon_min) for p in places]
    facilities["opens"], facilities["closes"] = (
        np.negative((closes, opens)) if is_mirrored(problem) else (opens, closes)
    )
    lane = 0
    rows = facilities[problem.first_satellite :]
    for row, satellite, price in zip(rows, problem.satellites, weights.prices.satellites, strict=True):
        row.transfer_min = satellite.transfer_min
        row.max_staff = satellite.max_staff
        row.stay = satellite.max_laying_min + EPSILON
        row.price = price
        row.is_open = satellite.is_open
        row.max_load = satellite.max_throughput if satellite.berths and satellite.parallel_transfers else -1
        row.berths, row.cranes, row.bays, row.bay_size = _lanes(problem, satellite, jobs)
        row.first_berth = lane
        row.first_crane = row.first_berth + row.berths
        row.first_bay = row.first_crane + row.cranes
        lane = row.first_bay + row.bays
    return facilities


def _sailing(problem: Problem) -> Table[SailingRow]:
    legs = [problem.sailing[kind.name] for kind in problem.vessel_classes]
    axes = (0, 2, 1) if is_mirrored(problem) else (0, 1, 2)
    sailing = new_table(SailingRow, len(legs), problem.first_order, problem.first_order)
    sailing["length_m"] = np.minimum([leg.length_m for leg in legs], _UNREACHABLE).transpose(axes)
    sailing["minutes"] = np.minimum([leg.duration_min for leg in legs], _UNREACHABLE).transpose(axes)
    return sailing


def _types(problem: Problem, weights: Weights) -> Table[VehicleTypeRow]:
    networks = networks_of(problem)
    prices = weights.prices
    types = new_table(VehicleTypeRow, len(problem.vehicle_types))
    for row, kind, price in zip(types, problem.vehicle_types, prices.vehicles, strict=True):
        row.capacity = kind.capacity
        row.count = kind.count
        row.range_m = kind.range_m
        row.max_stops = kind.max_stops
        row.min_per_m = kind.min_per_m
        row.transfer_min = kind.transfer_min
        row.transfer_min_per_unit = kind.transfer_min_per_unit
        row.price = price.fixed + (prices.depot_worker if kind.base == "depot" else 0.0)
        row.per_m = price.per_driven_m(kind)
        row.per_handling_min = price.per_handling_min
        row.network = networks.index(problem.streets[kind.name])
        row.is_crew = kind.base == "satellite"
        row.multi_trip = kind.multi_trip
    return types


def _classes(problem: Problem, weights: Weights) -> Table[VesselClassRow]:
    classes = new_table(VesselClassRow, len(problem.vessel_classes))
    for row, kind, price in zip(classes, problem.vessel_classes, weights.prices.vessels, strict=True):
        row.capacity = kind.capacity
        row.count = kind.count
        row.range_m = min(kind.range_m, _UNREACHABLE / 10)  # so that a leg that cannot be sailed is out of range
        row.loading_min = kind.loading_min
        row.loading_min_per_unit = kind.loading_min_per_unit
        row.storage_min_per_unit = kind.storage_min_per_unit
        row.price = price.fixed
        row.per_m = price.per_m
        row.per_travel_min = price.per_travel_min
        row.per_handling_min = price.per_handling_min
        row.multi_trip = kind.multi_trip and not problem.rules.moored
    return classes


def _rules(
    problem: Problem, weights: Weights, orders: Table[OrderRow], jobs: Table[JobRow], streets: Streets
) -> RulesRow:
    rules = problem.rules
    row = new_table(RulesRow, 1)[0]
    row.demand = orders["demand"].sum()
    row.target = min(rules.service_level * problem.total_demand, row.demand)
    row.least_quantity = max(jobs["quantity"].min(), TOLERANCE)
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
    row.has_empties = rules.empties
    row.is_moored = rules.moored
    row.one_vessel = rules.one_vessel_per_satellite
    row.has_ranges = any(isfinite(kind.range_km) for kind in problem.vehicle_types)
    return row
