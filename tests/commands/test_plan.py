"""The main job, on the sample town and on Amsterdam."""

import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import geopandas as gpd
import numpy as np
import pytest
import shapely

import iwlt_gis
from iwlt_gis import CheckError, InputError
from iwlt_gis.catalogue.kpis import KPIS, Kpi
from iwlt_gis.core.geopackage import read_layer, read_meta
from iwlt_gis.study.study import read_study

pytestmark = pytest.mark.filterwarnings("ignore::iwlt_gis.IwltWarning")

CONTRACT = {
    "vessel_routes": "vessel vessel_class trip from_id to_id from_kind to_kind start_min end_min load length_m",
    "street_routes": "vehicle vehicle_type trip from_id to_id from_kind to_kind start_min end_min load length_m",
    "loadings": "vessel trip depot quantity start_min end_min",
    "calls": "id vessel trip satellite arrival_min start_min end_min",
    "transfers": "satellite call vehicle trip from_kind to_kind quantity start_min end_min",
    "visits": "customer vehicle trip quantity pickup start_min end_min",
    "assignments": "customer satellite vehicle_type quantity",
    "satellites": "id open throughput staff occupancy_share peak_stock",
    "customers": "id demand served_quantity reason",
    "canal_load": "passages load",
    "street_load": "passages load weight_t",
    "kpis": "name value unit",
}
QUICK = {"iterations": 300, "workers": 1}


@pytest.fixture(scope="module")
def planned(sample_study, tmp_path_factory):
    file = tmp_path_factory.mktemp("plan") / "plan.gpkg"
    return iwlt_gis.plan(sample_study, file, overrides={"satellites.count": 5}, method="greedy")


def edited(file, tmp_path, statement):
    """As a planner might change it; the spatial index's triggers need functions that plain SQLite lacks."""
    copy = shutil.copy(file, tmp_path / "edited.gpkg")
    with closing(sqlite3.connect(copy)) as database, database:
        for (trigger,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            database.execute(f'DROP TRIGGER "{trigger}"')
        database.execute(statement)
    return copy


@pytest.mark.parametrize("layer", CONTRACT)
def test_layer_has_its_promised_fields(planned, layer):
    frame = read_layer(planned.output, layer)
    assert len(frame) > 0 and set(CONTRACT[layer].split()) <= set(frame.columns)


@pytest.mark.parametrize(
    ("routes", "network", "load"),
    [("vessel_routes", "waterways", "canal_load"), ("street_routes", "streets", "street_load")],
)
def test_routes_follow_the_network_and_add_up_to_its_load(planned, routes, network, load):
    legs, segments = read_layer(planned.output, routes), read_layer(planned.output, load)
    assert np.allclose(legs.length, legs["length_m"], atol=0.5)
    assert shapely.covers(read_layer(planned.output, network).union_all().buffer(1.5), legs.union_all())
    assert (segments["passages"] * segments.length).sum() == pytest.approx(legs["length_m"].sum(), rel=1e-3)


def test_date_times_match_the_minutes(planned):
    calls = read_layer(planned.output, "calls")
    minutes = (calls["start_time"].dt.tz_localize(None) - np.datetime64("2026-06-02")).dt.total_seconds() / 60
    assert np.allclose(minutes, calls["start_min"], atol=0.01)


def test_plan_names_its_study_and_fleet(planned, sample_study):
    assert read_meta(planned.output)["study_fingerprint"] == read_study(sample_study).fingerprint()
    assert "vessels from the study" in planned.summary


@pytest.mark.parametrize(
    ("statement", "rule"),
    [
        ("UPDATE calls SET arrival_min = arrival_min + 5, start_min = start_min + 5", "synchronisation"),
        ("UPDATE street_routes SET start_min = start_min - 30, end_min = end_min - 30", "synchronisation"),
        ("DELETE FROM visits WHERE fid = 1", "street_route"),
        ("UPDATE transfers SET quantity = NULL WHERE fid = 1", "ids"),
        ("UPDATE visits SET trip = NULL WHERE fid = 1", "ids"),
        ("UPDATE street_routes SET vehicle = NULL WHERE fid = 1", "ids"),
        ("UPDATE kpis SET value = 1 WHERE name = 'vessels'", "figures"),
        ("UPDATE satellites SET throughput = throughput + 1", "figures"),
        ("UPDATE customers SET served_quantity = 0 WHERE fid = 1", "figures"),
        ("DELETE FROM assignments WHERE fid = 1", "figures"),
    ],
)
def test_edited_plan_fails_the_check(planned, tmp_path, statement, rule):
    with pytest.raises(CheckError) as raised:
        iwlt_gis.check(edited(planned.output, tmp_path, statement))
    assert rule in raised.value.features


def test_a_plan_that_lacks_a_newer_kpi_passes_and_a_false_one_is_caught(planned, tmp_path):
    assert iwlt_gis.check(edited(planned.output, tmp_path, "DELETE FROM kpis WHERE name = 'wages'")).figures["valid"]
    for statement in ("UPDATE kpis SET value = 1 WHERE name = 'wages'", "DELETE FROM kpis WHERE name = 'cost'"):
        with pytest.raises(CheckError, match="kpis gives"):
            iwlt_gis.check(edited(planned.output, tmp_path, statement))


def test_a_kpi_needs_only_its_entry_in_the_catalogue(sample_study, planned, tmp_path, monkeypatch):
    monkeypatch.setitem(KPIS, "calls_per_quay", Kpi("Calls per quay", "", lambda t: t.calls / t.satellites))
    result = iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", method="greedy")
    figures = result.figures["kpis"]
    assert figures["calls_per_quay"] == figures["calls"] / figures["satellites"]
    assert iwlt_gis.check(result.output).figures["valid"] and iwlt_gis.check(planned.output).figures["valid"]


def test_check_loads_no_heavy_library(planned):
    code = "import sys, iwlt_gis; iwlt_gis.check(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code, planned.output], capture_output=True, text=True, check=True)
    assert {"pandas", "pyogrio", "scipy", "numba", "shapely"}.isdisjoint(loaded.stdout.split())


def test_date_times_have_the_form_that_the_geopackage_standard_asks(planned):
    with closing(sqlite3.connect(planned.output)) as database:
        moments = [moment for (moment,) in database.execute("SELECT start_time FROM visits")]
    assert moments and all(re.fullmatch(r"2026-06-02T\d\d:\d\d:\d\d\.\d{3}Z", moment) for moment in moments)


def test_newer_format_is_refused_by_name(planned, tmp_path):
    newer = edited(planned.output, tmp_path, "UPDATE iwlt_meta SET value = '2' WHERE key = 'format_version'")
    with pytest.raises(InputError, match=r"edited\.gpkg.*format version 2"):
        iwlt_gis.check(newer)


@pytest.mark.parametrize(
    ("preset", "overrides"),
    [
        ("horeca-crews", []),
        ("horeca-crews", ["system=trucks"]),
        ("horeca-crews", ["system=light"]),
        ("horeca-crews", ["trucks.fallback=true", "vessel_classes.medium.count=1"]),
        ("city", ["flow=both", "satellites.storage=20"]),
        ("horeca-roaming", []),
        ("horeca-roaming", ["satellites.storage=15"]),
        ("horeca-windows", []),
        ("waste", []),
        ("waste", ["system=barges"]),
    ],
)
def test_preset_serves_the_whole_town(sample_study, tmp_path, preset, overrides):
    result = iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", preset=preset, overrides=overrides, **QUICK)
    assert result.figures["kpis"]["served_share"] == 1
    assert iwlt_gis.check(result.output).figures["valid"]


@pytest.mark.parametrize("override", ["water_level_m=-30", "window_hours=0.05"])
def test_day_that_serves_nobody_is_a_result_that_says_why(sample_study, tmp_path, override):
    result = iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", overrides=[override], **QUICK)
    assert result.figures["kpis"]["served_share"] == 0
    assert read_layer(result.output, "customers")["reason"].str.startswith("Impossible").all()
    assert iwlt_gis.check(result.output).figures["valid"]


def test_day_without_orders_is_an_empty_plan(sample_study, tmp_path):
    result = iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", overrides=["demand.chance=0"], **QUICK)
    assert (result.figures["kpis"]["orders"], iwlt_gis.check(result.output).figures["valid"]) == (0, True)


def test_given_satellites_replace_the_studys(sample_study, tmp_path):
    quays = gpd.read_file(sample_study, layer="satellites").head(2).assign(id=["x", "y"])
    quays.to_crs(4326).to_file(tmp_path / "quays.geojson")
    result = iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", satellites=tmp_path / "quays.geojson", method="greedy")
    assert set(read_layer(result.output, "calls")["satellite"]) == {"x", "y"}


def test_a_plan_keeps_its_given_quays_for_stress_and_for_repeating_the_run(sample_study, tmp_path):
    """The quay has no id, so it gets one that the study has too."""
    quay = gpd.read_file(sample_study, layer="satellites").to_crs(4326).geometry.iloc[0]
    given = tmp_path / "quay.csv"
    given.write_text(f"name,lon,lat,max_throughput\nMine,{quay.x:.7f},{quay.y:.7f},10\n")
    first = iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", satellites=given, **QUICK)
    given.unlink()
    kept = f"{first.output}|layername=given_satellites"
    again = iwlt_gis.plan(sample_study, tmp_path / "again.gpkg", satellites=kept, **QUICK)
    assert first.figures["kpis"]["served"] == 10
    assert again.figures["kpis"]["objective"] == first.figures["kpis"]["objective"]
    options = {"study": sample_study, "close_canals": 0, "water_levels_m": [0.01], "runs": 1, **QUICK}
    as_planned, closed, _ = iwlt_gis.stress(first.output, tmp_path / "stress.gpkg", **options).figures["what_if"]
    assert as_planned["served_share"] == first.figures["kpis"]["served_share"]
    assert (closed["name"], closed["served_share"]) == ("Mine", 0)


def test_order_of_rows_changes_nothing(sample_study, planned, tmp_path):
    shuffled = shutil.copy(sample_study, tmp_path / "shuffled.gpkg")
    for layer in ("customers", "satellites", "depots", "waterways", "streets"):
        gpd.read_file(shuffled, layer=layer).iloc[::-1].to_file(shuffled, layer=layer)
    again = iwlt_gis.plan(shuffled, tmp_path / "plan.gpkg", overrides={"satellites.count": 5}, method="greedy")
    assert again.figures["kpis"]["objective"] == pytest.approx(planned.figures["kpis"]["objective"], abs=1e-3)


def test_greedy_plans_all_of_amsterdam(shared, tmp_path):
    city = shared / "cities" / "amsterdam"
    study = iwlt_gis.build(
        tmp_path / "ams.gpkg",
        osm=city / "centre.osm.pbf",
        waterways=city / "canals.gpkg",
        structures=city / "bridges.gpkg",
        **{layer: city / f"{layer}.geojson" for layer in ("customers", "satellites", "depots")},
    ).output
    overrides = ["satellites.count=12", "satellites.max_staff=3", "staffing=fixed", "window_hours=8", "demand.day=1"]
    result = iwlt_gis.plan(study, tmp_path / "plan.gpkg", preset="horeca-crews", method="greedy", overrides=overrides)
    kpis = result.figures["kpis"]
    assert kpis["served_share"] == 1 and 720 <= kpis["orders"] <= 820
    assert (kpis["satellites"], kpis["staff"]) == (12, 36) and 28 <= kpis["vessels"] <= 38
    assert iwlt_gis.check(result.output).figures["valid"]
