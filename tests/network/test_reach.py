import numpy as np
import pyogrio
import pytest
from pytest import approx

import iwlt_gis
from iwlt_gis.network.analysis.bottlenecks import bottleneck_layers
from iwlt_gis.network.analysis.survey import survey_layer
from iwlt_gis.network.analysis.vessel_size import largest_vessel_layer, reach_curves
from iwlt_gis.results.canals.reach_layers import satellite_layer, waterway_layer
from tests.network.maps import BOAT, bridge, canal, line, reach, saved, spot, town


def bottlenecks(study, *fields, **settings):
    layer, _ = bottleneck_layers(reach(study, **settings), study["customers"])
    return list(layer[list(fields)].itertuples(index=False, name=None))


def test_a_quay_with_no_way_back_is_not_reachable():
    quay = satellite_layer(reach(canal(oneway=1))).iloc[0]
    assert (quay["reachable"], quay["blocked_by"], quay["blocked_limit"]) == (False, "W", "oneway")


def test_any_one_depot_is_enough():
    depots = [spot("D1", 0, kind="water"), spot("D2", 1000, kind="water")]
    study = town(
        waterways=[line("W", (0, 0), (1000, 0))],
        structures=[bridge("B1", 300, clearance_m=1), bridge("B2", 600, clearance_m=1)],
        satellites=[spot("A", 100), spot("B", 500), spot("C", 900)],
        depots=depots,
    )
    assert reach(study).satellites.tolist() == [True, False, True]


def test_a_line_is_cut_only_where_the_answer_changes():
    structures = [bridge("high", 200, clearance_m=5), bridge("low", 600, clearance_m=1)]
    layer = waterway_layer(reach(canal(structures=structures)))
    assert layer["reachable"].tolist() == [True, False]
    assert layer.length.tolist() == approx([600, 400])
    assert layer["blocked_by"].iloc[1] == "low"


def test_bottlenecks_are_ranked_by_the_quays_and_customers_that_each_opens():
    study = town(
        waterways=[line("east", (0, 0), (1000, 0)), line("north", (0, 0), (0, 1000)), line("west", (0, 0), (-900, 0))],
        structures=[
            bridge("E", 100, clearance_m=1.8),
            bridge("N", 0, 100, clearance_m=1.5),
            bridge("W", -99, width_m=3),
        ],
        satellites=[spot("home", 0), spot("e1", 500), spot("e2", 900), spot("n", 0, 900), spot("w", -900)],
        customers=[spot("a", 10, 10), spot("b", -850, 20), spot("c", -800, 20), spot("d", 20, 800)],
    )
    assert bottlenecks(study, "id", "limit", "shortfall_m", "satellites_gained", "customers_gained") == [
        ("E", "clearance_m", approx(0.1), 2, 0),
        ("W", "width_m", approx(1), 1, 2),
        ("N", "clearance_m", approx(0.4), 1, 1),
    ]


def test_a_change_gains_nothing_that_a_second_blocker_still_bars():
    study = canal(structures=[bridge("B1", 300, clearance_m=1), bridge("B2", 600, clearance_m=1)])
    assert bottlenecks(study, "id", "satellites_gained", "waterway_km_gained") == [("B1", 0, approx(0.3))]


def test_adjoining_lines_of_one_profile_are_one_bottleneck():
    study = town(
        waterways=[line(f"W{n}", (100 * n, 0), (100 * n + 100, 0), profile="E") for n in range(3)],
        structures=[bridge("B", 100, clearance_m=5), bridge("C", 150, clearance_m=5)],
        profiles=[{"name": "E", "max_length_m": 14, "max_beam_m": 3.75, "depth_m": 0.9}],
        satellites=[spot("Q", 300)],
    )
    assert bottlenecks(study, "lines", "profile", "shortfall_m", "satellites_gained") == [("W0, W1, W2", "E", 6, 1)]


def test_two_rules_on_one_line_are_two_changes():
    assert sorted(bottlenecks(canal(closed=1, width_m=3), "limit", "satellites_gained")) == [
        ("closed", 0),
        ("width_m", 0),
    ]


@pytest.mark.parametrize("unknown_limits", ["allow", "block"])
def test_the_survey_list_puts_first_what_most_routes_rest_on(unknown_limits):
    waterways = [
        line("trunk", (0, 0), (100, 0), width_m=9),
        line("known", (100, 0), (200, 0), width_m=9, depth_m=2),
        line("branch", (200, 0), (300, 0), depth_m=2),
        line("unused", (0, 0), (0, 300)),
    ]
    study = town(waterways=waterways, satellites=[spot("A", 150), spot("B", 300)])
    layer = survey_layer(reach(study, unknown_limits=unknown_limits))
    rows = layer[["id", "missing", "routes", "satellites_lost"]].to_numpy().tolist()
    assert rows == [["trunk", "depth", 4, 2], ["branch", "width", 2, 1]]


def test_the_largest_vessel_takes_the_best_way_for_each_dimension():
    study = town(
        waterways=[
            line("low", (0, 0), (1000, 0), max_beam_m=7, depth_m=2),
            line("narrow", (0, 0), (500, 500), (1000, 0), width_m=5, depth_m=1.5),
            line("pond", (0, 900), (99, 900)),
        ],
        structures=[bridge("B1", 500, clearance_m=1.5), bridge("B2", 500, 500, clearance_m=3)],
        satellites=[spot("Q", 1000), spot("apart", 0, 900)],
    )
    layer = largest_vessel_layer([reach(study, margins={"air_m": 0.1, "keel_m": 0.2, "side_m": 0.1})])
    assert layer["largest_class"].fillna("").tolist() == ["boat", ""]
    np.testing.assert_allclose(layer.filter(like="max_"), [[np.nan, 7, 1.8, 2.9], [0, 0, 0, 0]])


def test_the_curves_end_at_the_bridge_and_the_bed():
    curves = reach_curves(reach(canal(depth_m=1.3, structures=[bridge("B", 500, clearance_m=2.4)])))
    reached = curves[curves["satellites"] == 1].groupby("varied")["value_m"]
    assert reached.max().to_dict() == {"air_draught_m": 2.4, "water_level_m": 0.5}
    assert reached.min()["water_level_m"] == -0.3


def test_reach_writes_every_layer_and_the_chart(sample_study, tmp_path):
    result = iwlt_gis.reach(sample_study, tmp_path / "reach.gpkg")
    layers = {name for name, _ in pyogrio.list_layers(result.output)}
    assert layers >= {"waterways", "satellites", "bottlenecks", "survey", "largest_vessel", "reach_curves"}
    assert (tmp_path / "reach_curves.png").read_bytes().startswith(b"\x89PNG")
    reached = pyogrio.read_dataframe(result.output, layer="satellites").groupby("vessel_class")["reachable"].sum()
    assert reached.to_dict() == {name: one["satellites"] for name, one in result.figures["classes"].items()}


def test_quick_reach_of_one_class_writes_only_where_it_can_sail(sample_study, tmp_path):
    result = iwlt_gis.reach(sample_study, tmp_path / "reach.gpkg", classes=["medium"], quick=True)
    assert {name for name, kind in pyogrio.list_layers(result.output) if kind} == {"waterways", "satellites", "depots"}
    assert list(result.figures["classes"]) == ["medium"]
    assert list(tmp_path.iterdir()) == [result.output]


def test_reach_works_before_any_quay_is_drawn(tmp_path):
    classes = [{"name": "boat", **BOAT}, {"name": "$tall$", **BOAT, "air_draught_m": 5}]
    study = town(
        waterways=[line("W", (0, 0), (1000, 0))], structures=[bridge("B", 400, clearance_m=3)], vessel_classes=classes
    )
    reached = iwlt_gis.reach(saved(study, tmp_path), tmp_path / "reach.gpkg").figures["classes"]
    assert {name: one["waterway_km"] for name, one in reached.items()} == {"boat": 1, "$tall$": 0.4}


@pytest.mark.parametrize(("depots", "words"), [([], "no water depot"), ([spot("D", 0, 400, kind="water")], "400 m")])
def test_reach_needs_a_depot_on_the_water(tmp_path, depots, words):
    study = saved(town(waterways=[line("W", (0, 0), (1000, 0))], depots=depots), tmp_path)
    with pytest.raises(iwlt_gis.InputError, match=words):
        iwlt_gis.reach(study, tmp_path / "reach.gpkg")
    assert list(tmp_path.iterdir()) == [study]
