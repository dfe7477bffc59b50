"""The schedules' heuristic: given fleets and an order of trips, start whichever transfer can start first."""

from typing import NamedTuple

import numpy as np

from iwlt_gis.model.distances import Floats, Ints
from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Records, record

NONE = -1
SLACK = 1e-7
BARRED_M = 1e9  # stands for a leg that cannot be driven
NEVER_MIN = 1e4  # the lateness of a trip that is not made

# A trip's group is the stretch of the queue within which it may move: its call's trips, or its stock's.
TRIP = record("group_start group_end", "load handling_min tour_min late_min")
QUAY = record("has_stock first_trip end_trip call trip", "opens_min closes_min storage transfer_min free_min stock")
CALL = record("quay voyage first_trip end_trip following is_last", "load sail_min arrival_min left late_min")
VOYAGE = record("depot first_call vessel", "loading_min home_min")
DEPOT = record("vessels launched", "opens_min closes_min")
WORKER = record("garage trip", "free_min")
EVENT = record("quay call trip worker", "quantity start_min end_min")
POLICY = record("workers events", "min_per_m unloading_min_per_unit detour_weight stock_delay_min late_min empty_m")


class Day(NamedTuple):
    """The trips, the choices that the search makes, and the state of one run through the day."""

    trips: Records
    quays: Records
    calls: Records
    voyages: Records
    depots: Records  # all of the Problem's
    workers: Records
    events: Records
    policy: Records  # of one row
    onward_m: Floats  # by trip, and then by depot; to each quay
    home_m: Floats  # by trip and depot
    nearest_garage: Ints  # by quay
    launches: Ints  # the order of the voyages
    queue: Ints  # the order of the trips


@kernel
def dispatch(day: Day) -> float:
    """Returns the lateness in minutes, with the empty driving to settle ties."""
    policy = day.policy[0]
    _reset(day)
    while True:
        best = np.inf
        chosen = NONE
        chosen_worker = NONE
        chosen_min = 0.0
        chosen_direct = False
        for at in range(len(day.quays)):
            rank, start_min, worker, is_direct = _next_move(day, at)
            if rank < best:
                best = rank
                chosen = at
                chosen_worker = worker
                chosen_min = start_min
                chosen_direct = is_direct
        if chosen == NONE:
            break
        _make_move(day, chosen, chosen_worker, chosen_min, chosen_direct)
    for worker in day.workers[: policy.workers]:
        if worker.trip != NONE:
            home_m = min(day.home_m[worker.trip, worker.garage], BARRED_M)
            late_min = worker.free_min + policy.min_per_m * home_m - day.depots[worker.garage].closes_min
            day.trips[worker.trip].late_min += NEVER_MIN if home_m == BARRED_M else max(late_min, 0.0)
            policy.empty_m += home_m
    for trip in day.trips:
        policy.late_min += trip.late_min
    return policy.late_min + policy.empty_m / 1000


@kernel
def _reset(day: Day) -> None:
    policy = day.policy[0]
    policy.events = 0
    policy.late_min = 0.0
    policy.empty_m = 0.0
    for trip in day.trips:
        trip.late_min = NEVER_MIN
    for worker in day.workers[: policy.workers]:
        worker.trip = NONE
    for quay in day.quays:
        quay.call = NONE
        quay.trip = quay.first_trip
        quay.free_min = quay.opens_min
        quay.stock = 0.0
    for position in range(len(day.launches) - 1, -1, -1):
        for at in range(day.voyages[day.launches[position]].first_call, len(day.calls)):
            call = day.calls[at]
            quay = day.quays[call.quay]
            call.following = quay.call
            call.arrival_min = np.inf
            call.left = call.load
            quay.call = at
            quay.trip = quay.trip if quay.has_stock else call.first_trip
            call.late_min = 0.0
            if call.is_last:
                break
    for at, depot in enumerate(day.depots):
        depot.launched = 0
        for vessel in range(depot.vessels):
            _launch(day, at, vessel, depot.opens_min)


@kernel
def _launch(day: Day, at: int, vessel: int, free_min: float) -> None:
    """A vessel that is free takes its depot's next voyage."""
    depot = day.depots[at]
    while depot.launched < len(day.launches):
        voyage = day.voyages[day.launches[depot.launched]]
        depot.launched += 1
        if voyage.depot == at:
            call = day.calls[voyage.first_call]
            voyage.vessel = vessel
            call.arrival_min = free_min + voyage.loading_min + call.sail_min
            return


@inlined
def _worker_for(day: Day, quay: int, ready_min: float) -> tuple[float, float, int]:
    """The worker who can load soonest, though one nearby is worth some waiting. Returns a rank and the start too."""
    policy = day.policy[0]
    best = np.inf
    best_min = np.inf
    chosen = NONE
    for at in range(policy.workers):
        worker = day.workers[at]
        garage = day.nearest_garage[quay]
        is_new = worker.trip == NONE
        minutes = policy.min_per_m * day.onward_m[len(day.trips) + garage if is_new else worker.trip, quay]
        start_min = max((day.depots[garage].opens_min if is_new else worker.free_min) + minutes, ready_min)
        if start_min + policy.detour_weight * minutes < best:
            best = start_min + policy.detour_weight * minutes
            best_min = start_min
            chosen = at
        if is_new:
            break
    return best, best_min, chosen


@inlined
def _next_move(day: Day, at: int) -> tuple[float, float, int, bool]:
    """Its rank, start and worker, and whether the vessel takes part. With no worker, it unloads into the storage."""
    quay = day.quays[at]
    policy = day.policy[0]
    berthed_min = np.inf if quay.call == NONE else max(day.calls[quay.call].arrival_min, quay.free_min)
    aboard = 0.0 if quay.call == NONE else day.calls[quay.call].left
    has_trip = quay.trip < quay.end_trip if quay.has_stock else quay.call != NONE
    load = day.trips[day.queue[quay.trip]].load if has_trip else np.inf
    in_stock = quay.stock >= load - SLACK
    if in_stock and berthed_min > quay.free_min:
        rank, start_min, worker = _worker_for(day, at, quay.free_min)
        if start_min < berthed_min:
            return rank + policy.stock_delay_min, start_min, worker, False
    if berthed_min == np.inf:
        return np.inf, np.inf, NONE, False
    rank, start_min, worker = _worker_for(day, at, berthed_min)
    is_aboard = aboard >= load - SLACK
    if quay.has_stock:
        all_fits = quay.stock + aboard <= quay.storage + SLACK
        is_worth_the_wait = start_min <= berthed_min + policy.unloading_min_per_unit * load
        if (all_fits and not (is_aboard and is_worth_the_wait)) or not (is_aboard or in_stock):
            return berthed_min, berthed_min, NONE, True
    return rank, start_min, worker, is_aboard or not quay.has_stock


@kernel
def _make_move(day: Day, at: int, index: int, start_min: float, with_vessel: bool) -> None:
    quay = day.quays[at]
    policy = day.policy[0]
    event = day.events[policy.events]
    policy.events += 1
    event.quay = at
    event.worker = index
    event.start_min = start_min
    event.call = quay.call if with_vessel else NONE
    event.trip = NONE
    event.end_min = start_min + quay.transfer_min * with_vessel
    if index == NONE:  # all that is left, or else enough to make up the next street load
        event.quantity = day.calls[quay.call].left
        if quay.stock + event.quantity > quay.storage + SLACK:
            event.quantity = day.trips[day.queue[quay.trip]].load - quay.stock
        event.end_min += policy.unloading_min_per_unit * event.quantity
        quay.stock += event.quantity
    else:
        event.trip = day.queue[quay.trip]
        trip = day.trips[event.trip]
        worker = day.workers[index]
        event.quantity = trip.load
        event.end_min = event.end_min + trip.handling_min
        worker.garage = day.nearest_garage[at] if worker.trip == NONE else worker.garage
        policy.empty_m += day.onward_m[len(day.trips) + worker.garage if worker.trip == NONE else worker.trip, at]
        worker.trip = event.trip
        worker.free_min = event.end_min + trip.tour_min
        trip.late_min = max(event.end_min - quay.closes_min, 0.0)
        quay.trip = quay.trip + 1
        quay.stock = quay.stock - trip.load * (not with_vessel)
    quay.free_min = event.end_min
    if with_vessel:
        day.calls[quay.call].left -= event.quantity
        if day.calls[quay.call].left <= SLACK:
            _cast_off(day, at)


@kernel
def _cast_off(day: Day, at: int) -> None:
    quay = day.quays[at]
    call = day.calls[quay.call]
    voyage = day.voyages[call.voyage]
    if call.is_last:
        late_min = quay.free_min + voyage.home_min - day.depots[voyage.depot].closes_min
        call.late_min = max(late_min, 0.0)
        day.policy[0].late_min += call.late_min
        _launch(day, voyage.depot, voyage.vessel, quay.free_min + voyage.home_min)
    else:
        day.calls[quay.call + 1].arrival_min = quay.free_min + day.calls[quay.call + 1].sail_min
    quay.call = call.following
    if quay.call != NONE and not quay.has_stock:
        quay.trip = day.calls[quay.call].first_trip
