"""What every stage needs to know, and the first stage: the balanced assignment of orders to satellites."""

from math import ceil, inf

import numpy as np

from iwlt_gis.model.distances import Ints
from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.common.allocation import UNASSIGNED, Allocation
from iwlt_gis.solvers.common.eligibility import eligibility
from iwlt_gis.solvers.common.prices import blended_prices
from iwlt_gis.solvers.common.water_access import sailing_out_min

BALANCE = 1.5  # a satellite takes at most this many times an even share


class City:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.prices = blended_prices(problem)
        self.vessel = problem.vessel_classes[0]
        self.vehicle = problem.vehicle_types[0]
        self.streets = problem.streets[self.vehicle.name]
        self.sailing = problem.sailing[self.vessel.name]
        self.demand = problem.demands
        self.capacity = min(self.vehicle.capacity, self.vessel.capacity)  # of a street trip
        self.satellite_nodes = problem.satellite_nodes
        self.street_depots = problem.depots_of("street")
        self.approach_m = self.streets.block(self.street_depots, self.satellite_nodes)
        sailing_min = sailing_out_min(problem)[0]
        self.water_depots: list[int] = sailing_min.argmin(axis=0).tolist()  # each satellite belongs to its nearest
        self.is_usable = np.isfinite(sailing_min.min(axis=0)) & np.isfinite(self.approach_m).any(axis=0)
        self.is_usable &= [self._has_time(at) for at in range(len(problem.satellites))]
        # Only a storage that holds a street load lets that load come from several vessels.
        self.has_stock = [satellite.storage >= self.capacity for satellite in problem.satellites]

    def _has_time(self, at: int) -> bool:
        satellite = self.problem.satellites[at]
        depot = self.water_depots[at]
        home = self.problem.depots[depot]
        minutes = self.sailing.duration_min
        node = self.satellite_nodes[at]
        start_min = max(home.opens_min + self.vessel.loading_min + minutes[depot, node], satellite.opens_min)
        return bool(start_min < min(satellite.closes_min, home.closes_min - min(minutes[node, depot], 1e9)))

    def assignment(self) -> Ints:
        """Balanced by the number of orders, or by volume where a satellite's throughput is limited."""
        problem = self.problem
        rules = eligibility(self.problem)
        home_m = self.streets.block(problem.order_nodes, self.street_depots)
        allowed = rules.allowed[0] & self.is_usable[:, None] & np.isfinite(home_m).any(axis=1)
        length_m = np.where(allowed & (self.demand <= self.capacity + TOLERANCE / 2), rules.out_m[0], inf)
        throughput = np.array([satellite.max_throughput for satellite in problem.satellites], dtype=np.float64)
        sizes = self.demand if np.isfinite(throughput).any() else np.ones(len(self.demand))
        allocation = Allocation(length_m, sizes)
        servable = np.isfinite(length_m).any(axis=0)
        share = max(ceil(BALANCE * sizes.sum() / max(self.is_usable.sum(), 1)), sizes.max())
        while True:  # balance gives way before an order goes unserved
            assigned = allocation.solve(np.minimum(throughput, share))
            if np.all(assigned[servable] != UNASSIGNED) or share >= min(sizes.sum(), throughput.max()):
                return assigned
            share *= BALANCE
