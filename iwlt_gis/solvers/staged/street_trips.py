"""The second stage: each satellite's street trips, for the least distance."""

from dataclasses import dataclass
from itertools import count, pairwise
from math import ceil, isfinite
from typing import Any

import numpy as np
import pulp
import pyvrp

from iwlt_gis.model.distances import Ints
from iwlt_gis.model.problem import TOLERANCE
from iwlt_gis.solvers.common.vrp import run_pyvrp
from iwlt_gis.solvers.lp import solve_model
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.stage import Stage

Tour = tuple[int, ...]  # positions among the satellite's orders, from 1; the satellite is 0

SEARCHES = 4  # each adds its trips to those from which the model chooses
SEARCH_ITERATIONS_PER_ORDER = 100
SEARCH_ITERATIONS_PER_S = 4_000
LONGEST_LEG = 10_000  # PyVRP counts in whole numbers
BARRED_LEG = 10**7
FULL_LOAD = 60_000
PENALTY_RANGE = 0.01, 100
MOST_NODES = 500


@dataclass(frozen=True, eq=False)
class PooledTrip:
    satellite: int
    orders: tuple[int, ...]
    load: float
    tour_min: float  # from the end of its loading to the end of its last visit


class StreetTrips:
    """Starts from nearest-neighbour trips."""

    def __init__(self, city: City, satellite: int, orders: Ints) -> None:
        self.city = city
        self.satellite = satellite
        self.orders = orders
        nodes = np.append(city.satellite_nodes[satellite], city.problem.first_order + orders)
        self.lengths_m = city.streets.block(nodes, nodes)
        self.demand = np.append(0.0, city.demand[orders])
        self.tours = self._nearest_neighbour()

    @property
    def trips(self) -> list[PooledTrip]:
        vehicle = self.city.vehicle
        trips = []
        for tour in self.tours:
            indices = tuple(int(self.orders[at - 1]) for at in tour)
            orders = [self.city.problem.orders[index] for index in indices]
            visits_min = sum(vehicle.visit_min(order, order.demand) for order in orders)
            minutes = vehicle.travel_min(self._length_m((0, *tour))) + visits_min
            trips.append(PooledTrip(self.satellite, indices, sum(order.demand for order in orders), minutes))
        return trips

    def improve(self, stage: Stage) -> None:
        """Partition the orders into trips, chosen among the start's and those of several searches."""
        if len(self.orders) < 2 or stage.is_over():
            return
        plans = [self.tours, *(self._searched(stage.part(at, SEARCHES + 1), at) for at in range(SEARCHES))]
        self.tours = min(plans, key=self._total_m)
        model = pulp.LpProblem("street_trips", pulp.LpMinimize)
        tours = sorted({tour for plan in plans for tour in plan})
        chosen = {tour: model.add_variable(f"trip_{at}", cat=pulp.LpBinary) for at, tour in enumerate(tours)}
        model += pulp.lpSum(self._total_m([tour]) * variable for tour, variable in chosen.items())
        for at in range(1, len(self.demand)):
            model += pulp.lpSum(variable for tour, variable in chosen.items() if at in tour) == 1
        start = {variable: float(tour in self.tours) for tour, variable in chosen.items()}
        outcome = solve_model(model, seconds=stage.seconds, nodes=MOST_NODES, start=start)
        if outcome.objective < self._total_m(self.tours) - TOLERANCE:
            self.tours = [tour for tour, variable in chosen.items() if (variable.varValue or 0) > 0.5]

    def _length_m(self, stops: Tour) -> float:
        return float(sum(self.lengths_m[leg] for leg in pairwise(stops)))

    def _total_m(self, tours: list[Tour]) -> float:
        return sum(self._length_m((0, *tour, 0)) for tour in tours)

    def _nearest_neighbour(self) -> list[Tour]:
        waiting = np.arange(len(self.demand)) > 0
        tours = []
        while waiting.any():
            tour = [0]
            room = self.city.capacity + TOLERANCE / 2
            while True:
                lengths_m = np.where(waiting & (self.demand <= room), self.lengths_m[tour[-1]], np.inf)
                if not isfinite(lengths_m.min()):
                    break
                tour.append(int(lengths_m.argmin()))
                waiting[tour[-1]], room = False, room - self.demand[tour[-1]]
            tours.append(tuple(tour[1:]))
        return tours

    def _searched(self, stage: Stage, number: int) -> list[Tour]:
        data = self._data()
        counter = count()
        most = SEARCH_ITERATIONS_PER_ORDER * len(self.orders)

        def stop(best_cost: int) -> bool:
            return (done := next(counter)) >= most or (done % 20 == 0 and stage.is_over(done / SEARCH_ITERATIONS_PER_S))

        seed = (SEARCHES * stage.budget.limits.seed + number) % 2**32
        result = run_pyvrp(data, stop, seed, PENALTY_RANGE)
        tours = [tuple(1 + stop.idx for stop in route if stop.is_client()) for route in result.best.routes()]
        fits = all(self.demand[list(tour)].sum() <= self.city.capacity + TOLERANCE / 2 for tour in tours)
        return tours if result.best.is_complete() and fits and isfinite(self._total_m(tours)) else self.tours

    def _data(self) -> pyvrp.ProblemData:
        longest_m = self.lengths_m.max(where=np.isfinite(self.lengths_m), initial=1e-3)
        # PyVRP's type hints give a matrix a shape that no array has.
        legs: Any = np.minimum(self.lengths_m * (LONGEST_LEG / longest_m), BARRED_LEG).round().astype(np.int64)
        loads = [min(ceil(FULL_LOAD * demand / self.city.capacity - 1e-6), FULL_LOAD) for demand in self.demand]
        return pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in loads],
            [pyvrp.Client(at, delivery=[load]) for at, load in enumerate(loads) if at],
            [pyvrp.Depot(0)],
            [pyvrp.VehicleType(min(len(self.orders), 2 * len(self.tours)), [FULL_LOAD])],
            [legs],
            [np.zeros_like(legs)],
        )
