"""``iwlt site``: choose among the candidate quays."""

from functools import partial

import pandas as pd

from iwlt_gis.catalogue.messages import mark, tr, tr_plural
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError, choose_from, listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.model.scenario_loading import Overrides, parse_overrides
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.siting import MODELS
from iwlt_gis.policy.base_map import base_map_of_study
from iwlt_gis.policy.quays.choice import Benefit, Choice, benefit_curve, make_choice, warn_of_customers_left_out
from iwlt_gis.policy.quays.layers import choice_layers, curve_chart
from iwlt_gis.results.files import write_result
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.reading import read_places
from iwlt_gis.study.study import read_study


class SiteFigures(Benefit):
    chosen: list[str]
    curve: list[Benefit]
    charts: list[str]


def site(
    study: PathLike,
    output: PathLike,
    *,
    count: int | None = None,
    model: str | None = None,
    radius_m: float | None = None,
    satellites: PathLike | None = None,
    curve: bool = True,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result[SiteFigures]:
    """Choose quays among the candidates that a vessel reaches, for the customers' expected volumes.

    Parameters
    ----------
    study
        The study. Its satellites with status ``open`` are always chosen.
    output
        The GeoPackage to write. ``plan`` takes it as its ``satellites``.
    count
        How many to choose. Default: the scenario's ``satellites.count``.
    model
        ``p-median``, ``balanced``, ``balanced-throughput``, ``coverage``, ``k-means`` or ``proximity``.
        Default: the scenario's ``satellites.siting``, or the p-median if that leaves the choice to the routes.
    radius_m
        The walking distance that counts as covered. Default: the scenario's ``satellites.radius_m``.
    satellites
        A layer of candidates to use in place of the study's.
    curve
        Whether to work out the benefit of fewer and more quays too.
    preset, scenario, overrides
        The fleet, the water level and the demand, as for ``plan``.

    Returns
    -------
    Result
        Its figures are ``chosen`` (ids), ``count``, ``proven_optimal``, ``mean_length_m``, ``max_length_m``,
        ``covered_share``, ``curve`` and ``charts``.
    """
    target = checked_output(output, inputs=[study, scenario, satellites], suffixes=[".gpkg"])
    if model is not None and model not in MODELS:
        cause = tr('There is no siting model "{model}".', model=model)
        raise InputError(cause, choose_from(model, MODELS), code="unknown-siting-model")
    events.progress(tr("Reading the study"), 0.0)
    city = read_study(study)
    if satellites is not None:
        city = city.with_layer("satellites", read_places(satellites, "satellites", city.crs))
    options = {"satellites.count": count, "satellites.siting": model, "satellites.radius_m": radius_m}
    settings = parse_overrides(overrides) | {key: value for key, value in options.items() if value is not None}
    rules = study_scenario(city, preset=preset, file=scenario, overrides=settings)
    if not rules.uses_water:
        cause = tr("System {system} has no quays.", system=rules.system)
        raise InputError(
            cause, tr("Set {setting}=sailing.", setting=setting_name("system")), code="system-without-quays"
        )
    if rules.satellites.siting == "routes":
        settings["satellites.siting"] = MODELS[0]
        rules = study_scenario(city, preset=preset, file=scenario, overrides=settings)

    events.progress(tr("Measuring the distances"), 0.1)
    choice = make_choice(Networks(city), rules)
    events.progress(tr("Choosing the quays"), 0.4)
    benefit = choice.figures(choice.siting)
    chosen = [choice.ids[at] for at in choice.siting.chosen]
    if rules.satellites.count != "unlimited" and len(chosen) < rules.satellites.count:
        message = tr_plural(
            "{asked} quays were asked for, but only {count} candidate can be used.",
            "{asked} quays were asked for, but only {count} candidates can be used.",
            len(chosen),
            asked=rules.satellites.count,
        )
        events.warn(message, code="too-few-candidates")
    warn_of_customers_left_out(choice)
    layers = choice_layers(city, choice)
    points = []
    charts = {}
    if curve:
        with events.stage(0.5, 0.9):
            points = benefit_curve(choice)
        layers["curve"] = pd.DataFrame(points)
        charts["curve"] = partial(curve_chart, layers["curve"], choice)
    meta = {
        "model": rules.satellites.siting,
        "radius_m": rules.satellites.radius_m,
        "unit": rules.unit,
        "credits": city.about.get("credits", []),
        **benefit,
    }
    drawn = write_result(target, "sites", layers | base_map_of_study(city), meta, charts=charts)
    return Result(
        target, _summary(choice, chosen, benefit), SiteFigures(**benefit, chosen=chosen, curve=points, charts=drawn)
    )


def _summary(choice: Choice, chosen: list[str], benefit: Benefit) -> str:
    settings = choice.scenario.satellites
    if benefit["proven_optimal"]:
        which = mark("Chose {chosen} of {usable} usable candidates by {model}, proven optimal: {names}.")
    else:
        which = mark("Chose {chosen} of {usable} usable candidates by {model}: {names}.")
    distances = tr(
        "Customers are {mean_m:,.0f} m from their quay on average, and at most {most_m:,.0f} m. {share:.0%} of the "
        "volume is within {radius_m:g} m on foot.",
        mean_m=benefit["mean_length_m"],
        most_m=benefit["max_length_m"],
        share=benefit["covered_share"],
        radius_m=settings.radius_m,
    )
    names = listed(chosen, 30)
    return tr(which, chosen=len(chosen), usable=len(choice.ids), model=settings.siting, names=names) + "\n" + distances
