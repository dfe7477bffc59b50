"""The way across wide water, from a waterway's centre line to a place on the bank."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely
from shapely.ops import substring

WIDE_FROM_M = 40.0  # nearer the centre line than this, a vessel lies alongside without leaving its course

_WIDEST_M = 3000.0
_MOST_LINES = 12  # that are tried for one place, the nearest first
_CRACK_M = 2.0  # between two water areas, or between a centre line and its water
_LAND_WEIGHT = 5  # a metre over land tells against a waterway as much as so many over water


@dataclass(frozen=True, slots=True)
class Crossing:
    waterway: int  # its row
    line: shapely.LineString  # from the centre line to the bank
    ashore_m: float  # from there to the place


class WideWater:
    """Water is known to be wide by its areas or, outside those, by a waterway's width."""

    def __init__(self, layers: Mapping[str, gpd.GeoDataFrame]) -> None:
        waterways = layers["waterways"]
        streets = layers["streets"]
        self._lines = shapely.STRtree(waterways.geometry.to_numpy())
        self._half_width_m = np.nan_to_num(waterways["width_m"].to_numpy(dtype=float)).clip(0) / 2
        self._is_open_air = ((waterways["covered"] != 1) & (waterways["level"].fillna(0) == 0)).to_numpy()
        self._areas = shapely.STRtree(layers["water_areas"].geometry.to_numpy())
        self._bridges = shapely.STRtree(streets.geometry.to_numpy()[(streets["level"] > 0).to_numpy()])

    @property
    def is_known(self) -> bool:
        return bool(len(self._areas.geometries) or (self._half_width_m > WIDE_FROM_M).any())

    def crossing(self, place: shapely.Point, among: Collection[int] = ()) -> Crossing | None:
        """From the waterway whose water comes nearest to the place, if that water is wide. ``among`` are rows."""
        rows = np.array(list(among), dtype=np.intp) if among else self._lines.query(place, "dwithin", _WIDEST_M)
        rows = rows[self._is_open_air[rows]]
        away_m = shapely.distance(place, self._lines.geometries[rows])
        best = None
        least_cost = np.inf
        for nearest in np.argsort(away_m, kind="stable")[:_MOST_LINES]:
            if away_m[nearest] >= least_cost:
                break
            connector = shapely.shortest_line(self._lines.geometries[rows[nearest]], place)
            afloat_m = self._afloat_m(connector, rows[nearest])
            cost = afloat_m + _LAND_WEIGHT * (away_m[nearest] - afloat_m)
            if cost < least_cost:
                least_cost = cost
                best = (int(rows[nearest]), connector, afloat_m)
        if best is None or best[2] <= WIDE_FROM_M:
            return None
        row, connector, afloat_m = best
        return Crossing(row, shapely.LineString(substring(connector, 0, afloat_m).coords), connector.length - afloat_m)

    def _afloat_m(self, connector: shapely.LineString, row: int) -> float:
        """How far one sails along the connector before land, or a bridge of which nothing is known, is in the way."""
        wet = shapely.get_parts(shapely.intersection(connector, self._areas.geometries[self._areas.query(connector)]))
        start = shapely.get_point(connector, 0)
        afloat_m = 0.0
        for piece in sorted(wet[shapely.length(wet) > 0], key=start.distance):
            if start.distance(piece) <= afloat_m + _CRACK_M:
                afloat_m = max(afloat_m, start.distance(piece) + piece.length)
        afloat_m = afloat_m or min(self._half_width_m[row], connector.length)
        bridges = self._bridges.geometries[self._bridges.query(connector, "crosses")]
        bridge_m = shapely.distance(start, shapely.intersection(connector, bridges))
        # One right above the centre line is that waterway's own, and is among its structures.
        return float(min([afloat_m, *bridge_m[bridge_m > WIDE_FROM_M]]))
