"""Depths of waterways, from a raster of depths or bed levels."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.formats.offline import OFFLINE_OPTIONS, no_way_round_the_proxy, refuse_pointer
from iwlt_gis.sources.measures.stations import stations
from iwlt_gis.sources.recipes.recipe import RasterRule
from iwlt_gis.sources.values.crs import parse_crs

if TYPE_CHECKING:
    from rasterio import DatasetReader

Floats = NDArray[np.float64]

RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".nc", ".vrt", ".bag")

# Formats that hold their own cells. Others, such as VRT and WMS, may lead GDAL anywhere.
_FORMATS = (
    "GTiff AAIGrid GRASSASCIIGrid XYZ HFA netCDF BAG S102 GPKG SAGA GSAG GSBG GS7BG EHdr ENVI RST AIG PCRaster "
    "JP2OpenJPEG DTED USGSDEM"
)
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_AS_GEOTIFF = mark("Save it as a GeoTIFF.")
_TILE = 1024
_LONGEST_STEP_M = 10
_MOST_SAMPLES = 3_000_000


def sounded_depths(lines: gpd.GeoSeries, rule: RasterRule, reference_level_m: float | None) -> "pd.Series[float]":
    """Each line's depth, NaN where too little of it has data.

    The raster holds bed levels if a reference level is given, and depths if not. It is read every half cell
    along the centre line, without interpolation.
    """
    rows, values = _samples(lines, rule)
    with np.errstate(over="ignore"):  # most rasters hold -9999.9 in single precision
        is_missing = np.isin(values.astype(np.float32), np.array(rule.missing).astype(np.float32))
    values = np.where(is_missing, np.nan, values) * rule.scale + rule.offset
    depths = values if reference_level_m is None else reference_level_m - values
    known = depths[np.isfinite(depths)]
    if not known.size:
        cause = tr("The raster has no data under any waterway.")
        raise InputError(cause, tr("Check its CRS and its extent."), rule.file, code="raster-elsewhere")
    if (known < 0).mean() > 0.5:
        raise _dry_error(rule, holds_depths=reference_level_m is None)
    by_line = pd.Series(depths).groupby(rows)
    depth_m = by_line.quantile(rule.percentile / 100, interpolation="lower").clip(lower=0).round(3)
    return depth_m.where(by_line.count() / by_line.size() >= rule.min_cover).set_axis(lines.index)


def _dry_error(rule: RasterRule, *, holds_depths: bool) -> InputError:
    if holds_depths:
        remedy = mark("If it holds bed levels ({option}), give it as such. Otherwise check reference_level_m.")
    else:
        remedy = mark("If it holds depths ({option}), give it as such. Otherwise check reference_level_m.")
    option = option_name("build", "bed_level" if holds_depths else "depth")
    cause = tr("By this raster most of the waterways lie above the water.")
    return InputError(cause, tr(remedy, option=option), rule.file, code="raster-dry")


def raster_overview(path: Path) -> tuple[Floats, bool]:
    """Values from the middle of the raster, and whether it has a CRS."""
    with _opened(path) as raster:
        window = tuple((max(size // 2 - 1500, 0), min(size // 2 + 1500, size)) for size in raster.shape)
        # At full size, since GDAL would look for a smaller copy in another file, of any format.
        values = raster.read(1, window=window, masked=True).compressed()
        return values[np.isfinite(values)] * raster.scales[0] + raster.offsets[0], bool(raster.crs)


@contextmanager
def _opened(path: PathLike) -> Iterator["DatasetReader"]:
    import rasterio

    file = limits.readable_file(path)
    refuse_pointer(file, tr(_AS_GEOTIFF))
    _refuse_foreign_mask(file)
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            no_way_round_the_proxy(),
            rasterio.Env(**OFFLINE_OPTIONS),
            rasterio.DatasetReader(str(file.absolute()), driver=_FORMATS.split()) as raster,
        ):
            limits.within_limit(raster.width * raster.height, limits.MAX_RASTER_CELLS, "cells", file)
            _require_values_on_a_map(raster, file)
            yield raster
    except rasterio.errors.RasterioError as error:
        cause = tr("It cannot be read as a raster: {error}", error=str(error))
        raise InputError(cause, tr(_AS_GEOTIFF), file, code="unreadable-raster") from error


def _require_values_on_a_map(raster: "DatasetReader", file: Path) -> None:
    if not raster.count:
        cause = tr("It holds several rasters, or none.")
        raise InputError(cause, tr("Save the right one as a GeoTIFF."), file, code="several-rasters")
    if raster.colorinterp[0].name in ("red", "palette") and raster.dtypes[0] == "uint8":
        cause = tr("It is a picture: its cells are colours.")
        raise InputError(cause, tr("Use the raster of values behind it."), file, code="raster-is-picture")
    if raster.transform.is_identity or raster.transform.is_degenerate:
        cause = tr("The raster does not say where it lies.")
        raise InputError(cause, tr("Keep its world file (.tfw) beside it."), file, code="raster-without-place")


def _refuse_foreign_mask(file: Path) -> None:
    """GDAL writes a mask beside a raster as a TIFF, but would open one of any format."""
    for mask in (path for path in file.parent.iterdir() if path.name.lower() == f"{file.name.lower()}.msk"):
        if not next(limits.chunks(limits.readable_file(mask))).startswith(_TIFF_STARTS):
            cause = tr("This mask is not a TIFF, and may point to other files.")
            raise InputError(cause, tr("Take it away."), mask, code="foreign-mask")


def _samples(lines: gpd.GeoSeries, rule: RasterRule) -> tuple[NDArray[np.intp], Floats]:
    with _opened(rule.file) as raster:
        if rule.band > raster.count:
            cause = tr("The raster has no band {band}.", band=rule.band)
            raise InputError(cause, tr("It has {bands}.", bands=raster.count), rule.file, code="no-such-band")
        to_raster = Transformer.from_crs(lines.crs, _crs_of(raster, rule), always_xy=True)
        to_cells = np.reshape(~raster.transform, (3, 3))[:2]

        def cells(xy: Floats) -> Floats:
            return np.column_stack([*to_raster.transform(*xy.T), np.ones(len(xy))]) @ to_cells.T

        start = shapely.get_coordinates(lines.iloc[len(lines) // 2])[0]
        cells_per_m = np.ptp(cells(start + np.array([[0, 0], [1, 0], [0, 1]])), axis=0).max()
        step_m = max(np.fmin(0.5 / cells_per_m, _LONGEST_STEP_M), 0.25, lines.length.sum() / _MOST_SAMPLES)
        rows, along_m = stations(lines.to_numpy(), step_m)
        xy = shapely.get_coordinates(shapely.line_interpolate_point(lines.to_numpy()[rows], along_m))
        return rows, _read_cells(raster, rule.band, cells(xy))


def _crs_of(raster: "DatasetReader", rule: RasterRule) -> CRS:
    if not rule.crs and not raster.crs:
        remedy = tr(
            "Give it with {option} depth=EPSG:N or {option} bed_level=EPSG:N, or as crs in the recipe.",
            option=option_name("build", "crs"),
        )
        raise InputError(tr("The raster has no CRS (coordinate reference system)."), remedy, rule.file, code="no-crs")
    return parse_crs(rule.crs or raster.crs.to_wkt(), rule.file)


def _read_cells(raster: "DatasetReader", band: int, cells: Floats) -> Floats:
    """Only the tiles under a waterway are read, so a large raster takes little memory."""
    values = np.full(len(cells), np.nan)
    inside = np.flatnonzero(((cells >= 0) & (cells < [raster.width, raster.height])).all(axis=1))
    columns, rows = cells[inside].astype(int).T
    for members in pd.Series(inside).groupby([rows // _TILE, columns // _TILE]).indices.values():
        row = rows[members]
        column = columns[members]
        window = ((row.min(), row.max() + 1), (column.min(), column.max() + 1))
        tile = raster.read(band, window=window, masked=True).astype(float).filled(np.nan)
        values[inside[members]] = tile[row - row.min(), column - column.min()]
    scaled: Floats = values * float(raster.scales[band - 1]) + float(raster.offsets[band - 1])
    return scaled
