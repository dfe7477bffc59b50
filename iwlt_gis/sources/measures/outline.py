"""The water's areas as one shape, and the distance across it to a bank."""

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

Floats = NDArray[np.float64]

_CRACK_M = 0.1
_BATCH = 20_000


def as_one_water(areas: gpd.GeoSeries) -> BaseGeometry:
    """Neighbouring areas seldom meet exactly; a crack between them is no bank."""
    grown = shapely.buffer(np.asarray(areas.dropna(), dtype=object), _CRACK_M, join_style="mitre")
    return shapely.union_all(grown).buffer(-_CRACK_M, join_style="mitre")


class WaterOutline:
    def __init__(self, areas: gpd.GeoSeries) -> None:
        self.water = as_one_water(areas)
        shapely.prepare(self.water)
        xy, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(self.water)), return_index=True)
        sides = np.stack([xy[:-1], xy[1:]], axis=1)[ring[:-1] == ring[1:]]
        self._banks = shapely.STRtree(np.asarray(shapely.linestrings(sides)) if len(sides) else [])

    def is_wet(self, xy: Floats) -> NDArray[np.bool_]:
        return np.asarray(shapely.contains_xy(self.water, xy[:, 0], xy[:, 1]))

    def to_bank_m(self, xy: Floats, directions: Floats, reach_m: float) -> Floats:
        """From each spot along its unit vector; infinite if no bank is within reach."""
        distances_m = np.full(len(xy), np.inf)
        for first in range(0, len(xy), _BATCH):
            starts = xy[first : first + _BATCH]
            ends = starts + reach_m * directions[first : first + _BATCH]
            rays = np.asarray(shapely.linestrings(np.stack([starts, ends], axis=1)))
            ray, bank = self._banks.query(rays, "intersects")
            hits = shapely.intersection(rays[ray], self._banks.geometries[bank])
            np.fmin.at(distances_m, first + ray, shapely.distance(shapely.points(starts[ray]), hits))
        return distances_m
