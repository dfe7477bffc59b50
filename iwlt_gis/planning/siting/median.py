"""The p-median: the least weighted distance from each customer to its nearest site.

Swaps give a good answer. Branch and bound then proves it, or finds a better one. Its bounds come from dropping the
rule that each customer is assigned once, and putting a price on each customer instead.
"""

from dataclasses import dataclass, replace

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.planning.siting.data import Flags, Indices, Siting, SitingInput
from iwlt_gis.planning.siting.interchange import greedy_sites, swapped_sites, total_cost

GAP = 1e-9  # a relative gap that is only rounding
ROOT_STEPS = 400
BRANCH_STEPS = 40
PATIENCE = 8  # steps without a better bound before the step is halved
# The proof is given up after looking at this many pairs of a candidate and a customer: some seconds' work.
MAX_WORK = 400_000_000


@dataclass(frozen=True, eq=False)
class _Branch:
    taken: Flags
    barred: Flags
    prices: Floats


@dataclass(frozen=True, eq=False)
class _Relaxation:
    prices: Floats
    worth: Floats  # what each candidate would earn at those prices
    ranking: Indices  # the taken candidates, then the free ones by worth, then the barred
    bound: float


def p_median(data: SitingInput, count: int) -> Siting:
    costs = data.costs()
    chosen = greedy_sites(costs, np.flatnonzero(data.is_open), count)
    if count in (1, len(costs), data.is_open.sum()):
        return data.to_nearest(chosen, proven_optimal=True)
    search = _BranchAndBound(costs, swapped_sites(costs, chosen, data.is_open), data.is_open)
    proven = search.run()
    return data.to_nearest(search.best, proven_optimal=proven)


class _BranchAndBound:
    def __init__(self, costs: Floats, start: Indices, is_open: Flags) -> None:
        self.costs = costs
        self.is_open = is_open
        self.count = len(start)
        self.best = start
        self.total = total_cost(costs, start)
        self.work = 0

    def run(self) -> bool:
        """Whether every branch was closed."""
        prices = np.sort(self.costs[self.best], axis=0)[:2].mean(axis=0)
        branches = [_Branch(self.is_open, np.zeros_like(self.is_open), prices)]
        steps = ROOT_STEPS
        while branches and self.work < MAX_WORK:
            branch = branches.pop()
            if self.count in (branch.taken.sum(), (~branch.barred).sum()):
                self._offer(np.flatnonzero(branch.taken if branch.taken.sum() == self.count else ~branch.barred))
                continue
            relaxation = self._ascend(branch, steps)
            if not self._is_hopeless(relaxation.bound):
                self._offer(relaxation.ranking[: self.count], within=1.02)
                branches += self._children(branch, relaxation)
            steps = BRANCH_STEPS
        return not branches

    def _is_hopeless(self, bound: float | Floats) -> np.bool_ | Flags:
        return np.greater_equal(bound, self.total * (1 - GAP))

    def _offer(self, chosen: Indices, within: float = 1.0) -> None:
        """Keep a better answer; one that is nearly so is given the chance of swaps."""
        if total_cost(self.costs, chosen) < within * self.total:
            chosen = swapped_sites(self.costs, chosen, self.is_open)
            self.work += self.costs.size
            if (total := total_cost(self.costs, chosen)) < self.total:
                self.best = chosen
                self.total = total

    def _ascend(self, branch: _Branch, steps: int) -> _Relaxation:
        """The best bound that subgradient steps reach from the branch's prices."""
        rows = np.flatnonzero(~branch.barred)
        size = len(self.costs)
        # Any prices give a bound. Capping them keeps each step to a few pairs a customer.
        ceiling = np.minimum(1.5 * branch.prices + 1, self.costs[branch.taken].min(axis=0, initial=np.inf))
        block = self.costs[rows]
        row, customer = np.nonzero(block < ceiling)
        site = rows[row]
        near = block[row, customer]
        priority = np.where(branch.taken, -np.inf, np.where(branch.barred, np.inf, 0))
        prices = np.minimum(branch.prices, ceiling)
        step = 2.0
        stalled = 0
        best = _Relaxation(prices, np.zeros(size), rows, -np.inf)
        self.work += block.size // 4
        for _ in range(steps):
            self.work += len(site) + 5_000
            earned = np.maximum(prices[customer] - near, 0)
            worth = np.bincount(site, earned, size).astype(np.float64, copy=False)
            ranking = np.argsort(priority - worth, kind="stable")
            is_chosen = np.zeros(size, dtype=bool)
            is_chosen[ranking[: self.count]] = True
            bound = float(prices.sum() - worth[is_chosen].sum())
            stalled = stalled + 1
            if bound > best.bound:
                best = _Relaxation(prices, worth, ranking, bound)
                stalled = 0
            missing = 1.0 - np.bincount(customer, is_chosen[site] & (earned > 0), len(prices))
            missing[(prices >= ceiling) & (missing > 0)] = 0
            if self._is_hopeless(bound) or not missing.any():
                break
            if stalled == PATIENCE:
                step = step / 2
                stalled = 0
            prices = np.clip(prices + step * (1.001 * self.total - bound) / (missing @ missing) * missing, 0, ceiling)
        return best

    def _children(self, branch: _Branch, relaxation: _Relaxation) -> list[_Branch]:
        """Settle the candidates that a better answer must have or cannot have, and split on one of the others."""
        worth = relaxation.worth
        ranking = relaxation.ranking
        bound = relaxation.bound
        if self._is_hopeless(bound):
            return []
        inside = ranking[: self.count]
        outside = ranking[self.count :]
        taken = branch.taken.copy()
        barred = branch.barred.copy()
        taken[inside] |= self._is_hopeless(bound + worth[inside] - worth[outside[0]])
        barred[outside] |= self._is_hopeless(bound + worth[inside[-1]] - worth[outside])
        settled = _Branch(taken, barred, relaxation.prices)
        doubtful = inside[~taken[inside]]
        if not len(doubtful) or (~barred).sum() == self.count:
            return [settled]
        is_split = np.arange(len(worth)) == doubtful[0]
        return [replace(settled, barred=barred | is_split), replace(settled, taken=taken | is_split)]
