"""Capacitated assignment: each order to one satellite, at the least distance, within a bound on each satellite."""

import highspy
import numpy as np
from scipy import sparse

from iwlt_gis.core import highs
from iwlt_gis.model.distances import Floats, Ints

UNASSIGNED = -1
MOST_PAIRS = 60_000  # beyond so many pairs, an order is offered only its nearer satellites
FEWEST_OFFERS = 8
DOUBTFUL_ORDERS = 40  # decided in whole numbers, beside those that the relaxation splits
MOST_NODES = 20  # not a time limit, so that the answer does not depend on the machine
GOOD_ENOUGH_GAP = 0.002
UNSERVED_ORDER = 2  # prices, where the longest leg costs 1
UNSERVED_USUAL_SIZE = 20


class Allocation:
    """Solves one assignment again and again for changing bounds.

    The relaxation, warm-started, settles nearly all orders. An integer model decides those that it splits, together
    with those that are cheapest to move.
    """

    def __init__(self, length_m: Floats, sizes: Floats) -> None:
        """``length_m`` is by satellite and order, and infinite where the pair is not allowed."""
        self.length_m = length_m
        self.sizes = sizes
        satellites, orders = length_m.shape
        kept = np.argsort(length_m, axis=0, kind="stable")[: max(FEWEST_OFFERS, MOST_PAIRS // max(orders, 1))]
        satellite = kept.ravel()
        order = np.tile(np.arange(orders), len(kept))
        allowed = np.isfinite(length_m[satellite, order])
        satellite = satellite[allowed]
        order = order[allowed]
        costs = length_m[satellite, order] / max(length_m[satellite, order].max(initial=0), 1)
        # The last satellite stands for no service, priced by volume as the service level is.
        self._satellite = np.concatenate([satellite, np.full(orders, satellites)])
        self._order = np.concatenate([order, np.arange(orders)])
        self._costs = np.concatenate(
            [costs, UNSERVED_ORDER + UNSERVED_USUAL_SIZE * sizes / (np.median(sizes) if orders else 1)]
        )
        self._relaxation: highspy.Highs | None = None

    def solve(self, bounds: Floats) -> Ints:
        """The satellite of each order, or UNASSIGNED."""
        if not self.length_m.size:
            return np.full(len(self.sizes), UNASSIGNED)
        if np.array_equal(self.sizes, np.round(self.sizes)):
            bounds = np.floor(bounds + 1e-9)
        nearest = np.where(np.isfinite(self.length_m).any(axis=0), self.length_m.argmin(axis=0), UNASSIGNED)
        if (self.loads(nearest) <= bounds).all():
            return nearest
        limits = np.append(bounds, np.inf)
        chosen = self._round(limits, *self._relax(limits))
        assigned = np.full(len(self.sizes), UNASSIGNED)
        assigned[self._order[chosen]] = self._satellite[chosen]
        return np.where(assigned == len(bounds), UNASSIGNED, assigned)

    def loads(self, assigned: Ints) -> Floats:
        served = assigned != UNASSIGNED
        return np.bincount(assigned[served], self.sizes[served], minlength=len(self.length_m)).astype(np.float64)

    def _model(self, pairs: Ints, limits: Floats) -> highspy.Highs:
        """A column for each pair; a row for each satellite, then one for each order among the pairs."""
        count = len(pairs)
        columns = np.arange(len(pairs), dtype=np.int32)
        orders, rows = np.unique(self._order[pairs], return_inverse=True)
        values = np.concatenate([self.sizes[self._order[pairs]], np.ones(count)])
        at = np.concatenate([self._satellite[pairs], len(limits) + rows]), np.tile(columns, 2)
        matrix = sparse.csr_array((values, at), shape=(len(limits) + len(orders), count))
        lower = np.append(np.zeros(len(limits)), np.ones(len(orders)))
        upper = np.append(limits, np.ones(len(orders)))
        model = highs.new_model()
        model.addVars(count, np.zeros(count), np.full(count, np.inf))
        model.changeColsCost(count, columns, self._costs[pairs])
        model.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        return model

    def _relax(self, limits: Floats) -> tuple[Floats, Floats]:
        """Each pair's share, and its reduced cost."""
        if self._relaxation is None:
            self._relaxation = self._model(np.arange(len(self._costs)), limits)
        for row, limit in enumerate(limits):
            self._relaxation.changeRowBounds(row, -np.inf, limit)
        highs.run(self._relaxation)
        solution = self._relaxation.getSolution()
        return np.array(solution.col_value), np.array(solution.col_dual)

    def _round(self, limits: Floats, shares: Floats, reduced_costs: Floats) -> Ints:
        whole = shares > 1 - 1e-7
        if whole.sum() == len(self.sizes):
            return np.flatnonzero(whole)
        regret = np.full(len(self.sizes), np.inf)
        np.minimum.at(regret, self._order[~whole], reduced_costs[~whole])
        doubtful = np.ones(len(self.sizes), dtype=bool)
        doubtful[self._order[whole]] = False
        doubtful[np.argsort(regret, kind="stable")[: doubtful.sum() + DOUBTFUL_ORDERS]] = True
        settled = np.flatnonzero(whole & ~doubtful[self._order])
        pairs = np.flatnonzero(doubtful[self._order])
        used = np.bincount(self._satellite[settled], self.sizes[self._order[settled]], minlength=len(limits))
        model = self._model(pairs, np.maximum(limits - used, 0))
        highs.make_integer(model, np.arange(len(pairs)))
        highs.set_options(model, mip_max_nodes=MOST_NODES, mip_rel_gap=GOOD_ENOUGH_GAP, mip_allow_restart=False)
        highs.run(model)
        if not highs.has_solution(model):
            return np.flatnonzero(whole)
        return np.append(settled, pairs[np.array(model.getSolution().col_value) > 0.5])
