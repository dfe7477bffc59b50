"""Every survey here is generated: we have no real one."""

import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pyogrio
import pytest
from pytest import approx

import iwlt_gis
from iwlt_gis.core.events import muted
from iwlt_gis.core.geopackage import read_meta
from iwlt_gis.planning.orders import days_orders, expected_volumes
from iwlt_gis.policy.demand.models import fit_network, tried
from iwlt_gis.policy.demand.survey import read_survey
from iwlt_gis.sources.notes import Notes
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import read_study
from tests.safety.every_command import edit

RATES = {"restaurant": 2.0, "cafe": 1.0, "bar": 0.5, "hotel": 4.0}  # and nobody asks a shop


@pytest.fixture(scope="module")
def town(sample_study):
    return read_study(sample_study)


@pytest.fixture(scope="module")
def estimated(sample_study, tmp_path_factory):
    return iwlt_gis.demand(sample_study, sample_study.with_name("survey.csv"), tmp_path_factory.mktemp("d") / "d.gpkg")


@pytest.fixture(scope="module")
def by_rates(sample_study, town, tmp_path_factory):
    """Each business orders twice its kind's rate on one of two days, and nothing on the other."""
    folder = tmp_path_factory.mktemp("rates")
    asked = town["customers"].query("kind != 'shop'").groupby("kind").head(10)
    rows = [
        (key, share * RATES[kind]) for key, kind in zip(asked["id"], asked["kind"], strict=True) for share in (0, 2)
    ]
    pd.DataFrame(rows, columns=["id", "demand"]).to_csv(folder / "survey.csv", index=False)
    warnings = []
    with iwlt_gis.listening(lambda event: warnings.append(event.get("code"))):
        return iwlt_gis.demand(sample_study, folder / "survey.csv", folder / "d.gpkg"), warnings


def layer(result, name):
    return pyogrio.read_dataframe(result.output, layer=name)


def test_the_network_is_kept_where_season_day_and_place_matter(estimated):
    errors = estimated.figures["errors"]
    assert estimated.figures["model"] == "network"
    assert errors["network"] < 0.6 * errors["rates"]
    bars = layer(estimated, "demand").query("kind == 'bar'")
    assert bars["weekend_summer"].sum() / bars["weekday_summer"].sum() == approx(1.9, rel=0.2)


def test_the_errors_are_those_of_three_in_ten_businesses_that_the_rates_never_saw(estimated, sample_study):
    held_out = layer(estimated, "held_out")
    survey = pd.read_csv(sample_study.with_name("survey.csv"))
    assert (held_out["business"].nunique(), len(held_out)) == (24, 24 * 8)
    rates = survey[~survey["id"].isin(held_out["business"])].groupby("kind")["Demand (m3)"].mean()
    by_hand = np.sqrt(((held_out["kind"].map(rates) - held_out["demand"]) ** 2).mean())
    assert estimated.figures["errors"]["rates"] == approx(by_hand)


def test_rates_are_kept_where_only_the_kind_matters_and_an_unasked_kind_is_warned_of(by_rates):
    result, warnings = by_rates
    assert result.figures["model"] == "rates"
    per_kind = layer(result, "demand").groupby("kind")["per_day"].mean().to_dict()
    assert per_kind == approx({**RATES, "shop": np.mean(list(RATES.values()))})
    assert "unsurveyed-kind" in warnings


def test_the_file_holds_no_model(estimated):
    with closing(sqlite3.connect(estimated.output)) as database:
        tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    own = {name for name in tables if not name.startswith(("gpkg_", "rtree_", "sqlite_"))}
    base_map = {"waterways", "water_areas", "streets", "buildings", "parks"}
    assert own - base_map == {"demand", "errors", "rates", "held_out", "iwlt_meta", "layer_styles"}


def test_the_network_s_estimate_stays_within_what_was_seen():
    answers = pd.DataFrame({"x": np.arange(40.0), "y": 0.0, "kind": "bar", "day_type": "", "season": ""})
    predict = fit_network(answers.assign(demand=answers["x"]), 0.01, 0)
    edge, far = predict(answers.head(2).assign(x=[39, 5000], kind=["bar", "zoo"], season="winter"))
    assert far == approx(edge)
    assert edge == approx(39, abs=2)


def test_the_seed_alone_decides_the_split():
    answers = pd.DataFrame({"business": range(10), "kind": "", "day_type": "", "season": "", "x": np.nan, "y": np.nan})
    answers["demand"] = answers["business"] % 3
    first, again, other = (tried(answers, seed).held_out for seed in (0, 0, 1))
    assert first.equals(again)
    assert set(first["business"]) != set(other["business"])


LONG = "id,day,season,demand\nC1,weekday,summer,1.5\nC1,weekend,summer,2\nC2,weekday,summer,0\nC2,weekend,summer,3"


@pytest.mark.parametrize(
    "text",
    [
        "Bedrijf;Dag;Seizoen;Volume\nC2;za;Zomer;3\nC1;di;zomer;1,5\nC1;zondag;zomer;2\nC2;werkdag;zomer;0",
        "id,Summer weekday (m3),Summer weekend (m3)\nC1,1.5,2\nC2,0,3",
        "id,date,demand\nC1,2026-07-14,1.5\nC1,2026-07-18,2\nC2,2026-06-02,0\nC2,2026-08-02,3",
        "id,weekend,season,Demand (m³)\nC1,0,summer,1.5\nC1,1,summer,2\nC2,no,summer,0\nC2,TRUE,summer,3",
    ],
)
def test_a_survey_gives_the_same_answers_however_it_is_laid_out(town, tmp_path, text):
    def answers(text):
        (tmp_path / "survey.csv").write_text(text, "utf-8")
        return read_survey(tmp_path / "survey.csv", town["customers"], Notes()).answers

    pd.testing.assert_frame_equal(answers(text), answers(LONG), check_dtype=False)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (LONG, "too-few-answers"),
        (LONG.replace("summer,3", "monsoon,3"), "unknown-code"),
        (LONG.replace("summer,3", "summer,-3"), "negative-value"),
        (LONG.replace("demand", "answer"), "no-column"),
        (LONG.replace("C", "X"), "no-column"),
        (LONG.replace("demand", "volume per delivery"), "no-column"),
        ("kind,lon,lat,demand\nbar,52.5,5.2,1", "wrong-crs"),
    ],
)
def test_a_survey_that_cannot_be_used_is_refused(sample_study, tmp_path, text, code):
    (tmp_path / "survey.csv").write_text(text)
    with pytest.raises(iwlt_gis.InputError, match=r"survey\.csv") as caught:
        iwlt_gis.demand(sample_study, tmp_path / "survey.csv", tmp_path / "d.gpkg")
    assert caught.value.code == code
    assert not (tmp_path / "d.gpkg").exists()


@pytest.mark.parametrize(
    "text",
    ["id,Volume per week\nC1,14\nC2,3.5", "id,Deliveries per week,Volume per delivery (m3)\nC1,7,2\nC2,1,3.5"],
)
def test_answers_for_a_week_or_a_delivery_become_those_of_an_average_day(town, tmp_path, text):
    (tmp_path / "survey.csv").write_text(text)
    assert read_survey(tmp_path / "survey.csv", town["customers"], Notes()).answers["demand"].tolist() == [2, 0.5]


def orders(town, customers=None, **keys):
    with muted():
        return days_orders(
            town, town["customers"] if customers is None else customers, study_scenario(town, overrides=keys)
        )


def test_the_date_picks_the_estimate_and_a_business_s_own_demand_comes_first(town, estimated):
    customers = town["customers"].assign(demand=[7.0] + [np.nan] * 199)
    saturday = orders(town, customers, **{"demand.file": str(estimated.output), "date": "2026-01-10"})
    expected = [7, *layer(estimated, "demand")["weekend_winter"][1:]]
    assert [order.demand for order in saturday.orders] == approx(expected, rel=0.05)
    assert saturday.sources == {"given": 1, "estimated": 199, "drawn": 0}


def test_days_without_a_delivery_give_fewer_and_larger_orders_of_the_same_mean(town, by_rates):
    file = {"demand.file": str(by_rates[0].output)}
    hotels = town["customers"].query("kind == 'hotel'")
    days = [orders(town, hotels, **file, **{"demand.day": day}).orders for day in range(20)]
    assert {order.demand for day in days for order in day} == {8}
    assert np.mean([len(day) for day in days]) == approx(len(hotels) / 2, rel=0.15)
    assert set(expected_volumes(hotels, study_scenario(town, overrides=file))) == {4}


def test_estimates_for_another_place_or_unit_or_with_a_bad_edit_are_refused(town, estimated, tmp_path):
    file = {"demand.file": str(shutil.copy(estimated.output, tmp_path))}
    elsewhere = town["customers"].set_geometry(town["customers"].translate(5000))
    with pytest.raises(iwlt_gis.InputError, match="another study"):
        orders(town, elsewhere, **file)
    with pytest.raises(iwlt_gis.InputError, match="are in m³"):
        orders(town, **file, unit="kg")
    edit(file["demand.file"], "UPDATE demand SET weekday_summer = -1 WHERE id = 'C9'")
    with pytest.raises(iwlt_gis.InputError, match='"C9"'):
        orders(town, **file)


def test_a_plan_says_where_its_orders_come_from(sample_study, estimated, tmp_path):
    def planned(**how):
        with muted():
            overrides = {"district": town_district, "satellites.count": 2}
            quick = {"method": "greedy", "iterations": 1, "workers": 1, "overrides": overrides}
            return iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", **quick, **how)

    town_district = pyogrio.read_dataframe(sample_study, layer="districts")["name"].iloc[-1]
    assert "drawn at random" in planned().summary
    shutil.copy(estimated.output, tmp_path / "beside.gpkg")
    (tmp_path / "scenario.toml").write_text('[demand]\nfile = "beside.gpkg"')
    result = planned(scenario=tmp_path / "scenario.toml")
    assert "The orders were estimated from a survey." in result.summary
    assert read_meta(result.output)["order_sources"] == result.figures["order_sources"]
