"""Street lengths in the form that the kernels read, and what lies near each order."""

import numpy as np

from iwlt_gis.model.distances import Distances, Floats
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.records import Indices
from iwlt_gis.solvers.search.kernels.records.problem import Streets

_MOST_DENSE_PLACES = 2500
_NEAR_ORDERS = 64


def is_mirrored(problem: Problem) -> bool:
    """A collection is solved as a delivery that runs backwards in time."""
    return problem.rules.flow == "collection"


def networks_of(problem: Problem) -> list[Distances]:
    return list(dict.fromkeys(problem.streets[kind.name] for kind in problem.vehicle_types))


def far_m(problem: Problem) -> float:
    """Stands for a leg that cannot be travelled: longer than any detour round it."""
    return 4 * max(float(network.lengths_m.max(initial=1.0)) for network in networks_of(problem))


def streets_of(problem: Problem) -> Streets:
    networks = [network.transposed() if is_mirrored(problem) else network for network in networks_of(problem)]
    if len(problem.places) <= _MOST_DENSE_PLACES:
        square = np.minimum([network.block() for network in networks], far_m(problem))
        return Streets(square.ravel(), np.zeros(0, np.int64), np.zeros(0, np.int32))
    sizes = np.concatenate([[0], *(np.diff(network.starts) for network in networks)])
    return Streets(
        np.concatenate([network.lengths_m for network in networks]),
        np.cumsum(sizes, dtype=np.int64),
        np.concatenate([network.columns for network in networks]).astype(np.int32),
    )


def nearest_orders(problem: Problem) -> tuple[Indices, Floats]:
    """Each order followed by its nearest, on any network, and the distance to the few nearest of them."""
    count = len(problem.orders)
    first = problem.first_order
    networks = networks_of(problem)
    near = np.empty((count, min(count, _NEAR_ORDERS)), np.int32)
    neighbour_m = np.full(count, np.inf)
    for order in range(count):
        lengths_m = np.full(first + count, np.inf)
        for network in networks:
            row = slice(network.starts[first + order], network.starts[first + order + 1])
            lengths_m[network.columns[row]] = np.minimum(lengths_m[network.columns[row]], network.lengths_m[row])
        lengths_m = lengths_m[first:]
        lengths_m[order] = -1
        nearest = np.sort(np.argpartition(lengths_m, near.shape[1] - 1)[: near.shape[1]])
        near[order] = nearest[np.argsort(lengths_m[nearest], kind="stable")]
        if count > 1:
            neighbour_m[order] = lengths_m[near[order, 1:4]].mean()
    return near, neighbour_m
