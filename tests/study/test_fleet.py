import csv

import pytest

from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.model.scenario import Effects, default_trucks
from iwlt_gis.study.assumed_figures import ASSUMED_MARK, DEFAULT_SOURCES
from iwlt_gis.study.conversion import unconverted_truck
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import read_study

HULL = {"speed_kmh": 6, "length_m": 20, "beam_m": 4, "draught_m": 1, "air_draught_m": 1.5}


@pytest.fixture(scope="module")
def town(sample_study):
    return read_study(sample_study)


def test_a_larger_boat_without_figures_costs_and_uses_more(town):
    boats = {"vessel_classes": {"small": {"capacity": 15, **HULL}, "big": {"capacity": 50, **HULL}}}
    small, big = study_scenario(town, overrides=boats).vessel_classes.values()
    assert (small.fixed_cost, small.cost_per_km, small.kwh_per_km, small.cost_per_hour) == (110, 1.32, 1.1, 30)
    assert (big.fixed_cost, big.cost_per_km, big.kwh_per_km, big.cost_per_hour) == (227, 2.73, 2.27, 30)


def test_a_class_in_a_file_does_not_sail_for_nothing(town, tmp_path):
    fields = "".join(f"{key} = {value}\n" for key, value in HULL.items())
    (file := tmp_path / "own.toml").write_text(f"[vessel_classes.own]\ncapacity = 25\ncost_per_km = 2\n{fields}")
    own = study_scenario(town, file=file).vessel_classes["own"]
    assert (own.kwh_per_km, own.fixed_cost, own.source) == (1.5, 0, f"{ASSUMED_MARK} energy.")


def test_our_figures_follow_the_unit_and_the_planners_do_not(town):
    scenario = study_scenario(town, overrides={"unit": "kg", "trucks.electric.capacity": 15})
    assert (scenario.trucks.diesel.capacity, scenario.trucks.electric.capacity) == (3750, 15)
    assert (scenario.effects.tonnes_per_unit, scenario.demand.sizes) == (0.001, [250, 500, 750])
    assert scenario.vessel_classes["medium"].capacity == 6250
    assert scenario.street_vehicles["light"].service_min_per_unit == 0.006


def test_our_costs_follow_the_currency(town):
    scenario = study_scenario(town, preset="city", overrides={"currency": "SEK", "effects.currency_per_euro": 11})
    assert (scenario.trucks.diesel.fixed_cost, scenario.satellites.fixed_cost) == (1210, 1375)
    assert (scenario.vessel_classes["medium"].cost_per_hour, scenario.depots.cost_per_unit) == (330, 11)
    assert unconverted_truck(scenario) is None


@pytest.mark.parametrize(("key", "code"), [("unit", "unknown-unit"), ("currency", "unknown-currency")])
def test_a_truck_that_could_not_follow_is_known(town, key, code):
    assert unconverted_truck(study_scenario(town, overrides={key: "crowns"})).code == code


def test_the_source_of_every_default_can_be_translated():
    sources = {Effects().grid_source, *(truck["source"] for truck in default_trucks().values())}
    for table in ("vessel_classes", "street_vehicles"):
        with (DATA_DIR / f"{table}.csv").open(encoding="utf-8") as file:
            sources |= {row["source"] for row in csv.DictReader(file)}
    assert sources == set(DEFAULT_SOURCES)
