"""Local search around the orders that have moved: 2-opt, 2-opt*, reinsertion, and swaps of up to four for one."""

import numpy as np

from iwlt_gis.model.distances import Ints
from iwlt_gis.solvers.alns_bp.state import (
    NONE,
    OTHER_TRIAL,
    TRIAL,
    Streets,
    StreetSolution,
    Work,
    measured,
    overflow_cost,
    route_cost,
    set_route,
)
from iwlt_gis.solvers.common.jit import inlined, kernel

NEIGHBOURS = 8
LONGEST_SWAP = 4
MOST_PASSES = 4
GAIN = 1e-9


@kernel
def improve(streets: Streets, solution: StreetSolution, work: Work, pool: Ints) -> None:
    for order in pool:
        if solution.stops[order].route == NONE:
            continue
        for _ in range(MOST_PASSES):
            has_gained = False
            for other in streets.neighbours[order, :NEIGHBOURS]:
                route = solution.stops[other].route
                if route == solution.stops[order].route:
                    has_gained |= other != order and _within(streets, solution, work, order, other)
                elif route != NONE:
                    has_gained |= _across(streets, solution, work, order, other)
            if not has_gained:
                break


@kernel
def _within(streets: Streets, solution: StreetSolution, work: Work, order: int, other: int) -> bool:
    """Make the two follow each other, by turning the stretch between them or by moving the order."""
    index = solution.stops[order].route
    here = solution.stops[order].position
    there = solution.stops[other].position
    route = solution.routes[index]
    orders = solution.sequences[index]
    rules = streets.rules[0]
    trial = work.wholes[TRIAL]
    satellite = streets.satellites[route.satellite]
    first = min(here, there)
    last = max(here, there)
    cost = route_cost(rules, satellite, work.penalties, route.length_m, route.load, route.late_min)
    for move in range(3 if last - first > 1 else 1):
        for at in range(route.size):
            trial[at] = orders[at]
        if move == 0:  # the order takes the other's place
            for at in range(first, last):
                trial[at + (here > there)] = orders[at + (here < there)]
            trial[there] = order
        else:  # the stretch is turned, without its last stop or without its first
            for at in range(last - first):
                trial[first + move - 1 + at] = orders[last + move - 2 - at]
        length_m, load, late_min = measured(streets, route.satellite, trial, route.size)
        if route_cost(rules, satellite, work.penalties, length_m, load, late_min) < cost * (1 - GAIN):
            set_route(streets, solution, index, trial, route.size)
            return True
    return False


@kernel
def _across(streets: Streets, solution: StreetSolution, work: Work, order: int, other: int) -> bool:
    """Each move between two routes trades a stretch of one for a stretch of the other; either may be empty."""
    mine = solution.stops[order]
    theirs = solution.stops[other]
    one = solution.routes[mine.route]
    two = solution.routes[theirs.route]
    here = mine.position
    there = theirs.position
    rules = streets.rules[0]
    penalties = work.penalties
    satellite_one = streets.satellites[one.satellite]
    satellite_two = streets.satellites[two.satellite]
    cost = route_cost(rules, satellite_one, penalties, one.length_m, one.load, one.late_min)
    cost += route_cost(rules, satellite_two, penalties, two.length_m, two.load, two.late_min)
    for move in range(4 + min(LONGEST_SWAP, one.size - here)):
        if move < 2:  # reinsertion, before or after
            cut = (mine.route, here, here + 1)
            their_cut = (theirs.route, there + move, there + move)
        elif move < 4:  # 2-opt*
            cut = (mine.route, here + move - 2, one.size)
            their_cut = (theirs.route, there + 3 - move, two.size)
        else:  # one to four orders for the other
            cut = (mine.route, here, here + move - 3)
            their_cut = (theirs.route, there, there + 1)
        growth = their_cut[2] - their_cut[1] - cut[2] + cut[1]
        if max(one.size + growth, two.size - growth) > solution.sequences.shape[1]:
            continue
        length_one_m, load_one = _traded(streets, solution, cut, their_cut)
        length_two_m, load_two = _traded(streets, solution, their_cut, cut)
        bound = cost * (1 - GAIN)
        if one.satellite != two.satellite:
            shift = load_one - one.load
            use_one = solution.uses[one.satellite]
            use_two = solution.uses[two.satellite]
            bound -= overflow_cost(rules, satellite_one, penalties, use_one.load, shift)
            bound -= overflow_cost(rules, satellite_two, penalties, use_two.load, -shift)
            bound -= shift * (work.unit_costs[one.satellite] - work.unit_costs[two.satellite])
        least = route_cost(rules, satellite_one, penalties, length_one_m, load_one, 0.0)
        least += route_cost(rules, satellite_two, penalties, length_two_m, load_two, 0.0)
        if least < bound and _trade(streets, solution, work, cut, their_cut, bound):
            return True
    return False


Cut = tuple[int, int, int]  # a route, and the positions from which and up to which it is cut


@inlined
def _traded(streets: Streets, solution: StreetSolution, cut: Cut, taken: Cut) -> tuple[float, float]:
    """The length and load of the route that gets the stretch ``taken`` in place of its own, in constant time."""
    route = solution.routes[cut[0]]
    last = NONE
    length_m = streets.satellites[route.satellite].approach_m
    load = 0.0
    for index, start, end in ((cut[0], np.int64(0), cut[1]), taken, (cut[0], cut[2], route.size)):
        if start < end:
            first = solution.sequences[index, start]
            length_m += streets.out_m[route.satellite, first] if last == NONE else streets.between_m[last, first]
            last = solution.sequences[index, end - 1]
            length_m += solution.stops[last].length_m - solution.stops[first].length_m
            load += solution.stops[last].load - solution.stops[first].load + streets.orders[first].demand
    return (0.0, 0.0) if last == NONE else (length_m + streets.home_m[route.satellite, last], load)


@kernel
def _trade(streets: Streets, solution: StreetSolution, work: Work, cut: Cut, their_cut: Cut, bound: float) -> bool:
    size, cost = _spliced(streets, solution, work, cut, their_cut, work.wholes[TRIAL])
    their_size, their_cost = _spliced(streets, solution, work, their_cut, cut, work.wholes[OTHER_TRIAL])
    if cost + their_cost >= bound:
        return False
    set_route(streets, solution, cut[0], work.wholes[TRIAL], size)
    set_route(streets, solution, their_cut[0], work.wholes[OTHER_TRIAL], their_size)
    return True


@kernel
def _spliced(
    streets: Streets, solution: StreetSolution, work: Work, cut: Cut, taken: Cut, target: Ints
) -> tuple[int, float]:
    route = solution.routes[cut[0]]
    size = 0
    for index, start, end in ((cut[0], np.int64(0), cut[1]), taken, (cut[0], cut[2], route.size)):
        for at in range(start, end):
            target[size] = solution.sequences[index, at]
            size += 1
    length_m, load, late_min = measured(streets, route.satellite, target, size)
    return size, route_cost(
        streets.rules[0], streets.satellites[route.satellite], work.penalties, length_m, load, late_min
    )
