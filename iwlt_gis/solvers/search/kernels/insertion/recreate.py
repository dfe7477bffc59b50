"""Put loose trips and unserved orders back, each where it costs least."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.insertion.extend import find_trip
from iwlt_gis.solvers.search.kernels.insertion.supply import find_new_trip
from iwlt_gis.solvers.search.kernels.intrinsics import boolean, int32, int64
from iwlt_gis.solvers.search.kernels.moves.pool import enqueue
from iwlt_gis.solvers.search.kernels.plan.edits import take_option
from iwlt_gis.solvers.search.kernels.plan.timing import settle
from iwlt_gis.solvers.search.kernels.random_numbers import uniform
from iwlt_gis.solvers.search.kernels.records.plan import NONE, StopRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, JobRow, OrderRow
from iwlt_gis.solvers.search.kernels.records.run import CHOICE
from iwlt_gis.solvers.search.kernels.records.tables import Search

_UNFAVOURED_FACTOR = 4.0  # on the cost of a type, in a step that favours another


@inlined
def served_of(jobs: Table[JobRow], stops: Table[StopRow], order: OrderRow) -> tuple[float, int]:
    """How much of the order is served, and by which vehicle type."""
    served = 0.0
    kind = -1
    for job in range(order.first_job, order.end_job):
        if stops[job].trip != NONE:
            served += jobs[job].quantity
            kind = jobs[job].kind
    return served, kind


@inlined
def _worth(search: Search, quantity: float) -> float:
    """The most that serving so much may cost."""
    is_short = search.totals.served < search.run.enough - EPSILON
    return quantity * (search.rules.unserved_price + (search.rules.shortfall_price if is_short else 0.0))


@kernel
def serve(search: Search, job: int, end_job: int, is_string: bool) -> bool:
    """Put in a string of jobs, or the best of the first pieces among some jobs. False if the step has failed."""
    choice = search.options[CHOICE]
    run = search.run
    least = np.inf
    choice.first_job = -1
    for number in range(job, end_job):
        candidate = search.jobs[number]
        if number > job and candidate.kind == search.jobs[number - 1].kind:
            continue
        # A type that splits the order is judged as if each piece cost as much as the first.
        weight = candidate.pieces * (_UNFAVOURED_FACTOR if 0 <= run.favoured_type != candidate.kind else 1.0)
        worth = _worth(search, search.types[candidate.kind].capacity if is_string else candidate.quantity)
        bound = min(least / weight, worth, run.allowance - search.totals.travel_cost)
        choice.cost = bound
        if worth > 0 and not is_string and not run.is_fresh:
            find_trip(search, int32(number))
        if worth > 0 and (not run.fills_trips or choice.cost == bound or choice.cost > search.rules.dearest):
            find_new_trip(search, int32(number))
        if choice.cost < bound:
            least = choice.cost * weight
    if choice.first_job < 0:
        return is_string or run.allowance == np.inf
    take_option(search, choice)
    return settle(search.events, search.queues, search.totals.events)


@kernel
def serve_order(search: Search, number: int) -> bool:
    order = search.orders[number]
    kind = served_of(search.jobs, search.stops, order)[1]
    skipped = 0.0
    for job in range(order.first_job, order.end_job):
        piece = search.jobs[job]
        is_due = piece.kind == kind and search.stops[job].trip == NONE and piece.quantity != skipped
        if kind >= 0 and not is_due:
            continue
        end_job = job + 1 if kind >= 0 else order.end_job
        if not serve(search, job, int64(end_job), boolean(False)):
            return False
        if kind < 0:
            kind = served_of(search.jobs, search.stops, order)[1]
            if kind < 0:
                return True
        elif search.stops[job].trip == NONE:
            skipped = search.jobs[job].quantity
    return True


@kernel
def _place_loose(search: Search) -> bool:
    run = search.run
    for at in range(run.loose):
        job = int64(search.loose[at].number)
        if not serve(search, job, job + 1, boolean(True)):
            return False
        while job >= 0 and search.stops[job].trip == NONE:
            stop = search.stops[job]
            enqueue(search.pool, run.pooled, search.jobs[job].order, uniform(run))
            run.pooled += 1
            job = stop.next
            stop.prev = -1
            stop.next = -1
    return True


@kernel
def recreate(search: Search) -> bool:
    """False if the times do not settle, or if the plan has become too dear to be kept."""
    if not _place_loose(search):
        return False
    at = 0
    while at < search.run.pooled and serve_order(search, search.pool[at].number):
        at += 1
    return at == search.run.pooled
