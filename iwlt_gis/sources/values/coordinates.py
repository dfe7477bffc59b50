"""Geometry from a table's columns: longitude and latitude, x and y, WKT or EWKT."""

import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.values.cells import column_key, each_distinct, required_column, texts
from iwlt_gis.sources.values.crs import WGS84, parse_crs
from iwlt_gis.sources.values.units import parse_number

_LONGITUDES = "lon lng long longitude longitudine longitud lengtegraad längengrad"
_LATITUDES = "lat latitude latitudine latitud breedtegraad breitengrad"
_EASTINGS = "x easting east xcoord coordx"
_NORTHINGS = "y northing north ycoord coordy"
_WKT = re.compile(r"(?:SRID=(\d+);\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*[ZM]*\s*\(.*)", re.I | re.S)
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_SECONDS = f"(?: ?[':] ?| ){_PART}"
_MINUTES = f"(?: ?[°d:] ?| ){_PART}(?:{_SECONDS})?"
_DEGREES = re.compile(f"(?P<before>[-+NESWZ])? ?{_PART}(?:{_MINUTES})? ?[°'\"]? ?(?P<after>[NESWZ])?", re.I)
_DEGREE_SIGNS = str.maketrans("º˚′’‘´″”“−", "°°''''\"\"\"-")


@dataclass(frozen=True)
class PlaceCells:
    """What a table's geometry was made from. It travels in ``frame.attrs[PLACE_CELLS]``."""

    columns: tuple[str, ...] = ()
    unread: Mapping[Hashable, str] = field(default_factory=dict)  # by row, the cells that gave no place

    def __deepcopy__(self, memo: object) -> "PlaceCells":
        return self  # pandas copies attrs at every step


PLACE_CELLS = "place_cells"


def located(table: pd.DataFrame, x: str | None, y: str | None, wkt: str | None, source: object) -> pd.DataFrame:
    """The table with a geometry, None where it cannot be read; or as it is, if no column holds places."""
    if x and y:
        return _from_pair(table, required_column(table, x, source), required_column(table, y, source))
    if wkt:
        return _from_wkt(table, required_column(table, wkt, source), source)
    if outlines := _wkt_columns(table):
        # One that names its axes longitude first beats its twin with the axes swapped.
        return _from_wkt(table, max(outlines, key=_is_lon_lat), source)
    for eastward, northward in ((_LONGITUDES, _LATITUDES), (_EASTINGS, _NORTHINGS)):
        xs = _named(table, eastward)
        ys = _named(table, northward)
        if len(xs) == len(ys) == 1:
            return _from_pair(table, xs[0], ys[0])
        if xs and ys:
            cause = tr("Several columns may hold the coordinates: {columns}.", columns=listed(xs + ys))
            raise InputError(cause, tr("Name two of them as x and y in a recipe."), source, code="several-coordinates")
    return table


def _named(table: pd.DataFrame, words: str) -> list[str]:
    exact = [column for column in table.columns if column_key(column) in words.split()]
    telling = set(words.split()) - {"long", "east", "north"}
    return exact or [column for column in table.columns if telling & set(column_key(column).split("_"))]


def _wkt_columns(table: pd.DataFrame) -> list[str]:
    return [c for c in table.columns if any(isinstance(v, str) and _WKT.match(v) for v in table[c].dropna().head(5))]


def _is_lon_lat(column: str) -> bool:
    return re.search("(lng|lon|long)_?lat", column_key(column)) is not None


def parse_ordinate(text: str) -> float:
    """A number, or degrees, minutes and seconds: ``1°54'36"W``, ``W1 54.6``, ``-1:54:36``. NaN if it is neither."""
    tidied = " ".join(text.translate(_DEGREE_SIGNS).replace("''", '"').split())
    match = _DEGREES.fullmatch(tidied)
    if match is None:
        return parse_number(text)
    parts = [parse_number(part) for part in match.group(2, 3, 4) if part]
    signs = (match["before"] or "") + (match["after"] or "")
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]) or len(signs) > 1:
        return parse_number(text)  # "121 000" is a grid's easting
    if len(parts) == 2 and re.fullmatch(r"[-+]?\d+ \d{3}([.,]\d+)?", tidied):
        return parse_number(text)
    degrees = float(sum(part / 60**rank for rank, part in enumerate(parts)))
    return -degrees if signs.upper() in ("-", "S", "W", "Z") else degrees


def _grid_ordinate(text: str) -> float:
    """Among a grid's coordinates, ``121,500`` is not 121.5."""
    return parse_ordinate(re.sub(r"^(-?[1-9]\d{0,2})[.,](\d{3})$", r"\1\2", text))


def _ordinates(cells: pd.Series, parse: Callable[[str], float]) -> np.ndarray:
    """Only text can hold a thousands mark."""
    if pd.api.types.is_numeric_dtype(cells):
        return cells.to_numpy(float, na_value=np.nan)
    return each_distinct(texts(cells), parse).to_numpy(float)


def _from_pair(table: pd.DataFrame, x: str, y: str) -> gpd.GeoDataFrame:
    xs, ys = (_ordinates(table[column], parse_ordinate) for column in (x, y))
    in_degrees = bool(set(column_key(x).split("_")) & set(_LONGITUDES.split()))
    if not in_degrees and (np.abs([xs, ys]) >= 1000).any():
        xs, ys = (_ordinates(table[column], _grid_ordinate) for column in (x, y))
    known = np.isfinite(xs) & np.isfinite(ys)
    if in_degrees:
        known &= (xs != 0) | (ys != 0)  # what a geocoder leaves when it fails
    points = np.full(len(table), None, dtype=object)
    points[known] = shapely.points(xs[known], ys[known])
    return _with_geometry(table, (x, y), points, WGS84 if in_degrees else None)


def _from_wkt(table: pd.DataFrame, column: str, source: object) -> gpd.GeoDataFrame:
    matches = [_WKT.match(text or "") for text in texts(table[column])]
    codes = sorted({match[1] for match in matches if match and match[1]})
    if len(codes) > 1:
        cause = tr('Column "{column}" mixes the SRIDs {codes}.', column=column, codes=listed(codes))
        raise InputError(cause, tr("Save it in one CRS."), source, code="mixed-crs")
    written = np.array([match and match[2] for match in matches], dtype=object)
    with np.errstate(all="ignore"):  # a row whose numbers overflow is listed later
        shapes = shapely.from_wkt(written, on_invalid="ignore")
    crs: CRS | str | None = WGS84 if _is_lon_lat(column) else None
    if codes:
        crs = parse_crs(f"EPSG:{codes[0]}", source)
    return _with_geometry(table, (column,), shapes, crs)


def _with_geometry(
    table: pd.DataFrame, columns: tuple[str, ...], shapes: np.ndarray, crs: CRS | str | None
) -> gpd.GeoDataFrame:
    lost = table.loc[shapely.is_missing(shapes), list(columns)]
    unread = {row: "; ".join(filter(None, texts(cells)))[:60] for row, cells in lost.iterrows()}
    outlines = columns if len(columns) == 1 else ()  # too long to show as a column
    geometry = gpd.GeoSeries(shapes, index=table.index, crs=crs)
    frame = gpd.GeoDataFrame(table.drop(columns=["geometry", *outlines], errors="ignore"), geometry=geometry)
    frame.attrs[PLACE_CELLS] = PlaceCells(columns, unread)
    return frame
