"""The lists that hold events together. A function that may change a list's head returns the new one."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.machine import copy_row
from iwlt_gis.solvers.search.kernels.tables import CALL, FREE, NONE, Row, Table
from iwlt_gis.solvers.search.kernels.timing import touch


@kernel
def new_event(events: Table, totals: Row, role: int, hub: int, time: float) -> int:
    at = totals.free_event
    if at == NONE:
        at = totals.events
        totals.events += 1
    else:
        totals.free_event = events[at].sibling
    copy_row(events[at], events[NONE])
    event = events[at]
    event.role, event.hub, event.mate, event.early, event.late = role, hub, at, time, time
    event.lane, event.bay, event.shift, event.stay = -1, -1, -1, np.inf
    return at


@inlined
def free_event(events: Table, totals: Row, at: int) -> None:
    events[at].role, events[at].sibling = FREE, totals.free_event
    totals.free_event = at


@inlined
def following(events: Table, at: int) -> int:
    """The next trip of the worker, call of the vessel or lot of the bay."""
    return events[events[at].mate].next


@kernel
def join_day(events: Table, queues: Table, head: int, after: int, at: int) -> int:
    """``after`` is the event that ends the one before: a TRIP or an END."""
    last, before = events[at].mate, head if after == NONE else events[after].next
    events[at].prev, events[last].next = after, before
    if after != NONE:
        events[after].next = at
    if before != NONE:
        events[before].prev = last
    touch(events, queues, at)
    touch(events, queues, last)
    return at if after == NONE else head


@kernel
def leave_day(events: Table, queues: Table, head: int, at: int) -> int:
    after, before = events[at].prev, following(events, at)
    if after != NONE:
        events[after].next = before
    if before != NONE:
        events[before].prev = after
    touch(events, queues, after)
    touch(events, queues, before)
    return before if after == NONE else head


@inlined
def lane_exit(events: Table, at: int) -> int:
    return events[at].mate if events[at].role == CALL else at


@kernel
def join_lane(events: Table, lanes: Table, lane: int, after: int, at: int) -> None:
    """For a new event, which is touched anyway. Lane -1 stands for a satellite without that limit."""
    events[at].lane = lane
    if lane < 0:
        return
    last, before = lane_exit(events, at), lanes[lane] if after == NONE else events[after].lane_next
    events[at].lane_prev, events[last].lane_next = after, before
    if after == NONE:
        lanes[lane] = at
    else:
        events[after].lane_next = at
    if before != NONE:
        events[before].lane_prev = last


@kernel
def leave_lane(events: Table, queues: Table, lanes: Table, at: int) -> None:
    if events[at].lane < 0:
        return
    after, before = events[at].lane_prev, events[lane_exit(events, at)].lane_next
    if after == NONE:
        lanes[events[at].lane] = before
    else:
        events[after].lane_next = before
    if before != NONE:
        events[before].lane_prev = after
    touch(events, queues, after)
    touch(events, queues, before)


@inlined
def join_source(events: Table, source: int, at: int) -> None:
    events[at].source, events[at].sibling = source, events[source].member
    events[source].member = at


@kernel
def leave_source(events: Table, queues: Table, at: int) -> None:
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
def join_hub(events: Table, totals: Row, hub: Row, at: int) -> None:
    totals.open_hubs += hub.sources == NONE and not hub.is_open
    events[at].neighbour, hub.sources = hub.sources, at


@kernel
def leave_hub(events: Table, totals: Row, hub: Row, at: int) -> None:
    source = hub.sources
    if source == at:
        hub.sources = events[at].neighbour
    else:
        while events[source].neighbour != at:
            source = events[source].neighbour
        events[source].neighbour = events[at].neighbour
    totals.open_hubs -= hub.sources == NONE and not hub.is_open
