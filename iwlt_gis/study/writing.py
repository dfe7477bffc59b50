"""A study's layers as a GeoPackage stores them."""

import pandas as pd
import shapely

from iwlt_gis.study.schema import ANY_GEOMETRY, LAYERS, Layer
from iwlt_gis.study.study import Study

_TYPES_BY_DIMENSION = ("MultiPoint", "MultiLineString", "MultiPolygon")


def stored_layers(study: Study) -> dict[str, pd.DataFrame]:
    """Every layer, with flags as booleans and counts as integers, so that QGIS offers the right editor."""
    return {name: stored(study[name], layer) for name, layer in LAYERS.items()}


def stored(frame: pd.DataFrame, layer: Layer) -> pd.DataFrame:
    """One conformed layer, ready to write."""
    frame = frame.copy()
    for spec in layer.fields:
        if spec.type == "flag":
            frame[spec.name] = frame[spec.name].astype("boolean")
        elif spec.type == "integer":
            frame[spec.name] = frame[spec.name].astype("Int64")
        elif spec.type == "time":  # as text, since GDAL and QGIS would shift a time to the computer's own zone
            frame[spec.name] = frame[spec.name].dt.strftime("%Y-%m-%d %H:%M")
    if layer.geometry_type is not None:
        frame.attrs["geometry_type"] = _geometry_type(frame, layer.geometry_type)
    return frame


def _geometry_type(frame: pd.DataFrame, usual: str) -> str:
    """Zones and assets may be drawn in several ways. QGIS opens a layer of one type more readily than a mixed one."""
    if usual not in ("MultiPolygon", ANY_GEOMETRY):
        return usual
    dimensions = set(shapely.get_dimensions(frame["geometry"].to_numpy()))
    if not dimensions:
        return "MultiLineString" if usual == ANY_GEOMETRY else usual
    return _TYPES_BY_DIMENSION[int(dimensions.pop())] if len(dimensions) == 1 else ANY_GEOMETRY
