"""Boats may sail at night, but the businesses take their goods when they do today."""

from iwlt_gis.catalogue.quantities import clock
from iwlt_gis.core.hours import Interval, openings
from iwlt_gis.model.problem import Openings, common_openings
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_loading import Tree

LEAST_SHARED_MIN = 120  # an option that shares less of its window with today is meant to deliver at night


def receiving_hours(option: Scenario, today: Scenario) -> Tree:
    """The keys that keep an option by water from delivering at night, unless it gives its own hours."""
    if not option.uses_water or option.street_hours or not _has_night(option) or _has_night(today):
        return {}
    shared = _in_window(today.street_hours or window_text(today), option)
    if sum(closes - opens for opens, closes in shared) < LEAST_SHARED_MIN:
        return {}
    return {"street_hours": ", ".join(dict.fromkeys(map(_text, shared)))}


def window_text(scenario: Scenario) -> str:
    return _text(scenario.day)


def _text(interval: Interval) -> str:
    return "-".join(map(clock, interval))


def _has_night(scenario: Scenario) -> bool:
    return bool(_in_window(scenario.crews.night_hours, scenario))


def _in_window(hours: str, scenario: Scenario) -> Openings:
    return common_openings(tuple(openings(hours, scenario.date, scenario.day)), (scenario.day,))
