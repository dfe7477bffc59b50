"""What is settled for each satellite before the loop: the size of its calls, and the vehicle type for each order."""

from math import inf

import numpy as np

from iwlt_gis.model.distances import Flags, Floats, Ints
from iwlt_gis.model.problem import TOLERANCE, Problem, VehicleType
from iwlt_gis.solvers.common.eligibility import eligibility
from iwlt_gis.solvers.common.water_access import sailing_out_min

TIMELY_SHARE = 0.75  # of the time at the satellite that the quickest class leaves


class Catchments:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.demand = problem.demands
        self.capacities = np.array([vessel.capacity for vessel in problem.vessel_classes], dtype=np.float64)
        self.minutes_left = self._minutes_left()  # by class and satellite
        self.working_min = self.minutes_left.max(axis=0)
        self.call_size = self._call_sizes()
        self.vehicle_type, self.length_m = self._choose_vehicles()  # by satellite and order

    def shrink_calls(self, satellite: int, vessels_left: Floats) -> bool:
        """Fall back on a smaller class if all the vessels that could bring this satellite's calls are in use."""
        spare = self.capacities[(self.minutes_left[:, satellite] > 0) & (vessels_left >= 1)]
        if not len(spare) or spare.max() >= self.call_size[satellite]:
            return False
        self.call_size[satellite] = spare.max()
        return True

    def _minutes_left(self) -> Floats:
        """From the first arrival of a full vessel to the satellite's closing."""
        problem = self.problem
        loading_min = np.array([vessel.depot_min(vessel.capacity) for vessel in problem.vessel_classes])
        opens_min = np.array([depot.opens_min for depot in problem.depots])
        arrival_min = (sailing_out_min(problem) + opens_min[:, None]).min(axis=1, initial=inf) + loading_min[:, None]
        left = np.zeros_like(arrival_min)
        for at, satellite in enumerate(problem.satellites):
            reached = np.isfinite(arrival_min[:, at])
            left[reached, at] = satellite.closes_min - np.maximum(arrival_min[reached, at], satellite.opens_min)
        return np.asarray(np.maximum(left, 0))

    def _call_sizes(self) -> Floats:
        """The largest class that reaches the satellite, unless loading it would take much of the day."""
        timely = self.minutes_left >= TIMELY_SHARE * self.working_min
        return np.asarray(np.where(timely, self.capacities[:, None], 0).max(axis=0))

    def _choose_vehicles(self) -> tuple[Ints, Floats]:
        """The type of least reach. Among equals, one that is not scarce, and then the largest."""
        problem = self.problem
        rules = eligibility(self.problem)
        chosen = np.full(rules.allowed.shape[1:], -1)
        length_m = np.full(rules.allowed.shape[1:], inf)
        staff = sum(satellite.max_staff for satellite in problem.satellites)
        kinds = sorted(
            enumerate(problem.vehicle_types), key=lambda k: (k[1].reach_m, k[1].count < staff, -k[1].capacity)
        )
        for at, kind in kinds:
            takes = rules.allowed[at] & (chosen < 0) & self._fits(kind, rules.out_m[at] + rules.back_m[at])
            if kind.count < len(problem.satellites):
                takes[self._least_in_need(takes, rules.out_m[at])[int(kind.count) :]] = False
            chosen[takes] = at
            length_m[takes] = rules.out_m[at][takes]
        return chosen, length_m

    def _fits(self, kind: VehicleType, round_trip_m: Floats) -> Flags:
        """Whether a trip for this order alone fits a call, the day and the vehicle's range."""
        problem = self.problem
        load = np.minimum(self.demand, kind.capacity)
        visit_min = np.array([kind.visit_min(order, q) for order, q in zip(problem.orders, load, strict=True)])
        fits = (round_trip_m <= kind.range_m) & (load <= self.call_size[:, None] + TOLERANCE)
        for at, satellite in enumerate(problem.satellites):
            handling_min = satellite.transfer_min + kind.transfer_min + kind.transfer_min_per_unit * load
            trip_min = handling_min + visit_min + kind.min_per_m * round_trip_m[at]
            stay_min = trip_min if problem.rules.empties else handling_min
            fits[at] &= (trip_min < self.working_min[at]) & (stay_min <= satellite.max_laying_min)
            fits[at] &= satellite.max_staff >= 1
        return fits

    def _least_in_need(self, takes: Flags, length_m: Floats) -> Ints:
        """The satellites by falling volume of the nearest orders that the type could take."""
        nearest = np.where(takes, length_m, inf).argmin(axis=0)
        volume = np.bincount(nearest, self.demand * takes.any(axis=0), minlength=len(takes))
        return np.argsort(-volume, kind="stable")
