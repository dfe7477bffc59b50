"""OpenStreetMap as a supplier of layers, from a file or a download, cut to an area."""

import geopandas as gpd
import shapely

from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm import download
from iwlt_gis.sources.osm.data import OsmData
from iwlt_gis.sources.osm.outlines import osm_customers, osm_water_areas
from iwlt_gis.sources.osm.reading import read_osm
from iwlt_gis.sources.osm.streets import osm_streets
from iwlt_gis.sources.osm.structures import osm_structures
from iwlt_gis.sources.osm.waterways import osm_waterways
from iwlt_gis.sources.recipes.recipe import Lookup, OsmRule
from iwlt_gis.sources.recipes.rows import read_areas
from iwlt_gis.sources.values.crs import WGS84

OSM_LAYERS = ("waterways", "streets", "customers", "water_areas", "structures")


class OsmSupply:
    def __init__(self, rule: OsmRule, notes: Notes, *, refresh: bool = False) -> None:
        self._rule = rule
        self._notes = notes
        self._area: shapely.Geometry | None = None
        if rule.place:
            name, self._area = download.place_outline(rule, refresh=refresh)
            notes.remark("area", "assumed", f'"{rule.place}" is taken to be {name}')
        elif rule.area:
            self._area = read_areas(Lookup(file=rule.area)).to_crs(WGS84).union_all()
        elif rule.bbox:
            self._area = shapely.box(*rule.bbox)
        file = rule.file or download.downloaded(self._area, rule, refresh=refresh)
        self.data: OsmData = read_osm(file, rule.businesses, self._area)

    def layer(self, name: str, waterways: gpd.GeoDataFrame | None = None) -> gpd.GeoDataFrame:
        """In our field names. Structures are placed on the waterways given; all else is in degrees."""
        if name == "structures":
            return osm_structures(self.data, waterways, self._notes)
        if name == "customers":
            frame = osm_customers(self.data, self._rule.businesses, self._notes)
        else:
            make = {"waterways": osm_waterways, "streets": osm_streets, "water_areas": osm_water_areas}[name]
            frame = make(self.data, self._notes)
        # A line that leaves the area is kept up to its next junction.
        return frame if self._area is None else frame.iloc[sorted(frame.sindex.query(self._area, "intersects"))]
