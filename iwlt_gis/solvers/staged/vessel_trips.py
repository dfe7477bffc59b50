"""The third stage: vessel trips that bring what the street trips need, from each satellite's own depot."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from math import inf

from iwlt_gis.solvers.common.prices import FleetPrice
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.stage import Stage
from iwlt_gis.solvers.staged.street_trips import PooledTrip
from iwlt_gis.solvers.supply.tree import BranchAndPrice
from iwlt_gis.solvers.supply.vessel_trips import Lot, Supply, cut_into_lots

VESSEL_MINUTES = FleetPrice(fixed=0, per_m=0, per_travel_min=1, per_handling_min=1)  # which settle the fleet


@dataclass(frozen=True, eq=False)
class Delivery:
    satellite: int
    load: float
    trips: list[PooledTrip]  # empty where the goods join the satellite's stock


@dataclass(frozen=True, eq=False)
class StagedVesselTrip:
    depot: int
    deliveries: list[Delivery]


def route_vessels(city: City, trips: list[PooledTrip], stage: Stage | None = None) -> list[StagedVesselTrip]:
    """By nearest neighbour; within a stage, improved by branch-and-price."""
    # Hours are left to the schedule.
    timeless = replace(
        city.problem,
        satellites=tuple(replace(satellite, closes_min=inf) for satellite in city.problem.satellites),
        depots=tuple(replace(depot, closes_min=inf) for depot in city.problem.depots),
    )
    depots = sorted({city.water_depots[trip.satellite] for trip in trips})
    result = []
    for number, depot in enumerate(depots):
        stock = defaultdict[int, float](float)
        whole = defaultdict[Lot, list[PooledTrip]](list)
        for trip in (trip for trip in trips if city.water_depots[trip.satellite] == depot):
            if city.has_stock[trip.satellite]:
                stock[trip.satellite] += trip.load
            else:
                whole[Lot(trip.satellite, inf, trip.load)].append(trip)
        lots = cut_into_lots(timeless, stock, 0, depot) + Counter({lot: len(mine) for lot, mine in whole.items()})
        supply = Supply(timeless, lots, [depot], [VESSEL_MINUTES], [inf])
        if stage and not (part := stage.part(number, len(depots))).is_over():
            vessel_trips = BranchAndPrice(supply, part.budget, part.seconds).vessel_trips
        else:
            vessel_trips = supply.completed([])
        for vessel_trip in vessel_trips:
            deliveries = [
                Delivery(at, sum(lot.size for lot in mine), [whole[lot].pop() for lot in mine if lot in whole])
                for at, mine in vessel_trip.calls
            ]
            result.append(StagedVesselTrip(depot, deliveries))
    return result
