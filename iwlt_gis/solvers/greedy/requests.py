"""Steps 2 and 3: pack a satellite's trips into supply requests, and share each request's trips among the crew."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isfinite

from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.greedy.trips import CrewTrip

# For each worker and vehicle type, the metres that may still be driven. Negative without such a vehicle.
Crew = list[list[float]]


@dataclass(frozen=True, eq=False)
class Request:
    """One call's worth of trips, timed from the start of the call."""

    satellite: int
    jobs: list[tuple[int, float, CrewTrip]]  # (worker, start of the transfer, trip)
    load: float
    stay_min: float  # of the vessel
    duration_min: float  # until the last worker is back


def new_crew(problem: Problem, staff: int, vehicles: Sequence[int]) -> Crew:
    """Deal out so many vehicles of each type, in turn."""
    crew = [[-inf] * len(vehicles) for _ in range(staff)]
    turn = 0
    for at, count in enumerate(vehicles):
        for _ in range(min(count, staff)):
            crew[turn % staff][at] = problem.vehicle_types[at].range_m
            turn = turn + 1
    return crew


def supply_requests(problem: Problem, satellite: int, trips: list[CrewTrip], size: float, crew: Crew) -> list[Request]:
    """First fit, the quickest trips first."""
    laying_min = problem.satellites[satellite].max_laying_min
    waiting = sorted(trips, key=lambda trip: trip.duration_min)
    requests = []
    while waiting:
        packed = waiting[:1]
        rest = list[CrewTrip]()
        load = waiting[0].load
        for trip in waiting[1:]:
            fits = load + trip.load <= size + TOLERANCE / 2
            if fits and isfinite(laying_min):
                fits = _shared_out(problem, satellite, [*packed, trip], crew)[0].stay_min <= laying_min
            if fits:
                packed.append(trip)
                load += trip.load
            else:
                rest.append(trip)
        request, crew = _shared_out(problem, satellite, packed, crew)
        if request.jobs and request.stay_min <= laying_min + TOLERANCE / 2:
            requests.append(request)
        waiting = rest
    return requests


def _shared_out(problem: Problem, satellite: int, trips: list[CrewTrip], crew: Crew) -> tuple[Request, Crew]:
    """Each trip goes to the worker who is ready first. When transfers must queue, the longest trips go first."""
    at_once = problem.satellites[satellite].parallel_transfers
    crew = [list(worker) for worker in crew]
    jobs = []
    ready_min = [0.0] * len(crew)
    crane_min = [0.0] * int(min(at_once, len(crew)))
    for trip in sorted(trips, key=lambda trip: trip.duration_min, reverse=at_once == 1 or at_once < len(crew)):
        able = [at for at, worker in enumerate(crew) if worker[trip.vehicle_type] >= trip.length_m]
        if not able:
            continue
        worker = min(able, key=ready_min.__getitem__)
        crane = crane_min.index(min(crane_min))
        start_min = max(ready_min[worker], crane_min[crane])
        ready_min[worker] = start_min + trip.duration_min
        crane_min[crane] = start_min + trip.transfer_min
        crew[worker][trip.vehicle_type] -= trip.length_m
        jobs.append((worker, start_min, trip))
    stay_min = max(ready_min if problem.rules.empties else crane_min, default=0.0)
    return Request(satellite, jobs, sum(trip.load for *_, trip in jobs), stay_min, max(ready_min, default=0.0)), crew
