"""Which vessels can call at which satellite, and how soon."""

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Problem


def sailing_out_min(problem: Problem) -> Floats:
    """By class, depot and satellite. Infinite unless the class has a vessel that gets there and back in its range."""
    depots = slice(problem.first_satellite)
    satellites = slice(problem.first_satellite, problem.first_order)
    minutes = np.full((len(problem.vessel_classes), len(problem.depots), len(problem.satellites)), np.inf)
    on_water = np.array([depot.kind == "water" for depot in problem.depots], dtype=bool)[:, None]
    for at, vessel in enumerate(problem.vessel_classes):
        sailing = problem.sailing[vessel.name]
        round_trip_m = sailing.length_m[depots, satellites] + sailing.length_m[satellites, depots].T
        reaches = on_water & np.isfinite(round_trip_m) & (round_trip_m <= vessel.range_m) & (vessel.count >= 1)
        minutes[at][reaches] = sailing.duration_min[depots, satellites][reaches]
    return minutes
