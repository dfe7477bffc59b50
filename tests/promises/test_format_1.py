"""Files of format 1, made from the generated sample town, open in every later version."""

import shutil
import tomllib
import zipfile
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

import iwlt_gis
from iwlt_gis.model.kpis import kpis
from iwlt_gis.results.plans.stored_plan import read_plan
from iwlt_gis.study.study import read_study

pytestmark = pytest.mark.filterwarnings("ignore::iwlt_gis.IwltWarning")

FIXTURES = Path(__file__).with_name("format_1")
ROWS = {
    "waterways": 45,
    "structures": 96,
    "streets": 412,
    "customers": 200,
    "satellites": 14,
    "depots": 4,
    "districts": 4,
    "water_areas": 1,
    "profiles": 4,
    "vessel_classes": 3,
    "street_vehicles": 2,
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = shutil.copytree(FIXTURES, tmp_path_factory.mktemp("stored") / "format_1")
    with zipfile.ZipFile(folder / "geopackages.zip") as archive:
        archive.extractall(folder)
    return folder


def cells(column):
    return [None if pd.isna(value) else int(value) if isinstance(value, bool) else value for value in column]


def assert_holds_the_stored_values(study, stored_file, corrected=()):
    """GDAL alone reads the stored file, so no change to our reader can hide a loss."""
    for layer, rows in ROWS.items():
        stored = pyogrio.read_dataframe(stored_file, layer=layer)
        assert len(study[layer]) == len(stored) == rows, layer
        for field in stored.columns.difference(["geometry"]):
            if (layer, field) not in corrected:
                assert cells(study[layer][field]) == pytest.approx(cells(stored[field])), (layer, field)
        if "geometry" in stored:
            assert study[layer].geom_equals_exact(stored.geometry, 1e-6).all(), layer


def test_study_opens_whole(files):
    assert_holds_the_stored_values(read_study(files / "study.gpkg"), files / "study.gpkg")


def test_recipe_builds_the_same_study(files):
    again = iwlt_gis.build(files / "again.gpkg", recipe=files / "recipe.toml").output
    # The recipe names no fleet, and release 0.1's default vessels used twice the energy that real ones do.
    corrected = [("vessel_classes", "kwh_per_km"), ("vessel_classes", "source")]
    assert_holds_the_stored_values(read_study(again), files / "study.gpkg", corrected)


def test_scenario_keeps_every_value(files):
    def kept(stored, loaded):
        return {key: kept(stored[key], loaded[key]) for key in stored} if isinstance(stored, dict) else loaded

    stored = tomllib.loads((files / "scenario.toml").read_text(encoding="utf-8"))
    again = iwlt_gis.scenario(files / "again.toml", scenario=files / "scenario.toml").output
    assert kept(stored, tomllib.loads(again.read_text(encoding="utf-8"))) == stored


def test_plan_keeps_every_value_and_figure(files):
    old = read_plan(files / "plan.gpkg")
    for table in ("vessel_routes", "street_routes", "loadings", "calls", "transfers", "visits"):
        stored = pyogrio.read_dataframe(files / "plan.gpkg", layer=table, read_geometry=False)
        read = pd.DataFrame(getattr(old.plan, table))
        assert len(read) == len(stored) > 0
        for field in stored.columns.intersection(read.columns):
            assert cells(read[field]) == cells(stored[field]), (table, field)
    figures = pyogrio.read_dataframe(files / "plan.gpkg", layer="kpis").set_index("name")["value"]
    again = {name: value for name, value in kpis(old.problem, old.plan).items() if name in figures}
    assert {"cost", "co2_kg", "street_km", "objective"} <= set(again)
    assert again == pytest.approx(figures[list(again)].to_dict())


def test_scenario_gives_the_day_that_the_plan_holds(files):
    again = iwlt_gis.plan(files / "study.gpkg", files / "new.gpkg", scenario=files / "scenario.toml", method="greedy")
    new, old = read_plan(again.output), read_plan(files / "plan.gpkg")
    assert (new.scenario, new.problem.orders) == (old.scenario, old.problem.orders)


def test_plan_passes_the_check_and_exports(files):
    assert iwlt_gis.check(files / "plan.gpkg").figures["valid"]
    assert "Fish Market" in iwlt_gis.export(files / "plan.gpkg", files / "map.html").output.read_text("utf-8")
