"""A town of one canal and the street beside it, with three quays and three shops."""

import geopandas as gpd
from shapely import LineString, Point, box

from iwlt_gis import listening
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.study.fleet import study_scenario
from tests.made_in_memory import make_study

CRS = 28992


def points(xs, y, **fields):
    return gpd.GeoDataFrame(fields, geometry=[Point(120_000 + x, 487_000 + y) for x in xs], crs=CRS)


def line(y, **fields):
    return gpd.GeoDataFrame(fields, geometry=[LineString([(120_000, 487_000 + y), (123_000, 487_000 + y)])], crs=CRS)


def area(first_x, last_x, **fields):
    return gpd.GeoDataFrame(fields, geometry=[box(120_000 + first_x, 486_900, 120_000 + last_x, 487_100)], crs=CRS)


def town(customers=None, satellites=None, shops=None, quays=None, **layers):
    """``customers`` and ``satellites`` are fields for the usual three. ``shops`` and ``quays`` replace them."""
    frames = {
        "waterways": line(0, id=["canal"], width_m=[20], depth_m=[3]),
        "streets": line(15, id=["street"]),
        "depots": points([0, 200], 8, id=["D", "G"], kind=["water", "street"]),
        "satellites": points([1000, 2000, 2900], 8, **{"id": ["A", "B", "C"], **(satellites or {})}),
        "customers": points([1050, 1300, 2400], 20, **{"id": ["a", "b", "c"], "demand": 2, **(customers or {})}),
    }
    others = {name: layer for name, layer in (("customers", shops), ("satellites", quays)) if layer is not None}
    return make_study(CRS, frames | layers | others)


def day_in(study, *overrides, preset="horeca-crews", warnings=None):
    def note(event):
        if event["event"] == "warning" and warnings is not None:
            warnings.append(event["message"])

    with listening(note):
        return make_day(Networks(study), study_scenario(study, preset=preset, overrides=overrides))
