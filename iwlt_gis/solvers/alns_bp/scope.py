"""The problems that the method covers."""

from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.alns_bp.setting import is_jack
from iwlt_gis.solvers.scope import SWITCHES, refuse_switches
from iwlt_gis.solvers.sizes import require_room

OUTSIDE_THE_PAPER = (
    "system=barges",
    "flow=collection",
    "empties=true",
    "split_orders=true",
    "staffing=fixed",
    "service_level below 1",
    "satellites.berths",
    "satellites.parallel_transfers",
    "satellites.storage other than unlimited",
    "vessels.multi_trip=true",
    "one vessel per satellite",
)


def require_scope(problem: Problem) -> None:
    jacks = [kind for kind in problem.vehicle_types if is_jack(kind)]
    routed = [kind for kind in problem.vehicle_types if not is_jack(kind)]
    own = {
        "street.multi_trip=true": any(kind.multi_trip for kind in routed),
        "street_vehicles other than jacks (based at a satellite, max_stops=1) and one type more": len(routed) != 1,
        "street_vehicles.NAME.count for jacks": any(kind.count < len(problem.orders) for kind in jacks),
        "satellites.max_staff with jacks": bool(jacks) and SWITCHES["satellites.max_staff"](problem),
    }
    refuse_switches(problem, "alns-bp", OUTSIDE_THE_PAPER, own)
    require_room("alns-bp", len(problem.orders), len(problem.satellites))
