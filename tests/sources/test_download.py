"""Downloads, against a stand-in for both servers on this machine's loopback."""

import json
import re
import socket
import ssl
import subprocess
import sys

import pytest
import requests

from iwlt_gis.sources.osm import download
from tests.sources.city import point
from tests.sources.osm_files import as_json, elements

MAP = elements([([5, 1005], {"waterway": "canal"}), ([7, 1007], {"highway": "residential"})], {8: {"amenity": "bar"}})
BOX = "4.89,52.36,4.91,52.38"
OUTLINE = {
    "type": "Polygon",
    "coordinates": [[[4.89, 52.36], [4.91, 52.36], [4.91, 52.38], [4.89, 52.38], [4.89, 52.36]]],
}
PLACE = {
    "display_name": "Testdam, Holland",
    "importance": 1,
    "lon": 4.9,
    "lat": 52.37,
    "geojson": OUTLINE,
    "boundingbox": [52.36, 52.38, 4.89, 4.91],
}


@pytest.fixture
def server(loopback):
    loopback.replies = [(200, as_json(MAP))]
    return loopback


def test_a_box_is_downloaded_once_and_kept_with_its_date(city, server):
    getaddrinfo = socket.getaddrinfo
    for _ in range(2):
        study = city.build(bbox=BOX, overpass_url=f"{server.url}/api/interpreter")
    assert [len(study[name]) for name in ("waterways", "streets", "customers")] == [1, 1, 1]
    assert study.about["data_date"] == "2024-05-06"
    ((path, agent, query),) = server.requests
    assert (path, agent.split("/")[0]) == ("/api/interpreter", "IWLT Planner")
    assert "waterway" in query
    assert socket.getaddrinfo is getaddrinfo
    city.build(bbox=BOX, overpass_url=f"{server.url}/api", refresh=True)
    assert len(server.requests) == 2


def test_an_area_in_any_crs_is_downloaded(city, server):
    assert len(city.build(area=city.layer("area.gpkg", [point(800).buffer(1000)]))["waterways"]) == 1


def test_a_place_is_looked_up_once_and_named(city, server):
    server.replies.insert(0, (200, json.dumps([PLACE])))
    for _ in range(2):
        assert len(city.build(place="Testdam")["waterways"]) == 1
    assert len(server.requests) == 2
    assert any("Testdam, Holland" in warning for warning in city.warnings)


@pytest.mark.parametrize(("reply", "words"), [((200, "[]"), 'No outline was found for "Nowhere"'), ((429, ""), "429")])
def test_a_failed_look_up_is_refused(city, server, reply, words):
    server.replies = [reply]
    assert words in city.refusal(place="Nowhere")


@pytest.mark.parametrize(("status", "pause_s"), [(429, 30), (504, 55)])
def test_a_busy_server_is_tried_again_after_the_pause_it_asks_for(city, server, status, pause_s):
    server.replies.insert(0, (status, "busy"))
    assert len(city.build(bbox=BOX)["waterways"]) == 1
    assert pause_s in server.pauses


def test_we_wait_longer_than_the_server_is_given(city, server, monkeypatch):
    timeouts = []
    ask = requests.request
    monkeypatch.setattr(requests, "request", lambda *to, **how: timeouts.append(how["timeout"]) or ask(*to, **how))
    city.build(bbox=BOX)
    ((_, read_s),) = timeouts
    assert read_s > int(re.search(r"\[timeout:(\d+)\]", server.requests[0][2])[1])


def test_a_server_that_never_answers_is_given_up(city, server, monkeypatch):
    monkeypatch.setattr(download, "READ_TIMEOUT_S", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        assert "did not answer" in city.refusal(bbox=BOX, overpass_url=f"http://127.0.0.1:{silent.getsockname()[1]}")


@pytest.fixture
def secure_url(server, tmp_path, monkeypatch):
    """The same stand-in behind a certificate of its own, as an office's proxy has."""
    if sys.platform != "linux":
        pytest.skip("only on Linux does a variable name the system's certificates")
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"):
        monkeypatch.delenv(name, raising=False)
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out office.pem"
    names = "-subj /CN=office -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(f"{make} {names}".split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "office.pem", tmp_path / "key.pem")
    accept = server.get_request

    def accept_securely():
        connection, client = accept()
        return context.wrap_socket(connection, server_side=True), client

    monkeypatch.setattr(server, "get_request", accept_securely)
    return server.url.replace("http:", "https:")


def test_an_unknown_certificate_is_refused_with_the_remedy(city, secure_url):
    assert "IT department" in city.refusal(bbox=BOX, overpass_url=secure_url)


def test_a_certificate_that_the_system_knows_is_trusted(city, secure_url, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(city.folder / "office.pem"))
    assert len(city.build(bbox=BOX, overpass_url=secure_url)["waterways"]) == 1


@pytest.mark.parametrize(
    ("reply", "words", "tries"),
    [
        ((504, "<html>"), "504 Gateway Timeout, 3 times", 3),
        ((400, "<html>"), "400 Bad Request", 1),
        ((200, as_json(MAP, remark="runtime error: Query timed out after 180 seconds.")), "Query timed out", 1),
        ((200, as_json(MAP)[:-40]), "cut off", 1),
        ((200, as_json([])), "no data in this area", 1),
    ],
)
def test_a_failed_or_partial_reply_is_refused_with_its_cause_and_not_cached(city, server, reply, words, tries):
    server.replies = [reply]
    assert words in city.refusal(bbox=BOX)
    assert len(server.requests) == tries
    assert not list(city.folder.glob("cache/**/*.json"))


def test_too_large_an_area_is_refused_before_asking(city, server):
    assert "km²; the limit is 500" in city.refusal(bbox="4,52,5,53")
    assert not server.requests


@pytest.mark.parametrize(
    ("key", "area"), [("overpass_url", {"bbox": [4.89, 52.36, 4.91, 52.38]}), ("nominatim_url", {"place": "A"})]
)
def test_a_server_in_a_recipe_is_asked_only_if_the_planner_names_it_too(city, server, key, area):
    theirs = f"{server.url}/theirs"
    recipe = city.text("recipe.json", json.dumps({"osm": {**area, key: theirs}}))
    assert f'would download from "{theirs}"' in city.refusal(recipe=recipe)
    assert not server.requests
    server.replies[:0] = [(200, json.dumps([PLACE]))] * ("place" in area)
    city.build(recipe=recipe, **{key: theirs})
    assert server.requests[0][0].startswith("/theirs/")
