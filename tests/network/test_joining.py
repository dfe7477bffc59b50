from math import inf

import pytest
from pytest import approx

import iwlt_gis
from tests.network.maps import BOAT, bridge, canal, frame, line, routes, spot, town

MAIN = line("main", (0, 0), (1000, 0))


def distance_m(*waterways, to, **layers):
    return routes(town(waterways=list(waterways), satellites=[spot("Q", *to)], **layers)).length_m[0, 1]


def built_matrix(folder, waterways, satellites, join_within_m=1):
    """The canals are saved in degrees, and the quays in metres."""
    frame(waterways).to_crs(4326).to_file(folder / "canals.geojson")
    frame(satellites).to_file(folder / "quays.gpkg")
    frame([{"name": "boat", **BOAT}]).to_csv(folder / "boats.csv", index=False)
    files = {"waterways": "canals.geojson", "satellites": "quays.gpkg", "vessel_classes": "boats.csv"}
    layers = "".join(f'[{layer}]\nfile = "{file}"\n' for layer, file in files.items())
    (folder / "recipe.toml").write_text(f"join_within_m = {join_within_m}\n{layers}")
    study = iwlt_gis.build(folder / "study.gpkg", recipe=folder / "recipe.toml").output
    return iwlt_gis.matrix(study, folder / "matrix.csv").figures["routes"][0]


def test_a_kilometre_in_degrees_is_a_kilometre(tmp_path):
    assert built_matrix(tmp_path, [MAIN], [spot("A", 0), spot("B", 1000)])["distance_m"] == approx(1000, abs=1)


def test_the_joining_distance_is_in_metres_for_canals_in_degrees(tmp_path):
    waterways = [MAIN, line("other", (0, 50), (1000, 50))]
    route = built_matrix(tmp_path, waterways, [spot("A", 0), spot("B", 1000, 50)], join_within_m=2)
    assert (route["distance_m"], route["blocked_limit"]) == (None, "not_connected")


def test_a_quay_on_a_separate_canal_is_unreachable_with_a_reason():
    study = town(waterways=[MAIN, line("pond", (0, 500), (100, 500))], satellites=[spot("B", 900), spot("C", 50, 500)])
    found = routes(study)
    assert found.length_m[0].tolist() == [0, approx(900), inf]
    assert "No waterway links them" in found.blocker(0, 2).text


def test_quays_on_one_edge_are_as_far_apart_as_they_lie():
    found = routes(canal(satellites=[spot("A", 240, 5), spot("B", 250, -8), spot("C", 250, -8)]))
    assert found.length_m[1, 2] == approx(10)
    assert found.length_m[2, 3] == 0


def test_quays_at_one_spot_of_a_one_way_canal_reach_each_other():
    found = routes(canal(satellites=[spot("A", 250), spot("B", 250)], oneway=1))
    assert found.length_m[1, 2] == found.length_m[2, 1] == 0
    assert found.paths([2], [1])[0].geometry.length == 0


def test_canals_drawn_towards_each_other_are_sailed_both_ways():
    study = town(waterways=[line("a", (0, 0), (400, 0)), line("b", (900, 0), (400, 0))], satellites=[spot("Q", 900)])
    assert routes(study).length_m.ravel() == approx([0, 900, 900, 0])


@pytest.mark.parametrize("end", [0, 0.6, -0.6])
def test_a_t_junction_needs_no_shared_vertex(end):
    assert distance_m(MAIN, line("stem", (500, 300), (500, end)), to=(500, 300)) == approx(800, abs=1)


@pytest.mark.parametrize("level", [None, 1])
def test_lines_do_not_join_by_crossing(level):
    assert distance_m(MAIN, line("over", (500, -300), (500, 300), level=level), to=(500, 300)) == inf


@pytest.mark.parametrize(("level", "expected_m"), [(0, 800), (1, inf)])
def test_a_shared_vertex_joins_only_lines_of_one_level(level, expected_m):
    lines = line("under", (0, 0), (500, 0), (1000, 0)), line("over", (500, -300), (500, 0), (500, 300), level=level)
    assert distance_m(*lines, to=(500, 300)) == approx(expected_m)


def test_an_aqueduct_joins_at_its_ends_but_not_the_canal_that_ends_beneath_it():
    aqueduct = line("aqueduct", (0, 0), (1000, 0), level=1)
    assert distance_m(aqueduct, line("next", (1000, 0), (1200, 0)), to=(1200, 0)) == approx(1200)
    assert distance_m(aqueduct, line("beneath", (500, 0), (500, 300)), to=(500, 300)) == inf


@pytest.mark.parametrize(("gap_m", "expected_m"), [(0.2, 1200), (1, 1199), (5, inf)])
def test_ends_join_within_a_metre(gap_m, expected_m):
    assert distance_m(MAIN, line("next", (1000 + gap_m, 0), (1200, 0)), to=(1200, 0)) == approx(expected_m, abs=0.3)


def test_a_ring_that_nearly_closes_is_closed():
    ring = line("ring", (0, 0), (100, 0), (100, 100), (0, 100), (0, 0.5))
    assert distance_m(ring, to=(0, 20)) == approx(19.5)


def test_a_very_short_closed_line_is_not_bypassed():
    gate, beyond = line("gate", (1000, 0), (1000.5, 0), closed=1), line("beyond", (1000.5, 0), (1200, 0))
    assert distance_m(MAIN, gate, beyond, to=(1200, 0)) == inf


def test_the_smaller_canal_system_is_kept_when_the_depot_is_on_it():
    waterways = [line("small", (0, 0), (200, 0)), line("large", (0, 500), (5000, 500))]
    found = routes(town(waterways=waterways, satellites=[spot("A", 200), spot("B", 0, 500), spot("C", 5000, 500)]))
    assert (found.length_m[0, 1], found.length_m[2, 3]) == approx((200, 5000))


def test_a_quay_keeps_to_its_nearest_canal_even_if_the_class_cannot_sail_there():
    narrow = line("narrow", (0, 0), (0, 30), (1000, 30), max_beam_m=3)
    assert distance_m(MAIN, narrow, to=(500, 20)) == inf


@pytest.mark.parametrize("wish", ["main", "HERENGRACHT"])
def test_a_quay_joins_the_waterway_that_it_names(wish):
    waterways = [MAIN | {"name": "Herengracht"}, line("nearer", (0, 150), (1000, 150))]
    assert routes(town(waterways=waterways, satellites=[spot("Q", 500, 140, waterway=wish)])).length_m[0, 1] == approx(
        500
    )


def test_a_far_quay_is_listed_with_its_distance_and_the_rest_goes_on():
    found = routes(canal(satellites=[spot("far", 500, 400), spot("Q", 1000), spot("lost", 9, waterway="Nile")]))
    assert 'Quay "far" lies 400 m from the nearest waterway' in found.network.unjoined[1]
    assert '"Nile"' in found.network.unjoined[3]
    assert found.length_m[0].tolist() == [0, inf, approx(1000), inf]
    assert found.blocker(0, 1).limit == "not_joined"


def test_a_bridge_far_from_the_water_blocks_nothing_and_is_reported():
    found = routes(canal(structures=[bridge("B", 500, 80, clearance_m=1)]))
    assert found.length_m[0, 1] == approx(1000)
    assert '"B"' in found.network.notes[0]


@pytest.mark.parametrize("x", [0, 400, 1000])
def test_a_bridge_on_a_line_s_very_end_still_blocks(x):
    waterways = [line("a", (-100, 0), (0, 0)), line("b", (0, 0), (400, 0)), line("c", (400, 0), (1000, 0))]
    layers = {"depots": [spot("D", -100, kind="water")], "structures": [bridge("B", x, clearance_m=1)]}
    assert distance_m(*waterways, line("d", (1000, 0), (1100, 0)), to=(1100, 0), **layers) == inf
