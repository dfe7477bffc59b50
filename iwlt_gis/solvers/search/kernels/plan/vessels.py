"""A vessel's day: its loads, times and costs."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.intrinsics import int64
from iwlt_gis.solvers.search.kernels.plan.links import following
from iwlt_gis.solvers.search.kernels.plan.timing import touch
from iwlt_gis.solvers.search.kernels.records.plan import LOT, NONE, EventRow, VesselRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, FacilityRow, VesselClassRow
from iwlt_gis.solvers.search.kernels.records.run import QueueRow
from iwlt_gis.solvers.search.kernels.records.tables import Search


@inlined
def loading_min(kind: VesselClassRow, load: float) -> float:
    return kind.loading_min + kind.loading_min_per_unit * load


@inlined
def _unload(
    events: Table[EventRow], queues: Table[QueueRow], satellite: FacilityRow, kind: VesselClassRow, call: EventRow
) -> float:
    """Add up the call's load. Gives the minutes of its transfers."""
    call.load = 0.0
    minutes = 0.0
    member = call.member
    while member != NONE:
        event = events[member]
        if event.role == LOT:
            event.load = 0.0
            trip = event.member
            while trip != NONE:
                event.load += events[trip].load
                trip = events[trip].sibling
            work = satellite.transfer_min + kind.storage_min_per_unit * event.load
            if work != event.work:
                event.work = work
                event.hold = work
                touch(events, queues, member)
        call.load += event.load
        minutes += event.work
        member = event.sibling
    return minutes


@inlined
def _time_call(search: Search, vessel: VesselRow, at: int) -> None:
    events = search.events
    kind = search.classes[vessel.kind]
    call = events[at]
    satellite = search.facilities[call.satellite]
    depot = search.facilities[vessel.depot]
    end = events[call.mate]
    release = satellite.opens
    due = satellite.closes
    lag = 0.0
    if call.prev == NONE:
        out_min = search.sailing[vessel.kind, vessel.depot, call.satellite].minutes
        release = max(release, depot.opens + loading_min(kind, search.vessel_trips[at].load) + out_min)
    home_min = search.sailing[vessel.kind, call.satellite, vessel.depot].minutes
    onward = events[end.next]
    if end.next == NONE:
        due = min(due, depot.closes - home_min)
    elif onward.starts_trip:
        out_min = search.sailing[vessel.kind, vessel.depot, onward.satellite].minutes
        lag = home_min + loading_min(kind, search.vessel_trips[end.next].load) + out_min
    else:
        lag = search.sailing[vessel.kind, call.satellite, onward.satellite].minutes
    if release != call.release:
        call.release = release
        touch(events, search.queues, at)
    if due != end.due or lag != end.lag:
        end.due = due
        end.lag = lag
        touch(events, search.queues, call.mate)


@kernel
def refresh_vessel(search: Search, number: int) -> None:
    """Derive a vessel's figures from the order of its calls and from what is drawn on them."""
    events = search.events
    vessel = search.vessels[number]
    kind = search.classes[vessel.kind]
    if vessel.booked_kind >= 0:
        search.classes[vessel.booked_kind].used -= 1
    vessel.booked_kind = -1
    vessel.cost = 0.0
    vessel.faults = 0
    if vessel.first == NONE:
        return
    vessel.booked_kind = vessel.kind
    events[vessel.first].starts_trip = True
    kind.used += 1
    at = vessel.first
    first = vessel.first
    here = vessel.depot
    length_m = 0.0
    sail_min = 0.0
    handling_min = 0.0
    load = 0.0
    while at != NONE:
        call = events[at]
        onward = following(events, at)
        handling_min += _unload(events, search.queues, search.facilities[call.satellite], kind, call)
        call.owner = number
        call.first_call = first
        load += call.load
        leg = search.sailing[vessel.kind, here, call.satellite]
        length_m += leg.length_m
        sail_min += leg.minutes
        here = call.satellite
        if onward == NONE or events[onward].starts_trip:
            leg = search.sailing[vessel.kind, here, vessel.depot]
            length_m += leg.length_m
            sail_min += leg.minutes
            here = vessel.depot
            search.vessel_trips[first].load = load
            search.vessel_trips[first].length_m = length_m
            vessel.cost += kind.per_m * length_m
            vessel.faults += load > kind.capacity + EPSILON or length_m > kind.range_m + EPSILON
            vessel.faults += onward != NONE and not kind.multi_trip
            handling_min += loading_min(kind, load)
            first = onward
            length_m = 0.0
            load = 0.0
        vessel.faults += onward != NONE and search.rules.is_moored
        at = onward
    vessel.cost += kind.per_travel_min * sail_min + kind.per_handling_min * handling_min
    at = vessel.first
    while at != NONE:
        _time_call(search, vessel, at)
        at = following(events, at)


@inlined
def at_depot(search: Search, kind: int, depot: int, end: int) -> float:
    """When a vessel can be at its depot after that END, or at the start of the day."""
    if end == NONE:
        return search.facilities[depot].opens
    return search.events[end].early + search.sailing[kind, search.events[end].satellite, depot].minutes


@inlined
def loading_delay(search: Search, call: EventRow, extra: float) -> tuple[float, float]:
    """How much later the call's trip gets to its first berth with more to load, and how much of that is too late."""
    vessel = search.vessels[call.owner]
    first = search.events[call.first_call]
    kind = search.classes[vessel.kind]
    if kind.loading_min_per_unit == 0:
        return 0.0, 0.0
    arrival = at_depot(search, vessel.kind, vessel.depot, first.prev)
    arrival += loading_min(kind, search.vessel_trips[call.first_call].load + extra)
    arrival += search.sailing[vessel.kind, vessel.depot, first.satellite].minutes
    return max(arrival - first.early, 0.0), max(arrival - max(first.late, first.early), 0.0)


@inlined
def room(search: Search, call: EventRow) -> float:
    """What the call's trip can still take."""
    return (
        search.classes[search.vessels[call.owner].kind].capacity - search.vessel_trips[call.first_call].load + EPSILON
    )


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
