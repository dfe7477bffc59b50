"""What heavy traffic harms: the study's assets, or else every street along the water and every bridge."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.graphs.lines import nearest_of
from iwlt_gis.network.roads.assets import NEAR_POINT_M, bearing
from iwlt_gis.results.plans.bridge_load import DECK_M
from iwlt_gis.study.study import Study

FIELDS = ["id", "name", "kind", "condition", "max_weight_t"]

_FROM_BANK_M = 12.0  # a street this near the water's edge runs along it
_USUAL_WIDTH_M = 20.0  # of a waterway whose width is unknown
_LEAST_WALL_M = 25.0


def asset_pieces(study: Study) -> gpd.GeoDataFrame:
    """A row for each piece of street on an asset, with that asset's fields."""
    assets = study["assets"]
    if assets.empty:
        streets = study["streets"]
        above_ground = streets[~(streets["level"] < 0)]
        pieces = pd.concat([_along_water(study, above_ground), _over_water(study, above_ground)], ignore_index=True)
    else:
        found = bearing(study, assets.geometry.to_numpy(), study["streets"].geometry.to_numpy())
        pieces = pd.DataFrame(assets[FIELDS].iloc[found.asset]).assign(geometry=found.piece)
    fields = pieces.reindex(columns=FIELDS).astype({"condition": object}).reset_index(drop=True)
    return map_layer(fields, pieces["geometry"].to_numpy(), study.crs, "LineString")


def _along_water(study: Study, streets: gpd.GeoDataFrame) -> pd.DataFrame:
    waterways = study["waterways"]
    width_m = waterways["width_m"].where(waterways["width_m"] > 0, _USUAL_WIDTH_M).to_numpy()
    areas = study["water_areas"].geometry.to_numpy()
    sailed = np.unique(waterways.sindex.query(areas, predicate="intersects")[0])  # a fountain has no quay wall
    banks = np.r_[
        shapely.buffer(waterways.geometry.to_numpy(), width_m / 2 + _FROM_BANK_M, quad_segs=2),
        shapely.buffer(areas[sailed], _FROM_BANK_M, quad_segs=2),
    ]
    lines = streets.geometry.to_numpy()
    street, bank = shapely.STRtree(banks).query(lines, predicate="intersects")
    # A street may lie beside several stretches of water: its longest piece stands for it.
    pieces, pair = shapely.get_parts(shapely.intersection(lines[street], banks[bank]), return_index=True)
    found = pd.DataFrame({"street": street[pair], "length_m": shapely.length(pieces), "geometry": pieces})
    # A short piece only ends at the water, but those at a quay bear all that is landed. Together they are its wall.
    quays = study["satellites"]
    quay, away_m = nearest_of(shapely.STRtree(quays.geometry.to_numpy()), pieces)
    is_short = found["length_m"] < _LEAST_WALL_M
    at_quay = np.where(is_short & (away_m <= NEAR_POINT_M), quay, -1)
    found["landing"] = ("landing " + quays["id"]).reset_index(drop=True).reindex(at_quay).to_numpy()
    found = found[~is_short | (found["landing"].notna() & (found["length_m"] > 0))]
    crossing = found.index[waterways.sindex.query(found["geometry"].to_numpy(), predicate="intersects")[0]]
    is_bridge = found.index.isin(crossing) & (found["length_m"] < 4 * _LEAST_WALL_M)
    found = found[~is_bridge].sort_values("length_m", kind="stable").drop_duplicates("street", keep="last")
    own = streets.iloc[found["street"]]
    return pd.DataFrame(
        {
            "id": np.where(found["landing"].isna(), "wall " + own["id"], found["landing"]),
            "name": own["name"].to_numpy(),
            "kind": "quay_wall",
            "geometry": found["geometry"].to_numpy(),
        }
    )


def _over_water(study: Study, streets: gpd.GeoDataFrame) -> pd.DataFrame:
    lines = streets.geometry.to_numpy()
    waterways = study["waterways"].geometry.to_numpy()
    street, waterway = shapely.STRtree(waterways).query(lines, predicate="intersects")
    crossings, pair = shapely.get_parts(shapely.intersection(lines[street], waterways[waterway]), return_index=True)
    points = shapely.centroid(crossings)
    own = streets.iloc[street[pair]]
    at_m = shapely.line_locate_point(own.geometry.to_numpy(), points)
    ends = [
        shapely.get_coordinates(shapely.line_interpolate_point(own.geometry.to_numpy(), np.maximum(along_m, 0)))
        for along_m in (at_m - NEAR_POINT_M, at_m + NEAR_POINT_M)
    ]
    decks = shapely.linestrings(np.stack([ends[0], shapely.get_coordinates(points), ends[1]], axis=1))

    # The carriageways and paths of a bridge that the study knows are one asset, under that bridge's name.
    structures = study["structures"]
    bridges = structures[structures["kind"].fillna("fixed_bridge").isin(["fixed_bridge", "movable_bridge"])]
    nearest, away_m = nearest_of(shapely.STRtree(bridges.geometry.to_numpy()), points)
    known = (
        pd.DataFrame(bridges[["id", "name"]]).reset_index(drop=True).reindex(np.where(away_m <= DECK_M, nearest, -1))
    )
    return pd.DataFrame(
        {
            "id": np.where(known["id"].isna(), "bridge " + own["id"], known["id"]),
            "name": np.where(known["name"].isna(), own["name"], known["name"]),
            "kind": "bridge",
            "geometry": decks,
        }
    )
