"""The gaps in the workers' days into which a new trip might go."""

from typing import NamedTuple

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.insertion.windows import Window, between, keep, never_waits
from iwlt_gis.solvers.search.kernels.intrinsics import int32
from iwlt_gis.solvers.search.kernels.plan.duty import day_end, spare_shift_min
from iwlt_gis.solvers.search.kernels.plan.streets import Drive, latest_return, leg_m
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.random_numbers import uniform
from iwlt_gis.solvers.search.kernels.records.plan import NONE
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.run import CHOICE, FIRST_GAP, OptionRow
from iwlt_gis.solvers.search.kernels.records.tables import Search


class Request(NamedTuple):
    """A handover that needs a source: of goods before a trip's visits, or of waste after them."""

    satellite: int
    opening: int
    kind: int
    load: float
    is_waste: bool
    # What must follow it before the worker is back, counted from its end.
    back_min: float
    back_floor: float
    due: float  # the latest end


class NewTrip(NamedTuple):
    """A string of jobs, driven from and, with waste, back to a satellite."""

    request: Request  # of its goods, or of its waste if it has no goods
    first_place: int
    visits: Drive  # with the way back and the handover of the waste, if it has goods too
    cost: float
    ends_by: float  # for its waste to catch a vessel


@inlined
def _price_waiting(search: Search, gap: OptionRow, kind: int, after: int, before: int, minutes: float) -> None:
    """A trip of so many minutes can lengthen a day by waiting at either end, or use waiting that is already paid."""
    events = search.events
    run = search.run
    gap.wage = search.types[kind].wage if search.rules.pays_duty else 0.0
    if gap.worker < 0:
        gap.spare_min = search.rules.max_shift_min - minutes
        return
    gap.spare_min = spare_shift_min(search, search.workers[gap.worker])
    if after == NONE:
        gap.waits_until = gap.undelayed
        gap.spare_min -= minutes
    elif before == NONE:
        gap.waits_from = gap.earliest + run.sliding * max(events[after].late - events[after].planned, 0.0)
        gap.spare_min -= minutes
    else:
        idle_min = events[before].planned - day_end(events[after])
        gap.cost -= run.idle_credit * gap.wage * min(idle_min, minutes)
        gap.latest = min(gap.latest, gap.undelayed + gap.spare_min)


@kernel
def _add_gap(
    search: Search, trip: NewTrip, worker: int, home: int, after: int, before: int, cost: float, spare_m: float
) -> None:
    """The window kept runs from the earliest start of the handover to its latest end."""
    events = search.events
    request = trip.request
    visits = trip.visits
    kind = search.types[request.kind]
    hours = search.openings[request.opening]
    run = search.run
    there = home if before == NONE else events[before].first_place
    in_m = 0.0
    out_m = leg_m(search, kind.network, visits.last_place, there)
    saved_m = 0.0
    if not kind.is_crew:
        here = home if after == NONE else events[events[after].mate].last_place
        in_m = leg_m(search, kind.network, here, trip.first_place)
        saved_m = leg_m(search, kind.network, here, there)
    cost += trip.cost + kind.per_m * (in_m + out_m - saved_m)
    is_drivable = max(in_m, out_m) < search.rules.far_m and in_m + out_m - saved_m <= spare_m
    if cost >= search.options[CHOICE].cost or not is_drivable:
        return
    if after == NONE:
        earliest = search.facilities[home].opens + in_m * kind.min_per_m
    else:
        earliest = max(events[after].early + events[after].lag, events[after].floor) + (in_m - saved_m) * kind.min_per_m
    out_min = out_m * kind.min_per_m
    home_by = latest_return(search, kind, home, request.opening)
    if visits.floor + out_min > home_by + EPSILON or uniform(run) < run.blink:
        return
    latest = min(min(latest_time(events, before), home_by) - out_min, trip.ends_by)
    undelayed = events[before].planned - out_min
    if request.is_waste:  # the visits come first
        leaves = max(earliest, hours.opens) if kind.is_crew else earliest
        cost += run.penalty * max(leaves - visits.due - EPSILON, 0.0)
        earliest = max(leaves + visits.busy, visits.floor)
    else:
        cost += run.penalty * max(visits.floor - latest - EPSILON, 0.0)
        latest = min(visits.due, latest - visits.busy)
        undelayed -= visits.busy
    is_hopeless = cost + run.penalty * (earliest - latest - EPSILON) >= search.options[CHOICE].cost
    if is_hopeless or FIRST_GAP + run.gaps == len(search.options):
        return
    gap = new_gap(search, between(events, after, before, earliest, latest, undelayed), cost)
    gap.worker = worker
    gap.home = home
    gap.after_trip = after
    if search.rules.has_duties:
        minutes = visits.busy + (in_m + out_m - saved_m) * kind.min_per_m
        _price_waiting(search, gap, request.kind, after, before, minutes)
        # A handover that is too early for the first customers makes the worker wait at their door.
        gap.waits_until = max(gap.waits_until, -np.inf if request.is_waste else visits.floor - visits.busy)


@inlined
def new_gap(search: Search, window: Window, cost: float) -> OptionRow:
    gap = search.options[FIRST_GAP + search.run.gaps]
    search.run.gaps += 1
    gap.cost = cost
    gap.spare_min = np.inf
    never_waits(gap)
    keep(gap, window)
    return gap


@inlined
def _add_new_workers(search: Search, trip: NewTrip, price: float, spare_m: float) -> None:
    satellite = search.facilities[trip.request.satellite]
    none = int32(NONE)
    if not search.types[trip.request.kind].is_crew:
        for at in range(search.rules.water_depots, len(search.depots)):
            depot = search.facilities[search.depots[at]]
            opening_price = 0.0 if depot.staff else depot.price * search.run.discount
            _add_gap(search, trip, -1, search.depots[at], none, none, price + opening_price, spare_m)
    elif satellite.staff < satellite.max_staff:
        price += search.rules.crew_price * search.run.worker_discount
        _add_gap(search, trip, -1, trip.request.satellite, none, none, price, spare_m)


@kernel
def find_gaps(search: Search, trip: NewTrip) -> float:
    """List the gaps that could beat the choice so far. Gives the least cost among them."""
    request = trip.request
    kind = search.types[request.kind]
    run = search.run
    run.gaps = 0
    price = kind.price * run.worker_discount if kind.used < kind.count else np.inf
    spare_m = kind.range_m + EPSILON - trip.visits.length_m
    workers = 0
    for at in range(len(search.types)):
        workers += search.types[at].used
    if workers < run.max_workers:
        _add_new_workers(search, trip, price, spare_m)
    for number in range(search.totals.workers if kind.multi_trip else 0):
        worker = search.workers[number]
        is_suited = worker.home == request.satellite if kind.is_crew else worker.kind == request.kind
        if not is_suited or worker.first == NONE or not search.types[search.events[worker.first].kind].multi_trip:
            continue
        shift = search.shifts[number * len(search.types) + request.kind]
        after = int32(NONE)
        before = worker.first
        hire = 0.0 if shift.trips else price
        while True:
            _add_gap(search, trip, number, worker.home, after, before, hire, spare_m - shift.length_m)
            if before == NONE:
                break
            after = search.events[before].mate
            before = search.events[after].next
    least = np.inf
    for at in range(FIRST_GAP, FIRST_GAP + run.gaps):
        least = min(least, search.options[at].cost)
    return least
