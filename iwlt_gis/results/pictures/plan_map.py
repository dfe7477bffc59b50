"""A plan file as the picture and the web map see it."""

from math import atan2, degrees
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import damaged
from iwlt_gis.model.scenario_loading import make_scenario
from iwlt_gis.results.plans.plan_schema import read_kpis, read_plan_layer, read_plan_meta
from iwlt_gis.results.styles.base_map import BEAMS_ACROSS, CANAL_WIDTH_M, WIDEST_DRAWN_M

_SHOWN_KPIS = ("served_share", "demand", "satellites", "vessels", "staff", "street_km", "water_km")
_MARGIN = 0.06
_LONGEST_LABEL = 26


def map_label(name: str) -> str:
    """A name short enough to stand on the map: a long one stops at its first comma."""
    name = name if len(name) <= _LONGEST_LABEL else name.split(",")[0]
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1].rstrip(" ,") + "…"


class CanalName(NamedTuple):
    text: str
    x: float
    y: float
    angle: float  # degrees anticlockwise, never upside down
    length_m: float


class PlanMap:
    def __init__(self, path: PathLike) -> None:
        self.path = path
        self.meta = read_plan_meta(path)
        self.unit = make_scenario(self.meta["scenario"], source=path).unit
        self.kpis = read_kpis(path, _SHOWN_KPIS)
        self._layers: dict[str, gpd.GeoDataFrame] = {}

    def __getitem__(self, name: str) -> gpd.GeoDataFrame:
        """A layer's drawable rows. Where it has ids and names, a missing name is the id."""
        if name not in self._layers:
            layer = read_plan_layer(self.path, name)
            if name in ("satellites", "depots", "customers"):
                layer = layer.assign(name=layer["name"].fillna(layer["id"]))
            self._layers[name] = layer
        return self._layers[name]

    @property
    def open_satellites(self) -> gpd.GeoDataFrame:
        return self["satellites"][self["satellites"]["open"].astype(bool)]

    @property
    def unserved(self) -> gpd.GeoDataFrame:
        return self["customers"][self["customers"]["reason"].notna()]

    @property
    def served(self) -> gpd.GeoDataFrame:
        return self["customers"].drop(self.unserved.index)

    @property
    def unused_candidates(self) -> gpd.GeoDataFrame:
        """None are shown on the map of a day with no vessels."""
        return self["satellites"].drop(self.open_satellites.index).iloc[: None if self.kpis["vessels"] else 0]

    def used_depots(self) -> gpd.GeoDataFrame:
        legs = (self["vessel_routes"], self["street_routes"])
        used = {key for leg in legs for key in leg.loc[leg["from_kind"] == "depot", "from_id"]}
        return self["depots"][self["depots"]["id"].isin(used)]

    def canal_widths_m(self) -> np.ndarray:
        widths, beams = (self["waterways"][field].astype(float) for field in ("width_m", "max_beam_m"))
        guesses = np.where(beams > 0, beams * BEAMS_ACROSS, CANAL_WIDTH_M)
        return np.minimum(np.where(widths > 0, widths, guesses), WIDEST_DRAWN_M)

    def bounds(self) -> tuple[float, float, float, float]:
        """The customers and open satellites, and the depots unless they would shrink the rest."""
        shapes = [*self["customers"].geometry, *self.open_satellites.geometry] or list(self["waterways"].geometry)
        if not (shapes := shapes or list(self["streets"].geometry)):
            raise damaged(self.path, "it has nothing to draw")
        core = shapely.total_bounds(shapes)
        reach = max(core[2] - core[0], core[3] - core[1], 300)
        shapes += [one for one in self.used_depots().geometry if one.distance(shapely.box(*core)) < 0.3 * reach]
        west, south, east, north = shapely.total_bounds(shapes)
        margin = _MARGIN * reach
        return west - margin, south - margin, east + margin, north + margin

    def canal_names(self) -> list[CanalName]:
        """At the middle of each canal's longest stretch in view, the longest canals first."""
        names = []
        view = self.bounds()
        for text, lines in self["waterways"].groupby("name")["geometry"]:
            parts = shapely.get_parts(shapely.line_merge(shapely.union_all(lines.to_numpy())))
            parts = shapely.get_parts(shapely.clip_by_rect(parts, *view))
            if len(parts):
                longest = parts[np.argmax(shapely.length(parts))]
                before, after = (longest.interpolate(longest.length / 2 + step) for step in (-40, 40))
                angle = (degrees(atan2(after.y - before.y, after.x - before.x)) + 90) % 180 - 90
                names.append(CanalName(text, (before.x + after.x) / 2, (before.y + after.y) / 2, angle, longest.length))
        return sorted(names, key=lambda name: -name.length_m)
