"""A warm-up on street plans, and then branch-and-bound on the whole model."""

from functools import partial
from random import Random

from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.lp import solve_model
from iwlt_gis.solvers.milp.water_model import WaterModel
from iwlt_gis.solvers.two_index.cuts import tighten
from iwlt_gis.solvers.two_index.dispatch import dispatch
from iwlt_gis.solvers.two_index.record import Record
from iwlt_gis.solvers.two_index.run import run_method
from iwlt_gis.solvers.two_index.solution import Route
from iwlt_gis.solvers.two_index.street_model import StreetModel
from iwlt_gis.solvers.two_index.street_start import try_street_plans

WARM_UP_SHARE = 0.2  # of the time, at most


def solve(problem: Problem, limits: Limits) -> Plan:
    """An iteration is a node of the branch-and-bound tree."""
    return run_method(problem, limits, "milp", _branch_and_bound)


def _complete(record: Record, routes: list[Route]) -> bool:
    solution = dispatch(record.city, routes, Random(record.budget.limits.seed))  # nosec B311
    record.offer(solution)
    return solution is not None


def _branch_and_bound(record: Record) -> None:
    try_street_plans(record, partial(_complete, record), WARM_UP_SHARE)
    street = StreetModel(record)
    limits = record.budget.limits
    tighten(street)
    water = WaterModel(street)
    outcome = solve_model(
        street.lp,
        seconds=record.budget.seconds_left,
        nodes=limits.iterations,
        start=street.start(record.solution) | water.start(record.solution),
        seed=limits.seed,
        on_solution=lambda _: record.offer(water.solution()),
        on_bound=record.report_bound,
    )
    record.take_bound(outcome)
