"""Taking jobs and trips out of the plan, and putting them in where an option says."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels import links
from iwlt_gis.solvers.search.kernels.machine import int32, int64
from iwlt_gis.solvers.search.kernels.streets import book, refresh_trip
from iwlt_gis.solvers.search.kernels.tables import CALL, END, LOT, NONE, TRIP, Row, Search, Table
from iwlt_gis.solvers.search.kernels.vessels import idle_vessel, refresh_vessel

OWN_VOYAGE, AFTER_CALL, BEFORE_CALL = range(3)  # how a new call joins its vessel's day


@inlined
def call_of(events: Table, source: int) -> int:
    return events[source].source if events[source].role == LOT else source


@kernel
def detach_trip(search: Search, at: int) -> None:
    """Remove the trip, and the lot and call that it leaves empty. Its jobs stay linked as a string."""
    events, queues, trip = search.events, search.queues, search.events[at]
    job = trip.first_job
    while job >= 0:
        search.stops[job].trip = NONE
        job = search.stops[job].next
    book(search, trip, -1)
    search.workers[trip.owner].first = links.leave_day(events, queues, search.workers[trip.owner].first, at)
    refresh_trip(search, trip.prev)
    if trip.prev == NONE:
        refresh_trip(search, trip.next)
    number = events[call_of(events, trip.source)].owner
    while at != NONE and events[at].member == NONE:
        event = events[at]
        links.leave_lane(events, queues, search.lanes, at)
        if event.role == CALL:
            onward = links.following(events, at)
            if onward != NONE:
                events[onward].starts_voyage |= event.starts_voyage
            search.vessels[number].first = links.leave_day(events, queues, search.vessels[number].first, at)
        else:
            links.leave_source(events, queues, at)
        if event.bay >= 0:
            search.lanes[event.bay] = links.leave_day(events, queues, search.lanes[event.bay], at)
        if event.role != TRIP:
            links.leave_hub(events, search.totals, search.hubs[event.hub], at)
            links.free_event(events, search.totals, event.mate)
        links.free_event(events, search.totals, at)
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
def _new_source(search: Search, role: int, hub: int, time: float) -> int:
    at = links.new_event(search.events, search.totals, int32(role), hub, time)
    end = links.new_event(search.events, search.totals, int32(END), hub, time)
    search.events[at].mate = end
    search.events[end].mate = at
    search.events[at].release = search.hubs[hub].opens
    links.join_hub(search.events, search.totals, search.hubs[hub], at)
    return int32(at)


@inlined
def _new_call(search: Search, option: Row) -> int:
    events = search.events
    hub = search.hubs[option.hub]
    number = option.vessel if option.vessel >= 0 else idle_vessel(search, option.vessel_kind, option.depot)
    at = _new_source(search, CALL, option.hub, option.earliest)
    call = events[at]
    end = events[events[at].mate]
    call.owner, call.starts_voyage, call.stay, end.stay = number, option.joins != AFTER_CALL, hub.stay, hub.stay
    if search.rules.is_moored:
        call.due = hub.opens
        end.release = hub.closes
    vessel = search.vessels[number]
    vessel.first = links.join_day(events, search.queues, vessel.first, option.after_call, at)
    if option.joins == BEFORE_CALL:
        events[end.next].starts_voyage = 0
    links.join_lane(events, search.lanes, option.berth, option.after_berth, at)
    return at


@inlined
def _new_lot(search: Search, option: Row, call: int) -> int:
    at = _new_source(search, LOT, option.hub, option.earliest)
    links.join_source(search.events, call, at)
    links.join_lane(search.events, search.lanes, option.lot_crane, option.after_lot_crane, at)
    head = search.lanes[option.bay] if option.bay >= 0 else int32(NONE)
    head = links.join_day(search.events, search.queues, head, option.after_bay, at)
    if option.bay >= 0:
        search.events[at].bay = option.bay
        search.lanes[option.bay] = head
    return at


@inlined
def _idle_worker(search: Search, base: int, kind: int) -> int:
    number = int64(0)
    while number < search.totals.workers and search.workers[number].first != NONE:
        number += 1
    search.totals.workers = max(search.totals.workers, number + 1)
    worker = search.workers[number]
    worker.base = base
    worker.kind = -1 if search.types[kind].is_crew else kind
    worker.first = NONE
    worker.trips = 0
    for shift in range(number * len(search.types), (number + 1) * len(search.types)):
        search.shifts[shift].trips = 0
        search.shifts[shift].length_m = 0.0
    return number


@kernel
def _new_trip(search: Search, option: Row) -> int:
    events = search.events
    kind = search.jobs[option.first_job].kind
    after_crane = option.after_crane
    source = option.source if option.source != NONE else _new_call(search, option)
    if option.has_new_lot:
        source = _new_lot(search, option, source)
        if option.crane >= 0 and option.crane == option.lot_crane and after_crane == option.after_lot_crane:
            after_crane = source
    at = int32(links.new_event(events, search.totals, int32(TRIP), option.hub, option.earliest))
    trip = events[at]
    trip.kind = kind
    trip.first_job = option.first_job
    trip.owner = option.worker if option.worker >= 0 else _idle_worker(search, option.base, kind)
    links.join_source(events, source, at)
    links.join_lane(events, search.lanes, option.crane, after_crane, at)
    worker = search.workers[trip.owner]
    worker.first = links.join_day(events, search.queues, worker.first, option.after_trip, at)
    job = option.first_job
    while job >= 0:
        search.stops[job].trip = at
        job = search.stops[job].next
    refresh_trip(search, trip.prev if trip.prev != NONE else trip.next)
    return at


@kernel
def take_option(search: Search, option: Row) -> None:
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
