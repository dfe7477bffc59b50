"""Choose the walker that suits the problem, and run one on each core."""

import numpy as np

from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.jit import announcing_compilation
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.scope import A_WORKABLE_DAY, THE_PAPERS_SWITCHES, require_support, supporting
from iwlt_gis.solvers.search.encoding.encode import encode
from iwlt_gis.solvers.search.encoding.untimed import is_untimed, new_untimed, suits_one_tour
from iwlt_gis.solvers.search.encoding.workspace import new_search, smallest_problem
from iwlt_gis.solvers.search.kernels.anneal import BUILD, advance
from iwlt_gis.solvers.search.kernels.untimed import advance_untimed
from iwlt_gis.solvers.search.team import Team
from iwlt_gis.solvers.search.timed.rounds import TimedWalker
from iwlt_gis.solvers.search.untimed import UntimedWalker
from iwlt_gis.solvers.search.walker import StopSignal

SUPPORTS = supporting(*THE_PAPERS_SWITCHES, *A_WORKABLE_DAY)


def compile_kernels(*, untimed: bool = True) -> None:
    """Compile the search, or load it from the cache. ``solve`` does so itself, outside its time limit."""
    with announcing_compilation():
        advance(new_search(smallest_problem(), 0), BUILD, np.zeros(2, np.int64), 0, 1.0)
        if untimed:
            advance_untimed(new_untimed(smallest_problem(), 0), np.zeros(0, np.int64), 0, 1.0)


def solve(problem: Problem, limits: Limits) -> Plan:
    require_support(problem, "search", SUPPORTS)
    compile_kernels(untimed=is_untimed(problem))
    budget = Budget(limits)
    if encoded := encode(problem):
        for walker in (UntimedWalker, TimedWalker) if suits_one_tour(encoded) else (TimedWalker,):
            seeds = np.random.SeedSequence(limits.seed).spawn(limits.workers)
            stop = StopSignal()
            if plan := Team(problem, [walker(encoded, seed, budget, stop) for seed in seeds], budget, stop).run():
                return plan
    return Plan(method_figures={"seconds_to_best": 0.0, "iterations": 0})
