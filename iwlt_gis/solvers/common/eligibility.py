"""Which vehicle type may serve which order from which satellite."""

from dataclasses import dataclass
from itertools import permutations
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from iwlt_gis.model.distances import Distances, Flags, Floats
from iwlt_gis.model.problem import TOLERANCE, Problem, VehicleType


@dataclass(frozen=True, eq=False)
class Eligibility:
    """Arrays by vehicle type, satellite and order."""

    allowed: Flags
    out_m: Floats  # from the satellite to the customer
    back_m: Floats


def eligibility(problem: Problem) -> Eligibility:
    """Apply the rules reach, compulsory and order. Time, range and the water are left to the method."""
    types = problem.vehicle_types
    shape = len(types), len(problem.satellites), len(problem.orders)
    able = np.zeros(shape, dtype=bool)
    out_m = np.empty(shape)
    back_m = np.empty(shape)
    for at, kind in enumerate(types):
        out_m[at], back_m[at] = legs_to_orders_m(problem, problem.streets[kind.name], problem.satellite_nodes)
        able[at] = within_reach(kind, out_m[at], back_m[at]) & carries(problem, kind)
    allowed = able.copy()
    for at, other in permutations(range(len(types)), 2):
        if gives_way(types[at], types[other]):
            allowed[at] &= ~able[other]
    return Eligibility(allowed, out_m, back_m)


def legs_to_orders_m(problem: Problem, streets: Distances, places: ArrayLike) -> tuple[Floats, Floats]:
    """By place and order: there, and back."""
    return streets.block(places, problem.order_nodes), streets.block(problem.order_nodes, places).T


def within_reach(kind: VehicleType, out_m: Floats, back_m: Floats) -> Flags:
    farther_m = np.maximum(out_m, back_m)
    return np.isfinite(farther_m) & (farther_m <= kind.reach_m + TOLERANCE)


def carries(problem: Problem, kind: VehicleType) -> Flags:
    """By order: whole, or in several visits."""
    sizes = np.array([order.size for order in problem.orders]) if problem.rules.flow == "both" else problem.demands
    return problem.rules.split_orders | (sizes <= kind.capacity + TOLERANCE)


def gives_way(kind: VehicleType, other: VehicleType) -> bool:
    """Whether the type must leave to the other every order that the other can serve."""
    return other.compulsory and not (kind.compulsory and kind.reach_m <= other.reach_m)


def visit_loads(demand: float, capacity: float) -> list[float]:
    """An order as the visits that serve it: full loads, and a remainder."""
    full_loads = max(ceil((demand - TOLERANCE) / capacity) - 1, 0)
    return [capacity] * full_loads + [demand - full_loads * capacity]
