"""Real cities: the manual's worked recipes, and towns from OpenStreetMap alone."""

import shutil
from pathlib import Path

import pyogrio
import pytest

import iwlt_gis
from iwlt_gis.sources.formats.layers import read_source
from iwlt_gis.study.study import read_study
from tests.sources.city import noted

pytestmark = pytest.mark.filterwarnings("ignore::iwlt_gis.IwltWarning")


@pytest.fixture(scope="module")
def cities(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cities")
    shutil.copytree(Path(__file__).parents[2] / "docs" / "recipes", folder, dirs_exist_ok=True)
    for name in ("amsterdam", "as-saved", "others", "venice"):
        shutil.copytree(shared / "cities" / name, folder / name, copy_function=shutil.copyfile)
    return folder


@pytest.fixture(scope="module")
def venice(cities):
    return iwlt_gis.build(cities / "venice.gpkg", recipe=cities / "venice.toml").output


def test_amsterdam_s_raw_files_show_both_remedies_for_oudezijds_voorburgwal(cities):
    study = iwlt_gis.build(cities / "amsterdam.gpkg", recipe=cities / "amsterdam.toml").output
    assert len(read_study(study)["customers"]) == 1723
    reach = iwlt_gis.reach(study, cities / "reach.gpkg").output
    found = pyogrio.read_dataframe(
        reach, layer="bottlenecks", where="vessel_class = 'medium' AND satellites_gained > 0"
    )
    assert dict(zip(found["name"], found["satellites_gained"], strict=True)) == {"Grimburgwal": 4, "Oudezijds Kolk": 4}


def test_venice_keeps_its_odd_heights_and_lists_its_rows_without_coordinates(venice):
    study = read_study(venice, strict=False)
    assert len(noted(study, "structures", "skipped")) == 68
    assert {99, 2705} <= set(study["structures"]["clearance_m"])
    assert noted(study, "structures", "implausible_value").keys() == {"CAVALLI", "GIUSTN"}
    assert study["waterways"]["max_beam_m"].min() == 2.2


def test_high_water_shrinks_the_reach_in_venice(venice):
    usual, high = (
        iwlt_gis.reach(venice, venice.with_name("reach.gpkg"), overrides=[f"water_level_m={level}"]).figures["classes"]
        for level in (0, 0.8)
    )
    assert all(high[name]["satellites"] < usual[name]["satellites"] for name in usual)


@pytest.fixture(scope="module")
def water(venice):
    return iwlt_gis.plan(venice, venice.with_name("water.gpkg"), method="greedy", overrides=["satellites.count=24"])


def test_a_day_in_venice_plans_and_passes_the_checker(water):
    iwlt_gis.check(water.output)
    assert water.figures["kpis"]["served_share"] > 0.95


def test_a_plan_on_venice_s_highest_tide_waits_for_the_water_to_fall(venice):
    rules = {"satellites.count": 24, "tide": True, "date": "2012-11-11"}
    plan = iwlt_gis.plan(venice, venice.with_name("flood.gpkg"), iterations=20, workers=1, overrides=rules).output
    iwlt_gis.check(plan)
    passages = pyogrio.read_dataframe(plan, layer="passages")
    assert passages["headroom_m"].min() >= 0.1 and passages["water_level_m"].max() > 1.2
    assert (passages["wait_min"] > 0).any()


def test_in_venice_trucks_serve_nothing_and_handcarts_are_the_rival(venice, water):
    trucks, carts = (
        iwlt_gis.plan(venice, venice.with_name(f"{system}.gpkg"), overrides=[f"system={system}"], iterations=20)
        for system in ("trucks", "light")
    )
    assert trucks.figures["kpis"]["served_share"] == 0 and carts.figures["kpis"]["served_share"] > 0.9
    against_trucks, against_carts = (
        iwlt_gis.compare([rival.output, water.output], venice.with_name("compared.gpkg")).figures["plans"][1]
        for rival in (trucks, carts)
    )
    assert against_trucks["verdict"] == "incomparable"
    assert against_trucks["sentence"].startswith('"trucks" can serve none of the orders')
    assert "Though it serves more, it wins on street distance" in against_carts["sentence"]


def test_one_extract_gives_streets_canals_bridges_and_businesses(cities):
    layers = iwlt_gis.build(cities / "old.gpkg", osm=cities / "amsterdam/raw/old_centre_2025.osm.pbf").figures["layers"]
    assert layers["customers"] >= 374
    assert min(layers[name] for name in ("streets", "waterways", "structures")) > 30


@pytest.mark.parametrize(
    ("name", "rows"),
    [("bruggen.csv", 1041), ("stadsdelen_rd_ewkt.csv", 9), ("GEBIED_BUURTEN.csv", 481), ("winkgeb2018.TAB", 132)],
)
def test_files_as_saved_are_placed_in_amsterdam(cities, name, rows):
    frame = read_source(cities / "as-saved" / name).to_crs(4326)
    assert len(frame.cx[4.6:5.2, 52.2:52.5]) == len(frame) == rows


def from_extract_to_plan(cities, name, lon, lat):
    """The extract and one drawn depot give a study, suggested quays and a plan that passes the checker."""
    depot = cities / f"{name}-depot.csv"
    depot.write_text(f"id,kind,lon,lat\nD,water,{lon},{lat}\n")
    study = iwlt_gis.build(cities / f"{name}.gpkg", osm=cities / "others" / f"{name}.osm.pbf", depots=depot).output
    quays = iwlt_gis.suggest(study, cities / f"{name}-quays.gpkg").output
    plan = iwlt_gis.plan(study, cities / f"{name}-plan.gpkg", satellites=quays, preset="city", iterations=20, workers=1)
    iwlt_gis.check(plan.output)
    assert plan.figures["kpis"]["served_share"] > 0.95
    return read_study(study), pyogrio.read_dataframe(quays, layer="satellites")


def test_porto_s_quays_lie_on_the_douro_s_banks_and_not_on_its_buried_stream(cities):
    study, quays = from_extract_to_plan(cities, "porto", -8.58243, 41.14366)
    waterways = study["waterways"].set_index("id")
    assert dict(zip(waterways["name"], waterways["closed"], strict=True)) == {"Rio Douro": 0, "Rio Frio": 1}
    assert set(waterways["name"][quays["waterway"]]) == {"Rio Douro"}
    assert quays.distance(study["water_areas"].union_all().boundary).max() < 10
    assert quays["mapped"][0] and "Ribeira" in quays["name"][0]


def test_redon_has_its_three_locks_and_two_movable_bridges(cities):
    study, quays = from_extract_to_plan(cities, "redon", -2.08103, 47.65041)
    counts = study["structures"]["kind"].value_counts()
    assert (counts["lock"], counts["movable_bridge"]) == (3, 2)
    assert "Quai Jean Bart" in set(quays["name"])


def test_utrecht_s_beer_boat_reaches_the_oudegracht_and_opens_the_bridges_that_can(cities):
    texts = {
        "depots": "id,kind,lon,lat\nMerwedekanaal,water,5.1075,52.0795",
        "satellites": "id,lon,lat\nOudegracht,5.1214,52.0887",
        "vessel_classes": "name,length_m,beam_m,draught_m,air_draught_m,capacity,speed_kmh\n"
        "beer,18.8,4.26,1.1,1.63,48,6",
    }
    files = {layer: cities / f"utrecht-{layer}.csv" for layer in texts}
    for layer, file in files.items():
        file.write_text(texts[layer])
    files |= {
        "waterways": cities / "others/utrecht_waterways.geojson",
        "structures": cities / "others/utrecht_bridges.csv",
    }
    study = iwlt_gis.build(cities / "utrecht.gpkg", **files).output
    kinds = read_study(study)["structures"].set_index("name")["kind"]
    assert kinds[["Muntbrug", "Viebrug"]].tolist() == ["movable_bridge", "fixed_bridge"]
    assert iwlt_gis.reach(study, cities / "reach.gpkg").figures["classes"]["beer"]["satellites"] == 1
