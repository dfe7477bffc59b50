"""How the keys of a workable day, and those that close or choose places, reach the Problem."""

from math import inf

import pandas as pd
import pytest

from iwlt_gis import InputError
from tests.planning.one_street import area, day_in, line, points, town

NIGHT_BOATS = ("start=20:00", "window_hours=16", "water_hours=20:00-10:00", "street_hours=07:00-12:00")
HULL = {"length_m": 9, "beam_m": 3, "draught_m": 1, "air_draught_m": 1, "speed_kmh": 6}
VAN = pd.DataFrame([{"name": "van", "capacity": 5, "speed_kmh": 18}])


def ids(places):
    return [place.id for place in places]


def two_depots(**fields):
    return town(depots=points([0, 500, 200], 8, id=["D10", "D2", "G"], kind=["water", "water", "street"], **fields))


def test_the_water_and_the_street_have_hours_of_their_own():
    problem = day_in(town(), *NIGHT_BOATS).problem
    assert problem.satellites[0].openings == ((1200, 2160),)
    assert problem.satellites[0].call_openings("medium") == ((1200, 2040),)
    assert problem.orders[0].openings == ((1860, 2160),)
    assert (1320, 1800) in problem.rules.nights


def test_hours_that_the_window_cuts_are_warned_of_and_those_outside_it_refused():
    warnings = []
    day_in(town(), "water_hours=20:00-10:00", warnings=warnings)
    assert any("leaves only 07:00-10:00" in text for text in warnings)
    with pytest.raises(InputError, match=r"street_hours is 18:00-20:00, which lies outside.* start and window_hours"):
        day_in(town(), "street_hours=18:00-20:00")


def test_a_customer_that_is_shut_in_the_hours_for_deliveries_is_told_so():
    day = day_in(town({"hours": ["13:00-15:00", None, None]}), "street_hours=07:00-12:00")
    assert day.impossible == {"a": "Its hours, 13:00-15:00, lie outside those for deliveries, 07:00-12:00."}


def test_a_drawn_window_lies_within_the_hours_for_deliveries():
    for order in day_in(town(), *NIGHT_BOATS, "demand.window_hours=2").problem.orders:
        assert 1860 <= order.earliest_min == order.latest_min - 120 <= 2040


def test_any_opening_of_a_zone_may_be_used():
    study = town({"hours": "08:00-12:00"}, zones=area(900, 1100, id=["z"], hours=["07:00-11:00, 18:00-23:00"]))
    problem = day_in(study, "window_hours=16").problem
    assert problem.orders[0].openings == ((480, 660),)
    assert problem.satellites[0].openings == ((420, 660), (1080, 1380))


def test_a_customer_with_only_waste_is_planned_or_named():
    study = town({"demand": [1, 0, 2], "pickup": [0, 1, 7]})
    orders = day_in(study, "flow=both").problem.orders
    assert [(order.demand, order.pickup) for order in orders] == [(1, 0), (0, 1), (2, 7)]
    warnings = []
    day_in(study, warnings=warnings)
    assert any('"b", "c" have more to pick up' in text for text in warnings)


def test_storage_just_works_under_city():
    study = town(vessel_classes=pd.DataFrame([{"name": "boat", "capacity": 20, **HULL}]), street_vehicles=VAN)
    assert day_in(study, "satellites.storage=20", preset="city").problem.satellites[0].storage == 20


def test_the_last_metres_are_walked_there_and_back_by_trucks_too():
    problem = day_in(town(), "last_metres=true", "trucks.fallback=true").problem
    for vehicle in problem.vehicle_types:
        assert vehicle.last_metres_min(problem.orders[0]) == pytest.approx(2 * 5 / 60, abs=0.01)
        assert vehicle.last_metres_min(problem.satellites[0]) == pytest.approx(2 * 7 / 60, abs=0.01)


def test_a_split_order_fits_the_vessel_as_well_as_the_van():
    overrides = ("street_vehicles.light.capacity=15", "vessel_classes.medium.capacity=10")
    assert day_in(town({"demand": 12}), *overrides).problem.vehicle_types[1].capacity == 10
    assert day_in(town({"demand": 9}), *overrides).problem.vehicle_types[1].capacity == 15


def test_a_quay_is_usable_if_any_vehicle_can_work_from_it():
    streets = pd.concat([line(15, id=["path"], drive=0), line(900, id=["road"])])
    van = ("street_vehicles.van.capacity=10", "street_vehicles.van.speed_kmh=18")
    day = day_in(town(streets=streets), *van, "satellites.count=1")
    assert (day.candidates.ruled_out, ids(day.problem.satellites)) == ({}, ["A"])


def test_the_first_depot_is_the_one_that_a_reader_would_count_first():
    assert ids(day_in(two_depots(), "depots.water=1").problem.depots) == ["D2"]


@pytest.mark.parametrize("override", ["depots.use=D2", "closed.depots=north"])
def test_naming_water_depots_leaves_the_trucks_theirs(override):
    day = day_in(two_depots(name=["North", None, None]), override, "trucks.fallback=true")
    assert ids(day.problem.depots) == ["D2", "G"]


def test_the_scenario_prices_the_water_depots_that_have_no_price():
    study = two_depots(fixed_cost=[10, None, None], status=[None, "open", None])
    problem = day_in(study, "depots.fixed_cost=200", "depots.count=1", "trucks.fallback=true").problem
    assert [(one.fixed_cost, one.is_open) for one in problem.depots] == [(10, False), (200, True), (0, False)]
    assert problem.rules.max_depots == 1
    with pytest.raises(InputError, match="2 water depots have status open"):
        day_in(two_depots(status=["open", "open", None]), "depots.count=1")


@pytest.mark.parametrize("override", ["closed.satellites=A", 'satellites.use=["B", "C"]', "closed.zones=Market"])
def test_a_closed_quay_lets_another_step_in(override):
    study = town(zones=points([1000], 8, id=["z"], name=["Market"]).assign(geometry=lambda zone: zone.buffer(3)))
    day = day_in(study, override, "satellites.count=2")
    assert (ids(day.problem.satellites), list(day.candidates.ruled_out)) == (["B", "C"], ["A"])


@pytest.mark.parametrize("key", ["closed.satellites", "closed.depots", "closed.streets", "depots.use", "district"])
def test_a_slip_in_a_name_is_refused(key):
    with pytest.raises(InputError, match=f'{key} names "nowhere"'):
        day_in(town(), f"{key}=nowhere")


def test_several_districts_are_planned_together():
    districts = pd.concat([area(1000, 1100, id=["1"]), area(2000, 2500, id=["2"], name=["East"])])
    assert ids(day_in(town(districts=districts), 'district=["1", "east"]').problem.orders) == ["a", "c"]


def test_a_location_model_skips_a_quay_that_is_shut_for_most_of_the_day():
    assert ids(day_in(town(), "satellites.count=1").problem.satellites) == ["A"]
    study = town(satellites={"hours": ["07:00-09:00", None, None]})
    assert ids(day_in(study, "satellites.count=1").problem.satellites) == ["B"]


@pytest.mark.parametrize("small_boats", [0, 1])
def test_a_location_model_skips_a_quay_that_the_available_vessels_cannot_supply(small_boats):
    fleet = pd.DataFrame({"name": ["large", "small"], "capacity": [50, 1], "range_km": [3, None], **HULL})
    study = town({"demand": [1, 1, 90]}, vessel_classes=fleet, street_vehicles=VAN)  # large reaches only A
    day = day_in(study, "satellites.count=1", f"vessel_classes.small.count={small_boats}", preset=None)
    assert ids(day.problem.satellites) == ["A"]


def test_a_reserve_lengthens_all_work_and_closes_places_early():
    study = town({"hours": ["07:00-08:00, 10:00-12:00", None, None], "service_min": 10})
    plain = day_in(study, "crews.max_shift_hours=6").problem
    kept = day_in(study, "crews.max_shift_hours=6", "on_time_share=0.95").problem
    assert kept.sailing["medium"].duration_min == pytest.approx(1.1 * plain.sailing["medium"].duration_min)
    assert kept.vehicle_types[1].travel_min(900) == pytest.approx(1.1 * 3)
    assert kept.orders[0].service_min == pytest.approx(11)
    quay, order = kept.satellites[0], kept.orders[0]
    assert quay.closes_min < quay.closes_min + quay.reserve_min == pytest.approx(900)
    assert [closes + order.reserve_min for _, closes in order.openings] == pytest.approx([480, 720])
    assert kept.rules.max_shift_min < kept.rules.max_shift_min + kept.rules.shift_reserve_min == pytest.approx(360)
    assert kept.orders[1].latest_min == inf


def test_more_certainty_takes_more_reserve():
    margins = [day_in(town(), f"on_time_share={share}").problem.satellites[0].reserve_min for share in (0, 0.5, 0.99)]
    assert 0 == margins[0] < margins[1] < margins[2]
