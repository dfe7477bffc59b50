from dataclasses import replace

import numpy as np
import pytest

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.model.checker import violations
from iwlt_gis.model.plan import TABLES, Plan
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.policy.robustness.precedence import Precedence
from iwlt_gis.policy.robustness.replay import Delays, delays_min, replay
from iwlt_gis.results.plans.stored_plan import read_plan
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from tests.model.small_day import both_ways, trucks
from tests.random_problems import random_problem

NONE = Delays(0, 0, 0)
# What a delay may break. Every other rule is about the order of events.
CLOCK_RULES = {"travel", "transfer_time", "service_time", "loading", "window", "laying_time", "moored"}
CLOCK_RULES |= {"satellite_hours", "depot_hours", "water_hours", "shift"}


def replayed(problem, plan, shares):
    order = Precedence(problem, plan)
    times = order.planned_min + next(delays_min(order, shares, 1, 0))[:, 0]
    moved = {
        id(a.row): replace(a.row, start_min=times[a.start], end_min=times[a.end]) for a in order.activities if a.row
    }
    tables = {name: tuple(moved[id(row)] for row in getattr(plan, name)) for name in TABLES}
    arrivals = [leg.end_min for leg in tables["vessel_routes"] if leg.to_kind == "satellite"]
    if shares != NONE:
        tables["calls"] = tuple(replace(c, arrival_min=t) for c, t in zip(tables["calls"], arrivals, strict=True))
    return Plan(**tables, method_figures=plan.method_figures)


@pytest.fixture(scope="module")
def solved():
    problems = [random_problem(seed) for seed in (*range(80), 255, 349)]
    return [(problem, solve_problem(problem, "search", Limits(iterations=50, workers=1))) for problem in problems]


@pytest.mark.parametrize("name", ["trucks", "water"])
def test_no_delay_gives_the_plans_own_times_exactly(plans, name):
    stored = read_plan(plans[name])
    assert replayed(stored.problem, stored.plan, NONE) == stored.plan


def test_no_delay_gives_the_plans_own_times_under_any_rules(solved):
    assert [at for at, (problem, plan) in enumerate(solved) if replayed(problem, plan, NONE) != plan] == []


def test_a_delayed_day_still_respects_berths_cranes_stock_and_handovers(solved):
    for problem, plan in solved:
        late = replayed(problem, plan, Delays(1, 1, 1, day=1))
        assert [fault for fault in violations(problem, late) if fault.rule not in CLOCK_RULES] == []
        assert late != plan or not plan.visits


def test_a_trucks_delays_add_up_over_its_day(plans):
    stored = read_plan(plans["trucks"])
    order = Precedence(stored.problem, stored.plan)
    late_min = next(delays_min(order, Delays(0, 0.2, 0), 250, 0))
    driving_min = sum(leg.end_min - leg.start_min for leg in stored.plan.street_routes)
    assert sum(late_min[last.end].mean() for _, last in order.day_ends) == pytest.approx(0.2 * driving_min, rel=0.05)


def test_longer_delays_never_end_the_day_sooner(plans):
    stored = read_plan(plans["water"])
    order = Precedence(stored.problem, stored.plan)
    short, long = (
        replay(order, stored.scenario, Delays(share, share, share), 50, 0).runs["overrun_min"] for share in (0.1, 1)
    )
    assert (long >= short).all() and long.min() > 0


@pytest.mark.parametrize("name", ["trucks", "water"])
def test_without_delay_every_run_is_on_time(plans, tmp_path, name):
    result = iwlt_gis.stress(
        plans[name], tmp_path / "stress.gpkg", runs=3, sailing_delay=0, street_delay=0, handling_delay=0
    )
    assert (result.figures["on_time_share"], result.figures["p95_overrun_min"]) == (1, 0)
    assert not read_layer(result.output, "calls")["mean_delay_min"].any()


def test_the_day_is_planned_again_under_each_closure_and_level(plans, sample_study, tmp_path):
    options = {"runs": 5, "study": sample_study, "close_canals": 2, "water_levels_m": [3.0], "iterations": 100}
    table = read_layer(iwlt_gis.stress(plans["water"], tmp_path / "stress.gpkg", **options).output, "what_if")
    assert list(table["kind"]) == ["as_planned", *["satellite"] * 3, *["canal"] * 2, "water_level"]
    assert table["street_km"][0] == read_layer(plans["water"], "kpis").set_index("name")["value"]["street_km"]
    assert list(table.query("kind == 'satellite'")["satellites"]) == [2, 2, 2]
    assert table.query("kind == 'canal'")["water_km_change"].all()
    assert table["satellites"].iloc[-1] < 3


def test_with_resite_another_candidate_steps_in(plans, sample_study, tmp_path):
    options = {
        "runs": 5,
        "study": sample_study,
        "close_canals": 0,
        "water_levels_m": [0],
        "resite": True,
        "iterations": 100,
    }
    rows = iwlt_gis.stress(plans["water"], tmp_path / "stress.gpkg", **options).figures["what_if"]
    assert [row["satellites"] for row in rows if row["kind"] == "satellite"] == [3, 3, 3]


def test_closing_the_only_quay_serves_nobody(plans, sample_study, tmp_path):
    options = {"runs": 5, "study": sample_study, "close_canals": 0, "water_levels_m": [0], "iterations": 100}
    assert iwlt_gis.stress(plans["half"], tmp_path / "s.gpkg", **options).figures["what_if"][1]["served_share"] == 0


@pytest.mark.parametrize(
    "options",
    [{"runs": 0}, {"sailing_delay": -1}, {"day_delay": -1}, {"handling_delay": np.nan}, {"water_levels_m": [1]}],
)
def test_senseless_options_are_refused(plans, tmp_path, options):
    with pytest.raises(iwlt_gis.InputError):
        iwlt_gis.stress(plans["water"], tmp_path / "stress.gpkg", **options)


def test_a_slow_day_delays_all_work_alike():
    problem, plan = trucks()
    graph = Precedence(problem, plan)
    late_min = next(delays_min(graph, Delays(0, 0, 0, day=0.3), 20, 0))
    worked_min = np.array(graph.planned_min)[:, None]  # the truck starts at 0 and never waits
    assert late_min == pytest.approx(worked_min * late_min.max(axis=0) / worked_min.max())
    assert late_min.max(axis=0).std() > 0


def test_a_delayed_visit_waits_for_the_next_opening_and_counts_as_late():
    problem, plan = trucks()
    first = plan.visits[0]
    shut = replace(problem.orders[1], breaks=((first.start_min, 500),))
    problem = replace(problem, orders=(problem.orders[0], shut, *problem.orders[2:]))
    assert replayed(problem, plan, Delays()).visits[0].start_min == 500
    replays = replay(Precedence(problem, plan), Scenario(), Delays(), 10, 0)
    assert list(replays.visits["late_share"]) == [1, 0, 0]


def test_a_delayed_day_with_waste_keeps_its_order_of_events():
    problem, plan = both_ways()
    late = replayed(problem, plan, Delays(1, 3, 1))
    assert {fault.rule for fault in violations(problem, late)} <= CLOCK_RULES


@pytest.mark.parametrize(
    ("satellite", "rules", "always_on_time"),
    [
        ({}, {}, True),
        ({"closes_min": 60}, {}, False),
        ({"closes_min": 60, "reserve_min": 99}, {}, True),
        ({"water_hours": ((20, 25), (50, 200))}, {}, False),
        ({}, {"max_shift_min": 36}, False),
        ({}, {"max_shift_min": 36, "shift_reserve_min": 99}, True),
    ],
)
def test_lateness_is_measured_against_the_promised_hours(satellite, rules, always_on_time):
    problem, plan = both_ways()
    satellites = (replace(problem.satellites[0], **satellite), problem.satellites[1])
    problem = replace(problem, satellites=satellites, rules=replace(problem.rules, **rules))
    replays = replay(Precedence(problem, plan), Scenario(), Delays(0.3, 0.3, 0.3), 20, 0)
    assert replays.runs["on_time"].all() == always_on_time


def test_overtime_is_the_wage_for_the_minutes_after_the_planned_end():
    problem, plan = both_ways()  # only the van's worker has a wage: 1 a minute
    graph = Precedence(problem, plan)
    late_min = next(delays_min(graph, Delays(), 20, 0))[graph.worker_days["W1"][-1].end]
    assert list(replay(graph, Scenario(), Delays(), 20, 0).runs["overtime_cost"]) == pytest.approx(late_min)
