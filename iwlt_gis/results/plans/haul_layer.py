"""The drive from the origin to the other depots, on the map."""

import geopandas as gpd
import pandas as pd

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.model.haul import hauls
from iwlt_gis.model.plan import Plan
from iwlt_gis.planning.day import Day
from iwlt_gis.planning.origin import haul_route


def haul_layer(day: Day, plan: Plan) -> gpd.GeoDataFrame:
    """Each trip goes there full and comes back empty, so ``length_m`` is driven twice."""
    found = hauls(day.problem, plan)
    rows = [(haul.depot, haul.trips, 1000 * haul.km / haul.trips / 2) for haul in found]
    table = pd.DataFrame(rows, columns=["depot", "trips", "length_m"]).astype({"trips": float, "length_m": float})
    lines = [haul_route(day.networks, day.scenario, haul.depot).line for haul in found]
    return map_layer(table, lines, day.networks.study.crs, "LineString")
