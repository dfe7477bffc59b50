"""First plans: all orders inserted one by one, never late."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from iwlt_gis.solvers.common.records import Indices
from iwlt_gis.solvers.search.kernels.anneal import BUILD
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.tables import WORKING
from iwlt_gis.solvers.search.timed.annealer import Annealer

_SLICE = 100  # orders
_MOST_SHARE = 0.03  # of the budget, once a plan serves enough
_MOST_SHARE_IF_SHORT = 0.1
_SATELLITE_TRIES = 3
_LONGEST_DAY_MIN = 1440


class View(NamedTuple):
    """At their full price the first vessels and workers are worn out, and may leave others no time at a berth."""

    vessel_discount: float
    worker_discount: float
    values_time: bool  # a minute costs its share of a vessel's day


FREE_WORKERS = View(1, 0, False)
_VIEWS = (
    View(1e-9, 0, False),
    FREE_WORKERS,
    View(1, 1, False),
    View(0.1, 0, True),
    View(0.1, 0.1, True),
    View(1, 1, True),
)


def build_first_plans(walker: Annealer) -> Iterator[None]:
    """Leave the walker at the best of all views."""
    sequence = _by_satellite(walker)
    for view in _VIEWS:
        best = walker.best
        if best is None or walker.share_used < (_MOST_SHARE_IF_SHORT if best.shortfall else _MOST_SHARE):
            begin_plan(walker, view)
            yield from complete_plan(walker, sequence)
    walker.return_to_best()


def build_any_plan(walker: Annealer) -> Iterator[None]:
    """For a later round: any view, and the orders in any sequence."""
    sequence = walker.random.permutation(_by_satellite(walker))
    begin_plan(walker, _VIEWS[walker.random.integers(len(_VIEWS))])
    yield from complete_plan(walker, sequence)
    walker.return_to_best()


def _by_satellite(walker: Annealer) -> Indices:
    """The orders of one preselected satellite after another, the farthest first."""
    encoded = walker.encoded
    walker.memory[WORKING] = walker.empty
    is_preselected = walker.search.facilities["is_preselected"][encoded.problem.first_satellite :]
    round_m = np.where(is_preselected, encoded.round_m, np.inf)
    sequence = np.lexsort((-round_m.min(axis=1), round_m.argmin(axis=1))).astype(np.int64)
    return sequence[encoded.orders["demand"][sequence] > 0]


def begin_plan(walker: Annealer, view: View) -> None:
    """From nothing, and on the preselected satellites and depots."""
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
    run.favoured_type = -1
    run.keeps_selection = True


def complete_plan(walker: Annealer, sequence: Indices) -> Iterator[None]:
    """With the largest class wherever it can go. What the preselected satellites cannot take may open others."""
    walker.run.favoured_class = int(walker.encoded.classes["capacity"].argmax())
    insert(walker, sequence)
    walker.run.keeps_selection = False
    insert(walker, sequence)
    yield


def insert(walker: Annealer, sequence: Indices) -> None:
    for start in range(0, len(sequence), _SLICE):
        if walker.totals.served < walker.search.rules.demand - EPSILON and not walker.stop.is_abandoned:
            part = sequence[start : start + _SLICE]
            walker.advance(BUILD, part, len(part))
