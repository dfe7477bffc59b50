"""Greedy and regret insertion. An order that costs more than it is worth stays out."""

import numpy as np

from iwlt_gis.model.distances import Ints
from iwlt_gis.solvers.alns_bp.state import (
    BARRED_M,
    NONE,
    TRIAL,
    TRIED,
    InsertionRow,
    RouteRow,
    Streets,
    StreetSolution,
    Work,
    measured,
    overflow_cost,
    route_cost,
    set_route,
)
from iwlt_gis.solvers.common.jit import inlined, kernel

BY_JACK = -2
ALL_ROUTES_UP_TO = 25  # beyond this, only the routes of an order's neighbours are tried


@kernel
def insert_greedily(streets: Streets, solution: StreetSolution, work: Work, pool: Ints) -> None:
    for order in pool:
        if solution.stops[order].satellite == NONE:
            find_place(streets, solution, work, order)
            insert(streets, solution, work, order)


@kernel
def insert_by_regret(streets: Streets, solution: StreetSolution, work: Work, pool: Ints) -> None:
    """First the order that would lose most by missing its best place."""
    for order in pool:
        find_place(streets, solution, work, order)
    for left in range(len(pool), 0, -1):
        most = -np.inf
        chosen = 0
        for at in range(left):
            regret = work.places[pool[at]].next - work.places[pool[at]].cost
            if regret > most:
                most = regret
                chosen = at
        order = pool[chosen]
        pool[chosen] = pool[left - 1]
        pool[left - 1] = order
        find_place(streets, solution, work, order)
        insert(streets, solution, work, order)
        route = solution.stops[order].route
        near_m = streets.between_m[order, streets.neighbours[order, -1]]
        if route == NONE:
            continue
        for other in pool[: left - 1]:
            place = work.places[other]
            may_join = place.route == NONE and streets.between_m[order, other] <= near_m
            if may_join or route in (place.route, place.runner_up):
                find_place(streets, solution, work, other)


@inlined
def _note(place: InsertionRow, cost: float, route: int, satellite: int, position: int) -> None:
    if cost < place.cost:
        place.next = place.cost
        place.runner_up = place.route
        place.cost = cost
        place.route = route
        place.satellite = satellite
        place.position = position
    elif cost < place.next:
        place.next = cost
        place.runner_up = route


@kernel
def free_route(solution: StreetSolution) -> int:
    for index, route in enumerate(solution.routes):
        if route.size == 0:
            return index
    return NONE


@kernel
def find_place(streets: Streets, solution: StreetSolution, work: Work, order: int) -> None:
    rules = streets.rules[0]
    place = work.places[order]
    demand = streets.orders[order].demand
    routes = 0
    place.cost = place.next = streets.orders[order].unserved_cost
    place.route = place.satellite = place.runner_up = NONE
    for use in solution.uses:
        routes += use.routes
    for at, use in enumerate(solution.uses):
        satellite = streets.satellites[at]
        if not use.is_open:
            continue
        cost = overflow_cost(rules, satellite, work.penalties, use.load, demand) + work.unit_costs[at] * demand
        _note(place, cost + streets.jack_cost[at, order], BY_JACK, at, 0)
        if (
            routes < len(solution.routes)
            and use.routes + 1 <= satellite.most_routes
            and streets.out_m[at, order] < BARRED_M
        ):
            work.wholes[TRIAL, 0] = order
            length_m, load, late_min = measured(streets, at, work.wholes[TRIAL], 1)
            _note(place, cost + route_cost(rules, satellite, work.penalties, length_m, load, late_min), NONE, at, 0)
    for index in work.wholes[TRIED, : _routes_to_try(streets, solution, work, order, routes)]:
        route = solution.routes[index]
        satellite = streets.satellites[route.satellite]
        load = solution.uses[route.satellite].load
        cost = overflow_cost(rules, satellite, work.penalties, load, demand) + work.unit_costs[route.satellite] * demand
        cost -= route_cost(rules, satellite, work.penalties, route.length_m, route.load, route.late_min)
        longer, position = cheapest(streets, work, route, solution.sequences[index], order, place.next - cost)
        _note(place, cost + longer, index, route.satellite, position)


@kernel
def _routes_to_try(streets: Streets, solution: StreetSolution, work: Work, order: int, routes: int) -> int:
    count = 0
    few = routes <= ALL_ROUTES_UP_TO
    for at in range(len(solution.routes) if few else streets.neighbours.shape[1]):
        index = at if few else solution.stops[streets.neighbours[order, at]].route
        is_new = index != NONE and solution.routes[index].size > 0
        for earlier in range(0 if few else count):
            is_new &= work.wholes[TRIED, earlier] != index
        if is_new:
            work.wholes[TRIED, count] = index
            count += 1
        if count == routes:
            break
    return count


@kernel
def cheapest(
    streets: Streets, work: Work, route: RouteRow, orders: Ints, order: int, bound: float
) -> tuple[float, int]:
    """The route's least cost with the order in it, if below the bound, and the position. Times are checked last."""
    at = route.satellite
    size = route.size
    best = np.inf
    chosen = 0
    rules = streets.rules[0]
    satellite = streets.satellites[at]
    load = route.load + streets.orders[order].demand
    if size == len(orders) or streets.out_m[at, order] >= BARRED_M:
        return best, chosen
    least = route_cost(rules, satellite, work.penalties, route.length_m, load, route.late_min)
    if least >= bound:
        return best, chosen
    for position in range(size + 1):
        before = orders[max(position - 1, 0)]
        after = orders[min(position, size - 1)]
        if position == 0:
            detour_m = streets.out_m[at, order] + streets.between_m[order, after] - streets.out_m[at, after]
        elif position == size:
            detour_m = streets.between_m[before, order] + streets.home_m[at, order] - streets.home_m[at, before]
        else:
            detour_m = streets.between_m[before, order] + streets.between_m[order, after]
            detour_m -= streets.between_m[before, after]
        if least + rules.per_m * detour_m < bound:
            with_order(orders, size, order, position, work.wholes[TRIAL])
            length_m, load, late_min = measured(streets, at, work.wholes[TRIAL], size + 1)
            cost = route_cost(rules, satellite, work.penalties, length_m, load, late_min)
            if cost < bound:
                best = cost
                bound = cost
                chosen = position
    return best, chosen


@inlined
def with_order(orders: Ints, size: int, order: int, position: int, target: Ints) -> None:
    for at in range(size - 1, -1, -1):
        target[at + (at >= position)] = orders[at]
    target[position] = order


@kernel
def insert(streets: Streets, solution: StreetSolution, work: Work, order: int) -> None:
    place = work.places[order]
    if place.route == BY_JACK:
        use = solution.uses[place.satellite]
        solution.stops[order].satellite = place.satellite
        use.orders += 1
        use.load += streets.orders[order].demand
    elif place.satellite != NONE:
        index = free_route(solution) if place.route == NONE else place.route
        route = solution.routes[index]
        route_orders = solution.sequences[index]
        route.satellite = place.satellite
        with_order(route_orders, route.size, order, place.position, work.wholes[TRIAL])
        set_route(streets, solution, index, work.wholes[TRIAL], route.size + 1)
