"""Random numbers from a state that each thread holds itself, so that no other can disturb a seed."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined
from iwlt_gis.solvers.search.kernels.intrinsics import int64
from iwlt_gis.solvers.search.kernels.records.run import RunRow


@inlined
def uniform(run: RunRow) -> float:
    """Above 0 and below 1, from the upper bits of Knuth's linear congruential generator."""
    run.seed = run.seed * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (int64(run.seed >> np.uint64(24)) + 0.5) / 2.0**40


@inlined
def below(run: RunRow, count: int) -> int:
    return int(uniform(run) * count)
