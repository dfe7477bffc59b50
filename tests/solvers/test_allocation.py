from itertools import product

import numpy as np
import pytest

from iwlt_gis.solvers.common.allocation import UNASSIGNED, Allocation


@pytest.mark.parametrize("seed", range(5))
def test_allocation_is_the_shortest_within_the_bounds(seed):
    random = np.random.default_rng(seed)
    length_m, sizes = random.uniform(10, 900, (3, 7)), random.integers(1, 4, 7).astype(float)
    allocation, bounds = Allocation(length_m, sizes), np.full(3, sizes.sum() / 3 + 1.5)
    options = (np.array(option) for option in product(range(3), repeat=7))
    least_m = min(length_m[o, range(7)].sum() for o in options if (allocation.loads(o) <= bounds).all())
    assigned = allocation.solve(bounds)
    assert (allocation.loads(assigned) <= bounds).all()
    assert length_m[assigned, range(7)].sum() == pytest.approx(least_m, rel=0.002)


def test_tight_bounds_leave_out_the_least_volume():
    allocation = Allocation(np.array([[1.0, 1.0, 900.0, np.inf]]), np.array([1.0, 1.0, 3.0, 1.0]))
    assert allocation.solve(np.array([3.0])).tolist() == [UNASSIGNED, UNASSIGNED, 0, UNASSIGNED]
