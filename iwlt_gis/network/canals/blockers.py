"""What stops a vessel: the first blocker on the way that breaks fewest limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from iwlt_gis.network.canals.passage import SIZES, Passage, limits_in
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, matches, text_column
from iwlt_gis.network.graphs.router import cost_matrix, fold_trees
from iwlt_gis.network.graphs.snapping import label

_LIMIT_M = 1e7  # breaking a limit is worse than any detour

_WORDS = {
    "closed": "is closed",
    "barrier": "lets no vessel through",
    "closed_to": "is closed to this class",
    "hours": "is not open all day",
    "max_length_m": "allows a length of {available} m (needed: {needed} m)",
    "max_beam_m": "allows a beam of {available} m (needed: {needed} m)",
    "max_draught_m": "allows a draught of {available} m (needed: {needed} m)",
    "max_air_draught_m": "allows an air draught of {available} m (needed: {needed} m)",
    "clearance_m": "has a clearance of {available} m (needed: {needed} m)",
    "open_clearance_m": "has a clearance of {available} m when open (needed: {needed} m)",
    "width_m": "is {available} m wide (needed: {needed} m)",
    "depth_m": "is {available} m deep (needed: {needed} m)",
    "oneway": "is one-way in the other direction",
    "unknown": "has unknown limits, which the scenario blocks",
}


@dataclass(frozen=True, slots=True)
class Blocker:
    """A waterway, structure or place, and the limit at which it stops a route. ``needed_m`` includes the margin."""

    id: str
    limit: str
    text: str
    needed_m: float = nan
    available_m: float = nan
    xy: tuple[float, float] | None = None


NOT_CONNECTED = Blocker("network", "not_connected", "No waterway links them. `iwlt inspect` shows the gaps.")


def describe(passage: Passage, edge: int, mask: int) -> Blocker:
    """The blocker that an edge is, for breaking these limits."""
    limits = passage.limits
    broken = limits_in(mask)

    def sizes(limit: str) -> dict[str, float]:
        if limit not in SIZES:
            return {"needed": nan, "available": nan}
        return {"needed": round(passage.needed_m[limit], 3), "available": round(passage.available_m[limit][edge], 3)}

    faults = [_WORDS[limit].format_map({key: f"{size:g}" for key, size in sizes(limit).items()}) for limit in broken]
    name = f" ({limits.name[edge]})" if limits.name[edge] else ""
    text = f"{label(limits.kind[edge], limits.id[edge])}{name} {' and '.join(faults)}."
    x, y = limits.graph.lines.xy_at((limits.graph.start[[edge]] + limits.graph.end[[edge]]) / 2)[0]
    first = sizes(broken[0])
    return Blocker(limits.id[edge], broken[0], text, first["needed"], first["available"], (float(x), float(y)))


def unjoined_blockers(places: pd.DataFrame, unjoined: dict[int, str]) -> dict[int, Blocker]:
    """A place that cannot join is its own blocker."""
    ids = places["id"].to_numpy()
    return {row: Blocker(ids[row], "not_joined", text) for row, text in unjoined.items()}


def blocker_columns(blocked: Flags, blockers: Sequence[Blocker]) -> dict[str, Any]:
    """The columns that name the blocker of each ``blocked`` row of a table."""
    distinct = list({id(blocker): blocker for blocker in blockers}.values())
    number = {id(blocker): index for index, blocker in enumerate(distinct)}
    code = np.full(len(blocked), -1, dtype=np.int32)
    code[blocked] = [number[id(blocker)] for blocker in blockers]

    def texts(field: str) -> pd.Categorical:
        return text_column([*(getattr(blocker, field) for blocker in distinct), None], code)

    def numbers(field: str) -> Floats:
        return np.array([*(getattr(blocker, field) for blocker in distinct), nan])[code]

    return {
        "blocked_by": texts("id"),
        "blocked_limit": texts("limit"),
        "needed_m": numbers("needed_m"),
        "available_m": numbers("available_m"),
        "reason": texts("text"),
    }


class Blockers:
    """Searches over turns from arc to arc, so that a limit counts once however many adjoining edges it bars.

    The states of a search are the arcs, then each place as a start, then each place as an end.
    """

    def __init__(self, passage: Passage) -> None:
        self.passage = passage
        self.graph = passage.limits.graph
        self.arc_count, self.place_count = len(self.graph.tail), len(self.graph.place_node)
        self.state_count = self.arc_count + 2 * self.place_count
        self._described: dict[int, Blocker] = {}

    def start(self, place: Indices | int) -> Indices:
        return np.asarray(self.arc_count + place)

    def end(self, place: Indices | int) -> Indices:
        return np.asarray(self.arc_count + self.place_count + place)

    @cached_property
    def _turns(self) -> csr_array:
        graph = self.graph
        nowhere = np.zeros(self.place_count, dtype=np.intp)
        leads_to = np.r_[graph.head, np.where(graph.place_node < 0, -2, graph.place_node), nowhere - 2]
        comes_from = np.r_[graph.tail, nowhere - 1, graph.place_node]
        before, after = matches(leads_to, comes_from)
        # A structure counts by itself, and does not interrupt the rule of the line that it stands on.
        a_segment = np.searchsorted(graph.line[: graph.segment_count], graph.line)
        of_line = np.r_[self.passage.broken[np.r_[a_segment, a_segment + graph.edge_count]], nowhere, nowhere]
        of_gate = np.r_[self.passage.broken * np.tile(self.passage.limits.is_gate, 2), nowhere, nowhere]
        newly = np.bitwise_count(of_line[after] & ~of_line[before]) + np.bitwise_count(of_gate[after])
        length_m = np.r_[graph.length_m, graph.length_m, nowhere, nowhere]
        return cost_matrix(self.state_count, before, after, _LIMIT_M * newly + length_m[after])

    def search(self, places: Indices, *, back: bool = False) -> tuple[Floats, Indices]:
        """From each place to every state or, with ``back``, the other way: the cost, and the first barred arc or -1."""
        turns = self._turns.T if back else self._turns
        sources = self.end(places) if back else self.start(places)
        total, predecessor = dijkstra(turns, indices=sources, return_predecessors=True)
        barred = np.full(total.shape, -1, dtype=np.int32)
        barred[:, : self.arc_count] = np.where(self.passage.open_arcs, -1, np.arange(self.arc_count))

        def first(near: Indices, far: Indices) -> Indices:
            return np.where(far >= 0, far, near) if back else np.where(near >= 0, near, far)

        return total, np.where(np.isinf(total), -1, fold_trees(predecessor, barred, first))

    def at(self, arc: int) -> Blocker:
        """The blocker for an arc from ``search``, where the way is known not to be open."""
        if arc < 0:
            return NOT_CONNECTED
        if arc not in self._described:
            self._described[arc] = describe(self.passage, arc % self.graph.edge_count, self.passage.broken[arc])
        return self._described[arc]
