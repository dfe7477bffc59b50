"""One part of a stress test's result: on the map, in charts and in words."""

from dataclasses import dataclass

import geopandas as gpd
import pandas as pd

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.results.files import Charts


@dataclass(frozen=True)
class Section:
    layers: dict[str, pd.DataFrame]
    charts: Charts
    lines: list[str]

    def __add__(self, other: "Section") -> "Section":
        return Section(self.layers | other.layers, {**self.charts, **other.charts}, self.lines + other.lines)


def at_satellites(rows: pd.DataFrame, field: str, satellites: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    points = satellites.set_index("id").geometry.loc[list(rows[field])]
    return map_layer(rows.reset_index(drop=True), list(points), satellites.crs, "Point")
