"""A plan as moments in time, and which of them must wait for which."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from iwlt_gis.model.duties import depot_handling
from iwlt_gis.model.places_in_use import first_legs
from iwlt_gis.model.plan import Call, Loading, Plan, StreetLeg, Transfer, VesselLeg, Visit
from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.scope import A_WORKABLE_DAY, THE_PAPERS_SWITCHES, supporting

SUPPORTS = supporting(*THE_PAPERS_SWITCHES, *A_WORKABLE_DAY, "carriers")

Work = Literal["sailing", "driving", "handling"]
TimedRow = VesselLeg | StreetLeg | Loading | Call | Transfer | Visit


@dataclass(frozen=True, slots=True)
class Activity:
    """Its start is moment ``start``, and its end the next. A call is no work: it lasts as its transfers do."""

    start: int
    row: TimedRow | None  # None for a truck's handling at its depot, which has no row in a plan
    work: Work | None

    @property
    def end(self) -> int:
        return self.start + 1


class _StockMove(NamedTuple):
    planned_min: float
    moment: int
    quantity: float
    lot: tuple[bool, str | None]  # whether it is on its way to a vessel, and its call


class Precedence:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem = problem
        self.plan = plan
        self.activities: list[Activity] = []
        self.planned_min: list[float] = []
        self.waits_for: dict[int, list[int]] = {}
        self.calls = {call.id: self._add(call, None) for call in plan.calls}
        self.transfers = [(row, self._add(row, "handling")) for row in plan.transfers]
        self.day_ends: list[tuple[str, Activity]] = []  # the last activity of each who is based at a depot
        self.vessel_days: dict[str, list[Activity]] = {}  # each in the order of the day
        self.worker_days: dict[str, list[Activity]] = {}
        self._link_vessels()
        self._link_workers()
        self._link_quays()

    def in_order(self) -> list[int]:
        """Only things that take no time can wait for each other in a ring, and any of them may go first."""
        while True:
            try:
                return list(TopologicalSorter(self.waits_for).static_order())
            except CycleError as error:
                before, after, *_ = error.args[1]
                self.waits_for[after].remove(before)

    def _add(self, row: TimedRow, work: Work | None) -> Activity:
        return self._add_span(row.start_min, row.end_min, row, work)

    def _add_span(self, start_min: float, end_min: float, row: TimedRow | None, work: Work | None) -> Activity:
        activity = Activity(len(self.planned_min), row, work)
        self.activities.append(activity)
        self.planned_min += [start_min, end_min]
        self.waits_for |= {activity.start: [], activity.end: [activity.start]}
        return activity

    def _chain(self, activities: Iterable[Activity]) -> list[Activity]:
        """One after the other, as planned."""
        # By the middle, so that rounding cannot put something instant behind what starts when it does.
        in_turn = sorted(activities, key=lambda a: round(self.planned_min[a.start] + self.planned_min[a.end], 5))
        for before, after in pairwise(in_turn):
            self.waits_for[after.start].append(before.end)
        return in_turn

    def _link_vessels(self) -> None:
        days: defaultdict[str, list[Activity]] = defaultdict(list)
        trips: defaultdict[tuple[str, int], list[Activity]] = defaultdict(list)
        for leg in self.plan.vessel_routes:
            trips[leg.vessel, leg.trip].append(self._add(leg, "sailing"))
        # In the order of the trip, which settles the ties between things that take no time.
        for call in sorted(self.plan.calls, key=lambda call: (call.start_min, call.end_min)):
            trip = trips[call.vessel, call.trip]
            trip.insert(2 * sum(activity.work is None for activity in trip) + 1, self.calls[call.id])
        delivers = self.problem.rules.flow != "collection"
        for loading in self.plan.loadings:
            trip = trips[loading.vessel, loading.trip]
            trip.insert(0 if delivers and loading.cargo == "goods" else len(trip), self._add(loading, "handling"))
        for vessel, number in sorted(trips):
            days[vessel] += trips[vessel, number]
        homes = {leg.vessel: leg.from_id for leg in self.plan.vessel_routes if leg.from_kind == "depot"}
        self.vessel_days = {vessel: self._chain(day) for vessel, day in days.items()}
        self.day_ends += [(homes[vessel], day[-1]) for vessel, day in self.vessel_days.items()]

    def _link_workers(self) -> None:
        trips: defaultdict[tuple[str | None, int | None], list[Activity]] = defaultdict(list)
        legs: defaultdict[tuple[str, int], list[StreetLeg]] = defaultdict(list)
        for row, activity in self.transfers:
            trips[row.vehicle, row.trip].append(activity)
        for leg in self.plan.street_routes:
            trips[leg.vehicle, leg.trip].append(self._add(leg, "driving"))
            legs[leg.vehicle, leg.trip].append(leg)
        for visit in self.plan.visits:
            trips[visit.vehicle, visit.trip].append(self._add(visit, "handling"))
        for key, (before_min, after_min) in depot_handling(self.problem, self.plan).items():
            leaves_min = legs[key][0].start_min
            returns_min = legs[key][-1].end_min
            for span in ((leaves_min - before_min, leaves_min), (returns_min, returns_min + after_min)):
                if span[0] < span[1]:
                    trips[key].append(self._add_span(*span, None, "handling"))
        days: defaultdict[str, list[Activity]] = defaultdict(list)
        for key in sorted(legs):
            if self.problem.rules.empties:
                self._hold_vessel_for(trips[key])
            days[key[0]] += trips[key]
        for first_leg in first_legs(self.plan):
            day = self._chain(days[first_leg.vehicle])
            self.worker_days[first_leg.vehicle] = day
            if first_leg.from_kind == "depot":
                self.day_ends.append((first_leg.from_id, day[-1]))

    def _hold_vessel_for(self, trip: list[Activity]) -> None:
        """Even if the trip brings nothing back."""
        last_leg = [activity for activity in trip if activity.work == "driving"][-1]
        for activity in trip:
            if isinstance(activity.row, Transfer) and activity.row.call:
                self.waits_for[self.calls[activity.row.call].end].append(last_leg.end)

    def _link_quays(self) -> None:
        calls: defaultdict[str, list[Activity]] = defaultdict(list)
        transfers: defaultdict[str, list[Activity]] = defaultdict(list)
        stored: defaultdict[str, list[tuple[Transfer, Activity]]] = defaultdict(list)
        for call in self.plan.calls:
            calls[call.satellite].append(self.calls[call.id])
        for row, activity in self.transfers:
            transfers[row.satellite].append(activity)
            if "storage" in (row.from_kind, row.to_kind):
                stored[row.satellite].append((row, activity))
            if row.call and "vessel" in (row.from_kind, row.to_kind):
                self.waits_for[activity.start].append(self.calls[row.call].start)
                self.waits_for[self.calls[row.call].end].append(activity.end)
        for quay in self.problem.satellites:
            self._take_turns(calls[quay.id], quay.berths)
            self._take_turns(transfers[quay.id], quay.parallel_transfers)
            self._link_stock(stored[quay.id], quay.storage)

    def _take_turns(self, activities: list[Activity], places: float) -> None:
        """Each takes the berth or crane that the plan frees first."""
        in_use: list[tuple[float, int]] = []
        for activity in sorted(activities, key=lambda one: (self.planned_min[one.start], self.planned_min[one.end])):
            start_min = self.planned_min[activity.start]
            end_min = self.planned_min[activity.end]
            is_full = len(in_use) >= places
            # One that takes no time may be planned while all are in use. Else it takes its turn: a delay may hold it.
            if is_full and end_min - start_min <= TOLERANCE and in_use[0][0] >= start_min:
                continue
            if is_full:
                self.waits_for[activity.start].append(heappop(in_use)[1])
            heappush(in_use, (end_min, activity.end))

    def _link_stock(self, stored: list[tuple[Transfer, Activity]], room: float) -> None:
        """Goods leave once they are in, and enter once others have made room."""
        entries = sorted(self._move(row, each.end) for row, each in stored if row.to_kind == "storage")
        exits = sorted(self._move(row, each.start) for row, each in stored if row.from_kind == "storage")
        for lot in dict.fromkeys(move.lot for move in exits):
            own_entries = [move for move in entries if move.lot == lot]
            self._await_supply([move for move in exits if move.lot == lot], own_entries, 0.0)
        self._await_supply(entries, exits, room)

    def _move(self, row: Transfer, moment: int) -> _StockMove:
        goes_to_vessel = row.from_kind == "vehicle" or row.to_kind == "vessel"
        lot = (goes_to_vessel, None if self.problem.rules.pooled else row.call)
        return _StockMove(self.planned_min[moment], moment, row.quantity, lot)

    def _await_supply(self, needs: Sequence[_StockMove], supplies: Sequence[_StockMove], given: float) -> None:
        used = 0
        for need, needed in zip(needs, accumulate(move.quantity for move in needs), strict=True):
            while needed > given + 10 * TOLERANCE and used < len(supplies):
                given += supplies[used].quantity
                used += 1
            self.waits_for[need.moment] += [supply.moment for supply in supplies[:used]]
