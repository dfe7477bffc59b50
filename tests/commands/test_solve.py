import json
import subprocess
import sys

import pytest

import iwlt_gis
from iwlt_gis.core.errors import InputError, IwltWarning
from iwlt_gis.model.benchmark import load_instance, problem_of
from iwlt_gis.model.benchmark_solution import solution_of
from iwlt_gis.model.checker import violations
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.common.write_out import write_out


def instance(tmp_path, **changes):
    """The satellite is 10 from the water depot and 6 from the street depot. Customer A is 5 from it, and from G."""
    fleet = {"count": None, "distance_cost": 1, "multi_trip": False}
    hours = {"earliest": 0, "latest": 500}
    quay = {"storage": 0, "parallel_transfers": 1, "max_staff": None, "transfer_min": 2, **hours}
    content = {
        "format": 1,
        "name": "small",
        "flow": "delivery",
        "timed": True,
        "split_at_satellites": True,
        "vessels": {**fleet, "capacity": 10, "fixed_cost": 100},
        "street_vehicles": {**fleet, "capacity": 5, "fixed_cost": 50, "base": "depot"},
        "depots": [
            {"id": "W", "kind": "water", "x": -10, "y": 0, **hours},
            {"id": "G", "kind": "street", "x": 6, "y": 0, **hours},
        ],
        "satellites": [{"id": "T1", "x": 0, "y": 0, **quay, **changes.pop("quay", {})}],
        "customers": [{"id": "A", "x": 3, "y": 4, "demand": 4, "service_min": 1, **hours, **changes.pop("door", {})}],
    }
    path = tmp_path / "instance.json"
    path.write_text(json.dumps(content | changes))
    return path


def verified_cost(shared, instance_path, solution_path):
    command = [sys.executable, shared / "benchmarks" / "verify.py", instance_path, solution_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return float(done.stdout)


def test_the_solution_has_the_routes_the_transfers_and_the_cost(tmp_path):
    result = iwlt_gis.solve(instance(tmp_path), tmp_path / "solution.json", method="milp")
    solution = json.loads(result.output.read_text())
    assert result.figures["cost"] == solution["cost"] == pytest.approx(100 + 20 + 50 + 16)
    # T1 is taken by the satellite.
    assert solution["vessel_routes"] == [{"vessel": "V1", "stops": ["W", "T2", "W"]}]
    assert solution["street_routes"] == [{"vehicle": "W1", "stops": ["G", "T2", "A", "G"]}]
    assert (solution["transfers"][0]["start_min"], solution["transfers"][0]["end_min"]) == pytest.approx((10, 12))
    assert result.summary.endswith("This is optimal.")


def test_a_customer_left_out_is_named(tmp_path):
    with pytest.warns(IwltWarning, match='leaves out "A"'):
        result = iwlt_gis.solve(instance(tmp_path, door={"latest": 3}), tmp_path / "solution.json", method="milp")
    assert result.figures["unserved"] == json.loads(result.output.read_text())["unserved"] == ["A"]


@pytest.mark.parametrize(
    "name", ["2e-cvrp/Set4a_Instance50-7", "dellaert/Ca1-2-3-15", "grangier/r101-25", "karademir/C201-20"]
)
def test_the_verifier_accepts_a_solution_of_each_family(shared, tmp_path, name):
    path = shared / "benchmarks" / f"{name}.json"
    result = iwlt_gis.solve(path, tmp_path / "solution.json", iterations=500, workers=1)
    assert verified_cost(shared, path, result.output) == pytest.approx(result.figures["cost"], abs=1e-3)


@pytest.mark.parametrize("flow", ["delivery", "collection"])
def test_a_trip_with_several_handovers_becomes_one_transfer_with_the_storage(shared, tmp_path, flow):
    path = instance(tmp_path, flow=flow, quay={"storage": None, "parallel_transfers": None})
    source = load_instance(path)
    problem, call = problem_of(source), VesselCall(0, 20, 22, lots=[(20, 1)])
    handovers = [Handover(20, 3, call), Handover(22 if flow == "delivery" else 19, 1, None, with_storage=True)]
    worker = WorkerDay(1, [StreetTrip(0, 0, [(0, 4)], handovers)])
    plan = write_out(problem, Schedule([VesselDay(0, 0, [[call]])], [worker]))
    assert violations(problem, plan) == []
    (tmp_path / "solution.json").write_text(json.dumps(solution_of(source, problem, plan)))
    assert verified_cost(shared, path, tmp_path / "solution.json") == 186


def test_an_instance_with_no_clock_has_no_windows(tmp_path):
    problem = problem_of(load_instance(instance(tmp_path, timed=False)))
    assert (problem.orders[0].latest_min, problem.satellites[0].transfer_min) == (float("inf"), 0)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": None}, "not a benchmark instance"),
        ({"format": 2}, "has format 2, and this version reads format 1"),
        ({"flow": "both"}, "flow is 'both', but should be one of 'delivery', 'collection'"),
        ({"vessels": {"capacity": 1}}, "vessels.count is missing"),
        ({"door": {"demand": -1}}, 'demand of "A" in customers is -1, but should be greater than 0'),
        ({"door": {"x": float("nan")}}, 'x of "A" in customers is nan'),
        ({"door": {"id": "W"}}, 'Several places have the id "W"'),
        ({"door": {"earliest": 600}}, 'latest lies before earliest at "A"'),
        ({"customers": [3]}, '"1" in customers is 3, but should be a table of keys'),
        ({"satellites": []}, "has no satellite"),
        ({"depots": [{"id": "W", "kind": "water", "x": 0, "y": 0}]}, 'no depot of kind "street"'),
    ],
)
def test_a_bad_instance_is_refused_with_its_file_and_its_fault(tmp_path, changes, message):
    with pytest.raises(InputError, match=f"instance.json: .*{message}"):
        iwlt_gis.solve(instance(tmp_path, **changes), tmp_path / "solution.json")
    assert not (tmp_path / "solution.json").exists()


def test_a_misspelt_key_of_a_place_is_warned_of(tmp_path):
    with pytest.warns(IwltWarning, match='not read: "service_time"'):
        load_instance(instance(tmp_path, door={"service_time": 9}))


def test_the_solution_may_not_replace_the_instance(tmp_path):
    path = instance(tmp_path)
    with pytest.raises(InputError, match="would overwrite an input"):
        iwlt_gis.solve(path, path)
