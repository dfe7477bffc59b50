"""What a message calls a layer of the study."""

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.catalogue.remedies import asked_from_qgis, quoted

_TITLES = {
    "waterways": mark("Waterways"),
    "structures": mark("Bridges and locks"),
    "streets": mark("Streets"),
    "customers": mark("Businesses"),
    "satellites": mark("Quays"),
    "depots": mark("Depots"),
    "zones": mark("Zones"),
    "districts": mark("Districts"),
    "water_areas": mark("Water"),
    "profiles": mark("Passage profiles"),
    "vessel_classes": mark("Vessel classes"),
    "street_vehicles": mark("Street vehicles"),
    "assets": mark("Weak quay walls, bridges and cellars"),
    "water_levels": mark("Water levels"),
    "landings": mark("Mapped piers and quays"),
    "buildings": mark("Buildings"),
    "parks": mark("Parks"),
    "depth": mark("Depth raster"),
    "bed_level": mark("Bed level raster"),
    "survey": mark("Survey"),
    "area": mark("Area"),
}


def layer_title(layer: str) -> str:
    """Its title in QGIS; on the command line, its name in the file and in a recipe."""
    return quoted(tr(_TITLES[layer])) if asked_from_qgis() and layer in _TITLES else layer
