"""The plans of the search, over all valid mixes of switches."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from iwlt_gis.model.checker import violations
from iwlt_gis.model.distances import Distances
from iwlt_gis.model.kpis import kpis, score
from iwlt_gis.model.problem import Depot, Order, Problem, Rules, Sailing, Satellite, VehicleType, VesselClass
from iwlt_gis.planning.networks import Networks
from iwlt_gis.solvers import search
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.solvers.search.encoding import geography
from iwlt_gis.solvers.search.encoding.untimed import is_untimed
from iwlt_gis.study.study import read_study
from scripts.benchmark.studies import amsterdam_in, problem_of_day
from tests.brute_force.optimum import optimum
from tests.brute_force.tiny import tiny_problem
from tests.random_problems import random_problem
from tests.solvers.towns import crews_town, cut_off, roaming_town, with_each, with_legs, with_rules


def planned(problem, iterations=2000):
    plan = search.solve(problem, Limits(iterations=iterations, workers=1))
    assert violations(problem, plan) == []
    return plan


def figures(problem, iterations=2000):
    return kpis(problem, planned(problem, iterations))


def street(demands, *vehicles, satellites=1, vessel=None, storage=0.0, **rules):
    """A depot, the satellites and then the shops along one street, 100 m apart."""
    hubs = 1 + satellites
    along_m = 100.0 * np.arange(hubs + len(demands))
    lengths_m = np.abs(along_m[:, None] - along_m)
    return Problem(
        (Depot("D", "water"),),
        tuple(Satellite(f"S{at}", storage=storage) for at in range(satellites)),
        tuple(Order(f"C{at}", demand) for at, demand in enumerate(demands)),
        (vessel or VesselClass(name="vessel", capacity=100, cost_per_km=1),),
        vehicles,
        {"vessel": Sailing(lengths_m[:hubs, :hubs], lengths_m[:hubs, :hubs] / 100)},
        dict.fromkeys((vehicle.name for vehicle in vehicles), Distances.from_dense(lengths_m)),
        Rules(**rules),
    )


def van(capacity, name="van", **settings):
    return VehicleType(name=name, capacity=capacity, speed_kmh=18, cost_per_km=1, **settings)


def untimed(demands, capacity, vessel_capacity, vans=inf, vessels=inf, satellites=1):
    vessel = VesselClass(name="vessel", capacity=vessel_capacity, cost_per_km=1, multi_trip=False, count=vessels)
    vehicle = van(capacity, multi_trip=False, count=vans)
    problem = street(demands, vehicle, satellites=satellites, vessel=vessel, storage=inf, pooled=True)
    assert is_untimed(problem)
    return problem


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_every_plan_passes_the_checker(first):
    for seed in range(first, first + 50):
        problem = random_problem(seed)
        assert violations(problem, search.solve(problem, Limits(iterations=400, workers=1))) == [], seed


@pytest.mark.parametrize("seed", range(60))
def test_tiny_plan_matches_brute_force(seed):
    problem = tiny_problem(seed)
    assert score(problem, planned(problem, 10_000)) == pytest.approx(optimum(problem).score, abs=1e-5)


def test_three_orders_of_0_9_take_two_trips_of_2():
    assert figures(street([0.9] * 3, van(2)))["street_trips"] == 2


def test_third_order_of_6_does_not_fit_two_single_trips_of_9():
    assert figures(street([6] * 3, van(9, count=2, multi_trip=False)))["served"] == 12


def test_four_shops_that_each_suit_one_type_are_served_at_the_optimum():
    problem = street([1, 1, 4, 4], van(1, "cart", reach_m=200, compulsory=True), van(4, fixed_cost=10))
    plan = planned(problem)
    assert {leg.to_id: leg.vehicle_type for leg in plan.street_routes if leg.to_kind == "customer"} == {
        **dict.fromkeys(("C0", "C1"), "cart"),
        **dict.fromkeys(("C2", "C3"), "van"),
    }
    assert score(problem, plan) == pytest.approx(optimum(problem).score)


def test_impossible_orders_are_left_out_and_the_rest_served():
    problem = street([1, 9, 1], van(2))
    early = replace(problem.orders[0], latest_min=1)
    plan = planned(replace(problem, orders=(early, *problem.orders[1:])))
    assert [visit.customer for visit in plan.visits] == ["C2"]


@pytest.mark.parametrize("demands", [[], [9]])
def test_nothing_to_serve_gives_an_empty_plan(demands):
    assert planned(street(demands, van(2))).visits == ()


def test_satellite_that_no_vessel_reaches_is_not_used():
    problem = cut_off(crews_town(), "medium", 0)
    plan = planned(problem)
    assert kpis(problem, plan)["served_share"] == 1
    assert problem.satellites[0].id not in {call.satellite for call in plan.calls}


@pytest.mark.parametrize("flow", ["delivery", "collection"])
def test_compressed_matrix_with_missing_legs_gives_the_same_plan_as_a_square_one(monkeypatch, flow):
    def keep_short_legs(lengths_m):
        between_orders = lengths_m[7:, 7:]
        between_orders[between_orders > 400] = inf

    problem = with_rules(with_legs(roaming_town(), keep_short_legs), flow=flow)
    square = planned(problem)
    monkeypatch.setattr(geography, "_MOST_DENSE_PLACES", 0)
    assert planned(problem).street_routes == square.street_routes
    assert kpis(problem, square)["served_share"] == 1


def test_lower_service_level_is_met_with_less_driving():
    whole, part = figures(crews_town()), figures(with_rules(crews_town(), service_level=0.7))
    assert 0.7 <= part["served_share"] < 0.75
    assert part["street_km"] < 0.7 * whole["street_km"]


def test_satellites_are_chosen_within_their_limit():
    result = figures(with_rules(with_each(crews_town(satellites=8), "satellites", is_open=False), max_satellites=2))
    assert result["satellites"] <= 2
    assert result["served_share"] == 1


@pytest.mark.parametrize("hours", [8, 2.5])
def test_search_is_no_worse_than_greedy_even_when_overloaded(hours):
    problem = crews_town(orders=120, hours=hours)
    greedy = score(problem, solve_problem(problem, "greedy", Limits(workers=1)))
    assert (greedy[0] > 0) == (hours < 8)
    assert score(problem, planned(problem, 10_000)) < greedy


def test_a_free_choice_of_depots_costs_little_more_than_the_best_one_alone(shared, tmp_path):
    study = read_study(amsterdam_in(tmp_path, "depots_three_water"))
    canal = study["waterways"][study["waterways"]["name"] == "Oudezijds Voorburgwal"].union_all()
    networks = Networks(study.with_layer("customers", study["customers"][study["customers"].dwithin(canal, 300)]))
    free, held = (problem_of_day(networks, "city", "origin=D3", *more) for more in ([], ["depots.use=D3"]))
    costs = [
        kpis(one, solve_problem(one, "search", Limits(iterations=20_000, workers=1)))["cost"] for one in (free, held)
    ]
    assert costs[0] < 1.05 * costs[1]


def test_storage_shortens_the_waiting_of_vessels():
    slow = with_each(roaming_town(orders=60, hours=4), "vehicle_types", count=2)
    direct, stored = figures(slow, 10_000), figures(with_each(slow, "satellites", storage=inf), 10_000)
    assert stored["water_waiting_min"] < direct["water_waiting_min"]


def test_untimed_trip_draws_on_two_vessels():
    result = figures(untimed([4, 4, 4], capacity=4, vessel_capacity=6, vessels=2))
    assert (result["served"], result["vessels"]) == (12, 2)


def test_untimed_split_order_is_never_served_whole():
    problem = with_rules(untimed([8, 2], capacity=5, vessel_capacity=4), split_orders=True)
    assert max(visit.quantity for visit in planned(problem).visits) <= 5


def test_untimed_orders_that_cannot_be_packed_give_a_partial_plan():
    assert figures(untimed([6, 6, 6], capacity=9, vessel_capacity=18, vans=2))["served"] == 12


@pytest.mark.parametrize("seed", range(10))
def test_untimed_plan_is_as_cheap_as_the_timed_search_finds(seed):
    demands = np.random.default_rng(seed).uniform(1, 4, 8).tolist()
    problem = untimed(demands, capacity=7, vessel_capacity=11, vans=5, vessels=4, satellites=3)
    with_clock = with_each(problem, "satellites", closes_min=1e4)
    assert score(problem, planned(problem)) <= score(with_clock, planned(with_clock))
