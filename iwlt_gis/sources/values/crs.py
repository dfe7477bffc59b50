"""Coordinate systems: checking a layer's own, and choosing one that measures in true metres."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import CRSError, ProjError

from iwlt_gis.core.errors import InputError

WGS84 = "EPSG:4326"
MAX_SCALE_ERROR = 0.001


def parse_crs(text: object, source: object = "") -> CRS:
    try:
        return CRS.from_user_input(text)
    except CRSError as error:
        raise InputError(f'"{text}" is not a known CRS.', "Write it as EPSG:28992.", source) from error


def has_crs(frame: gpd.GeoDataFrame) -> bool:
    """A GeoPackage saved without a CRS records an "undefined" one."""
    crs = frame.crs
    return crs is not None and (crs.is_projected or crs.is_geographic) and not crs.name.startswith("Undefined")


def fits_degrees(frame: gpd.GeoDataFrame) -> np.ndarray:
    """For each row with a geometry, whether its coordinates could be longitudes and latitudes."""
    return (frame.bounds.dropna().abs() <= [360, 90, 360, 90]).all(axis=1).to_numpy()


def require_crs(frame: gpd.GeoDataFrame, layer: str, source: object) -> None:
    """Refuse a layer that cannot be placed on the earth."""
    fits = fits_degrees(frame)
    example = f"--crs {layer}={WGS84 if fits.all() else 'EPSG:N'}"
    remedy = f"Give it with build's {example} or as crs in the recipe, or save the layer with its CRS."
    if not has_crs(frame):
        hint = " Its coordinates look like degrees." if fits.size and fits.all() else ""
        raise InputError(f"The {layer} layer has no CRS (coordinate reference system).{hint}", remedy, source)
    if frame.crs.is_geographic and fits.size and fits.mean() < 0.5:
        raise InputError(f"The CRS of the {layer} layer is in degrees, but its coordinates are not.", remedy, source)


def centre_of(frame: gpd.GeoDataFrame) -> tuple[float, float]:
    """Longitude and latitude of the layer's middle, which a few stray rows do not move."""
    bounds = frame.bounds.dropna()
    x, y = (np.quantile(bounds[column], 0.5, method="lower") for column in ("minx", "miny"))
    return Transformer.from_crs(frame.crs, WGS84, always_xy=True).transform(x, y)


def measures_true(crs: CRS, centre: tuple[float, float]) -> bool:
    """Whether a metre on the map is a metre on the ground there, in every direction."""
    if not crs.is_projected or crs.axis_info[0].unit_conversion_factor != 1:
        return False
    lons, lats, _ = Geod(ellps="WGS84").fwd([centre[0]] * 4, [centre[1]] * 4, [0, 0, 45, 90], [0, 100, 100, 100])
    try:
        xs, ys = np.array(Transformer.from_crs(WGS84, crs, always_xy=True).transform(lons, lats, errcheck=True))
    except ProjError:
        return False
    return bool(np.allclose(np.hypot(xs[1:] - xs[0], ys[1:] - ys[0]), 100, rtol=MAX_SCALE_ERROR))


def study_crs(frames: Sequence[gpd.GeoDataFrame], wanted: str | None = None) -> CRS:
    """The first layer's CRS that has an EPSG code and true metres, or else the UTM zone of the first layer."""
    lon, lat = centre = centre_of(frames[0])
    if not np.isfinite(centre).all():
        raise InputError("The coordinates lie outside their CRS.", "Check the CRS of each layer.")
    if wanted:
        if not measures_true(crs := parse_crs(wanted), centre):
            remedy = "Choose the national grid, or leave the recipe's crs out."
            raise InputError(f'"{wanted}" does not measure in true metres at this place.', remedy)
        return crs
    for frame in frames:
        if measures_true(flat := frame.crs.to_2d(), centre) and (code := flat.to_epsg()):
            return CRS.from_epsg(code)
    return CRS.from_epsg((32601 if lat >= 0 else 32701) + int((lon + 180) % 360 // 6))
