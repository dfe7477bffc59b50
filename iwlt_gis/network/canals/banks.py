"""How much room the water's outline leaves at a spot."""

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.network.graphs.arrays import Floats

_BANK_STEP_M = 2.0
_CRACK_M = 0.1  # neighbouring areas seldom meet exactly, and a crack between them is no bank
_NEAR_M = 25.0  # a line this near to mapped water runs under a bridge or along its edge, not through unmapped water
_WIDEST_M = 400.0
_STEPS_TO_MIDDLE = 2


class Banks:
    def __init__(self, areas: gpd.GeoDataFrame) -> None:
        from scipy.spatial import KDTree  # slow to import, and only turning needs it

        shapes = np.asarray(areas.geometry.dropna(), dtype=object)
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
        away_m, _ = self._points.query(xy, distance_upper_bound=_WIDEST_M / 2)
        room_m[away_m <= _NEAR_M] = 0
        room_m[is_wet] = _WIDEST_M
        measured = is_wet & np.isfinite(away_m)
        room_m[measured] = (2 * (self._radius_m(xy[measured]) - _CRACK_M)).round(1).clip(0, _WIDEST_M)
        return room_m

    def _radius_m(self, spots: Floats) -> Floats:
        """A centre line is seldom in the middle, so each spot steps towards it, away from the nearest bank."""
        away_m, nearest = self._points.query(spots)
        radius_m: Floats = np.asarray(away_m)
        for _ in range(_STEPS_TO_MIDDLE):
            outwards = (spots - self._points.data[nearest]) / np.maximum(away_m, 1e-9)[:, None]
            # Going as far again finds the other bank, if that is near. The middle is then half of what is left.
            beyond_m, _ = self._points.query(spots + outwards * away_m[:, None])
            spots = spots + outwards * np.minimum(beyond_m / 2, away_m)[:, None]
            away_m, nearest = self._points.query(spots)
            radius_m = np.maximum(radius_m, away_m)
        return radius_m
