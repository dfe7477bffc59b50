"""Shortest paths over the open arcs of a graph, in batches that keep memory small."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, least_per_group, matches
from iwlt_gis.network.graphs.graph import Graph

_CELLS_PER_BATCH = 2_000_000
_NEIGHBOURS_PER_BATCH = 64


def batches(count: int, width: int) -> Iterator[slice]:
    """Slices of ``count`` rows, each few enough to hold at ``width`` cells a row."""
    size = max(_CELLS_PER_BATCH // max(width, 1), 1)
    return (slice(first, first + size) for first in range(0, count, size))


def cost_matrix(count: int, tail: Indices, head: Indices, cost: Floats) -> csr_array:
    """For arcs of which no two are parallel. A cost of zero stays an arc."""
    return csr_array((cost, (tail.astype(np.int32), head.astype(np.int32))), shape=(count, count))


def fold_trees(predecessor: Indices, values: np.ndarray, combine: Callable[..., np.ndarray] = np.add) -> np.ndarray:
    """Combine each node's value with those of its ancestors, as ``combine(nearer the root, farther)``.

    Each row of ``predecessor`` is a tree from Dijkstra; a root's value must be neutral. It takes log(depth) rounds.
    """
    own = np.arange(predecessor.size).reshape(predecessor.shape)
    parent = np.where(predecessor < 0, own, own[:, :1] + predecessor).ravel()
    folded = values.ravel()
    while not np.array_equal(grandparent := parent[parent], parent):
        folded = combine(folded[parent], folded)
        parent = grandparent
    return folded.reshape(predecessor.shape)


class Router:
    """Costs are metres, or at least never less than the metres covered."""

    def __init__(self, graph: Graph, open_arcs: Flags, edge_cost: Floats) -> None:
        self.graph = graph
        cost = np.tile(edge_cost, 2)
        arcs = np.flatnonzero(open_arcs & (graph.tail != graph.head))
        key = graph.tail[arcs] * graph.node_count + graph.head[arcs]
        cheapest = least_per_group(key, cost[arcs])
        self._arcs = arcs[cheapest]
        self._keys = key[cheapest]
        self.costs = cost_matrix(graph.node_count, graph.tail[self._arcs], graph.head[self._arcs], cost[self._arcs])

    def _arc(self, tail: Indices, head: Indices) -> Indices:
        return self._arcs[np.searchsorted(self._keys, tail.astype(np.intp) * self.graph.node_count + head)]

    def totals(self, origins: Indices, destinations: Indices, *edge_values: Floats) -> list[Floats]:
        """Each of the values summed along the cheapest paths between nodes; infinite where there is none."""
        back = len(destinations) < len(origins)
        costs, sources, targets = (self.costs.T, destinations, origins) if back else (self.costs, origins, destinations)
        totals = [np.empty((len(sources), len(targets))) for _ in edge_values]
        for batch in batches(len(sources), self.graph.node_count):
            cost, predecessor = dijkstra(costs, indices=sources[batch], return_predecessors=True)
            tree, node = np.nonzero(predecessor >= 0)
            before = predecessor[tree, node]
            edge = (self._arc(node, before) if back else self._arc(before, node)) % self.graph.edge_count
            for total, values in zip(totals, edge_values, strict=True):
                steps = np.zeros(cost.shape)
                steps[tree, node] = values[edge]
                total[batch] = np.where(np.isinf(cost), np.inf, fold_trees(predecessor, steps))[:, targets]
        return [total.T for total in totals] if back else totals

    def arcs_between(self, origins: Indices, destinations: Indices) -> list[Indices]:
        """The arcs of the cheapest path for each pair of nodes, which must have one."""
        if (origins < 0).any() or (destinations < 0).any():
            raise ValueError("A path was asked for a place that did not join the network.")
        found = [np.empty(0, dtype=np.intp)] * len(origins)
        straight = np.hypot(*(self.graph.node_xy[origins] - self.graph.node_xy[destinations]).T)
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
            for index, arcs in zip(
                pair[ready], self._trace(nodes, predecessor, tree[ready], target[ready]), strict=False
            ):
                found[index] = arcs
        if not done.all():
            raise ValueError("A path was asked between places that are not connected.")
        return found

    def _trace(self, nodes: Indices, predecessor: Indices, tree: Indices, node: Indices) -> list[Indices]:
        """Walk back from all the targets at once."""
        count = len(tree)
        walker = np.arange(len(tree))
        steps = []
        while True:
            before = predecessor[tree[walker], node]
            walker = walker[before >= 0]
            node = node[before >= 0]
            before = before[before >= 0]
            steps.append((walker, self._arc(nodes[before], nodes[node])))
            if not len(walker):
                break
            node = before
        walker, arcs = (np.concatenate(column) for column in zip(*reversed(steps), strict=True))
        return np.split(arcs[np.argsort(walker, kind="stable")], np.cumsum(np.bincount(walker, minlength=count))[:-1])

    def nearest(self, places: Indices, count: int) -> tuple[Indices, Indices, Floats]:
        """From each of these nodes, the ``count`` nearest others of them, nearest first, as positions in ``places``."""
        count = min(count, len(places) - 1)
        found = [(np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp), np.empty(0))]
        if count < 1:
            return found[0]
        xy = self.graph.node_xy[places]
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
        if not len(sources):
            return
        whole = 4 * np.ptp(self.graph.node_xy, axis=0).sum()
        by_place = KDTree(self.graph.node_xy[sources]).indices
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
