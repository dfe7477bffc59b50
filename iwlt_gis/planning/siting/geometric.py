"""Karademir's sites, placed on the plane without regard to water or streets, and then moved to real quays."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from iwlt_gis.model.distances import Floats
from iwlt_gis.planning.siting.data import Siting, SitingInput

RESTARTS = 8
MAX_ROUNDS = 60


def k_means(data: SitingInput, count: int) -> Siting:
    """The weighted centres of clusters of customers. Open satellites are centres that stay put."""
    # Sorted, so that the order of the rows does not steer the draws.
    order = np.lexsort(data.customer_xy.T)
    xy = data.customer_xy[order]
    weights = data.weights[order]
    fixed = data.candidate_xy[data.is_open]
    rng = np.random.default_rng(0)
    tries = [_settled(xy, weights, _seeds(xy, weights, fixed, count, rng), len(fixed)) for _ in range(RESTARTS)]
    return _moved_to_quays(data, min(tries, key=lambda centres: weights @ KDTree(centres).query(xy)[0] ** 2), count)


def proximity_ring(data: SitingInput, count: int, proximity: float) -> Siting:
    """Evenly round the edge of the customers' bounding box (four lie mid-side), then ``proximity`` of the way in."""
    low = data.customer_xy.min(axis=0)
    high = data.customer_xy.max(axis=0)
    angles = 2 * np.pi * np.arange(count) / count
    ring = np.c_[np.cos(angles), np.sin(angles)] * (high - low) / 2
    return _moved_to_quays(data, (low + high) / 2 + (1 - proximity) * ring, count)


def _seeds(xy: Floats, weights: Floats, fixed: Floats, count: int, rng: np.random.Generator) -> Floats:
    """The draw of k-means++."""
    centres = list(fixed) or [xy[rng.choice(len(xy), p=weights / weights.sum())]]
    squares = KDTree(centres).query(xy)[0] ** 2
    while len(centres) < count:
        odds = weights * squares + 1e-12
        centres.append(xy[rng.choice(len(xy), p=odds / odds.sum())])
        squares = np.minimum(squares, ((xy - centres[-1]) ** 2).sum(axis=1))
    return np.array(centres, dtype=np.float64)


def _settled(xy: Floats, weights: Floats, centres: Floats, fixed: int) -> Floats:
    """Lloyd's rounds; scipy's take neither weights nor fixed centres."""
    for _ in range(MAX_ROUNDS):
        cluster = KDTree(centres).query(xy)[1]
        mass = np.bincount(cluster, weights, len(centres))
        sums = np.column_stack([np.bincount(cluster, weights * axis, len(centres)) for axis in xy.T])
        moves = (mass > 0) & (np.arange(len(centres)) >= fixed)
        before = centres
        centres = centres.copy()
        centres[moves] = sums[moves] / mass[moves, None]
        if np.abs(centres - before).max() < 0.5:
            break
    return centres


def _moved_to_quays(data: SitingInput, points: Floats, count: int) -> Siting:
    """Match each point to a quay of its own, the open ones first, by the least sum of squared distances."""
    from scipy.optimize import linear_sum_assignment  # slow to import, and most plans need none

    squares = cdist(points, data.candidate_xy, "sqeuclidean")
    _, chosen = linear_sum_assignment(squares - data.is_open * (squares.max() + 1) * count)
    return data.to_nearest(chosen, proven_optimal=False)
