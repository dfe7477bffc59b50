"""Run a CP-SAT model within a method's limits."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ortools.sat.python import cp_model

from iwlt_gis.core import events
from iwlt_gis.solvers.limits import Budget

POLL_S = 0.1


def run_model(
    model: cp_model.CpModel, budget: Budget, effort_s: float, **parameters: Any
) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
    """With a limit on iterations, ``effort_s`` is in CP-SAT's own deterministic seconds."""
    solver = cp_model.CpSolver()
    limit = {"max_deterministic_time": effort_s}
    if budget.has_clock:
        limit = {"max_time_in_seconds": min(effort_s, budget.seconds_left)}
    usual = {"num_workers": 1, "random_seed": budget.limits.seed % 2**31, "catch_sigint_signal": False}
    for name, value in (usual | {"cp_model_probing_level": 0} | limit | parameters).items():
        setattr(solver.parameters, name, value)
    # It works in a thread of its own, so that this one can heed a request to stop, and Ctrl+C.
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(solver.solve, model)
        try:
            while wait([run], POLL_S).not_done and not events.stop_requested():
                pass
        finally:
            while not run.done():
                solver.stop_search()
                wait([run], POLL_S)
    if run.result() == cp_model.MODEL_INVALID:
        raise RuntimeError(f"The model is not valid: {model.validate()}")
    return solver, run.result()
