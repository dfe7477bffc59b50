"""Street trips: their lengths, times and costs."""

from typing import NamedTuple

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.intrinsics import int32
from iwlt_gis.solvers.search.kernels.plan.links import waste_of
from iwlt_gis.solvers.search.kernels.plan.timing import touch
from iwlt_gis.solvers.search.kernels.records.plan import CALL, NONE, EventRow, StopRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, Streets, VehicleTypeRow
from iwlt_gis.solvers.search.kernels.records.tables import Search
from iwlt_gis.solvers.search.kernels.records.untimed import UntimedSearch


class Drive(NamedTuple):
    """A string of visits, summed up from the moment of departure."""

    length_m: float
    busy: float  # minutes, without waiting
    floor: float  # the earliest finish
    due: float  # the latest departure
    last_place: int
    is_possible: bool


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
def leg_m(search: Search | UntimedSearch, network: int, origin: int, destination: int) -> float:
    """A leg that cannot be travelled has the length ``far_m``."""
    rules = search.rules
    row = network * rules.places + origin
    if not rules.is_sparse:
        # Unsigned, so that numba leaves out its test for an index from the end.
        return float(search.streets.lengths_m[np.uint64(row * rules.places + destination)])
    return 0.0 if origin == destination else _look_up(search.streets, row, destination, rules.far_m)


@inlined
def _job_after(stops: Table[StopRow], at: int, first: int, extra: int, after: int) -> int:
    if at == after:
        return extra
    if at == extra:
        return first if after < 0 else stops[after].next
    return stops[at].next


@kernel
def drive(search: Search, place: int, kind: VehicleTypeRow, first: int, extra: int, after: int) -> Drive:
    """Follow a string of jobs from the place, with job ``extra`` behind job ``after``. -1 is none, or the front."""
    length_m = 0.0
    busy = 0.0
    floor = -np.inf
    due = np.inf
    is_possible = True
    at = extra if extra >= 0 and after < 0 else first
    while at >= 0:
        job = search.jobs[at]
        hours = search.openings[search.stops[at].opening]
        step_m = leg_m(search, kind.network, place, job.place)
        minutes = step_m * kind.min_per_m
        floor = max(floor + minutes, hours.opens)
        is_possible &= (step_m < search.rules.far_m) & (floor <= hours.closes + EPSILON)
        due = min(due, hours.closes - busy - minutes)
        length_m += step_m
        place = job.place
        busy = busy + minutes + job.service_min
        floor += job.service_min
        at = _job_after(search.stops, at, first, extra, after)
    return Drive(length_m, busy, floor, due, place, is_possible)


@kernel
def peak_load(search: Search, first: int, extra: int, after: int) -> float:
    """The most that is aboard on any leg of the same string, as goods go off and waste comes on."""
    goods = 0.0
    change = 0.0
    highest = 0.0
    at = extra if extra >= 0 and after < 0 else first
    while at >= 0:
        job = search.jobs[at]
        goods += job.quantity
        change += job.waste - job.quantity
        highest = max(highest, change)
        at = _job_after(search.stops, at, first, extra, after)
    return goods + highest


@inlined
def cargo_of(search: Search, job: int) -> tuple[float, float, float, int]:
    """The goods, waste, minutes at the door and stops of the string that starts with the job."""
    load = 0.0
    waste = 0.0
    service_min = 0.0
    stops = 0
    while job >= 0:
        load += search.jobs[job].quantity
        waste += search.jobs[job].waste
        service_min += search.jobs[job].service_min
        stops += 1
        job = search.stops[job].next
    return load, waste, service_min, stops


@inlined
def handover_min(search: Search, satellite: int, kind: int, load: float, is_with_vessel: bool) -> float:
    if load == 0:
        return 0.0
    minutes = float(search.fixed_handover_min[satellite, kind]) + search.types[kind].transfer_min_per_unit * load
    return minutes + (search.facilities[satellite].transfer_min if is_with_vessel else 0.0)


@inlined
def onward_place(search: Search, trip: EventRow) -> int:
    """Where the worker goes after the trip."""
    onward = search.events[trip.mate].next
    return search.workers[trip.owner].home if onward == NONE else search.events[onward].first_place


@inlined
def latest_return(search: Search, kind: VehicleTypeRow, home: int, opening: int) -> float:
    """A crew's trip ends within the opening in which it starts."""
    return search.openings[opening].closes if kind.is_crew else search.facilities[home].closes


@inlined
def lead_m(search: Search, trip: EventRow) -> float:
    """From home to a day's first trip."""
    if trip.prev != NONE:
        return 0.0
    return leg_m(search, search.types[trip.kind].network, search.workers[trip.owner].home, trip.first_place)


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
    search.totals.served += sign * (trip.load + waste_of(search.events, trip))
    search.totals.travel_cost += sign * trip.cost


@kernel
def _refresh_drop(search: Search, trip: EventRow, waste: float, onward_min: float, home_by: float) -> None:
    drop = search.events[trip.mate]
    hours = search.openings[drop.opening]
    drop.load = waste
    drop.work = handover_min(search, trip.satellite, trip.kind, waste, search.events[drop.source].role == CALL)
    drop.hold = drop.work
    drop.lag = drop.work + onward_min
    drop.release = hours.opens if waste > 0 else -np.inf
    drop.due = min(home_by - drop.lag, hours.closes - drop.work if waste > 0 else np.inf)
    touch(search.events, search.queues, trip.mate)


@kernel
def refresh_trip(search: Search, at: int) -> None:
    """Derive a trip's figures from its jobs and its neighbours. It pays for the leg that follows it."""
    if at == NONE:
        return
    trip = search.events[at]
    rules = search.rules
    kind = search.types[trip.kind]
    home = search.workers[trip.owner].home
    hours = search.openings[trip.opening]
    if trip.shift >= 0:
        book(search, trip, -1)
    trip.load, waste, service_min, trip.stops = cargo_of(search, trip.first_job)
    starts_here = trip.load > 0 or kind.is_crew
    trip.first_place = trip.satellite if starts_here else search.jobs[trip.first_job].place
    visits = drive(search, trip.first_place, kind, trip.first_job, int32(-1), int32(-1))
    returns = rules.takes_waste and (waste > 0 or kind.is_crew)
    trip.last_place = trip.satellite if returns else visits.last_place
    first_m = lead_m(search, trip)
    back_m = leg_m(search, kind.network, visits.last_place, trip.satellite) if returns else 0.0
    onward_m = leg_m(search, kind.network, trip.last_place, onward_place(search, trip))
    home_by = latest_return(search, kind, home, trip.opening)
    is_from_vessel = search.events[trip.source].role == CALL
    trip.work = handover_min(search, trip.satellite, trip.kind, trip.load, is_from_vessel)
    handling_min = trip.work + service_min
    last_min = onward_m * kind.min_per_m  # from the last visit to the next event
    is_possible = visits.is_possible and max(first_m, back_m, onward_m) < rules.far_m
    if rules.takes_waste:
        _refresh_drop(search, trip, waste, last_min, home_by)
        last_min = back_m * kind.min_per_m
        handling_min += search.events[trip.mate].work
        is_possible &= peak_load(search, trip.first_job, int32(-1), int32(-1)) <= kind.capacity + EPSILON
    trip.length_m = visits.length_m + back_m + onward_m + first_m
    trip.cost = kind.per_m * trip.length_m + kind.wage * handling_min
    trip.lag = trip.work + visits.busy + last_min
    trip.floor = visits.floor + last_min
    if rules.has_empties:  # the vessel waits until the trip is back
        trip.hold = trip.lag
        trip.hold_floor = trip.floor
    else:
        trip.hold = trip.work if is_from_vessel else 0.0
    trip.release = search.facilities[home].opens + first_m * kind.min_per_m
    trip.due = min(visits.due - trip.work, home_by - trip.lag)
    if starts_here:
        trip.release = max(trip.release, hours.opens)
        trip.due = min(trip.due, hours.closes - trip.work)
    is_alone = trip.prev == NONE and search.events[trip.mate].next == NONE
    trip.is_faulty = not (is_possible and trip.floor <= home_by + EPSILON and (kind.multi_trip or is_alone))
    trip.shift = trip.owner * len(search.types) + trip.kind
    book(search, trip, 1)
    touch(search.events, search.queues, at)
