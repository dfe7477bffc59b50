"""The workload bounds: how much may be allocated to each satellite."""

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import TOLERANCE, transfer_min
from iwlt_gis.solvers.greedy.satellites import Catchments


def first_bounds(satellites: Catchments) -> Floats:
    """What a satellite would handle if it did nothing but transfers, at the slowest rate, from the first arrival."""
    problem = satellites.problem
    bounds = []
    for at, satellite in enumerate(problem.satellites):
        min_per_unit = max(
            transfer_min(satellite, problem.vessel_classes[0], kind, kind.capacity) / kind.capacity
            for kind in problem.vehicle_types
        )
        bound = min(problem.total_demand, satellite.max_throughput)
        if min_per_unit > 0 and satellites.working_min[at] > 0 and satellite.max_staff > 0:
            at_once = min(satellite.max_staff, satellite.parallel_transfers)
            bound = min(bound, satellites.working_min[at] * at_once / min_per_unit)
        bounds.append(bound)
    return np.array(bounds)


def tightened(satellites: Catchments, bounds: Floats, loads: Floats, served: Floats) -> Floats:
    """Lower the bounds of the overloaded satellites until the allocation must change.

    The paper's steps of 50, 10 and 1 m³ are two vessel loads, two street loads and a fifth of one. Put so, they suit
    any unit and fleet.
    """
    street_load = np.minimum(max(kind.capacity for kind in satellites.problem.vehicle_types), satellites.call_size)
    overloaded = loads > served + TOLERANCE
    while not np.any(bounds[overloaded] < loads[overloaded] - TOLERANCE):
        excess = bounds - served
        steps = np.select(
            [excess >= 4 * satellites.call_size, excess > 2 * satellites.call_size],
            [2 * satellites.call_size, 2 * street_load],
            street_load / 5,
        )
        bounds = np.maximum(bounds - steps * overloaded, 0)
    return bounds
