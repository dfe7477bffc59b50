"""What a whole solution costs, with an estimate for the vessels that would supply it."""

import numpy as np

from iwlt_gis.model.distances import Floats, Ints
from iwlt_gis.solvers.alns_bp.state import (
    CAPACITY,
    NONE,
    OTHER_TRIAL,
    RANGE,
    SLACK,
    THROUGHPUT,
    TRIAL,
    WINDOW,
    Streets,
    StreetSolution,
    Work,
    overflow_cost,
    route_cost,
)
from iwlt_gis.solvers.common.jit import kernel


@kernel
def total_cost(streets: Streets, solution: StreetSolution, work: Work) -> tuple[float, int]:
    """The cost with its penalties, and a bit for each rule that is broken."""
    rules = streets.rules[0]
    penalties = work.penalties
    cost = water_estimate(streets, solution, work)
    broken = 0
    for route in solution.routes:
        if route.size:
            satellite = streets.satellites[route.satellite]
            cost += route_cost(rules, satellite, penalties, route.length_m, route.load, route.late_min)
            broken |= (route.load - satellite.capacity > SLACK) << CAPACITY | (route.late_min > SLACK) << WINDOW
            broken |= (route.length_m - rules.range_m > SLACK) << RANGE
    for at, use in enumerate(solution.uses):
        if use.orders:
            cost += streets.satellites[at].fixed_cost + overflow_cost(
                rules, streets.satellites[at], penalties, 0.0, use.load
            )
            broken |= (use.load - streets.satellites[at].throughput > SLACK) << THROUGHPUT
    for order, stop in enumerate(solution.stops):
        if stop.route == NONE:
            cost += (
                streets.orders[order].unserved_cost
                if stop.satellite == NONE
                else streets.jack_cost[stop.satellite, order]
            )
    return cost, broken


@kernel
def water_estimate(streets: Streets, solution: StreetSolution, work: Work) -> float:
    """Full loads sail direct. The remainders are joined by savings, or split along one tour if that is better."""
    depot = len(streets.satellites)
    cost = 0.0
    trips = 0
    count = 0
    satellites = work.wholes[TRIAL]
    rests = work.reals[0]
    for at, use in enumerate(solution.uses):
        if use.orders:
            full = int(max(use.load - SLACK, 0) / streets.satellites[at].vessel_load)
            cost = cost + full * (streets.water_cost[depot, at] + streets.water_cost[at, depot])
            trips += full
            satellites[count] = at
            rests[count] = use.load - full * streets.satellites[at].vessel_load
            count += 1
    lasts = work.wholes[OTHER_TRIAL, :count]
    loads = work.reals[1, :count]
    for at in range(count):
        lasts[at] = satellites[at]
        loads[at] = rests[at]
    joined, joined_trips = _joined(streets, satellites[:count], lasts, loads)
    split = _split(streets, satellites[:count], rests[:count])
    return cost + (split if trips + joined_trips > streets.rules[0].most_vessels else min(joined, split))


@kernel
def _joined(streets: Streets, satellites: Ints, lasts: Ints, loads: Floats) -> tuple[float, int]:
    """Each trip is known by its first satellite, its last and its load."""
    legs = streets.water_cost
    depot = len(streets.satellites)
    cost = 0.0
    trips = len(satellites)
    for satellite in satellites:
        cost += legs[depot, satellite] + legs[satellite, depot]
    while True:
        most = 0.0
        head = NONE
        tail = NONE
        for a, last in enumerate(lasts):
            for b, first in enumerate(satellites):
                saving = legs[last, depot] + legs[depot, first] - legs[last, first]
                room = min(streets.satellites[last].vessel_load, streets.satellites[first].vessel_load)
                if a != b and saving > most and loads[a] + loads[b] <= room + SLACK:
                    most = saving
                    head = a
                    tail = b
        if head == NONE:
            return cost, trips
        lasts[head] = lasts[tail]
        loads[head] = loads[head] + loads[tail]
        loads[tail] = np.inf
        cost -= most
        trips -= 1


@kernel
def _split(streets: Streets, satellites: Ints, waiting: Floats) -> float:
    legs = streets.water_cost
    depot = len(streets.satellites)
    cost = 0.0
    here = depot
    aboard = 0.0
    for _ in range(len(satellites)):
        nearest = NONE
        for at, satellite in enumerate(satellites):
            if waiting[at] >= 0 and (nearest == NONE or legs[here, satellite] < legs[here, satellites[nearest]]):
                nearest = at
        there = satellites[nearest]
        cost += legs[here, there]
        here = there
        aboard += waiting[nearest]
        waiting[nearest] = -1.0
        if aboard > streets.satellites[here].vessel_load + SLACK:
            cost = cost + legs[here, depot] + legs[depot, here]
            aboard -= streets.satellites[here].vessel_load
    return float(cost + legs[here, depot])
