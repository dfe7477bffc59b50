"""A batch of iterations: destroy, repair, improve, and accept by simulated annealing."""

import numpy as np

from iwlt_gis.solvers.alns_bp.construction import construct
from iwlt_gis.solvers.alns_bp.costs import total_cost
from iwlt_gis.solvers.alns_bp.destroy import destroy
from iwlt_gis.solvers.alns_bp.insertion import insert_by_regret, insert_greedily
from iwlt_gis.solvers.alns_bp.local_search import improve
from iwlt_gis.solvers.alns_bp.state import (
    NONE,
    POOL,
    Streets,
    StreetSolution,
    Work,
    copy_into,
)
from iwlt_gis.solvers.common.jit import entry, kernel
from iwlt_gis.solvers.common.records import Record, Table

REPAIR = GREEDY, REGRET, SEMI_PARALLEL = range(3)
NEW_BEST, BETTER, ACCEPTED, REJECTED = range(4)


class StepRow(Record):
    """One iteration: its operators go in, and what came of them comes out."""

    destroy: int
    repair: int
    count: int  # of orders to remove
    outcome: int
    broken: int  # a bit for each soft rule


@entry
def iterate(
    streets: Streets,
    solutions: tuple[StreetSolution, StreetSolution, StreetSolution],
    work: Work,
    steps: Table[StepRow],
    heat: float,
    seed: int,
) -> float:
    """``solutions`` are the current one, a spare and the best feasible one. Returns the cost of the best."""
    np.random.seed(seed)
    current, trial, best = solutions
    cost = total_cost(streets, current, work)[0]
    best_cost = total_cost(streets, best, work)[0]
    for step in steps:
        copy_into(trial, current)
        if step.count:
            destroy(streets, trial, work, step.destroy, step.count)
        _rebuild(streets, trial, work, step.repair)
        trial_cost, step.broken = total_cost(streets, trial, work)
        gain = cost - trial_cost
        noise = 1e-10 * abs(cost)
        step.outcome = BETTER if gain > noise else REJECTED
        if gain >= heat * np.log(1 - np.random.random()):
            copy_into(current, trial)
            cost = trial_cost
            step.outcome = ACCEPTED if gain < -noise else step.outcome
        if not step.broken and trial_cost < best_cost - noise:
            copy_into(best, trial)
            best_cost = trial_cost
            step.outcome = NEW_BEST
    return best_cost


@kernel
def _rebuild(streets: Streets, solution: StreetSolution, work: Work, operator: int) -> None:
    pool = work.wholes[POOL]
    size = 0
    for order, stop in enumerate(solution.stops):
        if stop.satellite == NONE:  # shuffled as it is filled
            at = np.random.randint(size + 1)
            pool[size] = pool[at]
            pool[at] = order
            size += 1
    if operator == REGRET:
        insert_by_regret(streets, solution, work, pool[:size])
    else:
        if operator == SEMI_PARALLEL:
            construct(streets, solution, work, pool[:size])
        insert_greedily(streets, solution, work, pool[:size])
    improve(streets, solution, work, pool[:size])
    for at, use in enumerate(solution.uses):
        use.is_open = use.orders > 0 or streets.satellites[at].must_open
