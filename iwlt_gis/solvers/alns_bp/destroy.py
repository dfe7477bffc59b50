"""The destroy operators. Each ranks the orders, and the first so many are taken out."""

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.solvers.alns_bp.state import NONE, Solution, Streets, Work, take_out
from iwlt_gis.solvers.common.jit import inlined, kernel

DESTROY = RANDOM, WORST, SHAW, ROUTES, CLOSE, OPEN, SWAP = range(7)
SHORTLIST = 5
LEAST_DETOUR_SHARE = 0.3  # so that the rankings differ from one time to the next
RELATEDNESS_NOISE = 0.3
UNRELATED_HOURS = 4  # windows that open so far apart double the distance


@kernel
def destroy(streets: Streets, solution: Solution, work: Work, operator: int, count: int) -> None:
    opened = NONE
    if operator in (CLOSE, OPEN, SWAP):
        opened = _change_quays(streets, solution, operator, work.reals[0, : len(streets.quays)])
    if operator in (CLOSE, SWAP) and opened == NONE:
        count = 1
    seed = np.random.randint(len(streets.orders))
    ranks = work.reals[0, : len(streets.orders)]
    for order, stop in enumerate(solution.stops):
        if stop.quay == NONE:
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
            count = count - 1


@inlined
def _unrelatedness(streets: Streets, seed: int, order: int) -> float:
    hours = abs(streets.orders[seed].earliest_min - streets.orders[order].earliest_min) / 60
    return min(streets.between_m[seed, order], streets.between_m[order, seed]) * (1 + min(hours / UNRELATED_HOURS, 1))


@inlined
def _detour_m(streets: Streets, solution: Solution, order: int) -> float:
    stop = solution.stops[order]
    if stop.route == NONE:
        return 2 * streets.nearness_m[stop.quay, order]
    orders = solution.sequences[stop.route]
    at = stop.position
    is_last = at == solution.routes[stop.route].size - 1
    into_m = streets.between_m[orders[at - 1], order] if at else streets.out_m[stop.quay, order]
    if is_last:
        skip_m = streets.home_m[stop.quay, orders[at - 1]] if at else 0.0
        return into_m + streets.home_m[stop.quay, order] - skip_m
    skip_m = streets.between_m[orders[at - 1], orders[at + 1]] if at else streets.out_m[stop.quay, orders[at + 1]]
    return into_m + streets.between_m[order, orders[at + 1]] - skip_m


@kernel
def _change_quays(streets: Streets, solution: Solution, operator: int, chances: Floats) -> int:
    """Returns the quay that opens, if one does. Closing one also opens one, where the draw falls on a closed one."""
    open_quays = 0
    for at, use in enumerate(solution.uses):
        chances[at] = use.orders > 0
        open_quays += use.is_open
    closed = NONE if operator == OPEN else drawn(chances)
    if closed != NONE:
        for order, stop in enumerate(solution.stops):
            if stop.quay == closed:
                take_out(streets, solution, order)
        solution.uses[closed].is_open = 0
        open_quays += streets.quays[closed].must_open - 1
    for at, quay in enumerate(streets.quays):
        may_open = open_quays + 1 <= streets.rules[0].most_open and not solution.uses[at].is_open
        chances[at] = (
            quay.is_usable and at != closed and (may_open or (operator == CLOSE and solution.uses[at].is_open))
        )
        if operator == SWAP and closed != NONE:
            chances[at] /= streets.water_cost[closed, at] + 1e-9
    if operator == SWAP:
        keep_best(chances, SHORTLIST)
    opened = drawn(chances)
    if opened == NONE or solution.uses[opened].is_open:
        return NONE
    if operator == CLOSE and open_quays and np.random.random() < 0.5:
        return NONE
    solution.uses[opened].is_open = 1
    return opened


@kernel
def keep_best(chances: Floats, count: int) -> None:
    """Leave a chance only to the best so many."""
    for _ in range(count):
        best = np.argmax(chances)
        chances[best] = -abs(chances[best])
    for at, chance in enumerate(chances):
        chances[at] = max(-chance, 0.0)


@kernel
def drawn(chances: Floats) -> int:
    """A turn of the roulette wheel."""
    total = 0.0
    chosen = NONE
    for at, chance in enumerate(chances):
        total += chance
        if chance > 0 and np.random.random() * total <= chance:
            chosen = at
    return chosen
