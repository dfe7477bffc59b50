"""The schedules' heuristic: given fleets and an order of trips, start whichever transfer can start first."""

from typing import NamedTuple

import numpy as np

from iwlt_gis.model.distances import Floats, Ints
from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Record, Table

NONE = -1
SLACK = 1e-7
BARRED_M = 1e9  # stands for a leg that cannot be driven
NEVER_MIN = 1e4  # the lateness of a trip that is not made


class TripRow(Record):
    """Its group is the stretch of the queue within which it may move: its call's trips, or its stock's."""

    group_start: int
    group_end: int
    load: float
    handling_min: float
    tour_min: float  # from the end of its loading to the end of its last visit
    late_min: float


class SatelliteRow(Record):
    has_stock: bool  # its trips may load from any call, or from storage
    first_trip: int  # in the queue, if it has stock
    end_trip: int
    opens_min: float
    closes_min: float
    storage: float
    transfer_min: float
    call: int  # the one that is due
    trip: int  # the next in the queue
    free_min: float
    stock: float


class CallRow(Record):
    satellite: int
    vessel_trip: int
    first_trip: int  # in the queue, where there is no stock
    end_trip: int
    following: int  # the next call at its satellite
    is_last: bool  # of its vessel trip
    load: float
    sail_min: float  # from the stop before
    arrival_min: float
    left: float  # of its load, still aboard
    late_min: float


class VesselTripRow(Record):
    depot: int
    first_call: int
    vessel: int  # among its depot's
    loading_min: float
    home_min: float  # from its last call


class DepotRow(Record):
    vessels: int
    launched: int  # how far it has come in the order of the vessel trips
    opens_min: float
    closes_min: float


class WorkerRow(Record):
    street_depot: int
    trip: int  # the last one made
    free_min: float


class EventRow(Record):
    """One transfer. The party that takes no part is NONE."""

    satellite: int
    call: int
    trip: int
    worker: int
    quantity: float
    start_min: float
    end_min: float


class PolicyRow(Record):
    """The dispatcher's settings, and the totals of its last run."""

    workers: int
    min_per_m: float
    unloading_min_per_unit: float
    detour_weight: float  # minutes of waiting that a minute of empty driving is worth
    stock_delay_min: float  # how long it prefers to wait for a vessel over loading from stock
    events: int
    late_min: float
    empty_m: float


class DispatchTables(NamedTuple):
    """The trips, the choices that the search makes, and the state of one run through the day."""

    trips: Table[TripRow]
    satellites: Table[SatelliteRow]
    calls: Table[CallRow]
    vessel_trips: Table[VesselTripRow]
    depots: Table[DepotRow]  # all of the Problem's
    workers: Table[WorkerRow]
    events: Table[EventRow]
    policy: Table[PolicyRow]  # of one row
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
            rank, start_min, worker_at, is_direct = _next_move(day, at)
            if rank < best:
                best = rank
                chosen = at
                chosen_worker = worker_at
                chosen_min = start_min
                chosen_direct = is_direct
        if chosen == NONE:
            break
        _make_move(day, chosen, chosen_worker, chosen_min, chosen_direct)
    for worker in day.workers[: policy.workers]:
        if worker.trip != NONE:
            home_m = min(float(day.home_m[worker.trip, worker.street_depot]), BARRED_M)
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
