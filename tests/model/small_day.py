"""A day small enough to follow by hand: places on a line, and everything moving at 100 m a minute."""

import numpy as np

from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Depot, Order, Problem, Rules, Sailing, Satellite, VehicleType, VesselClass
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.common.write_out import write_out

# Water depot, street depot, quays A and B, then the shops.
POSITIONS_M = np.array([0, 1500, 1000, 2000, 1050, 1300, 1400, 2300], dtype=float)
BOAT = VesselClass(name="boat", capacity=10, loading_min_per_unit=1, fixed_cost=100, cost_per_km=2)
CART = VehicleType(name="cart", capacity=1, speed_kmh=6, network="walk", reach_m=100, compulsory=True, transfer_min=1)
VAN = VehicleType(name="van", capacity=5, speed_kmh=6, transfer_min_per_unit=1, service_min=2, cost_per_hour=60)
ORDERS = (Order("near", 2, 2), Order("s1", 2, 2), Order("s2", 3, 1), Order("s3", 2, 2))


def problem(rules, types=(CART, VAN), orders=ORDERS, storage=0):
    lengths_m = np.abs(POSITIONS_M[:, None] - POSITIONS_M)[: 4 + len(orders), : 4 + len(orders)]
    return Problem(
        depots=(Depot("W", "water"), Depot("G", "street")),
        satellites=tuple(Satellite(key, closes_min=200, storage=storage) for key in "AB"),
        orders=orders,
        vessel_classes=(BOAT,),
        vehicle_types=tuple(types),
        sailing={"boat": Sailing(lengths_m[:4, :4], lengths_m[:4, :4] / 100)},
        streets={vehicle.name: Distances.from_dense(lengths_m) for vehicle in types},
        rules=rules,
    )


def trip(vehicle_type, call, start_min, *stops, with_storage=False):
    handover = Handover(start_min, sum(quantity for _, quantity in stops), call, with_storage)
    return StreetTrip(vehicle_type, call.satellite, list(stops), [handover])


def crews():
    """V1 supplies A, then B on a second trip; V2 lies at A meanwhile."""
    day = problem(Rules(empties=True, split_orders=True))
    first, second, third = VesselCall(0, 20, 40), VesselCall(1, 80, 95), VesselCall(0, 22, 30)
    vessels = [VesselDay(0, 0, [[first], [second]]), VesselDay(0, 0, [[third]])]
    workers = [
        WorkerDay(None, [trip(1, first, 20, (1, 2), (2, 3))]),
        WorkerDay(None, [trip(0, third, 22, (0, 1)), trip(0, third, 25, (0, 1))]),
        WorkerDay(None, [trip(1, second, 80, (3, 2))]),
    ]
    return day, write_out(day, Schedule(vessels, workers))


def roaming(flow):
    """One van from the street depot works from A's storage, then straight from the vessel at B."""
    van = VehicleType(name="van", capacity=5, speed_kmh=6, base="depot", transfer_min=3, service_min=2)
    day = problem(Rules(flow=flow), types=[van], storage=5)
    delivers = flow == "delivery"
    at_a, at_b = VesselCall(0, 20, 45, [(20 if delivers else 45, 5)]), VesselCall(1, 70, 75)
    trips = [trip(0, at_a, 30, (1, 2), (2, 3), with_storage=True), trip(0, at_b, 70, (3, 2))]
    return day, write_out(day, Schedule([VesselDay(0, 0, [[at_a, at_b]])], [WorkerDay(1, trips)]))


def both_ways():
    """A crew's van delivers and takes waste into A's storage, then fetches the waste of a shop that ordered nothing."""
    orders = (Order("waste only", 0, 4), Order("s1", 2, 3), Order("s2", 3, 1))
    day = problem(Rules(flow="both"), types=[VAN], orders=orders, storage=5)
    bringing = VesselCall(0, 20, 25)
    fetching = VesselCall(0, 50, 60, waste_lots=[(50, 4)])
    trips = [
        StreetTrip(0, 0, [(2, 3), (1, 2)], [Handover(20, 5, bringing)], [1, 3], [Handover(37, 4, fetching, True)]),
        StreetTrip(0, 0, [(0, 0)], [], [4], [Handover(52, 4, fetching)]),
    ]
    return day, write_out(day, Schedule([VesselDay(0, 0, [[bringing, fetching]])], [WorkerDay(None, trips)]))


def trucks_both_ways():
    truck = VehicleType(name="truck", capacity=5, speed_kmh=6, base="depot", direct=True, transfer_min=10)
    day = problem(Rules(flow="both"), types=[truck], orders=(Order("waste only", 0, 4), Order("s1", 2, 3)))
    trips = [StreetTrip(0, None, [(1, 2)], pickups=[3]), StreetTrip(0, None, [(0, 0)], pickups=[4])]
    return day, write_out(day, Schedule([], [WorkerDay(1, trips)]))


def trucks():
    truck = VehicleType(name="truck", capacity=5, speed_kmh=6, base="depot", direct=True, transfer_min=10)
    day = problem(Rules(), types=[truck])
    trips = [StreetTrip(0, None, [(1, 2), (2, 3)]), StreetTrip(0, None, [(3, 2)])]
    return day, write_out(day, Schedule([], [WorkerDay(1, trips)]))
