import geopandas as gpd
import numpy as np
import pytest
from shapely import LineString, Point

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.siting import MODELS
from iwlt_gis.policy.quays import choice as choosing
from iwlt_gis.policy.quays.layers import choice_layers
from iwlt_gis.policy.quays.sites import Wishes
from iwlt_gis.policy.quays.suggestion import suggested_quays
from iwlt_gis.study.fleet import study_scenario
from tests.made_in_memory import make_study


def layer(shapes, prefix, **fields):
    ids = [f"{prefix}{at}" for at in range(len(shapes))]
    return gpd.GeoDataFrame({"id": ids, **fields}, geometry=shapes, crs=28992)


def canal_town(shops=(100, 390), depots=(0,), **overrides):
    """A canal of 1 km, with a bridge at 300 m and one too low at 700 m. Its north bank has a street from 100 m on."""
    streets = [LineString([(100, 15), (1000, 15)]), LineString([(300, 15), (300, -200)])]
    frames = {
        "waterways": layer([LineString([(0, 0), (1000, 0)])], "w", width_m=20, depth_m=3),
        "structures": layer([Point(700, 0)], "b", kind="fixed_bridge", clearance_m=1),
        "streets": layer(streets, "s"),
        "customers": layer([Point(x, 20) for x in shops], "c"),
        "satellites": layer([Point(100, 10)], "q"),
        "depots": layer([Point(x, 0) for x in depots], "d", kind="water"),
    }
    study = make_study(28992, frames)
    return Networks(study), study_scenario(study, preset="horeca-crews", overrides=overrides)


def test_quays_lie_on_the_bank_with_a_street_clear_of_bridges_and_short_of_the_blockade():
    quays = suggested_quays(*canal_town(shops=(100, 400, 700, 1000)), Wishes("medium", 30, 20))
    x = np.sort(quays.geometry.x)
    assert len(x) > 8 and list(quays.geometry.y) == pytest.approx([10] * len(x))
    assert x[0] >= 100 and x[-1] <= 680 and np.abs(x - 300).min() >= 20
    assert np.diff(x).min() >= 30


def test_a_lone_shop_gets_a_quay_before_a_crowd_gets_its_second():
    town = canal_town(shops=(140, 150, 160, 170, 640), **{"satellites.radius_m": 100})
    first, second = suggested_quays(*town, Wishes("medium", 30, 20, count=2)).geometry.x
    assert abs(first - 155) < 100 and abs(second - 640) < 100


def test_a_street_too_far_from_the_bank_gives_a_clear_refusal():
    with pytest.raises(iwlt_gis.InputError, match="No street runs alongside"):
        suggested_quays(*canal_town(), Wishes("medium", 30, 4))


def test_quays_can_be_suggested_before_there_are_depots_or_customers(warned):
    assert suggested_quays(*canal_town(shops=(), depots=()), Wishes("medium", 100, 20)).geometry.x.max() < 700
    assert "No water depot" in warned[0]


def test_a_shop_beyond_the_radius_is_named_with_the_radius_needed(warned):
    choice = choosing.make_choice(*canal_town(**{"satellites.siting": "coverage", "satellites.count": 1}))
    choosing.warn_of_customers_left_out(choice)
    assert '"c1" (290 m)' in warned[-1] and "a radius of 290 m" in warned[-1] and "c0" not in warned[-1]


def test_a_lone_customer_has_a_catchment():
    networks, scenario = canal_town(shops=(200,))
    catchments = choice_layers(networks.study, choosing.make_choice(networks, scenario))["catchments"]
    assert catchments.contains(Point(200, 20)).tolist() == [True]


def test_suggested_quays_can_be_chosen_among_and_planned_with(sample_study, tmp_path, warned):
    rules = {"preset": "horeca-crews"}
    quays = iwlt_gis.suggest(sample_study, tmp_path / "quays.gpkg", **rules).output
    sites = iwlt_gis.site(sample_study, tmp_path / "sites.gpkg", count=4, satellites=quays, curve=False, **rules)
    assert not [message for message in warned if "cannot be used" in message]
    plan = iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", satellites=sites.output, method="greedy", **rules)
    assert list(read_layer(plan.output, "satellites").query("open")["id"]) == sites.figures["chosen"]
    assert plan.figures["kpis"]["served_share"] == 1


@pytest.mark.parametrize("model", MODELS)
def test_each_customer_lies_in_the_catchment_of_its_own_quay(sample_study, tmp_path, model):
    sites = iwlt_gis.site(sample_study, tmp_path / "sites.gpkg", count=3, model=model, curve=False).output
    customers, catchments = read_layer(sites, "customers"), read_layer(sites, "catchments").set_index("satellite")
    assert customers.within(catchments.geometry[customers["satellite"]], align=False).all()
    assert catchments.area.sum() == pytest.approx(catchments.union_all().area)
    assert len(read_layer(sites, "satellites")) == 3


def test_the_curve_falls_and_passes_through_the_choice(sample_study, tmp_path, monkeypatch):
    result = iwlt_gis.site(sample_study, tmp_path / "sites.gpkg", count=4)
    exact = read_layer(result.output, "curve").set_index("count")["mean_length_m"]
    assert exact.is_monotonic_decreasing and exact[4] == result.figures["mean_length_m"]
    monkeypatch.setattr(choosing, "MAX_EXACT_CURVE_PAIRS", 0)
    quick = [row["mean_length_m"] for row in iwlt_gis.site(sample_study, result.output, count=4).figures["curve"]]
    assert (exact <= np.add(quick, 1e-9)).all() and (quick < 1.15 * exact).all()
