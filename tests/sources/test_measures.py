import numpy as np
import pytest
import rasterio
import rasterio.shutil
import shapely
from pyproj import Transformer
from rasterio.transform import Affine

from iwlt_gis.sources.formats import limits
from tests.sources.city import X, Y, line, values


def raster(city, cells, crs=28992, written_crs=True):
    """A row of cells along the canal, from west to east."""
    bounds = Transformer.from_crs(28992, crs, always_xy=True).transform_bounds(X, Y - 50, X + 1000, Y + 50)
    west, south, east, north = bounds
    grid = {
        "width": len(cells),
        "height": 1,
        "transform": Affine((east - west) / len(cells), 0, west, 0, south - north, north),
    }
    file = city.folder / "bed.tif"
    with rasterio.open(
        file, "w", count=1, dtype="float32", nodata=-9999, crs=crs if written_crs else None, **grid
    ) as out:
        out.write(np.array([cells], dtype="float32"), 1)
    return file


@pytest.mark.parametrize("crs", [28992, 4326, 3857])
def test_a_line_takes_its_shallowest_cell_in_any_crs(city, crs):
    cells = [3.0] * 2500
    cells[2100] = 1.2
    waterways = city.read(depth=raster(city, cells, crs))["waterways"]
    assert waterways.loc[0, ["depth_m", "depth_source"]].tolist() == [1.2, "bed.tif, shallowest"]


def test_a_bed_level_is_measured_from_the_reference_level(city):
    study = city.read(bed_level=raster(city, [-3, -2.4]), reference_level_m=-0.4)
    assert values(study["waterways"], "depth_m") == [2]


def test_no_data_is_unknown_and_a_line_s_own_depth_stays(city):
    shapes = [line((0, 0), (400, 0)), line((400, 0), (1000, 0)), line((0, 900), (9, 900)), line((0, 9), (400, 9))]
    canals = city.layer("c.gpkg", shapes, id=list("abcd"), depth_m=[None, None, None, 5])
    assert values(city.read(waterways=canals, depth=raster(city, [2, -9999]))["waterways"], "depth_m") == [
        2,
        None,
        None,
        5,
    ]


def test_a_placeholder_is_recognised_in_single_precision(city):
    raster(city, [2, 2, 2, 2, 2, -99.9])
    assert values(city.cook(depth={"file": "bed.tif", "missing": -99.9})["waterways"], "depth_m") == [2]


@pytest.mark.parametrize(("name", "driver"), [("BED 2.TIF", "GTiff"), ("é.asc", "AAIGrid"), ("b.img", "HFA")])
def test_a_raster_is_read_in_any_format_that_holds_its_cells(city, name, driver):
    rasterio.shutil.copy(raster(city, [2.5, 3]), city.folder / name, driver=driver)
    assert values(city.read(depth=city.folder / name)["waterways"], "depth_m") == [2.5]


@pytest.mark.filterwarnings("ignore:Dataset has no geotransform")
@pytest.mark.parametrize(("bands", "words"), [(3, "It is a picture"), (1, "does not say where it lies")])
def test_a_picture_of_the_depths_is_refused(city, bands, words):
    with rasterio.open(city.folder / "chart.tif", "w", count=bands, dtype="uint8", width=2, height=2) as out:
        out.write(np.ones((bands, 2, 2), "uint8"))
    assert words in city.refusal(depth=city.folder / "chart.tif")


def test_the_sampling_rule_is_a_setting(city):
    raster(city, [100, 300, 300, 77])
    study = city.cook(depth={"file": "bed.tif", "scale": 0.01, "missing": 77, "percentile": 50, "min_cover": 0.7})
    assert values(study["waterways"], "depth_m") == [3]


@pytest.mark.parametrize(
    ("option", "cells", "words"),
    [("depth", [-2], "--bed-level"), ("bed_level", [2], "--depth"), ("depth", [-9999], "no data")],
)
def test_a_raster_that_makes_no_sense_is_refused(city, option, cells, words):
    assert words in city.refusal(**{option: raster(city, cells)})


def test_a_raster_without_a_crs_is_refused_until_it_is_given(city):
    file = raster(city, [2], written_crs=False)
    assert "no CRS" in city.refusal(depth=file)
    assert values(city.read(depth=file, crs=["depth=EPSG:28992"])["waterways"], "depth_m") == [2]


def test_a_raster_past_the_limit_or_damaged_is_refused(city, monkeypatch):
    assert "raster" in city.refusal(depth=city.text("x.tif", "no raster"))
    monkeypatch.setattr(limits, "MAX_RASTER_CELLS", 2)
    assert "3 cells; the limit is 2" in city.refusal(depth=raster(city, [1, 2, 3]))


def test_a_width_is_the_narrowest_from_bank_to_bank_where_none_is_given(city):
    def water(west, east, south, north):
        return shapely.box(X + west, Y + south, X + east, Y + north)

    areas = city.layer("w.gpkg", [water(0, 500, -3, 17), water(500.05, 520, -2, 6), water(520, 1000, -9, 9)])
    shapes = [line((0, 0), (400, 0)), *[line((400, 0), (1000, 0))] * 3, line((0, 90), (1000, 90))]
    canals = city.layer(
        "c.gpkg", shapes, id=list("abcde"), width_m=[None, None, 5, None, None], profile=[*[None] * 3, "CEMT I", None]
    )
    waterways = city.read(waterways=canals, water_areas=areas)["waterways"]
    assert values(waterways, "width_m") == [20, 8, 5, None, None]
    assert values(waterways, "width_source") == ["water areas", "water areas", "c.gpkg", None, None]
