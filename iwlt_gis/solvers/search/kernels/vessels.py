"""A vessel's day: its loads, times and costs."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.links import following
from iwlt_gis.solvers.search.kernels.machine import int64
from iwlt_gis.solvers.search.kernels.tables import LOT, NONE, SLACK, Row, Search, Table
from iwlt_gis.solvers.search.kernels.timing import touch


@inlined
def loading_min(kind: Row, load: float) -> float:
    return kind.loading_min + kind.loading_min_per_unit * load


@inlined
def _unload(events: Table, queues: Table, hub: Row, kind: Row, call: Row) -> float:
    """Add up the call's load. Gives the minutes of its transfers."""
    call.load, minutes, member = 0.0, 0.0, call.member
    while member != NONE:
        event = events[member]
        if event.role == LOT:
            event.load, trip = 0.0, event.member
            while trip != NONE:
                event.load += events[trip].load
                trip = events[trip].sibling
            work = hub.transfer_min + kind.storage_min_per_unit * event.load
            if work != event.work:
                event.work, event.hold = work, work
                touch(events, queues, member)
        call.load, minutes, member = call.load + event.load, minutes + event.work, event.sibling
    return minutes


@inlined
def _time_call(search: Search, vessel: Row, at: int) -> None:
    events, kind = search.events, search.classes[vessel.kind]
    call = events[at]
    hub, depot, end = search.hubs[call.hub], search.hubs[vessel.depot], events[call.mate]
    release, due, lag = hub.opens, hub.closes, 0.0
    if call.prev == NONE:
        out_min = search.sailing[vessel.kind, vessel.depot, call.hub].minutes
        release = max(release, depot.opens + loading_min(kind, search.voyages[at].load) + out_min)
    home_min, onward = search.sailing[vessel.kind, call.hub, vessel.depot].minutes, events[end.next]
    if end.next == NONE:
        due = min(due, depot.closes - home_min)
    elif onward.starts_voyage:
        out_min = search.sailing[vessel.kind, vessel.depot, onward.hub].minutes
        lag = home_min + loading_min(kind, search.voyages[end.next].load) + out_min
    else:
        lag = search.sailing[vessel.kind, call.hub, onward.hub].minutes
    if release != call.release:
        call.release = release
        touch(events, search.queues, at)
    if due != end.due or lag != end.lag:
        end.due, end.lag = due, lag
        touch(events, search.queues, call.mate)


@kernel
def refresh_vessel(search: Search, number: int) -> None:
    """Derive a vessel's figures from the order of its calls and from what is drawn on them."""
    events, vessel = search.events, search.vessels[number]
    kind = search.classes[vessel.kind]
    if vessel.booked_kind >= 0:
        search.classes[vessel.booked_kind].used -= 1
    vessel.booked_kind, vessel.cost, vessel.faults = -1, 0.0, 0
    if vessel.first == NONE:
        return
    vessel.booked_kind, events[vessel.first].starts_voyage = vessel.kind, 1
    kind.used += 1
    at, first, here = vessel.first, vessel.first, vessel.depot
    length_m, sail_min, handling_min, load = 0.0, 0.0, 0.0, 0.0
    while at != NONE:
        call, onward = events[at], following(events, at)
        handling_min += _unload(events, search.queues, search.hubs[call.hub], kind, call)
        call.owner, call.voyage, load = number, first, load + call.load
        leg = search.sailing[vessel.kind, here, call.hub]
        length_m, sail_min, here = length_m + leg.length_m, sail_min + leg.minutes, call.hub
        if onward == NONE or events[onward].starts_voyage:
            leg = search.sailing[vessel.kind, here, vessel.depot]
            length_m, sail_min, here = length_m + leg.length_m, sail_min + leg.minutes, vessel.depot
            search.voyages[first].load, search.voyages[first].length_m = load, length_m
            vessel.cost += kind.per_m * length_m
            vessel.faults += load > kind.capacity + SLACK or length_m > kind.range_m + SLACK
            vessel.faults += onward != NONE and not kind.multi_trip
            handling_min += loading_min(kind, load)
            first, length_m, load = onward, 0.0, 0.0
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
        return search.hubs[depot].opens
    return search.events[end].early + search.sailing[kind, search.events[end].hub, depot].minutes


@inlined
def loading_delay(search: Search, call: Row, extra: float) -> tuple[float, float]:
    """How much later the call's voyage gets to its first berth with more to load, and how much of that is too late."""
    vessel, first = search.vessels[call.owner], search.events[call.voyage]
    kind = search.classes[vessel.kind]
    if kind.loading_min_per_unit == 0:
        return 0.0, 0.0
    arrival = at_depot(search, vessel.kind, vessel.depot, first.prev)
    arrival += loading_min(kind, search.voyages[call.voyage].load + extra)
    arrival += search.sailing[vessel.kind, vessel.depot, first.hub].minutes
    return max(arrival - first.early, 0.0), max(arrival - max(first.late, first.early), 0.0)


@inlined
def room(search: Search, call: Row) -> float:
    """What the call's voyage can still take."""
    return search.classes[search.vessels[call.owner].kind].capacity - search.voyages[call.voyage].load + SLACK


@inlined
def idle_vessel(search: Search, kind: int, depot: int) -> int:
    number = int64(0)
    while number < search.totals.vessels and search.vessels[number].first != NONE:
        number += 1
    search.totals.vessels = max(search.totals.vessels, number + 1)
    vessel = search.vessels[number]
    vessel.kind, vessel.depot, vessel.first, vessel.booked_kind = kind, depot, NONE, -1
    return number
