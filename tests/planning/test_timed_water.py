"""Plans on water that opens and closes. The quays lie 1,000, 2,000 and 2,900 m along the one canal."""

import sqlite3
from contextlib import closing

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
from pytest import approx
from shapely import LineString

import iwlt_gis
from iwlt_gis.model.scenario import Settings
from iwlt_gis.model.scenario_keys import keys_of
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.sailing import sailing_legs
from iwlt_gis.results.plans.audit import audit
from iwlt_gis.study.fleet import study_scenario
from tests.network.maps import BOAT, levels, saved
from tests.network.test_minutes_and_headings import Grid
from tests.planning.one_street import CRS, day_in, line, points, town

FLEET = pd.DataFrame([{"name": "boat", **BOAT, "fixed_cost": 100, "kwh_per_km": 1}])
CARTS = pd.DataFrame([{"name": "cart", "network": "walk", "capacity": 2, "speed_kmh": 5, "kwh_per_km": 0}])
pytestmark = pytest.mark.filterwarnings("ignore::iwlt_gis.IwltWarning")


def with_bridge(waterways=None, **layers_and_fields):
    layers = {name: layers_and_fields.pop(name) for name in ("customers", "water_levels") if name in layers_and_fields}
    fields = {"id": "bridge", "kind": "movable_bridge", "clearance_m": 1, "delay_min": 5} | layers_and_fields
    structures = points([500], 0, **{name: [value] for name, value in fields.items()})
    return town(
        structures=structures,
        vessel_classes=FLEET,
        street_vehicles=CARTS,
        **layers,
        **({"waterways": waterways} if waterways is not None else {}),
    )


def way_round(depth_m):
    corners = [(120_000, 487_000), (120_000, 487_000 - depth_m), (120_900, 487_000 - depth_m), (120_900, 487_000)]
    other = gpd.GeoDataFrame({"id": ["round"]}, geometry=[LineString(corners)], crs=CRS)
    return pd.concat([line(0, id=["canal"]), other])


def problem_of(study, *overrides):
    return day_in(study, *overrides, preset=None).problem


def planned(study, folder, *overrides):
    return iwlt_gis.plan(saved(study, folder), folder / "plan.gpkg", overrides=overrides, method="greedy", workers=1)


def layer(result, name):
    return pyogrio.read_dataframe(result.output, layer=name)


def test_a_canal_that_is_closed_for_an_hour_is_not_lost_for_the_day():
    quay = problem_of(with_bridge(hours="12:00-11:00")).satellites[0]
    # It takes 5 min to work the bridge, and 5 min more to the quay.
    np.testing.assert_allclose(quay.call_openings("boat"), [(420, 650), (730, 900)], atol=4)


@pytest.mark.parametrize(("width_m", "is_usable"), [(25, True), (12, False)])
def test_a_vessel_turns_in_a_canal_that_is_closed_for_an_hour_if_it_is_wide_enough(width_m, is_usable):
    canal = line(0, id=["canal"], width_m=[width_m], hours=["12:00-11:00"])
    study = town(waterways=canal, vessel_classes=FLEET, street_vehicles=CARTS)
    day = day_in(study, "turning.rule=where-it-fits", preset=None)
    assert len(day.candidates.usable) == (3 if is_usable else 0)
    assert all("no room to turn" in reason for reason in day.candidates.ruled_out.values())


def test_a_bridge_that_opens_only_for_one_passage_is_waited_for():
    hours = ", ".join(f"{hour:02d}:01-{hour:02d}:07" for hour in range(5, 18))
    assert len(problem_of(with_bridge(hours=hours)).satellites) == 3


@pytest.mark.parametrize("closure", ["closed.structures=bridge", "closed.waterways=Long Canal"])
def test_a_plan_goes_round_what_the_scenario_closes(closure):
    corners = [(120_000, 487_000), (120_900, 487_000), (123_000, 487_000)]
    canals = gpd.GeoDataFrame(
        {"id": ["first", "rest"], "name": ["Long Canal", None]},
        geometry=[LineString(corners[:2]), LineString(corners[1:])],
        crs=CRS,
    )
    study = with_bridge(pd.concat([canals, way_round(100).iloc[1:]]))
    networks = Networks(study)  # shared, as in a sweep
    for overrides, length_m in (([], 1000), ([closure], 1200), ([], 1000)):
        routes = networks.ways(study_scenario(study, overrides=overrides), "boat").all_day
        assert routes.length_m[0, 1] == approx(length_m)
    with pytest.raises(iwlt_gis.InputError, match="not in the study"):
        problem_of(study, f"{closure}s")


def test_a_short_way_round_beats_losing_hours_and_a_long_one_does_not():
    for depth_m, length_m, is_narrowed in ((100, 1200, False), (3000, 1000, True)):
        problem = problem_of(with_bridge(way_round(depth_m), hours="12:00-11:00"))
        assert problem.sailing["boat"].length_m[0, problem.first_satellite] == approx(length_m)
        assert bool(problem.satellites[0].class_hours) == is_narrowed


def test_a_bridge_that_opens_every_half_hour_is_waited_for():
    hours = ", ".join(f"{hour:02d}:{half}0-{hour:02d}:{half}6" for hour in range(5, 18) for half in (0, 3))
    problem = problem_of(with_bridge(hours=hours))
    assert not problem.satellites[0].class_hours
    assert 15 + 29 <= problem.sailing["boat"].duration_min[0, problem.first_satellite] <= 15 + 34


def test_a_quay_with_no_time_for_a_call_says_so():
    reasons = day_in(with_bridge(hours="07:00-07:10"), preset=None).candidates.ruled_out
    assert "no time for a call" in reasons["A"] and '"bridge"' in reasons["A"]


@pytest.mark.parametrize(("route_by", "length_m"), [("distance", 1000), ("time", 1200)])
def test_vessels_may_take_the_quickest_way_round_a_slow_lock(route_by, length_m):
    problem = problem_of(
        with_bridge(way_round(100), kind="lock", clearance_m=9, delay_min=45), f"vessels.route_by={route_by}"
    )
    assert problem.sailing["boat"].length_m[0, problem.first_satellite] == approx(length_m)


@pytest.mark.parametrize("seed", range(6))
def test_every_leg_can_be_sailed_at_every_time_that_a_method_may_choose(seed):
    grid = Grid(seed)
    on_land = town()
    study = grid.study().with_layer("streets", line(-15, id=["street"])).with_layer("customers", on_land["customers"])
    study = study.with_layer("street_vehicles", CARTS)
    day = day_in(
        study,
        "tide=true",
        "turning.rule=where-it-fits",
        f"satellites.max_laying_min={['unlimited', 30][seed % 2]}",
        preset=None,
    )
    problem = day.problem
    ways = day.networks.ways(day.scenario, "boat")
    sailing = problem.sailing["boat"]
    places = [(problem.kind_of(node), problem.places[node].id) for node in range(problem.first_order)]
    rows = day.networks.water_rows(places)

    def call_times(node):
        openings = problem.places[node].call_openings("boat")
        return np.concatenate([np.linspace(*opening, 7) for opening in openings])

    legs = [leg for leg in np.argwhere(np.isfinite(sailing.length_m)) if leg[0] != leg[1]]
    assert legs
    for origin, destination in legs:
        minutes = sailing.duration_min[origin, destination]
        departures = call_times(origin) if origin else call_times(destination) - minutes
        if origin and destination:
            held_back = call_times(destination) - minutes if seed % 2 else []
            departures = [
                one
                for one in (*departures, *held_back)
                if departures[0] <= one <= call_times(destination)[-1] - minutes
            ]
        ends = rows[[origin]], rows[[destination]]
        alike = [one for one in ways.choices if one.length_m[ends][0] == sailing.length_m[origin, destination]]
        edges = [one.arcs(*ends)[0] % ways.network.graph.edge_count for one in alike]
        for minute in departures:
            assert min(ways.timetable.follow(own, minute)[1][-1] for own in edges) <= minute + minutes + 1e-6


def test_a_barge_is_brought_and_fetched_within_the_hours():
    quay = problem_of(with_bridge(hours="07:00-15:00"), "system=barges").satellites[0]
    assert (quay.opens_min, quay.closes_min) == approx((430, 890), abs=4)


def test_no_passage_falls_outside_the_hours(tmp_path):
    result = planned(with_bridge(hours="07:00-15:00"), tmp_path, "window_covers=transfers")
    passages = layer(result, "passages")
    assert result.figures["kpis"]["served_share"] == 1
    assert len(passages) and passages["opened"].all()
    assert passages["start_min"].min() >= 420 and passages["end_min"].max() <= 900
    assert audit(result.output) == []


@pytest.fixture(scope="module")
def tidal_plan(tmp_path_factory):
    """The lock works from 07:00, and the water is too high for its roof until 08:36."""
    record = pd.DataFrame(levels(*[1] * 9, *[0] * 16))
    study = with_bridge(kind="lock", clearance_m=2.4, hours="07:00-20:00", water_levels=record)
    return planned(study, tmp_path_factory.mktemp("tidal"), "tide=true")


def test_a_plan_lists_each_passage_with_its_time_and_headroom(tidal_plan):
    passages = layer(tidal_plan, "passages")
    assert len(passages) == 2 * tidal_plan.figures["kpis"]["vessel_trips"]
    assert 516 - 1e-3 <= passages["start_min"].min() <= 525
    assert passages["headroom_m"].tolist() == approx((0.5 - passages["water_level_m"]).tolist(), abs=2e-3)
    assert audit(tidal_plan.output) == []


@pytest.mark.parametrize(
    ("edit", "rule"),
    [
        ("DELETE FROM passages WHERE fid = 1", "passages"),
        ("UPDATE passages SET headroom_m = 3", "figures"),
        ("UPDATE passages SET start_min = start_min - 60, end_min = end_min - 60", "passage_time"),
        ("UPDATE passages SET start_min = NULL", "passage_time"),
        ("UPDATE iwlt_blobs SET value = CAST(replace(value, '2.4', '1.95') AS BLOB) WHERE key = 'waters'", "headroom"),
        (
            "UPDATE iwlt_blobs SET value = CAST(replace(value, '[420', '[720') AS BLOB) WHERE key = 'waters'",
            "passage_hours",
        ),
    ],
)
def test_the_checker_catches_a_false_passage_from_the_file_alone(tidal_plan, tmp_path, edit, rule):
    copy = tmp_path / "plan.gpkg"
    copy.write_bytes(tidal_plan.output.read_bytes())
    with closing(sqlite3.connect(copy)) as database, database:
        for (trigger,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            database.execute(f'DROP TRIGGER "{trigger}"')
        database.execute(edit)
    assert rule in {violation.rule for violation in audit(copy)}


def test_the_operators_table_takes_a_plans_quays(tidal_plan, tmp_path):
    result = iwlt_gis.matrix(tidal_plan.output.with_name("study.gpkg"), tmp_path / "m.csv", plan=tidal_plan.output)
    quays = layer(tidal_plan, "satellites")
    assert {route["to_id"] for route in result.figures["routes"]} == {"D", *quays["id"][quays["open"] > 0]}


def test_only_keys_that_are_tagged_for_the_water_are_read_for_it(monkeypatch):
    """The tags are the key of the cached matrices, so a key that lacked one would give a sweep stale distances."""
    study = Grid(1).study()
    scenario = study_scenario(study, overrides=["tide=true", "turning.rule=where-it-fits"])
    keys = list(keys_of(scenario))
    networks = Networks(study)
    read = set()

    def noting(settings, name):
        read.add(name)
        return object.__getattribute__(settings, name)

    monkeypatch.setattr("iwlt_gis.planning.networks._water_rules", lambda _: None)
    monkeypatch.setattr(Settings, "__getattribute__", noting)
    sailing_legs(networks, scenario, (), (), {})
    monkeypatch.undo()
    tagged = {key.name.rpartition(".")[2] for key in keys if "water" in key.tags}
    untagged = {key.name.rpartition(".")[2] for key in keys} - tagged
    assert {"tide", "route_by", "beam_m"} <= read
    assert read & untagged == {"day"}  # the window, which shares its name with demand.day
