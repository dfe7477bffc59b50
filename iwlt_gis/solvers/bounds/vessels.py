"""The fewest vessels: by what one can move in a day, and by the time that all goods keep vessels busy."""

from math import inf

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import TOLERANCE, Problem, VesselClass
from iwlt_gis.solvers.bounds.access import SatelliteAccess, StreetAccess
from iwlt_gis.solvers.bounds.cheapest import cheapest_volumes, whole
from iwlt_gis.solvers.bounds.street import handover_min_per_unit, service_min

MOST_ROUNDS = 150
WORK = 2e7  # pairs of satellite and order priced in all rounds together


def fewest_vessels(problem: Problem, satellites: SatelliteAccess, streets: list[StreetAccess], served: float) -> float:
    if any(kind.direct for kind in problem.vehicle_types) or not (streets and problem.satellites):
        return 0.0
    efforts = [_efforts(problem, satellites, access) for access in streets]
    berthed_min, satellite_share = (np.concatenate(parts) for parts in zip(*efforts, strict=True))
    if np.isinf(berthed_min).all():
        return 0.0
    days = [_day_min(problem, satellites, at) for at in range(len(problem.vessel_classes))]
    by_volume = _by_volume(problem, satellites, days, float(berthed_min.min()), served)
    return max(1.0, by_volume, whole(_by_time(problem, satellites, days, berthed_min, satellite_share, served)))


def _efforts(problem: Problem, satellites: SatelliteAccess, access: StreetAccess) -> tuple[Floats, Floats]:
    """For a unit of each order at each satellite: a vessel's minutes there, and the share of the satellite's day."""
    kind = access.kind
    demand = problem.demands

    def column(field: str) -> Floats:
        return np.array([[getattr(satellite, field)] for satellite in problem.satellites], dtype=float)

    round_trip_m = access.before_m + access.after_m
    is_allowed = np.isfinite(round_trip_m)
    stores = column("storage") > 0
    direct_min = handover_min_per_unit(kind, column("transfer_min"))
    handover_min = np.where(stores, handover_min_per_unit(kind, 0.0), direct_min)
    per_visit_min, per_unit_min = service_min(problem, kind)
    working_min = kind.min_per_m * np.where(is_allowed, round_trip_m, 0.0) / kind.capacity
    working_min += handover_min + per_visit_min / np.minimum(demand, kind.capacity) + per_unit_min

    has_crews = all(other.base == "satellite" for other in problem.vehicle_types)
    crew = np.maximum(column("max_staff"), TOLERANCE) if has_crews else inf
    cranes = column("parallel_transfers")
    # Of the limits that share out a call's work, each satellite takes one, the same for every type.
    waits_for_crew = problem.rules.empties & ~stores & (crew < 2 * cranes)
    berthed_min = np.where(
        waits_for_crew, working_min / crew, direct_min / np.minimum(cranes, np.where(stores, inf, crew))
    )
    ashore_min = min(vessel.storage_min_per_unit for vessel in problem.vessel_classes)
    berthed_min = np.where(stores, np.minimum(berthed_min, ashore_min / cranes), berthed_min)
    busy_min = np.where(crew < 2 * cranes, working_min / crew, handover_min / cranes)
    share = busy_min / np.maximum(satellites.hours_min, TOLERANCE)[:, None]
    share = np.where(np.isinf(crew) & np.isinf(cranes), 1 / np.maximum(column("max_throughput"), TOLERANCE), share)
    return np.where(is_allowed, berthed_min, inf), share


def _day_min(problem: Problem, satellites: SatelliteAccess, at: int) -> float:
    """From the first loading of a vessel of this class to its last return."""
    vessel = problem.vessel_classes[at]
    is_reached = np.isfinite(satellites.out_min[at] + satellites.back_min[at])
    depots = [problem.depots[depot] for depot in problem.depots_of("water")]
    opens_min = np.array([satellite.opens_min for satellite in problem.satellites]) - satellites.out_min[at]
    closes_min = np.array([satellite.closes_min for satellite in problem.satellites]) + satellites.back_min[at]
    first_min = opens_min[is_reached].min(initial=inf)
    last_min = closes_min[is_reached].max(initial=-inf)
    if problem.rules.flow == "delivery":
        first_min -= vessel.depot_min(vessel.capacity)
    else:
        last_min += vessel.depot_min(vessel.capacity)
    first_min = max(first_min, min(depot.opens_min for depot in depots))
    return max(min(last_min, max(depot.closes_min for depot in depots)) - first_min, TOLERANCE)


def _sails_again(problem: Problem, vessel: VesselClass) -> bool:
    return vessel.multi_trip and not problem.rules.moored


def _by_volume(
    problem: Problem, satellites: SatelliteAccess, days_min: list[float], berthed_min: float, served: float
) -> float:
    """Trips are whole: a vessel that has time for two and a half moves little more than two loads."""
    fleet = []
    for at, (vessel, day_min) in enumerate(zip(problem.vessel_classes, days_min, strict=True)):
        trip_min = vessel.loading_min + (satellites.out_min[at] + satellites.back_min[at]).min()
        if trip_min == inf:
            continue
        unit_min = vessel.loading_min_per_unit + berthed_min
        volume = vessel.capacity
        if _sails_again(problem, vessel):
            full_trip_min = trip_min + unit_min * vessel.capacity
            trips = (day_min + TOLERANCE) // full_trip_min if full_trip_min and day_min < inf else inf
            left_min = day_min - trips * full_trip_min - trip_min if trips < inf else 0.0
            volume = trips * vessel.capacity + (max(left_min, 0.0) / unit_min if unit_min else 0.0)
        fleet.append((min(volume, served), vessel.count))
    vessels = 0.0
    for volume, count in sorted(fleet, reverse=True):
        needed = min(whole(served / volume), count) if volume > TOLERANCE and served > TOLERANCE else 0.0
        vessels = vessels + needed
        served = served - needed * volume
    return vessels


def _by_time(
    problem: Problem,
    satellites: SatelliteAccess,
    days_min: list[float],
    berthed_min: Floats,
    satellite_share: Floats,
    served: float,
) -> float:
    """Send each order through the satellite that takes least of a vessel's day, with a toll on crowded satellites."""
    types = len(problem.vehicle_types)
    demand = problem.demands
    vessel_share = np.full(berthed_min.shape, inf)
    for at, (vessel, day_min) in enumerate(zip(problem.vessel_classes, days_min, strict=True)):
        trip_min = np.tile(vessel.loading_min + satellites.out_min[at] + satellites.back_min[at], types)[:, None]
        minutes = trip_min / vessel.capacity + vessel.loading_min_per_unit + berthed_min
        is_possible = np.isfinite(minutes)
        own = np.where(is_possible, minutes, 0.0) / day_min if _sails_again(problem, vessel) else 1 / vessel.capacity
        vessel_share = np.minimum(vessel_share, np.where(is_possible, own, inf))

    orders = np.arange(len(demand))
    tolls = np.zeros(len(problem.satellites))
    best = 0.0
    step_size = 1.0
    direction = np.zeros(len(tolls))
    for _ in range(int(np.clip(WORK / vessel_share.size, 1, MOST_ROUNDS))):
        prices = vessel_share + np.tile(tolls, types)[:, None] * satellite_share
        way = prices.argmin(axis=0)
        taken = cheapest_volumes(prices[way, orders], demand, served)
        value = prices[way, orders][taken > 0] @ taken[taken > 0] - tolls.sum()
        best, step_size = (value, step_size) if value > best else (best, 0.93 * step_size)
        crowding = np.bincount(way % len(tolls), taken * satellite_share[way, orders], len(tolls)) - 1
        direction = 0.5 * direction + np.where((tolls > 0) | (crowding > 0), crowding, 0.0)
        if not direction.any():
            break
        tolls = np.maximum(tolls + step_size * (1.1 * best - value) / (direction @ direction) * direction, 0.0)
    return best
