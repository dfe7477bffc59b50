"""A layer of places from any file, for the options that take one."""

from typing import Any

import geopandas as gpd
from pyproj import CRS

from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.layers import read_source
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipe import LayerRule
from iwlt_gis.study.importing import batch_of, finished
from iwlt_gis.study.schema import LAYERS


def read_places(file: PathLike, layer: str, crs: Any) -> gpd.GeoDataFrame:
    """The file as this layer of a study: checked, in ``crs``, and in order of id. What was changed is warned of.

    Of a file with several layers, the one with this layer's name is taken, unless ``|layername=`` names another.
    """
    notes = Notes()
    batch = batch_of(read_source(file, prefer=layer, notes=notes), LAYERS[layer], LayerRule(file=str(file)), 0, notes)
    places = finished([batch], CRS.from_user_input(crs))
    notes.announce()
    return places
