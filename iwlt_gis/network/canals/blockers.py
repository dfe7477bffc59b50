"""What stops a vessel. Of all ways round, we take the one that breaks fewest limits, and name the first of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import nan

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from iwlt_gis.catalogue.messages import mark, paragraph, stored, tr
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.network.canals.edge_limits import SIZES, EdgeLimits
from iwlt_gis.network.canals.passage import Passage, limits_in
from iwlt_gis.network.canals.turning import TurningPlaces
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, matches, text_column
from iwlt_gis.network.graphs.router import cost_matrix, fold_trees
from iwlt_gis.network.graphs.snapping import label

# What a search gives in place of a barred arc.
NO_WAY = -1
NOTHING_BARRED = -2

NO_ROOM_TO_TURN = "no_room_to_turn"

_LIMIT_M = 1e7  # breaking a limit is worse than any detour

_FAULTS = {
    "closed": mark("{place} is closed."),
    "barrier": mark("{place} lets no vessel through."),
    "closed_to": mark("{place} is closed to this class."),
    "hours": mark("{place} is not open all day."),
    "max_length_m": mark("{place} allows a length of {available:g} m (needed: {needed:g} m)."),
    "max_beam_m": mark("{place} allows a beam of {available:g} m (needed: {needed:g} m)."),
    "max_draught_m": mark("{place} allows a draught of {available:g} m (needed: {needed:g} m)."),
    "max_air_draught_m": mark("{place} allows an air draught of {available:g} m (needed: {needed:g} m)."),
    "clearance_m": mark("{place} has a clearance of {available:g} m (needed: {needed:g} m)."),
    "open_clearance_m": mark("{place} has a clearance of {available:g} m when open (needed: {needed:g} m)."),
    "width_m": mark("{place} is {available:g} m wide (needed: {needed:g} m)."),
    "depth_m": mark("{place} is {available:g} m deep (needed: {needed:g} m)."),
    "oneway": mark("{place} is one-way in the other direction."),
    "unknown": mark("{place} has unknown limits, which the scenario blocks."),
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


def edge_label(limits: EdgeLimits, edge: int) -> str:
    feature = label(limits.kind[edge], limits.id[edge])
    return tr("{feature} ({name})", feature=feature, name=limits.name[edge]) if limits.name[edge] else feature


def describe(passage: Passage, edge: int, mask: int) -> Blocker:
    """The blocker that an edge is, for breaking these limits."""
    limits = passage.limits
    broken = limits_in(mask)

    def sizes_m(limit: str) -> tuple[float, float]:
        if limit not in SIZES:
            return nan, nan
        return round(passage.needed_m[limit], 3), round(float(passage.available_m[limit][edge]), 3)

    faults = []
    place = edge_label(limits, edge)
    for limit in broken:
        needed_m, available_m = sizes_m(limit)
        sizes = {"needed": needed_m, "available": available_m} if limit in SIZES else {}
        faults.append(tr(_FAULTS[limit], place=place, **sizes))
        place = label(limits.kind[edge], limits.id[edge])  # its name is said once
    return Blocker(limits.id[edge], broken[0], paragraph(faults), *sizes_m(broken[0]), _spot(limits, edge))


def no_room_to_turn(places: TurningPlaces, edge: int) -> Blocker:
    """The blocker for water that a vessel could sail into and out of, if only it could turn."""
    limits = places.passage.limits
    line = limits.graph.line[edge]
    segment = int(np.searchsorted(limits.graph.line[: limits.graph.segment_count], line))
    needed_m = round(places.needed_m, 3)
    available_m = round(float(places.widest_tight_m[line]), 3)
    place = edge_label(limits, segment)
    if np.isnan(available_m):
        room = tr("{place} has an unknown width (needed: {needed:g} m).", place=place, needed=needed_m)
    else:
        room = tr(_FAULTS["width_m"], place=place, needed=needed_m, available=available_m)
    text = tr(
        "There is no room to turn. {room} No turning place lies ahead, or within {reverse_m:g} m astern.",
        room=room,
        reverse_m=places.passage.scenario.turning.reverse_m,
    )
    return Blocker(limits.id[segment], NO_ROOM_TO_TURN, text, needed_m, available_m, _spot(limits, edge))


def _spot(limits: EdgeLimits, edge: int) -> tuple[float, float]:
    x, y = limits.graph.middle_xy(np.array([edge]))[0]
    return float(x), float(y)


def unjoined_blockers(places: pd.DataFrame, unjoined: dict[int, str]) -> dict[int, Blocker]:
    """A place that cannot join is its own blocker."""
    ids = places["id"].to_numpy()
    return {row: Blocker(ids[row], "not_joined", text) for row, text in unjoined.items()}


def blocker_columns(
    blocked: Flags, blockers: Sequence[Blocker], *, for_any_language: bool = False
) -> dict[str, pd.Categorical | Floats]:
    """The columns that name the blocker of each ``blocked`` row of a table."""
    distinct = list({id(blocker): blocker for blocker in blockers}.values())
    number = {id(blocker): index for index, blocker in enumerate(distinct)}
    code = np.full(len(blocked), -1, dtype=np.int32)
    code[blocked] = [number[id(blocker)] for blocker in blockers]

    def texts(field: str) -> pd.Categorical:
        return text_column([*(getattr(blocker, field) for blocker in distinct), None], code)

    def numbers(field: str) -> Floats:
        return np.array([*(getattr(blocker, field) for blocker in distinct), nan])[code]

    columns: dict[str, pd.Categorical | Floats] = {
        "blocked_by": texts("id"),
        "blocked_limit": texts("limit"),
        "needed_m": numbers("needed_m"),
        "available_m": numbers("available_m"),
        "reason": texts("text"),
    }
    if for_any_language:
        columns["reason_message"] = text_column([*(stored(blocker.text) for blocker in distinct), None], code)
    return columns


class Blockers:
    """Searches over turns from arc to arc, so that a limit counts once however many adjoining edges it bars.

    The states of a search are the arcs, then each place as a start, then each place as an end.
    """

    def __init__(self, passage: Passage) -> None:
        self.passage = passage
        self.graph = passage.limits.graph
        self.arc_count = len(self.graph.tail)
        self.place_count = len(self.graph.place_node)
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
        # Nothing follows an end (-2), and nothing leads to a start (-1).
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
        """From each place to every state or, with ``back``, the other way: the cost, and the first barred arc."""
        turns = self._turns.T if back else self._turns
        sources = self.end(places) if back else self.start(places)
        total, predecessor = dijkstra(turns, indices=sources, return_predecessors=True)
        barred = np.full(total.shape, NOTHING_BARRED)
        barred[:, : self.arc_count] = np.where(self.passage.open_arcs, NOTHING_BARRED, np.arange(self.arc_count))

        def first(near: Indices, far: Indices) -> Indices:
            return np.where(far >= 0, far, near) if back else np.where(near >= 0, near, far)

        (first_barred,) = fold_trees(predecessor, [barred], first)
        return total, np.where(np.isinf(total), NO_WAY, first_barred)

    def at(self, arc: int) -> Blocker:
        """The blocker for a barred arc from ``search``, or for ``NO_WAY``."""
        if arc not in self._described:
            self._described[arc] = self._describe(arc)
        return self._described[arc]

    def _describe(self, arc: int) -> Blocker:
        if arc == NO_WAY:
            text = tr("No waterway links them. {inspect} shows the gaps.", inspect=command_name("inspect"))
            return Blocker("network", "not_connected", text)
        return describe(self.passage, arc % self.graph.edge_count, self.passage.broken[arc])
