"""Greedy choice and best-swap descent, on any matrix of costs from candidates to customers."""

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.planning.siting.data import Flags, Indices


def total_cost(costs: Floats, chosen: Indices) -> float:
    return float(costs[chosen].min(axis=0).sum())


def greedy_sites(costs: Floats, given: Indices, count: int) -> Indices:
    """Add to the given sites, one at a time, the candidate that saves most."""
    chosen = list(given) or [int(costs.sum(axis=1).argmin())]
    best = costs[chosen].min(axis=0)
    totals = np.minimum(costs, best).sum(axis=1)
    while len(chosen) < count:
        totals[chosen] = np.inf
        chosen.append(int(totals.argmin()))
        moved = np.flatnonzero(costs[chosen[-1]] < best)
        block = costs[:, moved]
        nearer = costs[chosen[-1], moved]
        totals -= (np.minimum(block, best[moved]) - np.minimum(block, nearer)).sum(axis=1)
        best[moved] = nearer
    return np.array(chosen, dtype=np.int64)


def swap_savings(costs: Floats, chosen: Indices, held: Floats, is_open: Flags) -> Floats:
    """What each candidate (row) would save in the place of each chosen site (column), whose costs are ``held``.

    Only pairs nearer than a customer's second site matter (Resende and Werneck's fast interchange).
    """
    size = len(costs)
    count = len(chosen)
    nearest = held.argmin(axis=0)
    first = held.min(axis=0)
    second = np.partition(held, 1, axis=0)[1] if count > 1 else np.maximum(costs.max(axis=0), first)
    site, customer = np.nonzero(costs < second)
    near = costs[site, customer]
    gain = np.bincount(site, np.maximum(first[customer] - near, 0), size)
    loss = np.bincount(nearest, second - first, count)
    spared = second[customer] - np.maximum(near, first[customer])
    savings = (
        gain[:, None] - loss + np.bincount(site * count + nearest[customer], spared, size * count).reshape(-1, count)
    )
    savings = savings.astype(np.float64, copy=False)
    savings[chosen] = savings[:, is_open[chosen]] = -np.inf
    return savings


def swapped_sites(costs: Floats, chosen: Indices, is_open: Flags) -> Indices:
    """Make the best swap of one site for another until none saves anything."""
    total = total_cost(costs, chosen)
    while True:
        savings = swap_savings(costs, chosen, costs[chosen], is_open)
        site, place = np.unravel_index(savings.argmax(), savings.shape)
        trial = chosen.copy()
        trial[place] = site
        if savings[site, place] <= 0 or (lower := total_cost(costs, trial)) >= total:
            return chosen
        chosen = trial
        total = lower
