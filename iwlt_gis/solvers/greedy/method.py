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
from iwlt_gis.solvers.scope import SWITCHES, refuse_switches

OUTSIDE_THE_PAPER = (
    "system=barges",
    "flow=collection",
    "street.base=depot",
    "street.load_from=stock",
    "street.multi_trip=false",
    "satellites.siting=routes",
    "customers' hours or demand.window_hours",
    "one vessel per satellite",
)


def solve(problem: Problem, limits: Limits) -> Plan:
    # While vessels wait for the empties, a satellite's own storage makes no difference.
    storage = SWITCHES["satellites.storage"](problem) and not problem.rules.empties
    refuse_switches(problem, "greedy", OUTSIDE_THE_PAPER, also={"satellites.storage": storage})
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
