from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pytest

from iwlt_gis.model.benchmark import load_instance, problem_of
from iwlt_gis.model.distances import Distances
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.problem import Depot, Order, Problem, Rules, Sailing, Satellite, VehicleType, VesselClass
from iwlt_gis.solvers.bounds import lower_bounds
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from tests.brute_force.optimum import optimum
from tests.brute_force.tiny import tiny_problem
from tests.model import small_day
from tests.random_problems import random_problem

FIGURES = ("vessels", "staff", "street_km")


def one_satellite(orders=10, demand=5.0, day_min=100.0, crew=inf, vessel=(), vehicle=(), **rules):
    """Each customer is 1 km, or 5 min, from the satellite and from each other. The depot is 10 min of sailing away."""
    sailing = np.array([[0.0, 1.0], [1.0, 0.0]])
    return Problem(
        (Depot("D", "water"),),
        (Satellite("S", closes_min=day_min, max_staff=crew),),
        tuple(Order(f"C{number}", demand) for number in range(orders)),
        (VesselClass(name="boat", **{"capacity": 10.0, **dict(vessel)}),),
        (VehicleType(name="van", **{"capacity": 5.0, "speed_kmh": 12.0, **dict(vehicle)}),),
        {"boat": Sailing(1000 * sailing, 10 * sailing)},
        {"van": Distances.from_dense(1000 * (1 - np.eye(orders + 2)))},
        Rules(**rules),
    )


def assert_no_bound_exceeds(problem, plan):
    figures = kpis(problem, plan)
    bounds = lower_bounds(problem, figures["served"])
    assert {name: bound for name, bound in bounds.items() if bound > figures[name] + 1e-6} == {}


@pytest.mark.parametrize(("seed", "figure"), list(product(range(20), FIGURES)))
def test_no_bound_exceeds_the_least_that_brute_force_finds(seed, figure):
    problem = replace(tiny_problem(seed, orders=3), objective=({figure: 1.0},))
    assert_no_bound_exceeds(problem, optimum(problem).plan)


@pytest.mark.parametrize("seed", range(20))
def test_no_bound_exceeds_a_plan_of_the_search(seed):
    problem = replace(random_problem(seed, orders=25), objective=({FIGURES[seed % 3]: 1.0},))
    assert_no_bound_exceeds(problem, solve_problem(problem, "search", Limits(iterations=500, workers=1)))


def test_full_loads_cost_a_round_trip_each_and_keep_the_crew_busy():
    # 100 min of driving, in the 90 that are left once a vessel is there.
    assert lower_bounds(one_satellite(), 50) == {"vessels": 1, "staff": 2, "street_km": pytest.approx(20)}


def test_less_volume_needs_less():
    assert lower_bounds(one_satellite(), 20) == {"vessels": 1, "staff": 1, "street_km": pytest.approx(8)}
    assert lower_bounds(one_satellite(), 0) == dict.fromkeys(FIGURES, 0)


def test_the_legs_between_customers_count():
    # Five trips of two visits, each 3 km. Shares of a round trip would give 8 km.
    assert 14.5 < lower_bounds(one_satellite(demand=2.0), 20)["street_km"] <= 15


def test_vessels_that_sail_once_are_bound_by_their_load():
    assert lower_bounds(one_satellite(vessel={"multi_trip": False}), 50)["vessels"] == 5


def test_a_vessel_that_waits_for_empties_makes_fewer_trips():
    waiting, leaving = (one_satellite(crew=1, day_min=130.0, empties=empties) for empties in (True, False))
    assert (lower_bounds(waiting, 50)["vessels"], lower_bounds(leaving, 50)["vessels"]) == (2, 1)


def test_fixed_crews_are_whole():
    assert lower_bounds(one_satellite(crew=3, fixed_staff=True), 50)["staff"] == 3


def test_trucks_need_no_vessel_and_drive_from_their_depot():
    problem = one_satellite(vehicle={"base": "depot", "direct": True})
    problem = replace(problem, depots=(Depot("G", "street"),))
    assert lower_bounds(problem, 50) == {"vessels": 0, "staff": 1, "street_km": pytest.approx(20)}


@pytest.mark.parametrize("name", ["2e-cvrp/Set2b_E-n51-k5-s2-17", "dellaert/Ca1-2-3-15", "karademir/C201-20"])
def test_the_bound_on_street_km_is_over_half_of_a_good_plans(shared, name):
    problem = problem_of(load_instance(shared / "benchmarks" / f"{name}.json"))
    street_km = kpis(problem, solve_problem(problem, "search", Limits(iterations=3000, workers=1)))["street_km"]
    assert street_km / 2 < lower_bounds(problem, problem.total_demand)["street_km"] <= street_km


def test_trucks_day_ends_with_the_last_window_even_if_their_depot_never_closes():
    problem, _ = small_day.trucks()
    orders = tuple(replace(order, demand=5, latest_min=20) for order in problem.orders)
    # Each order is a full load, which takes 10 minutes to load: no truck starts a third visit in time.
    assert 2 <= lower_bounds(replace(problem, orders=orders), 20)["staff"] <= 4
