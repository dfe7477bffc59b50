"""Semi-parallel construction: draft a route at each open satellite, keep the cheapest for each unit, and repeat."""

import numpy as np

from iwlt_gis.model.distances import Ints
from iwlt_gis.solvers.alns_bp.destroy import SHORTLIST, drawn, keep_best
from iwlt_gis.solvers.alns_bp.insertion import BY_JACK, cheapest, find_place, free_route, insert, with_order
from iwlt_gis.solvers.alns_bp.state import (
    BARRED_M,
    CLUSTER,
    NONE,
    OTHER_TRIAL,
    SLACK,
    TRIAL,
    Streets,
    StreetSolution,
    Work,
    measured,
    route_cost,
    set_route,
)
from iwlt_gis.solvers.common.jit import kernel

NOT_FAR_BEHIND = 1.5  # times as far as the order's best satellite


@kernel
def construct(streets: Streets, solution: StreetSolution, work: Work, pool: Ints) -> None:
    """Jacks, and the routes that have room, take their orders first."""
    for order in pool:
        find_place(streets, solution, work, order)
        place = work.places[order]
        load = streets.orders[order].demand + (solution.routes[place.route].load if place.route >= 0 else np.inf)
        if place.route == BY_JACK or load <= streets.satellites[place.satellite].capacity:
            insert(streets, solution, work, order)
    best = work.wholes[OTHER_TRIAL]
    while free_route(solution) != NONE:
        index = free_route(solution)
        least = np.inf
        size = 0
        chosen = 0
        draft = solution.routes[index]
        for at, use in enumerate(solution.uses):
            if use.is_open and use.routes + 1 <= streets.satellites[at].most_routes:
                draft.satellite = at
                waiting = _cluster(streets, solution, work, at, pool)
                cost = _draft(streets, solution, work, index, work.wholes[CLUSTER, :waiting])
                if cost + work.unit_costs[at] < least:
                    least = cost + work.unit_costs[at]
                    size = draft.size
                    chosen = at
                    for position in range(size):
                        best[position] = solution.sequences[index, position]
                draft.size = 0
                draft.load = 0.0
                draft.length_m = 0.0
        if size == 0:
            return
        draft.satellite = chosen
        set_route(streets, solution, index, best, size)


@kernel
def _cluster(streets: Streets, solution: StreetSolution, work: Work, satellite: int, pool: Ints) -> int:
    """List, and count, the waiting orders for which this satellite is the best, or not far behind."""
    orders = work.wholes[CLUSTER]
    count = 0
    for order in pool:
        own = work.places[order].satellite
        is_near = (
            own != NONE and streets.nearness_m[satellite, order] <= NOT_FAR_BEHIND * streets.nearness_m[own, order]
        )
        if is_near and solution.stops[order].satellite == NONE and streets.out_m[satellite, order] < BARRED_M:
            orders[count] = order
            count += 1
    return count


@kernel
def _draft(streets: Streets, solution: StreetSolution, work: Work, index: int, cluster: Ints) -> float:
    """Grow a route that breaks no rule in a free slot, drawing each order from a shortlist. Returns its unit cost."""
    route = solution.routes[index]
    orders = solution.sequences[index]
    rules = streets.rules[0]
    satellite = streets.satellites[route.satellite]
    cost = 0.0
    probabilities = work.reals[0]
    room = min(satellite.capacity, satellite.throughput - solution.uses[route.satellite].load) + SLACK
    for left in range(len(cluster), 0, -1):
        for at, order in enumerate(cluster[:left]):
            place = work.places[order]
            longer = np.inf
            if route.load + streets.orders[order].demand <= room:
                longer, place.position = (
                    cheapest(streets, work, route, orders, order, np.inf) if route.size else (1.0, 0)
                )
            probabilities[at] = 1 / (max(longer - cost, 0.0) + 1e-9) ** 2
        keep_best(probabilities[:left], SHORTLIST)
        at = drawn(probabilities[:left])
        if at == NONE:
            break
        order = cluster[at]
        cluster[at] = cluster[left - 1]
        with_order(orders, route.size, order, work.places[order].position, work.wholes[TRIAL])
        length_m, load, late_min = measured(streets, route.satellite, work.wholes[TRIAL], route.size + 1)
        if late_min <= SLACK and length_m <= rules.range_m:
            with_order(orders, route.size, order, work.places[order].position, orders)
            route.size += 1
            route.length_m = length_m
            route.load = load
            cost = route_cost(rules, satellite, work.penalties, length_m, load, 0.0)
        elif route.size:
            break  # the shortlist holds nothing that fits
    return cost / route.load if route.size else np.inf
