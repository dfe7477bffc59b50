"""A Problem cut down to some of its orders and vehicle types, or to simpler hours."""

from collections.abc import Sequence
from dataclasses import replace

from iwlt_gis.core.hours import Interval
from iwlt_gis.model.problem import Openings, Problem, VehicleType, common_openings


def narrowed(problem: Problem, orders: Sequence[int], types: Sequence[VehicleType], volume: float) -> Problem:
    """``orders`` are ascending positions, and ``volume`` is how much of them must be served."""
    kept = tuple(problem.orders[at] for at in orders)
    streets = {vehicle.name: problem.streets[vehicle.name] for vehicle in types}
    if len(kept) < len(problem.orders):
        nodes = [*range(problem.first_order), *(problem.first_order + at for at in orders)]
        smaller = {matrix: matrix.among(nodes) for matrix in set(streets.values())}
        streets = {name: smaller[matrix] for name, matrix in streets.items()}
    demand = sum(problem.volume(order.demand, order.pickup) for order in kept)
    rules = replace(problem.rules, service_level=min(volume / demand, 1.0) if demand else 1.0)
    return replace(problem, orders=kept, vehicle_types=tuple(types), streets=streets, rules=rules)


def with_one_opening_each(problem: Problem) -> Problem:
    """Each place keeps its longest opening. A plan for these hours keeps the real ones too."""
    orders = []
    for order in problem.orders:
        earliest_min, latest_min = _longest(order.openings)
        orders.append(replace(order, earliest_min=earliest_min, latest_min=latest_min, breaks=()))
    satellites = []
    for satellite in problem.satellites:
        openings = satellite.openings
        for _, hours in satellite.class_hours:
            openings = common_openings(openings, hours)
        opens_min, closes_min = _longest(openings or ((satellite.opens_min, satellite.opens_min),))
        satellites.append(replace(satellite, opens_min=opens_min, closes_min=closes_min, breaks=(), class_hours=()))
    return replace(problem, orders=tuple(orders), satellites=tuple(satellites))


def _longest(openings: Openings) -> Interval:
    return max(openings, key=lambda opening: opening[1] - opening[0])
