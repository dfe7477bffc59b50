"""Run PyVRP for a short while, on a part of a problem."""

import warnings

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import StoppingCriterion

SOLUTIONS_PER_PENALTY = 25  # with PyVRP's own number, the penalties would hardly move in a short run


def run_pyvrp(
    data: pyvrp.ProblemData,
    stop: StoppingCriterion,
    seed: int,
    penalty_range: tuple[float, float],
    *,
    start: pyvrp.Solution | None = None,
    search: pyvrp.IteratedLocalSearchParams | None = None,
) -> pyvrp.Result:
    """The result may be infeasible, which the caller checks; PyVRP's warning of that is not for the planner."""
    least, most = penalty_range
    penalty = pyvrp.PenaltyParams(solutions_between_updates=SOLUTIONS_PER_PENALTY, min_penalty=least, max_penalty=most)
    params = pyvrp.SolveParams(search or pyvrp.IteratedLocalSearchParams(), penalty)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PenaltyBoundWarning)
        return pyvrp.solve(data, stop, seed, collect_stats=False, params=params, initial_solution=start)
