"""Coordinate systems: checking a layer's own, and choosing one that measures in true metres."""

import math
from collections import Counter
from collections.abc import Sequence

import geopandas as gpd
import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import CRSError, ProjError

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.layer_titles import layer_title

WGS84 = "EPSG:4326"
MAX_SCALE_ERROR = 0.001

_SAME_GRID_M = 250  # two readings of one grid differ by their shift of datum at most


def parse_crs(text: str, source: object = "") -> CRS:
    try:
        return CRS.from_user_input(text)
    except CRSError as error:
        cause = tr('"{text}" is not a known CRS.', text=text)
        raise InputError(cause, tr("Write it as EPSG:28992."), source, code="unknown-crs") from error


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
    title = layer_title(layer)
    example = f"{layer}={WGS84 if fits.all() else 'EPSG:N'}"
    remedy = tr(
        "Give it with {option} {example} or as crs in the recipe, or save the layer with its CRS.",
        option=option_name("build", "crs"),
        example=example,
    )
    if frame.crs is None or not has_crs(frame):
        cause = tr("The {layer} layer has no CRS (coordinate reference system).", layer=title)
        if fits.size and fits.all():
            cause = tr(
                "The {layer} layer has no CRS (coordinate reference system). Its coordinates look like degrees.",
                layer=title,
            )
        raise InputError(cause, remedy, source, code="no-crs")
    if frame.crs.is_geographic and fits.size and fits.mean() < 0.5:
        cause = tr("The CRS of the {layer} layer is in degrees, but its coordinates are not.", layer=title)
        raise InputError(cause, remedy, source, code="wrong-crs")


def centre_of(frame: gpd.GeoDataFrame) -> tuple[float, float]:
    """Longitude and latitude of the layer's middle, which a few stray rows do not move."""
    bounds = frame.bounds.dropna()
    x, y = (np.quantile(bounds[column], 0.5, method="lower") for column in ("minx", "miny"))
    lon, lat = Transformer.from_crs(frame.crs, WGS84, always_xy=True).transform(x, y)
    return float(lon), float(lat)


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


def study_crs(frames: Sequence[gpd.GeoDataFrame], wanted: str | None = None, others: Sequence[CRS] = ()) -> CRS:
    """The sources' national grid; or else their UTM zone; or else the zone of the first layer.

    ``others`` are the systems of sources that give no layer, such as an outline to clip to.
    """
    lon, lat = centre = centre_of(frames[0])
    if not np.isfinite(centre).all():
        cause = tr("The coordinates lie outside their CRS.")
        raise InputError(cause, tr("Check the CRS of each layer."), code="wrong-crs")
    if wanted:
        if not measures_true(crs := parse_crs(wanted), centre):
            cause = tr('"{crs}" does not measure in true metres at this place.', crs=wanted)
            remedy = tr("Choose the national grid, or leave the recipe's crs out.")
            raise InputError(cause, remedy, code="distorted-crs")
        return crs
    given = Counter(crs for crs in (*(frame.crs for frame in frames), *others) if crs is not None)
    usable: Counter[CRS] = Counter()
    for crs, count in given.items():
        if measures_true(crs.to_2d(), centre) and (registered := _registered(crs.to_2d(), centre)):
            usable[registered] += count
    own_zone = CRS.from_epsg((32601 if lat >= 0 else 32701) + int((lon + 180) % 360 // 6))
    # Many national grids are UTM zones too, but on a datum of their own.
    return max(usable, key=lambda crs: (not crs.name.startswith("WGS 84"), usable[crs]), default=own_zone)


def _registered(crs: CRS, centre: tuple[float, float]) -> CRS | None:
    """The same grid under its EPSG code. MapInfo and older programs save a grid without its code or its name."""
    if code := crs.to_epsg():
        return CRS.from_epsg(code)
    own = Transformer.from_crs(WGS84, crs, always_xy=True).transform(*centre)
    for info in query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(*centre, *centre)):
        known = CRS.from_epsg(info.code)
        if _ellipsoid_m(known) == _ellipsoid_m(crs) and _parameters(known) == _parameters(crs):
            place = Transformer.from_crs(WGS84, known, always_xy=True).transform(*centre)
            if math.dist(place, own) < _SAME_GRID_M and measures_true(known, centre):
                return known
    return None


def _ellipsoid_m(crs: CRS) -> int | None:
    return round(crs.ellipsoid.semi_minor_metre) if crs.ellipsoid else None


def _parameters(crs: CRS) -> list[float]:
    projection = (crs.source_crs if crs.is_bound and crs.source_crs else crs).coordinate_operation
    return sorted(round(float(parameter.value), 4) for parameter in projection.params) if projection else []
