"""Ruin and recreate where only lengths and loads matter. A vehicle may be overloaded for a while, at a price."""

import numpy as np

from iwlt_gis.solvers.common.jit import entry, inlined, kernel
from iwlt_gis.solvers.search.kernels.chance import below, uniform
from iwlt_gis.solvers.search.kernels.machine import by_reference, copy_words, int32, int64
from iwlt_gis.solvers.search.kernels.mood import DISCOUNT_WORKERS, USUAL_BLINK, adapt_penalty
from iwlt_gis.solvers.search.kernels.pool import URGENT_FIRST, pool_order
from iwlt_gis.solvers.search.kernels.streets import leg_m
from iwlt_gis.solvers.search.kernels.strings import pick_strings
from iwlt_gis.solvers.search.kernels.tables import BEST, CURRENT, NONE, SLACK, WORKING, Clockless, Table
from iwlt_gis.solvers.search.kernels.tour import plan_tour

_PENALTY_STEPS = 100
_FITTING_STEPS = 33
_NEAR_ROUTES = 40  # neighbours whose routes are tried
_NEAR_HUBS = 6  # to which a route may move
_KEPT_SITES_FACTOR = 10  # on the cost of opening another satellite
_STEPS_PER_TOUR_TRY = 4
# A draw below the first only moves a route to another hub, below the second also removes strings, and below the third
# empties a route instead.
_ONLY_MOVES = 0.02
_MOVES = 0.05
_EMPTIES = 0.07
_NO_PLACE = -2  # as the job to follow; -1 is the front


@inlined
def _between(search: Clockless, origin: int, destination: int) -> float:
    return leg_m(search.streets, search.rules, 0, origin, destination)


@inlined
def _place(search: Clockless, job: int, hub: int) -> int:
    return int64(hub if job < 0 else len(search.quays) + job)


@inlined
def _detour_m(search: Clockless, here: int, place: int, there: int) -> float:
    return _between(search, here, place) + _between(search, place, there) - _between(search, here, there)


@kernel
def _relink(search: Clockless, job: int, at: int, after: int, sign: int) -> None:
    """Put the job into the route behind another, or with sign -1 take it out from there."""
    route = search.routes[at]
    stop = search.stops[job]
    quantity = search.jobs[job].quantity
    quay = search.quays[route.hub]
    before = stop.next if sign < 0 else route.first_job if after < 0 else search.stops[after].next
    here = _place(search, after, route.hub)
    place = _place(search, job, route.hub)
    there = _place(search, before, route.hub)
    route.length_m += sign * _detour_m(search, here, place, there)
    stop.trip = at if sign > 0 else NONE
    stop.prev = after
    stop.next = before
    if after < 0:
        route.first_job = job if sign > 0 else before
    else:
        search.stops[after].next = job if sign > 0 else before
    if before >= 0:
        search.stops[before].prev = job if sign > 0 else after
    opened = (route.stops + sign > 0) - (route.stops > 0)
    route.stops, route.load, quay.load = route.stops + sign, route.load + sign * quantity, quay.load + sign * quantity
    quay.routes, search.sums.routes = quay.routes + opened, search.sums.routes + opened
    if quay.group >= 0:
        search.quays[quay.group].room -= sign * quantity


@kernel
def _remove(search: Clockless, job: int) -> None:
    _relink(search, int64(job), int64(search.stops[job].trip), int64(search.stops[job].prev), int64(-1))
    pool_order(search, job)


@inlined
def _hub_cost(search: Clockless, hub: int, job: int) -> float:
    """A guess at what the water side would charge for the job at this hub."""
    quay = search.quays[hub]
    run = search.run
    if not search.allowed[job, hub]:
        return np.inf
    if hub == run.banned_hub:
        return search.rules.last_resort
    if quay.group < 0:
        if hub == run.favoured_hub or quay.routes:
            return 0.0
        return quay.opening_cost * (_KEPT_SITES_FACTOR if run.keeps_sites else 1)
    is_full = search.quays[quay.group].room < search.jobs[job].quantity - SLACK
    return run.discount * search.water_costs[0, hub] if is_full else 0.0


@inlined
def _new_route(search: Clockless, hub: int) -> int:
    at = int64(1)
    while search.routes[at].stops:
        at += 1
    route = search.routes[at]
    search.sums.last_route = max(search.sums.last_route, at)
    route.hub = hub
    route.first_job = -1
    route.load = 0.0
    route.length_m = 0.0
    return at


@inlined
def _best_in_route(search: Clockless, job: int, at: int, least: float) -> tuple[float, int]:
    route = search.routes[at]
    vehicle = search.vehicle
    place = _place(search, job, 0)
    overload = min(route.load + search.jobs[job].quantity - vehicle.capacity - SLACK, search.jobs[job].quantity)
    cost = search.run.penalty * max(overload, 0.0) + _hub_cost(search, route.hub, job)
    best = _NO_PLACE
    after = -1
    before = route.first_job
    here = int64(route.hub)
    while cost < least:
        there = _place(search, before, route.hub)
        detour_m = _detour_m(search, here, place, there)
        if cost + vehicle.per_m * detour_m < least and uniform(search.run) > search.run.blink:
            least = cost + vehicle.per_m * detour_m
            best = after
        if before < 0:
            break
        after = before
        before = search.stops[before].next
        here = there
    return least, best


@kernel
def _insert(search: Clockless, job: int) -> bool:
    run = search.run
    place = _place(search, job, 0)
    least = np.inf
    best_route = 0
    best_after = -1
    best_hub = -1
    for near in range(search.near_hubs.shape[1] if search.sums.routes < search.vehicle.count else 0):
        hub = search.near_hubs[job, near]
        round_m = _between(search, hub, place) + _between(search, place, hub)
        cost = search.vehicle.per_m * round_m * run.worker_discount
        cost += search.vehicle.price * run.worker_discount
        if cost >= least:
            break
        if search.quays[hub].routes < search.hubs[hub].max_staff and cost + _hub_cost(search, hub, job) < least:
            least = cost + _hub_cost(search, hub, job)
            best_hub = hub
    run.stamp += 1
    nearest = min(_NEAR_ROUTES, search.near_orders.shape[1])
    for near in range(nearest + search.sums.last_route):
        if near == nearest and least < np.inf:
            break
        at = int64(search.stops[search.near_orders[job, near]].trip if near < nearest else near - nearest + 1)
        if search.marks[at] != run.stamp and search.routes[at].stops:
            search.marks[at] = run.stamp
            least, after = _best_in_route(search, job, at, least)
            if after != _NO_PLACE:
                best_route = at
                best_after = after
    if least < np.inf:
        _relink(search, job, best_route if best_route else _new_route(search, best_hub), best_after, int64(1))
    return least < np.inf


@kernel
def _rebase(search: Clockless, at: int, hub: int) -> bool:
    """Let a route start from another hub, cutting its ring of jobs where that is shortest."""
    route = search.routes[at]
    count = 0
    job = search.routes[at].first_job
    is_possible = hub == route.hub or search.quays[hub].routes < search.hubs[hub].max_staff
    while job >= 0:
        is_possible &= search.allowed[job, hub]
        search.loose[count].item = job
        count = count + 1
        job = search.stops[job].next
    if not is_possible:
        return False
    least = np.inf
    first = 0
    for cut in range(count):
        here = _place(search, search.loose[(cut + count - 1) % count].item, hub)
        there = _place(search, search.loose[cut].item, hub)
        detour_m = _detour_m(search, here, hub, there)
        if detour_m < least:
            least = detour_m
            first = cut
    for step in range(count):
        _relink(search, int64(search.loose[step].item), at, int64(-1), int64(-1))
    route.hub = hub
    route.length_m = 0.0
    after = int64(-1)
    for step in range(count):
        _relink(search, int64(search.loose[(first + step) % count].item), at, after, int64(1))
        after = search.loose[(first + step) % count].item
    return True


@kernel
def _ruin(search: Clockless) -> None:
    run, seed, luck = search.run, below(search.run, len(search.jobs)), uniform(search.run)
    at = int64(search.stops[seed].trip)
    if luck < _MOVES:
        run.favoured_hub = search.near_hubs[seed, int(uniform(run) ** 2 * min(search.near_hubs.shape[1], _NEAR_HUBS))]
        if run.keeps_sites and search.quays[run.favoured_hub].routes == 0:
            run.favoured_hub = search.routes[at].hub
        if _rebase(search, at, int64(run.favoured_hub)) and luck < _ONLY_MOVES:
            return
    elif luck < _EMPTIES:
        run.banned_hub = search.routes[at].hub
        while search.routes[at].stops:
            _remove(search, search.routes[at].first_job)
    for picked in range(pick_strings(search, search.routes, seed, len(search.jobs) / max(search.sums.routes, 1))):
        _remove(search, search.loose[picked].item)


@kernel
def _judge(search: Clockless, bound: float) -> float:
    """The cost with the price of overloading. The water side is skipped if it could not bring that under the bound."""
    sums, cost, overload = search.sums, search.sums.routes * search.vehicle.price, 0.0
    for at in range(1, sums.last_route + 1):
        if search.routes[at].stops:
            cost += search.vehicle.per_m * search.routes[at].length_m
            overload += max(search.routes[at].load - search.vehicle.capacity - SLACK, 0.0)
    for hub in range(1, len(search.quays)):
        cost += search.hubs[hub].price if search.hubs[hub].is_open or search.quays[hub].routes else 0.0
    if cost + search.run.penalty * overload >= bound:
        return np.inf
    sums.water_cost = plan_tour(search, int64(search.run.steps % _STEPS_PER_TOUR_TRY == 0))
    sums.cost = cost + sums.water_cost
    sums.overload = overload
    return sums.cost + search.run.penalty * overload


@kernel
def _copy(memory: Table, origin: int, destination: int) -> None:
    copy_words(memory[destination], memory[origin])


@kernel
def _has_all_legs(search: Clockless) -> bool:
    for job in range(len(search.jobs)):
        onward = search.stops[job].next
        if onward >= 0 and _between(search, _place(search, job, 0), _place(search, onward, 0)) >= search.rules.far_m:
            return False
    return True


@entry
def advance_clockless(tables: Clockless, jobs: Table, steps: int, temperature: float) -> None:
    """Do a slice of the search. If jobs are given, first place those anew, and keep the outcome however bad."""
    search = by_reference(tables)
    run = search.run
    sums = search.sums
    _copy(search.memory, int64(WORKING), int64(CURRENT))
    for step in range(-1 if len(jobs) else 0, steps):
        run.pooled, run.sorting, run.blink, bound = 0, below(run, URGENT_FIRST), 0.0, np.inf
        for at in range(len(jobs) if step < 0 else 0):
            if search.stops[jobs[at]].trip != NONE:
                _remove(search, int32(jobs[at]))
            else:
                pool_order(search, int32(jobs[at]))
        if step >= 0:
            bound = sums.cost + run.penalty * sums.overload - temperature * np.log(uniform(run))
            run.banned_hub = -1
            run.favoured_hub = -1
            run.blink = USUAL_BLINK
            run.discount = uniform(run) ** 2
            run.worker_discount = uniform(run) if uniform(run) < DISCOUNT_WORKERS else 1.0
            _ruin(search)
        is_kept = True
        for at in range(run.pooled):
            is_kept = is_kept and _insert(search, int64(search.pool[at].item))
        is_kept = is_kept and _judge(search, bound) < bound
        _copy(search.memory, int64(WORKING if is_kept else CURRENT), int64(CURRENT if is_kept else WORKING))
        is_best = is_kept and sums.overload == 0 and sums.cost < run.best_cost - search.rules.least_gain
        if is_best and _has_all_legs(search):
            run.best_cost = sums.cost
            _copy(search.memory, int64(WORKING), int64(BEST))
        if sums.routes == 0:
            return
        adapt_penalty(run, sums.overload == 0, _PENALTY_STEPS, _FITTING_STEPS)
