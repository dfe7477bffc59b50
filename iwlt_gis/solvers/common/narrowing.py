"""A Problem cut down to some of its orders and vehicle types."""

from collections.abc import Sequence
from dataclasses import replace

from iwlt_gis.model.problem import Problem, VehicleType


def narrowed(problem: Problem, orders: Sequence[int], types: Sequence[VehicleType], volume: float) -> Problem:
    """``orders`` are ascending positions, and ``volume`` is how much of them must be served."""
    kept = tuple(problem.orders[at] for at in orders)
    streets = {vehicle.name: problem.streets[vehicle.name] for vehicle in types}
    if len(kept) < len(problem.orders):
        nodes = [*range(problem.first_order), *(problem.first_order + at for at in orders)]
        smaller = {matrix: matrix.among(nodes) for matrix in set(streets.values())}
        streets = {name: smaller[matrix] for name, matrix in streets.items()}
    demand = sum(order.demand for order in kept)
    rules = replace(problem.rules, service_level=min(volume / demand, 1.0) if demand else 1.0)
    return replace(problem, orders=kept, vehicle_types=tuple(types), streets=streets, rules=rules)
