"""Street trips: their lengths, times and costs."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.intrinsics import int32
from iwlt_gis.solvers.search.kernels.plan.timing import touch
from iwlt_gis.solvers.search.kernels.records.plan import CALL, NONE, EventRow, StopRow
from iwlt_gis.solvers.search.kernels.records.problem import (
    EPSILON,
    FacilityRow,
    JobRow,
    RulesRow,
    Streets,
    VehicleTypeRow,
)
from iwlt_gis.solvers.search.kernels.records.tables import Search


@kernel
def _look_up(streets: Streets, row: int, column: int, far_m: float) -> float:
    low = streets.starts[row]
    high = streets.starts[row + 1]
    while low < high:
        middle = (low + high) >> 1
        if streets.columns[middle] < column:
            low = middle + 1
        else:
            high = middle
    is_known = low < streets.starts[row + 1] and streets.columns[low] == column
    return float(streets.lengths_m[low]) if is_known else far_m


@inlined
def leg_m(streets: Streets, rules: RulesRow, network: int, origin: int, destination: int) -> float:
    """A leg that cannot be travelled has the length ``far_m``."""
    row = network * rules.places + origin
    if not rules.is_sparse:
        # Unsigned, so that numba leaves out its test for an index from the end.
        return float(streets.lengths_m[np.uint64(row * rules.places + destination)])
    return 0.0 if origin == destination else _look_up(streets, row, destination, rules.far_m)


@kernel
def drive(
    streets: Streets,
    rules: RulesRow,
    jobs: Table[JobRow],
    stops: Table[StopRow],
    satellite: int,
    kind: VehicleTypeRow,
    first: int,
    extra: int,
    after: int,
) -> tuple[float, float, float, float, int, bool]:
    """Follow a string of jobs from the satellite, with job ``extra`` behind job ``after``. -1 is none, or the front.

    Gives the length, the minutes without waiting, the earliest finish, the latest departure, the last place,
    and whether it can be done at all.
    """
    length_m = 0.0
    busy = 0.0
    floor = -np.inf
    due = np.inf
    place = satellite
    is_possible = True
    at = extra if extra >= 0 and after < 0 else first
    while at >= 0:
        job = jobs[at]
        step_m = leg_m(streets, rules, kind.network, place, job.place)
        minutes = step_m * kind.min_per_m
        floor = max(floor + minutes, job.earliest)
        is_possible &= (step_m < rules.far_m) & (floor <= job.latest + EPSILON)
        due = min(due, job.latest - busy - minutes)
        length_m += step_m
        place = job.place
        busy = busy + minutes + job.service_min
        floor += job.service_min
        if at == after:
            at = extra
        elif at == extra:
            at = first if after < 0 else stops[after].next
        else:
            at = stops[at].next
    return length_m, busy, floor, due, place, is_possible


@inlined
def handover_min(satellite: FacilityRow, kind: VehicleTypeRow, load: float, is_from_vessel: bool) -> float:
    return kind.transfer_min + kind.transfer_min_per_unit * load + (satellite.transfer_min if is_from_vessel else 0.0)


@inlined
def book(search: Search, trip: EventRow, sign: int) -> None:
    """Add the trip to the running counts, or take it out of them."""
    shift = search.shifts[trip.shift]
    worker = search.workers[trip.shift // len(search.types)]
    search.types[trip.kind].used += int(shift.trips + sign > 0) - int(shift.trips > 0)
    search.facilities[worker.home].staff += int(worker.trips + sign > 0) - int(worker.trips > 0)
    shift.trips += sign
    worker.trips += sign
    shift.length_m += sign * trip.length_m
    search.facilities[trip.satellite].load += sign * trip.load
    search.totals.served += sign * trip.load
    search.totals.travel_cost += sign * trip.cost


@kernel
def refresh_trip(search: Search, at: int) -> None:
    """Derive a trip's figures from its jobs and its neighbours. It pays for the leg that follows it."""
    if at == NONE:
        return
    trip = search.events[at]
    rules = search.rules
    kind = search.types[trip.kind]
    satellite = search.facilities[trip.satellite]
    home = search.workers[trip.owner].home
    if trip.shift >= 0:
        book(search, trip, -1)
    load = 0.0
    service_min = 0.0
    stops = 0
    job = trip.first_job
    while job >= 0:
        load += search.jobs[job].quantity
        service_min += search.jobs[job].service_min
        stops += 1
        job = search.stops[job].next
    length_m, busy, floor, due, place, is_possible = drive(
        search.streets, rules, search.jobs, search.stops, trip.satellite, kind, trip.first_job, int32(-1), int32(-1)
    )
    onward = home if trip.next == NONE else search.events[trip.next].satellite
    onward_m = leg_m(search.streets, rules, kind.network, place, onward)
    lead_m = leg_m(search.streets, rules, kind.network, home, trip.satellite) if trip.prev == NONE else 0.0
    is_from_vessel = search.events[trip.source].role == CALL
    work = handover_min(satellite, kind, load, is_from_vessel)
    trip.load = load
    trip.stops = stops
    trip.length_m = length_m + onward_m + lead_m
    trip.work = work
    trip.cost = kind.per_m * trip.length_m + kind.per_handling_min * (work + service_min)
    trip.lag = work + busy + onward_m * kind.min_per_m
    trip.floor = floor + onward_m * kind.min_per_m
    if rules.has_empties:  # the vessel waits until the trip is back
        trip.hold = trip.lag
        trip.hold_floor = trip.floor
    else:
        trip.hold = work if is_from_vessel else 0.0
    trip.release = max(satellite.opens, search.facilities[home].opens + lead_m * kind.min_per_m)
    trip.due = min(due - work, satellite.closes - work, search.facilities[home].closes - trip.lag)
    is_possible &= max(onward_m, lead_m) < rules.far_m and trip.floor <= search.facilities[home].closes + EPSILON
    trip.is_faulty = not is_possible or (not kind.multi_trip and trip.prev + trip.next != NONE)
    trip.shift = trip.owner * len(search.types) + trip.kind
    trip.last_place = place
    book(search, trip, 1)
    touch(search.events, search.queues, at)
