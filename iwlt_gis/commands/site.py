"""``iwlt site``: choose among the candidate quays."""

from functools import partial

from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError, choose_from, listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_loading import Overrides, parse_overrides
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.siting import MODELS
from iwlt_gis.policy.base_map import base_map_of_study
from iwlt_gis.policy.quays.choice import benefit_curve, make_choice, warn_of_customers_left_out
from iwlt_gis.policy.quays.layers import choice_layers, curve_chart
from iwlt_gis.results.files import write_result
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.reading import read_places
from iwlt_gis.study.study import read_study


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
) -> Result:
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
        raise InputError(f'There is no siting model "{model}".', choose_from(model, MODELS))
    events.progress("Reading the study", 0.0)
    city = read_study(study)
    if satellites is not None:
        city = city.with_layer("satellites", read_places(satellites, "satellites", city.crs))
    options = {"satellites.count": count, "satellites.siting": model, "satellites.radius_m": radius_m}
    settings = parse_overrides(overrides) | {key: value for key, value in options.items() if value is not None}
    rules = study_scenario(city, preset=preset, file=scenario, overrides=settings)
    if not rules.uses_water:
        raise InputError(f"System {rules.system} has no quays.", "Set system=sailing.")
    if rules.satellites.siting == "routes":
        rules = study_scenario(
            city, preset=preset, file=scenario, overrides=settings | {"satellites.siting": MODELS[0]}
        )

    events.progress("Measuring the distances", 0.1)
    choice = make_choice(Networks(city), rules)
    events.progress("Choosing the quays", 0.4)
    figures = choice.figures(choice.siting)
    chosen = [choice.ids[at] for at in choice.siting.chosen]
    if rules.satellites.count != "unlimited" and len(chosen) < rules.satellites.count:
        events.warn(f"{rules.satellites.count} quays were asked for, but only {len(chosen)} candidates can be used.")
    warn_of_customers_left_out(choice)
    layers = choice_layers(city, choice)
    charts = {}
    if curve:
        with events.stage(0.5, 0.9):
            layers["curve"] = benefit_curve(choice)
        charts["curve"] = partial(curve_chart, layers["curve"], choice)
    model = rules.satellites.siting
    radius_m = rules.satellites.radius_m
    meta = {"model": model, "radius_m": radius_m, "unit": rules.unit, "credits": city.about.get("credits", [])}
    drawn = write_result(target, "sites", layers | base_map_of_study(city), meta | figures, charts=charts)

    summary = (
        f"Chose {len(chosen)} of {len(choice.ids)} usable candidates by {model}"
        f"{', proven optimal' if figures['proven_optimal'] else ''}: {listed(chosen, 30)}.\n"
        f"Customers are {figures['mean_length_m']:,.0f} m from their quay on average, and at most "
        f"{figures['max_length_m']:,.0f} m. "
        f"{figures['covered_share']:.0%} of the volume is within {radius_m:g} m on foot."
    )
    figures |= {"chosen": chosen, "curve": layers["curve"].to_dict("records") if curve else []}
    return Result(target, summary, figures | {"charts": drawn})
