"""``iwlt suggest``: possible quays."""

from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.events import progress
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_loading import Overrides
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.base_map import base_map_of_study, satellites_layer
from iwlt_gis.policy.quays.suggestion import Wishes, suggested_quays
from iwlt_gis.results.files import write_result
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import read_study


def suggest(
    study: PathLike,
    output: PathLike,
    *,
    vessel_class: str | None = None,
    spacing_m: float = 150,
    count: int | None = None,
    street_within_m: float = 20,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result:
    """Propose quays where a vessel class can come, a street runs alongside and no bridge is in the way.

    Parameters
    ----------
    study
        The study. Its own satellites play no part.
    output
        The GeoPackage to write. ``plan`` and ``site`` take it as their ``satellites``.
    vessel_class
        The class that must get there from a water depot, and back. Default: the slimmest.
    spacing_m
        The least distance between two quays.
    count
        Keep only this many, chosen to bring most volume within walking distance.
    street_within_m
        How far from the bank the street may lie.
    preset, scenario, overrides
        The fleet, the water level and the demand, as for ``plan``.

    Returns
    -------
    Result
        Its figures are ``count``, ``vessel_class`` and ``unverified``, the number on water of unknown limits.
    """
    target = checked_output(output, inputs=[study, scenario], suffixes=[".gpkg"])
    for name, value in (("spacing_m", spacing_m), ("count", count), ("street_within_m", street_within_m)):
        if value is not None and not 0 < value < float("inf"):
            raise InputError(f"{name} is {value}.", "Give a number above 0.")
    progress("Reading the study", 0.0)
    city = read_study(study)
    rules = study_scenario(city, preset=preset, file=scenario, overrides=overrides)
    classes = rules.vessel_classes
    if not classes:
        raise InputError("There is no vessel class.", "Add one to the study's vessel_classes, or use a preset.", study)
    name = vessel_class or min(classes, key=lambda name: (classes[name].beam_m, classes[name].length_m))
    if name not in classes:
        raise InputError(f'There is no vessel class "{name}".', choose_from(name, classes), study)

    quays = suggested_quays(Networks(city), rules, Wishes(name, spacing_m, street_within_m, count))
    layers = {"satellites": satellites_layer(quays), **base_map_of_study(city)}
    write_result(target, "candidates", layers, {"vessel_class": name, "credits": city.about.get("credits", [])})
    unverified = int(quays["unverified"].sum())
    summary = f'Suggested {len(quays)} quays for class "{name}", at least {spacing_m:g} m apart.'
    if unverified:
        summary += f" {unverified} lie on water whose width or depth is unknown."
    summary += "\nThey rest on the map alone: moorings, trees and the state of the wall need a visit."
    return Result(target, summary, {"count": len(quays), "vessel_class": name, "unverified": unverified})
