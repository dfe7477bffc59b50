"""Minimise a PuLP model within a time limit, on HiGHS or on the solver that IWLT_MILP_SOLVER names."""

from iwlt_gis.solvers.lp.other_solvers import SOLVER_VARIABLE, chosen_solver
from iwlt_gis.solvers.lp.outcome import Outcome
from iwlt_gis.solvers.lp.solving import solve_model

__all__ = ["SOLVER_VARIABLE", "Outcome", "chosen_solver", "solve_model"]
