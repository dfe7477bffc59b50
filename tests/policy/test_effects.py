import geopandas as gpd
import pytest
from shapely import LineString, Point

from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.results.plans.bridge_load import bridge_load

SUMS = ["street_km", "water_km", "street_tonne_km", "energy_kwh", "co2_kg", "nox_kg", "cost", "served"]


@pytest.mark.parametrize("name", ["trucks", "water"])
def test_the_districts_add_up_to_the_plans_own_figures(plans, name):
    kpis = read_layer(plans[name], "kpis").set_index("name")["value"]
    day = read_layer(plans[name], "effects").query("period == 'day'")
    assert list(day[day["district"].isna()][SUMS].sum()) == pytest.approx(list(kpis[SUMS]))
    assert list(day[day["district"].notna()][SUMS].sum()) == pytest.approx(list(kpis[SUMS]))


def test_a_year_multiplies_totals_but_not_ratios_or_fleets(plans):
    day, year = read_layer(plans["trucks"], "effects").query("name == 'All'").to_dict("records")
    assert year["co2_kg"] == pytest.approx(312 * day["co2_kg"])
    assert (year["cost_per_unit"], year["vehicle_weight_t"]) == (day["cost_per_unit"], day["vehicle_weight_t"])


def test_each_factor_has_its_source_and_a_key_that_changes_it(plans, make_plan):
    factors = read_layer(plans["trucks"], "factors").set_index("key")
    assert factors["source"].str.len().min() > 0
    doubled = make_plan("dirty", {"system": "trucks", "trucks.diesel.co2_kg_per_km": 2 * 0.614})
    assert factors["value"]["trucks.diesel.co2_kg_per_km"] == 0.614
    before, after = (read_layer(plan, "effects")["co2_kg"][0] for plan in (plans["trucks"], doubled))
    assert after == pytest.approx(2 * before)


def test_a_bridge_carries_the_streets_that_cross_it_and_not_the_one_along_the_bank():
    def lines(shapes, passages):
        fields = dict.fromkeys(["passages", "heavy_passages", "weight_t", "load"], passages)
        return gpd.GeoDataFrame(fields, geometry=[LineString(shape) for shape in shapes])

    canal = lines([[(-200, 0), (200, 0)]], [4])
    streets = [[(-3, -9), (-3, 9)], [(3, -9), (3, 0)], [(3, 0), (3, 9)], [(-50, 9), (50, 9)], [(150, -9), (150, 9)]]
    fields = {"id": ["b"], "name": [None], "kind": ["fixed_bridge"]}
    layers = {"waterways": canal, "canal_load": canal, "street_load": lines(streets, [1, 10, 10, 100, 1000])}
    (bridge,) = bridge_load(layers | {"structures": gpd.GeoDataFrame(fields, geometry=[Point(0, 0)])}).itertuples()
    assert (bridge.passages, bridge.vessel_passages) == (11, 4)
