"""Wages and shifts, at the planned times: each day ends as early as it can, and then starts as late as it can."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.plan.streets import lead_m
from iwlt_gis.solvers.search.kernels.plan.vessels import outward_min
from iwlt_gis.solvers.search.kernels.records.plan import NONE, EventRow, VesselRow, WorkerRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.tables import Search


@inlined
def day_end(event: EventRow) -> float:
    """When the worker or vessel is ready for what follows this event."""
    return max(event.planned + event.lag, event.floor)


@kernel
def worker_duty(search: Search, worker: WorkerRow) -> tuple[float, float]:
    event = search.events[worker.first]
    start = event.planned - lead_m(search, event) * search.types[event.kind].min_per_m
    while event.next != NONE:
        event = search.events[event.next]
    return start, day_end(event)


@kernel
def vessel_duty(search: Search, vessel: VesselRow) -> tuple[float, float]:
    events = search.events
    start = events[vessel.first].planned - outward_min(search, vessel.kind, vessel.depot, vessel.first)
    end = events[events[vessel.first].mate]
    while end.next != NONE:
        end = events[events[end.next].mate]
    return start, day_end(end)


@inlined
def spare_shift_min(search: Search, worker: WorkerRow) -> float:
    if search.rules.max_shift_min == np.inf:
        return np.inf
    start, end = worker_duty(search, worker)
    return max(search.rules.max_shift_min - (end - start), 0.0)


@kernel
def _premium_min(search: Search, start: float, end: float) -> float:
    """The minutes that are paid on top of these, for the night."""
    minutes = 0.0
    for at in range(len(search.nights)):
        minutes += max(min(end, search.nights[at].closes) - max(start, search.nights[at].opens), 0.0)
    return search.rules.night_premium * minutes


@kernel
def _worker_wages(search: Search, worker: WorkerRow, start: float, end: float) -> float:
    """What is paid above the plain wage for the work, which the trips' costs hold."""
    events = search.events
    highest = 0.0
    for_work = 0.0
    for_night_work = 0.0
    at = worker.first
    while at != NONE:
        trip = events[at]
        last = events[trip.mate]
        wage = search.types[trip.kind].wage
        begins = start if at == worker.first else trip.planned
        highest = max(highest, wage)
        for_work += wage * (trip.planned - begins + trip.lag + (last.lag if trip.mate != at else 0.0))
        if not search.rules.pays_duty:
            for_night_work += wage * _premium_min(search, begins, trip.planned + trip.work)
            # Any waiting for a customer is taken to come before the visits.
            for_night_work += wage * _premium_min(search, day_end(trip) - trip.lag + trip.work, day_end(trip))
            for_night_work += wage * _premium_min(search, last.planned, day_end(last)) if trip.mate != at else 0.0
        at = last.next
    if search.rules.pays_duty:
        return highest * (end - start + _premium_min(search, start, end)) - for_work
    return for_night_work


@kernel
def _vessel_premium_min(search: Search, vessel: VesselRow, start: float) -> float:
    """For its work at night. It is taken to sail on as soon as each call's transfers are done."""
    events = search.events
    minutes = _premium_min(search, start, events[vessel.first].planned)
    at = vessel.first
    while at != NONE:
        end = events[events[at].mate]
        leaves = end.release
        member = events[at].member
        while member != NONE:
            transfer = events[member]
            minutes += _premium_min(search, transfer.planned, transfer.planned + transfer.work)
            leaves = max(leaves, transfer.planned + transfer.hold, transfer.hold_floor)
            member = transfer.sibling
        minutes += _premium_min(search, leaves, leaves + end.lag)
        at = end.next
    return minutes


@kernel
def evaluate_duties(search: Search) -> tuple[float, float]:
    """The wages for waiting and for the night, and the minutes by which shifts are too long."""
    wages = 0.0
    overtime_min = 0.0
    for at in range(search.totals.workers):
        worker = search.workers[at]
        if worker.first != NONE:
            start, end = worker_duty(search, worker)
            wages += _worker_wages(search, worker, start, end)
            overtime_min += max(end - start - search.rules.max_shift_min - EPSILON, 0.0)
    for at in range(search.totals.vessels):
        vessel = search.vessels[at]
        if vessel.first != NONE:
            start, end = vessel_duty(search, vessel)
            if search.rules.pays_duty:
                minutes = end - start + _premium_min(search, start, end) - vessel.work_min
            else:
                minutes = _vessel_premium_min(search, vessel, start)
            wages += search.classes[vessel.kind].wage * minutes
    return wages, overtime_min
