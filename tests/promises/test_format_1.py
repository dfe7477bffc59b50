"""Files of format 1, made from the generated sample town, open in every later version."""

import shutil
import zipfile
from pathlib import Path

import pytest

import iwlt_gis
from iwlt_gis.results.plans.plan_file import read_plan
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


def rows_in(path):
    study = read_study(path)
    return {layer: len(study[layer]) for layer in ROWS}


def test_study_opens_whole(files):
    assert rows_in(files / "study.gpkg") == ROWS


def test_recipe_builds_the_same_study(files):
    assert rows_in(iwlt_gis.build(files / "again.gpkg", recipe=files / "recipe.toml").output) == ROWS


def test_scenario_gives_the_day_that_the_plan_holds(files):
    again = iwlt_gis.plan(files / "study.gpkg", files / "new.gpkg", scenario=files / "scenario.toml", method="greedy")
    new, old = read_plan(again.output), read_plan(files / "plan.gpkg")
    assert (new.scenario, new.problem.orders) == (old.scenario, old.problem.orders)


def test_plan_passes_the_check_and_exports(files):
    assert iwlt_gis.check(files / "plan.gpkg").figures["valid"]
    assert "Fish Market" in iwlt_gis.export(files / "plan.gpkg", files / "map.html").output.read_text("utf-8")
