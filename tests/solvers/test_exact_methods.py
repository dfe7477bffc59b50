from dataclasses import replace
from math import inf
from random import Random

import pytest

import iwlt_gis
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.benchmark import load_instance, problem_of
from iwlt_gis.model.kpis import kpis, score
from iwlt_gis.solvers.benders import master
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.solvers.two_index import start
from tests.brute_force.optimum import optimum
from tests.brute_force.tiny import tiny_problem
from tests.random_problems import random_problem
from tests.solvers.towns import SCOPES

pytestmark = pytest.mark.parametrize("method", ["milp", "benders"])

PLENTY = Limits(seconds=600, workers=1)
THE_PAPERS_RULES = SCOPES["exact"]


def tiny(seed, **fixed):
    """Short days make cranes clash, and leave orders unserved."""
    draw = Random(seed)
    drawn = {"orders": draw.choice((3, 4)), "day_min": draw.choice((40, 60, 90, inf))}
    drawn |= {"handling": draw.choice(("fixed", "fixed", "none")), "objective": draw.choice(("cost", "minutes"))}
    return tiny_problem(seed, **(THE_PAPERS_RULES | drawn | fixed))


def assert_proves_the_optimum(problem, method):
    plan, best = solve_problem(problem, method, PLENTY), optimum(problem)
    assert score(problem, plan) == pytest.approx(best.score, abs=1e-3)
    assert plan.method_figures["gap"] == 0
    assert plan.method_figures["bound"] == pytest.approx(best.score[1], abs=1e-3)


@pytest.mark.parametrize("seed", range(24))
def test_tiny_problems_get_the_optimum_of_brute_force(method, seed):
    assert_proves_the_optimum(tiny(seed), method)


@pytest.mark.parametrize("flow", ["collection", "delivery"])
@pytest.mark.parametrize("seed", range(3))
def test_barges_get_the_optimum_of_brute_force(method, seed, flow):
    assert_proves_the_optimum(tiny(seed, moored=True, flow=flow, satellites=2), method)


@pytest.mark.parametrize("seed", range(30, 36))
def test_the_model_finds_the_optimum_with_no_start(method, seed, monkeypatch):
    monkeypatch.setattr(start, "TRIES_PER_ORDER", 0)
    assert_proves_the_optimum(tiny(seed), method)


@pytest.mark.parametrize(("name", "published"), [("C201-10", 365.5), ("R201-10", 420.1)])
def test_published_optima_are_reached_and_proven(method, shared, name, published):
    problem = problem_of(load_instance(shared / "benchmarks" / "karademir" / f"{name}.json"))
    plan = solve_problem(problem, method, PLENTY)
    assert kpis(problem, plan)["cost"] == pytest.approx(published, abs=0.15)
    assert plan.method_figures["gap"] == 0


@pytest.mark.parametrize("seed", range(4))
def test_the_search_never_beats_a_proven_optimum(method, seed):
    problem = random_problem(seed, **THE_PAPERS_RULES, orders=5, satellites=2)
    proven = solve_problem(problem, method, PLENTY)
    found = solve_problem(problem, "search", Limits(iterations=300, workers=1))
    assert proven.method_figures["gap"] == 0
    shortfall, cost = score(problem, proven)
    assert score(problem, found) >= (shortfall, cost - 1e-3)


def test_a_run_that_is_stopped_returns_its_best_plan_and_a_valid_bound(method):
    problem = random_problem(3, **THE_PAPERS_RULES, orders=25, day_min=480, counts=False, unreachable=False)
    reported = []
    with events.listening(
        lambda event: reported.append(event["best"]), stop=lambda: any(best["served_share"] == 1 for best in reported)
    ):
        plan = solve_problem(problem, method, PLENTY)
    objective, figures = kpis(problem, plan)["objective"], plan.method_figures
    assert objective == pytest.approx(reported[-1]["objective"])
    assert 0 < figures["bound"] < objective
    assert figures["gap"] == pytest.approx(1 - figures["bound"] / objective)


def test_the_same_iterations_give_the_same_plan(method, monkeypatch):
    monkeypatch.setattr(master, "NODES_PER_ROUND", 1)
    problem = random_problem(5, **THE_PAPERS_RULES, orders=6, satellites=2)
    first, second = (solve_problem(problem, method, Limits(iterations=1)) for _ in range(2))
    assert first.visits
    assert replace(first, method_figures={}) == replace(second, method_figures={})


def test_orders_that_no_trip_can_serve_are_left_out(method):
    problem = tiny(1, orders=3, day_min=inf, windows=False, unreachable=False, counts=False)
    heavy, late, fine = problem.orders
    orders = replace(heavy, demand=99.0), replace(late, latest_min=1.0), fine
    assert [visit.customer for visit in solve_problem(replace(problem, orders=orders), method, PLENTY).visits] == ["C3"]
    assert not solve_problem(replace(problem, orders=(*orders[:2], replace(fine, demand=99.0))), method, PLENTY).visits


def test_switches_outside_the_paper_are_refused_by_name(method):
    changes = {"berths": 1, "vessel_trips": True, "moored": False, "objective": "tiers"}
    with pytest.raises(InputError, match=f'Method "{method}" follows its paper') as refusal:
        solve_problem(random_problem(0, **(THE_PAPERS_RULES | changes)), method, PLENTY)
    assert refusal.value.features == ("satellites.berths", "vessels.multi_trip=true", "objective with several tiers")


def test_a_model_too_large_to_build_is_refused_with_the_limit(method):
    with pytest.raises(InputError, match="200 orders: with 4 quays the limit is 173"):
        solve_problem(random_problem(0, **THE_PAPERS_RULES, orders=200, satellites=4), method, PLENTY)


@pytest.mark.parametrize("system", ["sailing", "barges"])
def test_the_waste_preset_is_planned_on_a_map(method, system, sample_study, tmp_path):
    overrides = {"demand.chance": 0.02, "satellites.count": 2, "system": system}
    result = iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", preset="waste", overrides=overrides, method=method)
    figures = result.figures["kpis"]
    assert figures["orders_served"] == figures["orders"] > 1
    assert figures["bound"] == pytest.approx(figures["objective"])
