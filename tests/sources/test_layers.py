import json
import re
import zipfile

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import CRS
from shapely import MultiLineString, MultiPoint

from iwlt_gis import InputError
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.formats.layers import read_source
from iwlt_gis.study.reading import read_places, read_route_ends
from tests.sources.city import X, Y, line, lon_lat, noted, point, values

CANAL = line((0, 0), (1000, 0))


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize(
    ("name", "crs"),
    [("c.geojson", 4326), ("c.fgb", 3857), ("c.shp", 28992), ("c.gml", 3035), ("c.gpkg", 7415), ("c.tab", 32631)],
)
def test_any_format_and_crs_gives_true_metres_and_all_fields(city, name, crs):
    file = city.layer(name, [CANAL], crs, max_air_draught_m=[2.5], speed_limit_kmh=[6], max_length_m=[20])
    canal = city.read(waterways=file)["waterways"]
    assert canal.length[0] == pytest.approx(1000, abs=1)
    assert canal.loc[0, ["max_air_draught_m", "speed_limit_kmh", "max_length_m"]].tolist() == [2.5, 6, 20]


@pytest.mark.parametrize("name", ["shops.gpkg", "shops.geojson"])
def test_long_ids_keep_their_digits_beside_an_empty_one(city, name):
    ids = pd.array([2**53 + 1, None, 2**53 + 3], dtype="Int64")
    shops = read_source(city.layer(name, [point(5), point(6), point(7)], id=ids))
    assert shops["id"].dropna().to_dict() == {1: "9007199254740993", 3: "9007199254740995"}


def shapefile(city, encoding="utf-8", without=()):
    """The files of a shapefile that holds one quay."""
    (folder := city.folder / "Kaden é 2024").mkdir()
    gpd.GeoDataFrame({"name": ["Café ’t Hoekje"]}, geometry=[point(5)], crs=28992).to_file(
        folder / "quays.shp", encoding=encoding
    )
    for suffix in without:
        (folder / f"quays{suffix}").unlink()
    return sorted(folder.iterdir())


def zipped(file, members):
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file


def assert_the_quay(file):
    quays = read_places(file, "satellites", 28992)
    assert quays[["name", "geometry"]].to_numpy().tolist() == [["Café ’t Hoekje", point(5)]]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("without", [[], [".cpg"]])
@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_a_shapefile_keeps_its_accents_with_or_without_its_cpg(city, encoding, without, case):
    files = [file.rename(file.with_name(case(file.name))) for file in shapefile(city, encoding, without)]
    assert_the_quay(files[0].with_suffix(case(".shp")))


@pytest.mark.parametrize(("name", "folder"), [("q.zip", ""), ("Q.ZIP", "export/GIS/"), ("q.shp.zip", "")])
def test_a_zipped_shapefile_is_read_from_any_folder(city, name, folder):
    members = {folder + file.name: file.read_bytes() for file in shapefile(city, without=[".cpg"])}
    assert_the_quay(zipped(city.folder / name, {**members, "__MACOSX/._quays.shp": "x", "fields.csv": "a,b"}))


def test_a_zipped_table_is_read_as_any_other_with_its_prj(city):
    table = f"Quays\nname;x;y\nCafé ’t Hoekje;{X + 5},0;{Y}".encode("cp1252")
    assert_the_quay(zipped(city.folder / "q.zip", {"Q.CSV": table, "Q.PRJ": CRS(28992).to_wkt("WKT1_ESRI")}))


def test_an_incomplete_or_ambiguous_zip_is_refused(city):
    members = {file.name: file.read_bytes() for file in shapefile(city, without=[".dbf"])}
    assert "there is no quays.dbf" in city.refusal(satellites=zipped(city.folder / "q.zip", members))
    twins = zipped(city.folder / "q.zip", {"2023/q.csv": "a", "2024/q.csv": "a"})
    assert re.search(r'q\.zip.*two layers called "q"', city.refusal(satellites=twins))


def test_the_numbers_of_geojson_features_are_their_ids(city):
    shape = {"type": "Point", "coordinates": lon_lat(X, Y)}
    features = [{"type": "Feature", "id": number, "properties": {}, "geometry": shape} for number in (17, 42)]
    file = city.text("q.geojson", json.dumps({"type": "FeatureCollection", "name": "", "features": features}))
    assert values(read_places(file, "satellites", 28992), "id") == ["17", "42"]


def test_a_grid_in_feet_is_measured_in_metres(city):
    file = city.folder / "ny.gpkg"
    gpd.GeoSeries([shapely.LineString([(1e6, 2e5), (1e6 + 3280.83, 2e5)])], crs=2263).to_file(file)
    assert city.read(waterways=file)["waterways"].length[0] == pytest.approx(1000, abs=1)


def test_parts_that_continue_are_one_line_and_keep_their_direction(city):
    parts = shapely.force_3d(MultiLineString([line((500, 0), (0, 0)), line((1000, 0), (500, 0))]), 2)
    canal = city.read(waterways=city.layer("c.gpkg", [parts], id=["A"]))["waterways"]
    assert canal.geometry.tolist() == [line((1000, 0), (500, 0), (0, 0))]


def test_separate_parts_get_ids_and_a_bridge_follows_its_part(city):
    canals = city.layer("c.gpkg", [MultiLineString([CANAL, line((0, 50), (1000, 50))])], id=["A"], depth_m=[2])
    study = city.read(waterways=canals, structures=city.layer("b.gpkg", [point(9, 50)], waterway=["A"]))
    assert study["waterways"][["id", "depth_m"]].to_numpy().tolist() == [["A", 2], ["A~2", 2]]
    assert study["structures"]["waterway"][0] == "A~2"


@pytest.mark.parametrize(
    "bridge", [line((300, -5), (300, 60)), line((300, -5), (300, 60)).buffer(4), MultiPoint([point(300)])]
)
def test_a_bridge_of_any_shape_stands_once_where_it_crosses(city, bridge):
    canals = city.layer("c.gpkg", [line((0, 0), (300, 0)), line((300, 0), (1000, 0))])
    (placed,) = city.read(waterways=canals, structures=city.layer("b.gpkg", [bridge]))["structures"].geometry
    assert placed.distance(point(300)) < 0.01


def test_a_bridge_over_two_canals_limits_both(city):
    canals = city.layer("c.gpkg", [CANAL, line((0, 50), (1000, 50))])
    bridges = city.layer("b.gpkg", [line((300, -5), (300, 60))], clearance_m=[2])
    assert values(city.read(waterways=canals, structures=bridges)["structures"], "clearance_m") == [2, 2]


def test_a_building_becomes_a_point_inside_it(city):
    square, ring = point(10, 30).buffer(5), point(50, 30).buffer(9).difference(point(50, 30).buffer(7))
    first, second = city.read(customers=city.layer("b.gpkg", [square, ring]))["customers"].geometry
    assert first.distance(point(10, 30)) < 0.01
    assert ring.contains(second)


@pytest.mark.parametrize("shapes", [[CANAL], [CANAL.buffer(9)], [CANAL, CANAL.buffer(9)]])
def test_zones_are_lines_or_areas(city, shapes):
    zones = city.read(zones=city.layer("z.gpkg", shapes))["zones"]
    assert sorted(zones.geom_type) == [f"Multi{shape.geom_type}" for shape in shapes]


def test_rows_that_are_no_lines_are_listed(city):
    shapes = [CANAL, None, point(1), line((5, 5), (5, 5)), shapely.LineString()]
    study = city.read(waterways=city.layer("c.gpkg", shapes, id=list("abcde")))
    assert set(noted(study, "waterways", "skipped")) == set("bcde")


def test_outlines_are_refused_as_waterways(city):
    assert "water_areas" in city.refusal(waterways=city.layer("c.gpkg", [CANAL.buffer(9)]))


def test_empty_and_duplicate_ids_are_named_and_leading_zeros_kept(city):
    study = city.read(customers=city.layer("s.geojson", [point(1), point(2), point(3)], id=["", "007", "007"]))
    assert study["customers"]["id"].tolist() == ["007", "007~2", "C-new1"]
    notes = noted(study, "customers", "renamed")
    assert "empty" in notes["C-new1"]
    assert 'row 3 had "007"' in notes["007~2"]


def test_a_layer_without_a_crs_is_refused_until_it_is_given(city):
    file = city.layer("c.shp", [CANAL], 4326)
    file.with_suffix(".prj").unlink()
    assert "--crs waterways=EPSG:4326" in city.refusal(waterways=file)
    assert len(city.read(waterways=file, crs=["waterways=EPSG:4326"])["waterways"]) == 1


def test_an_empty_layer_and_a_missing_file_are_refused(city):
    assert "is empty" in city.refusal(customers=city.layer("e.gpkg", []))
    assert "does not exist" in city.refusal(customers=city.folder / "none.gpkg")


def test_a_layer_past_the_limit_is_refused(city, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FEATURES", 1)
    assert "2 features; the limit is 1" in city.refusal(customers=city.layer("s.gpkg", [point(1), point(2)]))


def test_single_precision_does_not_spoil_an_exact_fit(city):
    file = city.layer("c.gpkg", [CANAL], max_beam_m=np.array([4.2], dtype="float32"))
    assert city.read(waterways=file)["waterways"]["max_beam_m"][0] == 4.2


def test_places_are_read_from_any_file_into_the_study_s_crs(city):
    quays = read_places(city.layer("q.geojson", [point(5)], 4326, ID=[7], Berths=["2"]), "satellites", 28992)
    assert quays.loc[0, ["id", "berths", "status"]].tolist() == ["7", 2, "candidate"]
    assert (quays.geometry.x[0], quays.geometry.y[0]) == pytest.approx((X + 5, Y), abs=0.01)


def test_the_ends_of_routes_may_have_any_other_columns(city):
    file = city.layer("permits.gpkg", [point(5)], id=["7"], status=["granted"], storage=[-5])
    assert read_route_ends(file, 28992)[["id", "geometry"]].to_numpy().tolist() == [["7", point(5)]]


def test_of_several_layers_the_one_with_our_name_is_taken(sample_study):
    assert len(read_places(sample_study, "satellites", 28992)) == 14
    assert len(read_places(f"{sample_study}|layername=depots", "satellites", 28992)) == 4
    with pytest.raises(InputError, match='Did you mean "depots"'):
        read_places(f"{sample_study}|layername=depot", "satellites", 28992)


def test_a_feature_that_gdal_passes_over_is_missed(city):
    text = city.layer("q.geojson", [point(1), point(2)], crs=4326).read_text().replace('"Feature"', '"feature"', 1)
    assert len(city.read(satellites=city.text("q.geojson", text))["satellites"]) == 1
    assert any("2 features, of which 1 can be read" in warning for warning in city.warnings)
