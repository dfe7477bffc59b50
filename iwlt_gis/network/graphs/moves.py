"""What a search runs over: the states that a vehicle can be in, and the moves between them."""

from dataclasses import dataclass

import numpy as np

from iwlt_gis.network.graphs.arrays import Flags, Indices, components
from iwlt_gis.network.graphs.graph import Graph


@dataclass(frozen=True)
class Moves:
    """Each move runs along one arc. A state is a node and, where there is no room to turn, the way one came in."""

    tail: Indices  # the state before each move
    head: Indices
    arc: Indices
    node: Indices  # of each state
    start: Indices  # the state in which each place is left; -1 if it did not join
    end: Indices  # and that in which it is reached

    @property
    def state_count(self) -> int:
        return len(self.node)

    def strong_parts(self, open_arcs: Flags) -> Indices:
        """A label per state, shared by states between which one can go there and back."""
        is_open = open_arcs[self.arc]
        return components(self.state_count, self.tail[is_open], self.head[is_open], strong=True)


def free_moves(graph: Graph) -> Moves:
    """For whoever can turn anywhere, the states are the nodes and the moves are the arcs."""
    arcs = np.arange(len(graph.tail))
    return Moves(graph.tail, graph.head, arcs, np.arange(graph.node_count), graph.place_node, graph.place_node)
