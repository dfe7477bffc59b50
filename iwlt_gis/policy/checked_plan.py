"""A plan file that is fit to draw conclusions from."""

import geopandas as gpd

from iwlt_gis.core.errors import CheckError, listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import damaged
from iwlt_gis.model.checker import violations
from iwlt_gis.model.kpis import open_satellites
from iwlt_gis.results.plans.plan_file import StoredPlan, read_plan
from iwlt_gis.results.plans.plan_schema import read_plan_layer


def read_checked_plan(path: PathLike) -> StoredPlan:
    stored = read_plan(path)
    if broken := violations(stored.problem, stored.plan):
        remedy = "`iwlt check` lists them. Plan it again."
        raise CheckError(f"The plan breaks {len(broken)} rules. First: {broken[0]}", remedy, path)
    return stored


def satellites_of_plan(path: PathLike, stored: StoredPlan) -> gpd.GeoDataFrame:
    layer = read_plan_layer(path, "satellites").drop_duplicates("id")
    if lost := open_satellites(stored.problem, stored.plan) - set(layer["id"]):
        raise damaged(path, f'layer "satellites" lacks {listed(sorted(lost))}')
    return layer
