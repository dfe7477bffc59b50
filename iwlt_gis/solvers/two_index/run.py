"""What both methods do before and after their own work."""

from collections.abc import Callable
from contextlib import suppress
from math import inf

from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.two_index.collection import Collection
from iwlt_gis.solvers.two_index.preprocess import collection_of
from iwlt_gis.solvers.two_index.record import OutOfTimeError, Record
from iwlt_gis.solvers.two_index.scope import require_scope
from iwlt_gis.solvers.two_index.start import find_start
from iwlt_gis.solvers.two_index.water_floor import water_floors


def run_method(problem: Problem, limits: Limits, method: str, improve: Callable[[Record], None]) -> Plan:
    budget = Budget(limits)
    require_scope(problem, method)
    if not problem.has_every_part:
        return Plan()
    record = Record(problem, collection_of(problem), budget)
    if not record.is_proven:
        find_start(record)
        if record.serves_all:
            record.raise_bound(_first_bound(record.city))
        with suppress(OutOfTimeError):
            improve(record)
    return record.result()


def _first_bound(city: Collection) -> float:
    """The cheapest way on from each customer and from any street depot. A large model may never get a better bound."""
    cheapest: dict[int | None, float] = {}
    for move in city.moves:
        origin = move.origin if move.origin in city.customers else None
        cheapest[origin] = min(move.cost, cheapest.get(origin, inf))
    return sum(cheapest.values()) + min(water_floors(city, city.fewest_vessels(sum(city.demand))).values())
