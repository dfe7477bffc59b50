from math import inf

import pytest
from pytest import approx

from tests.network.maps import bridge, canal, line, routes, spot, town

MARGINS = {"air_m": 0.1, "keel_m": 0.2, "side_m": 0.25}
KNOWN = {"width_m": 10, "depth_m": 3}


def passes(study, **settings):
    return routes(study, **settings).length_m[0, 1] < inf


@pytest.mark.parametrize(
    ("limit", "needed_m"),
    [
        ("max_length_m", 20),
        ("max_beam_m", 4),
        ("max_draught_m", 1),
        ("max_air_draught_m", 1.9),
        ("width_m", 4.5),
        ("depth_m", 1.2),
    ],
)
def test_an_exact_fit_passes_and_only_measured_limits_need_a_margin(limit, needed_m):
    assert passes(canal(**{limit: needed_m}), margins=MARGINS)
    assert passes(canal(**{limit: -1}), margins=MARGINS)
    blocker = routes(canal(**{limit: needed_m - 0.01}), margins=MARGINS).blocker(0, 1)
    assert (blocker.id, blocker.limit) == ("W", limit)
    assert (blocker.needed_m, blocker.available_m) == approx((needed_m, needed_m - 0.01))


def test_a_low_bridge_blocks_only_routes_that_pass_under_it():
    found = routes(canal(structures=[bridge("B7", 500, clearance_m=1.8)], satellites=[spot("A", 490), spot("B", 510)]))
    assert found.length_m[0].tolist() == [0, approx(490), inf]
    assert found.blocker(0, 2).text == 'Fixed bridge "B7" has a clearance of 1.8 m (needed: 1.9 m).'


def test_a_waterway_s_own_limit_beats_its_profile_s():
    def study(**own):
        waterways, profiles = [line("W", (0, 0), (99, 0), profile="E", **own)], [{"name": "E", "max_beam_m": 3}]
        return town(waterways=waterways, profiles=profiles, satellites=[spot("Q", 99)])

    assert [passes(study(**own)) for own in ({}, {"max_beam_m": 5}, {"max_beam_m": -1})] == [False, True, True]


@pytest.mark.parametrize(("level_m", "limit"), [(None, None), (-0.3, None), (-0.29, "clearance_m"), (-0.61, "depth_m")])
def test_higher_water_takes_headroom_and_adds_depth(level_m, limit):
    study = town(
        waterways=[line("W", (0, 0), (99, 0), depth_m=1.2, max_air_draught_m=1.9, max_draught_m=1)],
        structures=[bridge("B", 50, clearance_m=2)],
        satellites=[spot("Q", 99)],
        reference_level_m=-0.4,
    )
    found = routes(study, water_level_m=level_m)
    assert (found.blocker(0, 1).limit if found.length_m[0, 1] == inf else None) == limit


@pytest.mark.parametrize(("clearance_m", "minutes"), [(1.9, 10), (1.8, 17), (None, 17)])
def test_a_movable_bridge_delays_only_those_that_do_not_fit_under_it(clearance_m, minutes):
    study = canal(structures=[spot("B", 500, kind="movable_bridge", clearance_m=clearance_m, delay_min=7)])
    assert routes(study).duration_min[0, 1] == approx(minutes)


@pytest.mark.parametrize(
    ("fields", "limit"),
    [
        ({"kind": "movable_bridge", "clearance_m": 5, "closed": 1}, "closed"),
        ({"kind": "movable_bridge", "clearance_m": 1, "hours": "09:00-10:00"}, "hours"),
        ({"kind": "movable_bridge", "clearance_m": 5, "hours": "09:00-10:00"}, None),
        ({"kind": "movable_bridge", "clearance_m": 1, "open_clearance_m": 1.5}, "open_clearance_m"),
        ({"kind": "movable_bridge", "width_m": 3.9}, "width_m"),
        ({"kind": "lock", "max_length_m": 19}, "max_length_m"),
        ({"kind": "lock", "depth_m": 0.9}, "depth_m"),
        ({"kind": "lock", "hours": "06:00-22:00"}, None),
        ({"kind": "barrier"}, "barrier"),
        ({"kind": "barrier", "width_m": 8}, None),
    ],
)
def test_each_rule_of_a_structure_is_applied_and_named(fields, limit):
    found = routes(canal(structures=[spot("S", 500, **fields)]))
    assert (found.blocker(0, 1).limit if found.length_m[0, 1] == inf else None) == limit


@pytest.mark.parametrize(("closed_to", "expected"), [("barge, Boat", False), ("boats", True), ("big boat", True)])
def test_closed_to_bars_only_the_classes_that_it_names(closed_to, expected):
    assert passes(canal(closed_to=closed_to)) == expected


def test_a_waterway_that_is_not_open_all_day_is_closed_and_the_run_says_so():
    assert passes(canal(hours="20:00-10:00"), start="22:00", window_hours=8)
    found = routes(canal(hours="20:00-10:00"), start="07:00", window_hours=8)
    assert found.blocker(0, 1).limit == "hours"
    assert '"W"' in found.network.all_day_notes[0]


@pytest.mark.parametrize(("oneway", "open_pair", "barred_pair"), [(1, (0, 1), (1, 0)), (-1, (1, 0), (0, 1))])
def test_one_way_is_along_or_against_the_line(oneway, open_pair, barred_pair):
    found = routes(canal(oneway=oneway, structures=[bridge("B", 0, clearance_m=9)]))
    assert found.length_m[open_pair] == approx(1000)
    assert (found.blocker(*barred_pair).id, found.blocker(*barred_pair).limit) == ("W", "oneway")


def three_stretches():
    slow = {**KNOWN, "speed_limit_kmh": 3}
    lines = [line("a", (0, 0), (100, 0), **slow), line("b", (100, 0), (400, 0), width_m=10)]
    return town(waterways=[*lines, line("c", (400, 0), (500, 0), **slow)], satellites=[spot("Q", 500)])


def test_a_stretch_without_speed_or_depth_is_sailed_at_the_class_s_speed_and_unverified():
    found = routes(three_stretches())
    assert (found.duration_min[0, 1], found.unverified_m[0, 1]) == approx((2 + 3 + 2, 300))
    assert found.paths([0], [1])[0].unverified_m == approx(300)


def test_unknown_limits_block_when_the_scenario_says_so():
    blocker = routes(three_stretches(), unknown_limits="block").blocker(0, 1)
    assert (blocker.id, blocker.limit) == ("b", "unknown")


def test_no_limit_is_known_and_a_regulated_limit_verifies():
    assert routes(canal(max_beam_m=5, max_draught_m=-1)).unverified_m[0, 1] == 0


def test_a_bridge_without_clearance_leaves_its_stretch_unverified():
    study = canal(structures=[bridge("B", 500)], satellites=[spot("A", 400), spot("B", 1000)], **KNOWN)
    assert routes(study).unverified_m[0, 2] == approx(1000)
    assert routes(study, unknown_limits="block").length_m[0].tolist() == [0, approx(400), inf]


def two_ways(direct, detour, structures=()):
    """From the depot to Q: 1,000 m straight in four lines, or 1,400 m round."""
    waterways = [line(f"direct{n}", (250 * n, 0), (250 * n + 250, 0), **direct) for n in range(4)]
    waterways.append(line("detour", (0, 0), (0, 200), (1000, 200), (1000, 0), **detour))
    return town(waterways=waterways, structures=list(structures), satellites=[spot("Q", 1000)])


def test_the_fastest_route_avoids_a_lock_that_the_shortest_takes():
    study = two_ways({}, {}, [spot("L", 600, kind="lock", delay_min=20)])
    figures = [(found.length_m[0, 1], found.duration_min[0, 1]) for found in (routes(study), routes(study, by="time"))]
    assert figures == [approx((1000, 30)), approx((1400, 14))]


def test_the_blocker_is_on_the_way_that_breaks_fewest_limits():
    low = [bridge("B1", 300, clearance_m=1), bridge("B2", 600, clearance_m=1)]
    assert routes(two_ways({}, {"max_beam_m": 3}, low)).blocker(0, 1).id == "detour"


def test_a_limit_counts_once_however_many_lines_and_bridges_it_spans():
    high = [bridge("B1", 300, clearance_m=9), bridge("B2", 600, clearance_m=9)]
    found = routes(two_ways({"max_beam_m": 3}, {"max_beam_m": 3, "max_length_m": 9}, high))
    assert (found.blocker(0, 1).id, found.blocker(1, 0).id) == ("direct0", "direct3")


def test_a_path_runs_in_the_direction_of_travel_over_its_segments():
    found = routes(two_ways({"closed": 1}, {}, [bridge("B", 500, 200, clearance_m=9)]))
    path = found.paths([1], [0])[0]
    assert path.geometry.coords[0] == spot("Q", 1000)["geometry"].coords[0]
    assert path.geometry.length == approx(1400)
    assert found.network.segments["id"].iloc[path.segments].tolist() == ["detour", "detour"]
