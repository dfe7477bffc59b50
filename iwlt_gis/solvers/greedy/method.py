"""The loop of allocating, routing and bounding."""

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.common.allocation import Allocation
from iwlt_gis.solvers.common.write_out import write_out
from iwlt_gis.solvers.greedy.bounding import first_bounds, tightened
from iwlt_gis.solvers.greedy.routing import Routed, Router
from iwlt_gis.solvers.greedy.satellites import Catchments
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.scope import SWITCHES, require_support, supporting

SUPPORTS = supporting(
    "empties=true",
    "split_orders=true",
    "staffing=fixed",
    "service_level below 1",
    "satellites.berths",
    "satellites.parallel_transfers",
    "satellites.storage",
    "satellites.storage other than unlimited",
    "satellites.max_throughput",
    "satellites.max_staff",
    "satellites.max_laying_min",
    "vessels.multi_trip=true",
    "vessels.multi_trip=false",
    "several vessel_classes",
    "vessel_classes.NAME.range_km",
    "street.base=satellite",
    "street.load_from=call",
    "several street_vehicles",
    "street_vehicles.NAME.range_km",
    "street_vehicles.NAME.reach_m",
    "street_vehicles.NAME.max_stops",
    "depots.fixed_cost",
    "depots.cost_per_unit",
)


def solve(problem: Problem, limits: Limits) -> Plan:
    # While vessels wait for the empties, a satellite's own storage makes no difference.
    storage = SWITCHES["satellites.storage"].is_set(problem) and not problem.rules.empties
    require_support(problem, "greedy", SUPPORTS, {"satellites.storage": storage})
    if not problem.has_every_part:
        return Plan()
    budget = Budget(limits)
    satellites = Catchments(problem)
    allocation = Allocation(satellites.length_m, satellites.demand)
    router = Router(satellites, budget)
    bounds: Floats = first_bounds(satellites)
    best: Routed | None = None
    rounds = 0
    while True:
        assigned = allocation.solve(bounds)
        loads = allocation.loads(assigned)
        if best and loads.sum() <= best.volume + TOLERANCE:
            break  # bounds only fall, so no later round can serve more
        routed = router.route(assigned)
        rounds = rounds + 1
        if best is None or routed.volume > best.volume + TOLERANCE:
            best = routed
            seconds_to_best = budget.elapsed_s
        budget.report(best.kpis(problem), rounds)
        overloaded = loads > routed.served + TOLERANCE
        if best.volume >= router.target - TOLERANCE or not np.any(overloaded) or budget.is_spent(rounds):
            break
        bounds = tightened(satellites, bounds, loads, routed.served)
    return write_out(problem, best.schedule(), {"iterations": rounds, "seconds_to_best": seconds_to_best})
