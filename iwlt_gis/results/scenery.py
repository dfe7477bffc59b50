"""The buildings and parks that make a result's maps look like the city."""

import geopandas as gpd
import pandas as pd
import shapely

from iwlt_gis.study.schema import LAYERS
from iwlt_gis.study.study import Study
from iwlt_gis.study.writing import stored

_BEYOND_M = 700
_TOLERANCE_M = 0.5


def scenery(study: Study, customers: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Only round these customers, and without detail that no page shows, as a city has tens of thousands."""
    if customers.empty:
        return {}
    view = shapely.box(*shapely.total_bounds(customers["geometry"].to_numpy())).buffer(_BEYOND_M, join_style="mitre")
    layers = {}
    for name in ("parks", "buildings"):
        near: gpd.GeoDataFrame = study[name][study[name].intersects(view)]
        if len(near):
            layers[name] = stored(near.set_geometry(near.simplify(_TOLERANCE_M)), LAYERS[name])
    return layers
