"""Generated files past each stated limit are refused by a process that has too little memory to load them."""

import gzip
import json
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import openpyxl
import pytest
import rasterio
from rasterio.transform import Affine

from tests.sources.city import City, point

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

TOO_MANY = 2_001_000
# It imports once, and forks for each request, so that every refusal has the caps to itself.
CAPPED = """
import json, os, resource, sys
import openpyxl, osmium, rasterio
import iwlt_gis

commands = {name: getattr(iwlt_gis, name) for name in ("build", "solve")}
for line in sys.stdin:
    if os.fork() == 0:
        with open("/proc/self/status") as status:
            in_use = next(int(row.split()[1]) * 1024 for row in status if row.startswith("VmData"))
        resource.setrlimit(resource.RLIMIT_DATA, (in_use + 300 * 10**6,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        command, options = json.loads(line)
        try:
            commands[command](**options)
        except BaseException as error:
            print(f"{type(error).__name__}: {error}".replace("\\n", " "), end="", flush=True)
        os._exit(0)
    print(f" (status {os.wait()[1]})", flush=True)
"""


@pytest.fixture(scope="module")
def capped():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", CAPPED], text=True, **pipes) as child:

        def run(command, **options):
            print(json.dumps([command, options], default=str), file=child.stdin, flush=True)
            return child.stdout.readline()

        yield run


def sparse(megabytes):
    def write(file):
        with file.open("wb") as stream:
            stream.truncate(megabytes * 10**6)

    return write


def repeated(start, row, times, end=b""):
    def write(file):
        with gzip.open(file, "wb", 1) if file.suffix == ".gz" else file.open("wb") as stream:
            stream.writelines([start, *[row * 1000] * (times // 1000), row * (times % 1000), end])

    return write


def claiming(megabytes):
    """A zip whose directory gives this size."""

    def write(file):
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("a.shp", "a")
            archive.filelist[0].file_size = megabytes * 10**6

    return write


def wide_sheet(file):
    book = openpyxl.Workbook()
    for row in range(1, 3100):
        book.active.cell(row, 16_384, "a")
    book.save(file)


def long_geopackage(file):
    City(file.parent).layer(file.name, [point(0)])
    with closing(sqlite3.connect(file)) as database, database:
        for (trigger,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            database.execute(f'DROP TRIGGER "{trigger}"')
        database.execute("UPDATE gpkg_ogr_contents SET feature_count = NULL")
        numbers = f"WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n LIMIT {TOO_MANY - 1})"
        database.execute(f"{numbers} INSERT INTO a (fid) SELECT i FROM n")


def vast_raster(file):
    grid = {"width": 50_000, "height": 50_000, "transform": Affine(1, 0, 1e5, 0, -1, 5e5), "crs": 28992}
    rasterio.open(file, "w", count=1, dtype="float32", tiled=True, sparse_ok=True, **grid).close()


FEATURES = repeated(b'{"type":"FeatureCollection","features":[', b'{"type":"Feature"},', TOO_MANY, b"{}]}")
WAYS_IN_JSON = repeated(b'{"elements":[', b'{"type":"way","id":1},', TOO_MANY, b"{}]}")
WAYS_IN_XML = repeated(b'<osm version="0.6">', b'<way id="1"><tag k="highway" v="a"/></way>', TOO_MANY, b"</osm>")
SOURCES = [
    ("streets", "a.gpkg", sparse(2001), "2,001 MB; the limit is 2,000"),
    ("osm", "a.osm.pbf", sparse(2001), "2,001 MB; the limit is 2,000"),
    ("depth", "a.tif", sparse(2001), "2,001 MB; the limit is 2,000"),
    ("streets", "a.zip", claiming(2001), "2,001 MB unpacked; the limit is 2,000"),
    ("customers", "a.csv", sparse(501), "501 MB; the limit is 500"),
    ("customers", "a.geojson", sparse(501), "501 MB; the limit is 500"),
    ("customers", "a.xlsx", claiming(501), "501 MB unpacked; the limit is 500"),
    ("recipe", "a.toml", sparse(51), "limit of 50 MB"),
    ("customers", "a.csv", repeated(b"id,x,y\n", b"ab,12,34\n", TOO_MANY), "rows or more; the limit is 2,000,000"),
    ("customers", "a.geojson", FEATURES, "features or more; the limit is 2,000,000"),
    ("customers", "a.gpkg", long_geopackage, "2,001,000 features; the limit is 2,000,000"),
    ("osm", "a.json", WAYS_IN_JSON, "ways or more; the limit is 2,000,000"),
    ("osm", "a.osm.gz", WAYS_IN_XML, "ways or more; the limit is 2,000,000"),
    ("customers", "a.csv", repeated(b"", b"," * 999 + b"a\n", 50_001), "cells or more; the limit is 50,000,000"),
    ("customers", "a.csv", repeated(b"", b"," * 1000, 50_001), "on one line; the limit is 50,000,000"),
    ("customers", "a.xlsx", wide_sheet, "cells or more; the limit is 50,000,000"),
    ("depth", "a.tif", vast_raster, "2,500,000,000 cells; the limit is 2,000,000,000"),
]


@pytest.mark.parametrize(("option", "name", "write", "words"), SOURCES, ids=[f"{s[1]} {s[3]}" for s in SOURCES])
def test_a_source_past_a_limit_is_refused_before_it_is_loaded(capped, city, option, name, write, words):
    write(file := city.folder / name)
    answer = capped("build", output=city.output, waterways=city.canal, **{option: file})
    file.unlink()
    assert answer.startswith(f"InputError: {file}: ") and words in answer
    assert not city.output.exists()


def test_a_vast_area_is_refused_before_it_is_asked_for(capped, city, loopback):
    assert "km²; the limit is 500" in capped("build", output=city.output, bbox="-9,36,30,70", overpass_url=loopback.url)
    assert not loopback.requests


def test_an_instance_with_too_many_places_is_refused_before_they_are_read(capped, tmp_path):
    repeated(b'{"format":1,"customers":[', b"{},", 499_999, b"{}]}")(tmp_path / "a.json")
    answer = capped("solve", instance=tmp_path / "a.json", output=tmp_path / "solution.json")
    assert "500,000 places; the limit is 5,000" in answer
