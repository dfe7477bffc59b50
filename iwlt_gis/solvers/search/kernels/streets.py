"""Street trips: their lengths, times and costs."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.machine import int32
from iwlt_gis.solvers.search.kernels.tables import CALL, NONE, SLACK, Row, Search, Streets, Table
from iwlt_gis.solvers.search.kernels.timing import touch


@kernel
def _look_up(streets: Streets, row: int, column: int, far_m: float) -> float:
    low = streets.starts[row]
    high = streets.starts[row + 1]
    while low < high:
        middle = (low + high) >> 1
        if streets.columns[middle] < column:
            low = middle + 1
        else:
            high = middle
    is_known = low < streets.starts[row + 1] and streets.columns[low] == column
    return streets.lengths_m[low] if is_known else far_m


@inlined
def leg_m(streets: Streets, rules: Row, network: int, origin: int, destination: int) -> float:
    """A leg that cannot be travelled has the length ``far_m``."""
    row = network * rules.places + origin
    if not rules.is_sparse:
        return streets.lengths_m[np.uint64(row * rules.places + destination)]
    return 0.0 if origin == destination else _look_up(streets, row, destination, rules.far_m)


@kernel
def drive(
    streets: Streets, rules: Row, jobs: Table, stops: Table, hub: int, kind: Row, first: int, extra: int, after: int
) -> tuple[float, float, float, float, int, bool]:
    """Follow a string of jobs from the hub, with job ``extra`` put in behind job ``after``. -1 is none, or the front.

    Gives the length, the minutes without waiting, the earliest finish, the latest departure, the last place,
    and whether it can be done at all.
    """
    length_m = 0.0
    busy = 0.0
    floor = -np.inf
    due = np.inf
    place = hub
    is_possible = True
    at = extra if extra >= 0 and after < 0 else first
    while at >= 0:
        job = jobs[at]
        step_m = leg_m(streets, rules, kind.network, place, job.place)
        minutes = step_m * kind.min_per_m
        floor = max(floor + minutes, job.earliest)
        is_possible &= (step_m < rules.far_m) & (floor <= job.latest + SLACK)
        due = min(due, job.latest - busy - minutes)
        length_m = length_m + step_m
        place = job.place
        busy = busy + minutes + job.service_min
        floor = floor + job.service_min
        behind = after if at == extra else at
        at = extra if at == after else first if behind < 0 else stops[behind].next
    return length_m, busy, floor, due, place, is_possible


@inlined
def handover_min(hub: Row, kind: Row, load: float, is_from_vessel: bool) -> float:
    return kind.transfer_min + kind.transfer_min_per_unit * load + (hub.transfer_min if is_from_vessel else 0.0)


@inlined
def book(search: Search, trip: Row, sign: int) -> None:
    """Add the trip to the running counts, or take it out of them."""
    shift, worker = search.shifts[trip.shift], search.workers[trip.shift // len(search.types)]
    search.types[trip.kind].used += (shift.trips + sign > 0) - (shift.trips > 0)
    search.hubs[worker.base].staff += (worker.trips + sign > 0) - (worker.trips > 0)
    shift.trips += sign
    worker.trips += sign
    shift.length_m += sign * trip.length_m
    search.hubs[trip.hub].load += sign * trip.load
    search.totals.served += sign * trip.load
    search.totals.travel_cost += sign * trip.cost


@kernel
def refresh_trip(search: Search, at: int) -> None:
    """Derive a trip's figures from its jobs and its neighbours. It pays for the leg that follows it."""
    if at == NONE:
        return
    trip = search.events[at]
    rules = search.rules
    kind = search.types[trip.kind]
    hub = search.hubs[trip.hub]
    base = search.workers[trip.owner].base
    if trip.shift >= 0:
        book(search, trip, -1)
    load = 0.0
    service_min = 0.0
    stops = 0
    job = trip.first_job
    while job >= 0:
        load = load + search.jobs[job].quantity
        service_min = service_min + search.jobs[job].service_min
        stops = stops + 1
        job = search.stops[job].next
    length_m, busy, floor, due, place, is_possible = drive(
        search.streets, rules, search.jobs, search.stops, trip.hub, kind, trip.first_job, int32(-1), int32(-1)
    )
    onward = base if trip.next == NONE else search.events[trip.next].hub
    onward_m = leg_m(search.streets, rules, kind.network, place, onward)
    lead_m = leg_m(search.streets, rules, kind.network, base, trip.hub) if trip.prev == NONE else 0.0
    is_from_vessel = search.events[trip.source].role == CALL
    work = handover_min(hub, kind, load, is_from_vessel)
    trip.load = load
    trip.stops = stops
    trip.length_m = length_m + onward_m + lead_m
    trip.work = work
    trip.cost = kind.per_m * trip.length_m + kind.per_handling_min * (work + service_min)
    trip.lag = work + busy + onward_m * kind.min_per_m
    trip.floor = floor + onward_m * kind.min_per_m
    trip.hold = trip.lag if rules.has_empties else work if is_from_vessel else 0.0
    trip.hold_floor = trip.floor if rules.has_empties else -np.inf
    trip.release = max(hub.opens, search.hubs[base].opens + lead_m * kind.min_per_m)
    trip.due = min(due - work, hub.closes - work, search.hubs[base].closes - trip.lag)
    is_possible &= max(onward_m, lead_m) < rules.far_m and trip.floor <= search.hubs[base].closes + SLACK
    trip.faults = not is_possible or (not kind.multi_trip and trip.prev + trip.next != NONE)
    trip.shift = trip.owner * len(search.types) + trip.kind
    trip.last_place = place
    book(search, trip, 1)
    touch(search.events, search.queues, at)
