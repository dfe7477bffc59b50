"""One vessel class's ways through a day on which the tide, bridges, locks or canals open and close.

The methods know one fixed duration for each leg. So we narrow each quay's hours to those in which the way there and
back is open, or route round, or let the vessel wait: whichever loses least. Each leg then gets the longest duration
that it can have within those hours, so that whatever a method decides can be sailed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from iwlt_gis.model.problem import Openings, Sailing, common_openings
from iwlt_gis.network.canals.delays import delays_min
from iwlt_gis.network.canals.routes import Routes
from iwlt_gis.network.canals.timetable import Timetable
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices

STEP_MIN = 2.0  # the day is cut into cells of this length

_OPEN_SHARES = (1.0, 0.75, 0.5, 0.25)  # each gives routes over only what is open for that share of the day
_WAITS_MIN = (0, 15, 35, 65, 125)  # the longest waits on the way that are tried
_SHORTEST_OPENING_MIN = 10
_HANDLING_MIN = 60  # a trip's time at the depot and the quay, in weighing a detour against lost hours
_ORIGINS_AT_ONCE = 16


@dataclass(frozen=True, slots=True)
class Berthing:
    """How a class can serve a quay."""

    round_trip_min: float
    hours: Openings | None = None  # if it cannot use all the quay's own


@dataclass(frozen=True, slots=True)
class Terminal:
    """A place in the Problem's sailing matrix."""

    row: int  # of the network's places; -1 for one that the class does not use
    hours: Openings | None = None  # in which it may call; None for a depot
    is_held_back_for: bool = False  # a vessel leaves for it only just in time


class Ways:
    def __init__(self, all_day: Routes) -> None:
        """``all_day`` are the routes over what is open throughout the scenario's window."""
        self.all_day = all_day
        self.network = all_day.network
        self.day = all_day.passage.scenario.day
        self.timetable = Timetable(all_day.passage, briefest_closure_min=1.5 * STEP_MIN)
        self.is_timed = bool(self.timetable.is_timed.any())
        self.choices = list(self._choices()) if self.is_timed else [all_day]  # the boldest first

    @cached_property
    def at_best(self) -> Routes:
        """With every bridge at work and the water at its best: what stops a vessel here, no waiting mends."""
        return Routes(self.network, self.timetable.at_best) if self.is_timed else self.all_day

    def _choices(self) -> Iterator[Routes]:
        timetable = self.timetable
        passage = timetable.passage
        share = np.tile(timetable.open_share(self.day), 2)
        trusted = [share > 0, *(share >= least for least in _OPEN_SHARES[::-1]), ~np.tile(timetable.is_timed, 2)]
        moves = None  # all must agree on which way round a vessel lies at a quay
        for arcs in {(arcs & timetable.ever_open).tobytes(): arcs & timetable.ever_open for arcs in trusted}.values():
            by = passage.scenario.vessels.route_by
            routes = Routes(self.network, passage, by, open_arcs=arcs, edge_min=timetable.least_min, moves=moves)
            moves = routes.moves
            yield routes

    @cached_property
    def _minutes(self) -> Floats:
        """The edges of the cells, from early enough to reach any quay by the start of the window."""
        outward_min = np.concatenate([routes.duration_min[self.network.depots].ravel() for routes in self.choices])
        lead_min = outward_min[np.isfinite(outward_min)].max(initial=0) + 2 * _WAITS_MIN[-1]
        start_min, end_min = self.day
        return start_min + STEP_MIN * np.arange(
            -np.ceil(lead_min / STEP_MIN), np.ceil((end_min - start_min) / STEP_MIN) + 1
        )

    def _delays(self, routes: Routes, origins: Indices, destinations: Indices) -> Iterator[Floats]:
        """For each origin in turn, by destination and minute of departure."""
        for first in range(0, len(origins), _ORIGINS_AT_ONCE):
            batch = origins[first : first + _ORIGINS_AT_ONCE]
            yield from delays_min(routes, self.timetable, batch, destinations, self._minutes)

    @cached_property
    def _depot_delays(self) -> list[dict[tuple[int, int], Floats]]:
        """For each choice, by origin and destination, of which one is a depot."""
        depots = self.network.depots
        joined = np.flatnonzero(self.network.graph.place_node >= 0)
        return [
            {
                (origin, destination): delay_min
                for origins, destinations in ((depots, joined), (joined, depots))
                for origin, own in zip(origins.tolist(), self._delays(routes, origins, destinations), strict=True)
                for destination, delay_min in zip(destinations.tolist(), own, strict=True)
            }
            for routes in self.choices
        ]

    def _cells(self, hours: Openings) -> Flags:
        cells = np.zeros(len(self._minutes) - 1, dtype=bool)
        for opens_min, closes_min in hours:
            cells |= (self._minutes[:-1] < closes_min) & (opens_min < self._minutes[1:])
        return cells

    def _hours(self, cells: Flags) -> Openings:
        ends = self._minutes[np.flatnonzero(np.diff(cells, prepend=False, append=False))].reshape(-1, 2).tolist()
        return tuple((opens, closes) for opens, closes in ends if closes - opens >= _SHORTEST_OPENING_MIN)

    def _extra_to_arrive_min(self, choice: int, depot: int, quay: int) -> Floats:
        """For each cell, how much earlier a vessel must leave to be sure to arrive by then."""
        minutes = self._minutes
        base_min = self.choices[choice].duration_min[depot, quay]
        delay_min = self._depot_delays[choice][depot, quay]
        in_time = np.searchsorted(minutes + base_min + delay_min, minutes[:-1], side="right") - 1
        extra_min = np.where(in_time < 0, np.inf, minutes[1:] - minutes[in_time] - base_min)
        # To arrive in one cell, a vessel that is not delayed leaves in one of two.
        is_free = _extra_on_leaving_min(delay_min) == 0
        cell = np.arange(len(is_free))
        first = cell - int(np.ceil(base_min / STEP_MIN))
        last = cell - int(base_min / STEP_MIN)
        return np.where((first >= 0) & is_free[first] & is_free[last], 0, extra_min)

    def berthing(self, homes: Indices, quay: int, own_hours: Openings, range_m: float) -> Berthing | None:
        """From the best of these depots; None if the class cannot get there and back."""
        best = None
        best_score = 0.0
        for choice, routes in enumerate(self.choices):
            length_m = routes.length_m[homes, quay] + routes.length_m[quay, homes]
            for home in homes[np.isfinite(length_m) & (length_m <= range_m)].tolist():
                for share, berthing in self._berthings(choice, home, quay, own_hours):
                    # About the trips that fit in the day. Lost hours count double, as the street crews lose them too.
                    if (score := share**2 / (berthing.round_trip_min + _HANDLING_MIN)) > best_score:
                        best = berthing
                        best_score = score
        return best

    def _berthings(self, choice: int, home: int, quay: int, own_hours: Openings) -> Iterator[tuple[float, Berthing]]:
        """With ever longer waits, each with the share of the quay's hours that it keeps."""
        duration_min = self.choices[choice].duration_min
        base_min = float(duration_min[home, quay] + duration_min[quay, home])
        if not (self.is_timed and own_hours):
            yield 1.0, Berthing(base_min)
            return
        own = self._cells(own_hours)
        there_min = self._extra_to_arrive_min(choice, home, quay)
        back_min = _extra_on_leaving_min(self._depot_delays[choice][quay, home])
        for wait_min in _WAITS_MIN:
            usable = own & (there_min <= wait_min) & (back_min <= wait_min)
            round_trip_min = float(base_min + there_min[usable].max(initial=0) + back_min[usable].max(initial=0))
            if np.array_equal(usable, own):
                yield 1.0, Berthing(round_trip_min)
                return
            if hours := common_openings(own_hours, self._hours(usable)):
                yield _length_min(hours) / _length_min(own_hours), Berthing(round_trip_min, hours)

    def sailing(self, terminals: Sequence[Terminal]) -> Sailing:
        """Each leg takes the choice that costs least, with its waiting counted."""
        rows = np.array([terminal.row for terminal in terminals], dtype=np.intp)
        among = np.ix_(rows, rows)
        afloat = np.outer(rows >= 0, rows >= 0)
        least_m = np.full(afloat.shape, np.inf)
        best = Sailing(least_m.copy(), least_m.copy())
        for choice, routes in enumerate(self.choices):
            length_m = np.where(afloat, routes.length_m[among], np.inf)
            base_min = np.where(afloat, routes.duration_min[among], np.inf)
            extra_min = self._extras_min(choice, terminals, base_min) if self.is_timed else np.zeros(afloat.shape)
            by_time = routes.passage.scenario.vessels.route_by == "time"
            cost_m = (base_min * routes.metres_per_min if by_time else length_m) + extra_min * routes.metres_per_min
            is_better = cost_m < least_m
            least_m[is_better] = cost_m[is_better]
            best.length_m[is_better] = length_m[is_better]
            best.duration_min[is_better] = (base_min + extra_min)[is_better]
        return best

    def _extras_min(self, choice: int, terminals: Sequence[Terminal], base_min: Floats) -> Floats:
        """For each leg, the most that it is delayed at any time at which a method may have it sailed."""
        used = np.flatnonzero([terminal.row >= 0 for terminal in terminals])
        afloat = [terminal for terminal in terminals if terminal.row >= 0]
        rows = np.array([terminal.row for terminal in afloat], dtype=np.intp)
        hours = [terminal.hours for terminal in afloat]
        is_quay = np.array([own is not None for own in hours], dtype=bool)
        last_call_min = np.array([own[-1][1] if own else np.inf for own in hours])
        is_held_back_for = np.array([terminal.is_held_back_for for terminal in afloat], dtype=np.bool_)
        extra_min = np.zeros(base_min.shape)
        delays = self._delays(self.choices[choice], rows[is_quay], rows)
        for quay, delay_min in zip(used[is_quay].tolist(), delays, strict=True):
            cells = self._cells(terminals[quay].hours or ())
            leaves = np.where(is_held_back_for[:, None], np.maximum.accumulate(cells), cells)
            in_time = self._minutes[:-1] + base_min[quay, used, None] <= last_call_min[:, None]
            extra_min[quay, used] = _extra_on_leaving_min(delay_min).max(axis=1, where=leaves & in_time, initial=0)
            for depot in used[~is_quay & np.isfinite(base_min[used, quay])].tolist():
                there_min = self._extra_to_arrive_min(choice, terminals[depot].row, terminals[quay].row)
                extra_min[depot, quay] = there_min[cells].max(initial=0)
        return extra_min


def _extra_on_leaving_min(delay_min: Floats) -> Floats:
    """For each cell, from the delays at its two ends. Whoever leaves within it arrives no later than at its end."""
    is_free = (delay_min[..., :-1] == 0) & (delay_min[..., 1:] == 0)
    return np.where(is_free, 0, delay_min[..., 1:] + STEP_MIN)


def _length_min(hours: Openings) -> float:
    return sum(closes_min - opens_min for opens_min, closes_min in hours)
