"""Step 4: fill one vessel's day after another with the supply request that can start first."""

from bisect import insort
from dataclasses import dataclass, field
from math import inf, isfinite

from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.greedy.requests import Request

Booking = tuple[float, float]


@dataclass(eq=False)
class Vessel:
    vessel_class: int
    depot: int
    trips: list[list[tuple[float, Request]]] = field(default_factory=list)  # each call with its start

    @property
    def calls(self) -> list[tuple[float, Request]]:
        return [call for trip in self.trips for call in trip]

    @property
    def volume(self) -> float:
        return sum(request.load for _, request in self.calls)


class VesselFleet:
    def __init__(self, problem: Problem, requests: list[list[Request]], target: float) -> None:
        """``requests`` are by satellite. No more are served once the ``target`` volume is reached."""
        self.problem = problem
        self.missing = target
        self.waiting = [sorted(mine, key=lambda request: (-request.load, request.duration_min)) for mine in requests]
        self.bookings: list[list[Booking]] = [[] for _ in requests]
        self.vessels_left = [vessel.count for vessel in problem.vessel_classes]
        self.vessels: list[Vessel] = []
        self.minutes = [problem.sailing[vessel.name].duration_min.tolist() for vessel in problem.vessel_classes]
        self.lengths_m = [problem.sailing[vessel.name].length_m.tolist() for vessel in problem.vessel_classes]
        while self.missing > TOLERANCE and any(self.waiting) and self._add_vessel():
            pass

    def _add_vessel(self) -> bool:
        """Of the class and from the depot whose day carries most; among equals, the smallest."""
        classes = self.problem.vessel_classes
        days = [
            _TrialVessel(self, Vessel(at, depot))
            for at in sorted(range(len(classes)), key=lambda at: classes[at].capacity)
            for depot in self.problem.depots_of("water")
            if self.vessels_left[at] >= 1
        ]
        best = max(days, key=lambda day: day.vessel.volume, default=None)
        if best is None or not best.vessel.trips:
            return False
        self.waiting = best.waiting
        self.bookings = best.bookings
        self.missing = best.missing
        self.vessels_left[best.vessel.vessel_class] -= 1
        self.vessels.append(best.vessel)
        return True


class _TrialVessel:
    """One more vessel, tried on a copy of the fleet's open requests and berths."""

    def __init__(self, fleet: VesselFleet, vessel: Vessel) -> None:
        self.problem = fleet.problem
        self.vessel = vessel
        self.missing = fleet.missing
        self.waiting = [list(w) for w in fleet.waiting]
        self.bookings = [list(b) for b in fleet.bookings]
        self.kind = self.problem.vessel_classes[vessel.vessel_class]
        self.depot = self.problem.depots[vessel.depot]
        self.minutes = fleet.minutes[vessel.vessel_class]
        self.lengths_m = fleet.lengths_m[vessel.vessel_class]
        self.clock = self.depot.opens_min
        self.stay_began_min = -inf  # at the satellite where the vessel lies now
        while trip := self._trip():
            vessel.trips.append(trip)
            if not self.kind.multi_trip:
                break

    def _trip(self) -> list[tuple[float, Request]]:
        self.clock += self.kind.depot_min(self.kind.capacity)  # the load is not yet known
        here = self.vessel.depot
        room = self.kind.capacity
        range_m = self.kind.range_m
        calls = []
        while self.missing > TOLERANCE and (call := self._next_call(here, room, range_m)):
            start_min, request = call
            calls.append(call)
            self.waiting[request.satellite].remove(request)
            insort(self.bookings[request.satellite], (start_min, start_min + request.duration_min))
            there = self.problem.first_satellite + request.satellite
            if there != here:
                self.stay_began_min = start_min
            room -= request.load
            range_m -= self.lengths_m[here][there]
            here = there
            self.clock = start_min + request.stay_min
            self.missing -= request.load
        self.clock += self.minutes[here][self.vessel.depot]
        return calls

    def _next_call(self, here: int, room: float, range_m: float) -> tuple[float, Request] | None:
        """The earliest start, then the largest load, then the shortest stay."""
        best = None
        rank = (inf, 0.0, 0.0)
        for at, requests in enumerate(self.waiting):
            there = self.problem.first_satellite + at
            satellite = self.problem.satellites[at]
            arrival_min = max(self.clock + self.minutes[here][there], satellite.opens_min)
            onward_m = self.lengths_m[here][there] + self.lengths_m[there][self.vessel.depot]
            if not requests or arrival_min > rank[0] or not isfinite(onward_m) or onward_m > range_m:
                continue
            leave_min = self.depot.closes_min - self.minutes[there][self.vessel.depot]
            if there == here and self.problem.rules.unbroken_stays:
                leave_min = min(leave_min, self.stay_began_min + satellite.max_laying_min)
            for request in (request for request in requests if request.load <= room + TOLERANCE):
                start_min = _first_gap(self.bookings[at], arrival_min, request.duration_min)
                key = start_min, -request.load, request.duration_min
                in_time = start_min + request.duration_min <= satellite.closes_min
                if key < rank and in_time and start_min + request.stay_min <= leave_min:
                    best = (start_min, request)
                    rank = key
        return best


def _first_gap(bookings: list[Booking], start_min: float, duration_min: float) -> float:
    for begins_min, ends_min in bookings:
        if start_min + duration_min <= begins_min:
            break
        start_min = max(start_min, ends_min)
    return start_min
