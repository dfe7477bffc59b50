"""From a few OpenStreetMap ways to the distances that a vehicle or a vessel finds on them."""

import geopandas as gpd
import shapely

from iwlt_gis.model.scenario import Scenario, VehicleSettings
from iwlt_gis.network.graphs.places import as_places
from iwlt_gis.network.roads.access import street_access
from iwlt_gis.network.roads.streets import StreetNetwork
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.overpass import from_overpass
from iwlt_gis.sources.osm.streets import osm_streets
from iwlt_gis.sources.osm.structures.layer import osm_structures
from iwlt_gis.sources.osm.waterways import osm_waterways
from tests.made_in_memory import make_study
from tests.network.maps import routes
from tests.sources.osm_files import elements, spot

STEP_M = 11.23  # from one node to the next, eastwards
ROAD = "highway=residential"
CANAL = "waterway=canal"


def tags(text):
    """Pairs are parted by spaces, or by " | " if a value holds a space."""
    return dict(pair.split("=", 1) for pair in (text.split(" | ") if " | " in text else text.split()))


def _data(ways, nodes):
    objects = elements([(way, tags(text)) for way, text in ways], {n: tags(text) for n, text in (nodes or {}).items()})
    return from_overpass({"elements": objects}, "")


def _places(*nodes):
    points = [shapely.Point(spot(node)["lon"], spot(node)["lat"]) for node in nodes]
    return gpd.GeoDataFrame({"id": list(map(str, nodes))}, geometry=points, crs=4326).to_crs(28992)


class _Map:
    def noted(self, code):
        return " ".join(note.message() for note in self.notes.entries if note.code == code)


class Streets(_Map):
    def __init__(self, ways, nodes=None):
        self.notes = Notes()
        self.study = make_study(28992, {"streets": osm_streets(_data(ways, nodes), self.notes).to_crs(28992)})

    def steps(self, first, last, *, scenario=None, **vehicle):
        """There and back, in whole steps. The day is a Tuesday, from 08:00 to 16:00."""
        rules = Scenario(**{"date": "2026-06-02", "start": "08:00", "window_hours": 8, **(scenario or {})})
        access = street_access(self.study, rules, VehicleSettings(capacity=1, speed_kmh=10, **vehicle))
        lengths_m = StreetNetwork(self.study, as_places([("depot", _places(first, last))]), access).lengths_m(
            [0, 1], [0, 1]
        )
        return (lengths_m[[0, 1], [1, 0]] / STEP_M).round().tolist()


class Water(_Map):
    def __init__(self, ways, nodes=None):
        self.notes = Notes()
        data = _data(ways, nodes)
        self.waterways = osm_waterways(data, self.notes).to_crs(28992)
        self.structures = osm_structures(data, self.waterways, self.notes)

    def trip(self, first, last):
        """Of a boat 1.9 m tall and 4 m wide: whole steps, and minutes spent at structures."""
        layers = {"waterways": self.waterways, "structures": self.structures, "satellites": _places(first, last)}
        found = routes(make_study(28992, layers), start="08:00", window_hours=8)
        length_m = found.length_m[0, 1]
        if length_m == float("inf"):
            return None
        return round(length_m / STEP_M), round(found.duration_min[0, 1] - length_m / 100)
