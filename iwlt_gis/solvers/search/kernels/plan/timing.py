"""The earliest and the latest time of each event, mended after a change only as far as the change reaches."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.intrinsics import int64
from iwlt_gis.solvers.search.kernels.records.plan import CALL, END, FREE, NONE, PICKUP, TRIP, EventRow
from iwlt_gis.solvers.search.kernels.records.run import QueueRow
from iwlt_gis.solvers.search.kernels.records.tables import Search

EARLY, LATE, PLANNED = range(3)  # the queues; the last is there only if duties matter
_CHECK = 1
_CHANGED = 2
# Each link takes at least this long, so times rise strictly along a path, and a cycle never settles.
_TICK = 1e-9
_VISITS_PER_EVENT = 6  # times that need more are taken never to settle
_SPARE_VISITS = 60


@inlined
def _push(queues: Table[QueueRow], side: int, event: int, key: float, mark: int) -> None:
    """Row 0 holds the length. The least key is last; a row's ``mark`` belongs to the event of that number."""
    if event == NONE:
        return
    if queues[side, event].mark == 0:
        at = queues[side, 0].number + 1
        queues[side, 0].number = at
        while at > 1 and queues[side, at - 1].key < key:
            queues[side, at].key = queues[side, at - 1].key
            queues[side, at].number = queues[side, at - 1].number
            at -= 1
        queues[side, at].key = key
        queues[side, at].number = event
    queues[side, event].mark = max(queues[side, event].mark, mark)


@inlined
def _pop(queues: Table[QueueRow], side: int) -> tuple[int, bool]:
    event = queues[side, queues[side, 0].number].number
    queues[side, 0].number -= 1
    has_changed = queues[side, event].mark == _CHANGED
    queues[side, event].mark = 0
    return event, has_changed


@kernel
def touch(events: Table[EventRow], queues: Table[QueueRow], event: int) -> None:
    """Note that the event's links, durations or limits have changed."""
    _push(queues, EARLY, event, events[event].early, _CHANGED)
    _push(queues, LATE, event, -events[event].late, _CHANGED)
    if len(queues) > PLANNED:
        _push(queues, PLANNED, event, -events[event].planned, _CHANGED)


@kernel
def forget(queues: Table[QueueRow]) -> None:
    for side in range(len(queues)):
        while queues[side, 0].number > 0:
            _pop(queues, side)


@inlined
def _earliest(events: Table[EventRow], at: int) -> float:
    event = events[at]
    before = events[event.prev]
    in_lane = events[event.lane_prev]
    source = events[event.source]
    time = max(before.early + before.lag, before.floor, in_lane.early + in_lane.work, source.early + source.work)
    if event.role in (END, PICKUP):
        member = events[event.mate].member
        while member != NONE:
            time = max(time, events[member].early + events[member].hold, events[member].hold_floor)
            member = events[member].sibling
    return max(time + _TICK, event.release, event.not_before)


@inlined
def _time(event: EventRow, side: int) -> float:
    return event.late if side == LATE else event.planned


@inlined
def _latest(events: Table[EventRow], at: int, side: int) -> float:
    event = events[at]
    time = min(_time(events[event.next], side) - event.lag, _time(events[event.lane_next], side) - event.work)
    time = min(time, _time(events[events[event.source].mate], side) - event.hold)
    member = event.member
    while member != NONE:
        time = min(time, _time(events[member], side) - event.work)
        member = events[member].sibling
    time = min(time - _TICK, event.due)
    if side == LATE:
        return time
    if event.next == NONE and events[event.mate].role in (TRIP, CALL):  # a day ends as early as it can
        time = min(time, event.floor - event.lag)
    return max(time, event.early)


@inlined
def _within_stay(
    queues: Table[QueueRow], side: int, event: EventRow, time: float, old: float, mate_time: float
) -> float:
    """Apply the laying limit to a call's start, or with all times negated to its end."""
    held = mate_time - event.stay
    if held > time and held < old:
        # The two may only be holding each other back, and would creep. Let go, and see if the mate still pulls.
        _push(queues, side, event.mate, mate_time, _CHANGED)
        return time
    return max(time, held)


@kernel
def settle_early(events: Table[EventRow], queues: Table[QueueRow], count: int) -> bool:
    """False if the times do not settle: events wait for each other, or a call outlasts its laying time."""
    for _ in range(_VISITS_PER_EVENT * count + _SPARE_VISITS):
        if queues[EARLY, 0].number == 0:
            return True
        at, has_changed = _pop(queues, EARLY)
        event = events[at]
        if event.role == FREE:
            continue
        time = _earliest(events, at)
        if event.role == CALL:
            time = _within_stay(queues, EARLY, event, time, event.early, events[event.mate].early)
        if time == event.early and not has_changed:
            continue
        if len(queues) <= PLANNED:
            event.planned = time
        elif event.next == NONE or event.planned <= max(time, event.early):
            _push(queues, PLANNED, at, -event.planned, _CHECK)
        event.early = time
        for other in (event.next, event.lane_next, events[event.source].mate):
            _push(queues, EARLY, other, events[other].early, _CHECK)
        if event.role == END and event.stay < np.inf:
            _push(queues, EARLY, event.mate, time, _CHECK)
        member = event.member
        while member != NONE:
            _push(queues, EARLY, member, events[member].early, _CHECK)
            member = events[member].sibling
    return False


@kernel
def _settle_backwards(events: Table[EventRow], queues: Table[QueueRow], count: int, side: int) -> bool:
    for _ in range(_VISITS_PER_EVENT * count + _SPARE_VISITS):
        if queues[side, 0].number == 0:
            return True
        at, has_changed = _pop(queues, side)
        event = events[at]
        if event.role == FREE:
            continue
        time = _latest(events, at, side)
        if event.role == END:
            time = -_within_stay(queues, side, event, -time, -_time(event, side), -_time(events[event.mate], side))
        if time == _time(event, side) and not has_changed:
            continue
        if side == PLANNED:
            event.planned = time
        else:
            event.late = time
            if time < event.not_before:
                event.not_before = time
                _push(queues, EARLY, at, event.early, _CHECK)
        for other in (event.prev, event.lane_prev, event.source):
            _push(queues, side, other, -_time(events[other], side), _CHECK)
        if event.role == CALL and event.stay < np.inf:
            _push(queues, side, event.mate, -time, _CHECK)
        member = events[event.mate].member if event.role in (END, PICKUP) else NONE
        while member != NONE:
            _push(queues, side, member, -_time(events[member], side), _CHECK)
            member = events[member].sibling
    return False


@kernel
def settle(search: Search) -> bool:
    """Mend all times. False as for ``settle_early``."""
    events = search.events
    queues = search.queues
    count = search.totals.events
    is_settled = settle_early(events, queues, count) and _settle_backwards(events, queues, count, int64(LATE))
    if is_settled and search.rules.has_duties:
        # A day that was put off may have had to give way.
        return settle_early(events, queues, count) and _settle_backwards(events, queues, count, int64(PLANNED))
    return is_settled


@inlined
def latest_time(events: Table[EventRow], event: int) -> float:
    """How late the event may be without adding to anybody's lateness."""
    return max(events[event].late, events[event].early)
