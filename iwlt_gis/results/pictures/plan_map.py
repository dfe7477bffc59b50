"""A plan file as the picture and the web map see it."""

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.catalogue.fleet_names import system_name
from iwlt_gis.catalogue.messages import restored, tr
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import damaged, layer_names, read_layer
from iwlt_gis.model.scenario_loading import make_scenario
from iwlt_gis.results.plans.plan_schema import read_kpis, read_plan_layer
from iwlt_gis.results.plans.stored_plan import read_plan_meta
from iwlt_gis.results.styles.base_map import BEAMS_ACROSS, CANAL_WIDTH_M, WIDEST_DRAWN_M

_SHOWN_KPIS = ("served_share", "demand", "satellites", "vessels", "staff", "street_km", "water_km")
_MARGIN = 0.06

Bounds = tuple[float, float, float, float]  # west, south, east, north


class PlanMap:
    def __init__(self, path: PathLike) -> None:
        self.path = path
        self.meta = read_plan_meta(path)
        self.scenario = make_scenario(self.meta["scenario"], source=path)
        self.unit = self.scenario.unit
        self.kpis = read_kpis(path, _SHOWN_KPIS)
        self._layers: dict[str, gpd.GeoDataFrame] = {}

    def __getitem__(self, name: str) -> gpd.GeoDataFrame:
        """A layer's drawable rows. Where it has ids and names, a missing name is the id."""
        if name not in self._layers:
            layer = read_plan_layer(self.path, name)
            if name in ("satellites", "depots", "customers"):
                layer = layer.assign(name=layer["name"].fillna(layer["id"]))
            if "reason_message" in layer:
                layer = layer.assign(reason=layer["reason_message"].fillna(layer["reason"]).map(restored, "ignore"))
            self._layers[name] = layer
        return self._layers[name]

    @property
    def name(self) -> str:
        return self.scenario.name or system_name(self.scenario.system, self.scenario.trucks.power, self.kpis)

    def scenery(self, name: str) -> list[shapely.Polygon]:
        """The buildings or the parks, which only some studies have."""
        if name not in layer_names(self.path):
            return []
        parts = shapely.get_parts(read_layer(self.path, name).get("geometry", default=[]))
        return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]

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

    def bounds(self) -> Bounds:
        """The customers and open satellites, and the depots unless they would shrink the rest."""
        shapes = [*self["customers"].geometry, *self.open_satellites.geometry] or list(self["waterways"].geometry)
        if not (shapes := shapes or list(self["streets"].geometry)):
            raise damaged(self.path, tr("It has nothing to draw."))
        core = shapely.total_bounds(shapes)
        reach = max(core[2] - core[0], core[3] - core[1], 300)
        shapes += [one for one in self.used_depots().geometry if one.distance(shapely.box(*core)) < 0.3 * reach]
        west, south, east, north = shapely.total_bounds(shapes)
        margin = _MARGIN * reach
        return west - margin, south - margin, east + margin, north + margin
