"""Brockhoff's balanced p-median: no site gets more than so many times an even share of the customers, or of the volume.

A site that draws too much is given a toll. The tolls value a set of sites, and bound what each swap could save.
"""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np
from scipy.sparse import block_array, coo_array, eye_array

from iwlt_gis.model.distances import Floats
from iwlt_gis.planning.siting.data import Flags, Indices, Siting, SitingInput
from iwlt_gis.planning.siting.interchange import swap_savings
from iwlt_gis.planning.siting.median import p_median

MAX_TRIALS = 400
TRIALS_WITHOUT_GAIN = 120
RAISES_PER_SITE = 12
SITES_PER_CUSTOMER = 6


@dataclass(frozen=True, eq=False)
class _Shares:
    costs: Floats
    sizes: Floats  # how much of a site's limit each customer takes
    limit: float

    def tolls(self, chosen: Indices, give_up_at: float = np.inf) -> tuple[Floats, float]:
        """Tolls that about clear the overloads, and the lower bound on the cost that they prove."""
        held = self.costs[chosen]
        tolls = np.zeros(len(chosen))
        site = held.argmin(axis=0)
        paid = held.min(axis=0)
        least_raise = 0.002 * np.median(paid) + 1e-9  # ends the ties of neighbours in one street
        bound = float(paid.sum())
        for _ in range(RAISES_PER_SITE * len(chosen)):
            excess = np.bincount(site, self.sizes, len(chosen)) - self.limit
            full = int(excess.argmax())
            if excess[full] <= 1e-9 or bound >= give_up_at:
                break
            members = np.flatnonzero((site == full) & (self.sizes > 0))
            others = held[:, members] + np.outer(tolls, self.sizes[members])
            others[full] = np.inf
            regret = (others.min(axis=0) - paid[members]) / self.sizes[members]
            leaving = np.argsort(regret, kind="stable")
            leaving = leaving[: np.searchsorted(np.cumsum(self.sizes[members[leaving]]), excess[full] - 1e-9) + 1]
            rise = max(regret[leaving[-1]], 0) + least_raise
            tolls[full] += rise
            paid[members] += rise * self.sizes[members]
            site[members[leaving]] = others[:, leaving].argmin(axis=0)
            paid[members[leaving]] = others[:, leaving].min(axis=0)
            bound = float(paid.sum() - self.limit * tolls.sum())
        return tolls, bound


def balanced(data: SitingInput, count: int, balance: float, *, by_throughput: bool) -> Siting:
    free = p_median(data, count)
    customers = len(data.weights)
    if by_throughput:
        sizes = data.weights / data.weights.mean()
        limit = max(balance * customers / count, sizes.max())
    else:
        sizes = np.ones(customers)
        limit = max(floor(balance * customers / count + 1e-9), ceil(customers / count))
    if count == 1 or np.bincount(free.assignment + 1, sizes)[1:].max() <= limit + 1e-9:
        return free
    shares = _Shares(data.costs(), sizes, limit)
    chosen = _swapped(shares, free.chosen, data.is_open)
    assignment = chosen[_assign(shares, chosen, np.isfinite(data.lengths_m[chosen]))]
    return data.assigned(chosen, assignment, proven_optimal=False)


def _swapped(shares: _Shares, chosen: Indices, is_open: Flags) -> Indices:
    """Try the swaps in order of what they could save, and take the first that does."""
    (tolls, total) = shares.tolls(chosen)
    trials = 0
    while trials < MAX_TRIALS:
        held = shares.costs[chosen] + np.outer(tolls, shares.sizes)
        savings = swap_savings(shares.costs, chosen, held, is_open) - shares.limit * tolls
        promising = np.argsort(-savings, axis=None, kind="stable")[: min((savings > 0).sum(), TRIALS_WITHOUT_GAIN)]
        for site, place in zip(*np.unravel_index(promising, savings.shape), strict=True):
            trial = chosen.copy()
            trials = trials + 1
            trial[place] = site
            trial_tolls, trial_total = shares.tolls(trial, give_up_at=total)
            if trial_total < total * (1 - 1e-6):
                chosen = trial
                tolls = trial_tolls
                total = trial_total
                break
        else:
            break
    return chosen


def _assign(shares: _Shares, chosen: Indices, reaches: Flags) -> Indices:
    """Each customer's place among the chosen. A limit gives way only where a customer has nowhere else to go."""
    held = shares.costs[chosen]
    sizes = shares.sizes
    parts = _transport(shares, chosen, reaches)
    site: Indices = parts.argmax(axis=0)
    whole = parts.max(axis=0) > 1 - 1e-6
    loads = np.bincount(site[whole], sizes[whole], len(chosen))
    for customer in sorted(np.flatnonzero(~whole), key=lambda customer: -sizes[customer]):
        overload = np.maximum(loads + sizes[customer] - shares.limit - 1e-9, 0)
        site[customer] = np.lexsort((held[:, customer], overload, ~reaches[:, customer]))[0]
        loads[site[customer]] += sizes[customer]
    return site


def _transport(shares: _Shares, chosen: Indices, reaches: Flags) -> Floats:
    """The share of each customer that each site takes in the linear optimum; fewer are split than there are sites."""
    from scipy.optimize import linprog  # slow to import, and most plans need none

    held = shares.costs[chosen]
    count, customers = reaches.shape
    tolled = np.where(reaches, held + np.outer(shares.tolls(chosen)[0], shares.sizes), np.inf)
    site = np.argsort(tolled, axis=0, kind="stable")[:SITES_PER_CUSTOMER].ravel()
    customer = np.resize(np.arange(customers), len(site))
    site, customer = site[reaches[site, customer]], customer[reaches[site, customer]]
    pairs = np.arange(len(site))
    takes = coo_array((shares.sizes[customer], (site, pairs)), shape=(count, len(site)))
    result = linprog(
        np.r_[held[site, customer], np.full(count, 100 * held[site, customer].max() + 1)],
        A_ub=block_array([[takes, -eye_array(count)]]),
        b_ub=np.full(count, shares.limit),
        A_eq=coo_array((np.ones(len(site)), (customer, pairs)), shape=(customers, len(site) + count)),
        b_eq=reaches.any(axis=0).astype(np.float64),
        method="highs-ds",
    )
    parts: Floats = coo_array((result.x[: len(site)], (site, customer)), shape=reaches.shape).toarray()
    return parts
