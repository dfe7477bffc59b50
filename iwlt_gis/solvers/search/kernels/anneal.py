"""The steps of the search: build a first plan, change it, and keep or undo the change."""

import numpy as np

from iwlt_gis.solvers.common.jit import entry, inlined, kernel
from iwlt_gis.solvers.common.records import Indices, Table
from iwlt_gis.solvers.search.kernels.insertion.recreate import recreate
from iwlt_gis.solvers.search.kernels.intrinsics import by_reference, copy_words, int32, int64
from iwlt_gis.solvers.search.kernels.moves.exchange import exchange_calls, exchange_trips
from iwlt_gis.solvers.search.kernels.moves.postpone import postpone
from iwlt_gis.solvers.search.kernels.moves.ruin import pick_seed, ruin
from iwlt_gis.solvers.search.kernels.moves.step_settings import adapt_penalty, draw_step_settings
from iwlt_gis.solvers.search.kernels.moves.strings import trip_of
from iwlt_gis.solvers.search.kernels.moves.ways import EXCHANGE_TRIPS, KEEP_ALL_TRIPS, POSTPONE, STRINGS
from iwlt_gis.solvers.search.kernels.plan.evaluate import evaluate, loss_since
from iwlt_gis.solvers.search.kernels.plan.links import call_of_trip
from iwlt_gis.solvers.search.kernels.plan.streets import refresh_trip
from iwlt_gis.solvers.search.kernels.plan.timing import forget, settle, settle_early
from iwlt_gis.solvers.search.kernels.plan.vessels import refresh_vessel
from iwlt_gis.solvers.search.kernels.random_numbers import below, uniform
from iwlt_gis.solvers.search.kernels.records.plan import NONE, TRIP
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.run import BY_EVENTS, BY_VESSELS, BY_WORKERS, SpanRow
from iwlt_gis.solvers.search.kernels.records.tables import BEST, CURRENT, WORKING, Search

BUILD, SHAKE, ANNEAL, REFRESH = range(4)
_PENALTY_STEPS = 64
_ON_TIME_STEPS = 16
_CLEARLY_LESS = 0.9
_KEEPS_TRIPS_WHOLE = 0.6  # share of the ruins
_USUAL_DELAY_PARTS = 20  # a step's options are taken to cause one such part of the longest delay that is priced


@kernel
def _copy(
    memory: Indices, spans: Table[SpanRow], origin: int, destination: int, events: int, workers: int, vessels: int
) -> None:
    """Copy a plan, leaving out the rows that it does not use."""
    for at in range(len(spans)):
        span = spans[at]
        count = 1
        if span.counted_by == BY_EVENTS:
            count = events
        elif span.counted_by == BY_WORKERS:
            count = workers
        elif span.counted_by == BY_VESSELS:
            count = vessels
        end = span.start + span.words * count
        copy_words(memory[destination, span.start : end], memory[origin, span.start : end])


@inlined
def _save(search: Search, slot: int) -> None:
    totals = search.totals
    _copy(search.memory, search.spans, int64(WORKING), int64(slot), totals.events, totals.workers, totals.vessels)


@inlined
def _change(search: Search, way: int, seed: int, keeps_whole: bool) -> bool:
    """Ruin, exchange or postpone. False if nothing was changed."""
    if way not in KEEP_ALL_TRIPS:
        ruin(search, way, seed, keeps_whole)
        return True
    at = trip_of(search.stops, search.orders[seed])
    if at == NONE:
        return False
    if way == EXCHANGE_TRIPS:
        return exchange_trips(search, at)
    if way == POSTPONE:
        return postpone(search, at)
    return exchange_calls(search, call_of_trip(search.events, at))


@inlined
def _note_best(search: Search) -> None:
    run = search.run
    totals = search.totals
    serves_more = totals.shortfall < run.best_shortfall - EPSILON
    serves_less = totals.shortfall > run.best_shortfall + EPSILON
    is_cheaper = totals.cost < run.best_cost - search.rules.least_gain
    if totals.lateness == 0 and (serves_more or (is_cheaper and not serves_less)):
        run.best_cost = totals.cost
        run.best_shortfall = totals.shortfall
        _save(search, BEST)


@inlined
def _note_lateness(search: Search) -> None:
    """The trials watch these figures to tell whether a late plan is still being mended."""
    run = search.run
    lateness = search.totals.lateness
    adapt_penalty(run, lateness == 0, _PENALTY_STEPS, _ON_TIME_STEPS)
    if lateness == 0:
        run.on_time_step = run.steps
        run.least_lateness = np.inf
        run.least_lateness_step = run.steps
    elif lateness < _CLEARLY_LESS * run.least_lateness:
        run.least_lateness = lateness
        run.least_lateness_step = run.steps


@inlined
def _allowance(search: Search, cost: float, lateness: float, duty_cost: float, tolerance: float) -> float:
    """All must go back in, so a step can end as soon as it has spent what its ruin saved on a plan of these figures."""
    run = search.run
    totals = search.totals
    evaluate(search)
    saved = cost - totals.cost + run.penalty * (lateness - totals.lateness)
    # The holes that the ruin left are paid as waiting for now, and other waiting may be put to use.
    saved += max(totals.duty_cost - duty_cost, 0.0)
    saved += run.idle_credit * min(totals.duty_cost, max(saved, 0.0))
    delay_cost = run.delay_price * run.longest_delay_min / _USUAL_DELAY_PARTS  # options are judged with their delay
    return totals.travel_cost + saved + tolerance + delay_cost


@kernel
def _step(search: Search, task: int, way: int, seed: int, temperature: float) -> bool:
    """Change the working plan, which equals the current one before and after. True if the change was kept."""
    run = search.run
    totals = search.totals
    cost = totals.cost
    duty_cost = totals.duty_cost
    lateness = totals.lateness
    served = totals.served
    events = totals.events
    workers = totals.workers
    vessels = totals.vessels
    run.pooled = 0
    run.loose = 0
    run.banned_satellite = -1
    run.banned_depot = -1
    run.favoured_satellite = -1
    run.must_gain = False
    if task == BUILD:
        search.pool[0].number = seed
        run.pooled = 1
    elif not _change(search, way, seed, task == SHAKE or uniform(run) < _KEEPS_TRIPS_WHOLE):
        return False
    tolerance = -search.rules.least_gain if run.must_gain else -temperature * np.log(uniform(run))
    is_ruin = way not in KEEP_ALL_TRIPS
    # An exchange is mostly undone, and without duties its early times are enough to tell.
    is_kept = (
        settle(search) if is_ruin or search.rules.has_duties else settle_early(search.events, search.queues, events)
    )
    if is_kept and is_ruin:
        run.allowance = np.inf
        must_serve_all = min(served, run.enough) >= search.rules.demand - EPSILON and search.rules.unserved_price == 0
        if task == ANNEAL and must_serve_all:
            run.allowance = _allowance(search, cost, lateness, duty_cost, tolerance)
        is_kept = recreate(search)
    if is_kept:
        evaluate(search)
        if task == BUILD:
            is_kept = totals.lateness == 0
        elif task == ANNEAL:
            is_kept = loss_since(search, cost, lateness, served) < tolerance
        is_kept = is_kept and totals.faults == 0 and settle(search)
    if is_kept:
        _save(search, CURRENT)
    else:
        forget(search.queues)
        _copy(search.memory, search.spans, int64(CURRENT), int64(WORKING), events, workers, vessels)
    return is_kept


@kernel
def _refresh_all(search: Search) -> None:
    for at in range(search.totals.events):
        if search.events[at].role == TRIP:
            refresh_trip(search, int32(at))
    for at in range(search.totals.vessels):
        refresh_vessel(search, int32(at))
    settle(search)


@entry
def advance(tables: Search, task: int, items: Indices, steps: int, temperature: float) -> None:
    """Do a slice of the search.

    BUILD inserts the orders in ``items``, never late. SHAKE ruins in the way ``items[0]`` around the order
    ``items[1]``, and keeps the outcome however bad. ANNEAL draws each step's way from ``items``. REFRESH works
    all figures out again, as is needed after a change of prices.
    """
    search = by_reference(tables)
    run = search.run
    if task == REFRESH:
        _refresh_all(search)
    evaluate(search)
    _save(search, CURRENT)
    done = 0
    while done < steps:
        way = int64(STRINGS)
        seed = int64(items[done if task == BUILD else 1])
        if task == SHAKE:
            way = items[0]
        elif task == ANNEAL:
            draw_step_settings(search)
            way = items[below(run, len(items))]
            seed = pick_seed(search)
        is_kept = _step(search, task, way, seed, temperature)
        # An order that proved late where it seemed to fit gets a second try, on a vessel of its own.
        run.is_fresh = task == BUILD and not is_kept and not run.is_fresh
        done += not run.is_fresh
        if (task != BUILD and is_kept) or done == steps:
            _note_best(search)
        if task == ANNEAL:
            _note_lateness(search)
