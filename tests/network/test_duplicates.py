"""A limit cannot be bypassed by a line that is drawn twice, or by one beside it under the same bridge."""

from math import inf

import pytest
from pytest import approx
from shapely import box

from iwlt_gis.network.canals.duplicates import doubles
from iwlt_gis.network.findings.on_the_water import doubled_line_findings
from tests.network.maps import X, Y, bridge, line, routes, spot, town

MAIN = line("main", (0, 0), (1000, 0))
LOW = bridge("low", 500, clearance_m=1)


def beside(away_m):
    return line("beside", (100, 0), (200, away_m), (800, away_m), (900, 0))


def water(*spans):
    return [{"id": f"A{south}", "geometry": box(X, Y + south, X + 1000, Y + north)} for south, north in spans]


def there_and_back(*waterways, to=1000, **layers):
    length_m = routes(town(waterways=list(waterways), satellites=[spot("Q", to)], **layers)).length_m
    return length_m[0, 1], length_m[1, 0]


@pytest.mark.parametrize(
    "double",
    [
        line("back", (1000, 0), (0, 0)),
        line("traced", (0, 0), (300, 0.6), (700, -0.6), (1000, 0)),
        line("part", (400, 0), (600, 0)),
        beside(8),
    ],
    ids=lambda double: double["id"],
)
def test_a_bridge_spans_every_line_beneath_it(double):
    assert there_and_back(MAIN, double, structures=[LOW]) == (inf, inf)


@pytest.mark.parametrize("limit", [{"max_beam_m": 3}, {"depth_m": 0.5}, {"closed": 1}, {"closed_to": "boat"}])
def test_a_limit_on_one_line_holds_for_its_double_but_only_along_it(limit):
    waterways = MAIN, line("part", (600, 0), (400, 0), **limit)
    assert there_and_back(*waterways) == (inf, inf)
    assert there_and_back(*waterways, to=350) == approx((350, 350))


def test_a_direction_holds_for_the_double_but_two_one_way_lines_are_a_two_way_canal():
    assert there_and_back(MAIN | {"oneway": 1}, line("back", (1000, 0), (0, 0))) == (approx(1000), inf)
    assert there_and_back(MAIN | {"oneway": 1}, line("back", (1000, 0), (0, 0), oneway=1)) == approx((1000, 1000))


def test_a_lock_on_a_doubled_line_delays_once():
    lock = spot("lock", 500, kind="lock", delay_min=15)
    study = town(waterways=[MAIN, line("back", (1000, 0), (0, 0))], structures=[lock], satellites=[spot("Q", 1000)])
    assert routes(study, by="time").duration_min[0, 1] == approx(25)


@pytest.mark.parametrize(
    ("away_m", "layers", "is_open"),
    [
        (25, {"water_areas": water((-10, 35))}, False),
        (10, {"water_areas": water((-10, 3), (7, 20))}, True),
        (60, {}, True),
        (8, {"structures": [LOW, bridge("high", 500, 8, clearance_m=3)]}, True),
    ],
    ids=["same water", "land between", "another canal", "another opening"],
)
def test_a_line_beside_a_bridge_passes_under_it_only_in_the_same_water(away_m, layers, is_open):
    assert (there_and_back(MAIN, beside(away_m), **{"structures": [LOW], **layers})[0] < inf) == is_open


def test_inspect_names_both_lines_once():
    (finding,) = doubled_line_findings(town(waterways=[MAIN, line("part", (600, 0), (400, 0))]))
    assert '"main" and "part" lie on top of each other for 200 m' in finding.message


@pytest.mark.parametrize(
    "other",
    [line("fork", (0, 0), (1000, 100)), line("next", (1000, 0), (2000, 0)), MAIN | {"id": "aqueduct", "level": 1}],
    ids=lambda other: other["id"],
)
def test_lines_that_only_meet_are_no_doubles(other):
    assert not doubles(town(waterways=[MAIN, other])["waterways"])
