"""Taking jobs and trips out of the plan, with the lots and calls that are left empty."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.plan.edits import refresh_with_vessels
from iwlt_gis.solvers.search.kernels.plan.links import (
    call_of,
    following,
    free_event,
    leave_day,
    leave_lane,
    leave_satellite,
    leave_source,
    neighbour_of,
)
from iwlt_gis.solvers.search.kernels.plan.storage import refresh_stock
from iwlt_gis.solvers.search.kernels.plan.streets import book, refresh_trip
from iwlt_gis.solvers.search.kernels.plan.vessels import refresh_vessel
from iwlt_gis.solvers.search.kernels.records.plan import LOT, NONE
from iwlt_gis.solvers.search.kernels.records.tables import Search


@inlined
def _unhook(search: Search, at: int) -> None:
    """Take a transfer off its crane and its source."""
    leave_lane(search.events, search.queues, search.lanes, at)
    leave_source(search.events, search.queues, at)
    event = search.events[at]
    event.source = NONE
    event.lane = -1
    event.lane_prev = NONE
    event.lane_next = NONE


@inlined
def _free_source(search: Search, at: int) -> None:
    leave_satellite(search.events, search.totals, search.facilities[search.events[at].satellite], at)
    free_event(search.events, search.totals, search.events[at].mate)
    free_event(search.events, search.totals, at)


@kernel
def _release(search: Search, at: int) -> None:
    """Let a TRIP or DROP draw on nothing."""
    events = search.events
    source = events[at].source
    if source == NONE:
        return
    call = call_of(events, source)
    number = events[call].owner
    _unhook(search, at)
    if source != call and events[source].member == NONE:
        lot = events[source]
        _unhook(search, source if lot.role == LOT else lot.mate)
        if lot.bay >= 0:
            search.lanes[lot.bay] = leave_day(events, search.queues, search.lanes[lot.bay], source)
            refresh_stock(search, search.facilities[lot.satellite])
        _free_source(search, source)
    if events[call].member == NONE:
        leave_lane(events, search.queues, search.lanes, call)
        onward = following(events, call)
        if onward != NONE:
            events[onward].starts_trip |= events[call].starts_trip
        search.vessels[number].first = leave_day(events, search.queues, search.vessels[number].first, call)
        _free_source(search, call)
    refresh_vessel(search, number)


@kernel
def detach_trip(search: Search, at: int) -> None:
    """Remove the trip. Its jobs stay linked as a string."""
    events = search.events
    trip = events[at]
    worker = search.workers[trip.owner]
    job = trip.first_job
    while job >= 0:
        search.stops[job].trip = NONE
        job = search.stops[job].next
    book(search, trip, -1)
    worker.first = leave_day(events, search.queues, worker.first, at)
    refresh_trip(search, neighbour_of(events, at))
    _release(search, at)
    if trip.mate != at:
        _release(search, trip.mate)
        free_event(events, search.totals, trip.mate)
    free_event(events, search.totals, at)


@kernel
def remove_job(search: Search, job: int) -> None:
    stop = search.stops[job]
    at = stop.trip
    trip = search.events[at]
    if trip.stops == 1:
        detach_trip(search, at)
        return
    if stop.prev < 0:
        trip.first_job = stop.next
    else:
        search.stops[stop.prev].next = stop.next
    if stop.next >= 0:
        search.stops[stop.next].prev = stop.prev
    stop.trip = NONE
    stop.prev = -1
    stop.next = -1
    refresh_with_vessels(search, at)
    for handover in (at, trip.mate):
        if search.events[handover].load == 0:
            _release(search, handover)
