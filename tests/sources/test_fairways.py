"""Fairways for water that is mapped only as areas."""

from math import inf

import geopandas as gpd
import pytest
import shapely
from pytest import approx

import iwlt_gis
from iwlt_gis.sources.measures.basins import missing_fairways
from tests.network.maps import X, Y, frame, line, routes, spot, town
from tests.sources.city import noted
from tests.sources.osm_files import as_xml, elements
from tests.sources.osm_maps import tags


def area(west, south, east, north):
    return shapely.box(X + west, Y + south, X + east, Y + north)


def derived(areas, waterways=(), **fields):
    shapes = gpd.GeoDataFrame({"closed": 0, "partial": 0, **fields}, index=range(len(areas)), geometry=areas, crs=28992)
    drawn = town(waterways=list(waterways))["waterways"]
    fairways = missing_fairways(shapes, drawn)
    return [{"id": f"F{n}", "geometry": each.line, "covered": each.is_in_gap} for n, each in enumerate(fairways)]


def distance_m(waterways, *to):
    return routes(town(waterways=waterways, satellites=[spot("Q", *to)])).length_m[0, 1]


def test_a_study_of_water_areas_alone_has_fairways_with_their_widths(city):
    areas = city.layer("areas.gpkg", [area(-50, -10, 600, 10), area(294, 10, 306, 500)], name=["Main", "Side"])
    quays = city.layer("quays.gpkg", [shapely.Point(X, Y + 10), shapely.Point(X + 306, Y + 400)])
    iwlt_gis.build(city.output, water_areas=areas, satellites=quays)
    waterways = gpd.read_file(city.output, layer="waterways")
    assert waterways["derived"].all()
    assert waterways.groupby("name")["width_m"].median().to_dict() == approx({"Main": 20, "Side": 12}, abs=0.5)
    route = iwlt_gis.matrix(city.output, city.folder / "matrix.csv").figures["routes"][0]
    assert route["distance_m"] == approx(700, rel=0.02)


def test_a_fairway_keeps_to_the_water_round_an_island():
    ring = area(-20, -20, 520, 320).difference(area(20, 20, 480, 280))
    fairways = derived([ring])
    assert frame(fairways).within(ring).all()
    assert distance_m(fairways, 500, 300) == approx(800, rel=0.04)


@pytest.mark.parametrize(("gap_m", "expected_m"), [(20, 900), (120, inf)])
def test_a_short_gap_is_taken_for_a_bridge_and_a_long_one_for_land(gap_m, expected_m):
    fairways = derived([area(-50, -10, 400, 10), area(400 + gap_m, -10, 1000, 10)])
    assert distance_m(fairways, 900, 0) == approx(expected_m, rel=0.01)
    assert sum(fairway["covered"] for fairway in fairways) == (expected_m < inf)


def test_a_pond_and_closed_water_get_no_fairway():
    assert not derived([area(0, 0, 40, 40), area(0, 200, 900, 220)], closed=[0, 1])


RIVER = area(-50, -40, 1000, 40)
CENTRE_LINE = line("river", (0, 0), (1000, 0))


def test_a_basin_without_a_line_is_linked_to_the_river():
    basin = shapely.union_all([area(470, 40, 530, 400), area(470, 340, 900, 400)])
    fairways = derived([RIVER, basin], [CENTRE_LINE])
    assert distance_m([CENTRE_LINE, *fairways], 800, 400) == approx(500 + 370 + 300, rel=0.04)


def test_a_lake_links_the_canals_that_end_on_its_shores():
    canals = [line("in", (0, 0), (300, 0)), line("out", (900, 0), (1200, 0))]
    fairways = derived([area(300, -100, 900, 100)], canals)
    assert distance_m([*canals, *fairways], 1200, 0) == approx(1200, rel=0.02)


def test_a_side_arm_without_a_line_is_no_way_round_a_limit():
    arm = area(200, 40, 800, 200).difference(area(240, 40, 760, 160))
    river = [line("a", (0, 0), (450, 0)), line("b", (450, 0), (550, 0), closed=1), line("c", (550, 0), (1000, 0))]
    fairways = derived([RIVER, arm], river)
    assert fairways and distance_m([*river, *fairways], 1000, 0) == inf


@pytest.mark.parametrize("other", [area(497, 40, 503, 600), area(300, 60, 900, 300)], ids=["ditch", "beyond a dike"])
def test_a_ditch_and_water_that_no_vessel_can_enter_get_none(other):
    assert not derived([RIVER, other], [CENTRE_LINE])


def test_closed_water_is_not_drawn_again():
    assert not derived([RIVER], [CENTRE_LINE | {"closed": 1}])


def test_a_dock_in_openstreetmap_gets_a_fairway_and_the_bridge_over_it(city):
    ways = [
        ([10, 5010], "waterway=river"),
        ([8, 5008, 5012, 12, 8], "natural=water"),
        ([2012, 2412, 2440, 2040, 2012], "waterway=dock"),
        ([1920, 2520], "highway=residential bridge=yes"),
    ]
    study = city.build(osm=city.text("map.osm", as_xml(elements([(way, tags(text)) for way, text in ways]))))
    fairways = study["waterways"][study["waterways"]["derived"] == 1]
    assert fairways.length.sum() == approx(310, rel=0.1)
    assert study["structures"]["id"].tolist() == ["w4"]
    assert "derived from the water areas" in " ".join(noted(study, "waterways", "assumed").values())
