from dataclasses import replace
from math import inf

import pytest

from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.benchmark import load_instance, problem_of
from iwlt_gis.model.kpis import kpis, score
from iwlt_gis.solvers import sizes
from iwlt_gis.solvers.alns_bp.clusters import first_satellites
from iwlt_gis.solvers.alns_bp.setting import Setting
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from tests.brute_force.optimum import optimum
from tests.brute_force.tiny import tiny_problem
from tests.random_problems import random_problem
from tests.solvers.towns import SCOPES, crews_town, cut_off, windows_town, with_legs, with_rules


def planned(problem, iterations=400):
    """The plan has passed the checker."""
    return solve_problem(problem, "alns-bp", Limits(iterations=iterations))


def switches(seed):
    """Routes from a satellite or a depot, or from a depot with jacks beside them."""
    return SCOPES["alns-bp"] | (
        {"small_vehicle": None} if seed % 2 else {"base": "depot", "max_staff": inf, "counts": False}
    )


def test_reaches_the_published_optimum_of_a_two_echelon_instance(shared):
    problem = problem_of(load_instance(shared / "benchmarks/2e-cvrp/Set2a_E-n22-k4-s6-17.json"))
    assert kpis(problem, planned(problem, 4000))["cost"] == pytest.approx(417.07, abs=0.005)


def test_serves_every_window_and_does_so_the_same_way_twice():
    problem = windows_town()
    plan = planned(problem)
    assert kpis(problem, plan)["served_share"] == 1
    assert plan.street_routes == planned(problem).street_routes


def test_dear_satellites_stay_closed_unless_throughput_needs_them():
    def opened(**satellite):
        problem = windows_town(satellites=5, fixed_cost=500, **satellite)
        figures = kpis(problem, planned(problem))
        return figures["served_share"], figures["satellites"]

    assert opened() == (1, 1)
    assert opened(max_throughput=windows_town(satellites=5).total_demand / 2.8) == (1, 3)


def test_the_limit_on_satellites_holds_even_if_orders_stay_unserved():
    problem = with_rules(windows_town(satellites=5, max_throughput=20), max_satellites=2)
    assert kpis(problem, planned(problem))["served"] == 40


def test_k_means_starts_with_enough_satellites_for_the_goods():
    problem = windows_town(satellites=6, max_throughput=25)
    assert 25 * len(set(first_satellites(Setting(problem).streets))) >= problem.total_demand


def test_customers_beside_the_satellite_go_by_jack():
    plan = planned(windows_town(satellites=1, side_m=200))
    assert {leg.vehicle_type for leg in plan.street_routes} == {"jack", "light"}


def test_a_class_sails_only_where_it_fits():
    problem = windows_town(satellites=1)
    assert "large" in {leg.vessel_class for leg in planned(problem).vessel_routes}
    plan = planned(cut_off(problem, "large", 0))
    assert {leg.vessel_class for leg in plan.vessel_routes} == {"small"}
    assert len(plan.visits) == len(problem.orders)


def test_customers_need_no_legs_between_them():
    def unlink(lengths_m):
        lengths_m[-10:, -10:] = inf

    assert len(planned(with_legs(windows_town(orders=10), unlink)).visits) == 10


@pytest.mark.parametrize("nothing", ["orders", "satellites"])
def test_nothing_to_plan_gives_an_empty_plan(nothing):
    assert not planned(windows_town(**{nothing: 0})).visits


@pytest.mark.parametrize("seed", range(30))
def test_any_mix_of_its_switches_passes_the_checker_and_gains_on_its_start(seed):
    problem = random_problem(seed, **switches(seed))
    with events.listening(lambda event: None, stop=lambda: True):
        start = planned(problem)
    assert score(problem, planned(problem, 100)) <= score(problem, start)


@pytest.mark.parametrize("seed", range(6))
def test_serves_as_much_as_the_optimum_of_a_tiny_problem(seed):
    problem = tiny_problem(seed, **switches(seed), pooled=False)
    assert score(problem, planned(problem))[0] == pytest.approx(optimum(problem).score[0], abs=1e-5)


def test_a_stop_gives_a_whole_plan_and_its_report():
    problem, heard = windows_town(), []
    with events.listening(heard.append, stop=lambda: True):
        plan = solve_problem(problem, "alns-bp", Limits(seconds=600))
    assert len(plan.visits) == len(problem.orders)
    assert heard[-1]["best"]["cost"] == kpis(problem, plan)["cost"]


def test_switches_outside_the_paper_are_refused_by_name():
    with pytest.raises(InputError, match=r"empties=true.*satellites\.berths.*vessels\.multi_trip=true.*search"):
        planned(crews_town())


def test_two_routed_types_are_refused():
    problem = windows_town()
    light = problem.vehicle_types[1]
    with pytest.raises(InputError, match="street_vehicles"):
        planned(replace(problem, vehicle_types=(light, replace(light, name="jack"))))


def test_a_day_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(sizes, "MOST_ORDERS", 39)
    with pytest.raises(InputError, match="up to 39 orders, and the day has 40"):
        planned(windows_town())
