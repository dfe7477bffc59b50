"""Layers of the study in a result, so that it can be shown, printed and used alone."""

import geopandas as gpd
import pandas as pd
from pyproj import CRS

from iwlt_gis.core.files import PathLike
from iwlt_gis.results.plans.plan_schema import read_plan_layer
from iwlt_gis.study.schema import LAYERS, conformed
from iwlt_gis.study.study import Study
from iwlt_gis.study.writing import stored

BASE_MAP = ("waterways", "water_areas", "streets")


def base_map_of_study(study: Study) -> dict[str, pd.DataFrame]:
    return {name: stored(study[name], LAYERS[name]) for name in BASE_MAP}


def base_map_of_plan(path: PathLike) -> dict[str, pd.DataFrame]:
    return {name: read_plan_layer(path, name) for name in BASE_MAP}


def satellites_layer(frame: gpd.GeoDataFrame) -> pd.DataFrame:
    """With every field of a study's satellites, so that a planner can fill them in."""
    return stored(conformed(frame, LAYERS["satellites"], CRS.from_user_input(frame.crs)), LAYERS["satellites"])
