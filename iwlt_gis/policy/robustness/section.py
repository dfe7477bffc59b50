"""One part of a stress test's result: on the map, in charts, in words and in figures."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import pandas as pd

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.results.files import Charts


@dataclass(frozen=True)
class Section:
    layers: dict[str, pd.DataFrame]
    charts: Charts
    lines: list[str]
    figures: dict[str, Any]

    def __add__(self, other: "Section") -> "Section":
        charts = {**self.charts, **other.charts}
        return Section(self.layers | other.layers, charts, self.lines + other.lines, self.figures | other.figures)


def at_satellites(rows: pd.DataFrame, field: str, satellites: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    points = satellites.set_index("id").geometry.loc[list(rows[field])]
    return map_layer(rows.reset_index(drop=True), list(points), satellites.crs, "Point")
