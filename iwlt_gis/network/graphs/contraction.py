"""Many-to-many lengths on a contracted graph.

Nodes are taken out in rounds, least connected first, and shortcuts keep the lengths among the rest. A shortest path
then climbs to the small core that is left, crosses it and descends. Dijkstra does the first two, which touch few
nodes; the descent is one array operation per round, for many origins at once. This is the idea of PHAST (Delling,
Goldberg, Nowatzyk and Werneck, 2011), without its search for needless shortcuts.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, matches
from iwlt_gis.network.graphs.router import batches, cost_matrix

Arcs = tuple[Indices, Indices, Floats]

_MOST_SHORTCUTS = 400  # a node that would need more stays in the core


class Contraction:
    def __init__(self, costs: csr_array) -> None:
        self._count = costs.shape[0]
        entries = costs.tocoo()
        arcs: Arcs = entries.row.astype(np.intp), entries.col.astype(np.intp), entries.data
        luck = np.random.default_rng(0).random(self._count)  # ties by number would take one node of a chain a round
        self._leaving: list[Arcs] = []
        self._entering: list[Arcs] = []
        while (taken := self._next_round(arcs, luck)).any():
            leaves = taken[arcs[0]]
            enters = taken[arcs[1]]
            self._leaving.append(_some(arcs, leaves))
            self._entering.append(_some(arcs, enters))
            arcs = self._with_shortcuts(_some(arcs, ~(leaves | enters)), self._entering[-1], self._leaving[-1])
        self._core = arcs

    def _next_round(self, arcs: Arcs, luck: Floats) -> Flags:
        """Nodes of which no two are neighbours, each cheaper to take out than its neighbours."""
        tail, head, _ = arcs
        outs = np.bincount(tail, minlength=self._count)
        ins = np.bincount(head, minlength=self._count)
        shortcuts = outs * ins
        taken = (outs + ins > 0) & (shortcuts <= _MOST_SHORTCUTS)
        priority = shortcuts + luck
        taken[np.where(priority[tail] > priority[head], tail, head)] = False
        return taken

    def _with_shortcuts(self, kept: Arcs, entering: Arcs, leaving: Arcs) -> Arcs:
        first, second = matches(entering[1], leaving[0])
        shortcuts = entering[0][first], leaving[1][second], entering[2][first] + leaving[2][second]
        arcs = _joined([kept, _some(shortcuts, shortcuts[0] != shortcuts[1])])
        key = arcs[0] * self._count + arcs[1]
        order = np.argsort(key, kind="stable")  # the kept arcs are in order already, which makes this quick
        first = np.flatnonzero(np.diff(key[order], prepend=-1))
        return arcs[0][order[first]], arcs[1][order[first]], np.minimum.reduceat(arcs[2][order], first)

    def lengths(self, origins: Indices, destinations: Indices) -> Floats:
        """From each of these nodes to each of those, searched from the fewer; infinite where there is no way."""
        if len(origins) <= len(destinations):
            return self._sweep(origins, destinations, _joined([*self._leaving, self._core]), self._entering)
        upward = _reversed(_joined([*self._entering, self._core]))
        return self._sweep(destinations, origins, upward, [_reversed(arcs) for arcs in self._leaving]).T

    def _sweep(self, origins: Indices, destinations: Indices, upward: Arcs, downward: list[Arcs]) -> Floats:
        needed, steps = self._descent(destinations, downward)
        climbed = np.isfinite(dijkstra(cost_matrix(self._count, *upward), indices=origins, min_only=True))
        kept = needed | climbed
        number = np.cumsum(kept) - 1
        size = int(kept.sum())
        tail, head, cost = _some(upward, climbed[upward[0]])
        climb = cost_matrix(size, number[tail], number[head], cost)
        steps = [(number[tail], number[head], cost[:, None]) for tail, head, cost in steps]
        lengths = np.empty((len(origins), len(destinations)))
        for batch in batches(len(origins), 2 * size):
            found = np.ascontiguousarray(dijkstra(climb, indices=number[origins[batch]]).T)
            for tail, head, cost in steps:
                via = found[tail]
                via += cost
                found[head] = np.minimum(via, found[head], out=via)
            lengths[batch] = found[number[destinations]].T
        return lengths

    def _descent(self, destinations: Indices, downward: list[Arcs]) -> tuple[Flags, list[Arcs]]:
        """The nodes above the destinations, and the arcs down from the core in steps that enter no node twice."""
        needed = np.zeros(self._count, dtype=bool)
        needed[destinations] = True
        steps = []
        for arcs in downward:
            arcs = _some(arcs, needed[arcs[1]])
            needed[arcs[0]] = True
            arcs = _some(arcs, np.argsort(arcs[1], kind="stable"))
            turn = np.arange(len(arcs[1])) - np.searchsorted(arcs[1], arcs[1])
            steps += [_some(arcs, turn == value) for value in range(turn.max(initial=-1) + 1)]
        return needed, steps[::-1]


def _reversed(arcs: Arcs) -> Arcs:
    return arcs[1], arcs[0], arcs[2]


def _some(arcs: Arcs, which: Flags | Indices) -> Arcs:
    return arcs[0][which], arcs[1][which], arcs[2][which]


def _joined(groups: list[Arcs]) -> Arcs:
    tail, head, cost = (np.concatenate(column) for column in zip(*groups, strict=True))
    return tail, head, cost
