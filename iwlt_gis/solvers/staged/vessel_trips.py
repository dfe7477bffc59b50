"""The third stage: vessel trips that bring what the street trips need, from each satellite's own depot."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from math import inf

from iwlt_gis.solvers.common.prices import FleetPrice
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.stage import Stage
from iwlt_gis.solvers.staged.street_trips import Trip
from iwlt_gis.solvers.supply.tree import BranchAndPrice
from iwlt_gis.solvers.supply.voyages import Lot, Supply, cut_into_lots

VESSEL_MINUTES = FleetPrice(fixed=0, per_m=0, per_travel_min=1, per_handling_min=1)  # which settle the fleet


@dataclass(frozen=True, eq=False)
class Delivery:
    satellite: int
    load: float
    trips: list[Trip]  # empty where the goods join the satellite's stock


@dataclass(frozen=True, eq=False)
class VesselTrip:
    depot: int
    deliveries: list[Delivery]


def vessel_trips(city: City, trips: list[Trip], stage: Stage | None = None) -> list[VesselTrip]:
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
        whole = defaultdict[Lot, list[Trip]](list)
        for trip in (trip for trip in trips if city.water_depots[trip.satellite] == depot):
            if city.has_stock[trip.satellite]:
                stock[trip.satellite] += trip.load
            else:
                whole[Lot(trip.satellite, inf, trip.load)].append(trip)
        lots = cut_into_lots(timeless, stock, 0, depot) + Counter({lot: len(mine) for lot, mine in whole.items()})
        supply = Supply(timeless, lots, [depot], [VESSEL_MINUTES], [inf])
        if stage and not (part := stage.part(number, len(depots))).is_over():
            voyages = BranchAndPrice(supply, part.budget, part.seconds).voyages
        else:
            voyages = supply.completed([])
        for voyage in voyages:
            deliveries = [
                Delivery(at, sum(lot.size for lot in mine), [whole[lot].pop() for lot in mine if lot in whole])
                for at, mine in voyage.calls
            ]
            result.append(VesselTrip(depot, deliveries))
    return result
