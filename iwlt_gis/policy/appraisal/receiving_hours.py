"""Boats may sail at night, but the businesses take their goods when they do today."""

from iwlt_gis.catalogue.quantities import clock
from iwlt_gis.core.hours import openings
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_loading import Tree

LEAST_SHARED_MIN = 120  # an option that shares less of its window with today is meant to deliver at night


def receiving_hours(option: Scenario, today: Scenario) -> Tree:
    """The keys that keep an option by water from delivering at night, unless it gives its own hours."""
    if not option.uses_water or option.street_hours or not _night_min(option) or _night_min(today):
        return {}
    hours = today.street_hours or window_text(today)
    return {"street_hours": hours} if _minutes_in_window(hours, option) >= LEAST_SHARED_MIN else {}


def window_text(scenario: Scenario) -> str:
    return "-".join(map(clock, scenario.day))


def _night_min(scenario: Scenario) -> float:
    return _minutes_in_window(scenario.crews.night_hours, scenario)


def _minutes_in_window(hours: str, scenario: Scenario) -> float:
    start_min, end_min = scenario.day
    found = openings(hours, scenario.date, scenario.day)
    return sum(max(min(closes, end_min) - max(opens, start_min), 0) for opens, closes in found)
