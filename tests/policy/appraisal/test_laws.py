"""What must hold of any appraisal."""

import shutil

import pandas as pd
import pytest

import iwlt_gis
from iwlt_gis.catalogue.messages import paragraph, restored, speaking, tr
from iwlt_gis.core.geopackage import read_layer, read_meta
from tests.planning.one_street import points
from tests.policy.appraisal.conftest import BIKE, BOAT, COSTS, HANDLING, HULL, Appraised

TODAY = {"carriers": 3}
COMMON = {"origin": "D", "demand.chance": 0.7, "effects.electricity_price": 0.2}
NIGHT = {"start": "20:00", "window_hours": 15, "street_hours": "07:00-11:00", "satellites.storage": 30}
PROPOSAL = {
    "days": 2,
    "common": COMMON,
    "today": TODAY,
    "options": {
        "Night": NIGHT | {"water_hours": "22:00-05:00"},
        "Half": {"participation": 0.5},
        "Nobody": NIGHT | {"participation": 0},
        "As today": {"system": "trucks", **TODAY},
    },
}
ONE_DAY = {"days": 1, "common": COMMON, "today": TODAY, "options": {"Boats": {}}}


@pytest.fixture(scope="module")
def appraised(shops, tmp_path_factory):
    return Appraised(shops, tmp_path_factory.mktemp("laws") / "appraisal.gpkg", PROPOSAL)


@pytest.fixture
def again(appraised, shops, tmp_path):
    """Appraises into a copy of the first appraisal's folder."""
    shutil.copytree(appraised.result.output.parent, tmp_path, dirs_exist_ok=True)
    return lambda proposal, **options: Appraised(shops, tmp_path / "appraisal.gpkg", proposal, **options)


def test_today_is_the_same_whatever_the_options(appraised, again, tmp_path):
    for plan in (tmp_path / "appraisal_plans").glob("today_*"):
        plan.unlink()
    other = again(PROPOSAL | {"options": {"Dear": {"system": "trucks", **TODAY, "*.cost_per_hour": 60}}})
    for scope in ("all", "area"):
        pd.testing.assert_frame_equal(other.figures("today", scope), appraised.figures("today", scope))


def test_with_nobody_taking_part_an_option_is_today(appraised):
    for scope in ("all", "area"):
        pd.testing.assert_frame_equal(appraised.figures("Nobody", scope), appraised.figures("today", scope))


def test_an_option_equal_to_today_wins_nothing(appraised):
    verdict = appraised.verdict("As today")
    chances = [verdict[f"chance_{what}"] for what in ("cheaper", "less_co2", "less_heavy", "better")]
    assert (verdict["verdict"], verdict["gap_low"], verdict["gap_high"], chances) == ("same", 0, 0, [0, 0, 0, 0])
    assert appraised.result.figures["recommended"] is None


def test_today_has_no_value_for_a_setting_that_only_boats_have(appraised):
    today = appraised["differences"].groupby("key")["today_value"].first()
    assert today[["satellites.storage", "participation", "start"]].tolist() == ["–", "–", "07:00"]


def test_a_case_whose_goods_are_hauled_says_so(appraised):
    described = appraised["options"].set_index("option")["description"]
    assert list(described[described.str.contains("Trucks first bring")].index) == ["reference light"]


def test_the_items_add_up_to_the_cost(appraised):
    for option, items in appraised["costs"].groupby("option"):
        assert items["per_day"].sum() == pytest.approx(appraised.figures(option)["value"]["cost"])


@pytest.mark.parametrize("option", ["Night", "reference light"])
def test_the_figures_are_the_mean_of_the_plans_own(appraised, option):
    files = [appraised.result.output.parent / file for file in appraised["plans"].query("option == @option")["file"]]
    own = pd.concat([read_layer(file, "kpis") for file in files]).groupby("name")["value"].mean()
    names = ["cost", "co2_kg", "energy_kwh", "nox_kg", "street_km", "heavy_km", "water_km", "served"]
    assert list(appraised.figures(option)["value"][names]) == pytest.approx(list(own[names]))
    assert own["on_time_share"] > 0.9
    iwlt_gis.check(files[0])


def test_those_who_stay_out_stay_on_trucks(appraised):
    half = appraised.figures("Half")["value"]
    assert half["served"] == appraised.figures("today")["value"]["served"]
    assert 0 < half["served_by_road"] < half["served"] and half["heavy_km"] > 0


def test_boats_at_night_are_counted_and_todays_trucks_are_not(appraised):
    night = appraised.figures("Night")["value"]
    assert night["night_movements"] > 0 == night["night_visits"]
    assert appraised.figures("today")["value"]["night_movements"] == 0
    assert appraised["canal_traffic"].query("option == 'Night'")["night_passages"].sum() > 0


def test_traffic_is_drawn_only_on_the_part_of_a_long_line_that_is_used(appraised):
    [sailed] = appraised["canal_traffic"].query("option == 'Night'").geometry
    assert sailed.length == pytest.approx(1000, abs=40)  # from the depot to the quay, of 3,000 m


def test_bundling_is_credited_to_the_reference(appraised):
    assert appraised.verdict("reference diesel")["gap_per_year"] < 0
    assert appraised.verdict("Night", "reference diesel")["gap_per_year"] > appraised.verdict("Night")["gap_per_year"]


def test_the_luck_of_choosing_quays_is_in_the_range_though_all_days_share_it(shops, tmp_path):
    alike = {"origin": "D", "demand.chance": 1, "demand.sizes": [1]}
    same_days = Appraised(shops, tmp_path / "appraisal.gpkg", {"days": 2, "common": alike, "options": {"Boats": {}}})
    value, low, high = same_days.figures("Boats").loc["water_km"]
    assert (low, high) == pytest.approx((0.95 * value, 1.05 * value), rel=0.01)
    assert same_days.figures("today").loc["street_km"].std() == pytest.approx(0, abs=1e-6)


def test_every_headline_figure_has_a_range(appraised):
    for name in ("cost", "co2_kg", "street_km", "cost_per_unit"):
        value, low, high = appraised.figures("Night").loc[name]
        assert low < value < high


@pytest.mark.parametrize(("figure", "gap"), [("cost", "gap_per_year"), ("co2_kg", "co2_t_per_year")])
def test_at_its_turning_point_the_two_sides_tie_and_nothing_is_planned_again(appraised, again, figure, gap):
    rows = appraised["sensitivity"].query("option == 'Night' and figure == @figure").dropna(subset="turns_at")
    assert list(rows["effect"]) == sorted(rows["effect"], reverse=True)
    factor = rows.iloc[0]
    ranges = {"satellites.fixed_cost": [0, 500]}
    turned = again(PROPOSAL | {"common": COMMON | {factor["factor"]: factor["turns_at"]}, "ranges": ranges})
    assert turned.verdict("Night")[gap] == pytest.approx(0, abs=1e-4)
    assert turned.result.figures["planned"] == 0 and "priced again" in turned.result.summary


def test_the_unit_and_the_currency_change_no_verdict(shops, tmp_path):
    def without_name(member):
        return {key: value for key, value in member.items() if key != "name"}

    boat = without_name(BOAT | HULL) | {"capacity": 6250, "fixed_cost": 1500, "cost_per_km": 18, "cost_per_hour": 300}
    bike = without_name(BIKE | HANDLING | COSTS) | {"capacity": 1250, "fixed_cost": 350, "cost_per_km": 2.7}
    bike |= {"cost_per_hour": 300, "transfer_min_per_unit": 0.012, "service_min_per_unit": 0.006}
    crowns = {"unit": "kg", "currency": "kr", "effects.currency_per_euro": 10, "effects.electricity_price": 2}
    crowns |= {"vessel_classes": {"boat": boat}, "street_vehicles": {"bike": bike}}
    usual = Appraised(shops, tmp_path / "usual.gpkg", ONE_DAY)
    other = Appraised(shops, tmp_path / "other.gpkg", ONE_DAY | {"common": COMMON | crowns})
    assert list(other["verdicts"]["verdict"]) == list(usual["verdicts"]["verdict"])
    assert list(other["verdicts"]["gap_per_year"]) == pytest.approx(
        list(10 * usual["verdicts"]["gap_per_year"]), rel=0.01
    )


def test_an_option_that_pays_is_recommended_and_one_that_fails_loses_no_other(again):
    free = {"*.fixed_cost": 0, "*.cost_per_hour": 0, "*.cost_per_km": 0, "depots.cost_per_unit": 0}
    options = {"Night": PROPOSAL["options"]["Night"] | free, "Shut": {"closed.depots": ["D"]}}
    appraised = again(PROPOSAL | {"options": options})
    assert appraised.result.figures["recommended"] == "Night"
    shut = appraised["options"].set_index("option").loc["Shut"]
    assert shut["status"] == "failed" and restored(shut["error_message"]).startswith("No water depot")
    with speaking("nl"):
        assert restored(shut["error_message"]) == paragraph(
            [tr("No water depot can be used."), tr("All of them are closed. Open one.")]
        )
    assert read_meta(appraised.result.output)["complete"]  # or it could never be printed


def test_a_range_that_changes_routes_is_planned_at_both_ends_and_between(again):
    options = {"Half": PROPOSAL["options"]["Half"]}
    appraised = again(PROPOSAL | {"options": options, "ranges": {"vessel_classes.*.speed_kmh": [2, 12]}})
    row = appraised["sensitivity"].query("option == 'Half' and factor == 'vessel_classes.*.speed_kmh'").iloc[0]
    assert row["gap_at_low"] > row["gap"] > row["gap_at_high"]
    assert appraised.result.figures["planned"] == 4  # at 2, 4, 7 and 12 km/h


def test_a_range_of_carriers_plans_only_today_again_and_turns_at_a_count_of_trucks(appraised, again):
    # The boats are made a tenth dearer than today's three carriers.
    today = appraised.figures("today")["value"]["cost"]
    free = {"*.fixed_cost": 0, "*.cost_per_hour": 0, "*.cost_per_km": 0, "depots.cost_per_unit": 0}
    night = PROPOSAL["options"]["Night"] | free | {"depots.fixed_cost": 1.1 * today}
    ranged = again(PROPOSAL | {"options": {"Night": night}, "ranges": {"carriers": [3, 24]}})
    row = ranged["sensitivity"].query("option == 'Night' and figure == 'cost' and factor == 'carriers'").iloc[0]
    assert row["gap_at_low"] > 0 > row["gap_at_high"] and 3 < row["turns_at"] < 24
    assert ranged.result.figures["planned"] == 3  # today, with 6, 12 and 24 carriers
    assert "A count of the trucks would settle that" in ranged.result.summary
    assert ranged["assumptions"].set_index("key").loc["carriers", ["low", "high"]].tolist() == [3, 24]


def test_an_option_brings_its_own_quays_and_leaves_the_study_alone(again, shops, tmp_path):
    before = shops.read_bytes()
    points([1700], 8, id=["New"]).to_file(tmp_path / "quays.gpkg")
    appraised = again(PROPOSAL | {"options": {"New": {"quays_file": "quays.gpkg"}}})
    assert list(appraised["quays"]["id"]) == ["New"] and appraised.result.figures["planned"] == 2
    assert shops.read_bytes() == before


def test_an_interrupted_appraisal_resumes(appraised, again, tmp_path):
    def interrupt(event):
        if len(list((tmp_path / "appraisal_plans").glob("reference_electric_*"))) == 1:
            raise KeyboardInterrupt

    for plan in (tmp_path / "appraisal_plans").glob("reference_electric_*"):
        plan.unlink()
    with pytest.raises(KeyboardInterrupt):
        again(PROPOSAL, listener=interrupt)
    resumed = again(PROPOSAL)
    assert resumed.result.figures["planned"] == 1
    pd.testing.assert_frame_equal(resumed["figures"], appraised["figures"])
