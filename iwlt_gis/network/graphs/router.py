"""Shortest paths over the open arcs of a graph, in batches that keep memory small."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, least_per_group, matches
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.network.graphs.moves import Moves, free_moves

Value = TypeVar("Value", bound=np.generic)

CELLS_PER_FOLD = 100_000  # folding jumps about in its arrays, so they should fit the processor's cache
_CELLS_PER_BATCH = 2_000_000
_NEIGHBOURS_PER_BATCH = 64


def batches(count: int, width: int, cells: int = _CELLS_PER_BATCH) -> Iterator[slice]:
    """Slices of ``count`` rows, each few enough to hold at ``width`` cells a row."""
    size = max(cells // max(width, 1), 1)
    return (slice(first, first + size) for first in range(0, count, size))


def cost_matrix(count: int, tail: Indices, head: Indices, cost: Floats) -> csr_array:
    """For arcs of which no two are parallel. A cost of zero stays an arc."""
    return csr_array((cost, (tail.astype(np.int32), head.astype(np.int32))), shape=(count, count))


@dataclass(frozen=True)
class Trees:
    """The best ways from some sources to every state: a row for each source, and a column for each state."""

    cost: Floats  # infinite where there is no way
    predecessor: Indices  # negative at the source, and where there is no way
    arc: Indices  # by which each state is entered, where it has a predecessor

    def along(self, step_values: Floats) -> Floats:
        """For each state, the sum of these values of the steps that lead to it."""
        (sums,) = fold_trees(self.predecessor, [np.where(self.predecessor < 0, 0, step_values)])
        return np.where(np.isinf(self.cost), np.inf, sums)

    def totals(self, arc_values: Sequence[Floats], targets: Indices) -> list[Floats]:
        """Each of the values, summed over the arcs that lead to each target."""
        steps = [np.where(self.predecessor < 0, 0, values[self.arc]) for values in arc_values]
        no_way = np.isinf(self.cost[:, targets])
        return [np.where(no_way, np.inf, sums[:, targets]) for sums in fold_trees(self.predecessor, steps)]

    def arcs_to(self, tree: Indices, target: Indices) -> list[Indices]:
        return _trace(self.predecessor, tree, target, lambda tree, _, state: self.arc[tree, state])


def fold_trees(
    predecessor: Indices,
    arrays: Sequence[NDArray[Value]],
    combine: Callable[[NDArray[Value], NDArray[Value]], NDArray[Value]] = np.add,
) -> list[NDArray[Value]]:
    """In each array, combine each node's value with those of its ancestors, as ``combine(nearer the root, farther)``.

    Each row of ``predecessor`` is a tree from Dijkstra; a root's value must be neutral. It takes log(depth) rounds.
    """
    own = np.arange(predecessor.size).reshape(predecessor.shape)
    parent = np.where(predecessor < 0, own, own[:, :1] + predecessor).ravel()
    folded = [values.ravel() for values in arrays]
    while not np.array_equal(grandparent := parent[parent], parent):
        folded = [combine(values[parent], values) for values in folded]
        parent = grandparent
    return [values.reshape(predecessor.shape) for values in folded]


def _trace(
    predecessor: Indices, tree: Indices, state: Indices, arc_of: Callable[[Indices, Indices, Indices], Indices]
) -> list[Indices]:
    """Walk back from all the targets at once. ``arc_of`` takes the tree, and the states before and after a step."""
    count = len(tree)
    walker = np.arange(count)
    steps = []
    while True:
        before = predecessor[tree[walker], state]
        goes_on = before >= 0
        walker = walker[goes_on]
        steps.append((walker, arc_of(tree[walker], before[goes_on], state[goes_on])))
        if not len(walker):
            break
        state = before[goes_on]
    walker, arcs = (np.concatenate(column) for column in zip(*reversed(steps), strict=True))
    return np.split(arcs[np.argsort(walker, kind="stable")], np.cumsum(np.bincount(walker, minlength=count))[:-1])


class Router:
    """Costs are metres, or at least never less than the metres covered. Without ``moves``, the states are the nodes."""

    def __init__(self, graph: Graph, open_arcs: Flags, edge_cost: Floats, moves: Moves | None = None) -> None:
        moves = moves or free_moves(graph)
        self._state_count = moves.state_count
        self._state_xy = graph.node_xy[moves.node]
        cost = np.tile(edge_cost, 2)[moves.arc]
        usable = np.flatnonzero(open_arcs[moves.arc] & (moves.tail != moves.head))
        key = moves.tail[usable] * moves.state_count + moves.head[usable]
        cheapest = least_per_group(key, cost[usable])
        kept = usable[cheapest]
        self._arcs = moves.arc[kept]
        self._keys = key[cheapest]
        self.costs = cost_matrix(moves.state_count, moves.tail[kept], moves.head[kept], cost[kept])

    def _arc(self, tail: Indices, head: Indices) -> Indices:
        return self._arcs[np.searchsorted(self._keys, tail.astype(np.intp) * self._state_count + head)]

    def trees(self, sources: Indices, *, back: bool = False) -> Trees:
        """The cheapest ways from these states or, with ``back``, to them."""
        cost, predecessor = dijkstra(self.costs.T if back else self.costs, indices=sources, return_predecessors=True)
        tree, state = np.nonzero(predecessor >= 0)
        before = predecessor[tree, state]
        arc = np.zeros(cost.shape, dtype=np.intp)
        arc[tree, state] = self._arc(state, before) if back else self._arc(before, state)
        return Trees(cost, predecessor, arc)

    def totals(self, origins: Indices, destinations: Indices, *edge_values: Floats) -> list[Floats]:
        """Each of the values summed along the cheapest paths between states; infinite where there is none."""
        back = len(destinations) < len(origins)
        sources, targets = (destinations, origins) if back else (origins, destinations)
        arc_values = [np.tile(values, 2) for values in edge_values]
        totals = [np.empty((len(sources), len(targets))) for _ in edge_values]
        for batch in batches(len(sources), self._state_count, CELLS_PER_FOLD):
            sums = self.trees(sources[batch], back=back).totals(arc_values, targets)
            for total, block in zip(totals, sums, strict=True):
                total[batch] = block
        return [total.T for total in totals] if back else totals

    def arcs_between(self, origins: Indices, destinations: Indices) -> list[Indices]:
        """The arcs of the cheapest path for each pair of states, which must have one."""
        if (origins < 0).any() or (destinations < 0).any():
            raise ValueError("A path was asked for a place that did not join the network.")
        found = [np.empty(0, dtype=np.intp)] * len(origins)
        straight = np.hypot(*(self._state_xy[origins] - self._state_xy[destinations]).T)
        sources, source_of_pair = np.unique(origins, return_inverse=True)
        radius = np.zeros(len(sources))
        np.maximum.at(radius, source_of_pair, 1.5 * straight)
        done = np.zeros(len(sources), dtype=bool)
        for batch, nodes, cost, predecessor in self._widening_searches(sources, radius, done):
            tree, pair = matches(batch, source_of_pair)
            target = np.minimum(np.searchsorted(nodes, destinations[pair]), len(nodes) - 1)
            reached = (nodes[target] == destinations[pair]) & np.isfinite(cost[tree, target])
            done[batch] = np.bincount(tree[~reached], minlength=len(batch)) == 0
            ready = done[batch][tree]
            traced = self._trace_among(nodes, predecessor, tree[ready], target[ready])
            for index, arcs in zip(pair[ready], traced, strict=False):
                found[index] = arcs
        if not done.all():
            raise ValueError("A path was asked between places that are not connected.")
        return found

    def _trace_among(self, nodes: Indices, predecessor: Indices, tree: Indices, target: Indices) -> list[Indices]:
        return _trace(predecessor, tree, target, lambda _, before, after: self._arc(nodes[before], nodes[after]))

    def nearest(self, places: Indices, count: int) -> tuple[Indices, Indices, Floats]:
        """From each of these nodes, the ``count`` nearest others of them, nearest first, as positions in ``places``."""
        from scipy.spatial import KDTree  # slow to import, and a matrix needs none

        count = min(count, len(places) - 1)
        found = [(np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp), np.empty(0))]
        if count < 1:
            return found[0]
        xy = self._state_xy[places]
        radius = 1.5 * KDTree(xy).query(xy, k=[count + 1])[0][:, 0]
        done = np.zeros(len(places), dtype=bool)
        for batch, nodes, cost, _ in self._widening_searches(places, radius, done):
            inside = np.flatnonzero(np.isin(places, nodes))
            block = cost[:, np.searchsorted(nodes, places[inside])]
            block[batch[:, None] == inside] = np.inf
            done[batch] = np.isinf(radius[batch]) | (np.isfinite(block).sum(axis=1) >= count)
            best = np.argsort(block, axis=1, kind="stable")[:, :count]
            length = np.take_along_axis(block, best, axis=1)
            tree, rank = np.nonzero(np.isfinite(length) & done[batch][:, None])
            found.append((batch[tree], inside[best[tree, rank]], length[tree, rank]))
        origin, destination, length = (np.concatenate(column) for column in zip(*found, strict=True))
        order = np.argsort(origin, kind="stable")
        return origin[order], destination[order], length[order]

    def _widening_searches(
        self, sources: Indices, radius: Floats, done: Flags
    ) -> Iterator[tuple[Indices, Indices, Floats, Indices]]:
        """Search around neighbouring sources together, ever wider, until the caller has marked each as done.

        A search sees only the nodes within its radius, so its cost does not grow with the city. It gives the sources'
        positions, those nodes, and the costs and predecessors among them.
        """
        from scipy.spatial import KDTree

        if not len(sources):
            return
        whole = 4 * np.ptp(self._state_xy, axis=0).sum()
        by_place = KDTree(self._state_xy[sources]).indices
        radius += 100
        while len(todo := by_place[~done[by_place]]):
            radius[radius > whole] = np.inf
            # One far-reaching source must not widen the search of all its neighbours.
            scale = np.ceil(np.log2(radius[todo]))
            for alike in (todo[scale == value] for value in np.unique(scale)):
                for batch in np.array_split(alike, -(-len(alike) // _NEIGHBOURS_PER_BATCH)):
                    yield batch, *self._search(sources[batch], radius[batch].max())
            if np.isinf(radius[todo]).all():
                return
            radius *= 2

    def _search(self, sources: Indices, limit: float) -> tuple[Indices, Floats, Indices]:
        nodes = np.flatnonzero(np.isfinite(dijkstra(self.costs, indices=sources, limit=limit, min_only=True)))
        local = self.costs[nodes][:, nodes]
        starts = np.searchsorted(nodes, sources)
        cost, predecessor = dijkstra(local, indices=starts, limit=limit, return_predecessors=True)
        return nodes, cost, predecessor
