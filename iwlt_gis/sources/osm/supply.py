"""OpenStreetMap as a supplier of layers, from a file or a download, cut to an area."""

from collections.abc import Callable

import geopandas as gpd
import shapely
from shapely.geometry.base import BaseGeometry

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm import download
from iwlt_gis.sources.osm.data import OsmData
from iwlt_gis.sources.osm.outlines import osm_buildings, osm_customers, osm_landings, osm_parks
from iwlt_gis.sources.osm.reading import read_osm
from iwlt_gis.sources.osm.streets import osm_streets
from iwlt_gis.sources.osm.structures.layer import osm_structures
from iwlt_gis.sources.osm.water_areas import osm_water_areas
from iwlt_gis.sources.osm.waterways import osm_waterways
from iwlt_gis.sources.recipes.recipe import Lookup, OsmRule
from iwlt_gis.sources.recipes.rows import read_areas
from iwlt_gis.sources.values.crs import WGS84

OSM_LAYERS = ("waterways", "streets", "customers", "water_areas", "structures", "landings", "buildings", "parks")


class OsmSupply:
    def __init__(self, rule: OsmRule, notes: Notes, *, refresh: bool = False) -> None:
        self._rule = rule
        self._notes = notes
        self._area = _area_of(rule, notes, refresh)
        if rule.file or self._area is None:
            self.data: OsmData = read_osm(str(rule.file), rule.businesses, self._area)
        else:
            self.data = read_osm(download.downloaded(self._area, rule, refresh=refresh))
            self.data.has_too_many_buildings = download.area_km2(self._area) > download.MAX_KM2_WITH_BUILDINGS

    def layer(self, name: str, waterways: gpd.GeoDataFrame | None = None) -> gpd.GeoDataFrame:
        """In our field names. Structures are placed on the waterways given; all else is in degrees."""
        data = self.data
        notes = self._notes
        if name == "structures" and waterways is not None:
            return osm_structures(data, waterways, notes)
        makers: dict[str, Callable[[], gpd.GeoDataFrame]] = {
            "waterways": lambda: osm_waterways(data, notes),
            "streets": lambda: osm_streets(data, notes),
            "customers": lambda: osm_customers(data, self._rule.businesses, notes),
            "water_areas": lambda: osm_water_areas(data, notes),
            "landings": lambda: osm_landings(data),
            "buildings": lambda: osm_buildings(data, notes),
            "parks": lambda: osm_parks(data),
        }
        frame = makers[name]()
        # A line that leaves the area is kept up to its next junction.
        return frame if self._area is None else frame.iloc[sorted(frame.sindex.query(self._area, "intersects"))]


def _area_of(rule: OsmRule, notes: Notes, refresh: bool) -> BaseGeometry | None:
    if rule.place:
        name, outline = download.place_outline(rule, refresh=refresh)
        text = tr('"{place}" is taken to be {name}.', place=rule.place, name=name)
        notes.remark("area", "assumed", text, code="place-found")
        return outline
    if rule.area:
        return read_areas(Lookup(file=rule.area)).to_crs(WGS84).union_all()
    return shapely.box(*rule.bbox) if rule.bbox else None
