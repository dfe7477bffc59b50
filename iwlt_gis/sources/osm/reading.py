"""Any file of OpenStreetMap data: PBF, XML or an Overpass reply."""

import re
from pathlib import Path

from shapely.geometry.base import BaseGeometry

from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.osm.data import OsmData
from iwlt_gis.sources.osm.overpass import read_overpass
from iwlt_gis.sources.osm.wanted import Wanted

_SUFFIXES = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".osm.xml", ".o5m")
_FORMS = {b"{": "json", b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2", b"\xe0\x04o5m": "o5m"}


def is_osm_file(path: PathLike) -> bool:
    name = str(path).lower()
    if name.endswith((".json", ".geojson", ".xml")) and not name.endswith(_SUFFIXES):
        with limits.readable_file(path).open("rb") as file:
            return re.search(rb'"elements"\s*:\s*\[|<osm[ >]', file.read(4000)) is not None
    return name.endswith(_SUFFIXES)


def read_osm(path: PathLike, businesses: Wanted | None = None, area: BaseGeometry | None = None) -> OsmData:
    """``area``, in degrees, spares memory on a large extract: what lies far outside it is not read."""
    file = limits.readable_file(path)
    form = _form_of(file)
    if form == "json":
        return read_overpass(file)
    from iwlt_gis.sources.osm.extracts import read_extract  # only a build need wait for osmium to load

    return read_extract(file, form, businesses or {}, area)


def _form_of(file: Path) -> str:
    """By its first bytes, as browsers save these files under any name."""
    head = next(limits.chunks(file))[:1000]
    if b"OSMHeader" in head[:20]:
        return "pbf"
    # Less a byte order mark, and the zeros of UTF-16.
    start = head.lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n")
    return next((form for first, form in _FORMS.items() if start.startswith(first)), "osm")
