"""Arrays of records, in which kernels keep their data."""

import numpy as np
from numpy.typing import NDArray

Records = NDArray[np.void]


def record(whole: str, real: str) -> np.dtype[np.void]:
    """The type of a record with these whole and these real fields, each named in one string."""
    return np.dtype([(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()])
