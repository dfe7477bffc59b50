from dataclasses import replace
from math import inf

import numpy as np
import pytest

from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.kpis import kpis
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from tests.solvers.towns import CART, LIGHT, MEDIUM, crews_town, cut_off, with_each, with_legs, with_rules


def planned(problem, rounds=200):
    """The plan has passed the checker."""
    return solve_problem(problem, "greedy", Limits(iterations=rounds))


def figures(problem, rounds=200):
    return kpis(problem, planned(problem, rounds))


def test_serves_every_order_and_does_so_the_same_way_twice():
    problem = crews_town()
    assert figures(problem)["served_share"] == 1
    assert planned(problem).visits == planned(problem).visits


def test_bounding_moves_orders_away_from_an_overloaded_satellite():
    problem = crews_town(orders=70, hours=6, max_staff=1, satellites=4, seed=1)
    assert figures(problem, rounds=1)["served_share"] < 1
    assert figures(problem)["served_share"] == 1


def test_a_saturated_network_goes_on_to_its_best_service():
    problem = crews_town(orders=100, hours=4, max_staff=1)
    assert 0 < figures(problem, rounds=1)["served"] < figures(problem)["served"] < problem.total_demand


def test_a_lower_service_level_takes_fewer_vessels():
    problem = crews_town(orders=80, hours=5)
    half = figures(with_rules(problem, service_level=0.5))
    assert 0.5 <= half["served_share"] < 0.7
    assert half["vessels"] < figures(problem)["vessels"]


def test_adaptive_staff_is_only_as_large_as_needed():
    problem = crews_town()
    fixed, adaptive = figures(with_rules(problem, fixed_staff=True)), figures(problem)
    assert adaptive["served_share"] == fixed["served_share"] == 1
    assert adaptive["staff"] < fixed["staff"] == 9


def test_one_transfer_at_a_time_keeps_vessels_longer_at_the_satellite():
    def satellite_min(**satellite):
        plan = planned(with_rules(crews_town(**satellite), fixed_staff=True))
        return sum(call.end_min - call.start_min for call in plan.calls)

    assert satellite_min(parallel_transfers=1) > satellite_min()


def test_each_satellite_gets_the_largest_class_that_reaches_it():
    problem = cut_off(crews_town((replace(MEDIUM, name="small", capacity=10), MEDIUM)), "medium", 0)
    plan = planned(problem)
    assert kpis(problem, plan)["served_share"] == 1
    assert {leg.vessel_class for leg in plan.vessel_routes if leg.to_id == "S0"} == {"small"}
    assert max(loading.quantity for loading in plan.loadings) > 10


def test_a_smaller_class_takes_over_when_the_larger_runs_out():
    problem = crews_town((replace(MEDIUM, name="small", capacity=10), replace(MEDIUM, count=1)), orders=60, hours=6)
    plan = planned(problem)
    assert kpis(problem, plan)["served_share"] == 1
    assert len({leg.vessel for leg in plan.vessel_routes if leg.vessel_class == "medium"}) == 1


def test_what_cannot_be_reached_is_left_out():
    def isolate_last_order(lengths_m):
        lengths_m[-1, :] = lengths_m[:, -1] = inf

    problem = with_legs(cut_off(crews_town(), "medium", 1), isolate_last_order)
    plan = planned(problem)
    assert {visit.customer for visit in plan.visits} == {order.id for order in problem.orders[:-1]}
    assert "S1" not in {call.satellite for call in plan.calls}


@pytest.mark.parametrize("field", ["orders", "satellites", "vessel_classes"])
def test_nothing_to_plan_gives_an_empty_plan(field):
    problem = replace(crews_town(), vessel_classes=()) if field == "vessel_classes" else crews_town(**{field: 0})
    assert not planned(problem).visits


@pytest.mark.parametrize("seed", range(25))
def test_any_mix_of_limits_passes_the_checker(seed):
    random = np.random.default_rng(seed)

    def one_of(*values):
        return values[random.integers(len(values))]

    problem = crews_town(
        (replace(MEDIUM, count=one_of(inf, 2), range_km=one_of(inf, 8), multi_trip=one_of(True, False)),),
        orders=25,
        seed=seed,
        side_m=500,
        hours=one_of(3, 8),
        max_staff=one_of(1, 3, inf),
        parallel_transfers=one_of(1, 2, inf),
        max_laying_min=one_of(inf, 40),
        max_throughput=one_of(inf, 14.5),
        transfer_min=one_of(0, 2),
    )
    light = replace(LIGHT, count=one_of(inf, 2, 4), range_km=one_of(inf, 3), max_stops=one_of(inf, 2))
    scale = one_of(1, 0.7, 2.3)
    problem = replace(
        with_each(with_rules(problem, empties=one_of(True, False)), "depots", closes_min=one_of(inf, 700)),
        vehicle_types=(replace(CART, count=one_of(inf, 1)), light),
        orders=tuple(replace(order, demand=scale * order.demand, pickup=0.5) for order in problem.orders),
    )
    assert figures(problem, rounds=8)["served"] > 0


def test_reports_and_keeps_its_first_round_when_stopped():
    problem, heard = crews_town(orders=100, hours=4, max_staff=1), []
    with events.listening(heard.append, stop=lambda: True):
        plan = planned(problem)
    assert plan.method_figures["iterations"] == 1
    assert heard[-1]["best"] == pytest.approx({name: kpis(problem, plan)[name] for name in heard[-1]["best"]})


def test_switches_outside_the_paper_are_refused_by_name():
    problem = with_each(with_rules(crews_town(), flow="collection"), "orders", latest_min=500)
    with pytest.raises(InputError, match=r'"greedy".*flow=collection.*demand\.window_hours.*"search"'):
        planned(problem)
