"""The problems that the two-index model covers, and can be built for."""

from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.lp import chosen_solver
from iwlt_gis.solvers.scope import require_support, supporting
from iwlt_gis.solvers.sizes import require_room

SUPPORTS = supporting(
    "system=barges",
    "flow=collection",
    "customers' hours or demand.window_hours",
    "satellites.siting=routes",
    "satellites.parallel_transfers",
    "satellites.storage other than unlimited",
    "satellites.max_staff",
    "vessels.multi_trip=true",
    "vessels.multi_trip=false",
    "street.base=depot",
    "street.load_from=call",
    "street.multi_trip=false",
)


def require_scope(problem: Problem, method: str) -> None:
    vessels = problem.vessel_classes
    vehicles = problem.vehicle_types
    handling_min = max((kind.transfer_min for kind in vehicles), default=0.0)
    own = {
        "vessels.multi_trip=true": not problem.rules.moored and any(vessel.multi_trip for vessel in vessels),
        "vessels.loading_min_per_unit": any(vessel.loading_min_per_unit for vessel in vessels),
        "street_vehicles.NAME.transfer_min_per_unit": any(kind.transfer_min_per_unit for kind in vehicles),
        # Transfers that take no time cannot get in each other's way.
        "satellites.parallel_transfers above 1": any(
            quay.parallel_transfers > 1 and quay.transfer_min + handling_min > 0 for quay in problem.satellites
        ),
        "objective with several tiers": len(problem.objective) > 1,
    }
    require_support(problem, method, SUPPORTS, own)
    require_room(method, len(problem.orders), len(problem.satellites))
    chosen_solver()
