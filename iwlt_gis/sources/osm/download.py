"""Downloads through osmnx, with bounded retries, whole replies only, and a cache of the raw data."""

import hashlib
import json
import os
import re
import socket
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import requests
import shapely
from pyproj import Geod

from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress
from iwlt_gis.core.outputs import staged
from iwlt_gis.core.version import __version__
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.osm.overpass import refuse_partial
from iwlt_gis.sources.recipes.recipe import OsmRule

PUBLIC_SERVERS = {"overpass_url": "https://overpass-api.de/api", "nominatim_url": "https://nominatim.openstreetmap.org"}
TIMEOUT_S = 180
# The pauses before the second and the third try. Overpass asks for 30 s after "too many requests".
PAUSES_S = {429: (30, 30), 502: (2, 8), 503: (2, 8), 504: (2, 8)}

_TAGS: dict[str, bool | list[str]] = {
    "highway": True,
    "bridge": True,
    "waterway": True,
    "natural": ["water"],
    "man_made": ["bridge"],
    "seamark:type": ["bridge"],
}
_ELSEWHERE = "Try later, name another server, or download an extract and give it with --osm."

T = TypeVar("T")


class _Refusal(Exception):
    """Takes a failed reply out of osmnx's hands: it would try again for ever."""

    def __init__(self, response: requests.Response) -> None:
        self.status = response.status_code
        self.reason = response.reason


def downloaded(area: shapely.Geometry, rule: OsmRule, *, refresh: bool = False) -> Path:
    """The cached Overpass reply for this area, fetched if need be."""
    area_km2 = abs(Geod(ellps="WGS84").geometry_area_perimeter(area.convex_hull)[0]) / 1e6
    remedy = "Outline a smaller area, or download an extract and give it with --osm."
    limits.within_limit(area_km2, limits.MAX_DOWNLOAD_KM2, "km²", "The area to download", remedy)
    server = _server("overpass_url", rule.overpass_url)
    tags = {**_TAGS, **{key: values for key, values in rule.businesses.items() if values}}
    if not re.fullmatch(
        r"[\w: -]*", " ".join(f"{k} {' '.join(v) if isinstance(v, list) else ''}" for k, v in tags.items())
    ):
        raise InputError("osm.businesses holds a character that no tag has.", "Use letters, digits, _ and :.")

    def fetch() -> dict[str, Any]:
        # No public function of osmnx returns the raw reply, which is what we keep and build from.
        from osmnx._overpass import _download_overpass_features

        replies = list(_download_overpass_features(area.convex_hull, tags))  # type: ignore[arg-type]
        for reply in replies:
            refuse_partial(reply, server)
        reply = {"osm3s": replies[0].get("osm3s", {}), "elements": [e for r in replies for e in r["elements"]]}
        reply["osm3s"].setdefault("timestamp_osm_base", date.today().isoformat())
        if not reply["elements"]:
            raise InputError(
                "The server has no data in this area.", "Check the order: west, south, east, north.", server
            )
        return reply

    return _cached("overpass", server, [area.wkt, tags], fetch, refresh)


def place_outline(rule: OsmRule, *, refresh: bool = False) -> tuple[str, shapely.Geometry]:
    """The geocoder's full name for the place, and its outline."""
    server = _server("nominatim_url", rule.nominatim_url)

    def fetch() -> dict[str, Any]:
        import osmnx

        try:
            found = osmnx.geocode_to_gdf(str(rule.place)).iloc[0]
        except (osmnx._errors.InsufficientResponseError, TypeError) as error:
            cause = f'No outline was found for "{rule.place}".'
            raise InputError(cause, "Add the country, or give --area or --bbox.", server) from error
        return {"name": found.get("display_name", rule.place), "outline": found.geometry.wkt}

    found = json.loads(_cached("nominatim", server, rule.place, fetch, refresh).read_bytes())
    return found["name"], shapely.from_wkt(found["outline"])


def refuse_unnamed_servers(rule: OsmRule, options: Mapping[str, str | None], recipe: object) -> None:
    """A recipe may be someone else's, so only the planner's options and environment choose whom to ask."""
    for key, is_asked in (("overpass_url", rule.has_area and not rule.file), ("nominatim_url", rule.place)):
        named = getattr(rule, key)
        if is_asked and _server(key, named) != _server(key, options[key]):
            remedy = f"If you trust it, give it as --{key.replace('_', '-')} too. If not, take {key} out."
            raise InputError(f'The recipe would download from "{named}".', remedy, recipe)


def _server(key: str, given: str | None) -> str:
    address = given or os.environ.get(f"IWLT_{key.upper()}") or PUBLIC_SERVERS[key]
    return address.rstrip("/").removesuffix("/interpreter")


def cache_folder() -> Path:
    home = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(os.environ.get("IWLT_CACHE_DIR") or Path(home) / "iwlt") / "osm"


def _cached(service: str, server: str, question: object, fetch: Callable[[], dict[str, Any]], refresh: bool) -> Path:
    key = hashlib.sha256(json.dumps([server, question]).encode()).hexdigest()[:20]
    file = cache_folder() / f"{key}.{service}.json"
    if refresh or not file.is_file():
        progress(f"Asking {server}", 0)
        with _osmnx_aimed_at(server):
            answer = _retried(fetch, server)
        with staged(file) as draft:
            draft.write_text(json.dumps({"downloaded": date.today().isoformat(), **answer}))
    return file


def _retried(fetch: Callable[[], T], server: str) -> T:
    tries = 0
    while True:
        tries += 1
        try:
            return fetch()
        except InputError:
            raise
        except _Refusal as refusal:
            answer = f"The server answered {refusal.status} {refusal.reason}"
            pauses_s = PAUSES_S.get(refusal.status, ())
            if tries > len(pauses_s):
                raise InputError(answer + (f", {tries} times." if tries > 1 else "."), _ELSEWHERE, server) from None
            progress(f"{answer}; trying again in {pauses_s[tries - 1]} s", 0)
            time.sleep(pauses_s[tries - 1])
        except requests.RequestException as error:
            cause = f"The server cannot be reached, or broke off ({type(error).__name__})."
            raise InputError(cause, f"Check the connection. {_ELSEWHERE}", server) from error
        except (ValueError, KeyError, AttributeError) as error:
            raise InputError("The server's reply is cut off, or is not map data.", _ELSEWHERE, server) from error


def _refuse_failure(response: requests.Response, **_: Any) -> None:
    if not response.ok:
        raise _Refusal(response)


@contextmanager
def _osmnx_aimed_at(server: str) -> Iterator[None]:
    """osmnx keeps its settings in globals and patches the socket module; both are put back."""
    from osmnx import settings

    ours = {
        "overpass_url": server,
        "nominatim_url": server,
        "overpass_rate_limit": False,
        "doh_url_template": None,
        "use_cache": False,
        "requests_timeout": TIMEOUT_S,
        "http_user_agent": f"IWLT Planner/{__version__} (osmnx)",
        "requests_kwargs": {**settings.requests_kwargs, "hooks": {"response": _refuse_failure}},
    }
    theirs = {key: getattr(settings, key) for key in ours}
    getaddrinfo = socket.getaddrinfo
    vars(settings).update(ours)
    try:
        yield
    finally:
        vars(settings).update(theirs)
        socket.getaddrinfo = getaddrinfo
