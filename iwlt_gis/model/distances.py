"""Lengths of the legs that a vehicle may take."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Distances:
    """A square matrix in compressed rows, with sorted columns. A pair that is left out cannot be travelled.

    A large city keeps, between orders, only each one's nearest neighbours.
    """

    starts: Ints
    columns: NDArray[np.int32]
    lengths_m: Floats

    @classmethod
    def from_pairs(cls, size: int, origins: ArrayLike, destinations: ArrayLike, lengths_m: ArrayLike) -> "Distances":
        lengths = np.asarray(lengths_m, dtype=np.float64)
        finite = np.isfinite(lengths)
        keys = (np.asarray(origins, dtype=np.int64) * size + np.asarray(destinations, dtype=np.int64))[finite]
        keys, first = np.unique(keys, return_index=True)
        starts = np.searchsorted(keys, np.arange(size + 1) * size).astype(np.int64)
        return cls(starts, (keys % max(size, 1)).astype(np.int32), lengths[finite][first])

    @classmethod
    def from_dense(cls, matrix: ArrayLike) -> "Distances":
        square = np.asarray(matrix, dtype=np.float64)
        origins, destinations = np.nonzero(np.isfinite(square))
        return cls.from_pairs(len(square), origins, destinations, square[origins, destinations])

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def origins(self) -> Ints:
        """Of each stored leg, as ``columns`` holds its destination."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    def transposed(self) -> "Distances":
        return Distances.from_pairs(len(self), self.columns, self.origins, self.lengths_m)

    def among(self, nodes: ArrayLike) -> "Distances":
        """The legs between these places, which are numbered anew in this order."""
        chosen = np.asarray(nodes, dtype=np.int64)
        position = np.full(len(self), -1)
        position[chosen] = np.arange(len(chosen))
        is_chosen = position >= 0
        kept = np.flatnonzero(np.repeat(is_chosen, np.diff(self.starts)) & is_chosen[self.columns])
        origins = np.repeat(position, np.diff(np.searchsorted(kept, self.starts)))
        return Distances.from_pairs(len(chosen), origins, position[self.columns[kept]], self.lengths_m[kept])

    def between(self, origin: int, destination: int) -> float:
        if origin == destination:
            return 0.0
        first = self.starts[origin]
        last = self.starts[origin + 1]
        at = first + self.columns[first:last].searchsorted(destination)
        return float(self.lengths_m[at]) if at < last and self.columns[at] == destination else math.inf

    def block(self, origins: ArrayLike | None = None, destinations: ArrayLike | None = None) -> Floats:
        """A dense part of the matrix, by default all of it, with infinity for the pairs left out."""
        everywhere = np.arange(len(self))
        rows = everywhere if origins is None else np.asarray(origins, dtype=np.int64)
        wanted = everywhere if destinations is None else np.asarray(destinations, dtype=np.int64)
        result = np.empty((len(rows), len(wanted)))
        for at, origin in enumerate(rows):
            row = np.full(len(self), np.inf)
            stored = slice(self.starts[origin], self.starts[origin + 1])
            row[self.columns[stored]] = self.lengths_m[stored]
            row[origin] = 0.0
            result[at] = row[wanted]
        return result
