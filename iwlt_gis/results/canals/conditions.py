"""The conditions under which an answer about the water holds."""

from collections.abc import Sequence
from typing import TypedDict

from iwlt_gis.catalogue.messages import paragraph, tr
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.hours import format_clock
from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.model.scenario_loading import scenario_settings
from iwlt_gis.network.canals.tide import follows_tide, water_levels
from iwlt_gis.study.fleet import UNKNOWN_CAPACITY
from iwlt_gis.study.study import Study


class Hull(TypedDict):
    length_m: float
    beam_m: float
    draught_m: float
    air_draught_m: float
    capacity: float | None


def _hull(vessel: VesselSettings) -> Hull:
    return Hull(
        length_m=vessel.length_m,
        beam_m=vessel.beam_m,
        draught_m=vessel.draught_m,
        air_draught_m=vessel.air_draught_m,
        capacity=None if vessel.capacity == UNKNOWN_CAPACITY else vessel.capacity,
    )


def still_level_m(study: Study, scenario: Scenario) -> float:
    return study.reference_level_m if scenario.water_level_m is None else scenario.water_level_m


def water_meta(study: Study, scenario: Scenario, classes: Sequence[str]) -> dict[str, object]:
    """What a file says of them."""
    vessels = {name: scenario.vessel_classes[name] for name in classes if name in scenario.vessel_classes}
    return {
        **{key: study.about[key] for key in ("credits", "data_date") if key in study.about},
        "reference_level_m": study.reference_level_m,
        "water_level_m": still_level_m(study, scenario),
        "margins": scenario.margins.model_dump(),
        "unknown_limits": scenario.unknown_limits,
        "turning": scenario.turning.model_dump(),
        "vessel_classes": {name: _hull(vessel) for name, vessel in vessels.items()},
    }


def turning_sentence(scenario: Scenario) -> str:
    turning = scenario.turning
    if turning.rule == "anywhere":
        return tr("Vessels are assumed to turn anywhere.")
    rule = tr("Vessels turn only where they fit, and back at most {reverse_m:g} m.", reverse_m=turning.reverse_m)
    if scenario.unknown_limits == "allow":
        rule = tr(
            "Vessels turn only where they fit or the width is unknown, and back at most {reverse_m:g} m.",
            reverse_m=turning.reverse_m,
        )
    if not turning.spare_m:
        return rule
    return paragraph([rule, tr("To swing round they need {spare_m:g} m of spare room.", spare_m=turning.spare_m)])


def assumptions(scenario: Scenario, preset: str | None, file: PathLike | None) -> str:
    """The last line of a summary: whose vessels these are, and what is taken for granted."""
    if not scenario_settings(preset, file).get("vessel_classes"):
        owner = tr("The vessel classes are from the study.")
    elif preset:
        owner = tr("The vessel classes are from preset {preset}.", preset=preset)
    else:
        owner = tr("The vessel classes are from {file}.", file=file)
    return f"{owner} {turning_sentence(scenario)}"


def for_operators(study: Study, scenario: Scenario, by: str, depart_min: float | None) -> list[str]:
    """All that a printed table of distances rests on."""
    start, end = map(format_clock, scenario.day)
    margins = scenario.margins
    if depart_min is not None:
        route = tr(
            "Each vessel leaves at {time} on {date}, and arrives as early as it can. The minutes include any wait for "
            "the tide, a bridge or a lock.",
            time=format_clock(depart_min),
            date=scenario.date,
        )
        routes = [route]
    else:
        hours = tr(
            "It uses only what can be passed at any time from {start} to {end} on {date}.",
            start=start,
            end=end,
            date=scenario.date,
        )
        routes = [tr("Each route is the quickest.") if by == "time" else tr("Each route is the shortest."), hours]
    unknown = tr("Water whose width, depth or clearance is unknown is taken to be passable. Check it before sailing.")
    if scenario.unknown_limits == "block":
        unknown = tr("Water whose width, depth or clearance is unknown is not used.")
    sentences = [
        " ".join(routes),
        tr("Minutes count the speed limits, and the stated delays at locks and movable bridges, but not mooring."),
        _water_sentence(study, scenario),
        tr(
            "A vessel keeps {air_m:g} m spare under a bridge, {keel_m:g} m under its keel "
            "and {side_m:g} m on each side.",
            **margins.model_dump(),
        ),
        turning_sentence(scenario),
        unknown,
    ]
    if closed := [*scenario.closed.waterways, *scenario.closed.structures]:
        sentences.append(tr("These are taken to be closed: {names}.", names=", ".join(closed)))
    sentences.append(tr("These tables are for planning, not for navigation."))
    if date := study.about.get("data_date"):
        sentences.append(tr("The data are of {date}.", date=date))
    if credits := study.about.get("credits"):
        sentences.append(tr("Sources: {sources}", sources="; ".join(credits)))
    return sentences


def _water_sentence(study: Study, scenario: Scenario) -> str:
    levels = water_levels(study["water_levels"], scenario.date)
    if levels and follows_tide(levels, scenario):
        low_m, high_m = levels.range_m(scenario.day)
        return tr(
            "The water follows the tide of {date}: from {low_m:.2f} to {high_m:.2f} m on the study's datum in the "
            "working hours.",
            date=scenario.date,
            low_m=low_m,
            high_m=high_m,
        )
    return tr("The water stands at {level_m:g} m on the study's datum.", level_m=still_level_m(study, scenario))
