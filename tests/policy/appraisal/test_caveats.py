"""What is told of an option whose figures flatter it, and where traffic is counted."""

import geopandas as gpd
import pandas as pd
from shapely import LineString, box

from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.policy.appraisal.weak_assets import asset_pieces
from iwlt_gis.results.files import write_result
from iwlt_gis.study.writing import stored_layers
from tests.planning.one_street import CRS, line, points, town
from tests.policy.appraisal.conftest import BIKE, BOAT, COSTS, HANDLING, HULL, Appraised

PROPOSAL = {"days": 1, "common": {"origin": "G", "turning.rule": "anywhere"}, "options": {"Boat": {}}}
CART = BIKE | HANDLING | COSTS | {"name": "cart", "network": "walk"}


def street(start, end, **fields):
    corners = [(120_000 + x, 487_000 + y) for x, y in (start, end)]
    return gpd.GeoDataFrame({name: [value] for name, value in fields.items()}, geometry=[LineString(corners)], crs=CRS)


def summary_of(folder, vehicle=CART, **layers):
    study = town(
        vessel_classes=pd.DataFrame([BOAT | HULL | COSTS]),
        street_vehicles=pd.DataFrame([vehicle]),
        quays=points([1000], 8, id=["A"]),
        **layers,
    )
    write_result(folder / "town.gpkg", "study", stored_layers(study), study.meta())
    return Appraised(folder / "town.gpkg", folder / "appraisal.gpkg", PROPOSAL).result.summary


def test_a_usual_option_has_none_of_these_caveats(tmp_path):
    summary = summary_of(tmp_path)
    assert [words for words in ("round trip", "more weight", "stairs", "reach no business") if words in summary] == []


def test_a_hop_from_the_depot_to_the_quay_is_told(tmp_path):
    depots = points([900, 200], 8, id=["D", "G"], kind=["water", "street"])
    assert "round trip is about 200 m" in summary_of(tmp_path, depots=depots)


def test_more_weight_on_the_walls_than_today_is_told(tmp_path):
    assert "puts more weight on quay walls" in summary_of(tmp_path, CART | {"capacity": 1, "weight_t": 3})


def test_stairs_are_told(tmp_path):
    stairs = street((1300, 15), (1300, 200), id="stairs", highway="steps", drive=False, cycle=False)
    streets = pd.concat([line(15, id=["street"]), stairs], ignore_index=True)
    shops = points([1300], 195, id=["up"], demand=2)
    assert "goods go over stairs" in summary_of(tmp_path, streets=streets, shops=shops)


def test_a_hub_that_reaches_no_business_is_told(tmp_path):
    loose_end = street((-4850, 15), (-4750, 15), id="end")
    streets = pd.concat([line(15, id=["street"]), loose_end], ignore_index=True)
    depots = points([0, -4800], 8, id=["D", "G"], kind=["water", "street"])
    assert "Light vehicles reach no business from a hub" in summary_of(tmp_path, streets=streets, depots=depots)


def test_the_vessels_on_the_map_cross_a_wide_river_to_their_quay(tmp_path):
    river = gpd.GeoDataFrame({"id": ["river"]}, geometry=[box(119_900, 486_600, 123_100, 487_008)], crs=CRS)
    summary_of(tmp_path, waterways=line(-200, id=["fairway"], depth_m=[3]), water_areas=river)
    sailed = read_layer(tmp_path / "appraisal.gpkg", "canal_traffic").query("option == 'Boat'")
    assert sailed.distance(points([1000], 8).geometry[0]).min() < 15


def test_a_street_beside_a_pond_is_no_quay_wall():
    streets = pd.concat([line(15, id=["bank"]), line(400, id=["inland"])], ignore_index=True)
    pond = gpd.GeoDataFrame({"id": ["pond"]}, geometry=[box(121_000, 487_402, 121_050, 487_410)], crs=CRS)
    assert asset_pieces(town(streets=streets, water_areas=pond))["id"].tolist() == ["wall bank"]


def test_a_street_that_ends_at_the_water_is_a_quay_wall_only_where_goods_are_landed():
    lanes = [street((x, 10), (x, 200), id=name) for x, name in ((1000, "landing"), (1500, "lane"))]
    assert asset_pieces(town(streets=pd.concat(lanes, ignore_index=True)))["id"].tolist() == ["landing A"]
