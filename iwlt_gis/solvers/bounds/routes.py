"""Prices for visits such that no street trip is shorter than the prices of its visits.

This is the Lagrangian bound of Christofides, Mingozzi and Toth (1981) over q-routes: walks that respect the capacity
and never turn straight back, but may visit a customer twice. Its multipliers climb by the volume algorithm.
"""

from typing import NamedTuple

import numpy as np

from iwlt_gis.model.distances import Distances, Floats, Ints
from iwlt_gis.model.problem import TOLERANCE
from iwlt_gis.solvers.common.jit import entry

MOST_LEVELS = 64  # of load; with more, the walks are too long to be like trips
MOST_ROUNDS = 300
WORK = 2e8  # legs tried in all rounds together: a fixed amount, so that the bound does not depend on the machine


class _Walks(NamedTuple):
    levels: int
    weights: Ints
    before_m: Floats
    after_m: Floats
    starts: Ints  # of the legs into each visit
    origins: Ints
    lengths_m: Floats


def visit_prices(
    streets: Distances,
    nodes: Ints,
    shares: Floats,
    ends_m: tuple[Floats, Floats],
    start: Floats,
    ceiling: Floats,
) -> Floats:
    """Improve on ``start``, where a price above ``ceiling`` is of no use. ``shares`` are of the vehicle's capacity."""
    levels = _levels(shares)
    if levels > MOST_LEVELS:
        return start
    walks = _walks(streets, nodes, np.floor(shares * levels + TOLERANCE).astype(np.int64), levels, *ends_m)
    rounds = min(MOST_ROUNDS, 20 + 10 * len(nodes), int(WORK / (levels * (len(walks.origins) + len(nodes)))))
    multipliers = np.minimum(start, ceiling)
    best, direction = _relaxed(walks, multipliers)
    step_size = 0.3
    failures = 0
    for _ in range(rounds):
        free = np.where((multipliers >= ceiling) & (direction > 0), 0.0, direction)
        if not free.any():
            break
        tried = np.minimum(multipliers + step_size * 0.1 * abs(best.sum()) / (free @ free) * free, ceiling)
        prices, slope = _relaxed(walks, tried)
        direction = 0.9 * direction + 0.1 * slope
        if prices.sum() > best.sum():
            best = prices
            multipliers = tried
            failures = 0
            step_size = min(step_size * 1.1, 2.0)
        elif (failures := failures + 1) % 5 == 0:
            step_size *= 0.7
    return best if best.sum() > np.minimum(start, ceiling).sum() else start


def _levels(shares: Floats) -> int:
    """Steps of load from empty to full: the fewest that lose nothing, else enough that each visit takes one."""
    for levels in range(1, MOST_LEVELS + 1):
        if shares.min() * levels > 0.5 and np.allclose(shares * levels, np.rint(shares * levels), rtol=0, atol=1e-7):
            return levels
    return max(int(np.ceil(1 / shares.min())), MOST_LEVELS // 2)


def _walks(
    streets: Distances,
    nodes: Ints,
    weights: Ints,
    levels: int,
    before_m: Floats,
    after_m: Floats,
) -> _Walks:
    legs = streets.among(nodes)
    origins = legs.origins
    destinations = legs.columns
    kept = (origins != destinations) & (weights[origins] + weights[destinations] <= levels)
    # A leg that is longer than ending one trip and starting another is never needed.
    kept &= legs.lengths_m < after_m[origins] + before_m[destinations]
    by_destination = np.flatnonzero(kept)[np.argsort(destinations[kept], kind="stable")]
    starts = np.searchsorted(destinations[by_destination], np.arange(len(nodes) + 1))
    return _Walks(levels, weights, before_m, after_m, starts, origins[by_destination], legs.lengths_m[by_destination])


def _relaxed(walks: _Walks, multipliers: Floats) -> tuple[Floats, Floats]:
    """Valid prices, and 1 less the visits of each customer, when each ends the walk that gains most, if any gains."""
    # For each load and last visit: the shortest walk, and the shortest that comes from elsewhere.
    shape = 2, walks.levels + 1, len(multipliers)
    length = np.full(shape, np.inf)
    previous = np.full(shape, -1)
    slope = np.ones(len(multipliers))
    _extend(walks, multipliers, length, previous)
    gains = np.minimum(length[0].min(axis=0) + walks.after_m, 0.0)
    _count_visits(walks.weights, previous, np.where(gains < 0, length[0].argmin(axis=0), 0), slope)
    return multipliers + gains, slope


@entry
def _extend(walks: _Walks, multipliers: Floats, length: Floats, previous: Ints) -> None:
    for load in range(1, walks.levels + 1):
        for here in range(len(multipliers)):
            earlier = load - walks.weights[here]
            if earlier == 0:
                length[0, load, here] = walks.before_m[here] - multipliers[here]
            if earlier <= 0:
                continue
            first = np.inf
            second = np.inf
            first_from = -1
            second_from = -1
            for leg in range(walks.starts[here], walks.starts[here + 1]):
                origin = walks.origins[leg]
                reached = length[0, earlier, origin] + walks.lengths_m[leg]
                if reached < second:
                    if previous[0, earlier, origin] == here:
                        reached = length[1, earlier, origin] + walks.lengths_m[leg]
                    if reached < first:
                        second = first
                        second_from = first_from
                        first = reached
                        first_from = origin
                    elif reached < second:
                        second = reached
                        second_from = origin
            length[0, load, here] = first - multipliers[here]
            length[1, load, here] = second - multipliers[here]
            previous[0, load, here] = first_from
            previous[1, load, here] = second_from


@entry
def _count_visits(weights: Ints, previous: Ints, loads: Ints, slope: Floats) -> None:
    for last in range(len(loads)):
        here = last
        load = loads[last]
        rank = 0
        while load > 0:
            slope[here] -= 1
            origin = previous[rank, load, here]
            load -= weights[here]
            rank = int(previous[0, load, origin] == here)
            here = origin
