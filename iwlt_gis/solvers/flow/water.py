"""What it takes to bring a unit of goods from each depot to each satellite, in full vessels that shuttle."""

from dataclasses import dataclass

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Problem, Satellite, VesselClass
from iwlt_gis.solvers.common.prices import Prices
from iwlt_gis.solvers.common.water_access import sailing_out_min
from iwlt_gis.solvers.flow.street import BUSY_SHARE, FILL, LONGEST_DAY_MIN, working_day_min


@dataclass(frozen=True, eq=False)
class Shuttles:
    """For one unit, by class, depot and satellite."""

    price: Floats  # infinite where the class cannot go
    vessel_days: Floats
    berth_days: Floats
    lost_crew_min: Floats  # a crew cannot work before the first vessel is there


def shuttles_of(problem: Problem, prices: Prices, crew_min_per_unit: float) -> Shuttles:
    """``crew_min_per_unit`` is the street work of a unit, for which a vessel waits where there is no storage."""
    out_min = sailing_out_min(problem)
    is_possible = np.isfinite(out_min)
    starts_min = np.array([[depot.opens_min] for depot in problem.depots])
    opens_min = np.array([satellite.opens_min for satellite in problem.satellites])
    crew_day_min = working_day_min(problem) / BUSY_SHARE
    price, vessel_days, berth_days, lost_crew_min = np.zeros((4, *is_possible.shape))
    depots = slice(problem.first_satellite)
    satellites = slice(problem.first_satellite, problem.first_order)
    at_depot = np.array([[one.per_unit] for one in prices.depots])
    for at, (vessel, own) in enumerate(zip(problem.vessel_classes, prices.vessels, strict=True)):
        sailing = problem.sailing[vessel.name]
        length_m, sailing_min = (
            np.where(is_possible[at], legs[depots, satellites] + legs[satellites, depots].T, 0.0)
            for legs in (sailing.length_m, sailing.duration_min)
        )
        load = FILL * vessel.capacity
        open_min = np.array([sum(b - a for a, b in one.call_openings(vessel.name)) for one in problem.satellites])
        is_possible[at] &= open_min > 0
        day_min = np.clip(open_min, 1.0, LONGEST_DAY_MIN)
        arrival_min = starts_min + vessel.depot_min(load) + np.where(is_possible[at], out_min[at], 0.0)
        berth_min = np.maximum(day_min - np.maximum(arrival_min - opens_min, 0.0), 1.0)
        working_min, lying_min = np.array(
            [_call_min(problem, one, vessel, crew_min_per_unit) for one in problem.satellites]
        ).T
        trip_min = sailing_min + vessel.depot_min(load) + lying_min
        shuttles = vessel.multi_trip and not problem.rules.moored
        vessel_days[at] = (np.minimum(trip_min / (BUSY_SHARE * day_min), 1.0) if shuttles else 1.0) / load
        berth_days[at] = (1.0 if problem.rules.moored else lying_min / berth_min) / load
        lost_crew_min[at] = crew_min_per_unit * np.maximum(crew_day_min / berth_min - 1, 0.0)
        paid_min = vessel.depot_min(load) + (lying_min if problem.rules.paid_duty else working_min)
        trip_price = own.per_m * length_m + own.per_travel_min * sailing_min + own.per_handling_min * paid_min
        price[at] = trip_price / load + own.fixed * vessel_days[at] + at_depot
    return Shuttles(np.where(is_possible, price, np.inf), vessel_days, berth_days, lost_crew_min)


def _call_min(
    problem: Problem, satellite: Satellite, vessel: VesselClass, crew_min_per_unit: float
) -> tuple[float, float]:
    """How long a full vessel is being emptied, and how long it lies there."""
    load = FILL * vessel.capacity
    kind = max((one for one in problem.vehicle_types if not one.direct), key=lambda one: one.capacity)
    stored = min(satellite.storage, load)
    working_min = satellite.transfer_min + vessel.storage_min_per_unit * stored
    working_min += (load - stored) / kind.capacity * (satellite.transfer_min + kind.handling_min(kind.capacity))
    if kind.base == "depot" or not 0 < satellite.max_staff < np.inf:
        return working_min, working_min
    handover_min = working_min / max(min(satellite.parallel_transfers, satellite.max_staff), 1)
    # It can leave once the crew has its last load, unless it must wait for the empties.
    last_load = 0.0 if problem.rules.empties else kind.capacity
    waiting_min = (load - stored - last_load) * crew_min_per_unit / satellite.max_staff
    return working_min, max(handover_min, waiting_min)
