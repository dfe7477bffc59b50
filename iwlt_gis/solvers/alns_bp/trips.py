"""The street trips of a solution, each with the span in which it may be loaded."""

from dataclasses import dataclass
from itertools import pairwise

from iwlt_gis.solvers.alns_bp.setting import Setting
from iwlt_gis.solvers.alns_bp.state import NONE, StreetSolution


@dataclass(frozen=True, eq=False)
class SuppliedTrip:
    vehicle_type: int
    satellite: int
    depot: int | None
    stops: list[tuple[int, float]]
    load: float
    best_min: float  # loading any sooner only means waiting at the first door, or cannot be done
    due_min: float
    busy_min: float  # without waiting
    back_min: float  # at the soonest, given the last customer's window


def trips_of(setting: Setting, solution: StreetSolution) -> list[SuppliedTrip]:
    trips = [
        _trip(setting, setting.routed, int(route.satellite), setting.orders[orders[: route.size]].tolist())
        for route, orders in zip(solution.routes, solution.sequences, strict=True)
        if route.size
    ]
    for order, stop in zip(setting.orders.tolist(), solution.stops, strict=True):
        satellite = int(stop.satellite)
        if satellite != NONE and stop.route == NONE:
            trips.append(_trip(setting, int(setting.jack_type[satellite, order]), satellite, [order]))
    return trips


def _trip(setting: Setting, vehicle_type: int, at: int, indices: list[int]) -> SuppliedTrip:
    problem = setting.problem
    is_routed = vehicle_type == setting.routed
    kind = problem.vehicle_types[vehicle_type]
    satellite = problem.satellites[at]
    depot = setting.street_depots[at] if is_routed else None
    satellite_node = problem.first_satellite + at
    nodes = [
        satellite_node,
        *(problem.first_order + index for index in indices),
        satellite_node if depot is None else depot,
    ]
    legs_min = [kind.travel_min(problem.streets[kind.name].between(*leg)) for leg in pairwise(nodes)]
    orders = [problem.orders[index] for index in indices]
    latest_min = (satellite if depot is None else problem.depots[depot]).closes_min
    for order, leg_min in zip(reversed(orders), reversed(legs_min), strict=False):
        latest_min = min(latest_min - leg_min - kind.visit_min(order, order.demand), order.latest_min)
    load = sum(order.demand for order in orders)
    due_min = min(latest_min - legs_min[0], satellite.closes_min) - kind.handling_min(load)
    ready_min = float(setting.satellites["ready_min"][at] if is_routed else setting.unloaded_min[at])
    best_min = max(min(orders[0].earliest_min - legs_min[0] - kind.handling_min(load), due_min), ready_min)
    busy_min = kind.handling_min(load) + sum(legs_min) + sum(kind.visit_min(order, order.demand) for order in orders)
    stops = [(index, order.demand) for index, order in zip(indices, orders, strict=True)]
    back_min = orders[-1].earliest_min + kind.visit_min(orders[-1], orders[-1].demand) + legs_min[-1]
    return SuppliedTrip(vehicle_type, at, depot, stops, load, best_min, max(due_min, ready_min), busy_min, back_min)
