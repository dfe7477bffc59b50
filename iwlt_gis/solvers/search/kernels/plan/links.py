"""The lists that hold events together. A function that may change a list's head returns the new one."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Indices, Table
from iwlt_gis.solvers.search.kernels.intrinsics import copy_row
from iwlt_gis.solvers.search.kernels.plan.timing import touch
from iwlt_gis.solvers.search.kernels.records.plan import CALL, DROP, FREE, LOT, NONE, EventRow, TotalsRow
from iwlt_gis.solvers.search.kernels.records.problem import FacilityRow
from iwlt_gis.solvers.search.kernels.records.run import QueueRow


@kernel
def new_event(events: Table[EventRow], totals: TotalsRow, role: int, satellite: int, time: float) -> int:
    at = totals.free_event
    if at == NONE:
        at = totals.events
        totals.events += 1
    else:
        totals.free_event = events[at].sibling
    copy_row(events[at], events[NONE])
    event = events[at]
    event.role = role
    event.satellite = satellite
    event.mate = at
    event.early = time
    event.late = time
    event.planned = time
    event.lane = -1
    event.bay = -1
    event.shift = -1
    event.stay = np.inf
    return at


@inlined
def free_event(events: Table[EventRow], totals: TotalsRow, at: int) -> None:
    events[at].role = FREE
    events[at].sibling = totals.free_event
    totals.free_event = at


@inlined
def following(events: Table[EventRow], at: int) -> int:
    """The next trip of the worker, call of the vessel or lot of the bay."""
    return events[events[at].mate].next


@inlined
def neighbour_of(events: Table[EventRow], trip: int) -> int:
    """The trip whose figures depend on this one: that before it, or else that after it."""
    return following(events, trip) if events[trip].prev == NONE else events[events[trip].prev].mate


@inlined
def call_of(events: Table[EventRow], source: int) -> int:
    if events[source].role == CALL:
        return source
    return events[source if events[source].role == LOT else events[source].mate].source


@inlined
def call_of_trip(events: Table[EventRow], trip: int) -> int:
    """The call that brings its goods, or else the one that takes its waste."""
    has_goods = events[trip].source != NONE
    return call_of(events, events[trip if has_goods else events[trip].mate].source)


@inlined
def waste_of(events: Table[EventRow], trip: EventRow) -> float:
    return events[trip.mate].load if events[trip.mate].role == DROP else 0.0


@kernel
def join_day(events: Table[EventRow], queues: Table[QueueRow], head: int, after: int, at: int) -> int:
    """``after`` is the event that ends the one before: a TRIP, DROP, END or PICKUP."""
    last = events[at].mate
    before = head if after == NONE else events[after].next
    events[at].prev = after
    events[last].next = before
    if after != NONE:
        events[after].next = at
    if before != NONE:
        events[before].prev = last
    touch(events, queues, at)
    touch(events, queues, last)
    return at if after == NONE else head


@kernel
def leave_day(events: Table[EventRow], queues: Table[QueueRow], head: int, at: int) -> int:
    after = events[at].prev
    before = following(events, at)
    if after != NONE:
        events[after].next = before
    if before != NONE:
        events[before].prev = after
    touch(events, queues, after)
    touch(events, queues, before)
    return before if after == NONE else head


@inlined
def lane_exit(events: Table[EventRow], at: int) -> int:
    return events[at].mate if events[at].role == CALL else at


@kernel
def join_lane(events: Table[EventRow], lanes: Indices, lane: int, after: int, at: int) -> None:
    """For a new event, which is touched anyway. Lane -1 stands for a satellite without that limit."""
    events[at].lane = lane
    if lane < 0:
        return
    last = lane_exit(events, at)
    before = lanes[lane] if after == NONE else events[after].lane_next
    events[at].lane_prev = after
    events[last].lane_next = before
    if after == NONE:
        lanes[lane] = at
    else:
        events[after].lane_next = at
    if before != NONE:
        events[before].lane_prev = last


@kernel
def leave_lane(events: Table[EventRow], queues: Table[QueueRow], lanes: Indices, at: int) -> None:
    if events[at].lane < 0:
        return
    after = events[at].lane_prev
    before = events[lane_exit(events, at)].lane_next
    if after == NONE:
        lanes[events[at].lane] = before
    else:
        events[after].lane_next = before
    if before != NONE:
        events[before].lane_prev = after
    touch(events, queues, after)
    touch(events, queues, before)


@inlined
def join_source(events: Table[EventRow], source: int, at: int) -> None:
    events[at].source = source
    events[at].sibling = events[source].member
    events[source].member = at


@kernel
def leave_source(events: Table[EventRow], queues: Table[QueueRow], at: int) -> None:
    source = events[at].source
    member = events[source].member
    if member == at:
        events[source].member = events[at].sibling
    else:
        while events[member].sibling != at:
            member = events[member].sibling
        events[member].sibling = events[at].sibling
    touch(events, queues, source)
    touch(events, queues, events[source].mate)


@inlined
def join_satellite(events: Table[EventRow], totals: TotalsRow, satellite: FacilityRow, at: int) -> None:
    totals.open_satellites += satellite.sources == NONE and not satellite.is_open
    events[at].next_source = satellite.sources
    satellite.sources = at


@kernel
def leave_satellite(events: Table[EventRow], totals: TotalsRow, satellite: FacilityRow, at: int) -> None:
    source = satellite.sources
    if source == at:
        satellite.sources = events[at].next_source
    else:
        while events[source].next_source != at:
            source = events[source].next_source
        events[source].next_source = events[at].next_source
    totals.open_satellites -= satellite.sources == NONE and not satellite.is_open
