"""A plan as moments in time, and which of them must wait for which."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import accumulate, pairwise
from typing import Literal

from iwlt_gis.model.plan import Call, Loading, Plan, StreetLeg, Transfer, VesselLeg, Visit
from iwlt_gis.model.problem import TOLERANCE, Problem

Work = Literal["sailing", "driving", "handling"]
Row = VesselLeg | StreetLeg | Loading | Call | Transfer | Visit


@dataclass(frozen=True, slots=True)
class Activity:
    """Its start is moment ``start``, and its end the next. A call is no work: it lasts as its transfers do."""

    start: int
    row: Row | None  # None for a truck's handling at its depot, which has no row in a plan
    work: Work | None

    @property
    def end(self) -> int:
        return self.start + 1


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
        self._link_vessels()
        self._link_workers()
        self._link_quays()

    def in_order(self) -> list[int]:
        """Only things that take no time can wait for each other in a ring, and any of them may go first."""
        while True:
            try:
                return list(TopologicalSorter(self.waits_for).static_order())
            except CycleError as error:
                self.waits_for[error.args[1][1]].remove(error.args[1][0])

    def _add(self, row: Row, work: Work | None) -> Activity:
        return self._add_span(row.start_min, row.end_min, row, work)

    def _add_span(self, start_min: float, end_min: float, row: Row | None, work: Work | None) -> Activity:
        activity = Activity(len(self.planned_min), row, work)
        self.activities.append(activity)
        self.planned_min += [start_min, end_min]
        self.waits_for |= {activity.start: [], activity.end: [activity.start]}
        return activity

    def _chain(self, activities: Iterable[Activity]) -> Activity:
        """One after the other, as planned. Returns the last."""
        # By the middle, so that rounding cannot put something instant behind what starts when it does.
        in_turn = sorted(activities, key=lambda a: round(self.planned_min[a.start] + self.planned_min[a.end], 5))
        for before, after in pairwise(in_turn):
            self.waits_for[after.start].append(before.end)
        return in_turn[-1]

    def _link_vessels(self) -> None:
        days: defaultdict[str, list[Activity]] = defaultdict(list)
        trips: defaultdict[tuple[str, int], list[Activity]] = defaultdict(list)
        for leg in self.plan.vessel_routes:
            trips[leg.vessel, leg.trip].append(self._add(leg, "sailing"))
        # In the order of the trip, which settles the ties between things that take no time.
        for call in sorted(self.plan.calls, key=lambda call: (call.start_min, call.end_min)):
            trip = trips[call.vessel, call.trip]
            trip.insert(2 * sum(activity.work is None for activity in trip) + 1, self.calls[call.id])
        for loading in sorted(self.plan.loadings, key=lambda loading: loading.trip):
            handling = self._add(loading, "handling")
            trip = trips[loading.vessel, loading.trip]
            days[loading.vessel] += [handling, *trip] if self.problem.rules.flow == "delivery" else [*trip, handling]
        homes = {loading.vessel: loading.depot for loading in self.plan.loadings}
        self.day_ends += [(homes[vessel], self._chain(day)) for vessel, day in days.items()]

    def _link_workers(self) -> None:
        trips: defaultdict[tuple[str | None, int | None], list[Activity]] = defaultdict(list)
        legs: defaultdict[tuple[str, int], list[StreetLeg]] = defaultdict(list)
        loads: defaultdict[tuple[str, int], float] = defaultdict(float)
        for row, activity in self.transfers:
            trips[row.vehicle, row.trip].append(activity)
        for leg in self.plan.street_routes:
            trips[leg.vehicle, leg.trip].append(self._add(leg, "driving"))
            legs[leg.vehicle, leg.trip].append(leg)
        for visit in self.plan.visits:
            trips[visit.vehicle, visit.trip].append(self._add(visit, "handling"))
            loads[visit.vehicle, visit.trip] += visit.quantity
        types = {vehicle.name: vehicle for vehicle in self.problem.vehicle_types}
        days: defaultdict[str, list[Activity]] = defaultdict(list)
        homes: dict[str, StreetLeg] = {}
        for key, own in sorted(legs.items(), key=lambda item: item[0]):
            vehicle = types[own[0].vehicle_type]
            _ = homes.setdefault(key[0], own[0])
            if vehicle.direct:
                minutes = vehicle.handling_min(loads[key])
                start_min = own[0].start_min - minutes if self.problem.rules.flow == "delivery" else own[-1].end_min
                trips[key].append(self._add_span(start_min, start_min + minutes, None, "handling"))
            elif self.problem.rules.empties:
                self._hold_vessel_for(trips[key])
            days[key[0]] += trips[key]
        for worker, day in days.items():
            last = self._chain(day)
            if homes[worker].from_kind == "depot":
                self.day_ends.append((homes[worker].from_id, last))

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
        for activity in sorted(activities, key=lambda activity: self.planned_min[activity.start]):
            if self.planned_min[activity.end] - self.planned_min[activity.start] > TOLERANCE:
                if len(in_use) >= places:
                    self.waits_for[activity.start].append(heappop(in_use)[1])
                heappush(in_use, (self.planned_min[activity.end], activity.end))

    def _link_stock(self, stored: list[tuple[Transfer, Activity]], room: float) -> None:
        """Goods leave once they are in, and enter once others have made room."""
        entries = sorted((row.end_min, a.end, row) for row, a in stored if row.to_kind == "storage")
        exits = sorted((row.start_min, a.start, row) for row, a in stored if row.from_kind == "storage")
        for lot in [None] if self.problem.rules.pooled else dict.fromkeys(row.call for row, _ in stored):
            own_entries, own_exits = ([m for m in moves if lot in (None, m[2].call)] for moves in (entries, exits))
            self._await_supply(own_exits, own_entries, 0.0)
        self._await_supply(entries, exits, room)

    def _await_supply(
        self,
        needs: Sequence[tuple[float, int, Transfer]],
        supplies: Sequence[tuple[float, int, Transfer]],
        given: float,
    ) -> None:
        used = 0
        for (_, moment, _), needed in zip(needs, accumulate(row.quantity for *_, row in needs), strict=True):
            while needed > given + 10 * TOLERANCE and used < len(supplies):
                given = given + supplies[used][2].quantity
                used = used + 1
            self.waits_for[moment] += [supply for _, supply, _ in supplies[:used]]
