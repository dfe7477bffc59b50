"""Choose the solver, and run it."""

import time
from collections.abc import Callable
from math import inf

import pulp

from iwlt_gis.core import events, highs
from iwlt_gis.solvers.lp.highs_run import HighsRun
from iwlt_gis.solvers.lp.other_solvers import chosen_solver, solve_elsewhere
from iwlt_gis.solvers.lp.outcome import Outcome, Start


def solve_model(
    model: pulp.LpProblem,
    *,
    seconds: float = inf,
    nodes: int | None = None,
    start: Start | None = None,
    seed: int = 0,
    relaxed: bool = False,
    on_solution: Callable[[float], None] | None = None,
    on_bound: Callable[[float], None] | None = None,
    until: Callable[[], bool] | None = None,
) -> Outcome:
    """Solve, and leave the best solution in each variable's ``varValue``.

    ``start`` may leave variables out, for the solver to complete. ``nodes`` limits the search without a clock.
    ``relaxed`` drops integrality. In the caller's thread, ``on_solution`` is given the objective of each better
    solution while the variables hold it, and ``on_bound`` the bound about once a second.
    The search ends early once ``until`` answers True.
    """
    if model.sense != pulp.LpMinimize:
        raise ValueError("Only a minimum is sought.")
    name = chosen_solver()
    if seconds <= 0 or events.stop_requested():
        return Outcome()
    if name != "HiGHS":
        outcome = solve_elsewhere(model, name, seconds, start, relaxed)
        if on_solution and outcome.has_solution:
            on_solution(outcome.objective)
        return outcome
    deadline = time.monotonic() + seconds
    run = HighsRun(model, relaxed, until)
    seconds = max(deadline - time.monotonic(), 1e-3)  # loading a large model takes a while
    highs.set_options(run.highs, mip_rel_gap=0.0, random_seed=seed % 2**31, time_limit=seconds, mip_max_nodes=nodes)
    return run.solve(start or {}, deadline, on_solution, on_bound)
