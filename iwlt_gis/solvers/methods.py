"""The one door to the methods: a Problem in, a checked Plan out."""

import json
from dataclasses import asdict, replace
from importlib import import_module
from math import isfinite

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.log import BugWithEvidence
from iwlt_gis.model.checker import violations
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.model.storage import problem_to_bytes
from iwlt_gis.solvers.common.narrowing import narrowed
from iwlt_gis.solvers.limits import DEFAULT_SECONDS, Limits

# Each package has ``solve(problem, limits) -> Plan``, and is imported only when it is used.
METHODS = {
    "search": "search",
    "greedy": "greedy",
    "staged": "staged",
    "milp": "milp",
    "benders": "benders",
    "alns-bp": "alns_bp",
}
# Of the time limit, when trucks may take what the water leaves.
TRUCK_SHARE = 0.15
MAX_LOADS = 100_000


def require_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(
            tr('There is no method "{method}".', method=method), choose_from(method, METHODS), code="unknown-method"
        )


def solve_problem(problem: Problem, method: str, limits: Limits) -> Plan:
    """Trucks and other direct vehicles are routed by PyVRP, whatever the method."""
    require_method(method)
    _require_countable_loads(problem)
    direct = [vehicle.direct for vehicle in problem.vehicle_types]
    if not any(direct):
        plan = _solve_part(problem, METHODS[method], limits)
    elif all(direct):
        plan = _solve_part(problem, "road", limits)
    else:
        with events.stage(0, 1 - TRUCK_SHARE):
            plan = _solve_part(problem, METHODS[method], _share_of(limits, 1 - TRUCK_SHARE))
        with events.stage(1 - TRUCK_SHARE, 1):
            plan = _with_trucks(problem, plan, _share_of(limits, TRUCK_SHARE))
    if broken := violations(problem, plan):
        evidence = {
            "problem.npz": problem_to_bytes(problem),
            "plan.json": json.dumps(asdict(plan), default=float).encode(),
            "violations.txt": "\n".join([f"{method}, {limits}", *map(str, broken)]).encode(),
        }
        raise BugWithEvidence(
            f"Method {method} made a plan that breaks {len(broken)} rules. First: {broken[0]}", evidence
        )
    return plan


def _require_countable_loads(problem: Problem) -> None:
    """A slip in a unit must end in a message, and not in more visits than the memory holds."""
    remedy = tr(
        "Check {setting}, and that orders and capacities are in the same unit.", setting=setting_name("demand.scale")
    )
    if not isfinite(problem.total_demand):
        raise InputError(tr("The orders are too large to add up."), remedy, code="too-many-loads")
    for vehicle in problem.vehicle_types if problem.rules.split_orders else ():
        loads = sum(order.demand // vehicle.capacity for order in problem.orders)
        if loads > MAX_LOADS:
            cause = tr(
                'The orders are {loads:.3g} full loads of vehicle "{name}"; the limit is {most:,}.',
                loads=loads,
                name=vehicle.name,
                most=MAX_LOADS,
            )
            raise InputError(cause, remedy, code="too-many-loads")


def _share_of(limits: Limits, share: float) -> Limits:
    return limits if limits.iterations else replace(limits, seconds=share * (limits.seconds or DEFAULT_SECONDS))


def _solve_part(problem: Problem, package: str, limits: Limits, visited: frozenset[str] = frozenset()) -> Plan:
    orders = [at for at, o in enumerate(problem.orders) if o.earliest_min <= o.latest_min and o.id not in visited]
    types = [vehicle for vehicle in problem.vehicle_types if vehicle.direct == (package == "road")]
    if not orders or not (problem.satellites or package == "road"):
        return Plan()
    part = narrowed(problem, orders, types, problem.rules.service_level * problem.total_demand)
    plan: Plan = import_module(f"iwlt_gis.solvers.{package}").solve(part, limits)
    return plan


def _with_trucks(problem: Problem, water: Plan, limits: Limits) -> Plan:
    """Trucks take every order that the water left untouched."""
    everything = replace(problem, rules=replace(problem.rules, service_level=1.0))
    road = _solve_part(everything, "road", limits, frozenset(visit.customer for visit in water.visits))
    # Each part numbers its workers from W1, so the drivers become T1 and so on.
    legs = (replace(leg, vehicle=f"T{leg.vehicle[1:]}") for leg in road.street_routes)
    visits = (replace(visit, vehicle=f"T{visit.vehicle[1:]}") for visit in road.visits)
    return replace(water, street_routes=(*water.street_routes, *legs), visits=(*water.visits, *visits))
