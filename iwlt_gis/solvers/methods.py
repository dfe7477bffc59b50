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
from iwlt_gis.model.haul import with_hauls_priced
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.model.storage import problem_to_bytes
from iwlt_gis.solvers.common.narrowing import narrowed, with_one_opening_each
from iwlt_gis.solvers.limits import DEFAULT_SECONDS, Limits
from iwlt_gis.solvers.scope import SWITCHES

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
        loads = sum(order.size // vehicle.capacity for order in problem.orders)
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


def _solve_part(problem: Problem, package: str, limits: Limits) -> Plan:
    is_road = package == "road"
    theirs = [
        at for at, order in enumerate(problem.orders) if order.size > TOLERANCE and (is_road or not order.by_road)
    ]
    orders = [at for at in theirs if problem.orders[at].earliest_min <= problem.orders[at].latest_min]
    types = [vehicle for vehicle in problem.vehicle_types if vehicle.direct == is_road]
    if not orders or not (problem.satellites or is_road):
        return Plan()
    volume = sum(problem.volume(problem.orders[at].demand, problem.orders[at].pickup) for at in theirs)
    part = narrowed(with_hauls_priced(problem), orders, types, problem.rules.service_level * volume)
    if package not in ("search", "road") and not part.rules.moored and SWITCHES["several openings"].is_set(part):
        message = tr("A published method knows one opening for each place, so each keeps only its longest.")
        events.warn(message, code="one-opening-each")
        part = with_one_opening_each(part)
    plan: Plan = import_module(f"iwlt_gis.solvers.{package}").solve(part, limits)
    return plan


def _with_trucks(problem: Problem, water: Plan, limits: Limits) -> Plan:
    """Trucks take all that the water left, the rest of a split order too."""
    rest = {order.id: order for order in problem.orders}
    for visit in water.visits:
        order = rest[visit.customer]
        demand = max(order.demand - visit.quantity, 0.0)
        rest[order.id] = replace(order, demand=demand, pickup=max(order.pickup - visit.pickup, 0.0))
    if not problem.rules.empties and problem.rules.flow != "both":
        rest = {key: replace(order, pickup=0.0) for key, order in rest.items()}
    left = replace(problem, orders=tuple(rest.values()), rules=replace(problem.rules, service_level=1.0))
    road = _solve_part(left, "road", limits)
    # Each part numbers its workers from W1, so the drivers become T1 and so on.
    legs = (replace(leg, vehicle=f"T{leg.vehicle[1:]}") for leg in road.street_routes)
    visits = (replace(visit, vehicle=f"T{visit.vehicle[1:]}") for visit in road.visits)
    return replace(water, street_routes=(*water.street_routes, *legs), visits=(*water.visits, *visits))
