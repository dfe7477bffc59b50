import json
import subprocess
import sys

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest

import iwlt_gis
from iwlt_gis.core.geopackage import read_meta
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import read_study
from tests.sources.city import line, noted, point, values


def test_a_lone_depot_far_from_the_water_is_one_message_and_exit_status_2(city):
    depots = city.layer("d.gpkg", [point(0, 412), None], id=["D1", "D2"], kind=["water", "water"])
    command = ["build", "-o", city.output, "--waterways", city.canal, "--depots", depots, "--json"]
    done = subprocess.run([sys.executable, "-m", "iwlt_gis", *command], capture_output=True, text=True)
    (error,) = [event for event in map(json.loads, done.stdout.splitlines()) if event["event"] != "progress"]
    assert (done.returncode, done.stderr, error["features"]) == (2, "", ["D1"])
    assert "412 m" in error["message"]
    assert not city.output.exists()


def test_far_places_are_all_listed_with_distances_and_the_rest_goes_on(city):
    study = city.build(
        streets=city.layer("s.gpkg", [line((0, 10), (1000, 10))]),
        customers=city.layer("c.gpkg", [point(9, y) for y in (20, 30, 40, 310, 5010)], id=list("abcde")),
        satellites=city.layer("q.gpkg", [point(9, 400)], id=["Q7"]),
        depots=city.layer("d.gpkg", [point(0), point(0, 200)], id=["D1", "D2"], kind=["water"] * 2),
    )
    assert len(study["customers"]) == 5
    assert list(noted(study, "depots", "far")) == ["D2"]
    for listed in ('"d" (300 m), "e" (5,000 m)', '"Q7" (400 m)'):
        assert any(listed in warning for warning in city.warnings)


def test_an_input_is_never_overwritten(city):
    recipe = city.text("r.toml", 'waterways = "canal.gpkg"')
    with pytest.raises(iwlt_gis.InputError, match="overwrite an input"):
        iwlt_gis.build(city.canal, recipe=recipe)


def test_a_build_without_any_network_is_refused(city):
    assert "no waterways and no streets" in city.refusal(waterways=None)


def test_the_default_fleet_is_used_and_its_street_vehicles_are_the_preset_s(city):
    study = city.build()
    ours, preset = study_scenario(study), study_scenario(study, preset="horeca-crews")
    assert ours.street_vehicles == preset.street_vehicles
    assert ours.vessel_classes["medium"] == preset.vessel_classes["medium"]


def test_a_fleet_row_needs_a_name_of_its_own(city):
    assert '"a"' in city.refusal(vessel_classes=city.text("v.csv", "name,beam_m\na,2\na,3\n"))


def test_streets_without_modes_take_those_of_their_class(city):
    shapes = [line((x, 0), (x, 9)) for x in (1, 2, 3)]
    streets = city.build(
        streets=city.layer("s.gpkg", shapes, highway=["steps", None, "primary"], oneway=["no", None, "yes"])
    )["streets"]
    assert (values(streets, "drive"), values(streets, "oneway_drive")) == ([0, 1, 1], [0, 0, 1])


def test_a_column_that_may_be_ours_is_not_ignored_in_silence(city):
    city.read(structures=city.layer("b.gpkg", [point(5)], Clearance=[2]))
    assert any("--field structures.clearance_m=Clearance" in warning for warning in city.warnings)


def test_flags_and_counts_are_stored_as_such_with_nulls(city):
    city.build(satellites=city.layer("q.gpkg", [point(1), point(2)], berths=[None, 2]))
    for layer, field, kind in (
        ("waterways", "closed", "bool"),
        ("streets", "walk", "bool"),
        ("satellites", "berths", "int64"),
    ):
        info = pyogrio.read_info(city.output, layer=layer)
        assert dict(zip(info["fields"], info["dtypes"], strict=True))[field] == kind
    assert values(read_study(city.output)["satellites"], "berths") == [None, 2]


@pytest.mark.parametrize(("seed", "crs"), [(1, 4326), (2, 3857), (3, 32631), (4, 28992)])
def test_the_crs_and_the_row_order_change_nothing_not_even_the_ids_that_are_made(city, seed, crs):
    rng = np.random.default_rng(seed)
    shapes = [point(*xy) for xy in rng.integers(0, 4, (25, 2)) * 10]
    shops = gpd.GeoDataFrame(
        {"id": rng.choice(["", "a", "b"], 25), "demand": rng.random(25)}, geometry=shapes, crs=28992
    )
    shops.to_file(city.folder / "a.gpkg")
    shops.sample(frac=1, random_state=seed).to_crs(crs).to_file(city.folder / "b.gpkg")
    first, second = (city.read(customers=city.folder / name)["customers"] for name in ("a.gpkg", "b.gpkg"))
    assert first.drop(columns="geometry").equals(second.drop(columns="geometry"))
    assert first.distance(second).max() < 0.01


def test_a_vessel_s_dimensions_are_enough_to_see_what_fits(city):
    study = city.build(
        vessel_classes=city.text("boats.csv", "name,length_m,beam_m,draught_m,air_draught_m\nboat,10,3,1,1.9\n"),
        depots=city.layer("depots.gpkg", [point(0)], kind=["water"]),
        satellites=city.layer("quays.gpkg", [point(960)]),
    )
    assert noted(study, "vessel_classes", "assumed") == {"boat": "The speed is empty, and is read as 5.76 km/h."}
    matrix = iwlt_gis.matrix(city.output, city.folder / "matrix.csv").output
    assert pd.read_csv(matrix)["duration_min"].tolist() == pytest.approx([10, 10], abs=0.01)
    reach = iwlt_gis.reach(city.output, city.folder / "reach.gpkg", quick=True).output
    assert read_meta(reach, "reach")["vessel_classes"]["boat"]["capacity"] is None
    with pytest.raises(iwlt_gis.InputError, match=r"vessel_classes\.boat\.capacity is missing"):
        iwlt_gis.plan(city.output, city.folder / "plan.gpkg", method="greedy")
