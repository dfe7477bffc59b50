from dataclasses import replace
from itertools import pairwise, permutations
from math import inf

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from iwlt_gis import InputError, listening
from iwlt_gis.model.checker import violations
from iwlt_gis.model.distances import Distances
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.problem import Depot, Order, Problem, Rules, VehicleType
from iwlt_gis.solvers import road
from iwlt_gis.solvers.limits import Limits

TRUCK = VehicleType(name="truck", capacity=9, speed_kmh=18, base="depot", direct=True, transfer_min_per_unit=1)
QUICK = Limits(iterations=300)


def city(orders, kinds=(TRUCK,), depots=1, closes_min=inf, seed=0, neighbours=None, **rules):
    orders = [order if isinstance(order, Order) else Order(f"c{at}", order) for at, order in enumerate(orders)]
    xy = np.random.default_rng(seed).uniform(0, 3000, (depots + len(orders), 2))
    lengths_m = cdist(xy, xy)
    if neighbours:
        between = lengths_m[depots:, depots:]
        between[between > np.sort(between, axis=1)[:, [neighbours]]] = inf
    streets = dict.fromkeys((kind.name for kind in kinds), Distances.from_dense(lengths_m))
    street_depots = tuple(Depot(f"d{at}", "street", 420, closes_min) for at in range(depots))
    objective = ({"staff": 1}, {"street_km": 1})
    return Problem(street_depots, (), tuple(orders), (), tuple(kinds), {}, streets, Rules(**rules), objective)


def solved(problem):
    plan = road.solve(problem, QUICK)
    assert violations(problem, plan) == []
    return kpis(problem, plan)


def test_one_trip_is_the_shortest_tour():
    problem = city([1] * 7)
    lengths_m = problem.streets["truck"].block()
    best_m = min(sum(lengths_m[leg] for leg in pairwise([0, *tour, 0])) for tour in permutations(range(1, 8)))
    assert solved(problem)["street_km"] == pytest.approx(best_m / 1000)


def test_fractional_orders_are_not_rounded_into_one_trip():
    figures = solved(city([0.9] * 3, [replace(TRUCK, capacity=2)]))
    assert (figures["street_trips"], figures["staff"]) == (2, 1)


def test_what_does_not_fit_the_fleet_is_left_out():
    assert solved(city([6, 6, 6], [replace(TRUCK, count=2, multi_trip=False)], depots=2))["served"] == 12


@pytest.mark.parametrize(("split", "served"), [(True, 23), (False, 3)])
def test_an_order_above_the_capacity_goes_in_parts_only_where_allowed(split, served):
    assert solved(city([20, 3], split_orders=split))["served"] == pytest.approx(served)


def test_orders_in_another_unit_than_the_trucks_are_refused():
    with pytest.raises(InputError, match=r"c1.*same unit"):
        solved(city([1, 9e6], split_orders=True))


def test_the_best_plan_so_far_is_reported_and_kept_on_a_stop():
    seen = []
    with listening(seen.append, stop=lambda: any("best" in event for event in seen)):
        figures = solved(city([1, 2, 3] * 5))
    assert figures["street_km"] == pytest.approx(seen[0]["best"]["street_km"])


def test_a_smaller_type_takes_over_when_the_large_one_runs_out():
    kinds = [replace(TRUCK, count=1, multi_trip=False), replace(TRUCK, name="van", capacity=2)]
    assert solved(city([8, 8], kinds, split_orders=True))["served"] == pytest.approx(16)


def test_an_urgent_order_does_not_wait_for_a_full_load():
    problem = city([1, 8, 8])
    arrival_min = 421 + TRUCK.travel_min(problem.streets["truck"].between(0, 1))
    urgent = replace(problem, orders=(Order("urgent", 1, latest_min=arrival_min), *problem.orders[1:]))
    assert solved(urgent)["served"] == 17


def test_workers_beyond_the_service_level_stay_home():
    assert solved(city([9] * 4, [replace(TRUCK, multi_trip=False)], service_level=0.5))["staff"] == 2


@pytest.mark.parametrize("problem", [city([]), city([1], depots=0), city([1], [replace(TRUCK, count=0)])])
def test_no_orders_depots_or_vehicles_give_an_empty_plan(problem):
    assert solved(problem)["street_trips"] == 0


def test_a_large_city_with_only_near_neighbours_is_routed_in_parts(monkeypatch):
    problem = city([1, 2, 3] * 40, depots=2, closes_min=900, neighbours=12)
    whole = solved(problem)
    monkeypatch.setattr(road.method, "MAX_AREA_ORDERS", 40)
    in_parts = solved(problem)
    assert in_parts["served_share"] == 1
    assert in_parts["street_km"] < 1.15 * whole["street_km"]


def test_the_same_seed_and_iterations_give_the_same_plan():
    problem = city([1, 2, 3] * 10, closes_min=600)
    assert road.solve(problem, QUICK) == road.solve(problem, QUICK)


@pytest.mark.parametrize("seed", range(24))
def test_any_mix_of_rules_gives_a_valid_plan(seed):
    random = np.random.default_rng(seed)
    opens = random.uniform(400, 600, 20)
    orders = [
        Order(f"c{at}", random.uniform(0.2, 12), 0, *([t, t + 60] if seed % 2 else [])) for at, t in enumerate(opens)
    ]
    truck = replace(TRUCK, range_km=random.choice([inf, 12]), max_stops=random.choice([inf, 2]), service_min=3)
    van = replace(TRUCK, name="van", capacity=4, speed_kmh=25, multi_trip=seed % 3 > 0, count=2, transfer_min=5)
    kinds = [replace(truck, count=random.choice([inf, 3])), van]
    flow = "collection" if seed % 4 > 1 else "delivery"
    figures = solved(city(orders, kinds, 2, 720, seed, flow=flow, split_orders=True))
    assert figures["served_share"] == 1 if kinds[0].count == inf else figures["served_share"] > 0.2


WAGED = replace(TRUCK, cost_per_hour=30, fixed_cost=50)


def by_cost(problem):
    return replace(problem, objective=({"cost": 1},))


def far_apart():
    return [Order("early", 1, 0, 480, 510), Order("late", 1, 0, 1080, 1110)]


def test_a_driver_is_not_paid_to_wait_all_day_where_another_costs_less():
    assert solved(by_cost(city(far_apart(), [WAGED])))["staff"] == 1
    figures = solved(by_cost(city(far_apart(), [WAGED], paid_duty=True)))
    assert (figures["staff"], figures["street_waiting_min"]) == (2, pytest.approx(0, abs=3))


def test_no_shift_is_longer_than_the_longest():
    assert solved(city(far_apart(), max_shift_min=540))["staff"] == 2


def test_a_driver_starts_after_the_night_if_the_hours_allow():
    plan = road.solve(by_cost(city([1, 2], [WAGED], paid_duty=True, nights=((0, 600),), night_factor=1.4)), QUICK)
    assert min(leg.start_min for leg in plan.street_routes) >= 600


def test_a_customer_is_served_in_the_opening_that_suits_the_round():
    twice = Order("twice", 1, 0, 480, 1200, breaks=((540, 900),))
    figures = solved(city([Order("early", 1, 0, 480, 540), twice], [replace(TRUCK, count=1)], max_shift_min=120))
    assert (figures["served"], figures["street_trips"]) == (2, 1)


def test_waste_is_taken_only_once_the_goods_have_made_room():
    plan = road.solve(problem := city([Order("bins", 0, 8), Order("kegs", 8, 1)], flow="both"), QUICK)
    assert violations(problem, plan) == []
    assert [(visit.customer, visit.trip) for visit in plan.visits] == [("kegs", 1), ("bins", 1)]


def test_each_carrier_drives_its_own_round():
    assert solved(city([Order(f"c{at}", 1, carrier=at % 3) for at in range(6)]))["staff"] == 3


def test_trucks_load_at_the_depot_that_asks_least():
    problem = by_cost(city([3] * 6, [WAGED], depots=2))
    for dear in (0, 1):
        depots = tuple(replace(one, cost_per_unit=50 * (at == dear)) for at, one in enumerate(problem.depots))
        assert f"d{dear}" not in {
            leg.from_id for leg in road.solve(replace(problem, depots=depots), QUICK).street_routes
        }
