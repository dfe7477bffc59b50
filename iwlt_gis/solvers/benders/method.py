"""A warm-up on street plans, and then the master's rounds."""

from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.benders.master import Master
from iwlt_gis.solvers.benders.subproblem import solve_subproblem
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.two_index.record import Record
from iwlt_gis.solvers.two_index.run import run_method
from iwlt_gis.solvers.two_index.street_start import try_street_plans

WARM_UP_SHARE = 0.7  # of the time, at most
SUBPROBLEM_S_PER_ORDER = 0.04


def solve(problem: Problem, limits: Limits) -> Plan:
    """An iteration is one round of the master, with the subproblems of the solutions that it meets."""
    return run_method(problem, limits, "benders", _decompose)


def _decompose(record: Record) -> None:
    effort_s = SUBPROBLEM_S_PER_ORDER * len(record.city.orders)
    try_street_plans(record, lambda routes: solve_subproblem(record, routes, effort_s).is_possible, WARM_UP_SHARE)
    Master(record).run()
