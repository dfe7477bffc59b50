import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import pytest
from shapely import LineString

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.model.scenario_loading import make_scenario
from iwlt_gis.policy.comparison.compared_plans import read_compared_plans
from iwlt_gis.policy.comparison.differences import street_difference
from iwlt_gis.policy.comparison.fairness import unfairnesses


@pytest.fixture(scope="module")
def comparison(plans, tmp_path_factory):
    with iwlt_gis.listening(lambda event: None):
        return iwlt_gis.compare(list(plans.values()), tmp_path_factory.mktemp("compare") / "comparison.gpkg")


@pytest.fixture(scope="module")
def compared(plans):
    return read_compared_plans([plans["trucks"], plans["water"]])


def with_settings(plan, changes):
    scenario = make_scenario(plan.stored.scenario.model_dump(), changes)
    return replace(plan, stored=replace(plan.stored, scenario=scenario))


def figure(result, plan, kpi):
    return next(row for row in result.figures["kpis"] if (row["plan"], row["kpi"]) == (plan, kpi))


def test_the_verdict_says_where_the_water_loses(comparison):
    water = comparison.figures["plans"][1]
    assert figure(comparison, 2, "cost")["difference"] > 0
    assert water["verdict"] == "mixed"
    assert "cost" in water["sentence"].partition("loses on")[2]
    assert all(Path(chart).is_file() for chart in comparison.figures["charts"])


def test_a_plan_that_serves_other_orders_is_warned_of_and_not_ranked(comparison):
    (warning,) = read_layer(comparison.output, "warnings").query("code == 'different-orders'").itertuples()
    assert warning.plan == 3 and "served different orders" in warning.message
    assert comparison.figures["plans"][2]["verdict"] == "incomparable"


def test_there_is_no_verdict_on_cost_if_only_one_side_pays_wages(plans, make_plan, tmp_path):
    fleet = ("vessel_classes.medium", "street_vehicles.cart", "street_vehicles.light")
    unpaid = make_plan("unpaid", {"satellites.count": 3, **{f"{member}.cost_per_hour": 0 for member in fleet}})
    result = iwlt_gis.compare([plans["trucks"], unpaid], tmp_path / "c.gpkg")
    plan = result.figures["plans"][1]
    assert plan["verdict"] == "incomparable"
    assert "only one pays wages" in plan["sentence"] and "cost (" not in plan["sentence"]
    assert figure(result, 2, "cost")["withheld"] and figure(result, 2, "heavy_km")["verdict"] == "better"


@pytest.mark.parametrize(
    ("changes", "code", "co2_is_judged"),
    [
        ({"start": "06:00"}, "different-hours", True),
        ({"street_hours": "07:00-12:00"}, "different-hours", True),
        ({"crews.paid": "duty"}, "different-wages", True),
        ({"currency": "kr"}, "different-currencies", True),
        ({"origin": "D1"}, "different-origins", False),
        ({"unit": "pallets"}, "different-units", False),
    ],
)
def test_plans_that_are_not_like_for_like_get_no_verdict(compared, changes, code, co2_is_judged):
    trucks, water = compared
    assert not unfairnesses(water, trucks)
    (found,) = unfairnesses(with_settings(water, changes), trucks)
    assert (found.code, "cost" in found.withheld, "co2_kg" not in found.withheld) == (code, True, co2_is_judged)


@pytest.mark.parametrize(
    ("changes", "code"), [({"start": "20:00"}, "baseline-at-night"), ({"currency": "kr"}, "unknown-currency")]
)
def test_trucks_that_cannot_be_todays_get_no_verdict_on_cost(compared, changes, code):
    trucks, water = (with_settings(plan, changes) for plan in compared)
    (found,) = unfairnesses(water, trucks)
    assert (found.code, "cost" in found.withheld) == (code, True)


def test_at_the_break_even_energy_both_emit_as_much(comparison, plans, make_plan, tmp_path):
    turning = comparison.figures["plans"][1]["break_even_kwh_per_km"]
    even = make_plan("even", {"satellites.count": 3, "vessel_classes.medium.kwh_per_km": turning})
    co2 = figure(iwlt_gis.compare([plans["trucks"], even], tmp_path / "c.gpkg"), 2, "co2_kg")
    assert co2["difference"] == pytest.approx(0, abs=1e-6)
    assert (co2["within_noise"], co2["verdict"]) == (True, "same")


def test_the_street_map_holds_every_kilometre_of_both_plans(comparison):
    streets = read_layer(comparison.output, "street_difference").query("plan == 2")
    for side, plan in (("before", 1), ("after", 2)):
        km = streets[f"passages_{side}"] @ streets["length_m"] / 1000
        assert km == pytest.approx(figure(comparison, plan, "street_km")["per_day"], rel=1e-3)


def test_segments_that_are_cut_differently_are_compared_piece_by_piece():
    def load(spans, passages):
        fields = {"id": "s", "name": None, **dict.fromkeys(["passages", "heavy_passages", "weight_t"], passages)}
        return gpd.GeoDataFrame(fields, geometry=[LineString([(a, 0), (b, 0)]) for a, b in spans], crs=28992)

    pieces = street_difference(load([(0, 60)], [5]), load([(40, 100), (50, 100)], [1, 2]))
    changes = dict(zip(pieces.bounds["minx"].round(), pieces["passages_change"], strict=True))
    assert changes == {0: -5, 40: -4, 50: -2, 60: 3}
    assert street_difference(load([], []), load([], [])).empty


def test_reruns_measure_the_noise(plans, tmp_path):
    result = iwlt_gis.compare([plans["trucks"], plans["water"]], tmp_path / "c.gpkg", reruns=2)
    street_km = figure(result, 1, "street_km")
    assert 0 < street_km["noise"] < 0.2 * street_km["per_day"]
    assert "measured over 3 seeds" in result.summary


def test_an_edited_plan_is_refused(plans, tmp_path):
    edited = shutil.copy(plans["water"], tmp_path / "edited.gpkg")
    with closing(sqlite3.connect(edited)) as database, database:
        database.execute("DELETE FROM loadings WHERE fid = 1")
    with pytest.raises(iwlt_gis.CheckError, match=r"edited\.gpkg"):
        iwlt_gis.compare([plans["trucks"], edited], tmp_path / "c.gpkg")


def test_one_plan_is_no_comparison(plans, tmp_path):
    with pytest.raises(iwlt_gis.InputError, match="at least two"):
        iwlt_gis.compare([plans["trucks"]], tmp_path / "c.gpkg")
