"""Layers that GDAL reads."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError
from pyogrio.util import vsi_path
from shapely.errors import ShapelyError

from iwlt_gis.core.errors import InputError
from iwlt_gis.core.geopackage import META_TABLE
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.formats.encodings import dbf_encoding
from iwlt_gis.sources.formats.offline import OFFLINE_OPTIONS, no_way_round_the_proxy, refuse_pointer
from iwlt_gis.sources.formats.sidecars import sidecar
from iwlt_gis.sources.values.cells import find_column

JSON_SUFFIXES = (".json", ".geojson", ".geojsonl", ".geojsons")

_EXACT_IN_A_FLOAT = 2**53


def vector_layers(file: Path) -> list[str]:
    if file.suffix.lower() in JSON_SUFFIXES:
        limits.few_enough(file, rb'"type"\s*:\s*"Feature"', "features")
    with _gdal(file) as path:
        return [str(name) for name, _ in pyogrio.list_layers(path) if name not in (META_TABLE, "layer_styles")]


def read_vector(file: Path, layer: str, encoding: str | None) -> pd.DataFrame:
    if file.suffix.lower() in (".shp", ".dbf"):
        encoding = _shapefile_encoding(file, encoding)
    with _gdal(file) as path:
        info = pyogrio.read_info(path, layer=layer, encoding=encoding, force_feature_count=True)
        limits.within_limit(info["features"], limits.MAX_FEATURES, "features", file)
        frame = pyogrio.read_dataframe(
            path, layer=layer, encoding=encoding, force_2d=True, on_invalid="ignore", fid_as_index=True
        )
        for name, kind in zip(info["fields"], info["dtypes"], strict=True):
            if kind == "int64" and frame[name].dtype.kind == "f" and frame[name].abs().max() >= _EXACT_IN_A_FLOAT:
                frame[name] = _long_numbers(path, layer, name, encoding)
    # A table's key column is not among its fields, though it may be the planner's id. Nor is a feature's own number.
    if info["fid_column"] not in ("", "fid", *frame.columns):
        frame[info["fid_column"]] = frame.index
    elif info["driver"] == "GeoJSON" and not find_column(frame.columns, "id") and _is_numbered(frame):
        frame["id"] = frame.index
    return frame.set_axis(range(1, len(frame) + 1))


def _long_numbers(path: str, layer: str, name: str, encoding: str | None) -> pd.Series:
    """As text. Beside an empty cell they were read as floats, which lose an id's last digits."""
    filled = '"{}" IS NOT NULL'.format(name.replace('"', '""'))
    return pyogrio.read_dataframe(
        path, layer=layer, encoding=encoding, columns=[name], where=filled, read_geometry=False, fid_as_index=True
    )[name].astype(str)


def _is_numbered(frame: pd.DataFrame) -> bool:
    """Features that have no numbers of their own are counted from 0."""
    return frame.index.tolist() != list(range(len(frame)))


def _shapefile_encoding(file: Path, given: str | None) -> str | None:
    if (table := sidecar(file, ".dbf")) is None:
        cause = f"The shapefile's fields are missing: there is no {file.stem}.dbf."
        raise InputError(cause, "Keep all the files of a shapefile together.", file)
    return given or (None if sidecar(file, ".cpg") else dbf_encoding(limits.readable_file(table)))


@contextmanager
def _gdal(file: Path) -> Iterator[str]:
    """The path to open, while GDAL is offline and its errors are ours."""
    path = _plain_path(file)
    theirs = {name: pyogrio.get_gdal_config_option(name) for name in OFFLINE_OPTIONS}
    pyogrio.set_gdal_config_options(OFFLINE_OPTIONS)
    try:
        # What matters in the warnings, a row without geometry, is noted later.
        with no_way_round_the_proxy(), warnings.catch_warnings(action="ignore"):
            yield path
    except UnicodeError as error:
        raise InputError("Its text is not in the encoding it claims.", "Give encoding in a recipe.", file) from error
    except (DataSourceError, DataLayerError, ShapelyError, LookupError) as error:
        cause = f"It cannot be read as a layer or a table: {str(error).split('; It might help')[0].rstrip('.')}."
        remedy = "Check that it is whole and opens in QGIS, and save it as a GeoPackage, or a table as .xlsx."
        raise InputError(cause, remedy, file) from error
    finally:
        pyogrio.set_gdal_config_options(theirs)


def _plain_path(file: Path) -> str:
    path = str(file.absolute())
    if vsi_path(path) != path:
        raise InputError("Its path has a ! or a ; in it, which GDAL cannot open.", "Rename it, or move it.", file)
    if file.is_file():
        refuse_pointer(file, "Save the layer as a GeoPackage.")
        if file.suffix.lower() == ".ods" and zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as archive:
                limits.unpacks_within(archive, limits.MAX_TEXT_MB)
    return path
