"""Where lines join: at shared vertices, and where an end lies near another line. Never by merely crossing."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array

from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices
from iwlt_gis.network.graphs.lines import SAME_SPOT_M, Lines

_SHORT_M = 3.0


@dataclass(frozen=True, slots=True)
class Junctions:
    """Positions on the lines; those with one label are one node. Every line end is among them."""

    position: Floats
    label: Indices
    bridged: Floats  # a row per near miss that was joined: the position of the end, and of the spot it joins


def find_junctions(lines: Lines, join_within_m: float) -> Junctions:
    vertex, label = _shared_vertices(lines)
    end, target = _near_joins(lines, vertex, label, max(join_within_m, SAME_SPOT_M))
    position = lines.position[vertex]
    bridged = np.column_stack([position[end], target])
    return Junctions(np.concatenate([position, target]), np.concatenate([label, label[end]]), bridged)


def _is_end(lines: Lines, vertex: Indices) -> Flags:
    line = lines.line_of_vertex[vertex]
    is_end: Flags = (vertex == lines.first_vertex[line]) | (vertex == lines.last_vertex[line])
    return is_end


def _shared_vertices(lines: Lines) -> tuple[Indices, Indices]:
    """The vertices that are ends or are shared, in order, and a label for each spot.

    Lines of different levels share a spot only if one of them ends there, as a bridge does on its quay.
    """
    grid = np.round(lines.xy / SAME_SPOT_M)
    # A complex number holds a pair, so that pairs can be sorted and compared at once.
    spot = np.unique(grid[:, 0] + 1j * grid[:, 1], return_inverse=True)[1]
    is_end = _is_end(lines, np.arange(len(spot)))
    has_end = np.bincount(spot, weights=is_end)[spot] > 0
    level = np.where(has_end, 0, lines.level[lines.line_of_vertex])
    label = np.unique(spot + 1j * level, return_inverse=True)[1]
    vertex = np.flatnonzero(is_end | (np.bincount(label)[label] > 1))
    return vertex, np.unique(label[vertex], return_inverse=True)[1]


def _near_joins(lines: Lines, vertex: Indices, label: Indices, within_m: float) -> tuple[Indices, Floats]:
    """Which of the vertices are ends that join another line, and at which position."""
    ends = np.flatnonzero(_is_end(lines, vertex))
    spot_and_level = label[ends] + 1j * lines.level[lines.line_of_vertex[vertex[ends]]]
    ends = ends[np.unique(spot_and_level, return_index=True)[1]]  # one asks for all that end together
    xy = lines.xy[vertex[ends]]
    # Only the bounds are compared, and a diagonal has those of a square at a third of the cost.
    near, other = lines.tree.query(shapely.linestrings(np.stack([xy - within_m, xy + within_m], axis=1)))
    apart = ~_linked_already(lines, vertex, label, (ends[near], other), 2 * within_m + _SHORT_M)
    end = ends[near[apart]]
    other = other[apart]
    close = shapely.dwithin(shapely.points(lines.xy[vertex[end]]), lines.geometry[other], within_m + 1e-9)
    end = end[close]
    other = other[close]

    # An end near the other line's end joins that end. One near its middle joins only on its own level.
    xy = lines.xy[vertex[end]]
    to_start_m = np.hypot(*(lines.xy[lines.first_vertex[other]] - xy).T)
    to_end_m = np.hypot(*(lines.xy[lines.last_vertex[other]] - xy).T)
    end_to_end = np.minimum(to_start_m, to_end_m) <= within_m + 1e-9
    nearer_end = np.where(to_start_m <= to_end_m, lines.start[other], lines.end[other])
    target = np.where(end_to_end, nearer_end, lines.locate(other, shapely.points(xy)))
    joins = end_to_end | (lines.level[lines.line_of_vertex[vertex[end]]] == lines.level[other])

    # A line that nearly closes on itself is closed.
    ring_gap_m = np.hypot(*(lines.xy[lines.first_vertex] - lines.xy[lines.last_vertex]).T)
    ring = (ring_gap_m > SAME_SPOT_M) & (ring_gap_m <= within_m) & (lines.end - lines.start > 4 * within_m)
    ring_start = np.searchsorted(vertex, lines.first_vertex[ring])
    return np.concatenate([end[joins], ring_start]), np.concatenate([target[joins], lines.end[ring]])


def _linked_already(
    lines: Lines, vertex: Indices, label: Indices, pairs: tuple[Indices, Indices], short_m: float
) -> Flags:
    """Whether each end is on the other line, or two short steps from it.

    To join those would bypass the short lines, and with them a limit: a bollard is such a line.
    """
    end, other = pairs
    line = lines.line_of_vertex[vertex]
    count = len(vertex)
    if not len(end):
        return np.zeros(0, dtype=bool)
    short = np.flatnonzero((np.diff(line) == 0) & (np.diff(lines.position[vertex]) <= short_m))
    tail = np.r_[label[short], label[short + 1], label]
    head = np.r_[label[short + 1], label[short], label]
    step = csr_array((np.ones(len(tail), dtype=bool), (tail, head)), shape=(count, count))
    on_line = csr_array((np.ones(count, dtype=bool), (label, line)), shape=(count, len(lines)))
    return np.asarray((step @ step @ on_line)[label[end], other], dtype=bool)
