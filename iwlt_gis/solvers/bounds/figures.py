"""The three bounds together."""

from dataclasses import replace
from math import inf
from typing import Literal

from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.bounds.access import satellite_access, street_access
from iwlt_gis.solvers.bounds.street import fewest_staff, least_street_m, priced_loads
from iwlt_gis.solvers.bounds.vessels import fewest_vessels
from iwlt_gis.solvers.common.narrowing import narrowed
from iwlt_gis.solvers.scope import A_WORKABLE_DAY, THE_PAPERS_SWITCHES, supporting

# A rule that only forbids or delays leaves every bound true. One that allows something new needs thought.
SUPPORTS = supporting(*THE_PAPERS_SWITCHES, *A_WORKABLE_DAY, "carriers")


def lower_bounds(problem: Problem, served: float) -> dict[str, float]:
    """``vessels``, ``staff`` and ``street_km``, each for all plans that serve at least this volume."""
    if problem.rules.flow == "both":
        sides = [_one_way(problem, "delivery"), _one_way(problem, "collection")]
        goods, waste = (lower_bounds(side, served - (problem.total_demand - side.total_demand)) for side in sides)
        return {name: max(goods[name], waste[name]) for name in goods}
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


def _one_way(problem: Problem, flow: Literal["delivery", "collection"]) -> Problem:
    """The goods or the waste alone. A plan for both does no less than the best plan for either."""
    orders = [replace(o, demand=o.demand if flow == "delivery" else o.pickup, pickup=0.0) for o in problem.orders]
    smallest = min((kind.capacity for kind in problem.vehicle_types), default=inf)
    # An order that is split by its other side comes in pieces that this side does not show, so it is left out.
    kept = [
        at
        for at, (side, whole) in enumerate(zip(orders, problem.orders, strict=True))
        if side.demand > TOLERANCE and (side.demand == whole.size or whole.size <= smallest)
    ]
    relaxed = replace(
        problem,
        orders=tuple(orders),
        satellites=tuple(s if flow == "delivery" else replace(s, max_throughput=inf) for s in problem.satellites),
        rules=replace(problem.rules, flow=flow),
    )
    return narrowed(relaxed, kept, [replace(kind, compulsory=False) for kind in problem.vehicle_types], 0.0)
