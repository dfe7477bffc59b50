"""The best place for a job in the trips that there are."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.intrinsics import boolean, int32
from iwlt_gis.solvers.search.kernels.plan.duty import day_end, spare_shift_min
from iwlt_gis.solvers.search.kernels.plan.links import call_of, waste_of
from iwlt_gis.solvers.search.kernels.plan.storage import largest_lot
from iwlt_gis.solvers.search.kernels.plan.streets import (
    drive,
    handover_min,
    latest_return,
    leg_m,
    onward_place,
    peak_load,
)
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.plan.vessels import loading_delay, room
from iwlt_gis.solvers.search.kernels.random_numbers import uniform
from iwlt_gis.solvers.search.kernels.records.plan import CALL, NONE, EventRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.run import CHOICE
from iwlt_gis.solvers.search.kernels.records.tables import Search


@kernel
def draw_more(search: Search, at: int, extra: float, is_waste: bool) -> tuple[float, float]:
    """The delay to a source's trips if it must handle more, and the price of that: infinite if it cannot."""
    events = search.events
    source = events[at]
    number = call_of(events, at)
    call = events[number]
    # Goods are aboard up to the leg before the call, and waste from the leg after it.
    before = NONE if call.starts_trip else events[call.prev].mate
    if extra > room(search, call, number if is_waste else before, is_waste):
        return 0.0, np.inf
    vessel = search.vessels[call.owner]
    delay, lateness = (0.0, 0.0) if is_waste else loading_delay(search, call, extra)
    if source.role != CALL:
        transfer = events[source.mate] if is_waste else source
        longer = search.classes[vessel.kind].storage_min_per_unit * extra
        satellite = search.facilities[source.satellite]
        is_full = source.bay >= 0 and source.load + extra > largest_lot(search, satellite, source.bay)
        if is_full or transfer.work + longer > call.stay:
            return 0.0, np.inf
        lateness = max(lateness, transfer.early + delay + longer - max(transfer.late, transfer.early))
        delay += 0.0 if is_waste else longer
    return delay, search.run.penalty * max(lateness - EPSILON, 0.0) + search.facilities[vessel.depot].per_unit * extra


@inlined
def _duty_cost(search: Search, trip: EventRow, lag: float, floor: float, due: float) -> float:
    """The price of the waiting and the overtime, if the trip had these figures in place of its own."""
    start = max(min(trip.planned, due), trip.early)
    ready = day_end(trip) if trip.next == NONE else search.events[trip.next].planned
    longer_min = trip.planned - start + max(max(start + lag, floor) - ready, 0.0)
    if longer_min <= EPSILON:
        return 0.0
    overtime_min = longer_min - spare_shift_min(search, search.workers[trip.owner])
    waiting_min = longer_min - (lag - trip.lag) if search.rules.pays_duty else 0.0
    return search.types[trip.kind].wage * max(waiting_min, 0.0) + search.run.penalty * max(overtime_min - EPSILON, 0.0)


@kernel
def _time_cost(search: Search, trip: EventRow, number: int, after: int, start: float, onward: int) -> float:
    """The price of what the job would add to the lateness of the trip and of all that waits for it."""
    events = search.events
    job = search.jobs[number]
    kind = search.types[trip.kind]
    if search.rules.takes_waste and peak_load(search, trip.first_job, number, after) > kind.capacity + EPSILON:
        return np.inf
    home_by = latest_return(search, kind, search.workers[trip.owner].home, trip.opening)
    starts_here = kind.is_crew or trip.load + job.quantity > 0
    visits = drive(search, trip.satellite if starts_here else trip.first_place, kind, trip.first_job, number, after)
    onward_min = leg_m(search, kind.network, visits.last_place, onward) * kind.min_per_m
    if not visits.is_possible or visits.floor + onward_min > home_by + EPSILON:
        return np.inf
    source = events[trip.source]
    work = handover_min(search, trip.satellite, trip.kind, trip.load + job.quantity, source.role == CALL)
    lag = work + visits.busy + onward_min + kind.transfer_min_per_unit * job.waste
    floor = visits.floor + onward_min + kind.transfer_min_per_unit * job.waste
    done = max(start + lag, floor)
    due = min(visits.due, search.openings[trip.opening].closes if starts_here else np.inf) - work
    own = max(start - due, done - home_by) - max(trip.early - trip.due, 0.0)
    if search.rules.has_empties:
        hold = lag
        released = done
    else:
        hold = work if source.role == CALL else 0.0
        released = start + hold
    if source.role == CALL and hold > source.stay:
        return np.inf
    ready_by = latest_time(events, trip.next)
    if search.rules.takes_waste and onward != trip.satellite:  # the DROP is empty, and comes before the onward leg
        ready_by += events[trip.mate].lag
    if job.waste + waste_of(events, trip) > 0:
        drop_min = events[trip.mate].work
        ready_by = min(ready_by, max(search.facilities[trip.satellite].last_call - drop_min, events[trip.mate].early))
    others = max(done - ready_by, start + work - latest_time(events, trip.lane_next))
    lateness = max(own, others, released - latest_time(events, source.mate))
    cost = search.run.penalty * max(lateness - EPSILON, 0.0)
    return cost + _duty_cost(search, trip, lag, floor, due) if search.rules.has_duties else cost


@inlined
def _supply_more(
    search: Search, trip: EventRow, handover: EventRow, extra: float, is_waste: bool
) -> tuple[float, float]:
    """As ``draw_more``. A handover that is new is sought a source later, and here only pays its fixed time."""
    if extra == 0:
        return 0.0, 0.0
    if handover.source != NONE:
        return draw_more(search, handover.source, extra, boolean(is_waste))
    fixed_min = search.fixed_handover_min[trip.satellite, trip.kind] + search.facilities[trip.satellite].transfer_min
    return 0.0, search.types[trip.kind].wage * fixed_min


@kernel
def _try_trip(search: Search, at: int, number: int) -> None:
    trip = search.events[at]
    job = search.jobs[number]
    run = search.run
    choice = search.options[CHOICE]
    kind = search.types[job.kind]
    satellite = search.facilities[trip.satellite]
    has_room = trip.stops < kind.max_stops and satellite.load + job.quantity <= satellite.max_load + EPSILON
    if not (has_room and search.allowed[number, trip.satellite]) or trip.satellite == run.banned_satellite:
        return
    delay, fixed = _supply_more(search, trip, trip, job.quantity, False)
    fixed += _supply_more(search, trip, search.events[trip.mate], job.waste, True)[1]
    fixed += kind.wage * (job.service_min + kind.transfer_min_per_unit * (job.quantity + job.waste))
    if fixed >= choice.cost:
        return
    returns = job.waste + waste_of(search.events, trip) > 0
    onward = trip.satellite if returns else onward_place(search, trip)
    spare_m = kind.range_m + EPSILON - search.shifts[trip.shift].length_m
    after = int32(-1)
    before = trip.first_job
    here = trip.satellite
    while True:
        there = onward if before < 0 else search.jobs[before].place
        out_m = leg_m(search, kind.network, job.place, there)
        detour_m = leg_m(search, kind.network, here, job.place) + out_m - leg_m(search, kind.network, here, there)
        cost = fixed + kind.per_m * detour_m
        if cost < choice.cost and detour_m <= spare_m and out_m < search.rules.far_m and uniform(run) > run.blink:
            cost += _time_cost(search, trip, number, after, trip.early + delay, onward)
            if cost < choice.cost:
                choice.cost = cost
                choice.trip = at
                choice.first_job = number
                choice.job_opening = search.stops[number].opening
                choice.after_job = after
        if before < 0:
            return
        after = before
        before = search.stops[before].next
        here = there


@kernel
def find_trip(search: Search, number: int) -> None:
    """Try the trips that serve the job's nearest neighbours."""
    job = search.jobs[number]
    kind = search.types[job.kind]
    fullest = kind.capacity - job.quantity + EPSILON
    if (fullest <= 2 * EPSILON and not search.rules.takes_waste) or kind.max_stops < 2:
        return
    search.run.stamp += 1
    for near in range(search.near_orders.shape[1]):
        order = search.orders[search.near_orders[job.order, near]]
        for other in range(order.first_job, order.end_job):
            at = search.stops[other].trip
            if at != NONE and search.marks[at] != search.run.stamp:
                search.marks[at] = search.run.stamp
                if search.events[at].load <= fullest and search.events[at].kind == job.kind:
                    _try_trip(search, at, number)
