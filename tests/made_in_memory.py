"""A study that needs no file."""

from pyproj import CRS

from iwlt_gis.study.schema import LAYERS, conformed
from iwlt_gis.study.study import Study


def make_study(crs, frames, **settings):
    """From frames that are in ``crs`` already. A layer left out is empty."""
    crs = CRS.from_user_input(crs)
    return Study(crs, {name: conformed(frames.get(name), layer, crs) for name, layer in LAYERS.items()}, **settings)
