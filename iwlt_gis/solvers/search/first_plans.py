"""First plans: all orders inserted one by one, never late."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from iwlt_gis.solvers.search.annealer import Annealer
from iwlt_gis.solvers.search.kernels.anneal import BUILD
from iwlt_gis.solvers.search.kernels.tables import SLACK, WORKING, Table

_SLICE = 100  # orders
_MOST_SHARE = 0.1  # of the budget
_HUB_TRIES = 3
_LONGEST_DAY_MIN = 1440


class _View(NamedTuple):
    """At their full price the first vessels and workers are worn out, and may leave no time at the quay for others."""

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


def build_first_plans(walker: Annealer) -> Iterator[None]:
    """The first round goes on from the best of all views. A later one takes any, and the orders in any sequence."""
    encoded, first = walker.encoded, walker.encoded.problem.first_satellite
    round_m = np.where(walker.search.hubs["is_site"][first:], encoded.round_m, np.inf)
    sequence = np.lexsort((-round_m.min(axis=1), round_m.argmin(axis=1))).astype(np.int64)
    sequence = sequence[encoded.orders["demand"][sequence] > 0]
    if walker.best:
        yield from _build(walker, walker.random.permutation(sequence), _VIEWS[walker.random.integers(len(_VIEWS))])
    else:
        for view in _VIEWS:
            if walker.best is None or walker.share_used < _MOST_SHARE:
                yield from _build(walker, sequence, view)
    walker.return_to_best()


def _build(walker: Annealer, sequence: Table, view: _View) -> Iterator[None]:
    run = walker.run
    rules = walker.search.rules
    classes = walker.encoded.classes
    quays = walker.encoded.hubs[rules["first_satellite"] :]
    day_min = np.clip((quays["closes"] - quays["opens"]).max(), 1, _LONGEST_DAY_MIN)
    walker.memory[WORKING] = walker.empty
    walker.relax()
    run["enough"], run["penalty"] = rules["target"], 1e9 * rules["shortfall_price"]
    run["discount"] = view.vessel_discount
    run["worker_discount"] = view.worker_discount
    run["haste"] = run["usual_haste"] + view.values_time * classes["price"].max() / day_min
    run["hub_tries"] = _HUB_TRIES
    run["blink"] = 0.0
    run["fills_trips"] = True
    run["call_margin"] = 0.0
    run["favoured_class"] = classes["capacity"].argmax()
    run["favoured_type"] = -1
    # What the first choice of satellites cannot take may then open others.
    for keeps_sites in (True, False):
        run["keeps_sites"] = keeps_sites
        for start in range(0, len(sequence), _SLICE):
            if walker.totals["served"] < rules["demand"] - SLACK and not walker.stop.is_abandoned:
                part = sequence[start : start + _SLICE]
                walker.advance(BUILD, part, len(part))
    yield
