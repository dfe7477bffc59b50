"""A layer of places from any file, for the options that take one."""

import geopandas as gpd
from pyproj import CRS

from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.formats.layers import read_source
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipes.recipe import LayerRule
from iwlt_gis.study.building.importing import batch_of, finished
from iwlt_gis.study.schema import LAYERS, Layer, as_map


def read_places(file: PathLike, layer: str, crs: CRS | str) -> gpd.GeoDataFrame:
    """The file as this layer of a study: checked, in ``crs``, and in order of id. What was changed is warned of.

    Of a file with several layers, the one with this layer's name is taken, unless ``|layername=`` names another.
    """
    return _read(file, LAYERS[layer], layer, crs)


def read_route_ends(file: PathLike, crs: CRS | str) -> gpd.GeoDataFrame:
    """Places of any kind, whose other columns are not read: a shop's ``status`` is not a quay's."""
    fields = tuple(spec for spec in LAYERS["satellites"].fields if spec.name in ("id", "name", "waterway"))
    return _read(file, Layer("places", "Point", fields), "satellites", crs)


def _read(file: PathLike, layer: Layer, prefer: str, crs: CRS | str) -> gpd.GeoDataFrame:
    notes = Notes()
    batch = batch_of(read_source(file, prefer=prefer, notes=notes), layer, LayerRule(file=str(file)), 0, notes)
    places = finished([batch], CRS.from_user_input(crs))
    notes.announce()
    return as_map(places)
