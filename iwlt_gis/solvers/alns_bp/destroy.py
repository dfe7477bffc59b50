"""The destroy operators. Each ranks the orders, and the first so many are taken out."""

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.solvers.alns_bp.state import NONE, Streets, StreetSolution, Work, take_out
from iwlt_gis.solvers.common.jit import inlined, kernel

DESTROY = RANDOM, WORST, SHAW, ROUTES, CLOSE, OPEN, SWAP = range(7)
SHORTLIST = 5
LEAST_DETOUR_SHARE = 0.3  # so that the rankings differ from one time to the next
RELATEDNESS_NOISE = 0.3
UNRELATED_HOURS = 4  # windows that open so far apart double the distance


@kernel
def destroy(streets: Streets, solution: StreetSolution, work: Work, operator: int, count: int) -> None:
    opened = NONE
    if operator in (CLOSE, OPEN, SWAP):
        opened = _change_satellites(streets, solution, operator, work.reals[0, : len(streets.satellites)])
    if operator in (CLOSE, SWAP) and opened == NONE:
        count = 1
    seed = np.random.randint(len(streets.orders))
    ranks = work.reals[0, : len(streets.orders)]
    for order, stop in enumerate(solution.stops):
        if stop.satellite == NONE:
            ranks[order] = np.inf
        elif opened != NONE:
            ranks[order] = streets.nearness_m[opened, order]
        elif operator == WORST:
            ranks[order] = -_detour_m(streets, solution, order) * (LEAST_DETOUR_SHARE + np.random.random())
        elif operator in (SHAW, ROUTES):
            ranks[order] = _unrelatedness(streets, seed, order) * (1 + RELATEDNESS_NOISE * np.random.random())
        else:
            ranks[order] = np.random.random()
    while count > 0:
        first = int(np.argmin(ranks))
        if ranks[first] == np.inf:
            return
        route = solution.stops[first].route if operator == ROUTES else NONE
        for _ in range(1 if route == NONE else solution.routes[route].size):
            order = first if route == NONE else solution.sequences[route, 0]
            take_out(streets, solution, order)
            ranks[order] = np.inf
            count -= 1


@inlined
def _unrelatedness(streets: Streets, seed: int, order: int) -> float:
    hours = abs(streets.orders[seed].earliest_min - streets.orders[order].earliest_min) / 60
    return float(
        min(streets.between_m[seed, order], streets.between_m[order, seed]) * (1 + min(hours / UNRELATED_HOURS, 1))
    )


@inlined
def _detour_m(streets: Streets, solution: StreetSolution, order: int) -> float:
    stop = solution.stops[order]
    if stop.route == NONE:
        return float(2 * streets.nearness_m[stop.satellite, order])
    orders = solution.sequences[stop.route]
    at = stop.position
    is_last = at == solution.routes[stop.route].size - 1
    into_m = streets.between_m[orders[at - 1], order] if at else streets.out_m[stop.satellite, order]
    if is_last:
        skip_m = streets.home_m[stop.satellite, orders[at - 1]] if at else 0.0
        return float(into_m + streets.home_m[stop.satellite, order] - skip_m)
    skip_m = streets.between_m[orders[at - 1], orders[at + 1]] if at else streets.out_m[stop.satellite, orders[at + 1]]
    return float(into_m + streets.between_m[order, orders[at + 1]] - skip_m)


@kernel
def _change_satellites(streets: Streets, solution: StreetSolution, operator: int, probabilities: Floats) -> int:
    """Returns the satellite that opens, if any. Closing one also opens one, if the draw falls on a closed one."""
    open_satellites = 0
    for at, use in enumerate(solution.uses):
        probabilities[at] = use.orders > 0
        open_satellites += use.is_open
    closed = NONE if operator == OPEN else drawn(probabilities)
    if closed != NONE:
        for order, stop in enumerate(solution.stops):
            if stop.satellite == closed:
                take_out(streets, solution, order)
        solution.uses[closed].is_open = False
        open_satellites += streets.satellites[closed].must_open - 1
    for at, satellite in enumerate(streets.satellites):
        may_open = open_satellites + 1 <= streets.rules[0].most_open and not solution.uses[at].is_open
        probabilities[at] = (
            satellite.is_usable and at != closed and (may_open or (operator == CLOSE and solution.uses[at].is_open))
        )
        if operator == SWAP and closed != NONE:
            probabilities[at] /= streets.water_cost[closed, at] + 1e-9
    if operator == SWAP:
        keep_best(probabilities, SHORTLIST)
    opened = drawn(probabilities)
    if opened == NONE or solution.uses[opened].is_open:
        return NONE
    if operator == CLOSE and open_satellites and np.random.random() < 0.5:
        return NONE
    solution.uses[opened].is_open = True
    return opened


@kernel
def keep_best(probabilities: Floats, count: int) -> None:
    """Leave a chance only to the best so many."""
    for _ in range(count):
        best = np.argmax(probabilities)
        probabilities[best] = -abs(probabilities[best])
    for at, probability in enumerate(probabilities):
        probabilities[at] = max(-probability, 0.0)


@kernel
def drawn(probabilities: Floats) -> int:
    """A turn of the roulette wheel."""
    total = 0.0
    chosen = NONE
    for at, probability in enumerate(probabilities):
        total += probability
        if probability > 0 and np.random.random() * total <= probability:
            chosen = at
    return chosen
