"""A Problem as the model sees it: always a collection, with prices, finite windows and only the possible moves."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, gcd, inf
from typing import NamedTuple

from iwlt_gis.model.problem import TOLERANCE

SLACK = TOLERANCE / 10
DIRECT = -1
FINEST_LOAD = 1e-3  # of two unserved volumes that differ by less, the penalty may prefer either

Matrix = list[list[float]]


class Move(NamedTuple):
    """From one stop to the next, directly or by way of a transfer."""

    origin: int
    destination: int
    satellite: int
    minutes: float  # from start of service to start of service, without waiting
    cost: float
    arrives_min: float  # the earliest start at the destination
    leaves_min: float  # the latest start at the origin


@dataclass(frozen=True)
class Echelon:
    capacity: float
    count: float
    fixed_cost: float
    minutes: Matrix
    costs: Matrix
    earliest: list[float]  # for each stop or satellite, then each base
    latest: list[float]


@dataclass(frozen=True)
class Collection:
    """Street nodes are customers, street depots, then satellites. Water nodes are satellites, then docks."""

    orders: list[int]  # these three hold positions in the Problem
    depot_indices: list[int]
    dock_depots: list[int]
    demand: list[float]
    service_min: list[float]  # also for the street depots
    service_cost: list[float]  # less the tier's price for leaving the order out
    street: Echelon
    water: Echelon  # a satellite's window is for the start of a transfer
    transfer_min: list[float]
    transfer_cost: list[float]
    satellite_cost: list[float]
    is_open: list[bool]  # whether it is used or not
    most_satellites: float  # of the others
    multi_trip: bool
    horizon_min: float

    @property
    def customers(self) -> range:
        return range(len(self.orders))

    @property
    def street_depots(self) -> range:
        return range(len(self.orders), len(self.orders) + len(self.depot_indices))

    @property
    def satellites(self) -> range:
        return range(len(self.transfer_min))

    @property
    def docks(self) -> range:
        return range(self.satellites.stop, self.satellites.stop + len(self.dock_depots))

    @cached_property
    def usable_satellites(self) -> list[int]:
        return [
            satellite
            for satellite in self.satellites
            if self.water.earliest[satellite] <= self.water.latest[satellite] + SLACK
        ]

    def node(self, satellite: int) -> int:
        return self.street_depots.stop + satellite

    def fewest_vessels(self, load: float) -> int:
        return ceil(load / self.water.capacity - TOLERANCE)

    def move(self, origin: int, destination: int, satellite: int = DIRECT) -> Move | None:
        street = self.street
        water = self.water
        minutes = self.service_min[origin]
        cost = self.service_cost[origin]
        if satellite == DIRECT:
            minutes += street.minutes[origin][destination]
            cost += street.costs[origin][destination] + street.fixed_cost * (origin in self.street_depots)
            arrives_min = street.earliest[origin] + minutes
            leaves_min = street.latest[destination] - minutes
        else:
            node = self.node(satellite)
            before_min = minutes + street.minutes[origin][node]
            after_min = self.transfer_min[satellite] + street.minutes[node][destination]
            first_min = max(street.earliest[origin] + before_min, water.earliest[satellite])
            last_min = min(street.latest[destination] - after_min, water.latest[satellite])
            if first_min > last_min + SLACK:
                return None
            minutes = before_min + after_min
            arrives_min = first_min + after_min
            leaves_min = last_min - before_min
            cost += street.costs[origin][node] + self.transfer_cost[satellite] + street.costs[node][destination]
        if arrives_min > street.latest[destination] + SLACK:
            return None
        limits = max(arrives_min, street.earliest[destination]), min(leaves_min, street.latest[origin])
        return Move(origin, destination, satellite, minutes, cost, *limits)

    def moves_from(self, customer: int, destination: int) -> list[Move]:
        ways = list(self.usable_satellites) if self.multi_trip or destination in self.street_depots else []
        if destination in self.customers and self.demand[customer] + self.demand[destination] <= self.room:
            ways.append(DIRECT)
        return [move for satellite in ways if (move := self.move(customer, destination, satellite))]

    @cached_property
    def room(self) -> float:
        return self.street.capacity + SLACK

    @cached_property
    def moves(self) -> list[Move]:
        found = [
            move
            for street_depot in self.street_depots
            for at in self.customers
            if (move := self.move(street_depot, at))
        ]
        stops = [*self.customers, *self.street_depots]
        return found + [move for a in self.customers for b in stops if a != b for move in self.moves_from(a, b)]

    @cached_property
    def penalty_per_unit(self) -> float:
        """For an unserved order: so high that service comes before any saving."""
        costs = [cost for fleet in (self.street, self.water) for row in fleet.costs for cost in row if cost < inf]
        alone = 5 * max(costs) + self.street.fixed_cost + self.water.fixed_cost + max(self.transfer_cost)
        dearest = len(self.orders) * alone + sum(map(abs, self.service_cost)) + sum(self.satellite_cost) + 1
        return dearest / (FINEST_LOAD * max(gcd(*(round(load / FINEST_LOAD) for load in self.demand)), 1))
