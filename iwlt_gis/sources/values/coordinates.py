"""Geometry from a table's columns: longitude and latitude, x and y, WKT or EWKT."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.values.cells import column_key, each_distinct, required_column, texts
from iwlt_gis.sources.values.crs import WGS84, parse_crs
from iwlt_gis.sources.values.units import parse_number

_LONGITUDES = "lon lng long longitude longitudine longitud lengtegraad längengrad"
_LATITUDES = "lat latitude latitudine latitud breedtegraad breitengrad"
_EASTINGS = "x easting east xcoord coordx"
_NORTHINGS = "y northing north ycoord coordy"
_WKT = re.compile(r"(?:SRID=(\d+);\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*[ZM]*\s*\(.*)", re.I | re.S)
_DEGREES = re.compile(r"(\d[\d.,]*)\s*°?\s*(?:([\d.,]+)\s*['′’]\s*)?(?:([\d.,]+)\s*[\"″”]\s*)?([NESW])?", re.I)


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
            cause = f"Several columns may hold the coordinates: {listed(xs + ys)}."
            raise InputError(cause, "Name two of them as x and y in a recipe.", source)
    return table


def _named(table: pd.DataFrame, words: str) -> list[str]:
    exact = [column for column in table if column_key(column) in words.split()]
    telling = set(words.split()) - {"long", "east", "north"}
    return exact or [column for column in table if telling & set(column_key(column).split("_"))]


def _wkt_columns(table: pd.DataFrame) -> list[str]:
    return [c for c in table if any(isinstance(v, str) and _WKT.match(v) for v in table[c].dropna().head(5))]


def _is_lon_lat(column: str) -> bool:
    return re.search("(lng|lon|long)_?lat", column_key(column)) is not None


def _ordinate(text: str) -> float:
    number = parse_number(text)
    if np.isnan(number) and (match := _DEGREES.fullmatch(text)):
        degrees = sum(parse_number(part or "0") / 60**n for n, part in enumerate(match.groups()[:3]))
        return -degrees if (match[4] or "N").upper() in "SW" else degrees
    return number


def _from_pair(table: pd.DataFrame, x: str, y: str) -> gpd.GeoDataFrame:
    xs, ys = (each_distinct(texts(table[column]), _ordinate).to_numpy(float) for column in (x, y))
    in_degrees = bool(set(column_key(x).split("_")) & set(_LONGITUDES.split()))
    known = np.isfinite(xs) & np.isfinite(ys)
    if in_degrees:
        known &= (xs != 0) | (ys != 0)  # what a geocoder leaves when it fails
    points = np.full(len(table), None, dtype=object)
    points[known] = shapely.points(xs[known], ys[known])
    return _with_geometry(table, points, WGS84 if in_degrees else None)


def _from_wkt(table: pd.DataFrame, column: str, source: object) -> gpd.GeoDataFrame:
    matches = [_WKT.match(text or "") for text in texts(table[column])]
    codes = sorted({match[1] for match in matches if match and match[1]})
    if len(codes) > 1:
        raise InputError(f'Column "{column}" mixes the SRIDs {listed(codes)}.', "Save it in one CRS.", source)
    shapes = shapely.from_wkt(np.array([match and match[2] for match in matches], dtype=object), on_invalid="ignore")
    crs = parse_crs(f"EPSG:{codes[0]}", source) if codes else WGS84 if _is_lon_lat(column) else None
    return _with_geometry(table.drop(columns=column), shapes, crs)


def _with_geometry(table: pd.DataFrame, shapes: np.ndarray, crs: object) -> gpd.GeoDataFrame:
    geometry = gpd.GeoSeries(shapes, index=table.index, crs=crs)
    return gpd.GeoDataFrame(table.drop(columns="geometry", errors="ignore"), geometry=geometry)
