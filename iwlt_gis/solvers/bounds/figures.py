"""The three bounds together."""

from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.bounds.access import satellite_access, street_access
from iwlt_gis.solvers.bounds.street import fewest_staff, least_street_m, priced_loads
from iwlt_gis.solvers.bounds.vessels import fewest_vessels


def lower_bounds(problem: Problem, served: float) -> dict[str, float]:
    """``vessels``, ``staff`` and ``street_km``, each for all plans that serve at least this volume."""
    satellites = satellite_access(problem)
    if served <= TOLERANCE or not problem.orders:
        return {"vessels": 0.0, "staff": fewest_staff(problem, satellites, [], 0.0), "street_km": 0.0}
    streets = [street_access(problem, kind, satellites) for kind in problem.vehicle_types]
    pricings = priced_loads(problem, streets)
    return {
        "vessels": fewest_vessels(problem, satellites, streets, served),
        "staff": fewest_staff(problem, satellites, pricings, served),
        "street_km": least_street_m(problem, pricings, served) / 1000,
    }
