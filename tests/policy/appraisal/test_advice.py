"""What the advice says where a bare figure would mislead."""

import pytest

from tests.planning.one_street import points
from tests.policy.appraisal.conftest import Appraised

QUAYS = {"quays_file": "quays.gpkg"}
FREE = {"*.fixed_cost": 0, "*.cost_per_hour": 0, "*.cost_per_km": 0, "depots.cost_per_unit": 0}


@pytest.fixture(scope="module")
def appraised(shops, tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    points([1000, 2900], 8, id=["Near", "Far"]).to_file(folder / "quays.gpkg")
    options = {
        "Idle quay shut": QUAYS | {"closed.satellites": ["Far"]},
        "Boats": QUAYS,
        "Works": QUAYS | {"closed.satellites": ["Near"]},
        "Night": {"start": "22:00", "satellites.storage": 30, "crews.night_factor": 1.5},
    }
    return Appraised(shops, folder / "appraisal.gpkg", {"days": 1, "common": {"origin": "D"}, "options": options})


def said(appraised, option):
    return " ".join(appraised["advice"].query("option == @option")["text"])


def test_a_closed_quay_lets_another_step_in_at_a_cost(appraised):
    quays = appraised["quays"].groupby("option")["id"].agg(list)
    assert (quays["Boats"], quays["Works"]) == (["Near"], ["Far"])
    works = appraised.figures("Works")["value"]
    assert (works["served_share"], works["served_by_road"]) == (1, 0)
    assert appraised.verdict("Works", "Boats")["gap_per_year"] > 0


def test_a_closure_that_changes_nothing_is_not_put_forward(appraised):
    assert "cannot be told apart" in said(appraised, "Idle quay shut")
    assert appraised["advice"].query("part == 'headline'")["option"].item() in ("Boats", "Night")


@pytest.mark.parametrize("words", ["made at night", "storage at the quays costs nothing", 'differ in "Night rate"'])
def test_what_flatters_an_option_is_said(appraised, words):
    assert words in said(appraised, "Night") and words not in said(appraised, "Boats")


def test_what_a_council_reads_names_no_key(appraised):
    advice = appraised["advice"]
    assert set(advice["part"][advice["text"].str.contains("satellites.fixed_cost|street_hours")]) == {"remedy"}


def test_one_that_delivers_more_than_today_is_judged_only_if_that_cannot_decide(shops, tmp_path):
    proposal = {
        "days": 1,
        "common": {"origin": "D", "demand.chance": 1},
        "today": {"window_hours": 1, "trucks.diesel.count": 1},
        "options": {"Free": {"system": "trucks", **FREE}, "Trucks": {"system": "trucks"}},
    }
    appraised = Appraised(shops, tmp_path / "appraisal.gpkg", proposal)
    assert 0 < appraised.figures("today")["value"]["served_share"] < 0.9
    assert (appraised.verdict("Free")["verdict"], appraised.verdict("Trucks")["verdict"]) == ("better", "withheld")
    assert "also delivers more" in said(appraised, "Free")
