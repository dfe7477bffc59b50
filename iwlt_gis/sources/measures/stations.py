"""Evenly spaced places along lines, at which something is measured."""

import numpy as np
import shapely


def stations(lines: np.ndarray, step_m: float) -> tuple[np.ndarray, np.ndarray]:
    """Each station's line and its distance along it: the middles of equal pieces no longer than the step."""
    lengths_m = shapely.length(lines)
    counts = np.maximum(np.ceil(lengths_m / step_m), 1).astype(int)
    rows = np.repeat(np.arange(len(lines)), counts)
    ranks = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
    return rows, (ranks + 0.5) * (lengths_m / counts)[rows]
