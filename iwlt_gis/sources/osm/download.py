"""Downloads from Overpass and Nominatim, with bounded retries, whole replies only, and a cache of the raw data."""

import hashlib
import json
import os
import re
import time
from collections.abc import Callable, Mapping
from datetime import date
from pathlib import Path

import requests
import shapely
import truststore
from pyproj import Geod
from shapely.geometry.base import BaseGeometry

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress
from iwlt_gis.core.outputs import staged
from iwlt_gis.core.version import __version__
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.osm.overpass import refuse_partial
from iwlt_gis.sources.osm.wanted import BUILDINGS, Wanted, wanted_nodes, wanted_ways
from iwlt_gis.sources.recipes.recipe import OsmRule

PUBLIC_SERVERS = {"overpass_url": "https://overpass-api.de/api", "nominatim_url": "https://nominatim.openstreetmap.org"}
QUERY_TIMEOUT_S = 180
# We wait longer than the server may work and queue, so that it is the one to give up, and says why.
CONNECT_TIMEOUT_S = 30
READ_TIMEOUT_S = QUERY_TIMEOUT_S + 60
# The pauses before the second and the third try. Overpass answers 429 and 504 when it is busy, which takes a while.
PAUSES_S = {429: (30, 30), 502: (2, 8), 503: (2, 8), 504: (55, 55)}
MAX_KM2_WITH_BUILDINGS = 50

Json = dict[str, object]


def downloaded(area: BaseGeometry, rule: OsmRule, *, refresh: bool = False) -> Path:
    """The cached Overpass reply for this area, fetched if need be."""
    remedy = tr(
        "Outline a smaller area, or download an extract and give it with {osm}.", osm=option_name("build", "osm")
    )
    limits.within_limit(area_km2(area), limits.MAX_DOWNLOAD_KM2, "km²", tr("The area to download"), remedy)
    server = _server("overpass_url", rule.overpass_url)
    query = _query(area, rule.businesses)

    def fetch() -> Json:
        reply = _answer("POST", server, "interpreter", {"data": query})
        if not isinstance(reply, dict):
            raise _not_map_data(server)
        refuse_partial(str(reply.get("remark", "")), server)
        if not isinstance(reply.get("elements"), list):
            raise _not_map_data(server)
        if not reply["elements"]:
            cause = tr("The server has no data in this area.")
            raise InputError(cause, tr("Check the order: west, south, east, north."), server, code="empty-download")
        return {"osm3s": {"timestamp_osm_base": date.today().isoformat()}, **reply}

    return _cached("overpass", server, query, fetch, refresh)


def area_km2(area: BaseGeometry) -> float:
    return abs(Geod(ellps="WGS84").geometry_area_perimeter(area.convex_hull)[0]) / 1e6


def _query(area: BaseGeometry, businesses: Wanted) -> str:
    corners = shapely.get_coordinates(area.convex_hull)[:-1]
    within = '(poly:"' + " ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in corners) + '")'
    ways = {**wanted_ways(businesses), **(BUILDINGS if area_km2(area) <= MAX_KM2_WITH_BUILDINGS else {})}
    kinds = (("node", wanted_nodes(businesses)), ("way", ways), ('relation["type"="multipolygon"]', ways))
    statements = [f"{kind}{tag}{within};" for kind, wanted in kinds for tag in _tag_filters(wanted)]
    return f"[out:json][timeout:{QUERY_TIMEOUT_S}];({''.join(statements)});(._;>;);out;"


def _tag_filters(wanted: Wanted) -> list[str]:
    filters = []
    for key, values in wanted.items():
        listed = [] if isinstance(values, bool) else list(values)
        if not re.fullmatch(r"[\w: -]*", " ".join([key, *listed])):
            cause = tr("osm.businesses holds a character that no tag has.")
            raise InputError(cause, tr("Use letters, digits, _ and :."), code="bad-business-tag")
        filters.append(f'["{key}"~"^({"|".join(listed)})$"]' if listed else f'["{key}"]')
    return filters


def place_outline(rule: OsmRule, *, refresh: bool = False) -> tuple[str, BaseGeometry]:
    """The geocoder's full name for the place, and its outline."""
    server = _server("nominatim_url", rule.nominatim_url)
    place = str(rule.place)

    def fetch() -> Json:
        found = _answer("GET", server, "search", {"q": place, "format": "json", "polygon_geojson": "1", "limit": "50"})
        if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
            raise _not_map_data(server)
        for each in found:  # the best comes first, but may be a mere point
            outline = shapely.from_geojson(json.dumps(each.get("geojson")), on_invalid="ignore")
            if outline is not None and outline.area > 0:
                return {"name": each.get("display_name", place), "outline": outline.wkt}
        options = {option: option_name("build", option) for option in ("area", "bbox")}
        remedy = tr("Add the country, or give {area} or {bbox}.", area=options["area"], bbox=options["bbox"])
        raise InputError(tr('No outline was found for "{place}".', place=place), remedy, server, code="unknown-place")

    found = json.loads(_cached("nominatim", server, place, fetch, refresh).read_bytes())
    return found["name"], shapely.from_wkt(found["outline"])


def refuse_unnamed_servers(rule: OsmRule, options: Mapping[str, str | None], recipe: object) -> None:
    """A recipe may be someone else's, so only the planner's options and environment choose whom to ask."""
    for key, is_asked in (("overpass_url", rule.has_area and not rule.file), ("nominatim_url", rule.place)):
        named = getattr(rule, key)
        if is_asked and _server(key, named) != _server(key, options[key]):
            option = option_name("build", key)
            raise InputError(
                tr('The recipe would download from "{server}".', server=named),
                tr("If you trust it, give it as {option} too. If not, take {key} out.", option=option, key=key),
                recipe,
                code="server-in-recipe",
            )


def _server(key: str, given: str | None) -> str:
    address = given or os.environ.get(f"IWLT_{key.upper()}") or PUBLIC_SERVERS[key]
    return address.rstrip("/").removesuffix("/interpreter")


def cache_folder() -> Path:
    home = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(os.environ.get("IWLT_CACHE_DIR") or Path(home) / "iwlt") / "osm"


def _cached(service: str, server: str, question: str, fetch: Callable[[], Json], refresh: bool) -> Path:
    key = hashlib.sha256(json.dumps([server, question]).encode()).hexdigest()[:20]
    file = cache_folder() / f"{key}.{service}.json"
    if refresh or not file.is_file():
        progress(tr("Asking {server}", server=server), 0)
        answer = fetch()
        with staged(file) as draft:
            draft.write_text(json.dumps({"downloaded": date.today().isoformat(), **answer}))
    return file


def _answer(method: str, server: str, path: str, fields: dict[str, str]) -> object:
    """The server's JSON, asked for again while it says that it is busy."""
    tries = 1
    while not (response := _response(method, server, path, fields)).ok:
        status = f"{response.status_code} {response.reason}"
        pauses_s = PAUSES_S.get(response.status_code, ())
        if tries > len(pauses_s):
            once = tr("The server answered {status}.", status=status)
            often = tr("The server answered {status}, {tries} times.", status=status, tries=tries)
            raise InputError(often if tries > 1 else once, _elsewhere(), server, code="server-refused")
        pause_s = pauses_s[tries - 1]
        progress(tr("The server answered {status}; trying again in {pause_s} s", status=status, pause_s=pause_s), 0)
        time.sleep(pause_s)
        tries += 1
    try:
        return response.json()
    except ValueError as error:
        raise _not_map_data(server) from error


def _response(method: str, server: str, path: str, fields: dict[str, str]) -> requests.Response:
    # An office's proxy signs with a certificate that only the operating system knows.
    truststore.inject_into_ssl()
    try:
        return requests.request(
            method,
            f"{server}/{path}",
            params=fields if method == "GET" else None,
            data=fields if method == "POST" else None,
            headers={"User-Agent": f"IWLT Planner/{__version__}"},
            timeout=(CONNECT_TIMEOUT_S, READ_TIMEOUT_S),
        )
    except requests.exceptions.SSLError as error:
        cause = tr("This computer does not trust the server's certificate.")
        remedy = tr("Ask your IT department to install the certificate of its proxy, or download an extract.")
        raise InputError(cause, remedy, server, code="untrusted-certificate") from error
    except requests.ReadTimeout as error:
        cause = tr("The server did not answer within {seconds} s.", seconds=READ_TIMEOUT_S)
        raise InputError(cause, _elsewhere(), server, code="server-timeout") from error
    except requests.RequestException as error:
        cause = tr("The server cannot be reached, or broke off ({error}).", error=type(error).__name__)
        remedy = tr("Check the connection. {otherwise}", otherwise=_elsewhere())
        raise InputError(cause, remedy, server, code="server-unreachable") from error
    finally:
        truststore.extract_from_ssl()


def _not_map_data(server: str) -> InputError:
    return InputError(tr("The server's reply is cut off, or is not map data."), _elsewhere(), server, code="bad-reply")


def _elsewhere() -> str:
    option = option_name("build", "osm")
    return tr("Try later, name another server, or download an extract and give it with {osm}.", osm=option)
