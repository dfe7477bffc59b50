"""Any vector file or table, as it was saved."""

from collections.abc import Iterable
from pathlib import Path

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from, listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.formats.archives import data_files
from iwlt_gis.sources.formats.sidecars import sidecar
from iwlt_gis.sources.formats.text_tables import TEXT_SUFFIXES, read_text_table
from iwlt_gis.sources.formats.vectors import JSON_SUFFIXES, read_vector, vector_layers
from iwlt_gis.sources.formats.workbooks import WORKBOOK_SUFFIXES, read_sheet, sheet_names
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.cells import find_column
from iwlt_gis.sources.values.coordinates import located
from iwlt_gis.sources.values.crs import parse_crs


def split_source(source: PathLike) -> tuple[Path, str | None]:
    """The file and the layer in ``file.gpkg|layername=x``, as QGIS writes it."""
    name, *options = str(source).split("|")
    settings = dict(option.partition("=")[::2] for option in options)
    if unknown := set(settings) - {"layername", "layerid"}:
        cause = tr("{options} cannot be used after a file's name.", options=listed(sorted(unknown)))
        remedy = tr("Write file|layername=NAME. Filter rows with where in a recipe, or save the filtered layer.")
        raise InputError(cause, remedy, source, code="unknown-source-option")
    if "layername" not in settings and settings.get("layerid", "").isdecimal():
        names = list_layers(name)
        number = int(settings["layerid"])
        return Path(name), names[number] if number < len(names) else str(number)
    return Path(name), settings.get("layername")


def list_layers(path: PathLike) -> list[str]:
    """The layers or sheets in a file."""
    with data_files(_checked(Path(path))) as files:
        return list(_layers_in(files))


def read_source(
    source: PathLike,
    *,
    prefer: str | None = None,
    crs: str | None = None,
    encoding: str | None = None,
    x: str | None = None,
    y: str | None = None,
    wkt: str | None = None,
    notes: Notes | None = None,
) -> pd.DataFrame:
    """A layer with its own columns and CRS, indexed by row number; a GeoDataFrame if it holds places.

    Parameters
    ----------
    source
        A file, or ``file|layername=x``.
    prefer
        The layer to take from a file that has several, if ``source`` names none.
    crs, encoding
        These override what the file says.
    x, y, wkt
        The columns that hold a table's places, where their names do not tell.
    notes
        Takes what was skipped or assumed, under the layer ``prefer``.
    """
    file, asked = split_source(source)
    with data_files(_checked(file)) as files:
        holders = _layers_in(files)
        layer = _chosen(list(holders), asked, prefer, file)
        frame = _read(holders[layer], layer, encoding, prefer or layer, notes or Notes())
        projection = sidecar(holders[layer], ".prj")
        crs_beside = projection.read_text("utf-8-sig", "replace").strip() if projection else None
    if frame.shape[0] == 0:
        cause = tr('Layer "{layer}" is empty: it has no rows.', layer=layer)
        raise InputError(cause, tr("Add features to it, or leave it out."), file, code="empty-layer")
    if not isinstance(frame, gpd.GeoDataFrame) or x or wkt:
        frame = located(pd.DataFrame(frame), x, y, wkt, source)
    if not isinstance(frame, gpd.GeoDataFrame):
        return frame
    if crs is None and frame.crs is None:
        crs = crs_beside
    return frame.set_crs(parse_crs(crs, source), allow_override=True) if crs else frame


def _checked(file: Path) -> Path:
    if file.suffix.lower() == ".gdb" and file.is_dir():
        return file
    is_text = file.suffix.lower() in (*JSON_SUFFIXES, *TEXT_SUFFIXES)
    return limits.readable_file(file, limits.MAX_TEXT_MB if is_text else None)


def _layers_in(files: Iterable[Path]) -> dict[str, Path]:
    """Each layer's name, and the file that holds it."""
    holders: dict[str, Path] = {}
    for file in map(_checked, files):
        for name in _layer_names(file):
            if holders.setdefault(name, file) != file:
                cause = tr('The zip has two layers called "{name}".', name=name)
                raise InputError(cause, tr("Unpack it, and name one file."), file, code="several-layers")
    return holders


def _layer_names(file: Path) -> list[str]:
    if file.suffix.lower() in TEXT_SUFFIXES:
        return [file.stem]
    return sheet_names(file) if file.suffix.lower() in WORKBOOK_SUFFIXES else vector_layers(file)


def _chosen(names: list[str], asked: str | None, prefer: str | None, file: Path) -> str:
    if not names:
        cause = tr("The file is empty: it holds no layer.")
        raise InputError(cause, tr("Choose another file."), file, code="empty-file")
    if asked is not None:
        if (found := find_column(names, asked)) is not None:
            return found
        cause = tr('There is no layer "{name}".', name=asked)
        raise InputError(cause, choose_from(asked, names), file, code="unknown-layer")
    if prefer and (found := find_column(names, prefer)):
        return found
    if names[1:] and file.suffix.lower() in WORKBOOK_SUFFIXES:
        names = sheet_names(file, only_tables=True) or names
    if names[1:]:
        cause = tr("It has several layers: {names}.", names=listed(names))
        example = f"{file.name}|layername={names[0]}"
        raise InputError(cause, tr("Name one: {example}", example=example), file, code="several-layers")
    return names[0]


def _read(file: Path, layer: str, encoding: str | None, noted_as: str, notes: Notes) -> pd.DataFrame:
    if file.suffix.lower() in TEXT_SUFFIXES:
        return read_text_table(file, encoding, noted_as, notes)
    if file.suffix.lower() in WORKBOOK_SUFFIXES:
        return read_sheet(file, layer, noted_as, notes)
    return read_vector(file, layer, encoding, noted_as, notes)
