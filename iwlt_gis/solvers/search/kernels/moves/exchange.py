"""Moves that keep every trip and call, and change who makes them."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.intrinsics import boolean, int32
from iwlt_gis.solvers.search.kernels.plan.links import following, join_day, leave_day
from iwlt_gis.solvers.search.kernels.plan.streets import refresh_trip
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.plan.vessels import refresh_vessel
from iwlt_gis.solvers.search.kernels.random_numbers import below, uniform
from iwlt_gis.solvers.search.kernels.records.plan import NONE, EventRow, VesselRow, WorkerRow
from iwlt_gis.solvers.search.kernels.records.run import QueueRow, RunRow
from iwlt_gis.solvers.search.kernels.records.tables import Search

_ALL_THE_REST = 1 << 20
_DAY_MIN = 1440.0
# A draw below the first exchanges the rests of two days, below the second one for one, and any other a few for fewer.
_RESTS = 0.4
_ONE_FOR_ONE = 0.7
# A draw below the first changes the class and depot, below the second joins or parts trips, and any other delays.
_REFITS = 0.4
_JOINS = 0.6
# Probabilities.
_LOOKS_LATER = 0.3
_STARTS_TRIP = 0.3
_TAKES_OVER_TRIP = 0.7
_REWORKS_VESSEL = 0.1
_BY_TRIP = 0.7


@kernel
def _at_time(events: Table[EventRow], head: int, time: float, by_trip: bool) -> tuple[int, int]:
    """The first event of a day from that time on, and the event that ends the one before it."""
    after = int32(NONE)
    at = head
    while at != NONE and (events[at].early < time or (by_trip and not events[at].starts_trip)):
        after = events[at].mate
        at = following(events, at)
    return after, at


@kernel
def _skip(events: Table[EventRow], at: int, count: int, by_trip: bool) -> tuple[int, int]:
    """The event that ends so many events or trips, and the one that follows."""
    last = int32(NONE)
    while at != NONE and count > 0:
        last = events[at].mate
        at = following(events, at)
        count -= not by_trip or events[at].starts_trip
    return last, at


@inlined
def _may_follow(events: Table[EventRow], after: int, before: int) -> bool:
    return events[after].early < latest_time(events, before)


@kernel
def _move(
    events: Table[EventRow],
    queues: Table[QueueRow],
    giver: WorkerRow | VesselRow,
    at: int,
    end: int,
    taker: WorkerRow | VesselRow,
    after: int,
) -> None:
    while at != end:
        onward = following(events, at)
        giver.first = leave_day(events, queues, giver.first, at)
        taker.first = join_day(events, queues, taker.first, after, at)
        after = events[at].mate
        at = onward


@kernel
def _cross(
    events: Table[EventRow],
    queues: Table[QueueRow],
    run: RunRow,
    one: WorkerRow | VesselRow,
    a: int,
    other: WorkerRow | VesselRow,
    by_trip: bool,
) -> bool:
    """Exchange stretches of two days that start at about the same time. Either may be empty, or all the rest."""
    time = events[a].early + (2 * uniform(run) - 1.2) * (events[events[a].mate].lag + events[a].lag + 1)
    if uniform(run) < _LOOKS_LATER:
        time += uniform(run) * min(events[a].late - events[a].early, _DAY_MIN)
    after_a = events[a].prev
    after_b, b = _at_time(events, other.first, time, by_trip)
    draw = uniform(run)
    if draw < _RESTS:
        given = _ALL_THE_REST
        taken = _ALL_THE_REST
    elif draw < _ONE_FOR_ONE:
        given = 1
        taken = 1
    else:
        given = 1 + below(run, 2)
        taken = below(run, 2)
    last_a, end_a = _skip(events, a, given, by_trip)
    last_b, end_b = _skip(events, b, taken, by_trip)
    if not (_may_follow(events, after_b, a) and _may_follow(events, last_a, end_b)):
        return False
    if b != end_b and not (_may_follow(events, after_a, b) and _may_follow(events, last_b, end_a)):
        return False
    if not by_trip and b != end_b:
        events[a].starts_trip, events[b].starts_trip = events[b].starts_trip, events[a].starts_trip
    elif not by_trip:
        if end_a != NONE:
            events[end_a].starts_trip |= events[a].starts_trip
        events[a].starts_trip = after_b == NONE or uniform(run) < _STARTS_TRIP
        if events[a].starts_trip and b != NONE and uniform(run) < _TAKES_OVER_TRIP:
            events[b].starts_trip = False
    _move(events, queues, one, a, end_a, other, after_b)
    _move(events, queues, other, b, end_b, one, after_a)
    return True


@kernel
def _rework_vessel(search: Search, vessel: VesselRow, at: int) -> bool:
    """Change the vessel's class or depot, join or part two trips, or make the call later."""
    events = search.events
    run = search.run
    draw = uniform(search.run)
    if draw < _REFITS:
        kind = below(run, len(search.classes))
        depot = search.depots[below(run, search.rules.water_depots)]
        is_new = kind != vessel.kind or depot != vessel.depot
        vessel.kind = kind
        vessel.depot = depot
        return is_new
    onward = following(events, at)
    if onward == NONE:
        return False
    if draw < _JOINS:
        events[onward].starts_trip = not events[onward].starts_trip
        return True
    events[at].starts_trip, events[onward].starts_trip = events[onward].starts_trip, events[at].starts_trip
    after = _skip(events, onward, 1 + below(run, 2), False)[0]
    vessel.first = leave_day(events, search.queues, vessel.first, at)
    vessel.first = join_day(events, search.queues, vessel.first, after, at)
    return True


@kernel
def exchange_calls(search: Search, at: int) -> bool:
    """False if nothing was changed."""
    events = search.events
    run = search.run
    one = events[at].owner
    other = int32(below(run, search.totals.vessels))
    if one == other or uniform(run) < _REWORKS_VESSEL:
        if not _rework_vessel(search, search.vessels[one], at):
            return False
    else:
        by_trip = search.classes[search.vessels[one].kind].multi_trip and uniform(run) < _BY_TRIP
        first = events[at].first_call if by_trip else at
        if search.vessels[other].first == NONE:
            return False
        if not _cross(events, search.queues, run, search.vessels[one], first, search.vessels[other], by_trip):
            return False
        refresh_vessel(search, other)
    refresh_vessel(search, one)
    return True


@kernel
def exchange_trips(search: Search, at: int) -> bool:
    """False if nothing was changed."""
    events = search.events
    run = search.run
    one = search.events[at].owner
    worker = search.workers[one]
    start = below(run, search.totals.workers)
    for step in range(search.totals.workers):
        number = int32((start + step) % search.totals.workers)
        other = search.workers[number]
        is_alike = other.kind == worker.kind and (worker.kind >= 0 or other.home == worker.home)
        if number == one or other.first == NONE or not is_alike:
            continue
        if not _cross(events, search.queues, run, worker, at, other, boolean(False)):
            return False
        for owner in (one, number):
            trip = search.workers[owner].first
            while trip != NONE:
                events[trip].owner = owner
                refresh_trip(search, trip)
                trip = following(events, trip)
        return True
    return False
