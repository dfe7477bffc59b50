"""Each rule is broken in turn, by editing a valid plan or by tightening its Problem."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from iwlt_gis.model.checker import violations
from iwlt_gis.model.problem import Order, Rules, VehicleType
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.common.write_out import write_out
from tests.model.small_day import VAN, both_ways, crews, problem, roaming, trip, trucks, trucks_both_ways

DAYS = {
    "crews": crews,
    "delivery": lambda: roaming("delivery"),
    "collection": lambda: roaming("collection"),
    "trucks": trucks,
    "both": both_ways,
    "trucks both": trucks_both_ways,
}


def edit(table, at, **changes):
    def apply(problem, plan):
        owner = plan if hasattr(plan, table) else problem
        rows = list(getattr(owner, table))
        rows[at : at + 1 or None] = [replace(rows[at], **changes)] if changes else []
        edited = replace(owner, **{table: tuple(rows)})
        return (problem, edited) if owner is plan else (edited, plan)

    return apply


def drop(table, at):
    return edit(table, at)


def shift(table, at, minutes):
    def apply(problem, plan):
        row = getattr(plan, table)[at]
        return edit(table, at, start_min=row.start_min + minutes, end_min=row.end_min + minutes)(problem, plan)

    return apply


def rules(**changes):
    return lambda problem, plan: (replace(problem, rules=replace(problem.rules, **changes)), plan)


def then(first, second):
    return lambda problem, plan: second(*first(problem, plan))


def split_handover(problem, plan):
    *others, last = plan.transfers
    halves = replace(last, quantity=1), replace(last, quantity=1)
    return problem, replace(plan, transfers=(*others, *halves))


BREAKS = [
    ("ids", "crews", edit("visits", 0, customer="nobody")),
    ("ids", "crews", edit("transfers", 0, call="C9")),
    ("ids", "crews", edit("calls", 0, start_min=float("nan"))),
    ("ids", "crews", edit("street_routes", 0, vehicle_type="horse")),
    ("vessel_route", "crews", drop("vessel_routes", 1)),
    ("vessel_route", "crews", edit("calls", 0, satellite="B")),
    ("vessel_route", "crews", edit("depots", 0, kind="street")),
    ("travel", "crews", edit("vessel_routes", 0, length_m=900)),
    ("travel", "crews", edit("vessel_routes", 1, end_min=45)),
    ("travel", "crews", edit("street_routes", 0, length_m=10)),
    ("travel", "crews", edit("vehicle_types", 1, speed_kmh=5)),
    ("sequence", "crews", shift("vessel_routes", 1, -5)),
    ("sequence", "crews", shift("loadings", 1, -20)),
    ("sequence", "crews", edit("calls", 0, start_min=19)),
    ("sequence", "crews", shift("visits", 0, -1)),
    ("sequence", "crews", shift("street_routes", 1, -3)),
    ("sequence", "collection", shift("loadings", 0, -1)),
    ("loading", "crews", drop("loadings", 0)),
    ("loading", "crews", edit("loadings", 0, quantity=4)),
    ("loading", "crews", edit("vessel_classes", 0, loading_min=5)),
    ("loading", "trucks", shift("street_routes", 3, -1)),
    ("capacity", "crews", edit("vessel_classes", 0, capacity=4.9)),
    ("capacity", "crews", edit("vehicle_types", 1, capacity=4.9)),
    ("load", "crews", edit("vessel_routes", 0, load=1)),
    ("load", "collection", edit("street_routes", 1, load=0)),
    ("load", "crews", edit("visits", 0, quantity=-2)),
    ("range", "crews", edit("vessel_classes", 0, range_km=3.9)),
    ("range", "crews", edit("vehicle_types", 1, range_km=0.7)),
    ("multi_trip", "crews", edit("vessel_classes", 0, multi_trip=False)),
    ("multi_trip", "delivery", edit("vehicle_types", 0, multi_trip=False)),
    ("count", "crews", edit("vessel_classes", 0, count=1)),
    ("count", "crews", edit("vehicle_types", 1, count=1)),
    ("depot_hours", "crews", edit("depots", 0, opens_min=6)),
    ("depot_hours", "crews", edit("depots", 0, closes_min=114)),
    ("depot_hours", "delivery", edit("depots", 1, closes_min=80)),
    ("depot_hours", "trucks", edit("depots", 1, opens_min=1)),
    ("moored", "delivery", rules(moored=True)),
    ("satellite_count", "crews", rules(max_satellites=1)),
    ("satellite_hours", "crews", edit("satellites", 1, closes_min=94)),
    ("satellite_hours", "delivery", edit("satellites", 0, opens_min=21)),
    ("berths", "crews", edit("satellites", 0, berths=1)),
    ("laying_time", "crews", edit("satellites", 0, max_laying_min=19)),
    ("parallel_transfers", "crews", edit("satellites", 0, parallel_transfers=1)),
    ("transfer_time", "crews", edit("transfers", 0, end_min=24)),
    ("transfer_time", "delivery", edit("vessel_classes", 0, storage_min_per_unit=1)),
    ("synchronisation", "crews", shift("transfers", 1, -1)),  # the cart loads before its vessel is there
    ("synchronisation", "crews", shift("transfers", 0, 1)),
    ("synchronisation", "delivery", edit("calls", 1, end_min=72)),
    ("storage", "delivery", edit("satellites", 0, storage=0)),
    ("storage", "delivery", edit("satellites", 0, storage=4)),
    ("storage", "delivery", shift("transfers", 0, 20)),
    ("storage", "collection", shift("transfers", 1, -20)),
    ("storage", "delivery", edit("transfers", 0, quantity=6)),
    ("throughput", "crews", edit("satellites", 0, max_throughput=6)),
    ("staff", "crews", edit("satellites", 0, max_staff=1)),
    ("one_vessel", "crews", rules(one_vessel_per_satellite=True)),
    ("street_route", "crews", drop("street_routes", 2)),
    ("street_route", "crews", edit("vehicle_types", 1, base="depot")),
    ("street_route", "crews", edit("street_routes", 0, vehicle_type="cart")),
    ("street_route", "crews", drop("visits", 0)),
    ("handover", "crews", drop("transfers", 0)),
    ("handover", "delivery", edit("transfers", 1, call=None)),
    ("handover", "delivery", split_handover),
    ("handover", "collection", edit("transfers", -1, from_kind="vessel", to_kind="vehicle")),
    ("reach", "crews", edit("vehicle_types", 1, reach_m=399)),
    ("compulsory", "crews", edit("vehicle_types", 0, reach_m=300)),
    ("stops", "crews", edit("vehicle_types", 1, max_stops=1)),
    ("window", "crews", edit("orders", 1, latest_min=27)),
    ("window", "crews", edit("orders", 1, earliest_min=29)),
    ("service_time", "crews", edit("orders", 1, service_min=5)),
    ("order", "crews", rules(split_orders=False)),
    ("order", "crews", edit("orders", 1, demand=3)),
    ("order", "crews", edit("orders", 0, demand=1.5)),
    ("empties", "crews", edit("calls", 0, end_min=36)),
    ("empties", "crews", drop("transfers", -1)),
    ("empties", "crews", edit("visits", 0, pickup=0)),
    ("depot_count", "crews", rules(max_depots=0)),
    ("shift", "crews", rules(max_shift_min=16.9)),
    ("shift", "trucks both", rules(max_shift_min=42.9)),  # with the handling at the depot
    ("window", "crews", edit("orders", 1, breaks=((27, 29),))),
    ("satellite_hours", "crews", edit("satellites", 0, breaks=((30, 31),))),
    ("satellite_hours", "both", edit("satellites", 0, breaks=((30, 31),))),  # only the van is out then
    ("water_hours", "both", edit("satellites", 0, water_hours=((0, 25), (51, 99)))),
    ("water_hours", "both", edit("satellites", 0, class_hours=(("boat", ((0, 59),)),))),
    ("laying_time", "both", then(edit("satellites", 0, max_laying_min=39), rules(unbroken_stays=True))),
    ("transfer_time", "crews", edit("satellites", 0, last_metres_min=(("van", 1),))),
    ("service_time", "crews", edit("orders", 1, last_metres_min=(("van", 1),))),
    ("waste", "both", edit("visits", 0, pickup=0.5)),
    ("waste", "both", drop("transfers", -1)),
    ("capacity", "both", edit("vessel_classes", 0, capacity=7.9)),  # 5 of goods in, and 8 of waste out
    ("load", "both", edit("street_routes", 1, waste=0)),
    ("storage", "both", edit("satellites", 0, storage=3.9)),
    ("storage", "both", drop("transfers", 2)),
    ("loading", "both", drop("loadings", 1)),
    ("sequence", "both", shift("loadings", 1, -1)),
    ("loading", "trucks both", shift("street_routes", 2, -1)),
]


@pytest.mark.parametrize("day", DAYS)
def test_valid_plan_breaks_nothing(day):
    assert violations(*DAYS[day]()) == []


@pytest.mark.parametrize(("rule", "day", "damage"), BREAKS)
def test_break_is_caught_and_named(rule, day, damage):
    assert rule in {violation.rule for violation in violations(*damage(*DAYS[day]()))}


def test_every_documented_rule_is_broken_above():
    manual = (Path(__file__).parents[2] / "docs" / "model.md").read_text(encoding="utf-8")
    rules_part = manual.partition("## The objective")[0]
    assert {*re.findall(r"^\| `(\w+)` \|", rules_part, re.MULTILINE), "ids"} == {rule for rule, _, _ in BREAKS}


@pytest.mark.parametrize(
    "tighten",
    [
        edit("vessel_classes", 0, capacity=5, range_km=4, count=2),
        edit("satellites", 0, berths=2, max_laying_min=20, max_throughput=7, max_staff=2, parallel_transfers=2),
        edit("orders", 1, earliest_min=28, latest_min=28),
        edit("depots", 0, opens_min=5, closes_min=115),
    ],
)
def test_exact_fit_passes(tighten):
    assert violations(*tighten(*crews())) == []


@pytest.mark.parametrize(
    "tighten",
    [
        edit("satellites", 0, water_hours=((20, 25), (50, 60)), storage=4),
        edit("orders", 2, breaks=((0, 29), (29, 99))),
        edit("satellites", 0, max_laying_min=39),  # as two stays, which a plan from before that rule may have
        then(edit("satellites", 0, max_laying_min=40), rules(unbroken_stays=True, max_shift_min=36, max_depots=1)),
    ],
)
def test_exact_fit_with_waste_passes(tighten):
    assert violations(*tighten(*both_ways())) == []


def test_waste_must_fit_beside_the_goods_still_aboard():
    day = problem(Rules(flow="both"), types=[VAN], orders=(Order("a", 1, 3), Order("b", 3, 1)))

    def broken(stops, pickups):
        call = VesselCall(0, 20, 60)
        trip = StreetTrip(0, 0, stops, [Handover(20, 4, call)], pickups, [Handover(50, 4, call)])
        plan = write_out(day, Schedule([VesselDay(0, 0, [[call]])], [WorkerDay(None, [trip])]))
        return {violation.rule for violation in violations(day, plan)}

    assert broken([(1, 3), (0, 1)], [1, 3]) == set()
    assert broken([(0, 1), (1, 3)], [3, 1]) == {"capacity"}


@pytest.mark.parametrize(("rest", "rules_broken"), [(7, set()), (6, {"order"})])
def test_a_truck_takes_the_whole_rest_of_a_split_order(rest, rules_broken):
    truck = VehicleType(name="truck", capacity=9, speed_kmh=6, base="depot", direct=True)
    day = problem(Rules(split_orders=True), types=[VAN, truck], orders=(Order("large", 12),))
    call = VesselCall(0, 20, 30)
    workers = [WorkerDay(None, [trip(0, call, 20, (0, 5))]), WorkerDay(1, [StreetTrip(1, None, [(0, rest)])])]
    plan = write_out(day, Schedule([VesselDay(0, 0, [[call]])], workers))
    assert {violation.rule for violation in violations(day, plan)} == rules_broken
