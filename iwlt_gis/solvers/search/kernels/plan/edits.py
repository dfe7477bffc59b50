"""Taking jobs and trips out of the plan, and putting them in where an option says."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.intrinsics import int32, int64
from iwlt_gis.solvers.search.kernels.plan.links import (
    following,
    free_event,
    join_day,
    join_lane,
    join_satellite,
    join_source,
    leave_day,
    leave_lane,
    leave_satellite,
    leave_source,
    new_event,
)
from iwlt_gis.solvers.search.kernels.plan.streets import book, refresh_trip
from iwlt_gis.solvers.search.kernels.plan.vessels import idle_vessel, refresh_vessel
from iwlt_gis.solvers.search.kernels.records.plan import CALL, END, LOT, NONE, TRIP, EventRow
from iwlt_gis.solvers.search.kernels.records.run import OptionRow
from iwlt_gis.solvers.search.kernels.records.tables import Search

OWN_TRIP, AFTER_CALL, BEFORE_CALL = range(3)  # how a new call joins its vessel's day


@inlined
def call_of(events: Table[EventRow], source: int) -> int:
    return events[source].source if events[source].role == LOT else source


@kernel
def detach_trip(search: Search, at: int) -> None:
    """Remove the trip, and the lot and call that it leaves empty. Its jobs stay linked as a string."""
    events = search.events
    queues = search.queues
    trip = search.events[at]
    job = trip.first_job
    while job >= 0:
        search.stops[job].trip = NONE
        job = search.stops[job].next
    book(search, trip, -1)
    search.workers[trip.owner].first = leave_day(events, queues, search.workers[trip.owner].first, at)
    refresh_trip(search, trip.prev)
    if trip.prev == NONE:
        refresh_trip(search, trip.next)
    number = events[call_of(events, trip.source)].owner
    while at != NONE and events[at].member == NONE:
        event = events[at]
        leave_lane(events, queues, search.lanes, at)
        if event.role == CALL:
            onward = following(events, at)
            if onward != NONE:
                events[onward].starts_trip |= event.starts_trip
            search.vessels[number].first = leave_day(events, queues, search.vessels[number].first, at)
        else:
            leave_source(events, queues, at)
        if event.bay >= 0:
            search.lanes[event.bay] = leave_day(events, queues, search.lanes[event.bay], at)
        if event.role != TRIP:
            leave_satellite(events, search.totals, search.facilities[event.satellite], at)
            free_event(events, search.totals, event.mate)
        free_event(events, search.totals, at)
        at = event.source
    refresh_vessel(search, number)


@kernel
def remove_job(search: Search, job: int) -> None:
    stop = search.stops[job]
    at = stop.trip
    trip = search.events[stop.trip]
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
    refresh_trip(search, at)
    refresh_vessel(search, search.events[call_of(search.events, trip.source)].owner)


@kernel
def _new_source(search: Search, role: int, satellite: int, time: float) -> int:
    at = new_event(search.events, search.totals, int32(role), satellite, time)
    end = new_event(search.events, search.totals, int32(END), satellite, time)
    search.events[at].mate = end
    search.events[end].mate = at
    search.events[at].release = search.facilities[satellite].opens
    join_satellite(search.events, search.totals, search.facilities[satellite], at)
    return int32(at)


@inlined
def _new_call(search: Search, option: OptionRow) -> int:
    events = search.events
    satellite = search.facilities[option.satellite]
    number = option.vessel if option.vessel >= 0 else idle_vessel(search, option.vessel_kind, option.depot)
    at = _new_source(search, CALL, option.satellite, option.earliest)
    call = events[at]
    end = events[events[at].mate]
    call.owner = number
    call.starts_trip = option.joins != AFTER_CALL
    call.stay = satellite.stay
    end.stay = satellite.stay
    if search.rules.is_moored:
        call.due = satellite.opens
        end.release = satellite.closes
    vessel = search.vessels[number]
    vessel.first = join_day(events, search.queues, vessel.first, option.after_call, at)
    if option.joins == BEFORE_CALL:
        events[end.next].starts_trip = False
    join_lane(events, search.lanes, option.berth, option.after_berth, at)
    return at


@inlined
def _new_lot(search: Search, option: OptionRow, call: int) -> int:
    at = _new_source(search, LOT, option.satellite, option.earliest)
    join_source(search.events, call, at)
    join_lane(search.events, search.lanes, option.lot_crane, option.after_lot_crane, at)
    head = search.lanes[option.bay] if option.bay >= 0 else int32(NONE)
    head = join_day(search.events, search.queues, head, option.after_bay, at)
    if option.bay >= 0:
        search.events[at].bay = option.bay
        search.lanes[option.bay] = head
    return at


@inlined
def _idle_worker(search: Search, home: int, kind: int) -> int:
    number = int64(0)
    while number < search.totals.workers and search.workers[number].first != NONE:
        number += 1
    search.totals.workers = max(search.totals.workers, number + 1)
    worker = search.workers[number]
    worker.home = home
    worker.kind = -1 if search.types[kind].is_crew else kind
    worker.first = NONE
    worker.trips = 0
    for shift in range(number * len(search.types), (number + 1) * len(search.types)):
        search.shifts[shift].trips = 0
        search.shifts[shift].length_m = 0.0
    return number


@kernel
def _new_trip(search: Search, option: OptionRow) -> int:
    events = search.events
    kind = search.jobs[option.first_job].kind
    after_crane = option.after_crane
    source = option.source if option.source != NONE else _new_call(search, option)
    if option.has_new_lot:
        source = _new_lot(search, option, source)
        if option.crane >= 0 and option.crane == option.lot_crane and after_crane == option.after_lot_crane:
            after_crane = source
    at = int32(new_event(events, search.totals, int32(TRIP), option.satellite, option.earliest))
    trip = events[at]
    trip.kind = kind
    trip.first_job = option.first_job
    trip.owner = option.worker if option.worker >= 0 else _idle_worker(search, option.home, kind)
    join_source(events, source, at)
    join_lane(events, search.lanes, option.crane, after_crane, at)
    worker = search.workers[trip.owner]
    worker.first = join_day(events, search.queues, worker.first, option.after_trip, at)
    job = option.first_job
    while job >= 0:
        search.stops[job].trip = at
        job = search.stops[job].next
    refresh_trip(search, trip.prev if trip.prev != NONE else trip.next)
    return at


@kernel
def take_option(search: Search, option: OptionRow) -> None:
    at = option.trip
    job = option.first_job
    if at == NONE:
        at = _new_trip(search, option)
    else:
        stop = search.stops[job]
        stop.trip = at
        stop.prev = option.after_job
        if stop.prev < 0:
            stop.next = search.events[at].first_job
            search.events[at].first_job = job
        else:
            stop.next = search.stops[stop.prev].next
            search.stops[stop.prev].next = job
        if stop.next >= 0:
            search.stops[stop.next].prev = job
    refresh_trip(search, at)
    refresh_vessel(search, search.events[call_of(search.events, search.events[at].source)].owner)
