import geopandas as gpd
import numpy as np
import pytest
from shapely import LineString, Point, box

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.siting import MODELS
from iwlt_gis.policy.quays import choice as choosing
from iwlt_gis.policy.quays.depot_sites import largest_useful_class, suggested_depots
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


def river_town(**changes):
    """A river of 600 m by 3 km, with a street on its north bank, shops in the west and a main road in the east."""
    streets = [LineString([(0, 310), (2500, 310), (3000, 310)]), LineString([(2500, 310), (2500, 2000)])]
    frames = {
        "waterways": layer([LineString([(0, 0), (3000, 0)])], "w", depth_m=3),
        "water_areas": layer([box(0, -300, 3000, 300)], "a"),
        "streets": layer(streets, "s", name=["Quayside", "Ring Road"], highway=["residential", "primary"]),
        "customers": layer([Point(x, 330) for x in (400, 450, 500, 1000)], "c"),
        "depots": layer([Point(2900, 300)], "d", kind="water"),
    }
    study = make_study(28992, frames | changes)
    return Networks(study), study_scenario(study, preset="horeca-crews")


def test_on_a_wide_river_quays_lie_on_the_real_bank_and_a_mapped_pier_comes_first():
    pier = layer([Point(1100, 290)], "l", name="Fish Pier", kind="pier")
    quays = suggested_quays(*river_town(landings=pier), Wishes("medium", 150, 20))
    assert len(quays) > 3 and list(quays.geometry.y) == pytest.approx([300] * len(quays))
    assert list(quays["mapped"]) == [True] + [False] * (len(quays) - 1)
    assert (quays["name"][0], quays.geometry.x[0]) == ("Fish Pier", pytest.approx(1100, abs=10))
    assert quays["name"].is_unique


def test_no_quay_is_suggested_under_a_building():
    quays = suggested_quays(*river_town(buildings=layer([box(0, 295, 700, 308)], "b")), Wishes("medium", 150, 20))
    assert quays.geometry.x.min() > 700


def test_no_quay_is_suggested_on_buried_water_that_boats_use():
    lines = [LineString([(2000, 300), (3000, 300)]), LineString([(0, 300), (2000, 300)])]
    changes = {"waterways": layer(lines, "w", covered=[0, 1], width_m=10), "water_areas": None, "customers": None}
    assert suggested_quays(*river_town(**changes), Wishes("medium", 150, 20)).geometry.x.min() > 2000


def test_depots_are_suggested_where_the_largest_vessel_meets_a_main_road():
    networks, scenario = river_town()
    name = largest_useful_class(networks, scenario)
    depots = suggested_depots(networks, scenario, Wishes(name, 150, 20))
    assert scenario.vessel_classes[name].capacity == max(each.capacity for each in scenario.vessel_classes.values())
    assert (depots.geometry.x[0], depots.geometry.y[0]) == pytest.approx((2500, 300), abs=10)
    assert list(depots["road_m"]) == pytest.approx(list((depots.geometry.x - 2500).abs() + 10), abs=1)
    assert set(depots["road"]) == {"Ring Road"} and np.diff(np.sort(depots.geometry.x)).min() >= 500


def test_no_depot_is_suggested_beyond_a_bridge_that_is_too_low():
    low = layer([Point(2200, 0)], "b", kind="fixed_bridge", clearance_m=1)
    assert suggested_depots(*river_town(structures=low), Wishes("medium", 150, 20)).geometry.x.max() < 2200


def test_depots_are_refused_if_no_main_road_is_near():
    far = layer([Point(1000, 0)], "b", kind="barrier")
    with pytest.raises(iwlt_gis.InputError, match="by truck of a main road"):
        suggested_depots(*river_town(structures=far), Wishes("medium", 150, 20))


def test_suggested_depots_can_be_built_into_a_study(sample_study, tmp_path):
    depots = iwlt_gis.suggest(sample_study, tmp_path / "depots.gpkg", depots=True, count=2)
    built = iwlt_gis.build(tmp_path / "new.gpkg", waterways=f"{sample_study}|layername=waterways", depots=depots.output)
    found = read_layer(built.output, "depots")
    assert (list(found["id"]), set(found["status"])) == (["PD1", "PD2"], {"candidate"})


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
