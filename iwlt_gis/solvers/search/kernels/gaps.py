"""The gaps in the workers' days into which a new trip from a hub might go."""

from typing import NamedTuple

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.chance import uniform
from iwlt_gis.solvers.search.kernels.machine import int32
from iwlt_gis.solvers.search.kernels.streets import leg_m
from iwlt_gis.solvers.search.kernels.tables import CHOICE, FIRST_GAP, NONE, SLACK, Search
from iwlt_gis.solvers.search.kernels.timing import leeway
from iwlt_gis.solvers.search.kernels.windows import between, keep


class Errand(NamedTuple):
    """A string of jobs driven from a hub. Times count from the end of the handover."""

    hub: int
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
    search: Search, errand: Errand, worker: int, base: int, after: int, before: int, cost: float, spare_m: float
) -> None:
    """The window kept starts with the earliest handover, and ends with the latest departure."""
    events = search.events
    kind = search.types[errand.kind]
    home = search.hubs[base]
    run = search.run
    there = base if before == NONE else events[before].hub
    in_m = 0.0
    out_m = leg_m(search.streets, search.rules, kind.network, errand.last_place, there)
    saved_m = 0.0
    if not kind.is_crew:
        here = base if after == NONE else events[after].last_place
        in_m = leg_m(search.streets, search.rules, kind.network, here, errand.hub)
        saved_m = leg_m(search.streets, search.rules, kind.network, here, there)
    cost += errand.cost + kind.per_m * (in_m + out_m - saved_m)
    is_drivable = max(in_m, out_m) < search.rules.far_m and in_m + out_m - saved_m <= spare_m
    if cost >= search.options[CHOICE].cost or not is_drivable:
        return
    if after == NONE:
        earliest = home.opens + in_m * kind.min_per_m
    else:
        earliest = max(events[after].early + events[after].lag, events[after].floor) + (in_m - saved_m) * kind.min_per_m
    out_min = out_m * kind.min_per_m
    if errand.floor + out_min > home.closes + SLACK or uniform(run) < run.blink:
        return
    deadline = min(leeway(events, before), home.closes) - out_min
    cost += run.penalty * max(errand.floor - deadline - SLACK, 0.0)
    latest = min(errand.due, deadline - errand.busy)
    is_hopeless = cost + run.penalty * (earliest - latest - SLACK) >= search.options[CHOICE].cost
    if is_hopeless or FIRST_GAP + run.gaps == len(search.options):
        return
    gap = search.options[FIRST_GAP + run.gaps]
    run.gaps += 1
    gap.cost = cost
    gap.worker = worker
    gap.base = base
    gap.after_trip = after
    calm = np.inf if before == NONE else events[before].early - out_min - errand.busy
    keep(gap, between(events, after, before, max(earliest, search.hubs[errand.hub].opens), latest, calm))


@inlined
def _add_new_workers(search: Search, errand: Errand, price: float, spare_m: float) -> None:
    kind = search.types[errand.kind]
    hub = search.hubs[errand.hub]
    none = int32(NONE)
    if not kind.is_crew:
        for at in range(search.rules.water_depots, len(search.depots)):
            _add_gap(search, errand, -1, search.depots[at], none, none, price, spare_m)
    elif hub.staff < hub.max_staff:
        price += search.rules.crew_price * search.run.worker_discount
        _add_gap(search, errand, -1, errand.hub, none, none, price, spare_m)


@kernel
def find_gaps(search: Search, errand: Errand) -> float:
    """List the gaps that could beat the choice so far. Gives the least cost among them."""
    kind = search.types[errand.kind]
    run = search.run
    run.gaps = 0
    price = kind.price * run.worker_discount if kind.used < kind.count else np.inf
    spare_m = kind.range_m + SLACK - errand.length_m
    workers = 0
    for at in range(len(search.types)):
        workers += search.types[at].used
    if workers < run.max_workers:
        _add_new_workers(search, errand, price, spare_m)
    for number in range(search.totals.workers if kind.multi_trip else 0):
        worker = search.workers[number]
        is_suited = worker.base == errand.hub if kind.is_crew else worker.kind == errand.kind
        if not is_suited or worker.first == NONE or not search.types[search.events[worker.first].kind].multi_trip:
            continue
        shift = search.shifts[number * len(search.types) + errand.kind]
        after = int32(NONE)
        before = worker.first
        hire = 0.0 if shift.trips else price
        while True:
            _add_gap(search, errand, number, worker.base, after, before, hire, spare_m - shift.length_m)
            if before == NONE:
                break
            after = before
            before = search.events[before].next
    least = np.inf
    for at in range(FIRST_GAP, FIRST_GAP + run.gaps):
        least = min(least, search.options[at].cost)
    return least
