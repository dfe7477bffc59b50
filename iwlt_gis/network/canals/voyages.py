"""The search through time: the earliest arrival and, of the ways to make it, that with least time under way.

Leaving later never arrives sooner, so the earliest minute at each state would give the arrival. But a vessel that
hurries round a closed bridge, only to wait at the next, has sailed the detour in vain. So each state keeps every
*voyage* to it that no other beats both in arrival and in time under way. Where nothing waits, that is one.
"""

import numpy as np

from iwlt_gis.network.canals.timetable import Timetable
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, least_per_group, ranges
from iwlt_gis.network.graphs.moves import Moves
from iwlt_gis.network.graphs.router import Trees

_SAME_MIN = 1e-7

# A spot is a state as seen from one source. The parent is the number of the voyage that this one extends.
_VOYAGE = np.dtype([("spot", np.intp), ("parent", np.intp), ("arc", np.intp), ("arrival", float), ("under_way", float)])


class Voyages:
    """From each of the ``sources``, which are states, leaving at one minute."""

    def __init__(self, moves: Moves, timetable: Timetable, sources: Indices, depart_min: float) -> None:
        self._moves = moves
        self._timetable = timetable
        usable = np.flatnonzero(timetable.ever_open[moves.arc])
        self._by_tail = usable[np.argsort(moves.tail[usable], kind="stable")]
        self._count = np.bincount(moves.tail[usable], minlength=moves.state_count)
        self._first = np.cumsum(self._count) - self._count

        starts = np.zeros(len(sources), _VOYAGE)
        starts["spot"] = np.arange(len(sources)) * moves.state_count + sources
        starts["parent"] = -1
        starts["arrival"] = depart_min
        unbeaten = _Unbeaten(len(sources) * moves.state_count)
        never = np.array([(-1, -1, 0, np.inf, np.inf)], _VOYAGE)  # number 0 stands for no way
        found = [never]
        count = 1
        waiting = starts
        while len(waiting := waiting[unbeaten.admits(waiting)]):
            chosen = least_per_group(waiting["spot"], waiting["arrival"], waiting["under_way"])
            found.append(waiting[chosen])
            numbers = count + np.arange(len(chosen))
            count += len(chosen)
            unbeaten.add(found[-1], numbers)
            waiting = np.concatenate([np.delete(waiting, chosen), self._extended(found[-1], numbers)])

        every = np.concatenate(found)
        self.tree = Trees(*(np.ascontiguousarray(every[field])[None] for field in ("arrival", "parent", "arc")))
        self.best = unbeaten.best().reshape(len(sources), moves.state_count)  # a column of ``tree`` for each spot

    def _extended(self, voyages: np.ndarray, numbers: Indices) -> np.ndarray:
        """Each by every move that it can make next, be it after a wait."""
        moves = self._moves
        state = voyages["spot"] % moves.state_count
        move = self._by_tail[ranges(self._first[state], self._count[state])]
        onward = np.repeat(voyages, self._count[state])
        onward["spot"] += moves.head[move] - moves.tail[move]
        onward["parent"] = np.repeat(numbers, self._count[state])
        onward["arc"] = moves.arc[move]
        edges = onward["arc"] % len(self._timetable.is_timed)
        start_min, onward["arrival"] = self._timetable.cross(edges, onward["arrival"])
        passes = np.isfinite(start_min)
        onward = onward[passes]
        onward["under_way"] += onward["arrival"] - start_min[passes]
        return onward


class _Unbeaten:
    """The voyages that each spot keeps: a row for each spot, with infinite minutes where there is room."""

    def __init__(self, spot_count: int) -> None:
        self._arrival_min: Floats = np.full((spot_count, 1), np.inf)
        self._under_way_min: Floats = self._arrival_min.copy()
        self._number: Indices = np.zeros((spot_count, 1), dtype=np.intp)

    def admits(self, voyages: np.ndarray) -> Flags:
        as_soon = self._arrival_min[voyages["spot"]] <= voyages["arrival"][:, None] + _SAME_MIN
        as_short = self._under_way_min[voyages["spot"]] <= voyages["under_way"][:, None] + _SAME_MIN
        return np.asarray(~(as_soon & as_short).any(axis=1))

    def add(self, voyages: np.ndarray, numbers: Indices) -> None:
        """No two may be of one spot. Each takes the place of those that it beats."""
        spots = voyages["spot"]
        no_sooner = self._arrival_min[spots] >= voyages["arrival"][:, None] - _SAME_MIN
        no_shorter = self._under_way_min[spots] >= voyages["under_way"][:, None] - _SAME_MIN
        row, column = np.nonzero(no_sooner & no_shorter)
        self._arrival_min[spots[row], column] = self._under_way_min[spots[row], column] = np.inf
        if np.isfinite(self._arrival_min[spots]).all(axis=1).any():
            self._widen()
        free = np.isinf(self._arrival_min[spots]).argmax(axis=1)
        self._arrival_min[spots, free] = voyages["arrival"]
        self._under_way_min[spots, free] = voyages["under_way"]
        self._number[spots, free] = numbers

    def _widen(self) -> None:
        more = ((0, 0), (0, 1))
        self._arrival_min = np.pad(self._arrival_min, more, constant_values=np.inf)
        self._under_way_min = np.pad(self._under_way_min, more, constant_values=np.inf)
        self._number = np.pad(self._number, more)

    def best(self) -> Indices:
        """For each spot, the number of the voyage that arrives first."""
        return np.take_along_axis(self._number, self._arrival_min.argmin(axis=1)[:, None], axis=1)[:, 0]
