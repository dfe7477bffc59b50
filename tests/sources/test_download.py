"""Downloads, against a stand-in for both servers on this machine's loopback."""

import json
import socket

import pytest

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


def test_a_busy_server_is_tried_again_after_the_pause_it_asks_for(city, server):
    server.replies.insert(0, (429, "busy"))
    assert len(city.build(bbox=BOX)["waterways"]) == 1
    assert 30 in server.pauses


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
    assert f'would download from "{theirs}"' in city.refusal(city.cook, osm={**area, key: theirs})
    assert not server.requests
    server.replies[:0] = [(200, json.dumps([PLACE]))] * ("place" in area)
    city.build(recipe=city.folder / "recipe.toml", **{key: theirs})
    assert server.requests[0][0].startswith("/theirs/")
