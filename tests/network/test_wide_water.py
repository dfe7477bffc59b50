"""Quays on the bank of wide water, and berths under a roof or a street."""

from math import inf

import pytest
from pytest import approx
from shapely import box

from tests.network.maps import X, Y, bridge, line, routes, spot, town

RIVER = line("river", (0, 0), (1000, 0))


def area(west, south, east, north):
    return [{"id": "A", "geometry": box(X + west, Y + south, X + east, Y + north)}]


def sailing(quay, *, river=RIVER, **layers):
    return routes(town(**{"waterways": [river], "satellites": [quay], **layers}))


@pytest.mark.parametrize(
    "known_by", [{"water_areas": area(0, -300, 1000, 300)}, {"river": RIVER | {"width_m": 600}}], ids=["area", "width"]
)
def test_the_crossing_to_the_bank_is_sailed(known_by):
    found = sailing(spot("Q", 600, 305), **known_by)
    assert found.length_m[0, 1] == approx(900)
    assert found.duration_min[0, 1] == approx(9)


def test_a_quay_far_inland_does_not_join_wide_water():
    found = sailing(spot("Q", 600, 500), water_areas=area(0, -300, 1000, 300))
    assert found.length_m[0, 1] == inf
    assert '"Q" lies' in found.network.unjoined[1]


def test_the_crossing_is_no_way_round_a_bridge():
    layers = {"water_areas": area(0, -300, 1000, 300), "structures": [bridge("low", 500, clearance_m=1)]}
    assert sailing(spot("Q", 600, 305), **layers).length_m[0, 1] == inf


def test_a_quay_on_the_bank_joins_the_river_and_not_the_buried_stream_beside_it():
    buried = line("stream", (610, 300), (610, 900), covered=1, closed=1)
    found = sailing(spot("Q", 600, 302), waterways=[RIVER, buried], water_areas=area(0, -300, 1000, 300))
    assert found.length_m[0, 1] == approx(900)
    assert not found.network.notes


@pytest.mark.parametrize(
    ("layers", "words"),
    [
        ({"river": RIVER | {"covered": 1}}, "runs under a roof or a street"),
        ({"streets": [line("bridge", (600, -30), (600, 30), level=1)]}, "has its berth under a street"),
        ({"buildings": area(580, 2, 620, 40)}, "lies under a building"),
    ],
)
def test_a_berth_under_a_roof_or_a_street_is_warned_of(layers, words):
    (note,) = sailing(spot("Q", 600, 8), **layers).network.notes
    assert '"Q"' in note and words in note


def test_a_quay_against_a_wall_with_a_street_alongside_is_not():
    layers = {"buildings": area(580, 7, 620, 40), "streets": [line("quayside", (0, 9), (1000, 9))]}
    assert not sailing(spot("Q", 600, 8), **layers).network.notes
