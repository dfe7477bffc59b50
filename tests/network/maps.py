"""Small maps in metres, drawn in a line or two."""

import geopandas as gpd
import pandas as pd
from shapely import LineString, Point

from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.routes import Routes
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.places import street_places, water_places
from iwlt_gis.network.roads.streets import StreetAccess, StreetNetwork
from iwlt_gis.results.files import write_result
from iwlt_gis.study.writing import stored_layers
from tests.made_in_memory import make_study

X, Y = 120_000, 487_000
NO_MARGINS = {"air_m": 0, "keel_m": 0, "side_m": 0}
BOAT = {"length_m": 20, "beam_m": 4, "draught_m": 1, "air_draught_m": 1.9, "capacity": 25, "speed_kmh": 6}


def line(id, *points, **fields):
    return {"id": id, "geometry": LineString([(X + x, Y + y) for x, y in points]), **fields}


def spot(id, x, y=0, **fields):
    return {"id": id, "geometry": Point(X + x, Y + y), **fields}


def bridge(id, x, y=0, **fields):
    return spot(id, x, y, **{"kind": "fixed_bridge", **fields})


def frame(rows):
    return gpd.GeoDataFrame(rows, crs=28992) if "geometry" in rows[0] else pd.DataFrame(rows)


def town(*, join_within_m=1.0, reference_level_m=0.0, **layers):
    """With a water depot D at the origin and one vessel class, boat, unless others are given."""
    layers = {"depots": [spot("D", 0, kind="water")], "vessel_classes": [{"name": "boat", **BOAT}], **layers}
    frames = {name: frame(rows) for name, rows in layers.items() if rows}
    return make_study(28992, frames, join_within_m=join_within_m, reference_level_m=reference_level_m)


def canal(*, structures=(), satellites=None, **fields):
    """One kilometre from the depot to the quay Q."""
    quays = satellites or [spot("Q", 1000)]
    return town(waterways=[line("W", (0, 0), (1000, 0), **fields)], structures=list(structures), satellites=quays)


def saved(study, folder):
    write_result(folder / "study.gpkg", "study", stored_layers(study), study.meta())
    return folder / "study.gpkg"


def routes(study, *, by="distance", vessel=None, **settings):
    """The depots come first, then the satellites. There are no margins unless given."""
    network = WaterNetwork(study, Scenario(**{"margins": NO_MARGINS, **settings}), water_places(study))
    return Routes(network, network.passage("boat", VesselSettings(**BOAT | (vessel or {}))), by)


def reach(study, **settings):
    found = routes(study, **settings)
    return Reach(found.network, found.passage)


def streets(study, network="drive", **sizes):
    return StreetNetwork(study, street_places(study), StreetAccess(network, **sizes))


def levels(*level_m, first="2026-06-02 00:00", every="1h"):
    """Rows for ``water_levels``, from the scenario's default date."""
    times = pd.date_range(first, periods=len(level_m), freq=every)
    return [{"time": time, "level_m": one} for time, one in zip(times, level_m, strict=True)]
