from math import inf

import numpy as np
import pandas as pd
import pytest
from shapely.affinity import translate

from iwlt_gis import InputError
from iwlt_gis.planning import networks
from tests.planning.one_street import area, day_in, line, points, town


def crowd(**fields):
    ids = [f"c{n}" for n in range(400)]
    return town().with_layer("customers", points(np.linspace(500, 2900, 400), 20, id=ids, **fields))


def demands(day):
    return {order.id: order.demand for order in day.problem.orders}


def test_distances_follow_the_canal_and_the_street():
    problem = day_in(town()).problem
    depot, quay, shop = (problem.nodes[key] for key in [("depot", "D"), ("satellite", "B"), ("customer", "b")])
    assert problem.sailing["medium"].duration_min[depot, quay] == pytest.approx(2000 / 1.6 / 60)
    assert problem.streets["light"].between(quay, shop) == 700


def test_own_demand_is_kept_and_zero_is_no_order():
    assert demands(day_in(town({"demand": [0, 0.5, 7]}))) == {"b": 0.5, "c": 7}


def test_draw_depends_on_the_day_but_not_on_other_customers():
    study = crowd()
    first = demands(day_in(study))
    assert 150 < len(first) < 210 and set(first.values()) == {1, 2, 3}
    assert first != demands(day_in(study, "demand.day=2"))
    fewer = study.with_layer("customers", study["customers"].iloc[:100:-1])
    assert demands(day_in(fewer)).items() <= first.items()


@pytest.mark.parametrize("rate", ["by_kind.BAR", "by_weekday.tue", "by_season.summer"])
def test_rates_differ_by_kind_weekday_and_season(rate):
    assert len(day_in(crowd(kind="bar"), "date=2026-06-02", f"demand.{rate}=3").problem.orders) == 400


def test_district_limits_the_customers():
    study = town(districts=area(0, 1500, id=["007"], name=["West"]))
    assert list(demands(day_in(study, "district=007"))) == list(demands(day_in(study, "district=west"))) == ["a", "b"]
    with pytest.raises(InputError, match='Did you mean "West"'):
        day_in(study, "district=Wes")


def test_every_opening_of_a_customer_may_be_used():
    day = day_in(town({"hours": ["06:00-08:00, 10:00-14:00", None, None]}))
    assert day.problem.orders[0].openings == ((420, 480), (600, 840))


def test_night_window_passes_midnight():
    order = day_in(town({"hours": "01:00-03:00"}), "start=20:00").problem.orders[0]
    assert (order.earliest_min, order.latest_min) == (1500, 1620)


def test_zone_hours_bound_the_places_within():
    problem = day_in(town(zones=area(900, 1100, id=["z"], hours=["07:00-11:00"]))).problem
    assert [order.latest_min for order in problem.orders] == [660, inf, inf]
    assert [satellite.closes_min for satellite in problem.satellites] == [660, 900, 900]


def test_scenario_fills_only_empty_fields_and_says_so():
    warnings = []
    day = day_in(town(satellites={"max_staff": [1, None, -1]}), "satellites.max_staff=2", warnings=warnings)
    assert [satellite.max_staff for satellite in day.problem.satellites] == [1, 2, inf]
    assert any("max_staff (2)" in text for text in warnings)


def test_open_satellites_count_and_closed_ones_are_never_used():
    study = town(satellites={"status": ["closed", "candidate", "open"]})
    assert [s.id for s in day_in(study, "satellites.count=1").problem.satellites] == ["C"]
    assert [s.id for s in day_in(study).problem.satellites] == ["B", "C"]
    with pytest.raises(InputError, match="3 quays have status open"):
        day_in(town(satellites={"status": "open"}), "satellites.count=2")


def test_siting_by_routes_leaves_the_choice_to_the_method():
    problem = day_in(town(), "satellites.count=1", "satellites.siting=routes").problem
    assert ([s.is_open for s in problem.satellites], problem.rules.max_satellites) == ([False] * 3, 1)


@pytest.mark.parametrize(("staffing", "expected"), [("fixed", [True] * 3), ("adaptive", [False, False, True])])
def test_sited_candidate_is_open_beforehand_only_with_a_fixed_crew(staffing, expected):
    problem = day_in(town(satellites={"status": [None, None, "open"]}), f"staffing={staffing}").problem
    assert [satellite.is_open for satellite in problem.satellites] == expected


def test_storage_goes_to_the_busiest_satellites():
    day = day_in(town(), "satellites.storage=15", "satellites.storage_at=1", preset="horeca-roaming")
    assert [satellite.storage for satellite in day.problem.satellites] == [15, 0, 0]


def test_unknown_energy_and_costs_are_assumed_and_not_zero():
    hull = {"length_m": 9, "beam_m": 3, "draught_m": 1, "air_draught_m": 1, "capacity": 9, "speed_kmh": 6}
    vessels = pd.DataFrame({"name": ["blank", "rowed"], "kwh_per_km": [None, 0], "cost_per_km": [None, 1], **hull})
    carts = pd.DataFrame([{"name": "cart", "network": "walk", "capacity": 1, "speed_kmh": 4, "fixed_cost": 0}])
    warnings = []
    day = day_in(town(vessel_classes=vessels, street_vehicles=carts), preset=None, warnings=warnings)
    assert [(vessel.kwh_per_km, vessel.fixed_cost) for vessel in day.problem.vessel_classes] == [(0.813, 81.3), (0, 0)]
    assert any('no costs, for "blank":' in text for text in warnings)


def test_depot_far_from_water_is_refused():
    with pytest.raises(InputError, match=r'"D".* 400 m'):
        day_in(town(depots=points([0], 400, id=["D"], kind=["water"])))


def test_depot_of_no_kind_is_a_water_depot():
    depots = day_in(
        town(depots=points([0, 200], 8, id=["D", "G"], kind=[None, "street"])), preset="waste"
    ).problem.depots
    assert [(depot.id, depot.kind) for depot in depots] == [("D", "water"), ("G", "street")]


def test_water_depot_stands_in_for_a_missing_street_depot_and_the_run_says_so():
    warnings = []
    day = day_in(town(depots=points([0], 8, id=["D"], kind=["water"])), "system=trucks", warnings=warnings)
    assert day.problem.streets["diesel truck"].block()[0, 1:].tolist() == [1050, 1300, 2400]
    assert any("no street depot" in text for text in warnings)


def test_water_depot_far_from_streets_cannot_stand_in():
    with pytest.raises(InputError, match=r'no street depot.* 415 m.*kind "street"'):
        day_in(town(depots=points([0], -400, id=["D"], kind=["water"])), "system=trucks")


def walkways():
    return town(streets=line(15, id=["walkway"], cycle=0, drive=0))


def test_where_nothing_drives_trucks_serve_no_one_and_say_why():
    day = day_in(walkways(), "system=trucks")
    assert day.impossible == dict.fromkeys("abc", 'No street of the study is open to "diesel truck" (drive).')


@pytest.mark.parametrize("system", ["sailing", "light"])
def test_where_nothing_rides_the_carts_do_the_work(system):
    warnings = []
    day = day_in(walkways(), f"system={system}", warnings=warnings)
    assert [vehicle.name for vehicle in day.problem.vehicle_types] == ["cart"]
    assert not day.candidates.ruled_out and not day.impossible
    assert any('open to "light vehicle" (cycle)' in text for text in warnings)


def test_large_city_keeps_only_legs_between_neighbours(monkeypatch):
    dense = day_in(crowd(demand=1)).problem.streets["light"].block()
    monkeypatch.setattr(networks, "MAX_DENSE_ORDERS", 100)
    monkeypatch.setattr(networks, "NEIGHBOURS", 10)
    problem = day_in(crowd(demand=1)).problem
    sparse, hubs = problem.streets["light"].block(), problem.first_order
    known = np.isfinite(sparse)
    assert known.mean() < 0.1 and known[hubs:, hubs:].sum(axis=1).min() >= 10
    assert np.allclose(sparse[known], dense[known], atol=0.11)
    assert np.array_equal(sparse[:hubs], dense[:hubs]) and np.array_equal(sparse[:, :hubs], dense[:, :hubs])


def test_far_customers_are_listed_with_their_distances():
    shops = points(range(1000, 1600, 100), 15, id=list("abcdef"), demand=1)
    shops.geometry = [
        translate(shop, 0, y) for shop, y in zip(shops.geometry, (5, 110, 120, 130, 250, 640), strict=True)
    ]
    warnings = []
    day = day_in(town().with_layer("customers", shops), warnings=warnings)
    assert '"e" (250 m), "d" (130 m), "c" (120 m), "b" (110 m).' in " ".join(warnings)
    assert 'Customer "f" (640 m) is too far' in " ".join(warnings)
    assert list(day.impossible) == ["f"]


def test_a_study_without_streets_is_refused():
    with pytest.raises(InputError, match="no streets"):
        day_in(town(streets=None))
