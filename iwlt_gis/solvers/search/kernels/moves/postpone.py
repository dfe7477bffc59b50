"""Putting a day off, where a later start saves waiting or night hours."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.plan.duty import day_end, vessel_duty, worker_duty
from iwlt_gis.solvers.search.kernels.plan.links import call_of_trip, following
from iwlt_gis.solvers.search.kernels.plan.timing import touch
from iwlt_gis.solvers.search.kernels.random_numbers import below, uniform
from iwlt_gis.solvers.search.kernels.records.plan import NONE, EventRow
from iwlt_gis.solvers.search.kernels.records.tables import Search

# A draw below the first only lets the day start early again. Below the others it starts as late as it can, when a
# night ends, or later by a worker's waiting. Any other draw is a time at random.
_LIFTS = 0.3
_LATEST = 0.45
_AFTER_NIGHT = 0.65
_BY_WAITING = 0.85


@inlined
def _waiting_min(events: Table[EventRow], at: int) -> float:
    """In the worker's day from this trip on."""
    minutes = 0.0
    while at != NONE:
        event = events[at]
        ready = day_end(event) if event.next == NONE else events[event.next].planned
        minutes += ready - event.planned - event.lag
        at = event.next
    return minutes


@kernel
def postpone(search: Search, trip: int) -> bool:
    """Change when the trip's worker or vessel starts. False if nothing was changed."""
    events = search.events
    run = search.run
    worker = search.workers[events[trip].owner]
    vessel = search.vessels[events[call_of_trip(events, trip)].owner]
    is_vessel = uniform(run) < 0.5
    first = vessel.first if is_vessel else worker.first
    start = vessel_duty(search, vessel)[0] if is_vessel else worker_duty(search, worker)[0]
    has_lifted = False
    at = first
    while at != NONE:
        if events[at].not_before > -np.inf:
            events[at].not_before = -np.inf
            touch(events, search.queues, at)
            has_lifted = True
        at = following(events, at)
    event = events[first]
    draw = uniform(run)
    if draw < _LIFTS:
        return has_lifted
    if draw < _LATEST:
        time = event.late
    elif draw < _AFTER_NIGHT and len(search.nights):
        time = event.planned + search.nights[below(run, len(search.nights))].closes - start
    elif draw < _BY_WAITING:
        time = event.planned + _waiting_min(events, worker.first if uniform(run) < 0.5 else trip)
    else:
        time = event.planned + uniform(run) ** 3 * (event.late - event.planned)
    event.not_before = min(time, event.late)
    touch(events, search.queues, first)
    run.must_gain = True  # or days would be put off for nothing, until no slack is left
    return True
