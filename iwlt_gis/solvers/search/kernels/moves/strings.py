"""Which orders a step takes out: strings of neighbouring visits (Christiaens and Vanden Berghe 2020)."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.intrinsics import int32, int64
from iwlt_gis.solvers.search.kernels.random_numbers import below, uniform
from iwlt_gis.solvers.search.kernels.records.plan import NONE, EventRow, StopRow
from iwlt_gis.solvers.search.kernels.records.problem import OrderRow
from iwlt_gis.solvers.search.kernels.records.tables import Search
from iwlt_gis.solvers.search.kernels.records.untimed import RouteRow, UntimedSearch

_LONGEST_STRING = 10
_SPARING_PROBABILITY = 0.5


@inlined
def trip_of(stops: Table[StopRow], order: OrderRow) -> int:
    for job in range(order.first_job, order.end_job):
        if stops[job].trip != NONE:
            return stops[job].trip
    return int32(NONE)


@kernel
def _pick_string(
    search: Search | UntimedSearch, trip: EventRow | RouteRow, order: int, longest: float, count: int
) -> int:
    """Consecutive stops around the order, at times sparing some in the middle."""
    run = search.run
    spared = 0
    length = 1 + int(uniform(run) * min(trip.stops, longest))
    if 1 < length < trip.stops and uniform(run) < _SPARING_PROBABILITY:
        spared = 1 + below(run, trip.stops - length)
    position = 0
    job = trip.first_job
    while search.jobs[job].order != order:
        position += 1
        job = search.stops[job].next
    lowest = max(0, position - length - spared + 1)
    highest = min(position, trip.stops - length - spared)
    first = lowest + below(run, highest - lowest + 1)
    spare_from = first + 1 + below(run, length - 1)
    job = trip.first_job
    for position in range(first + length + spared):
        if position >= first and not spare_from <= position < spare_from + spared:
            search.loose[count].number = search.jobs[job].order
            count += 1
        job = search.stops[job].next
    return count


@kernel
def pick_strings(
    search: Search | UntimedSearch, trips: Table[EventRow] | Table[RouteRow], seed: int, mean_stops: float
) -> int:
    """List in ``loose`` a string from each of a few trips near the seed order. Gives the number of orders."""
    run = search.run
    count = int64(0)
    longest = min(_LONGEST_STRING, max(mean_stops, 1.0) * (1 + uniform(run)))
    strings = 1 + int(uniform(run) * max(4 * run.mean_removed / (1 + longest) - 1, 1.0))
    run.stamp += 1
    for near in range(search.near_orders.shape[1]):
        order = search.near_orders[seed, near]
        at = trip_of(search.stops, search.orders[order])
        if strings > 0 and at != NONE and search.marks[at] != run.stamp:
            search.marks[at] = run.stamp
            strings -= 1
            count = _pick_string(search, trips[at], order, longest, count)
    return count
