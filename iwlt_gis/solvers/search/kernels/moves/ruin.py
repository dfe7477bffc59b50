"""Ways to take part of the plan apart: into orders in the pool, or into loose trips."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.insertion.recreate import served_of
from iwlt_gis.solvers.search.kernels.intrinsics import boolean, int32
from iwlt_gis.solvers.search.kernels.moves.pool import enqueue, pool_order
from iwlt_gis.solvers.search.kernels.moves.strings import pick_strings, trip_of
from iwlt_gis.solvers.search.kernels.moves.ways import (
    DEPOT,
    NEAR_TRIPS,
    NEW_SATELLITE,
    SATELLITE,
    SOURCE,
    STRINGS,
    SWAP_SATELLITE,
    VESSEL,
    VESSEL_TRIP,
    WORKER,
)
from iwlt_gis.solvers.search.kernels.plan.links import call_of
from iwlt_gis.solvers.search.kernels.plan.removal import detach_trip, remove_job
from iwlt_gis.solvers.search.kernels.random_numbers import below, uniform
from iwlt_gis.solvers.search.kernels.records.plan import DROP, NONE, TRIP, EventRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, OrderRow
from iwlt_gis.solvers.search.kernels.records.tables import Search

_HEAVIEST_FIRST = 5  # the first draws of ``sorting`` for each order of loose trips
_EARLIEST_FIRST = 8
_MOST_PICKED = 5  # near trips, or unserved orders
_FAR_UNSERVED_TRIES = 3
_SEED_TRIES = 100
_NEAR_SATELLITES = 8  # of which one may open
_CLEARED_FOR_SATELLITE = 8  # times the usual number of orders removed
_BANS_SOURCES_SATELLITE = 0.3  # a probability


@kernel
def remove_order(search: Search, number: int) -> None:
    order = search.orders[number]
    if trip_of(search.stops, order) == NONE:
        return
    for job in range(order.first_job, order.end_job):
        if search.stops[job].trip != NONE:
            remove_job(search, job)
    pool_order(search, number)


@kernel
def _take_trip(search: Search, at: int, keeps_whole: bool) -> None:
    trip = search.events[at]
    run = search.run
    if keeps_whole:
        if run.sorting >= _EARLIEST_FIRST:
            key = trip.early
        else:
            key = -trip.load if run.sorting >= _HEAVIEST_FIRST else uniform(run)
        enqueue(search.loose, run.loose, trip.first_job, key)
        run.loose += 1
        detach_trip(search, at)
    while trip.role == TRIP:
        remove_order(search, search.jobs[trip.first_job].order)


@inlined
def _group(search: Search, handover: EventRow, way: int) -> int:
    """That of a TRIP or DROP with a source."""
    call = search.events[call_of(search.events, handover.source)]
    if way == SOURCE:
        return call.mate
    if way == VESSEL_TRIP:
        return call.first_call
    if way == VESSEL:
        return call.owner
    if way == DEPOT:
        return search.vessels[call.owner].depot
    if way == WORKER:
        return handover.owner if handover.role == TRIP else search.events[handover.mate].owner
    return handover.satellite


@kernel
def _group_of_trip(search: Search, at: int, way: int) -> int:
    trip = search.events[at]
    drop = search.events[trip.mate]
    by_waste = trip.source == NONE or (drop.source != trip.source and drop.source != NONE and uniform(search.run) < 0.5)
    return _group(search, drop if by_waste else trip, way)


@kernel
def _take_group(search: Search, way: int, group: int, keeps_whole: bool) -> None:
    search.run.stamp += 1
    for at in range(search.totals.events):
        event = search.events[at]
        if event.role in (TRIP, DROP) and event.source != NONE and _group(search, event, way) == group:
            search.marks[at if event.role == TRIP else event.mate] = search.run.stamp
    for at in range(search.totals.events):
        if search.marks[at] == search.run.stamp and search.events[at].role == TRIP:
            _take_trip(search, int32(at), keeps_whole)


@kernel
def _take_near_trips(search: Search, seed: int, first: int) -> None:
    """Loosen the seed's trip, and a few that are near it or work at the same time."""
    run = search.run
    time = search.events[first].early
    satellite = search.events[first].satellite
    span = 2 * search.events[first].lag
    is_by_time = uniform(run) < 0.5
    _take_trip(search, first, boolean(True))
    wanted = below(run, _MOST_PICKED)
    for tries in range(4 * search.totals.events // 5 if is_by_time else search.near_orders.shape[1]):
        if wanted == 0:
            return
        if is_by_time:
            at = int32(below(run, search.totals.events))
            trip = search.events[at]
            is_near = trip.role == TRIP and abs(trip.early - time) <= span
            is_near = is_near and (trip.satellite == satellite or not search.types[trip.kind].is_crew)
        else:
            at = trip_of(search.stops, search.orders[search.near_orders[seed, tries]])
            is_near = at != NONE and uniform(run) < 0.5
        if is_near:
            _take_trip(search, at, boolean(True))
            wanted -= 1


@kernel
def _clear_for_satellite(search: Search, satellite: int, most: int) -> None:
    """Remove orders that are nearer to the satellite than to their own."""
    start = below(search.run, len(search.orders))
    for step in range(len(search.orders)):
        order = (start + step) % len(search.orders)
        at = trip_of(search.stops, search.orders[order])
        near = 0
        if at == NONE or search.run.pooled >= most:
            continue
        while (
            search.near_satellites[order, near] != satellite
            and search.near_satellites[order, near] != search.events[at].satellite
        ):
            near += 1
        if search.near_satellites[order, near] == satellite:
            remove_order(search, int32(order))


@inlined
def _is_short(search: Search, order: OrderRow) -> bool:
    return served_of(search.jobs, search.stops, order)[0] < order.demand - EPSILON


@kernel
def pick_seed(search: Search) -> int:
    """An order at random; half of the time one that is unserved, or on the way to something late."""
    run = search.run
    seed = below(search.run, len(search.orders))
    is_short = search.totals.served < search.rules.demand - EPSILON
    is_late = search.totals.lateness > 0
    for _ in range(_SEED_TRIES if (is_short or is_late) and uniform(run) < 0.5 else 0):
        order = search.orders[seed]
        trip = search.events[trip_of(search.stops, order)]
        if trip.late < trip.early if is_late else _is_short(search, order):
            break
        seed = below(run, len(search.orders))
    return seed


@kernel
def _pool_unserved(search: Search, seed: int) -> None:
    wanted = 1 + below(search.run, _MOST_PICKED)
    neighbours = search.near_orders.shape[1]
    for near in range(neighbours + _FAR_UNSERVED_TRIES):
        number = search.near_orders[seed, near] if near < neighbours else below(search.run, len(search.orders))
        if wanted and _is_short(search, search.orders[number]):
            pool_order(search, number)
            wanted -= 1


@kernel
def ruin(search: Search, way: int, seed: int, keeps_whole: bool) -> None:
    """Take apart what lies around the seed order, or what shares something with its trip."""
    run = search.run
    at = trip_of(search.stops, search.orders[seed])
    if search.totals.served < search.rules.demand - EPSILON:
        _pool_unserved(search, seed)
    if way == STRINGS or at == NONE:
        mean_stops = search.totals.stops / max(search.totals.trips, 1)
        for picked in range(pick_strings(search, search.events, seed, mean_stops)):
            remove_order(search, search.loose[picked].number)
    elif way == NEAR_TRIPS:
        _take_near_trips(search, seed, at)
    else:
        satellite = search.events[at].satellite
        if way in (SATELLITE, SWAP_SATELLITE) or (way == SOURCE and uniform(run) < _BANS_SOURCES_SATELLITE):
            run.banned_satellite = satellite
        group = _group_of_trip(search, at, way)
        if way == DEPOT:
            run.banned_depot = group
        if way != NEW_SATELLITE:
            _take_group(search, way, group, keeps_whole and way != SWAP_SATELLITE)
        # One larger vessel may take the place of two.
        nearest = below(run, search.near_orders.shape[1])
        for near in range(nearest, search.near_orders.shape[1] if way == VESSEL_TRIP else 0):
            other = trip_of(search.stops, search.orders[search.near_orders[seed, near]])
            if other != NONE and run.favoured_class >= 0 and len(search.classes) > 1:
                _take_group(search, way, _group_of_trip(search, other, way), keeps_whole)
                break
        if way in (NEW_SATELLITE, SWAP_SATELLITE):
            near = int(uniform(run) ** 2 * min(search.near_satellites.shape[1], _NEAR_SATELLITES))
            if search.near_satellites[seed, near] == satellite:
                near = (near + 1) % search.near_satellites.shape[1]
            run.favoured_satellite = search.near_satellites[seed, near]
            _clear_for_satellite(
                search, run.favoured_satellite, run.pooled + int(_CLEARED_FOR_SATELLITE * run.mean_removed)
            )
