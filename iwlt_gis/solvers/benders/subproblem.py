"""What the vessels and cranes make of the master's street routes."""

from dataclasses import dataclass
from math import inf
from random import Random

from ortools.sat.python import cp_model

from iwlt_gis.solvers.benders.transfer_model import STEPS_PER_COST, TransferModel
from iwlt_gis.solvers.common.cp_sat import run_model
from iwlt_gis.solvers.two_index.dispatch import dispatch
from iwlt_gis.solvers.two_index.record import Record
from iwlt_gis.solvers.two_index.solution import Route


@dataclass(frozen=True)
class Answer:
    bound: float  # on the cost of any plan that has these routes and no others; infinite if there is none
    is_final: bool
    is_possible: bool  # a solution was found


def solve_subproblem(record: Record, routes: list[Route], effort_s: float, *, below: float = inf) -> Answer:
    """Offer the record the best solution that costs less than ``below``. The bound is at most that."""
    quick = dispatch(record.city, routes, Random(record.budget.limits.seed))  # nosec B311
    record.offer(quick)
    record.heed_limits()
    model = TransferModel(record.city, routes, below)
    if quick:
        model.hint(quick)
    solver, status = run_model(model.model, record.budget, effort_s)
    if status == cp_model.INFEASIBLE:
        return Answer(below, is_final=True, is_possible=bool(quick))
    if status == cp_model.UNKNOWN:
        return Answer(-inf, is_final=False, is_possible=bool(quick))
    record.offer(model.solution(solver))
    bound = model.fixed_cost + solver.best_objective_bound / STEPS_PER_COST
    return Answer(min(bound, below), is_final=status == cp_model.OPTIMAL, is_possible=True)


def is_impossible(record: Record, routes: list[Route], effort_s: float) -> bool:
    """Whether it is proven that no plan has these routes, with or without others."""
    if dispatch(record.city, routes, Random(0)):  # nosec B311
        return False
    model = TransferModel(record.city, routes, inf).model
    model.clear_objective()
    return bool(run_model(model, record.budget, effort_s)[1] == cp_model.INFEASIBLE)
