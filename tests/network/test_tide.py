"""The boat needs 1.9 m of headroom and 1 m of water, and sails 100 m a minute."""

import datetime

import numpy as np
import pandas as pd
import pyogrio
import pytest
from pytest import approx

import iwlt_gis
from iwlt_gis.network.analysis.bottlenecks import bottleneck_layers
from iwlt_gis.network.analysis.vessel_size import largest_vessel_layer
from iwlt_gis.network.analysis.year import Year
from iwlt_gis.network.canals.departures import Departures
from iwlt_gis.network.canals.tide import water_levels
from tests.network.maps import NO_MARGINS, bridge, levels, line, reach, routes, saved, spot, town

DATE = datetime.date(2026, 6, 2)
# Above 0.5 m from 08:30 to 11:30, and below -0.5 m from 18:30 to 20:30.
DAY = [0] * 9 + [1, 1, 1] + [0] * 7 + [-1, -1, 0, 0, 0]
LOW_BRIDGE = bridge("B", 500, clearance_m=2.4, name="Low Bridge")
WAY_ROUND = line("round", (0, 0), (0, 2000), (1000, 2000), (1000, 0))


def tidal(*others, structures=(LOW_BRIDGE,), record=(*DAY, *DAY, 0), **fields):
    waterways = [line("W", (0, 0), (1000, 0), **fields), *others]
    return town(
        waterways=waterways, structures=list(structures), satellites=[spot("Q", 1000)], water_levels=levels(*record)
    )


def leaving(study, hour, **settings):
    found = routes(study, **{"tide": True, **settings})
    departures = Departures(found.network, found.passage, 60 * hour)
    length_m, duration_min, _, wait_min, _ = (block[0, 0] for block in departures.between(np.array([0]), np.array([1])))
    return approx((length_m, duration_min, wait_min), abs=1e-3)


def year_of(study, **settings):
    found = reach(study, **settings)
    return Year(found, found.network.limits.levels)


def test_the_level_is_straight_between_readings_and_unknown_in_a_gap():
    rows = pd.DataFrame(levels(0, 1, 1, 1, 1, np.nan, 1, 2)).drop(index=3)
    found = water_levels(rows, DATE).at(np.array([-1.0, 30, 120, 150, 270, 330, 390, 421]))
    np.testing.assert_array_equal(found, [np.nan, 0.5, 1, np.nan, np.nan, np.nan, 1.5, np.nan])


def test_a_table_of_high_and_low_waters_follows_a_wave():
    found = water_levels(pd.DataFrame(levels(-1, 1, -1, 1, -1, every="6h")), DATE)
    assert found.at(np.array([120.0, 180, 360])) == approx([-0.5, 0, 1])


@pytest.mark.parametrize(("hour", "expected"), [(8, (1000, 10, 0)), (9, (1000, 155, 145)), (11.5, (1000, 10, 0))])
def test_a_vessel_waits_at_a_bridge_for_the_water_to_fall(hour, expected):
    assert leaving(tidal(), hour) == expected


@pytest.mark.parametrize(("hour", "expected"), [(9, (5000, 50, 0)), (11, (1000, 35, 25))])
def test_it_waits_only_where_that_beats_going_round(hour, expected):
    assert leaving(tidal(WAY_ROUND), hour) == expected


def test_it_makes_no_detour_that_gains_nothing():
    """The way round would save a wait at the first bridge, but the second is lower, and opens last."""
    study = town(
        waterways=[line("W", (0, 0), (1000, 0)), WAY_ROUND, line("on", (1000, 0), (1400, 0))],
        structures=[LOW_BRIDGE, bridge("lower", 1200, clearance_m=2.0)],
        satellites=[spot("Q", 1400)],
        water_levels=levels(*DAY, *DAY),
    )
    assert leaving(study, 9) == (1400, 176, 162)


def test_it_does_not_enter_shallow_water_that_it_cannot_cross_in_time():
    assert leaving(tidal(structures=(), depth_m=1.5), 18 + 25 / 60) == (1000, 135, 125)


@pytest.mark.parametrize(
    ("fields", "hour", "expected"),
    [
        ({"kind": "lock"}, 6, (1000, 70, 55)),
        ({"kind": "lock"}, 14 + 52 / 60, (1000, 978, 963)),  # too late to be through by closing time
        ({"kind": "movable_bridge", "clearance_m": 2.4}, 6, (1000, 10, 0)),
        ({"kind": "movable_bridge", "clearance_m": 2.4}, 9, (1000, 15, 0)),
    ],
)
def test_locks_and_bridges_work_only_in_their_hours(fields, hour, expected):
    assert leaving(tidal(structures=[bridge("B", 500, hours="07:00-15:00", delay_min=5, **fields)]), hour) == expected


def test_the_date_picks_the_weekday():
    study = tidal(structures=[bridge("L", 500, kind="lock", hours="Mo-Fr 07:00-15:00")])
    assert leaving(study, 8, date="2026-06-07", tide=False) == (1000, 23 * 60 + 5, 23 * 60 - 5)


def test_in_a_gap_a_vessel_passes_only_where_it_would_at_any_level():
    assert leaving(tidal(record=[0] * 8 + [np.nan, 0, 0, 1]), 8) == (1000, 60 + 5, 55)


def test_without_a_departure_a_route_must_hold_all_day():
    assert routes(tidal(WAY_ROUND), tide=True).length_m[0, 1] == approx(5000)
    assert routes(tidal(WAY_ROUND), tide=True, start="12:00", window_hours=4).length_m[0, 1] == approx(1000)
    for ignored in ({}, {"tide": True, "water_level_m": 0}, {"tide": True, "date": "2020-01-01"}):
        found = routes(tidal(WAY_ROUND), **ignored)
        assert (found.length_m[0, 1], len(found.network.notes)) == (approx(1000), int(bool(ignored)))


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        (tidal(), (21 / 24, 3, "high_water")),
        (tidal(structures=(), depth_m=1.5), (22 / 24, 2, "low_water")),
        (tidal(depth_m=1.5), (19 / 24, 3, "high_and_low_water")),
        (tidal(structures=(), hours="06:00-18:00"), (0.5, 12, "hours")),
        (tidal(closed=1), (0, 48, "other")),
        (tidal(closed=1, record=[*DAY, np.nan, *DAY]), (0, 48, "other")),
        (tidal(WAY_ROUND), (1, 0, None)),
        (tidal(record=[*DAY, 0, *[np.nan] * 99]), (21 / 24, 3, "high_water")),
    ],
)
def test_the_year_gives_the_share_the_longest_closure_and_its_cause(study, expected):
    quay = year_of(study).satellites
    share, hours, cause = expected
    assert (quay.passable_share[0], quay.longest_closure_h[0], quay.closed_by[0]) == (
        approx(share, abs=1e-4),
        hours,
        cause,
    )


@pytest.mark.parametrize(("window_hours", "days"), [(6.4, 182), (6.5, 365)])
def test_a_day_counts_if_it_has_two_open_hours_in_a_row(window_hours, days):
    study = tidal(record=[*DAY, *[0] * 25])
    assert year_of(study, window_hours=window_hours).satellites.open_days.tolist() == [days]


def test_a_bottleneck_wins_the_hours_that_nothing_else_bars():
    study = tidal(structures=[LOW_BRIDGE, bridge("higher", 700, clearance_m=2.9 - 1 / 6)])  # shut from 08:50 to 11:10
    year = year_of(study)
    points, _ = bottleneck_layers(year.reach, study["customers"], year)
    assert points[["id", "shortfall_m", "hours_gained"]].to_numpy().tolist() == [
        ["B", 0.5, approx(365 * 2 / 3, abs=0.1)]
    ]


def test_a_vessel_may_turn_in_the_water_that_a_change_opens():
    study = town(
        waterways=[line("W", (0, 0), (500, 0), width_m=8), line("basin", (500, 0), (900, 0), width_m=30, closed=1)],
        satellites=[spot("Q", 800)],
        water_levels=levels(*DAY),
    )
    year = year_of(study, turning={"rule": "where-it-fits"})
    found, _ = bottleneck_layers(year.reach, study["customers"], year)
    assert found.set_index("id")["hours_gained"]["basin"] == 8760


def test_the_largest_vessel_for_most_of_the_time_allows_for_the_tide():
    year = year_of(tidal(depth_m=2.5))
    quay = largest_vessel_layer([year.reach], [year]).iloc[0]
    assert (quay["largest_class"], quay["max_air_draught_m"], quay["max_draught_m"]) == ("boat", 2.4, 2.5)
    assert pd.isna(quay["largest_class_95"])
    assert (quay["max_air_draught_95_m"], quay["max_draught_95_m"]) == approx((1.4, 1.6), abs=0.05)


def test_reach_writes_the_year_and_one_day(tmp_path):
    result = iwlt_gis.reach(saved(tidal(), tmp_path), tmp_path / "reach.gpkg", overrides={"margins": NO_MARGINS})
    assert result.figures["classes"]["boat"]["passable_share"] == 0.875
    assert "scaled up from only 2 days" in result.summary
    assert (tmp_path / "reach_tide.png").read_bytes().startswith(b"\x89PNG")
    canals = pyogrio.read_dataframe(result.output, layer="waterways")
    assert canals["passable_share"].tolist() == [1, 0.875]
    assert canals["open_on_day"][1] == "1" * 18 + "0" * 5 + "1" * 25
    by_hour = pyogrio.read_dataframe(result.output, layer="reach_by_hour").set_index(["month", "hour"])[
        "passable_share"
    ]
    assert by_hour[6].loc[7:12].tolist() == [1, 0.5, 0, 0, 0.5, 1] and by_hour[7].isna().all()


def test_opening_hours_give_a_share_without_any_water_levels(tmp_path):
    lock = bridge("L", 500, kind="lock", hours="09:00-15:00", delay_min=5)
    study = town(waterways=[line("W", (0, 0), (1000, 0))], structures=[lock], satellites=[spot("Q", 1000)])
    with pytest.warns(iwlt_gis.IwltWarning, match="not open all day"):
        result = iwlt_gis.reach(saved(study, tmp_path), tmp_path / "reach.gpkg", quick=True)
    quay = pyogrio.read_dataframe(result.output, layer="satellites").iloc[0]
    fields = ["reachable", "passable_share", "open_days", "longest_closure_h", "closed_by"]
    assert quay[fields].tolist() == [False, 0.25, 365, 18, "hours"]
    assert result.figures["tide"] is None


def test_the_matrix_tells_the_wait_and_where_it_falls(tmp_path):
    settings = {"margins": NO_MARGINS, "tide": True}
    result = iwlt_gis.matrix(saved(tidal(), tmp_path), tmp_path / "m.gpkg", depart="9:00", overrides=settings)
    route = result.figures["routes"][0]
    assert [route[field] for field in ("arrival", "wait_min", "wait_at", "wait_for")] == ["11:35", 145, "B", "tide"]
    assert "145 min at Low Bridge" in result.summary
    assert pyogrio.read_dataframe(result.output, layer="routes").length.tolist() == approx([1000, 1000])


@pytest.mark.parametrize(
    ("structures", "blocker"),
    [([LOW_BRIDGE, bridge("wall", 800, kind="barrier")], ("wall", "barrier")), ([LOW_BRIDGE], ("B", "tide"))],
)
def test_a_blocker_is_what_no_waiting_mends(structures, blocker):
    found = routes(tidal(structures=structures, record=[0] * 9 + [1] * 3), tide=True)
    (one,) = Departures(found.network, found.passage, 600).blockers(np.array([0]), np.array([1]))
    assert (one.id, one.limit) == blocker
