"""The street echelon as arrays: what is given, a solution, and what it costs."""

from typing import NamedTuple

import numpy as np

from iwlt_gis.model.distances import Floats, Ints
from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Long, Record, Table, new_table

BARRED_M = 1e9  # stands for a leg that cannot be driven, and is beyond any range
SLACK = 1e-7
SOFT_RULES = CAPACITY, THROUGHPUT, WINDOW, RANGE = range(4)  # which may be broken at a price
LATE_UNIT_MIN = 10  # a breach of this size costs one penalty
RANGE_UNIT_M = 1000
LEAST_BREACH = 0.1  # or a slight one would be nearly free
NONE = -1


class OrderRow(Record):
    demand: float
    earliest_min: float
    latest_min: float
    service_min: float
    unserved_cost: float


class SatelliteRow(Record):
    is_usable: bool  # a vessel can supply it
    must_open: bool
    fixed_cost: float
    trip_cost: float  # of each route, apart from its length
    approach_m: float  # from the street depot of its routes
    ready_min: float  # when the first route can load
    closes_min: float
    home_by_min: float  # when its routes must be back at their base
    capacity: float  # of a route
    throughput: float
    most_routes: float
    vessel_load: float  # of the cheapest call, for the estimate on the water


class RulesRow(Record):
    per_m: float
    min_per_m: float
    range_m: float
    handling_min: float
    handling_min_per_unit: float
    load_unit: float  # an overload of this size costs one penalty
    most_open: float
    most_vessels: float


class StopRow(Record):
    """Where an order is served. A jack's order has a satellite and no route."""

    satellite: Long
    route: Long
    position: Long
    length_m: float  # so far on the route
    load: float


class RouteRow(Record):
    satellite: Long
    size: Long
    length_m: float
    load: float
    late_min: float


class InsertionRow(Record):
    """The best place for an order."""

    route: Long
    satellite: Long
    position: Long
    cost: float
    runner_up: Long  # the route of the next best place
    next: float  # its cost


class UseRow(Record):
    """What a solution does at a satellite."""

    is_open: bool
    routes: int
    orders: int
    load: float


class Streets(NamedTuple):
    orders: Table[OrderRow]
    satellites: Table[SatelliteRow]
    rules: Table[RulesRow]  # of one row
    between_m: Floats  # order to order
    out_m: Floats  # by satellite and order; barred where the routed type may not serve
    home_m: Floats  # by satellite and order: on to the base of that satellite's routes
    jack_cost: Floats  # by satellite and order
    nearness_m: Floats  # by satellite and order, for whichever type serves
    neighbours: Ints
    water_cost: Floats  # satellite to satellite, and the depot last


class StreetSolution(NamedTuple):
    sequences: Ints
    routes: Table[RouteRow]
    stops: Table[StopRow]
    uses: Table[UseRow]


class Work(NamedTuple):
    """Prices that change as the search goes, and room for the kernels to work in."""

    penalties: Floats
    unit_costs: Floats  # what a unit of goods is taken to cost on the water, by satellite
    places: Table[InsertionRow]  # the best place for each order, and the cost of the next best
    wholes: Ints  # a row for each use below
    reals: Floats  # two rows


SCRATCH_ROWS = TRIAL, OTHER_TRIAL, TRIED, POOL, CLUSTER = range(5)


def empty_work(streets: Streets) -> Work:
    size = len(streets.orders) + len(streets.satellites) + 1
    places = new_table(InsertionRow, len(streets.orders))
    wholes = np.zeros((len(SCRATCH_ROWS), size), dtype=np.int64)
    return Work(np.zeros(len(SOFT_RULES)), np.zeros(len(streets.satellites)), places, wholes, np.zeros((2, size)))


def empty_solution(streets: Streets, routes: int, longest: int) -> StreetSolution:
    stops = new_table(StopRow, len(streets.orders))
    stops["satellite"] = stops["route"] = NONE
    sequences = np.zeros((routes, longest), dtype=np.int64)
    return StreetSolution(sequences, new_table(RouteRow, routes), stops, new_table(UseRow, len(streets.satellites)))


@kernel
def copy_into(target: StreetSolution, source: StreetSolution) -> None:
    for route in range(len(source.routes)):
        target.routes[route] = source.routes[route]
        for at in range(source.routes[route].size):
            target.sequences[route, at] = source.sequences[route, at]
    for order in range(len(source.stops)):
        target.stops[order] = source.stops[order]
    for satellite in range(len(source.uses)):
        target.uses[satellite] = source.uses[satellite]


@inlined
def breach(excess: float, unit: float) -> float:
    return excess / unit + LEAST_BREACH if excess > SLACK else 0.0


@inlined
def route_cost(
    rules: RulesRow, satellite: SatelliteRow, penalties: Floats, length_m: float, load: float, late_min: float
) -> float:
    if load <= SLACK:
        return 0.0
    cost = (
        satellite.trip_cost
        + rules.per_m * length_m
        + penalties[CAPACITY] * breach(load - satellite.capacity, rules.load_unit)
    )
    cost += penalties[WINDOW] * breach(late_min, LATE_UNIT_MIN)
    return float(cost + penalties[RANGE] * breach(length_m - rules.range_m, RANGE_UNIT_M))


@inlined
def overflow_cost(rules: RulesRow, satellite: SatelliteRow, penalties: Floats, load: float, extra: float) -> float:
    """What more load adds to a satellite's penalty."""
    excess = load - satellite.throughput
    return float(penalties[THROUGHPUT] * (breach(excess + extra, rules.load_unit) - breach(excess, rules.load_unit)))


@kernel
def measured(streets: Streets, at: int, orders: Ints, size: int) -> tuple[float, float, float]:
    """Length, load and lateness. A late vehicle is put back to the end of the window, so lateness does not add up."""
    if size == 0:
        return 0.0, 0.0, 0.0
    rules = streets.rules[0]
    satellite = streets.satellites[at]
    load = 0.0
    for position in range(size):
        load += streets.orders[orders[position]].demand
    clock = satellite.ready_min + rules.handling_min + rules.handling_min_per_unit * load
    length_m = satellite.approach_m
    late_min = max(clock - satellite.closes_min, 0.0)
    for position in range(size):
        stop = orders[position]
        order = streets.orders[orders[position]]
        leg_m = streets.out_m[at, stop]
        if position and leg_m < BARRED_M:
            leg_m = streets.between_m[orders[position - 1], stop]
        length_m += leg_m
        clock = max(clock + rules.min_per_m * leg_m, order.earliest_min)
        late_min += max(clock - order.latest_min, 0.0)
        clock = min(clock, order.latest_min) + order.service_min
    leg_m = streets.home_m[at, orders[size - 1]]
    return length_m + leg_m, load, late_min + max(clock + rules.min_per_m * leg_m - satellite.home_by_min, 0.0)


@kernel
def set_route(streets: Streets, solution: StreetSolution, index: int, orders: Ints, size: int) -> None:
    route = solution.routes[index]
    use = solution.uses[route.satellite]
    use.routes += (size > 0) - (route.size > 0)
    use.orders = use.orders + size - route.size
    use.load -= route.load
    route.size = size
    route.length_m, route.load, route.late_min = measured(streets, route.satellite, orders, size)
    use.load += route.load if use.orders else 0.0
    length_m = 0.0
    load = 0.0
    for position in range(size):
        order = orders[position]
        stop = solution.stops[orders[position]]
        length_m += streets.between_m[orders[position - 1], order] if position else 0.0
        solution.sequences[index, position] = order
        load += streets.orders[order].demand
        stop.satellite = route.satellite
        stop.route = index
        stop.position = position
        stop.length_m = length_m
        stop.load = load


@kernel
def take_out(streets: Streets, solution: StreetSolution, order: int) -> None:
    stop = solution.stops[order]
    if stop.route != NONE:
        orders = solution.sequences[stop.route]
        size = solution.routes[stop.route].size
        for position in range(stop.position, size - 1):
            orders[position] = orders[position + 1]
        set_route(streets, solution, stop.route, orders, size - 1)
    elif stop.satellite != NONE:
        use = solution.uses[stop.satellite]
        use.orders -= 1
        use.load -= streets.orders[order].demand
    stop.satellite = NONE
    stop.route = NONE
