"""Putting jobs, trips, lots and calls into the plan, where an option says."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.intrinsics import int32, int64
from iwlt_gis.solvers.search.kernels.plan.links import (
    call_of,
    join_day,
    join_lane,
    join_satellite,
    join_source,
    neighbour_of,
    new_event,
)
from iwlt_gis.solvers.search.kernels.plan.streets import refresh_trip
from iwlt_gis.solvers.search.kernels.plan.vessels import idle_vessel, refresh_vessel
from iwlt_gis.solvers.search.kernels.records.plan import CALL, DROP, END, LOT, NONE, PICKUP, TRIP, WASTE_LOT
from iwlt_gis.solvers.search.kernels.records.run import OptionRow
from iwlt_gis.solvers.search.kernels.records.tables import Search

OWN_TRIP, AFTER_CALL, BEFORE_CALL = range(3)  # how a new call joins its vessel's day


@kernel
def refresh_with_vessels(search: Search, at: int) -> None:
    """After a trip's jobs have changed."""
    events = search.events
    trip = events[at]
    first_place = trip.first_place
    refresh_trip(search, at)
    if trip.first_place != first_place:
        refresh_trip(search, neighbour_of(events, at))
    if trip.source != NONE:
        refresh_vessel(search, events[call_of(events, trip.source)].owner)
    if trip.mate != at and events[trip.mate].source != NONE:
        refresh_vessel(search, events[call_of(events, events[trip.mate].source)].owner)


@kernel
def _new_pair(search: Search, role: int, end_role: int, option: OptionRow) -> int:
    at = int32(new_event(search.events, search.totals, role, option.satellite, option.earliest))
    end = new_event(search.events, search.totals, end_role, option.satellite, option.earliest)
    search.events[at].mate = end
    search.events[end].mate = at
    return at


@inlined
def _new_source(search: Search, role: int, end_role: int, option: OptionRow) -> int:
    at = _new_pair(search, int32(role), int32(end_role), option)
    satellite = search.facilities[option.satellite]
    search.events[at].release = satellite.opens
    join_satellite(search.events, search.totals, satellite, at)
    return at


@inlined
def _new_call(search: Search, option: OptionRow) -> int:
    events = search.events
    satellite = search.facilities[option.satellite]
    number = option.vessel if option.vessel >= 0 else idle_vessel(search, option.vessel_kind, option.depot)
    at = _new_source(search, CALL, END, option)
    call = events[at]
    end = events[call.mate]
    call.owner = number
    call.opening = option.call_opening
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
    at = _new_source(search, WASTE_LOT if option.is_waste else LOT, PICKUP if option.is_waste else END, option)
    transfer = search.events[at].mate if option.is_waste else at
    join_source(search.events, call, transfer)
    join_lane(search.events, search.lanes, option.lot_crane, option.after_lot_crane, transfer)
    head = search.lanes[option.bay] if option.bay >= 0 else int32(NONE)
    head = join_day(search.events, search.queues, head, option.after_bay, at)
    if option.bay >= 0:
        search.events[at].bay = option.bay
        search.lanes[option.bay] = head
    return at


@kernel
def supply(search: Search, option: OptionRow, at: int) -> None:
    """Let a TRIP or DROP draw on the option's source, which may be a new call or lot."""
    after_crane = option.after_crane
    source = option.source if option.source != NONE else _new_call(search, option)
    if option.has_new_lot:
        source = _new_lot(search, option, source)
        shares_gap = option.crane >= 0 and option.crane == option.lot_crane and after_crane == option.after_lot_crane
        if shares_gap and not option.is_waste:  # goods go into the storage before they come out
            after_crane = source
    search.events[at].opening = option.opening
    join_source(search.events, source, at)
    join_lane(search.events, search.lanes, option.crane, after_crane, at)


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
    if search.rules.takes_waste:
        at = _new_pair(search, int32(TRIP), int32(DROP), option)
        events[at].next = events[at].mate
        events[events[at].mate].prev = at
    else:
        at = int32(new_event(events, search.totals, int32(TRIP), option.satellite, option.earliest))
    trip = events[at]
    trip.kind = search.jobs[option.first_job].kind
    trip.first_job = option.first_job
    trip.first_place = -1  # so that its neighbour is refreshed with it
    trip.opening = option.opening
    events[trip.mate].opening = option.opening
    trip.owner = option.worker if option.worker >= 0 else _idle_worker(search, option.home, trip.kind)
    supply(search, option, trip.mate if option.is_waste else at)
    worker = search.workers[trip.owner]
    worker.first = join_day(events, search.queues, worker.first, option.after_trip, at)
    job = option.first_job
    while job >= 0:
        search.stops[job].trip = at
        job = search.stops[job].next
    return at


@kernel
def take_option(search: Search, option: OptionRow) -> int:
    """Gives the trip."""
    at = option.trip
    job = option.first_job
    stop = search.stops[job]
    stop.opening = option.job_opening
    if at == NONE:
        at = _new_trip(search, option)
    else:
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
    refresh_with_vessels(search, at)
    return at
