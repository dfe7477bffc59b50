"""Widths of waterways, measured across the water's outline."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.sources.measures.outline import WaterOutline
from iwlt_gis.sources.measures.stations import stations

STEP_M = 5
REACH_M = 100  # to each side; wider water counts as this wide
MIN_COVER = 0.5


def measured_widths(lines: gpd.GeoSeries, areas: gpd.GeoSeries) -> "pd.Series[float]":
    """Each line's narrowest cross-section from bank to bank, NaN where most of it lies outside the areas."""
    outline = WaterOutline(areas)
    rows, along_m = stations(lines.to_numpy(), STEP_M)
    shapes = lines.to_numpy()[rows]
    centres, behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(shapes, np.maximum(along_m + shift_m, 0)))
        for shift_m in (0, -2, 2)
    )
    heading = ahead - behind
    across = heading[:, ::-1] * [1, -1] / np.maximum(np.hypot(*heading.T), 1e-9)[:, None]
    wet = outline.is_wet(centres)
    to_banks_m = [outline.to_bank_m(centres[wet], side * across[wet], REACH_M) for side in (1, -1)]
    widths_m = np.full(len(rows), np.nan)
    widths_m[wet] = np.minimum(to_banks_m, REACH_M).sum(axis=0)
    by_line = pd.Series(widths_m).groupby(rows)
    return by_line.min().round(1).where(by_line.count() / by_line.size() >= MIN_COVER).set_axis(lines.index)
