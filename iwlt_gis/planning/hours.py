"""When each place may be used: its own hours, those of the zones it lies in, and the scenario's."""

from itertools import pairwise
from math import inf

import geopandas as gpd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import warn
from iwlt_gis.core.hours import DAY_MIN, Interval, format_clock, interval_on_day, openings
from iwlt_gis.model.problem import Openings, common_openings
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import setting_name

ALWAYS: Openings = ((-inf, inf),)
# A zone drawn as a line is a street: it governs the places along it.
STREET_ZONE_WIDTH_M = 15


def hours_on_day(text: str | None, scenario: Scenario) -> Openings:
    """The whole of each opening that overlaps the window. If none does, the nearest, for a message to name."""
    if not text:
        return ALWAYS
    return tuple(openings(text, scenario.date, scenario.day)) or (interval_on_day(text, scenario.day, scenario.date),)


def zone_areas(zones: gpd.GeoDataFrame) -> gpd.GeoSeries:
    return gpd.GeoSeries(zones.geometry.where(zones.area > 0, zones.buffer(STREET_ZONE_WIDTH_M)))


def opening_hours(places: gpd.GeoDataFrame, zones: gpd.GeoDataFrame, scenario: Scenario) -> list[Openings]:
    hours = [hours_on_day(text, scenario) for text in places["hours"]]
    timed = zones[zones["hours"].notna()]
    for zone, place in places.sindex.query(zone_areas(timed), predicate="intersects").T:
        hours[place] = common_openings(hours[place], hours_on_day(timed["hours"].iloc[zone], scenario))
    return hours


def breaks_in(hours: Openings) -> Openings:
    return tuple((float(before[1]), float(after[0])) for before, after in pairwise(hours))


def longest(hours: Openings) -> Interval:
    return max(hours, key=lambda opening: opening[1] - opening[0])


def on_the_clock(hours: Openings) -> str:
    return ", ".join(f"{format_clock(opens)}-{format_clock(closes)}" for opens, closes in hours)


def nights(scenario: Scenario) -> Openings:
    """Work may begin before the window and end after it."""
    start_min, end_min = scenario.day
    text = scenario.crews.night_hours
    return tuple(openings(text, scenario.date, (start_min - DAY_MIN, end_min + DAY_MIN))) if text.strip() else ()


def check_hours_against_window(scenario: Scenario) -> None:
    """The window bounds the hours for vessels and for deliveries, which is easily forgotten."""
    for key, text in (
        ("water_hours", scenario.uses_water and scenario.water_hours),
        ("street_hours", scenario.street_hours),
    ):
        if not text:
            continue
        hours = hours_on_day(text, scenario)
        within = common_openings(hours, (scenario.day,))
        values = {"setting": setting_name(key), "hours": text, "window": on_the_clock((scenario.day,))}
        remedy = tr(
            "Change {start} and {length} so that the window holds them.",
            start=setting_name("start"),
            length=setting_name("window_hours"),
        )
        if not within:
            cause = tr("{setting} is {hours}, which lies outside the window, {window}.", **values)
            raise InputError(cause, remedy, features=[key], code="hours-outside-window")
        if not set(hours) & set(within):
            message = tr(
                "{setting} is {hours}, but the window, {window}, leaves only {left}. {remedy}",
                left=on_the_clock(within),
                remedy=remedy,
                **values,
            )
            warn(message, code="hours-cut-by-window")
