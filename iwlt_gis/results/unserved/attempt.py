"""One way to serve an order alone: by one vehicle type, from one satellite or street depot."""

from functools import cached_property
from itertools import product
from math import inf
from typing import NamedTuple

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.model.problem import TOLERANCE, Problem, VehicleType, VesselClass


class Obstacle(NamedTuple):
    code: str
    text: str


class RoundTrip(NamedTuple):
    vessel: VesselClass
    depot: int
    km: float

    @property
    def is_in_range(self) -> bool:
        return self.km <= self.vessel.range_km + TOLERANCE


class Attempt:
    def __init__(self, problem: Problem, order_at: int, vehicle: VehicleType, start: int, unit: str) -> None:
        self.problem = problem
        self.order = problem.orders[order_at]
        self.door = problem.first_order + order_at
        self.vehicle = vehicle
        self.vehicle_name = fleet_name(vehicle.name)
        self.start = start  # where the goods change hands
        self.start_id = problem.places[start].id
        self.unit = unit
        self.satellite = None if vehicle.direct else problem.satellites[start - problem.first_satellite]
        # The first visit, which is the largest.
        self.load = min(self.order.size, vehicle.capacity)
        share = self.load / self.order.size
        self.goods = share * self.order.demand
        self.waste = share * self.order.pickup if problem.rules.flow == "both" else 0.0
        self.between = problem.streets[vehicle.name].between
        # A customer that has only waste is served as in a collection.
        self.delivers = problem.rules.flow != "collection" and self.goods > 0
        self.loaded_m = self.between(start, self.door) if self.delivers else self.between(self.door, start)
        self.bases = [start] if vehicle.direct or vehicle.base == "satellite" else problem.depots_of("street")

    def empty_legs_m(self, base: int) -> tuple[float, float]:
        first, last = (self.start, self.door) if self.delivers else (self.door, self.start)
        return self.between(base, first), self.between(last, base)

    @cached_property
    def round_trips(self) -> list[RoundTrip]:
        """Each class and depot that can sail here and back."""
        trips = []
        for vessel, depot in product(self.problem.vessel_classes, self.problem.depots_of("water")):
            length_m = self.problem.sailing[vessel.name].length_m
            km = (length_m[depot, self.start] + length_m[self.start, depot]) / 1000
            if km < inf and vessel.count >= 1:
                trips.append(RoundTrip(vessel, depot, km))
        return trips
