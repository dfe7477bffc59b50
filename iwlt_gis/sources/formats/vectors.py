"""Layers that GDAL reads."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.errors import ShapelyError

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import encoding_of, require_gdal_path
from iwlt_gis.core.geopackage import META_TABLE
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.formats.letters import note_guessed_encoding
from iwlt_gis.sources.formats.offline import OFFLINE_OPTIONS, no_way_round_the_proxy, refuse_pointer
from iwlt_gis.sources.formats.sidecars import sidecar
from iwlt_gis.sources.formats.tables import table_of
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.cells import find_column

JSON_SUFFIXES = (".json", ".geojson", ".geojsonl", ".geojsons")

_EXACT_IN_A_FLOAT = 2**53
_NO_CODE_PAGE = (b"\x00", b"\x57")  # many programs write 0x57, "the system's own", whatever they mean
_GDAL_OPTIONS = {
    **OFFLINE_OPTIONS,
    "OGR_ARC_STEPSIZE": "0.5",  # degrees. At GDAL's own 4, a wide arc's chords miss the canals that join it
    "CPL_VSIL_GZIP_WRITE_PROPERTIES": "NO",  # nothing is written beside an input
    "OGR_ODS_HEADERS": "DISABLE",  # the table reader finds the header, and judges each cell
    "OGR_ODS_FIELD_TYPES": "STRING",
}


def vector_layers(file: Path) -> list[str]:
    if file.suffix.lower() in JSON_SUFFIXES:
        limits.few_enough(file, rb'"type"\s*:\s*"Feature"', "features")
    with _gdal(file) as path:
        return [str(name) for name, _ in pyogrio.list_layers(path) if name not in (META_TABLE, "layer_styles")]


def read_vector(file: Path, layer: str, encoding: str | None, noted_as: str, notes: Notes) -> pd.DataFrame:
    if file.suffix.lower() in (".shp", ".dbf"):
        encoding = _shapefile_encoding(file, encoding, noted_as, notes)
    with _gdal(file) as path:
        info = pyogrio.read_info(path, layer=layer, encoding=encoding, force_feature_count=True)
        limits.within_limit(info["features"], limits.MAX_FEATURES, "features", file)
        frame: pd.DataFrame = pyogrio.read_dataframe(
            path, layer=layer, encoding=encoding, force_2d=True, on_invalid="ignore", fid_as_index=True
        )
        for name, kind in zip(info["fields"], info["dtypes"], strict=True):
            if kind == "int64" and frame[name].dtype.kind == "f" and frame[name].abs().max() >= _EXACT_IN_A_FLOAT:
                frame[name] = _long_numbers(path, layer, name, encoding)
    if info["driver"] in ("ODS", "XLS"):
        return table_of(frame.itertuples(index=False), file, noted_as, notes, is_text=False)
    if info["driver"] == "GeoJSON" and "geometry" not in info["fields"]:
        _note_lost_features(file, len(frame), noted_as, notes)
    # A table's key column is not among its fields, though it may be the planner's id. Nor is a feature's own number.
    if info["fid_column"] not in ("", "fid", *frame.columns):
        frame[info["fid_column"]] = frame.index
    elif info["driver"] == "GeoJSON" and not find_column(frame.columns, "id") and _is_numbered(frame):
        frame["id"] = frame.index
    return frame.set_axis(range(1, len(frame) + 1))


def _note_lost_features(file: Path, read: int, layer: str, notes: Notes) -> None:
    """GDAL passes over a feature whose type is mistyped, without a word."""
    written = sum(len(re.findall(rb'"geometry"\s*:\s*{', chunk)) for chunk in limits.chunks(file))
    if written > read:
        text = tr(
            '{file} seems to have {written:,} features, of which {read:,} can be read. Each needs "type": "Feature".',
            file=file.name,
            written=written,
            read=read,
        )
        notes.remark(layer, "skipped", text, code="lost-features")


def _long_numbers(path: str, layer: str, name: str, encoding: str | None) -> pd.Series:
    """As text. Beside an empty cell they were read as floats, which lose an id's last digits."""
    filled = '"{}" IS NOT NULL'.format(name.replace('"', '""'))
    table: pd.DataFrame = pyogrio.read_dataframe(
        path, layer=layer, encoding=encoding, columns=[name], where=filled, read_geometry=False, fid_as_index=True
    )
    return table[name].astype(str)


def _is_numbered(frame: pd.DataFrame) -> bool:
    """Features that have no numbers of their own are counted from 0."""
    return frame.index.tolist() != list(range(len(frame)))


def _shapefile_encoding(file: Path, given: str | None, layer: str, notes: Notes) -> str | None:
    """None if the shapefile states its own."""
    if (table := sidecar(file, ".dbf")) is None:
        cause = tr("The shapefile's fields are missing: there is no {name}.dbf.", name=file.stem)
        raise InputError(cause, tr("Keep all the files of a shapefile together."), file, code="incomplete-shapefile")
    if given or sidecar(file, ".cpg"):
        return given
    header = next(limits.chunks(limits.readable_file(table)))[:32]
    if header[29:30] not in _NO_CODE_PAGE:
        return None
    records = table.read_bytes()[int.from_bytes(header[8:10], "little") :]
    # Without the padding and the end-of-file mark, which are not text.
    raw = b" ".join(records.translate(None, b"\x00\x1a").split())
    guessed = encoding_of(raw, table)
    note_guessed_encoding(raw.decode(guessed, "replace"), guessed, table, layer, notes)
    return "utf-8" if raw.isascii() else guessed


@contextmanager
def _gdal(file: Path) -> Iterator[str]:
    """The path to open, while GDAL is offline and its errors are ours."""
    path = _plain_path(file)
    theirs = {name: pyogrio.get_gdal_config_option(name) for name in _GDAL_OPTIONS}
    pyogrio.set_gdal_config_options(_GDAL_OPTIONS)
    try:
        # What matters in the warnings, a row without geometry, is noted later.
        with no_way_round_the_proxy(), warnings.catch_warnings(action="ignore"):
            yield path
    except UnicodeError as error:
        cause = tr("Its text is not in the encoding it claims.")
        raise InputError(cause, tr("Give its encoding in a recipe."), file, code="wrong-encoding") from error
    except (DataSourceError, DataLayerError, ShapelyError, LookupError) as error:
        reason = str(error).split("; It might help")[0].rstrip(".")
        cause = tr("It cannot be read as a layer or a table: {reason}.", reason=reason)
        remedy = tr("Check that it is whole and opens in QGIS, and save it as a GeoPackage, or a table as .xlsx.")
        raise InputError(cause, remedy, file, code="unreadable-layer") from error
    finally:
        pyogrio.set_gdal_config_options(theirs)


def _plain_path(file: Path) -> str:
    require_gdal_path(file.absolute())
    if file.is_file():
        refuse_pointer(file, tr("Save the layer as a GeoPackage."))
        if file.suffix.lower() == ".ods" and zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as archive:
                limits.unpacks_within(archive, limits.MAX_TEXT_MB)
    return str(file.absolute())
