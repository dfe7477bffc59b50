"""A plan file that is fit to draw conclusions from."""

import geopandas as gpd

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.core.errors import CheckError, listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import damaged
from iwlt_gis.model.checker import violations
from iwlt_gis.model.places_in_use import open_satellites
from iwlt_gis.results.plans.plan_schema import read_plan_layer
from iwlt_gis.results.plans.stored_plan import StoredPlan, read_plan


def read_checked_plan(path: PathLike) -> StoredPlan:
    stored = read_plan(path)
    if broken := violations(stored.problem, stored.plan):
        cause = tr_plural(
            "The plan breaks {count} rule: {first}",
            "The plan breaks {count} rules. First: {first}",
            len(broken),
            first=broken[0],
        )
        remedy = tr("{command} lists them. Plan it again.", command=command_name("check"))
        raise CheckError(cause, remedy, path, code="broken-rules")
    return stored


def satellites_of_plan(path: PathLike, stored: StoredPlan) -> gpd.GeoDataFrame:
    layer: gpd.GeoDataFrame = read_plan_layer(path, "satellites").drop_duplicates("id")
    if lost := open_satellites(stored.problem, stored.plan) - set(layer["id"]):
        raise damaged(path, tr('Layer "satellites" lacks {names}.', names=listed(sorted(lost))))
    return layer
