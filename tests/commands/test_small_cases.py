"""Cases that trip similar tools, followed to what the planner reads."""

import pytest

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from tests.network.maps import BOAT, bridge, frame, line, saved, spot
from tests.planning.one_street import town

pytestmark = pytest.mark.filterwarnings("ignore::iwlt_gis.IwltWarning")


def test_a_low_bridge_on_one_of_many_short_lines_is_named_and_a_separate_canal_is_kept(tmp_path):
    pieces = [line(f"W{x}", (x, 0), (x + 100, 0)) for x in range(0, 1000, 100)]
    layers = {
        "waterways": [*pieces, line("lake", (0, 500), (5000, 500))],
        "structures": [bridge("Low", 450, clearance_m=1.8)],
        "depots": [spot("D", 0, kind="water")],
        "satellites": [spot("A", 400), spot("B", 1000), spot("C", 0, 500), spot("E", 5000, 500)],
    }
    for name, rows in layers.items():
        frame(rows).to_file(tmp_path / f"{name}.gpkg")
    frame([{"name": "boat", **BOAT}]).to_csv(tmp_path / "boats.csv", index=False)
    files = {name: tmp_path / f"{name}.gpkg" for name in layers}
    study = iwlt_gis.build(tmp_path / "study.gpkg", vessel_classes=tmp_path / "boats.csv", **files).output
    routes = iwlt_gis.matrix(study, tmp_path / "matrix.csv", overrides=["margins.air_m=0"]).figures["routes"]
    found = {route["from_id"] + route["to_id"]: route for route in routes}
    assert [found[pair]["distance_m"] for pair in ("DA", "DB", "AC", "CE")] == [400, None, None, 5000]
    assert [found["DB"][key] for key in ("blocked_by", "needed_m", "available_m")] == ["Low", 1.9, 1.8]
    assert found["AC"]["blocked_limit"] == "not_connected"


def test_of_three_orders_of_6_for_two_single_trips_of_9_the_plan_says_that_one_does_not_fit(tmp_path):
    fleet = ["trucks.diesel.capacity=9", "trucks.diesel.count=2", "trucks.diesel.multi_trip=false"]
    overrides = ["system=trucks", "split_orders=false", *fleet]
    study = saved(town({"demand": 6}), tmp_path)
    plan = iwlt_gis.plan(study, tmp_path / "plan.gpkg", preset="waste", overrides=overrides, iterations=200, workers=1)
    customers = read_layer(plan.output, "customers")
    assert sorted(customers["served_quantity"]) == [0, 6, 6]
    (reason,) = customers["reason"].dropna()
    assert reason.startswith("Did not fit")
