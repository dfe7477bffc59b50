"""``iwlt suggest``: possible quays and depots."""

from math import inf
from typing import TypedDict

import geopandas as gpd

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_loading import Overrides
from iwlt_gis.network.classes import chosen_classes
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.base_map import base_map_of_study, satellites_layer
from iwlt_gis.policy.quays.depot_sites import largest_useful_class, suggested_depots
from iwlt_gis.policy.quays.sites import Wishes
from iwlt_gis.policy.quays.suggestion import suggested_quays
from iwlt_gis.results.files import write_result
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.schema import LAYERS, conformed
from iwlt_gis.study.study import read_study
from iwlt_gis.study.writing import stored


class SuggestFigures(TypedDict):
    count: int
    vessel_class: str
    unverified: int


def suggest(
    study: PathLike,
    output: PathLike,
    *,
    vessel_class: str | None = None,
    spacing_m: float = 150,
    count: int | None = None,
    street_within_m: float = 20,
    depots: bool = False,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result[SuggestFigures]:
    """Propose quays where a vessel class can come, a street runs alongside and no bridge is in the way.

    Parameters
    ----------
    study
        The study. Its own satellites play no part.
    output
        The GeoPackage to write. ``plan`` and ``site`` take it as their ``satellites``.
    vessel_class
        The class that must get there from a water depot, and back. Default: the slimmest or, for depots, the largest
        that comes near the customers.
    spacing_m
        The least distance between two quays.
    count
        Keep only this many, chosen to bring most volume within walking distance.
    street_within_m
        How far from the bank the street may lie.
    depots
        Propose water depots instead, where large vessels and main roads meet: ten by default, 500 m or more apart.
    preset, scenario, overrides
        The fleet, the water level and the demand, as for ``plan``.

    Returns
    -------
    Result
        Its figures are ``count``, ``vessel_class`` and ``unverified``, the number on water of unknown limits.
    """
    target = checked_output(output, inputs=[study, scenario], suffixes=[".gpkg"])
    for option, value in (("spacing_m", spacing_m), ("count", count), ("street_within_m", street_within_m)):
        if value is not None and not 0 < value < inf:
            cause = tr("{option} is {value}.", option=option_name("suggest", option), value=value)
            raise InputError(cause, tr("Give a number above 0."), code="not-positive")
    progress(tr("Reading the study"), 0.0)
    city = read_study(study)
    rules = study_scenario(city, preset=preset, file=scenario, overrides=overrides)
    chosen_classes(city, rules, [vessel_class] if vessel_class else None, streets=False)  # refuses what is lacking
    networks = Networks(city)
    name = vessel_class or (largest_useful_class(networks, rules) if depots else _slimmest_class(rules))
    wishes = Wishes(name, spacing_m, street_within_m, count)

    if depots:
        sites = suggested_depots(networks, rules, wishes)
        layers = {"depots": stored(conformed(sites, LAYERS["depots"], city.crs), LAYERS["depots"])}
        summary = _summary_of_depots(sites, name)
    else:
        sites = suggested_quays(networks, rules, wishes)
        layers = {"satellites": satellites_layer(sites)}
        summary = _summary_of_quays(sites, wishes)
    meta = {"vessel_class": name, "credits": city.about.get("credits", [])}
    write_result(target, "candidates", layers | base_map_of_study(city), meta)
    figures = SuggestFigures(count=len(sites), vessel_class=name, unverified=int(sites["unverified"].sum()))
    return Result(target, summary, figures)


def _slimmest_class(scenario: Scenario) -> str:
    classes = scenario.vessel_classes
    return min(classes, key=lambda name: (classes[name].beam_m, classes[name].length_m))


def _summary_of_quays(quays: gpd.GeoDataFrame, wishes: Wishes) -> str:
    found = tr_plural(
        'Suggested {count} quay for class "{name}".',
        'Suggested {count} quays for class "{name}", at least {spacing_m:g} m apart.',
        len(quays),
        name=wishes.vessel_class,
        spacing_m=wishes.spacing_m,
    )
    sentences: list[str] = [found]
    if mapped := int(quays["mapped"].sum()):
        first = tr_plural("The first is a mapped pier or quay.", "The first {count} are mapped piers or quays.", mapped)
        sentences.append(first)
    caveat = tr("They rest on the map alone: moorings, trees and the state of the wall need a visit.")
    return " ".join([*sentences, *_of_unknown_water(quays)]) + "\n" + caveat


def _summary_of_depots(sites: gpd.GeoDataFrame, vessel_class: str) -> str:
    found = tr_plural(
        'Suggested {count} depot for class "{name}": {first}, {road_m:,.0f} m by truck from a main road.',
        'Suggested {count} depots for class "{name}". The first is {first}, {road_m:,.0f} m by truck from a main road.',
        len(sites),
        name=vessel_class,
        first=sites["name"].iat[0],
        road_m=sites["road_m"].iat[0],
    )
    caveat = tr("They rest on the map alone, which does not tell whether the land is free, or large enough.")
    return " ".join([found, *_of_unknown_water(sites)]) + "\n" + caveat


def _of_unknown_water(sites: gpd.GeoDataFrame) -> list[str]:
    count = int(sites["unverified"].sum())
    sentence = tr_plural(
        "{count} lies on water whose width, depth or headroom is unknown.",
        "{count} lie on water whose width, depth or headroom is unknown.",
        count,
    )
    return [sentence] if count else []
