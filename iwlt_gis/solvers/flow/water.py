"""What it takes to bring a unit of goods from each depot to each satellite, in full vessels that shuttle."""

from dataclasses import dataclass

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Problem, Satellite, VesselClass
from iwlt_gis.solvers.common.prices import Prices
from iwlt_gis.solvers.common.water_access import sailing_out_min
from iwlt_gis.solvers.flow.street import BUSY_SHARE, FILL, LONGEST_DAY_MIN


@dataclass(frozen=True, eq=False)
class Shuttles:
    """For one unit, by class, depot and satellite."""

    price: Floats  # infinite where the class cannot go
    vessel_days: Floats
    berth_days: Floats


def shuttles_of(problem: Problem, prices: Prices, crew_min_per_unit: float) -> Shuttles:
    """``crew_min_per_unit`` is the street work of a unit, for which a vessel waits where there is no storage."""
    is_possible = np.isfinite(sailing_out_min(problem))
    price, vessel_days, berth_days = np.zeros((3, *is_possible.shape))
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
        day_min = BUSY_SHARE * np.clip(open_min, 1.0, LONGEST_DAY_MIN)
        working_min, lying_min = np.array(
            [_call_min(problem, one, vessel, crew_min_per_unit) for one in problem.satellites]
        ).T
        trip_min = sailing_min + vessel.depot_min(load) + lying_min
        shuttles = vessel.multi_trip and not problem.rules.moored
        vessel_days[at] = (np.minimum(trip_min / day_min, 1.0) if shuttles else 1.0) / load
        berth_days[at] = (1.0 if problem.rules.moored else lying_min / day_min) / load
        paid_min = vessel.depot_min(load) + (lying_min if problem.rules.paid_duty else working_min)
        trip_price = own.per_m * length_m + own.per_travel_min * sailing_min + own.per_handling_min * paid_min
        price[at] = trip_price / load + own.fixed * vessel_days[at] + at_depot
    return Shuttles(np.where(is_possible, price, np.inf), vessel_days, berth_days)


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
    # It can leave once the crew has its last loads, unless it must wait for the empties.
    last_loads = 0.0 if problem.rules.empties else satellite.max_staff * kind.capacity / 2
    waiting_min = max(load - stored - last_loads, 0.0) * crew_min_per_unit / satellite.max_staff
    return working_min, max(working_min, waiting_min)
