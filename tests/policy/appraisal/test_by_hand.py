"""One shop, 300 m from the one quay, takes 5 m³ a day. All goods start at the street depot, 1,100 m from the shop."""

import shutil

import pytest

from tests.policy.appraisal.conftest import Appraised, saved_town

PROPOSAL = {
    "days": 1,
    "years": 10,
    "discount_rate": 0.05,
    "common": {"origin": "G", "on_time_share": 0, "last_metres": False, "turning.rule": "anywhere"},
    "options": {"Boat": {"satellites.investment": 100_000}},
}


def to_the_cent(value):
    return pytest.approx(value, abs=0.005)


@pytest.fixture(scope="module")
def appraised(tmp_path_factory):
    folder = tmp_path_factory.mktemp("by_hand")
    return Appraised(saved_town(folder / "town.gpkg", [1300], 5), folder / "appraisal.gpkg", PROPOSAL)


def costs_of(appraised, option):
    return appraised["costs"].query("option == @option").set_index(["item", "payer"])["per_day"].to_dict()


def test_today(appraised):
    # The truck loads for 5 min, drives 2.2 km at 18 km/h in 7.333, and stands at the door for 3 + 7.5: 22.833 min.
    assert costs_of(appraised, "today") == {
        ("wages", "carriers"): to_the_cent(11.42),  # at 30 an hour
        ("vehicles", "carriers"): to_the_cent(5.23),  # that share of a day of 8 hours, which costs 110
        ("energy", "carriers"): to_the_cent(1.21),  # 2.2 km at 0.55
    }
    assert appraised.figures("today")["value"]["co2_kg"] == pytest.approx(2.2 * 0.614)


def test_the_boat(appraised):
    assert costs_of(appraised, "Boat") == {
        # The boat loads for 5 min, sails for 20 and unloads for 15. The bike loads for 15, rides for 2, stops for 7.5.
        ("wages", "operator"): to_the_cent(32.25),
        ("vehicles", "operator"): 35,
        ("vessels", "operator"): 150,
        ("energy", "operator"): to_the_cent(3.76),  # 2 km at 1.8, and 0.6 km at 0.27
        ("quays", "city"): 125,
        ("depots", "operator"): 255,  # 250, and 1 for each m³
        # A third of a truck goes 1.3 * 200 m and back: 0.1733 km at 0.55. With 10 min of handling that is 10.578 min,
        # at 30 + 110 / 8 an hour.
        ("haulage", "carriers"): to_the_cent(7.81),
        # Ten years at 5% are worth 7.72173 years now, each of 312 days.
        ("investment", "city"): to_the_cent(41.51),
    }
    electricity_kwh = 2 * 1.5 + 0.6 * 0.1
    assert appraised.figures("Boat")["value"]["co2_kg"] == pytest.approx(electricity_kwh * 0.268 + 0.52 / 3 * 0.614)


def test_the_verdict(appraised):
    verdict = appraised.verdict("Boat")
    # 650.32817 less 17.85931, on 312 days
    assert verdict["gap_per_year"] == verdict["subsidy_per_year"] == to_the_cent(197_330.29)
    assert verdict["present_value"] == pytest.approx(197_330.29 * 7.721735, abs=0.05)
    assert verdict["break_even_fee"] == to_the_cent(642.52)  # all but the haul, for the one delivery
    assert verdict["affordable_fee"] == to_the_cent(10.05)  # today's cost less the haul
    assert (verdict["verdict"], verdict["chance_cheaper"]) == ("worse", 0)
    assert appraised.result.figures["recommended"] is None


def test_the_part_of_its_day_that_a_truck_does_not_bear_is_told(appraised):
    assert "for about 0.4 hours each" in appraised.result.summary
    # 110 less 5.23, on 312 days
    assert "today would cost about €\N{NO-BREAK SPACE}33,000 a year more" in appraised.result.summary


def test_shifts_that_are_shorter_than_a_call_out_are_told(appraised):
    # The skipper works for 40 min and the rider for 24.5, so 295.5 min are missing, at 30 an hour on 312 days.
    assert 'In "Boat", about 2 shifts a day are shorter than 3 hours' in appraised.result.summary
    assert "for 3 hours would cost about €\N{NO-BREAK SPACE}46,000 a year more" in appraised.result.summary
    assert 'In "Today",' not in appraised.result.summary


def test_what_needs_no_boat_is_not_credited_to_it(appraised):
    # The diesel truck emits 1.351 kg a day, and an electric one 2.2 * 0.7 * 0.268.
    assert "Electric trucks would avoid 0.29 tonnes" in appraised.result.summary
    assert "A reference without boats takes as much heavy traffic away for less" in appraised.result.summary


def test_the_area_counts_only_what_is_driven_in_it(appraised):
    # Without districts, the area reaches 100 m round the shop, which stands 5 m from the street.
    assert appraised.figures("today", "area")["value"]["heavy_km"] == pytest.approx(0.2, abs=0.001)
    assert appraised.figures("Boat", "area")["value"]["heavy_km"] == 0


def test_a_harm_counts_once_it_has_a_price(appraised):
    folder = appraised.result.output.parent
    shutil.copytree(folder / "appraisal_plans", folder / "priced_plans")
    priced = Appraised(folder / "town.gpkg", folder / "priced.gpkg", PROPOSAL | {"heavy_passage_price": 1000})
    verdict = priced.verdict("Boat")
    # Two passages a day at 1,000 each, and 130 for each tonne of CO2e
    avoided = 2 * 312 * 1000 - 130 * verdict["co2_t_per_year"]
    assert (verdict["net_gap_per_year"], verdict["verdict"]) == (to_the_cent(197_330.29 - avoided), "better")
    assert "the harm that it avoids is worth more: about €\N{NO-BREAK SPACE}620,000" in priced.result.summary


def test_the_street_along_the_water_stands_in_for_assets(appraised):
    (wall,) = appraised["assets"].query("option == 'Boat'").itertuples()
    # The truck weighs 3.75 t empty, and passes once with 1.25 t of goods and once without.
    assert (wall.kind, wall.heavy_passages_today, wall.tonnes_today) == ("quay_wall", 2, 8.75)
    assert "every street along the water" in appraised.result.summary
