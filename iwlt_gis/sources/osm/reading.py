"""Any file of OpenStreetMap data: PBF, XML or an Overpass reply."""

import re
from collections.abc import Collection
from pathlib import Path

import shapely

from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.osm.data import OsmData
from iwlt_gis.sources.osm.extracts import read_extract
from iwlt_gis.sources.osm.overpass import read_overpass

_SUFFIXES = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".osm.xml", ".o5m")
_FORMS = {b"{": "json", b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2", b"\xe0\x04o5m": "o5m"}


def is_osm_file(path: PathLike) -> bool:
    name = str(path).lower()
    if name.endswith((".json", ".geojson", ".xml")) and not name.endswith(_SUFFIXES):
        with limits.readable_file(path).open("rb") as file:
            return re.search(rb'"elements"\s*:\s*\[|<osm[ >]', file.read(4000)) is not None
    return name.endswith(_SUFFIXES)


def read_osm(path: PathLike, business_keys: Collection[str] = (), area: shapely.Geometry | None = None) -> OsmData:
    """``area``, in degrees, spares memory on a large extract: what lies far outside it is not read."""
    file = limits.readable_file(path)
    form = _form_of(file)
    return read_overpass(file) if form == "json" else read_extract(file, form, business_keys, area)


def _form_of(file: Path) -> str:
    """By its first bytes, as browsers save these files under any name."""
    head = next(limits.chunks(file))[:1000]
    if b"OSMHeader" in head[:20]:
        return "pbf"
    # Less a byte order mark, and the zeros of UTF-16.
    start = head.lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n")
    return next((form for first, form in _FORMS.items() if start.startswith(first)), "osm")
