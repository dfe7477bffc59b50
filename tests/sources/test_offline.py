"""Someone else's file or recipe fetches nothing. Every address here is that of the test's own server."""

import json
import os
import zipfile

import pyogrio
import pytest
import requests

import iwlt_gis
from tests.sources.city import X, Y, lon_lat
from tests.sources.test_measures import raster

LAYER_VRT = (
    '<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>/vsicurl/URL/a.geojson</SrcDataSource></OGRVRTLayer>'
    "</OGRVRTDataSource>"
)
RASTER_VRT = f"""<VRTDataset rasterXSize="2" rasterYSize="1"><SRS>EPSG:28992</SRS>
<GeoTransform>{X},500,0,{Y + 50},0,-100</GeoTransform><Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>
<VRTRasterBand dataType="Byte" band="1"><SimpleSource><SourceFilename>/vsicurl/URL/a.tif</SourceFilename></SimpleSource>
</VRTRasterBand></VRTDataset>"""
PIPELINE = json.dumps({"type": "gdal_streamed_alg", "command_line": "gdal vector pipeline ! read URL/a.geojson"})
LINKED_CRS = json.dumps(
    {
        "type": "FeatureCollection",
        "crs": {"type": "link", "properties": {"href": "URL/crs"}},
        "features": [
            {"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": lon_lat(X, Y)}}
        ],
    }
)
LINKED_SCHEMA = f"""<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs" xmlns:gml="http://www.opengis.net/gml"
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:a="urn:a"
xsi:schemaLocation="urn:a URL/wfs?SERVICE=WFS&amp;VERSION=1.0.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a:b">
<gml:featureMember><a:b><a:g><gml:Point srsName="EPSG:28992"><gml:coordinates>{X},{Y}</gml:coordinates></gml:Point>
</a:g></a:b></gml:featureMember></wfs:FeatureCollection>"""


@pytest.fixture
def saved(city, loopback, monkeypatch):
    """Saves a file that names the server, which must hear nothing."""
    # The server cannot answer while GDAL holds the interpreter: a request must fail the test, and not hang it.
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "2")
    yield lambda name, text: city.text(name, text.replace("URL/", f"{loopback.url}/"))
    requests.get(f"{loopback.url}/last", timeout=30)  # requests are served in turn
    assert [path for path, _, _ in loopback.requests] == ["/last"]


@pytest.mark.parametrize("key", ["customers", "depth", "osm"])
@pytest.mark.parametrize("prefix", ["", "/vsicurl/"])
def test_an_address_in_a_recipe_is_refused(city, saved, key, prefix):
    recipe = saved("r.toml", f'waterways = "canal.gpkg"\n{key} = "{prefix}URL/a"')
    assert "only files are read" in city.refusal(recipe=recipe)


@pytest.mark.parametrize(
    ("option", "name", "text", "words"),
    [
        ("customers", "a.vrt", LAYER_VRT, "points to other files"),
        ("customers", "a.geojson", LAYER_VRT, "points to other files"),
        ("customers", "a.json", PIPELINE, "points to other files"),
        ("customers", "a.xml", "<OGRWFSDataSource><URL>URL/wfs</URL></OGRWFSDataSource>", "points to other files"),
        ("depth", "a.vrt", RASTER_VRT, "points to other files"),
        ("depth", "a.tif", RASTER_VRT, "points to other files"),
        ("depth", "a.tif", "<GDAL_WMTS><GetCapabilitiesUrl>URL/a</GetCapabilitiesUrl></GDAL_WMTS>", "cannot be read"),
    ],
    ids=["VRT", "VRT as GeoJSON", "pipeline", "WFS", "raster VRT", "VRT as TIFF", "WMTS"],
)
def test_a_file_that_points_elsewhere_is_refused_under_any_name(city, saved, option, name, text, words):
    file = saved(name, text)
    assert words in city.refusal(**{option: file})
    with pytest.raises(iwlt_gis.InputError, match=words):
        iwlt_gis.recipe(f"{option}={file}", city.folder / "draft.toml")


def test_a_zip_is_no_way_round(city, saved):
    with zipfile.ZipFile(city.folder / "a.zip", "w") as archive:
        archive.write(saved("a.gml", LAYER_VRT), "a.gml")
    assert "points to other files" in city.refusal(customers=archive.filename)


def test_the_files_beside_a_raster_are_no_way_round(city, saved):
    file = raster(city, [2] * 500)
    saved("bed.tif.ovr", RASTER_VRT)
    assert iwlt_gis.recipe(file, city.folder / "draft.toml").figures["recipe"]["depth"] == {"file": "bed.tif"}
    saved("bed.tif.msk", RASTER_VRT)
    assert "mask is not a TIFF" in city.refusal(depth=file)


@pytest.mark.parametrize(("name", "text"), [("a.geojson", LINKED_CRS), ("a.gml", LINKED_SCHEMA)], ids=["CRS", "schema"])
def test_a_layer_is_read_without_following_its_links(city, saved, name, text):
    assert len(city.read(customers=saved(name, text))["customers"]) == 1
    assert (pyogrio.get_gdal_config_option("GDAL_HTTP_PROXY"), os.environ["no_proxy"]) == (None, "127.0.0.1")
