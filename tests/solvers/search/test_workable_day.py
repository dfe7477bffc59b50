"""The search under the rules of a workable day: it keeps them, and it minimises what they cost."""

from dataclasses import replace
from math import inf

import pytest

from iwlt_gis.model.checker import violations
from iwlt_gis.model.kpis import kpis, score
from iwlt_gis.solvers import search
from iwlt_gis.solvers.limits import Limits
from tests.brute_force.optimum import optimum
from tests.brute_force.tiny import tiny_workable_problem
from tests.solvers.search.test_plans import figures, planned, street, van
from tests.solvers.towns import with_each, with_rules
from tests.workable_problems import workable_problem


def with_orders(problem, *changes):
    return replace(problem, orders=tuple(replace(o, **own) for o, own in zip(problem.orders, changes, strict=True)))


def morning_and_afternoon(**rules):
    problem = street([1, 1], van(1, fixed_cost=20, cost_per_hour=30), storage=inf, **rules)
    return with_orders(problem, {"earliest_min": 480, "latest_min": 490}, {"earliest_min": 900, "latest_min": 910})


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_every_plan_passes_the_checker(first):
    for seed in range(first, first + 50):
        problem = workable_problem(seed)
        assert violations(problem, search.solve(problem, Limits(iterations=400, workers=1))) == [], seed


@pytest.mark.parametrize("seed", range(40))
def test_tiny_plan_matches_brute_force(seed):
    problem = tiny_workable_problem(seed)
    best = optimum(problem)
    assert violations(problem, best.plan) == []
    assert score(problem, best.plan) == pytest.approx(best.score, abs=1e-4)
    assert score(problem, planned(problem, 10_000)) == pytest.approx(best.score, abs=1e-4)


def test_a_second_worker_is_cheaper_than_paying_one_to_wait():
    assert figures(morning_and_afternoon())["staff"] == 1
    paid = figures(morning_and_afternoon(paid_duty=True))
    assert (paid["staff"], paid["street_waiting_min"]) == (2, pytest.approx(0, abs=1e-5))


def test_a_shift_that_would_be_too_long_takes_a_second_worker():
    assert figures(morning_and_afternoon(max_shift_min=360))["staff"] == 2


@pytest.mark.parametrize("paid_duty", [True, False])
def test_work_that_can_wait_is_not_done_at_night(paid_duty):
    by_day = street([1, 1, 1], van(1, cost_per_hour=30, service_min=10), paid_duty=paid_duty)
    problem = with_rules(by_day, nights=((0, 360),), night_factor=1.4)
    plan = planned(problem)
    assert min(leg.start_min for leg in plan.street_routes) >= 360 - 1e-6
    assert kpis(problem, plan)["cost"] == pytest.approx(figures(by_day)["cost"])


def test_customer_is_served_in_a_later_opening_when_the_first_is_too_early():
    problem = with_orders(street([1], van(1)), {"latest_min": 700, "breaks": ((100, 600),)})
    (visit,) = planned(with_each(problem, "satellites", opens_min=200)).visits
    assert visit.start_min == pytest.approx(600)


def test_storage_bridges_the_night_with_lots_of_different_sizes():
    """Each vessel is too small for two orders, and all three lots must lie there together."""
    problem = with_each(street([4, 3, 2], van(4), storage=9), "vessel_classes", capacity=4)
    problem = with_each(with_each(problem, "orders", earliest_min=420), "satellites", water_hours=((0, 300),))
    problem = with_rules(problem, max_shift_min=60)
    assert figures(problem)["served"] == 9
    assert figures(with_each(problem, "satellites", storage=7))["served"] == 7


def test_waste_is_collected_once_the_goods_have_made_room():
    problem = with_orders(street([0, 4], van(4, fixed_cost=9, multi_trip=False), flow="both"), {"pickup": 4}, {})
    plan = planned(problem)
    assert [(visit.customer, visit.vehicle) for visit in plan.visits] == [("C1", "W1"), ("C0", "W1")]
    assert kpis(problem, plan)["vessel_trips"] == 1


def test_goods_and_waste_together_cost_less_than_a_day_for_each():
    one_way = street([2, 3, 1, 2], van(4, fixed_cost=9))
    both = with_rules(replace(one_way, orders=tuple(replace(o, pickup=o.demand) for o in one_way.orders)), flow="both")
    apart = figures(one_way)["cost"] + figures(with_rules(one_way, flow="collection"))["cost"]
    together = figures(both)
    assert together["served_share"] == 1
    assert together["cost"] == pytest.approx(apart / 2)
