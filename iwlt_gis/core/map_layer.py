"""Tables that are to be drawn."""

from typing import Any

import geopandas as gpd


def map_layer(columns: Any, geometry: Any, crs: Any, geometry_type: str) -> gpd.GeoDataFrame:
    """A layer that keeps its geometry type even if it is empty."""
    layer = gpd.GeoDataFrame(columns, geometry=gpd.array.from_shapely(geometry), crs=crs)
    layer.attrs["geometry_type"] = geometry_type
    return layer
