"""Put loose trips and unserved orders back, each where it costs least."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.insertion.extend import find_trip
from iwlt_gis.solvers.search.kernels.insertion.new_trips import find_missing_source, find_new_trip
from iwlt_gis.solvers.search.kernels.intrinsics import boolean, int32, int64
from iwlt_gis.solvers.search.kernels.moves.pool import enqueue
from iwlt_gis.solvers.search.kernels.plan.edits import refresh_with_vessels, supply, take_option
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
            served += jobs[job].quantity + jobs[job].waste
            kind = jobs[job].kind
    return served, kind


@inlined
def _worth(search: Search, quantity: float) -> float:
    """The most that serving so much may cost."""
    is_short = search.totals.served < search.run.enough - EPSILON
    return quantity * (search.rules.unserved_price + (search.rules.shortfall_price if is_short else 0.0))


@kernel
def _take_choice(search: Search) -> bool:
    """A trip may then need a second source: for its waste, or for the first goods among waste."""
    choice = search.options[CHOICE]
    trip = take_option(search, choice)
    if not settle(search):
        return False
    for at in (trip, search.events[trip].mate):
        if search.events[at].load > 0 and search.events[at].source == NONE:
            if not find_missing_source(search, at):
                return False
            supply(search, choice, at)
            refresh_with_vessels(search, trip)
            return settle(search)
    return True


@inlined
def _find_options(search: Search, job: int, is_string: bool, bound: float) -> None:
    run = search.run
    choice = search.options[CHOICE]
    # A string keeps the openings that it had.
    first = search.stops[job].opening if is_string else search.jobs[job].first_opening
    for opening in range(first, first + 1 if is_string else search.jobs[job].end_opening):
        search.stops[job].opening = opening
        if not is_string and not run.is_fresh:
            find_trip(search, job)
        if not run.fills_trips or choice.cost == bound or choice.cost > search.rules.dearest:
            find_new_trip(search, job)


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
        volume = search.types[candidate.kind].capacity if is_string else candidate.quantity + candidate.waste
        worth = _worth(search, volume)
        bound = min(least / weight, worth, run.allowance - search.totals.travel_cost)
        choice.cost = bound
        if worth > 0:
            _find_options(search, int32(number), is_string, bound)
        if choice.cost < bound:
            least = choice.cost * weight
    if choice.first_job < 0:
        return is_string or run.allowance == np.inf
    return _take_choice(search)


@kernel
def serve_order(search: Search, number: int) -> bool:
    order = search.orders[number]
    kind = served_of(search.jobs, search.stops, order)[1]
    skipped = 0.0  # the volume of a piece that found no place; its equals will find none
    for job in range(order.first_job, order.end_job):
        piece = search.jobs[job]
        is_due = piece.kind == kind and search.stops[job].trip == NONE and piece.quantity + piece.waste != skipped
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
            skipped = piece.quantity + piece.waste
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
