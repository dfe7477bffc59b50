"""The traffic over and under each bridge."""

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.core.geopackage import Layers
from iwlt_gis.network.graphs.lines import nearest_of

STREET_FIELDS = ("passages", "heavy_passages", "weight_t", "load")
DECK_M = 30.0  # a street that crosses the water this near a bridge's point runs over that bridge
UNDER_M = 10.0


def bridge_load(layers: Layers) -> gpd.GeoDataFrame:
    structures = layers["structures"]
    streets = layers["street_load"]
    canals = layers["canal_load"]
    is_bridge = structures["kind"].fillna("fixed_bridge").isin(["fixed_bridge", "movable_bridge"])
    bridges = gpd.GeoDataFrame(structures.loc[is_bridge, ["id", "name", "kind", "geometry"]].reset_index(drop=True))
    points = bridges.geometry.to_numpy()

    lines = streets.geometry.to_numpy()
    waterways = layers["waterways"].geometry.to_numpy()
    street, waterway = shapely.STRtree(waterways).query(lines, predicate="intersects")
    crossings, pair = shapely.get_parts(shapely.intersection(lines[street], waterways[waterway]), return_index=True)
    bridge, away_m = nearest_of(shapely.STRtree(points), crossings)
    # Two segments that meet right above the water carry the same traffic over the bridge: each counts for half.
    weight = np.where(shapely.dwithin(crossings, shapely.boundary(lines[street[pair]]), 0.01), 0.5, 1.0)
    (bridge, street), first = np.unique(np.c_[bridge, street[pair]][away_m <= DECK_M].T, axis=1, return_index=True)
    for field in STREET_FIELDS:
        carried = streets[field].to_numpy(dtype=float)[street] * weight[away_m <= DECK_M][first]
        bridges[field] = np.bincount(bridge, carried, len(bridges)).astype(float)

    canal, away_m = nearest_of(shapely.STRtree(canals.geometry.to_numpy()), points)
    bridges["vessel_passages"] = np.r_[canals["passages"].to_numpy(dtype=float), 0][
        np.where(away_m <= UNDER_M, canal, -1)
    ]
    bridges.attrs["geometry_type"] = "Point"
    return bridges
