"""The drive from the origin to the other depots: full trucks there, and empty ones back."""

from dataclasses import dataclass, replace

from iwlt_gis.model.places_in_use import depot_volumes
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Depot, Problem, VehicleType

TRUCK_DAY_HOURS = 8  # a truck that hauls has other work too, and is charged for its share of a day so long


@dataclass(frozen=True, slots=True)
class Haul:
    depot: str
    trips: float  # a part of a load counts as a part of a trip, as it does over many days
    km: float
    hours: float


def hauls(problem: Problem, plan: Plan) -> list[Haul]:
    if problem.haulier is None:
        return []
    volumes = depot_volumes(problem, plan)
    supplied = [depot for depot in problem.depots if depot.haul_km and volumes.get(depot.id)]
    return [_haul(problem.haulier, depot, volumes[depot.id]) for depot in supplied]


def with_hauls_priced(problem: Problem) -> Problem:
    """As a method should see it: the haul is a cost for each unit at the depot, wherever that can sway its choice."""
    truck = problem.haulier
    if truck is None:
        return problem

    def priced(depot: Depot) -> Depot:
        if len({other.haul_km for other in problem.depots if other.kind == depot.kind}) == 1 or not depot.haul_km:
            return replace(depot, haul_km=0.0)
        unit = _haul(truck, depot, 1)
        price = truck.cost_per_km * unit.km + (truck.cost_per_hour + truck.fixed_cost / TRUCK_DAY_HOURS) * unit.hours
        return replace(depot, haul_km=0.0, cost_per_unit=depot.cost_per_unit + price)

    return replace(problem, depots=tuple(map(priced, problem.depots)), haulier=None)


def _haul(truck: VehicleType, depot: Depot, volume: float) -> Haul:
    trips = volume / truck.capacity
    km = 2 * depot.haul_km * trips
    handling_min = 2 * trips * truck.handling_min(truck.capacity)  # loading, and unloading
    return Haul(depot.id, trips, km, (truck.travel_min(1000 * km) + handling_min) / 60)
