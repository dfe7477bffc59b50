"""The Canals page on a tidal day."""

import re
import sqlite3
from contextlib import closing

from scripts.window.user import (
    beside,
    click_map,
    longest_named,
    press,
    turn_to,
    wait_for_jobs,
    wait_until,
    zoom_to,
)

HIGH_WATER, LOW_WATER = 24, 6  # the slider's steps at 12:00 and 03:00


def with_a_flood(study):
    """From 11:00 to 13:00 no vessel fits under a bridge."""
    readings = [(f"2012-11-11 {hour:02d}:00", 3.0 if 11 <= hour <= 13 else 0.0) for hour in range(24)]
    with closing(sqlite3.connect(study)) as database, database:
        database.executemany("INSERT INTO water_levels (time, level_m) VALUES (?, ?)", readings)
    return study


def test_the_table_the_map_the_route_and_the_bottlenecks_follow_the_tide(dock, town_copy, project):
    dock.workspace.open_study(with_a_flood(town_copy))
    page, reach, table = dock.canals, dock.reach, dock.canals.quays.table
    zoom_to(dock.workspace.layers["waterways"])
    turn_to("Canals")
    press(page, "Follow the tide on")
    wait_until(lambda: reach.is_fresh and reach.tide_date)
    page.vessel_class.choose("small")
    assert page.tide_date.text() == "2012-11-11"
    assert (table.rowCount(), table.columnCount()) == (dock.workspace.layers["satellites"].featureCount(), 4)
    assert project.mapLayersByName("Turning places")[0].featureCount() > 0

    def turning_m():
        [layer] = project.mapLayersByName("Reach of small")
        return sum(one.geometry().length() for one in layer.getFeatures() if one["state"] == "turning")

    def with_spare_room(metres):
        page.spare_room.setValue(metres)
        wait_until(lambda: reach.is_fresh)
        return turning_m()

    assert with_spare_room(10) < with_spare_room(0)

    def within_reach(step):
        page.tide.setValue(step)
        [layer] = project.mapLayersByName("Reach of small")
        water_m = sum(one.geometry().length() for one in layer.getFeatures() if one["state"] in ("in", "unverified"))
        return sum(table.item(row, 1).text().startswith("✓") for row in range(table.rowCount())), water_m

    assert all(high < low for low, high in zip(within_reach(LOW_WATER), within_reach(HIGH_WATER)))
    assert page.moment.text() == "12:00, 3.00 m"
    assert reach.is_fresh  # the slider asks the engine nothing

    turn_to("Measure and edit", page.tabs)
    press(page, "Click two points")
    for canal in ("Weavers' Canal", "Abbey Canal"):
        click_map(beside(longest_named("waterways", canal), 0))
    wait_for_jobs()
    assert "It waits 1" in page.route.answer.text()  # over an hour and a half, until the water has fallen

    page.vessel_class.choose("large")
    turn_to("Bottlenecks", page.tabs)
    press(page, "Find the bottlenecks")
    wait_for_jobs()
    lines = [page.bottlenecks.lines.item(at).text() for at in range(page.bottlenecks.lines.count())]
    assert lines[0].startswith("1.") and "hours a year" in lines[0]
    assert any(re.search(r"It opens [1-9][\d,]* m of water", line) for line in lines)
    turn_to("Quays", page.tabs)
