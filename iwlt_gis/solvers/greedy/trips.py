"""Step 1: street trips, by nearest neighbour."""

from dataclasses import dataclass

import numpy as np

from iwlt_gis.model.distances import Ints
from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.common.eligibility import visit_loads
from iwlt_gis.solvers.greedy.satellites import Catchments


@dataclass(frozen=True, slots=True)
class CrewTrip:
    vehicle_type: int
    stops: list[tuple[int, float]]
    load: float
    length_m: float
    transfer_min: float
    duration_min: float  # from the start of the transfer to the return


def street_trips(satellites: Catchments, satellite: int, orders: Ints) -> list[CrewTrip]:
    trips = []
    for at, kind in enumerate(satellites.problem.vehicle_types):
        mine = orders[satellites.vehicle_type[satellite, orders] == at]
        visits = [
            (order, load)
            for order in mine.tolist()
            for load in visit_loads(satellites.problem.orders[order].demand, kind.capacity)
            if load <= satellites.call_size[satellite] + TOLERANCE
        ]
        trips += _nearest_neighbour(satellites, satellite, at, visits)
    return trips


def _longest_trip_min(problem: Problem, satellite: int, working_min: float) -> float:
    return min(working_min, problem.satellites[satellite].max_laying_min) if problem.rules.empties else working_min


def _nearest_neighbour(
    satellites: Catchments, satellite_at: int, vehicle_type: int, visits: list[tuple[int, float]]
) -> list[CrewTrip]:
    problem = satellites.problem
    kind = problem.vehicle_types[vehicle_type]
    satellite = problem.satellites[satellite_at]
    nodes = [*(problem.first_order + order for order, _ in visits), problem.first_satellite + satellite_at]
    lengths_m = problem.streets[kind.name].block(nodes, nodes)[:, :-1]
    home_m = problem.streets[kind.name].block(nodes[:-1], nodes[-1:])[:, 0]
    loads = np.array([load for _, load in visits])
    work_min = kind.transfer_min_per_unit * loads + [kind.visit_min(problem.orders[o], q) for o, q in visits]
    capacity = min(kind.capacity, satellites.call_size[satellite_at])
    min_per_m = kind.min_per_m
    longest_min = _longest_trip_min(problem, satellite_at, satellites.working_min[satellite_at])
    waiting = np.ones(len(visits), dtype=bool)
    trips = []
    while waiting.any():
        stops: list[tuple[int, float]] = []
        here = -1
        load = 0.0
        length_m = 0.0
        minutes = satellite.transfer_min + kind.transfer_min
        while len(stops) < kind.max_stops:
            fits = waiting.copy()
            if stops:  # a trip to one customer is known to fit
                fits &= load + loads <= capacity + TOLERANCE / 2
                tour_m = length_m + lengths_m[here] + home_m
                fits &= np.isfinite(tour_m) & (tour_m <= kind.range_m)
                fits &= minutes + work_min + min_per_m * tour_m <= longest_min
            if not fits.any():
                break
            nearest = int(np.where(fits, lengths_m[here], np.inf).argmin())
            stops.append(visits[nearest])
            load = load + visits[nearest][1]
            length_m = length_m + float(lengths_m[here, nearest])
            here = nearest
            minutes = minutes + float(work_min[nearest])
            waiting[nearest] = False
        length_m += float(home_m[here])
        transfer_min = satellite.transfer_min + kind.handling_min(load)
        trips.append(CrewTrip(vehicle_type, stops, load, length_m, transfer_min, minutes + min_per_m * length_m))
    return trips
