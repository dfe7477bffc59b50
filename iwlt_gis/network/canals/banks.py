"""How much room the water's outline leaves at a spot."""

import geopandas as gpd
import numpy as np
import shapely
from scipy.spatial import KDTree

from iwlt_gis.network.graphs.arrays import Floats

_BANK_STEP_M = 2.0
_CRACK_M = 0.1  # neighbouring areas seldom meet exactly, and a crack between them is no bank
_NEAR_M = 25.0  # a line this near to mapped water runs under a bridge or along its edge, not through unmapped water
_WIDEST_M = 400.0


class Banks:
    def __init__(self, areas: gpd.GeoDataFrame) -> None:
        shapes = areas.geometry.dropna().to_numpy()
        self._water = shapely.union_all(shapely.buffer(shapes, _CRACK_M, join_style="mitre"))
        shapely.prepare(self._water)
        outline = shapely.segmentize(shapely.get_rings(shapely.get_parts(self._water)), _BANK_STEP_M)
        self._points = KDTree(shapely.get_coordinates(outline), balanced_tree=False, compact_nodes=False)

    def room_m(self, xy: Floats) -> Floats:
        """Across the widest circle of water that lies at or beside each spot; NaN where no water is mapped."""
        room_m = np.full(len(xy), np.nan)
        if self._water.is_empty:
            return room_m
        is_wet = shapely.contains_xy(self._water, xy[:, 0], xy[:, 1])
        away_m, nearest = self._points.query(xy, distance_upper_bound=_WIDEST_M / 2)
        room_m[away_m <= _NEAR_M] = 0
        room_m[is_wet] = _WIDEST_M
        measured = is_wet & (away_m > 0) & np.isfinite(away_m)
        spots = xy[measured]
        away_m = away_m[measured]
        # A centre line is seldom in the middle. Look as far again from the nearest bank: that finds the other one.
        outwards = (spots - self._points.data[nearest[measured]]) / away_m[:, None]
        beyond_m, _ = self._points.query(spots + outwards * away_m[:, None])
        middle_m, _ = self._points.query(spots + outwards * beyond_m[:, None] / 2)
        room_m[measured] = (2 * (np.maximum(away_m, middle_m) - _CRACK_M)).round(1).clip(0, _WIDEST_M)
        return room_m
