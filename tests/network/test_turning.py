"""The boat is 20 m by 4 m, and there are no margins."""

import numpy as np
import pandas as pd
import pyogrio
import pytest
from pytest import approx
from shapely import box

import iwlt_gis
from iwlt_gis.network.analysis.bottlenecks import bottleneck_layers
from iwlt_gis.network.analysis.vessel_size import largest_vessel_layer
from iwlt_gis.results.canals.reach_layers import satellite_layer, waterway_layer
from tests.network.maps import BOAT, X, Y, bridge, canal, frame, line, reach, routes, saved, spot, town

FITS = {"rule": "where-it-fits"}
QUAY = [spot("Q", 600)]


def there_and_back_m(study, **settings):
    length_m = routes(study, **{"turning": FITS, **settings}).length_m
    return approx([length_m[0, 1], length_m[1, 0]])


def narrow_with(*others, width_m=12, **layers):
    return town(waterways=[line("W", (0, 0), (1000, 0), width_m=width_m), *others], satellites=QUAY, **layers)


def test_a_narrow_dead_end_can_be_entered_but_not_left():
    found = routes(narrow_with(), turning=FITS, margins={"side_m": 0.1})
    assert found.length_m.tolist() == [[0, approx(600)], [np.inf, 0]]
    blocker = found.blocker(1, 0)
    assert (blocker.id, blocker.limit, blocker.needed_m, blocker.available_m) == ("W", "no_room_to_turn", 20.2, 12)
    quay = satellite_layer(reach(narrow_with(), turning=FITS)).iloc[0]
    assert (quay["reachable"], quay["blocked_limit"], quay["available_m"]) == (False, "no_room_to_turn", 12)


@pytest.mark.parametrize(("width_m", "back_m"), [(20, 600), (19.9, np.inf), (-1, 600)])
def test_a_vessel_turns_in_water_as_wide_as_it_is_long(width_m, back_m):
    assert there_and_back_m(narrow_with(width_m=width_m)) == [600, back_m]


@pytest.mark.parametrize(("spare_m", "back_m"), [(5, 600), (5.1, np.inf)])
def test_moored_boats_take_room_to_turn(spare_m, back_m):
    assert there_and_back_m(narrow_with(width_m=25), turning={**FITS, "spare_m": spare_m}) == [600, back_m]


def test_it_sails_on_to_a_basin():
    assert there_and_back_m(narrow_with(line("basin", (1000, 0), (1100, 0), width_m=40))) == [600, 1400]


def test_a_basin_behind_a_low_bridge_is_of_no_use():
    study = narrow_with(line("basin", (1000, 0), (1100, 0), width_m=40), structures=[bridge("B", 990, clearance_m=1)])
    assert there_and_back_m(study) == [600, np.inf]


def test_it_goes_round_a_block():
    study = narrow_with(line("ring", (1000, 0), (1000, 100), (0, 100), (0, 0), width_m=6))
    assert there_and_back_m(study) == [600, 1600]


@pytest.mark.parametrize(
    ("arm", "back_m"),
    [
        ({"end": 20, "width_m": 12}, 1000),
        ({"end": 19, "width_m": 12}, np.inf),  # too short to back into
        ({"end": 99, "width_m": 6}, np.inf),  # no hull over 17 m gets round this corner
        ({"end": 99, "width_m": 12, "closed": 1}, np.inf),
    ],
)
def test_it_backs_into_a_side_canal(arm, back_m):
    fields = {key: value for key, value in arm.items() if key != "end"}
    assert there_and_back_m(narrow_with(line("arm", (800, 0), (800, arm["end"]), **fields))) == [600, back_m]


@pytest.mark.parametrize(
    ("fields", "back_m"),
    [({}, 1200), ({"max_length_m": 20}, 1200), ({"max_length_m": 15}, np.inf), ({"closed": 1}, np.inf)],
)
def test_a_turning_point_takes_what_it_says_and_bars_nothing(fields, back_m):
    study = narrow_with(structures=[spot("T", 900, kind="turning_point", **fields)])
    assert there_and_back_m(study) == [600, back_m]
    assert reach(study).waterway_km == approx(1)


@pytest.mark.parametrize(("reverse_m", "back_m"), [(50, 600), (49, np.inf)])
def test_it_backs_a_short_way(reverse_m, back_m):
    study = narrow_with(structures=[spot("T", 550, kind="turning_point"), bridge("B", 570, clearance_m=5)])
    assert there_and_back_m(study, turning={**FITS, "reverse_m": reverse_m}) == [600, back_m]


@pytest.mark.parametrize(("unknown_limits", "back_m"), [("allow", 600), ("block", np.inf)])
def test_an_unknown_width_follows_unknown_limits(unknown_limits, back_m):
    study = canal(max_beam_m=5, depth_m=2, satellites=QUAY)
    assert there_and_back_m(study, unknown_limits=unknown_limits) == [600, back_m]


def test_two_lines_round_a_pier_are_no_loop():
    assert there_and_back_m(narrow_with(line("twin", (1000, 0), (900, 20), (800, 0), width_m=12))) == [600, np.inf]


def test_water_areas_show_where_a_canal_of_unknown_width_widens():
    areas = [box(X - 10, Y - 4, X + 1010, Y + 8), box(X + 780, Y - 4, X + 860, Y + 21)]
    study = narrow_with(width_m=np.nan, water_areas=[{"id": str(at), "geometry": one} for at, one in enumerate(areas)])
    found = reach(study, turning=FITS, vessel_classes={"boat": BOAT})
    assert satellite_layer(found)["turning_adds_m"][0] == approx(2 * 190, abs=20)
    lost = waterway_layer(found).iloc[-1]
    assert (lost["blocked_limit"], lost["length_m"]) == ("no_room_to_turn", approx(150, abs=10))
    assert there_and_back_m(study, vessel={"length_m": 26}) == [600, np.inf]


def test_a_trip_along_several_quays_keeps_its_heading():
    """From B the vessel cannot simply sail back to A: it lies facing the basin."""
    study = town(
        waterways=[line("W", (0, 0), (1000, 0), width_m=12), line("basin", (1000, 0), (1100, 0), width_m=40)],
        satellites=[spot("A", 300), spot("B", 600)],
    )
    length_m = routes(study, turning=FITS).length_m
    assert (length_m[1, 2], length_m[2, 1]) == approx((300, 400 + 1000 + 300))


def test_room_to_turn_is_a_bottleneck_and_limits_the_largest_vessel():
    study = narrow_with()
    points, lines = bottleneck_layers(reach(study, turning=FITS), study["customers"])
    assert points[["limit", "shortfall_m", "satellites_gained"]].to_numpy().tolist() == [["no_room_to_turn", 8, 1]]
    assert lines.length.tolist() == approx([1000])
    assert largest_vessel_layer([reach(study, turning=FITS)])["max_length_m"].tolist() == [12]


def test_the_commands_obey_the_rule(tmp_path):
    study = saved(narrow_with(line("arm", (800, 0), (800, 99), width_m=12)), tmp_path)
    rule = {"turning.rule": "where-it-fits"}
    result = iwlt_gis.reach(study, tmp_path / "reach.gpkg", quick=True, overrides=rule)
    assert "anywhere" not in result.summary and "by 400 m" in result.summary
    assert pyogrio.read_dataframe(result.output, layer="turning_places")["how"].tolist() == ["depot", "junction"]

    def matrix(**sides):
        return pd.read_csv(iwlt_gis.matrix(study, tmp_path / "m.csv", overrides=rule, **sides).output)["distance_m"]

    assert matrix().tolist() == [600, 1000]
    assert matrix(origins=f"{study}|layername=satellites").tolist() == [1000]
    frame([spot("here", 500)]).to_file(tmp_path / "here.gpkg")
    assert matrix(origins=tmp_path / "here.gpkg").tolist() == [500, 100]  # it may start either way round


@pytest.mark.filterwarnings("ignore::iwlt_gis.IwltWarning")
@pytest.mark.parametrize(("rule", "reaches_the_end"), [("anywhere", True), ("where-it-fits", False)])
def test_no_quay_is_suggested_beyond_the_last_place_to_turn(rule, reaches_the_end, tmp_path):
    layers = narrow_with(
        line("arm", (400, 0), (400, -99), width_m=12),
        streets=[line("S", (0, 12), (1000, 12))],
        customers=[spot("near", 300, 15), spot("far", 900, 15)],
    )
    rules = {"turning.rule": rule, "street_vehicles.cart": {"network": "walk", "capacity": 1, "speed_kmh": 4}}
    made = iwlt_gis.suggest(saved(layers, tmp_path), tmp_path / "quays.gpkg", overrides=rules)
    assert (pyogrio.read_dataframe(made.output, layer="satellites").geometry.x.max() - X > 450) == reaches_the_end
