"""First plans: all orders inserted one by one, never late."""

from collections.abc import Generator, Iterator
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from iwlt_gis.solvers.common.records import Indices
from iwlt_gis.solvers.search.kernels.anneal import BUILD
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.tables import WORKING
from iwlt_gis.solvers.search.timed.annealer import Annealer
from iwlt_gis.solvers.search.timed.first_satellites import by_flows
from iwlt_gis.solvers.search.walker import Found

_SLICE = 100  # orders
_MOST_SHARE = 0.1  # of the budget
_LAST_RIVAL = 0.25  # no first plan is begun after this share
_FEWEST_RACING_ORDERS = 50
_RACING_STEPS_PER_ORDER = 20
_FEWEST_TRIES = 30  # of the flow model, where the budget is in steps
_STEPS_PER_TRY = 750
_SATELLITE_TRIES = 3
_LONGEST_DAY_MIN = 1440


class _View(NamedTuple):
    """At their full price the first vessels and workers are worn out, and may leave others no time at a berth."""

    vessel_discount: float
    worker_discount: float
    values_time: bool  # a minute costs its share of a vessel's day


_VIEWS = (
    _View(1e-9, 0, False),
    _View(1, 0, False),
    _View(1, 1, False),
    _View(0.1, 0, True),
    _View(0.1, 0.1, True),
    _View(1, 1, True),
)
_RACING_VIEWS = (_VIEWS[1], _VIEWS[3])


def build_first_plans(walker: Annealer) -> Generator[None, None, list[Found]]:
    """Leave the walker at the best of all views. Gives that plan, and others that may become better."""
    selections = [walker.empty]
    yield from _build_each_view(walker, _MOST_SHARE)
    yield from _build_on_flows(walker)
    if walker.empty is not selections[0]:
        selections.append(walker.empty)
    starts = [walker.round_best()]
    if _can_race(walker, len(selections)):
        for selection, vessel_class in product(selections, range(len(walker.encoded.classes))):
            walker.empty = selection
            if walker.share_used < _LAST_RIVAL:
                starts.append((yield from _build_rival(walker, vessel_class)))
    walker.resume(starts[0])
    return starts


def build_any_plan(walker: Annealer) -> Iterator[None]:
    """For a later round: any view, and the orders in any sequence."""
    sequence = walker.random.permutation(_by_satellite(walker))
    yield from _build(walker, sequence, _VIEWS[walker.random.integers(len(_VIEWS))])
    walker.return_to_best()


def _can_race(walker: Annealer, selections: int) -> bool:
    """A small problem has time for many whole rounds instead."""
    iterations = walker.budget.limits.iterations
    has_steps = iterations is None or iterations >= _RACING_STEPS_PER_ORDER * walker.size
    return has_steps and walker.size >= _FEWEST_RACING_ORDERS and selections * len(walker.encoded.classes) > 1


def _build_rival(walker: Annealer, vessel_class: int) -> Generator[None, None, Found]:
    walker.forget_round_best()
    sequence = _by_satellite(walker)
    for view in _RACING_VIEWS:
        yield from _build(walker, sequence, view, vessel_class)
    return walker.round_best()


def _by_satellite(walker: Annealer) -> Indices:
    """The orders of one preselected satellite after another, the farthest first."""
    encoded = walker.encoded
    walker.memory[WORKING] = walker.empty
    is_preselected = walker.search.facilities["is_preselected"][encoded.problem.first_satellite :]
    round_m = np.where(is_preselected, encoded.round_m, np.inf)
    sequence = np.lexsort((-round_m.min(axis=1), round_m.argmin(axis=1))).astype(np.int64)
    return sequence[encoded.orders["demand"][sequence] > 0]


def _build_each_view(walker: Annealer, until_share: float) -> Iterator[None]:
    sequence = _by_satellite(walker)
    for view in _VIEWS:
        if walker.best is None or walker.share_used < until_share:
            yield from _build(walker, sequence, view)


def _build_on_flows(walker: Annealer) -> Iterator[None]:
    """Other first plans, on the satellites and depots that the flow model prefers."""
    iterations = walker.budget.limits.iterations
    most_tries = None if iterations is None else _FEWEST_TRIES + iterations // _STEPS_PER_TRY
    chosen = None
    for better in islice(by_flows(walker.encoded), most_tries):
        chosen = better
        yield
        if walker.share_used > _MOST_SHARE:
            break
    if chosen is not None:
        walker.memory[WORKING] = walker.empty
        walker.search.facilities["is_preselected"] = chosen
        walker.empty = walker.memory[WORKING].copy()
        yield from _build_each_view(walker, 2 * _MOST_SHARE)


def _build(walker: Annealer, sequence: Indices, view: _View, vessel_class: int | None = None) -> Iterator[None]:
    """With that class wherever it can go; by default the largest."""
    run = walker.run
    rules = walker.search.rules
    classes = walker.encoded.classes
    satellites = walker.encoded.facilities[rules.first_satellite :]
    day_min = np.clip((satellites["closes"] - satellites["opens"]).max(), 1, _LONGEST_DAY_MIN)
    walker.memory[WORKING] = walker.empty
    walker.relax()
    run.enough = rules.target
    run.penalty = 1e9 * rules.shortfall_price
    run.discount = view.vessel_discount
    run.worker_discount = view.worker_discount
    run.delay_price = run.usual_delay_price + run.usual_wage / 2 + view.values_time * classes["price"].max() / day_min
    run.satellite_tries = _SATELLITE_TRIES
    run.blink = 0.0
    run.idle_credit = 0.0
    run.sliding = 0.0
    run.fills_trips = True
    run.call_margin = 0.0
    run.favoured_class = int(classes["capacity"].argmax()) if vessel_class is None else vessel_class
    run.favoured_type = -1
    # What the first choice of satellites cannot take may then open others.
    for keeps_selection in (True, False):
        run.keeps_selection = keeps_selection
        for start in range(0, len(sequence), _SLICE):
            if walker.totals.served < rules.demand - EPSILON and not walker.stop.is_abandoned:
                part = sequence[start : start + _SLICE]
                walker.advance(BUILD, part, len(part))
    yield
