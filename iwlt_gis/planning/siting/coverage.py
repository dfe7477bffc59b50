"""Maximal coverage: the most volume within walking distance of a site."""

import numpy as np
from scipy.sparse import block_array, coo_array, eye_array

from iwlt_gis.core import highs
from iwlt_gis.planning.siting.data import Flags, Indices, Siting, SitingInput
from iwlt_gis.planning.siting.interchange import greedy_sites, swapped_sites

MAX_MILP_GROUPS = 2_500
MAX_MILP_NODES = 200


def maximal_coverage(data: SitingInput, count: int, radius_m: float) -> Siting:
    """Among answers that cover as much, swaps look for the one with the least distance."""
    covers = data.lengths_m <= radius_m
    chosen, proven = _most_covering(data, covers, count)
    costs = data.costs()
    outweighs_distance = costs.max(axis=0).sum() / data.weights[data.weights > 0].min()
    costs += ~covers * (outweighs_distance * data.weights)
    nearer = swapped_sites(costs, greedy_sites(costs, chosen, count), data.is_open)
    if proven and data.weights @ covers[nearer].any(axis=0) < data.weights @ covers[chosen].any(axis=0):
        nearer = chosen
    return data.to_nearest(nearer, proven_optimal=proven)


def _most_covering(data: SitingInput, covers: Flags, count: int) -> tuple[Indices, bool]:
    # Customers that the same candidates cover count as one.
    _, first, group = np.unique(np.packbits(covers, axis=0), axis=1, return_index=True, return_inverse=True)
    size = len(covers)
    groups = len(first)
    if groups > MAX_MILP_GROUPS:
        return np.flatnonzero(data.is_open), False
    covered_by = -coo_array(covers[:, first].T, dtype=np.float64)
    rows = block_array([[covered_by, eye_array(groups)], [coo_array(np.ones((1, size))), None]], format="csr")
    model = highs.new_model()  # scipy's copy of HiGHS prints to stdout, which would break --json
    highs.set_options(model, mip_rel_gap=1e-9, mip_max_nodes=MAX_MILP_NODES)
    model.addVars(size + groups, np.r_[data.is_open, np.zeros(groups)], np.ones(size + groups))
    highs.make_integer(model, np.arange(size))
    volumes = np.bincount(group.ravel(), data.weights / data.weights.mean())
    model.changeColsCost(groups, size + np.arange(groups), -volumes.astype(np.float64))
    lower = np.r_[np.full(groups, -np.inf), count]
    upper = np.r_[np.zeros(groups), count]
    model.addRows(groups + 1, lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
    highs.run(model)
    if not highs.has_solution(model):
        return np.flatnonzero(data.is_open), False
    return np.flatnonzero(np.array(model.getSolution().col_value[:size]) > 0.5), highs.is_optimal(model)
