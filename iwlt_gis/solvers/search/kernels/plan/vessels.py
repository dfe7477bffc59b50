"""A vessel's day: its loads, times and costs."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.intrinsics import boolean, int32, int64
from iwlt_gis.solvers.search.kernels.plan.links import following
from iwlt_gis.solvers.search.kernels.plan.storage import refresh_stock
from iwlt_gis.solvers.search.kernels.plan.timing import touch
from iwlt_gis.solvers.search.kernels.records.plan import DROP, LOT, NONE, PICKUP, EventRow, VesselRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, VesselClassRow
from iwlt_gis.solvers.search.kernels.records.tables import Search


@inlined
def loading_min(kind: VesselClassRow, load: float) -> float:
    """At the depot, for goods or for waste."""
    return kind.loading_min + kind.loading_min_per_unit * load if load > 0 else 0.0


@inlined
def _refresh_lot(search: Search, kind: VesselClassRow, at: int) -> None:
    """``at`` is the lot's transfer with the vessel: a LOT or a PICKUP."""
    events = search.events
    transfer = events[at]
    satellite = search.facilities[transfer.satellite]
    lot = transfer if transfer.role == LOT else events[transfer.mate]
    load = 0.0
    member = lot.member
    while member != NONE:
        load += events[member].load
        member = events[member].sibling
    if load != lot.load:
        lot.load = load
        transfer.load = load
        refresh_stock(search, satellite)
    work = satellite.transfer_min + kind.storage_min_per_unit * load
    if work != transfer.work:
        transfer.work = work
        transfer.hold = work
        touch(events, search.queues, at)


@inlined
def _refresh_call(search: Search, kind: VesselClassRow, call: EventRow) -> float:
    """Add up the goods that it leaves and the waste that it takes. Gives the minutes of its transfers."""
    end = search.events[call.mate]
    call.load = 0.0
    end.load = 0.0
    minutes = 0.0
    at = call.member
    while at != NONE:
        member = search.events[at]
        if member.role in (LOT, PICKUP):
            _refresh_lot(search, kind, at)
        if member.role in (DROP, PICKUP):
            end.load += member.load
        else:
            call.load += member.load
        minutes += member.work
        at = member.sibling
    return minutes


@inlined
def _keep_opening(search: Search, kind: int, call: EventRow) -> bool:
    """A call that has passed to a class with other hours takes the first that is not over. False if there is none."""
    hours = search.call_hours[kind, call.satellite]
    if hours.first_opening == hours.end_opening:
        return False
    if not hours.first_opening <= call.opening < hours.end_opening:
        call.opening = hours.first_opening
        while call.opening + 1 < hours.end_opening and search.openings[call.opening].closes < call.early:
            call.opening += 1
    return True


@inlined
def outward_min(search: Search, kind: int, depot: int, first_call: int) -> float:
    """From the start of a trip's loading to its first call."""
    sailing_min = search.sailing[kind, depot, search.events[first_call].satellite].minutes
    return loading_min(search.classes[kind], search.vessel_trips[first_call].load) + sailing_min


@inlined
def homeward_min(search: Search, kind: int, depot: int, last_call: EventRow) -> float:
    """From the end of a trip's last call until the vessel is empty."""
    sailing_min = search.sailing[kind, last_call.satellite, depot].minutes
    return sailing_min + loading_min(search.classes[kind], search.vessel_trips[last_call.first_call].waste)


@inlined
def _time_call(search: Search, vessel: VesselRow, at: int) -> None:
    events = search.events
    call = events[at]
    end = events[call.mate]
    depot = search.facilities[vessel.depot]
    release = search.openings[call.opening].opens
    due = search.openings[call.opening].closes
    if call.prev == NONE:
        release = max(release, depot.opens + outward_min(search, vessel.kind, vessel.depot, at))
    lag = homeward_min(search, vessel.kind, vessel.depot, call)
    if end.next == NONE:
        due = min(due, depot.closes - lag)
    elif events[end.next].starts_trip:
        lag += outward_min(search, vessel.kind, vessel.depot, end.next)
    else:
        lag = search.sailing[vessel.kind, call.satellite, events[end.next].satellite].minutes
    if release != call.release:
        call.release = release
        touch(events, search.queues, at)
    if due != end.due or lag != end.lag:
        end.due = due
        end.lag = lag
        touch(events, search.queues, call.mate)


@inlined
def is_one_stay(search: Search, satellite: int, onward: int) -> bool:
    """Two calls in a row would evade a laying limit, and gain nothing within it. So they are never made."""
    return satellite == onward and search.rules.unbroken_stays and search.facilities[satellite].stay < np.inf


@inlined
def _book_vessel(search: Search, vessel: VesselRow, sign: int) -> None:
    depot = search.facilities[vessel.booked_depot]
    search.classes[vessel.booked_kind].used += sign
    if not depot.is_open:
        search.totals.open_depots += int(depot.vessels + sign > 0) - int(depot.vessels > 0)
    depot.vessels += sign


@inlined
def _refresh_vessel_trip(search: Search, number: int, first: int) -> int:
    """Add the trip that starts with this call to its vessel's figures. Gives the next trip's first call."""
    events = search.events
    vessel = search.vessels[number]
    kind = search.classes[vessel.kind]
    trip = search.vessel_trips[first]
    trip.load = 0.0
    trip.waste = 0.0
    trip.length_m = 0.0
    sailing_min = 0.0
    handling_min = 0.0
    surplus = 0.0  # the most by which the waste taken has exceeded the goods left
    here = vessel.depot
    at = first
    while at == first or (at != NONE and not events[at].starts_trip):
        call = events[at]
        call.owner = number
        call.first_call = first
        handling_min += _refresh_call(search, kind, call)
        trip.load += call.load
        trip.waste += events[call.mate].load
        surplus = max(surplus, trip.waste - trip.load)
        leg = search.sailing[vessel.kind, here, call.satellite]
        trip.length_m += leg.length_m
        sailing_min += leg.minutes
        vessel.faults += is_one_stay(search, here, call.satellite) or not _keep_opening(search, vessel.kind, call)
        here = call.satellite
        at = following(events, at)
    leg = search.sailing[vessel.kind, here, vessel.depot]
    trip.length_m += leg.length_m
    sailing_min += leg.minutes
    handling_min += loading_min(kind, trip.load) + loading_min(kind, trip.waste)
    vessel.work_min += sailing_min + handling_min
    vessel.cost += kind.per_m * trip.length_m + kind.per_travel_min * sailing_min + kind.wage * handling_min
    vessel.cost += search.facilities[vessel.depot].per_unit * (trip.load + trip.waste)
    vessel.faults += trip.load + surplus > kind.capacity + EPSILON or trip.length_m > kind.range_m + EPSILON
    vessel.faults += at != NONE and not kind.multi_trip
    return at


@kernel
def refresh_vessel(search: Search, number: int) -> None:
    """Derive a vessel's figures from the order of its calls and from what is drawn on them."""
    events = search.events
    vessel = search.vessels[number]
    if vessel.booked_kind >= 0:
        _book_vessel(search, vessel, -1)
    vessel.booked_kind = -1
    vessel.cost = 0.0
    vessel.work_min = 0.0
    vessel.faults = 0
    if vessel.first == NONE:
        return
    vessel.booked_kind = vessel.kind
    vessel.booked_depot = vessel.depot
    _book_vessel(search, vessel, 1)
    events[vessel.first].starts_trip = True
    vessel.faults += search.rules.is_moored and following(events, vessel.first) != NONE
    at = vessel.first
    while at != NONE:
        at = _refresh_vessel_trip(search, number, at)
    at = vessel.first
    while at != NONE:
        _time_call(search, vessel, at)
        at = following(events, at)


@inlined
def at_depot(search: Search, kind: int, depot: int, end: int) -> float:
    """When a vessel can be empty at its depot after that END, or at the start of the day."""
    if end == NONE:
        return search.facilities[depot].opens
    return search.events[end].early + homeward_min(search, kind, depot, search.events[search.events[end].mate])


@inlined
def loading_delay(search: Search, call: EventRow, extra: float) -> tuple[float, float]:
    """How much later the call's trip gets to its first berth with more to load, and how much of that is too late."""
    vessel = search.vessels[call.owner]
    first = search.events[call.first_call]
    kind = search.classes[vessel.kind]
    load = search.vessel_trips[call.first_call].load
    if kind.loading_min_per_unit == 0 and load > 0:
        return 0.0, 0.0
    arrival = at_depot(search, vessel.kind, vessel.depot, first.prev) + loading_min(kind, load + extra)
    arrival += search.sailing[vessel.kind, vessel.depot, first.satellite].minutes
    return max(arrival - first.early, 0.0), max(arrival - max(first.late, first.early), 0.0)


@kernel
def _fullest_leg(search: Search, first: int, leg_after: int, is_waste: bool) -> float:
    """The most aboard on the legs of a trip up to the one after a call, or for waste from that one on."""
    events = search.events
    aboard = search.vessel_trips[first].load
    is_past = leg_after == NONE
    fullest = aboard if is_past or not is_waste else 0.0
    at = first
    while at == first or (at != NONE and not events[at].starts_trip):
        aboard += events[events[at].mate].load - events[at].load
        if at == leg_after or is_past == is_waste:
            fullest = max(fullest, aboard)
        is_past |= at == leg_after
        at = following(events, at)
    return fullest


@inlined
def room(search: Search, call: EventRow, leg_after: int, is_waste: bool) -> float:
    """What the call's trip can still take, to be left or taken on the leg after a call. NONE is its first leg."""
    capacity = search.classes[search.vessels[call.owner].kind].capacity + EPSILON
    if search.rules.takes_waste:
        return capacity - _fullest_leg(search, call.first_call, int32(leg_after), boolean(is_waste))
    return capacity - search.vessel_trips[call.first_call].load


@inlined
def idle_vessel(search: Search, kind: int, depot: int) -> int:
    number = int64(0)
    while number < search.totals.vessels and search.vessels[number].first != NONE:
        number += 1
    search.totals.vessels = max(search.totals.vessels, number + 1)
    vessel = search.vessels[number]
    vessel.kind = kind
    vessel.depot = depot
    vessel.first = NONE
    vessel.booked_kind = -1
    return number
