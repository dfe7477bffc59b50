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
    quay: int
    minutes: float  # from start of service to start of service, without waiting
    cost: float
    arrives_min: float  # the earliest start at the destination
    leaves_min: float  # the latest start at the origin


@dataclass(frozen=True)
class Fleet:
    capacity: float
    count: float
    fixed_cost: float
    minutes: Matrix
    costs: Matrix
    earliest: list[float]  # for each stop or quay, then each base
    latest: list[float]


@dataclass(frozen=True)
class Collection:
    """Street nodes are the customers, the garages, then the quays. Water nodes are the quays, then the docks."""

    orders: list[int]  # these three hold positions in the Problem
    garage_depots: list[int]
    dock_depots: list[int]
    demand: list[float]
    service_min: list[float]  # also for the garages
    service_cost: list[float]  # less the tier's price for leaving the order out
    street: Fleet
    water: Fleet  # a quay's window is for the start of a transfer
    transfer_min: list[float]
    transfer_cost: list[float]
    quay_cost: list[float]
    is_open: list[bool]  # whether it is used or not
    most_quays: float  # of the others
    multi_trip: bool
    horizon_min: float

    @property
    def customers(self) -> range:
        return range(len(self.orders))

    @property
    def garages(self) -> range:
        return range(len(self.orders), len(self.orders) + len(self.garage_depots))

    @property
    def quays(self) -> range:
        return range(len(self.transfer_min))

    @property
    def docks(self) -> range:
        return range(self.quays.stop, self.quays.stop + len(self.dock_depots))

    @cached_property
    def usable_quays(self) -> list[int]:
        return [quay for quay in self.quays if self.water.earliest[quay] <= self.water.latest[quay] + SLACK]

    def node(self, quay: int) -> int:
        return self.garages.stop + quay

    def fewest_vessels(self, load: float) -> int:
        return ceil(load / self.water.capacity - TOLERANCE)

    def move(self, origin: int, destination: int, quay: int = DIRECT) -> Move | None:
        street = self.street
        water = self.water
        minutes = self.service_min[origin]
        cost = self.service_cost[origin]
        if quay == DIRECT:
            minutes += street.minutes[origin][destination]
            cost += street.costs[origin][destination] + street.fixed_cost * (origin in self.garages)
            arrives_min = street.earliest[origin] + minutes
            leaves_min = street.latest[destination] - minutes
        else:
            node = self.node(quay)
            before_min = minutes + street.minutes[origin][node]
            after_min = self.transfer_min[quay] + street.minutes[node][destination]
            first_min = max(street.earliest[origin] + before_min, water.earliest[quay])
            last_min = min(street.latest[destination] - after_min, water.latest[quay])
            if first_min > last_min + SLACK:
                return None
            minutes = before_min + after_min
            arrives_min = first_min + after_min
            leaves_min = last_min - before_min
            cost += street.costs[origin][node] + self.transfer_cost[quay] + street.costs[node][destination]
        if arrives_min > street.latest[destination] + SLACK:
            return None
        limits = max(arrives_min, street.earliest[destination]), min(leaves_min, street.latest[origin])
        return Move(origin, destination, quay, minutes, cost, *limits)

    def moves_from(self, customer: int, destination: int) -> list[Move]:
        ways = list(self.usable_quays) if self.multi_trip or destination in self.garages else []
        if destination in self.customers and self.demand[customer] + self.demand[destination] <= self.room:
            ways.append(DIRECT)
        return [move for quay in ways if (move := self.move(customer, destination, quay))]

    @cached_property
    def room(self) -> float:
        return self.street.capacity + SLACK

    @cached_property
    def moves(self) -> list[Move]:
        found = [move for garage in self.garages for at in self.customers if (move := self.move(garage, at))]
        stops = [*self.customers, *self.garages]
        return found + [move for a in self.customers for b in stops if a != b for move in self.moves_from(a, b)]

    @cached_property
    def penalty_per_unit(self) -> float:
        """For an unserved order: so high that service comes before any saving."""
        costs = [cost for fleet in (self.street, self.water) for row in fleet.costs for cost in row if cost < inf]
        alone = 5 * max(costs) + self.street.fixed_cost + self.water.fixed_cost + max(self.transfer_cost)
        dearest = len(self.orders) * alone + sum(map(abs, self.service_cost)) + sum(self.quay_cost) + 1
        return dearest / (FINEST_LOAD * max(gcd(*(round(load / FINEST_LOAD) for load in self.demand)), 1))
