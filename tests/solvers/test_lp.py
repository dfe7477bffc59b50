import random
import subprocess
import sys
import time
from math import inf

import pulp
import pytest

from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.solvers.lp import SOLVER_VARIABLE, solve_model


def cover():
    model = pulp.LpProblem("cover")
    x, y = model.add_variable("x", 0, 9, pulp.LpInteger), model.add_variable("y", 0, 9, pulp.LpInteger)
    model += 3 * x + 5 * y + 10
    model += 2 * x + 4 * y >= 5, "need"
    return model, x, y


def market_split():
    """Small, and hours of work to prove."""
    draw, model = random.Random(1), pulp.LpProblem("split")
    chosen = [model.add_variable(f"x{at}", 0, 1, pulp.LpInteger) for at in range(60)]
    misses = [model.add_variable(f"miss{at}", 0) for at in range(7)]
    model += pulp.lpSum(misses)
    for miss in misses:
        weights = [draw.randrange(100) for _ in chosen]
        model += pulp.lpDot(weights, chosen) + miss == sum(weights) // 2
    return model, chosen


def test_the_optimum_is_left_in_the_variables_and_includes_the_constant():
    model, x, y = cover()
    seen = []
    outcome = solve_model(model, on_solution=seen.append)
    assert (outcome.objective, outcome.bound, outcome.is_proven) == (18, 18, True)
    assert (x.varValue, y.varValue, seen[-1]) == (1, 1, 18)


def test_a_relaxation_drops_integrality():
    model, _, _ = cover()
    assert solve_model(model, relaxed=True).objective == pytest.approx(16.25)


def test_an_impossible_model_has_an_infinite_bound():
    model, x, y = cover()
    model += x + y <= 1
    outcome = solve_model(model)
    assert (outcome.has_solution, outcome.bound, outcome.is_proven) == (False, inf, True)


def test_a_partial_start_is_completed_and_is_the_first_solution():
    model, chosen = market_split()
    seen = []
    assert solve_model(model, nodes=0, start=dict.fromkeys(chosen, 0), on_solution=seen.append).has_solution
    assert seen[0] == sum(-row.constant for row in model.constraints())  # with nothing chosen, all is missed


def test_a_request_to_stop_keeps_the_best_solution_so_far():
    model, _ = market_split()
    seen, started = [], time.monotonic()
    with events.listening(lambda event: None, stop=lambda: bool(seen)):
        outcome = solve_model(model, seconds=600, on_solution=seen.append)
    assert time.monotonic() - started < 300
    assert not outcome.is_proven
    assert outcome.bound <= outcome.objective == pytest.approx(pulp.value(model.objective))


def test_an_unknown_solver_is_refused_by_name(monkeypatch):
    monkeypatch.setenv(SOLVER_VARIABLE, "HIGHS")
    with pytest.raises(InputError, match='IWLT_MILP_SOLVER: PuLP finds no solver "HIGHS"'):
        solve_model(cover()[0])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_another_solver_that_pulp_finds_gives_the_same_optimum(monkeypatch):
    for name in set(pulp.listSolvers(onlyAvailable=True)) & {"HiGHS", "PULP_CBC_CMD", "CPSAT"}:
        monkeypatch.setenv(SOLVER_VARIABLE, name)
        model, x, y = cover()
        outcome = solve_model(model, seconds=60, start={x: 3, y: 0})
        assert (outcome.objective, outcome.is_proven) == (18, True), name


@pytest.mark.parametrize(
    "order", [("highspy", "ortools.sat.python.cp_model"), ("ortools.sat.python.cp_model", "highspy")]
)
def test_highs_and_or_tools_load_into_one_process(order):
    code = f"import {order[0]}, {order[1]}; h = highspy.Highs(); h.silent(); h.maximize(h.addIntegral(0, 3))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
