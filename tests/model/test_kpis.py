from dataclasses import replace
from typing import get_args

import pytest

from iwlt_gis.catalogue.kpis import KPIS, KpiName
from iwlt_gis.model.costs import cost_by_item, cost_lines
from iwlt_gis.model.kpis import kpis, score
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Rules
from iwlt_gis.model.scenario import ObjectiveKpi
from iwlt_gis.solvers.common.schedule import Schedule, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.common.write_out import write_out
from tests.model.small_day import both_ways, crews, problem, roaming, trip, trucks, trucks_both_ways


def test_figures_of_a_day_worked_out_by_hand():
    figures = kpis(*crews())
    expected = {
        "served_share": 1,
        "satellites": 2,
        "vessels": 2,
        "staff": 3,
        "street_km": 0.8 + 0.2 + 0.6,
        "walk_km": 0.2,
        "water_km": 2 + 4 + 2,
        "cost": 2 * 100 + 8 * 2 + (14 + 7 + 6),  # vessels; their km; the vans' driving, loading and service
        "street_tonne_km": 5 * 0.3 + 3 * 0.1 + 2 * 0.05 + 2 * 0.3,
        "street_travel_min": 16,
        "street_handling_min": 7 + 6 + 2,
        "street_waiting_min": 1,
    }
    assert {name: figures[name] for name in expected} == pytest.approx(expected)


def test_fixed_staff_counts_idle_workers_too():
    problem, plan = crews()
    manned = tuple(replace(satellite, max_staff=3) for satellite in problem.satellites)
    problem = replace(problem, satellites=manned, rules=replace(problem.rules, fixed_staff=True))
    assert kpis(problem, plan)["staff"] == 6


def test_truck_trips_are_counted_as_road():
    figures = kpis(*trucks())
    assert (figures["road_trips"], figures["served_by_road"], figures["vessels"]) == (2, 7, 0)


def test_serving_more_beats_any_saving_until_the_service_level_is_met():
    problem, plan = roaming("delivery")
    assert score(problem, plan) < score(problem, Plan())
    relaxed = replace(problem, rules=replace(problem.rules, service_level=0))
    assert score(relaxed, Plan()) < score(relaxed, plan)


def costs(problem, plan):
    by_item = cost_by_item(cost_lines(problem, plan))
    assert sum(by_item.values()) == pytest.approx(kpis(problem, plan)["cost"])
    return by_item


def under(day, **rules):
    problem, plan = day
    return replace(problem, rules=replace(problem.rules, **rules)), plan


@pytest.mark.parametrize(
    ("rules", "minutes"),
    [
        ({}, 28),  # the van is out from minute 20 to 56, and waits 8 minutes for the vessel
        ({"paid_duty": True}, 36),
        ({"paid_duty": True, "nights": ((0, 25), (46, 99)), "night_factor": 1.5}, 36 + 0.5 * (5 + 10)),
        ({"nights": ((0, 25), (46, 99)), "night_factor": 1.5}, 28 + 0.5 * (5 + 4)),
    ],
)
def test_wages_follow_the_paid_time_and_the_night_rate(rules, minutes):
    assert costs(*under(both_ways(), **rules))["wages"] == pytest.approx(minutes)


def test_a_duty_with_two_vehicle_types_is_paid_at_the_higher_rate():
    day = problem(Rules(paid_duty=True, split_orders=True))
    call = VesselCall(0, 20, 40)
    worker = WorkerDay(None, [trip(0, call, 20, (0, 1)), trip(1, call, 30, (1, 2))])
    plan = write_out(day, Schedule([VesselDay(0, 0, [[call]])], [worker]))
    assert costs(day, plan)["wages"] == pytest.approx(20)


def test_a_trucks_duty_includes_its_time_at_the_depot():
    problem, plan = under(trucks_both_ways(), paid_duty=True)
    figures = kpis(problem, plan)
    assert (figures["longest_shift_min"], figures["street_waiting_share"]) == (43, 0)


def test_a_depot_is_paid_for_if_it_is_open_or_used():
    problem, plan = both_ways()
    water, street = (replace(depot, fixed_cost=50, cost_per_unit=2) for depot in problem.depots)
    assert costs(replace(problem, depots=(water, street)), plan)["depots"] == 50 + 2 * (5 + 8)
    assert costs(replace(problem, depots=(water, replace(street, is_open=True))), plan)["depots"] == 126


def test_waste_counts_as_served_volume():
    figures = kpis(*both_ways())
    assert [figures[name] for name in ("demand", "served", "waste", "orders_served")] == [13, 13, 8, 3]


def test_the_catalogue_describes_each_name_once():
    assert list(KPIS) == list(get_args(KpiName))
    assert set(get_args(ObjectiveKpi)) <= set(kpis(*crews()))
