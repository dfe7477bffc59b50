"""Widths of waterways, measured across the water's outline."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.sources.measures.stations import stations

STEP_M = 5
REACH_M = 100  # to each side; wider water counts as this wide
MIN_COVER = 0.5
_BATCH = 20_000


def measured_widths(lines: gpd.GeoSeries, areas: gpd.GeoSeries) -> pd.Series:
    """Each line's narrowest cross-section from bank to bank, NaN where most of it lies outside the areas."""
    # Neighbouring areas seldom meet exactly; a crack between them is no bank.
    water = shapely.union_all(areas.buffer(0.1, join_style="mitre").to_numpy()).buffer(-0.1, join_style="mitre")
    shapely.prepare(water)
    rows, along_m = stations(lines.to_numpy(), STEP_M)
    shapes = lines.to_numpy()[rows]
    centres, behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(shapes, np.maximum(along_m + shift_m, 0)))
        for shift_m in (0, -2, 2)
    )
    heading = ahead - behind
    across = heading[:, ::-1] * [1, -1] / np.maximum(np.hypot(*heading.T), 1e-9)[:, None]
    widths_m = np.full(len(rows), np.nan)
    wet = np.flatnonzero(shapely.contains_xy(water, *centres.T))
    banks = _banks(water)
    for first in range(0, len(wet), _BATCH):
        batch = wet[first : first + _BATCH]
        widths_m[batch] = sum(_to_bank_m(centres[batch], side * across[batch], banks) for side in (1, -1))
    by_line = pd.Series(widths_m).groupby(rows)
    return by_line.min().round(1).where(by_line.count() / by_line.size() >= MIN_COVER).set_axis(lines.index)


def _banks(water: shapely.Geometry) -> shapely.STRtree:
    xy, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(water)), return_index=True)
    return shapely.STRtree(shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1)[ring[:-1] == ring[1:]]))


def _to_bank_m(centres: np.ndarray, directions: np.ndarray, banks: shapely.STRtree) -> np.ndarray:
    rays = shapely.linestrings(np.stack([centres, centres + REACH_M * directions], axis=1))
    ray, bank = banks.query(rays, "intersects")
    hits_m = shapely.distance(shapely.points(centres[ray]), shapely.intersection(rays[ray], banks.geometries[bank]))
    distances_m = np.full(len(centres), float(REACH_M))
    np.fmin.at(distances_m, ray, hits_m)
    return distances_m
