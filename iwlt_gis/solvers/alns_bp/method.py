"""The rounds: search the street, then supply its best solution."""

from iwlt_gis.core import events
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.alns_bp.first_echelon import FirstEchelon
from iwlt_gis.solvers.alns_bp.scope import require_scope
from iwlt_gis.solvers.alns_bp.search import Alns, compile_search
from iwlt_gis.solvers.alns_bp.setting import Setting
from iwlt_gis.solvers.alns_bp.trips import trips_of
from iwlt_gis.solvers.common.incumbent import Incumbent
from iwlt_gis.solvers.common.jit import announcing_compilation
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.supply.pricing import compile_pricing

ROUND_ITERATIONS = 2_000
ROUND_ITERATIONS_PER_ORDER = 100
MENDING_ITERATIONS_PER_ORDER = 25  # shorter rounds could not mend a shaken solution
ROUNDS_PER_POLISH = 5  # so often, a round goes on from the best as it is
LONGEST_ROUND_SHARE = 0.28  # of the whole limit
SUPPLY_SHARE = 0.06  # of the whole limit, after each round
PROMISING = 1.01  # a round whose estimate is farther from the best is not worth supplying


def solve(problem: Problem, limits: Limits) -> Plan:
    require_scope(problem)
    with announcing_compilation():  # outside the time limit
        compile_search()
        compile_pricing()
    budget = Budget(limits)
    best = Incumbent(problem, budget)
    setting = Setting(problem) if problem.has_every_part else None
    if setting is None or not len(setting.orders):
        return best.plan()
    search = Alns(setting, limits.seed)
    water = FirstEchelon(setting, budget)
    rounds = 0
    best.offer(water.schedule(trips_of(setting, search.best), seconds=0))
    best.report()
    while not budget.is_spent(search.iterations) and _run_round(search, best):
        if search.best_cost <= PROMISING * search.kept_cost:
            seconds = min(SUPPLY_SHARE * (budget.elapsed_s + budget.seconds_left), 0.9 * budget.seconds_left)
            best.offer(water.schedule(trips_of(setting, search.best), seconds))
        rounds += 1
        best.report(search.iterations)
        can_mend = search.iterations >= rounds * MENDING_ITERATIONS_PER_ORDER * len(setting.orders)
        search.next_round(shake=can_mend and rounds % ROUNDS_PER_POLISH > 0)
    return best.plan(iterations=search.iterations, rounds=rounds, nodes=water.nodes)


def _run_round(search: Alns, best: Incumbent) -> bool:
    """Cool once from hot to cold, and leave time to supply the result. False if too little is left to begin."""
    budget = best.budget
    first = search.iterations
    began = budget.share_used(first)
    span = min(LONGEST_ROUND_SHARE, 1 - began - (SUPPLY_SHARE if budget.has_clock else 0.0))
    length = max(ROUND_ITERATIONS, ROUND_ITERATIONS_PER_ORDER * len(search.streets.orders))
    share = 0.0
    while span > 0 and share < 1 and not events.stop_requested():
        search.run_batch(share)
        share = max((search.iterations - first) / length, (budget.share_used(search.iterations) - began) / span)
        best.report_if_due(search.iterations)
    return span > 0
