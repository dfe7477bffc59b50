"""The routing phase: the four steps for one allocation, with more staff where that is allowed and needed."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from iwlt_gis.catalogue.kpis import KpiName
from iwlt_gis.model.distances import Floats, Ints
from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.greedy.requests import new_crew, supply_requests
from iwlt_gis.solvers.greedy.satellites import Catchments
from iwlt_gis.solvers.greedy.trips import CrewTrip, street_trips
from iwlt_gis.solvers.greedy.vessels import Vessel, VesselFleet
from iwlt_gis.solvers.limits import Budget


@dataclass(frozen=True, eq=False)
class Routed:
    vessels: list[Vessel]
    served: Floats  # by satellite

    @property
    def volume(self) -> float:
        return float(self.served.sum())

    def kpis(self, problem: Problem) -> dict[KpiName, float]:
        requests = [request for vessel in self.vessels for _, request in vessel.calls]
        staff: float = len({(request.satellite, worker) for request in requests for worker, _, _ in request.jobs})
        if problem.rules.fixed_staff:
            satellites = zip(problem.satellites, self.served, strict=True)
            staff = sum(satellite.max_staff for satellite, served in satellites if satellite.is_open or served)
        return {
            "served_share": self.volume / problem.total_demand,
            "vessels": len(self.vessels),
            "staff": staff,
            "street_km": sum(trip.length_m for request in requests for _, _, trip in request.jobs) / 1000,
        }

    def schedule(self) -> Schedule:
        schedule = Schedule()
        workers = dict[tuple[int, int], list[StreetTrip]]()
        for vessel in self.vessels:
            calls = {r: VesselCall(r.satellite, start, start + r.stay_min) for start, r in vessel.calls}
            trips = [[calls[request] for _, request in trip] for trip in vessel.trips]
            schedule.vessels.append(VesselDay(vessel.vessel_class, vessel.depot, trips))
            for request, call in calls.items():
                for worker, offset_min, trip in request.jobs:
                    handover = Handover(call.start_min + offset_min, trip.load, call)
                    street_trip = StreetTrip(trip.vehicle_type, call.satellite, trip.stops, [handover])
                    workers.setdefault((call.satellite, worker), []).append(street_trip)
        for key in sorted(workers):
            schedule.workers.append(WorkerDay(None, sorted(workers[key], key=lambda t: t.handovers[0].start_min)))
        return schedule


class Router:
    def __init__(self, satellites: Catchments, budget: Budget) -> None:
        self.satellites = satellites
        self.problem = satellites.problem
        self.budget = budget
        self.target = self.problem.rules.service_level * self.problem.total_demand
        self._last_trips: dict[int, tuple[object, list[CrewTrip]]] = {}

    def route(self, assigned: Ints) -> Routed:
        problem = self.problem
        satellites = self.satellites
        orders = [np.flatnonzero(assigned == at) for at in range(len(problem.satellites))]
        loads = np.array([satellites.demand[mine].sum() for mine in orders])
        trips = [self._trips(at, mine) for at, mine in enumerate(orders)]
        staff = [self._first_staff(at, mine) for at, mine in enumerate(trips)]
        while True:
            fleet = self._fleet(trips, staff)
            served = np.zeros(len(orders))
            for _, request in (call for vessel in fleet.vessels for call in vessel.calls):
                served[request.satellite] += request.load
            if served.sum() >= self.target - TOLERANCE or self.budget.is_spent():
                return Routed(fleet.vessels, served)
            has_changed = False
            for at in np.flatnonzero(served < loads - TOLERANCE).tolist():
                if satellites.shrink_calls(at, np.array(fleet.vessels_left)):
                    trips[at] = self._trips(at, orders[at])
                    has_changed = True
                elif staff[at] + 1 <= min(problem.satellites[at].max_staff, len(trips[at])):
                    staff[at] = staff[at] + 1
                    has_changed = True
            if not has_changed:
                return Routed(fleet.vessels, served)

    def _trips(self, satellite: int, orders: Ints) -> list[CrewTrip]:
        key = orders.tobytes(), self.satellites.call_size[satellite]
        if satellite not in self._last_trips or self._last_trips[satellite][0] != key:
            self._last_trips[satellite] = key, street_trips(self.satellites, satellite, orders)
        return self._last_trips[satellite][1]

    def _first_staff(self, at: int, trips: list[CrewTrip]) -> int:
        """All of a fixed crew; otherwise as many as could do the work if none ever waited."""
        satellite = self.problem.satellites[at]
        needed = len(trips)
        if trips and not self.problem.rules.fixed_staff:
            work_min = sum(trip.duration_min for trip in trips)
            needed = max(ceil(work_min / (satellite.closes_min - satellite.opens_min)), 1)
        return int(min(needed, satellite.max_staff))

    def _fleet(self, trips: list[list[CrewTrip]], staff: list[int]) -> VesselFleet:
        problem = self.problem
        vehicles = [self._dealt(at, trips, staff) for at in range(len(problem.vehicle_types))]
        crews = [new_crew(problem, size, [dealt[at] for dealt in vehicles]) for at, size in enumerate(staff)]
        sizes = self.satellites.call_size
        requests = [supply_requests(problem, at, trips[at], sizes[at], crew) for at, crew in enumerate(crews)]
        return VesselFleet(problem, requests, self.target)

    def _dealt(self, vehicle_type: int, trips: list[list[CrewTrip]], staff: list[int]) -> list[int]:
        """How many vehicles of a type each satellite gets: one if it needs any, and the rest by workload."""
        count = self.problem.vehicle_types[vehicle_type].count
        if count >= sum(staff):
            return staff
        work_min = [[t.duration_min for t in mine if t.vehicle_type == vehicle_type] for mine in trips]
        claims = sorted(
            (turn > 0, -sum(work) / max(turn, 1), at)
            for at, work in enumerate(work_min)
            for turn in range(min(staff[at], len(work)))
        )
        winners = [at for *_, at in claims[: int(count)]]
        return [winners.count(at) for at in range(len(staff))]
