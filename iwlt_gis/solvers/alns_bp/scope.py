"""The problems that the method covers."""

from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.alns_bp.setting import is_jack
from iwlt_gis.solvers.scope import SWITCHES, require_support, supporting
from iwlt_gis.solvers.sizes import require_room

SUPPORTS = supporting(
    "customers' hours or demand.window_hours",
    "satellites.siting=routes",
    "satellites.storage",
    "satellites.max_throughput",
    "satellites.max_staff",
    "satellites.max_laying_min",
    "vessels.multi_trip=false",
    "several vessel_classes",
    "vessel_classes.NAME.range_km",
    "street.base=satellite",
    "street.base=depot",
    "street.load_from=stock",
    "street.load_from=call",
    "street.multi_trip=false",
    "several street_vehicles",
    "street_vehicles.NAME.range_km",
    "street_vehicles.NAME.reach_m",
    "street_vehicles.NAME.max_stops",
)


def require_scope(problem: Problem) -> None:
    jacks = [kind for kind in problem.vehicle_types if is_jack(kind)]
    routed = [kind for kind in problem.vehicle_types if not is_jack(kind)]
    own = {
        "street.multi_trip=true": any(kind.multi_trip for kind in routed),
        "street_vehicles other than jacks (based at a satellite, max_stops=1) and one type more": len(routed) != 1,
        "street_vehicles.NAME.count for jacks": any(kind.count < len(problem.orders) for kind in jacks),
        "satellites.max_staff with jacks": bool(jacks) and SWITCHES["satellites.max_staff"].is_set(problem),
    }
    require_support(problem, "alns-bp", SUPPORTS, own)
    require_room("alns-bp", len(problem.orders), len(problem.satellites))
