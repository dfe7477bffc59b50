"""Ruin and recreate where only lengths and loads matter. A vehicle may be overloaded for a while, at a price."""

import numpy as np

from iwlt_gis.solvers.common.jit import entry, inlined, kernel
from iwlt_gis.solvers.common.records import Indices
from iwlt_gis.solvers.search.kernels.intrinsics import by_reference, copy_words, int32, int64
from iwlt_gis.solvers.search.kernels.moves.pool import URGENT_FIRST, pool_order
from iwlt_gis.solvers.search.kernels.moves.step_settings import DISCOUNT_WORKERS, USUAL_BLINK, adapt_penalty
from iwlt_gis.solvers.search.kernels.moves.strings import pick_strings
from iwlt_gis.solvers.search.kernels.plan.streets import leg_m
from iwlt_gis.solvers.search.kernels.random_numbers import below, uniform
from iwlt_gis.solvers.search.kernels.records.plan import NONE
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.tables import BEST, CURRENT, WORKING
from iwlt_gis.solvers.search.kernels.records.untimed import UntimedSearch
from iwlt_gis.solvers.search.kernels.tour import plan_tour

_PENALTY_STEPS = 100
_FITTING_STEPS = 33
_NEAR_ROUTES = 40  # neighbours whose routes are tried
_NEAR_SATELLITES = 6  # to which a route may move
_KEPT_SELECTION_FACTOR = 10  # on the cost of opening another satellite
_STEPS_PER_TOUR_TRY = 4
# A draw below the first only moves a route to another satellite, below the second also removes strings, and below the
# third empties a route instead.
_ONLY_MOVES = 0.02
_MOVES = 0.05
_EMPTIES = 0.07
_NO_PLACE = -2  # as the job to follow; -1 is the front


@inlined
def _between(search: UntimedSearch, origin: int, destination: int) -> float:
    return leg_m(search, 0, origin, destination)


@inlined
def _place(search: UntimedSearch, job: int, satellite: int) -> int:
    return int64(satellite if job < 0 else len(search.satellites) + job)


@inlined
def _detour_m(search: UntimedSearch, here: int, place: int, there: int) -> float:
    return _between(search, here, place) + _between(search, place, there) - _between(search, here, there)


@kernel
def _relink(search: UntimedSearch, job: int, at: int, after: int, sign: int) -> None:
    """Put the job into the route behind another, or with sign -1 take it out from there."""
    route = search.routes[at]
    stop = search.stops[job]
    quantity = search.jobs[job].quantity
    supplied = search.satellites[route.satellite]
    if sign < 0:
        before = stop.next
    elif after < 0:
        before = route.first_job
    else:
        before = search.stops[after].next
    here = _place(search, after, route.satellite)
    place = _place(search, job, route.satellite)
    there = _place(search, before, route.satellite)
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
    opened = int(route.stops + sign > 0) - int(route.stops > 0)
    route.stops += sign
    route.load += sign * quantity
    supplied.load += sign * quantity
    supplied.routes += opened
    search.sums.routes += opened
    if supplied.group >= 0:
        search.satellites[supplied.group].room -= sign * quantity


@kernel
def _remove(search: UntimedSearch, job: int) -> None:
    _relink(search, int64(job), int64(search.stops[job].trip), int64(search.stops[job].prev), int64(-1))
    pool_order(search, job)


@inlined
def _satellite_cost(search: UntimedSearch, satellite: int, job: int) -> float:
    """A guess at what the water side would charge for the job at this satellite."""
    supplied = search.satellites[satellite]
    run = search.run
    if not search.allowed[job, satellite]:
        return np.inf
    if satellite == run.banned_satellite:
        return search.rules.last_resort
    if supplied.group < 0:
        if satellite == run.favoured_satellite or supplied.routes:
            return 0.0
        return supplied.opening_cost * (_KEPT_SELECTION_FACTOR if run.keeps_selection else 1)
    is_full = search.satellites[supplied.group].room < search.jobs[job].quantity - EPSILON
    return run.discount * search.water_costs[0, satellite] if is_full else 0.0


@inlined
def _new_route(search: UntimedSearch, satellite: int) -> int:
    at = int64(1)
    while search.routes[at].stops:
        at += 1
    route = search.routes[at]
    search.sums.last_route = max(search.sums.last_route, at)
    route.satellite = satellite
    route.first_job = -1
    route.load = 0.0
    route.length_m = 0.0
    return at


@inlined
def _best_in_route(search: UntimedSearch, job: int, at: int, least: float) -> tuple[float, int]:
    route = search.routes[at]
    vehicle = search.vehicle
    place = _place(search, job, 0)
    overload = min(route.load + search.jobs[job].quantity - vehicle.capacity - EPSILON, search.jobs[job].quantity)
    cost = search.run.penalty * max(overload, 0.0) + _satellite_cost(search, route.satellite, job)
    best = _NO_PLACE
    after = -1
    before = route.first_job
    here = int64(route.satellite)
    while cost < least:
        there = _place(search, before, route.satellite)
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
def _insert(search: UntimedSearch, job: int) -> bool:
    run = search.run
    place = _place(search, job, 0)
    least = np.inf
    best_route = 0
    best_after = -1
    best_satellite = -1
    for near in range(search.near_satellites.shape[1] if search.sums.routes < search.vehicle.count else 0):
        satellite = search.near_satellites[job, near]
        round_m = _between(search, satellite, place) + _between(search, place, satellite)
        cost = search.vehicle.per_m * round_m * run.worker_discount
        cost += search.vehicle.price * run.worker_discount
        if cost >= least:
            break
        if (
            search.satellites[satellite].routes < search.facilities[satellite].max_staff
            and cost + _satellite_cost(search, satellite, job) < least
        ):
            least = cost + _satellite_cost(search, satellite, job)
            best_satellite = satellite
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
        _relink(search, job, best_route if best_route else _new_route(search, best_satellite), best_after, int64(1))
    return least < np.inf


@kernel
def _rebase(search: UntimedSearch, at: int, satellite: int) -> bool:
    """Let a route start from another satellite, cutting its ring of jobs where that is shortest."""
    route = search.routes[at]
    count = 0
    job = search.routes[at].first_job
    is_possible = (
        satellite == route.satellite or search.satellites[satellite].routes < search.facilities[satellite].max_staff
    )
    while job >= 0:
        is_possible &= search.allowed[job, satellite]
        search.loose[count].number = job
        count += 1
        job = search.stops[job].next
    if not is_possible:
        return False
    least = np.inf
    first = 0
    for cut in range(count):
        here = _place(search, search.loose[(cut + count - 1) % count].number, satellite)
        there = _place(search, search.loose[cut].number, satellite)
        detour_m = _detour_m(search, here, satellite, there)
        if detour_m < least:
            least = detour_m
            first = cut
    for step in range(count):
        _relink(search, int64(search.loose[step].number), at, int64(-1), int64(-1))
    route.satellite = satellite
    route.length_m = 0.0
    after = int64(-1)
    for step in range(count):
        _relink(search, int64(search.loose[(first + step) % count].number), at, after, int64(1))
        after = search.loose[(first + step) % count].number
    return True


@kernel
def _ruin(search: UntimedSearch) -> None:
    run = search.run
    seed = below(search.run, len(search.jobs))
    draw = uniform(search.run)
    at = int64(search.stops[seed].trip)
    if draw < _MOVES:
        run.favoured_satellite = search.near_satellites[
            seed, int(uniform(run) ** 2 * min(search.near_satellites.shape[1], _NEAR_SATELLITES))
        ]
        if run.keeps_selection and search.satellites[run.favoured_satellite].routes == 0:
            run.favoured_satellite = search.routes[at].satellite
        if _rebase(search, at, int64(run.favoured_satellite)) and draw < _ONLY_MOVES:
            return
    elif draw < _EMPTIES:
        run.banned_satellite = search.routes[at].satellite
        while search.routes[at].stops:
            _remove(search, search.routes[at].first_job)
    for picked in range(pick_strings(search, search.routes, seed, len(search.jobs) / max(search.sums.routes, 1))):
        _remove(search, search.loose[picked].number)


@kernel
def _evaluate(search: UntimedSearch, bound: float) -> float:
    """The cost with the price of overloading. The water side is skipped if it could not bring that under the bound."""
    sums = search.sums
    cost = search.sums.routes * search.vehicle.price
    overload = 0.0
    for at in range(1, sums.last_route + 1):
        if search.routes[at].stops:
            cost += search.vehicle.per_m * search.routes[at].length_m
            overload += max(search.routes[at].load - search.vehicle.capacity - EPSILON, 0.0)
    for satellite in range(1, len(search.satellites)):
        cost += (
            search.facilities[satellite].price
            if search.facilities[satellite].is_open or search.satellites[satellite].routes
            else 0.0
        )
    if cost + search.run.penalty * overload >= bound:
        return np.inf
    sums.water_cost = plan_tour(search, int64(search.run.steps % _STEPS_PER_TOUR_TRY == 0))
    sums.cost = cost + sums.water_cost
    sums.overload = overload
    return sums.cost + search.run.penalty * overload


@kernel
def _copy(memory: Indices, origin: int, destination: int) -> None:
    copy_words(memory[destination], memory[origin])


@kernel
def _has_all_legs(search: UntimedSearch) -> bool:
    for job in range(len(search.jobs)):
        onward = search.stops[job].next
        if onward >= 0 and _between(search, _place(search, job, 0), _place(search, onward, 0)) >= search.rules.far_m:
            return False
    return True


@entry
def advance_untimed(tables: UntimedSearch, jobs: Indices, steps: int, temperature: float) -> None:
    """Do a slice of the search. If jobs are given, first place those anew, and keep the outcome however bad."""
    search = by_reference(tables)
    run = search.run
    sums = search.sums
    _copy(search.memory, int64(WORKING), int64(CURRENT))
    for step in range(-1 if len(jobs) else 0, steps):
        run.pooled = 0
        run.sorting = below(run, URGENT_FIRST)
        run.blink = 0.0
        bound = np.inf
        for at in range(len(jobs) if step < 0 else 0):
            if search.stops[jobs[at]].trip != NONE:
                _remove(search, int32(jobs[at]))
            else:
                pool_order(search, int32(jobs[at]))
        if step >= 0:
            bound = sums.cost + run.penalty * sums.overload - temperature * np.log(uniform(run))
            run.banned_satellite = -1
            run.favoured_satellite = -1
            run.blink = USUAL_BLINK
            run.discount = uniform(run) ** 2
            run.worker_discount = uniform(run) if uniform(run) < DISCOUNT_WORKERS else 1.0
            _ruin(search)
        is_kept = True
        for at in range(run.pooled):
            is_kept = is_kept and _insert(search, int64(search.pool[at].number))
        is_kept = is_kept and _evaluate(search, bound) < bound
        _copy(search.memory, int64(WORKING if is_kept else CURRENT), int64(CURRENT if is_kept else WORKING))
        is_best = is_kept and sums.overload == 0 and sums.cost < run.best_cost - search.rules.least_gain
        if is_best and _has_all_legs(search):
            run.best_cost = sums.cost
            _copy(search.memory, int64(WORKING), int64(BEST))
        if sums.routes == 0:
            return
        adapt_penalty(run, sums.overload == 0, _PENALTY_STEPS, _FITTING_STEPS)
