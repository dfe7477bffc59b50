"""The best place for a job in the trips that there are."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.intrinsics import int32
from iwlt_gis.solvers.search.kernels.plan.edits import call_of
from iwlt_gis.solvers.search.kernels.plan.streets import drive, leg_m
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.plan.vessels import loading_delay, room
from iwlt_gis.solvers.search.kernels.random_numbers import uniform
from iwlt_gis.solvers.search.kernels.records.plan import LOT, NONE, EventRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.run import CHOICE
from iwlt_gis.solvers.search.kernels.records.tables import Search


@inlined
def draw_more(search: Search, source: EventRow, call: EventRow, extra: float) -> tuple[float, float]:
    """The delay to a source's trips if it must supply more, and the lateness on the way: infinite if it cannot."""
    if extra > room(search, call):
        return 0.0, np.inf
    delay, lateness = loading_delay(search, call, extra)
    if source.role == LOT:
        longer = search.classes[search.vessels[call.owner].kind].storage_min_per_unit * extra
        if (
            source.load + extra > search.facilities[source.satellite].bay_size + EPSILON
            or source.work + longer > call.stay
        ):
            return 0.0, np.inf
        delay += longer
        lateness = max(lateness, source.early + delay - max(source.late, source.early))
    return delay, lateness


@kernel
def _lateness(search: Search, trip: EventRow, job: int, after: int, start: float, onward: int) -> float:
    """What the job would add to the lateness of the trip and of all that waits for it."""
    events = search.events
    kind = search.types[trip.kind]
    home = search.facilities[search.workers[trip.owner].home]
    _, busy, floor, due, place, is_possible = drive(
        search.streets, search.rules, search.jobs, search.stops, trip.satellite, kind, trip.first_job, job, after
    )
    onward_min = leg_m(search.streets, search.rules, kind.network, place, onward) * kind.min_per_m
    if not is_possible or floor + onward_min > home.closes + EPSILON:
        return np.inf
    work = trip.work + kind.transfer_min_per_unit * search.jobs[job].quantity
    done = max(start + work + busy, floor) + onward_min
    own = max(start + work - min(due, search.facilities[trip.satellite].closes), done - home.closes)
    own -= max(trip.early - trip.due, 0.0)
    source = events[trip.source]
    if search.rules.has_empties:
        hold = work + busy + onward_min
        released = done
    else:
        hold = 0.0 if source.role == LOT else work
        released = start + hold
    if hold > source.stay:
        return np.inf
    others = max(done - latest_time(events, trip.next), start + work - latest_time(events, trip.lane_next))
    return max(own, others, released - latest_time(events, source.mate))


@kernel
def _try_trip(search: Search, at: int, number: int) -> None:
    trip = search.events[at]
    job = search.jobs[number]
    run = search.run
    choice = search.options[CHOICE]
    kind = search.types[job.kind]
    satellite = search.facilities[trip.satellite]
    source = search.events[trip.source]
    has_room = trip.stops < kind.max_stops and satellite.load + job.quantity <= satellite.max_load + EPSILON
    if not (has_room and search.allowed[number, trip.satellite]):
        return
    delay, upstream = draw_more(search, source, search.events[call_of(search.events, trip.source)], job.quantity)
    if upstream == np.inf or trip.satellite == run.banned_satellite:
        return
    handling = kind.per_handling_min * (job.service_min + kind.transfer_min_per_unit * job.quantity)
    onward = search.workers[trip.owner].home if trip.next == NONE else search.events[trip.next].satellite
    spare_m = kind.range_m + EPSILON - search.shifts[trip.shift].length_m
    after = int32(-1)
    before = trip.first_job
    here = trip.satellite
    while True:
        there = onward if before < 0 else search.jobs[before].place
        out_m = leg_m(search.streets, search.rules, kind.network, job.place, there)
        detour_m = leg_m(search.streets, search.rules, kind.network, here, job.place) + out_m
        detour_m -= leg_m(search.streets, search.rules, kind.network, here, there)
        cost = handling + kind.per_m * detour_m
        if cost < choice.cost and detour_m <= spare_m and out_m < search.rules.far_m and uniform(run) > run.blink:
            lateness = max(upstream, _lateness(search, trip, number, after, trip.early + delay, onward))
            cost += run.penalty * max(lateness - EPSILON, 0.0)
            if cost < choice.cost:
                choice.cost = cost
                choice.trip = at
                choice.first_job = number
                choice.after_job = after
        if before < 0:
            return
        after = before
        before = search.stops[before].next
        here = there


@kernel
def find_trip(search: Search, number: int) -> None:
    """Try the trips that serve the job's nearest neighbours."""
    job = search.jobs[number]
    fullest = search.types[job.kind].capacity - job.quantity + EPSILON
    if fullest <= 2 * EPSILON or search.types[job.kind].max_stops < 2:
        return
    search.run.stamp += 1
    for near in range(search.near_orders.shape[1]):
        order = search.orders[search.near_orders[job.order, near]]
        for other in range(order.first_job, order.end_job):
            at = search.stops[other].trip
            if at != NONE and search.marks[at] != search.run.stamp:
                search.marks[at] = search.run.stamp
                if search.events[at].load <= fullest and search.events[at].kind == job.kind:
                    _try_trip(search, at, number)
