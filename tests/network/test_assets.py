import geopandas as gpd
import numpy as np
import pytest
from shapely import LineString, Point, box

from iwlt_gis.network.roads.assets import too_weak
from iwlt_gis.network.roads.streets import StreetAccess, StreetNetwork
from tests.made_in_memory import make_study

STREETS = {
    "north bank": [(0, 12), (200, 12)],
    "south bank": [(0, -12), (200, -12)],
    "near bridge": [(0, -12), (0, 12)],
    "far bridge": [(200, -12), (200, 12)],
    "side street": [(100, 12), (100, 80)],
}


def study_with(shape, max_weight_t):
    def layer(shapes, **fields):
        return gpd.GeoDataFrame(fields, geometry=shapes, crs=28992)

    frames = {
        "streets": layer(list(map(LineString, STREETS.values())), id=list(STREETS)),
        "waterways": layer([LineString([(-50, 0), (250, 0)])], id=["canal"]),
        "assets": layer([shape], id=["asset"], max_weight_t=[max_weight_t]),
    }
    return make_study(28992, frames)


@pytest.mark.parametrize(
    ("shape", "barred"),
    [
        (LineString([(-5, 8), (205, 8)]), ["north bank"]),  # a wall: not the other bank, nor what crosses it
        (Point(2, 1), ["near bridge"]),  # a bridge: not the banks beside it
        (Point(103, 50), ["side street"]),
        (box(90, 30, 110, 40), ["side street"]),
    ],
)
def test_an_asset_bars_only_the_streets_that_bear_on_it(shape, barred):
    study = study_with(shape, 3.5)
    lines = study["streets"].geometry.to_numpy()
    assert list(np.array(list(STREETS))[too_weak(study, lines, 7.5)]) == barred
    assert not too_weak(study, lines, 3.5).any()


@pytest.mark.parametrize(("max_weight_t", "length_m"), [(3.5, 384), (-1, 64), (None, 64)])
def test_a_heavy_vehicle_goes_round_a_weak_bridge(max_weight_t, length_m):
    places = gpd.GeoDataFrame(
        {"kind": "customer", "id": ["a", "b"]}, geometry=[Point(20, 14), Point(20, -14)], crs=28992
    )
    network = StreetNetwork(study_with(Point(0, 0), max_weight_t), places, StreetAccess("drive", 7.5))
    assert network.lengths_m([0], [1])[0, 0] == pytest.approx(length_m)
