"""The flow model, which proposes satellites and depots."""

from dataclasses import replace

import pytest

from iwlt_gis.model.checker import violations
from iwlt_gis.model.kpis import kpis
from iwlt_gis.planning.networks import Networks
from iwlt_gis.solvers import search
from iwlt_gis.solvers.common.prices import folded_prices
from iwlt_gis.solvers.flow import model
from iwlt_gis.solvers.flow.choice import best_network, freedom_of
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.search.timed.rounds import TimedWalker
from iwlt_gis.study.study import read_study
from scripts.benchmark.studies import amsterdam_in, problem_of_day
from tests.solvers.towns import crews_town, with_each


def open_choice(**weights):
    return replace(with_each(crews_town(orders=60, satellites=9), "satellites", is_open=False), objective=(weights,))


def test_the_size_of_the_prices_changes_no_choice():
    found = []
    for scale in (1, 1e12):
        problem = open_choice(street_km=scale, water_km=scale, vessels=10 * scale)
        flows = model.FlowModel([problem], folded_prices(problem))
        network = best_network(flows, freedom_of(problem))
        found.append((network, flows.estimate(network).price / scale))
    assert found[1] == (found[0][0], pytest.approx(found[0][1]))


def test_a_plan_is_made_even_if_the_model_cannot_be_solved(monkeypatch):
    tries = []
    monkeypatch.setattr(model.highs, "run", tries.append)
    problem = open_choice(street_km=1)
    plan = search.solve(problem, Limits(iterations=10, workers=1))
    assert tries and plan.visits and violations(problem, plan) == []


def shipped_by_one_satellite(problem):
    flows = model.FlowModel([problem], folded_prices(problem))
    return flows.estimate(model.Network(frozenset({0}), frozenset(problem.depots_of("water")))).shipped.sum()


def test_a_satellite_handles_about_as_much_in_the_model_as_in_a_plan():
    problem = crews_town(orders=200, satellites=1)
    served = kpis(problem, search.solve(problem, Limits(iterations=20_000, workers=1)))["served"]
    assert served < problem.total_demand
    assert shipped_by_one_satellite(problem) == pytest.approx(served, rel=0.2)


def test_a_satellite_handles_less_if_the_first_vessel_comes_late():
    problem = crews_town(orders=200, satellites=1)
    late = with_each(problem, "depots", opens_min=problem.satellites[0].opens_min + 180)
    assert shipped_by_one_satellite(late) < 0.7 * shipped_by_one_satellite(problem)


@pytest.fixture
def amsterdam(shared, tmp_path):
    return Networks(read_study(amsterdam_in(tmp_path)))


@pytest.mark.parametrize("room", [0.8, 1.0])
def test_satellites_are_added_until_all_is_served_even_if_they_are_dear(amsterdam, room):
    problem = problem_of_day(amsterdam, "city")
    flows = model.FlowModel([problem], folded_prices(problem), model.Calibration(room=room))
    assert flows.estimate(best_network(flows, freedom_of(problem))).left == pytest.approx(0, abs=1e-6)


def test_full_shuttles_need_fewer_vessels_and_staff_than_orders_put_in_one_by_one(amsterdam, monkeypatch):
    problem = problem_of_day(amsterdam, "horeca-crews", "satellites.siting=routes")

    def needed():
        """Over three seeds, since two runs may differ by as much as the gain."""
        plans = [search.solve(problem, Limits(iterations=300_000, workers=1, seed=seed)) for seed in range(3)]
        runs = [kpis(problem, plan) for plan in plans]
        assert all(run["served_share"] == 1 for run in runs)
        return sum(run["vessels"] + run["staff"] for run in runs)

    with_shuttles = needed()
    monkeypatch.setattr(TimedWalker, "_can_race", lambda _: False)
    assert with_shuttles <= 0.95 * needed()
