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
SATELLITE = record(
    "has_stock first_trip end_trip call trip", "opens_min closes_min storage transfer_min free_min stock"
)
CALL = record("satellite vessel_trip first_trip end_trip following is_last", "load sail_min arrival_min left late_min")
VESSEL_TRIP = record("depot first_call vessel", "loading_min home_min")
DEPOT = record("vessels launched", "opens_min closes_min")
WORKER = record("street_depot trip", "free_min")
EVENT = record("satellite call trip worker", "quantity start_min end_min")
POLICY = record("workers events", "min_per_m unloading_min_per_unit detour_weight stock_delay_min late_min empty_m")


class DispatchTables(NamedTuple):
    """The trips, the choices that the search makes, and the state of one run through the day."""

    trips: Records
    satellites: Records
    calls: Records
    vessel_trips: Records
    depots: Records  # all of the Problem's
    workers: Records
    events: Records
    policy: Records  # of one row
    onward_m: Floats  # by trip, and then by depot; to each satellite
    home_m: Floats  # by trip and depot
    nearest_street_depot: Ints  # by satellite
    launches: Ints  # the order of the vessel trips
    queue: Ints  # the order of the trips


@kernel
def dispatch(day: DispatchTables) -> float:
    """Returns the lateness in minutes, with the empty driving to settle ties."""
    policy = day.policy[0]
    _reset(day)
    while True:
        best = np.inf
        chosen = NONE
        chosen_worker = NONE
        chosen_min = 0.0
        chosen_direct = False
        for at in range(len(day.satellites)):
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
            home_m = min(day.home_m[worker.trip, worker.street_depot], BARRED_M)
            late_min = worker.free_min + policy.min_per_m * home_m - day.depots[worker.street_depot].closes_min
            day.trips[worker.trip].late_min += NEVER_MIN if home_m == BARRED_M else max(late_min, 0.0)
            policy.empty_m += home_m
    for trip in day.trips:
        policy.late_min += trip.late_min
    return policy.late_min + policy.empty_m / 1000


@kernel
def _reset(day: DispatchTables) -> None:
    policy = day.policy[0]
    policy.events = 0
    policy.late_min = 0.0
    policy.empty_m = 0.0
    for trip in day.trips:
        trip.late_min = NEVER_MIN
    for worker in day.workers[: policy.workers]:
        worker.trip = NONE
    for satellite in day.satellites:
        satellite.call = NONE
        satellite.trip = satellite.first_trip
        satellite.free_min = satellite.opens_min
        satellite.stock = 0.0
    for position in range(len(day.launches) - 1, -1, -1):
        for at in range(day.vessel_trips[day.launches[position]].first_call, len(day.calls)):
            call = day.calls[at]
            satellite = day.satellites[call.satellite]
            call.following = satellite.call
            call.arrival_min = np.inf
            call.left = call.load
            satellite.call = at
            satellite.trip = satellite.trip if satellite.has_stock else call.first_trip
            call.late_min = 0.0
            if call.is_last:
                break
    for at, depot in enumerate(day.depots):
        depot.launched = 0
        for vessel in range(depot.vessels):
            _launch(day, at, vessel, depot.opens_min)


@kernel
def _launch(day: DispatchTables, at: int, vessel: int, free_min: float) -> None:
    """A vessel that is free takes its depot's next vessel trip."""
    depot = day.depots[at]
    while depot.launched < len(day.launches):
        vessel_trip = day.vessel_trips[day.launches[depot.launched]]
        depot.launched += 1
        if vessel_trip.depot == at:
            call = day.calls[vessel_trip.first_call]
            vessel_trip.vessel = vessel
            call.arrival_min = free_min + vessel_trip.loading_min + call.sail_min
            return


@inlined
def _worker_for(day: DispatchTables, satellite: int, ready_min: float) -> tuple[float, float, int]:
    """The worker who can load soonest, though one nearby is worth some waiting. Returns a rank and the start too."""
    policy = day.policy[0]
    best = np.inf
    best_min = np.inf
    chosen = NONE
    for at in range(policy.workers):
        worker = day.workers[at]
        street_depot = day.nearest_street_depot[satellite]
        is_new = worker.trip == NONE
        minutes = policy.min_per_m * day.onward_m[len(day.trips) + street_depot if is_new else worker.trip, satellite]
        start_min = max((day.depots[street_depot].opens_min if is_new else worker.free_min) + minutes, ready_min)
        if start_min + policy.detour_weight * minutes < best:
            best = start_min + policy.detour_weight * minutes
            best_min = start_min
            chosen = at
        if is_new:
            break
    return best, best_min, chosen


@inlined
def _next_move(day: DispatchTables, at: int) -> tuple[float, float, int, bool]:
    """Its rank, start and worker, and whether the vessel takes part. With no worker, it unloads into the storage."""
    satellite = day.satellites[at]
    policy = day.policy[0]
    berthed_min = np.inf if satellite.call == NONE else max(day.calls[satellite.call].arrival_min, satellite.free_min)
    aboard = 0.0 if satellite.call == NONE else day.calls[satellite.call].left
    has_trip = satellite.trip < satellite.end_trip if satellite.has_stock else satellite.call != NONE
    load = day.trips[day.queue[satellite.trip]].load if has_trip else np.inf
    in_stock = satellite.stock >= load - SLACK
    if in_stock and berthed_min > satellite.free_min:
        rank, start_min, worker = _worker_for(day, at, satellite.free_min)
        if start_min < berthed_min:
            return rank + policy.stock_delay_min, start_min, worker, False
    if berthed_min == np.inf:
        return np.inf, np.inf, NONE, False
    rank, start_min, worker = _worker_for(day, at, berthed_min)
    is_aboard = aboard >= load - SLACK
    if satellite.has_stock:
        all_fits = satellite.stock + aboard <= satellite.storage + SLACK
        is_worth_the_wait = start_min <= berthed_min + policy.unloading_min_per_unit * load
        if (all_fits and not (is_aboard and is_worth_the_wait)) or not (is_aboard or in_stock):
            return berthed_min, berthed_min, NONE, True
    return rank, start_min, worker, is_aboard or not satellite.has_stock


@kernel
def _make_move(day: DispatchTables, at: int, index: int, start_min: float, with_vessel: bool) -> None:
    satellite = day.satellites[at]
    policy = day.policy[0]
    event = day.events[policy.events]
    policy.events += 1
    event.satellite = at
    event.worker = index
    event.start_min = start_min
    event.call = satellite.call if with_vessel else NONE
    event.trip = NONE
    event.end_min = start_min + satellite.transfer_min * with_vessel
    if index == NONE:  # all that is left, or else enough to make up the next street load
        event.quantity = day.calls[satellite.call].left
        if satellite.stock + event.quantity > satellite.storage + SLACK:
            event.quantity = day.trips[day.queue[satellite.trip]].load - satellite.stock
        event.end_min += policy.unloading_min_per_unit * event.quantity
        satellite.stock += event.quantity
    else:
        event.trip = day.queue[satellite.trip]
        trip = day.trips[event.trip]
        worker = day.workers[index]
        event.quantity = trip.load
        event.end_min += trip.handling_min
        worker.street_depot = day.nearest_street_depot[at] if worker.trip == NONE else worker.street_depot
        policy.empty_m += day.onward_m[len(day.trips) + worker.street_depot if worker.trip == NONE else worker.trip, at]
        worker.trip = event.trip
        worker.free_min = event.end_min + trip.tour_min
        trip.late_min = max(event.end_min - satellite.closes_min, 0.0)
        satellite.trip += 1
        satellite.stock = satellite.stock - trip.load * (not with_vessel)
    satellite.free_min = event.end_min
    if with_vessel:
        day.calls[satellite.call].left -= event.quantity
        if day.calls[satellite.call].left <= SLACK:
            _cast_off(day, at)


@kernel
def _cast_off(day: DispatchTables, at: int) -> None:
    satellite = day.satellites[at]
    call = day.calls[satellite.call]
    vessel_trip = day.vessel_trips[call.vessel_trip]
    if call.is_last:
        late_min = satellite.free_min + vessel_trip.home_min - day.depots[vessel_trip.depot].closes_min
        call.late_min = max(late_min, 0.0)
        day.policy[0].late_min += call.late_min
        _launch(day, vessel_trip.depot, vessel_trip.vessel, satellite.free_min + vessel_trip.home_min)
    else:
        day.calls[satellite.call + 1].arrival_min = satellite.free_min + day.calls[satellite.call + 1].sail_min
    satellite.call = call.following
    if satellite.call != NONE and not satellite.has_stock:
        satellite.trip = day.calls[satellite.call].first_trip
