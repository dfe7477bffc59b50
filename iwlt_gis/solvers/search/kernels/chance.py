"""Random numbers from a state that each worker holds itself, so that threads cannot disturb a seed."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined
from iwlt_gis.solvers.search.kernels.machine import int64
from iwlt_gis.solvers.search.kernels.tables import Row


@inlined
def uniform(run: Row) -> float:
    """Above 0 and below 1, from the upper bits of Knuth's linear congruential generator."""
    run.seed = run.seed * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (int64(run.seed >> np.uint64(24)) + 0.5) / 2.0**40


@inlined
def below(run: Row, count: int) -> int:
    return int(uniform(run) * count)
