"""The solver that IWLT_MILP_SOLVER names, through PuLP's own link to it."""

import os
from math import inf, isfinite

import pulp

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.solvers.lp.outcome import Outcome, Start

SOLVER_VARIABLE = "IWLT_MILP_SOLVER"


def chosen_solver() -> str:
    name = os.environ.get(SOLVER_VARIABLE) or "HiGHS"
    if name != "HiGHS" and name not in (found := pulp.listSolvers(onlyAvailable=True)):
        raise InputError(
            tr('PuLP finds no solver "{name}".', name=name),
            choose_from(name, found),
            SOLVER_VARIABLE,
            code="unknown-solver",
        )
    return name


def solve_elsewhere(model: pulp.LpProblem, name: str, seconds: float, start: Start | None, relaxed: bool) -> Outcome:
    for variable in model.variables():
        variable.varValue = None
    for variable, value in (start or {}).items():
        variable.varValue = value
    wanted = {"timeLimit": seconds if isfinite(seconds) else None, "warmStart": bool(start), "gapRel": 0.0}
    solver_type = type(pulp.getSolver(name))
    accepted = solver_type.__init__.__code__.co_varnames
    solver = solver_type(mip=not relaxed, msg=False, **{key: wanted[key] for key in wanted if key in accepted})
    try:
        result = model.solve(solver)
    except pulp.PulpSolverError as error:
        raise InputError(
            tr('Solver "{name}" failed: {error}.', name=name, error=error),
            tr("Choose another."),
            SOLVER_VARIABLE,
            code="solver-failed",
        ) from error
    if isinstance(result, int):  # PuLP 3, which calls any solution "Optimal"
        has_solution = model.sol_status > 0
        bound = -inf
        status = "Stopped" if model.sol_status == pulp.LpSolutionIntegerFeasible else pulp.LpStatus[result]
    else:
        status = result.status.name
        has_solution = result.has_solution
        bound = -inf if result.best_bound is None else result.best_bound
    if status == "Infeasible":
        return Outcome(bound=inf, is_proven=True)
    objective = float(pulp.value(model.objective) or 0.0) if has_solution else inf
    is_proven = has_solution and status == "Optimal"
    return Outcome(objective, objective if is_proven else bound, is_proven)
