"""Array types and the few array idioms that the networks share."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Objects = NDArray[np.object_]


def ranges(first: Indices, count: Indices) -> Indices:
    """The runs ``first[i], first[i] + 1, ...`` of ``count[i]`` numbers each, end to end."""
    return np.repeat(first - np.cumsum(count) + count, count) + np.arange(count.sum())


def matches(left: Indices, right: Indices) -> tuple[Indices, Indices]:
    """Every pair of positions at which the two arrays hold the same value."""
    order = np.argsort(right, kind="stable")
    first = np.searchsorted(right[order], left)
    count = np.searchsorted(right[order], left, side="right") - first
    return np.repeat(np.arange(len(left)), count), order[ranges(first, count)]


def least_per_group(group: Indices, *keys: np.ndarray) -> Indices:
    """The position of each group's least member, in order of group. Later keys break ties."""
    order = np.lexsort((*reversed(keys), group))
    is_first: Flags = np.diff(group[order], prepend=-1) != 0
    return order[is_first]


def components(count: int, tail: Indices, head: Indices, *, strong: bool = False) -> Indices:
    """A label per node. With ``strong``, nodes share one only if each can be reached from the other."""
    links = csr_array((np.ones(len(tail), dtype=bool), (tail, head)), shape=(count, count))
    _, labels = connected_components(links, connection="strong" if strong else "weak")
    return np.asarray(labels, dtype=np.intp)


def flags_at(positions: Indices, count: int) -> Flags:
    """``count`` flags, raised at these positions."""
    flags = np.zeros(count, dtype=bool)
    flags[positions] = True
    return flags


def text_column(texts: Iterable[str | None], index: np.ndarray) -> pd.Categorical:
    """``texts[index]``, at a byte or two a row."""
    codes, distinct = pd.factorize(np.array(list(texts), dtype=object))
    return pd.Categorical.from_codes(codes[index], pd.Index(distinct, dtype=object))
