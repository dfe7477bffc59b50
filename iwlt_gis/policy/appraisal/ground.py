"""Where an appraisal looks: the area, and the points at which traffic is counted."""

from dataclasses import dataclass
from typing import Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.canals.water_joins import as_sailed
from iwlt_gis.network.graphs.places import water_places
from iwlt_gis.planning.selection import chosen_districts
from iwlt_gis.policy.appraisal.counters import Counters, counters_along
from iwlt_gis.policy.appraisal.weak_assets import asset_pieces
from iwlt_gis.study.study import Study

Counted = Literal["streets", "waterways", "assets"]

AROUND_BUSINESSES_M = 100.0  # without districts, the area is the businesses' outline with this margin


@dataclass(frozen=True)
class Ground:
    area: shapely.Geometry
    counters: dict[Counted, Counters]
    features: dict[Counted, gpd.GeoDataFrame]  # a row for each owner of counters, with ``in_area``


def ground_of(study: Study, scenario: Scenario) -> Ground:
    if scenario.districts:
        area = shapely.union_all(shapely.make_valid(chosen_districts(study, scenario.districts).geometry.to_numpy()))
    else:
        area = study["customers"].union_all().convex_hull.buffer(AROUND_BUSINESSES_M)

    pieces = asset_pieces(study)
    asset = pd.factorize(pieces["id"])[0]
    lines = pieces.geometry.to_numpy()
    order = np.argsort(asset, kind="stable")
    assets = pieces.drop_duplicates("id").reset_index(drop=True)
    assets = assets.set_geometry(shapely.multilinestrings(lines[order], indices=asset[order]), crs=study.crs)
    counters: dict[Counted, Counters] = {
        "assets": counters_along(lines, asset, (pieces["kind"] == "bridge").to_numpy())
    }
    features: dict[Counted, gpd.GeoDataFrame] = {"assets": assets}
    sailed = as_sailed(study, water_places(study))
    for layer in ("streets", "waterways"):  # with the crossings from the middle of wide water to its banks
        features[layer] = sailed[layer][["id", "name", "geometry"]].reset_index(drop=True)
        counters[layer] = counters_along(sailed[layer].geometry.to_numpy(), np.arange(len(sailed[layer])))

    shapely.prepare(area)
    for layer, frame in features.items():
        features[layer] = frame.assign(in_area=shapely.intersects(area, frame.geometry.to_numpy()))
    return Ground(area, counters, features)


def farthest_depot(study: Study, customers: gpd.GeoDataFrame) -> str:
    depots = study["depots"].sort_values("id")
    return str(depots["id"].iloc[int(depots.distance(customers.union_all().centroid).argmax())])
