"""The gaps in the workers' days into which a new trip from a satellite might go."""

from typing import NamedTuple

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.insertion.windows import between, keep
from iwlt_gis.solvers.search.kernels.intrinsics import int32
from iwlt_gis.solvers.search.kernels.plan.streets import leg_m
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.random_numbers import uniform
from iwlt_gis.solvers.search.kernels.records.plan import NONE
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.run import CHOICE, FIRST_GAP
from iwlt_gis.solvers.search.kernels.records.tables import Search


class NewTrip(NamedTuple):
    """A string of jobs driven from a satellite. Times count from the end of the handover."""

    satellite: int
    kind: int
    first_job: int
    last_place: int
    load: float
    length_m: float
    busy: float
    floor: float
    due: float
    cost: float


@kernel
def _add_gap(
    search: Search, new_trip: NewTrip, worker: int, home: int, after: int, before: int, cost: float, spare_m: float
) -> None:
    """The window kept starts with the earliest handover, and ends with the latest departure."""
    events = search.events
    kind = search.types[new_trip.kind]
    base = search.facilities[home]
    run = search.run
    there = home if before == NONE else events[before].satellite
    in_m = 0.0
    out_m = leg_m(search.streets, search.rules, kind.network, new_trip.last_place, there)
    saved_m = 0.0
    if not kind.is_crew:
        here = home if after == NONE else events[after].last_place
        in_m = leg_m(search.streets, search.rules, kind.network, here, new_trip.satellite)
        saved_m = leg_m(search.streets, search.rules, kind.network, here, there)
    cost += new_trip.cost + kind.per_m * (in_m + out_m - saved_m)
    is_drivable = max(in_m, out_m) < search.rules.far_m and in_m + out_m - saved_m <= spare_m
    if cost >= search.options[CHOICE].cost or not is_drivable:
        return
    if after == NONE:
        earliest = base.opens + in_m * kind.min_per_m
    else:
        earliest = max(events[after].early + events[after].lag, events[after].floor) + (in_m - saved_m) * kind.min_per_m
    out_min = out_m * kind.min_per_m
    if new_trip.floor + out_min > base.closes + EPSILON or uniform(run) < run.blink:
        return
    deadline = min(latest_time(events, before), base.closes) - out_min
    cost += run.penalty * max(new_trip.floor - deadline - EPSILON, 0.0)
    latest = min(new_trip.due, deadline - new_trip.busy)
    is_hopeless = cost + run.penalty * (earliest - latest - EPSILON) >= search.options[CHOICE].cost
    if is_hopeless or FIRST_GAP + run.gaps == len(search.options):
        return
    gap = search.options[FIRST_GAP + run.gaps]
    run.gaps += 1
    gap.cost = cost
    gap.worker = worker
    gap.home = home
    gap.after_trip = after
    undelayed = np.inf if before == NONE else events[before].early - out_min - new_trip.busy
    keep(
        gap,
        between(events, after, before, max(earliest, search.facilities[new_trip.satellite].opens), latest, undelayed),
    )


@inlined
def _add_new_workers(search: Search, new_trip: NewTrip, price: float, spare_m: float) -> None:
    kind = search.types[new_trip.kind]
    satellite = search.facilities[new_trip.satellite]
    none = int32(NONE)
    if not kind.is_crew:
        for at in range(search.rules.water_depots, len(search.depots)):
            _add_gap(search, new_trip, -1, search.depots[at], none, none, price, spare_m)
    elif satellite.staff < satellite.max_staff:
        price += search.rules.crew_price * search.run.worker_discount
        _add_gap(search, new_trip, -1, new_trip.satellite, none, none, price, spare_m)


@kernel
def find_gaps(search: Search, new_trip: NewTrip) -> float:
    """List the gaps that could beat the choice so far. Gives the least cost among them."""
    kind = search.types[new_trip.kind]
    run = search.run
    run.gaps = 0
    price = kind.price * run.worker_discount if kind.used < kind.count else np.inf
    spare_m = kind.range_m + EPSILON - new_trip.length_m
    workers = 0
    for at in range(len(search.types)):
        workers += search.types[at].used
    if workers < run.max_workers:
        _add_new_workers(search, new_trip, price, spare_m)
    for number in range(search.totals.workers if kind.multi_trip else 0):
        worker = search.workers[number]
        is_suited = worker.home == new_trip.satellite if kind.is_crew else worker.kind == new_trip.kind
        if not is_suited or worker.first == NONE or not search.types[search.events[worker.first].kind].multi_trip:
            continue
        shift = search.shifts[number * len(search.types) + new_trip.kind]
        after = int32(NONE)
        before = worker.first
        hire = 0.0 if shift.trips else price
        while True:
            _add_gap(search, new_trip, number, worker.home, after, before, hire, spare_m - shift.length_m)
            if before == NONE:
                break
            after = before
            before = search.events[before].next
    least = np.inf
    for at in range(FIRST_GAP, FIRST_GAP + run.gaps):
        least = min(least, search.options[at].cost)
    return least
