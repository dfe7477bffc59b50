"""``iwlt reach``: where each vessel class can sail, and what stops it."""

from collections.abc import Iterable
from functools import partial

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_loading import Overrides
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.classes import chosen_classes
from iwlt_gis.network.graphs.places import water_places
from iwlt_gis.network.graphs.snapping import warn_of_joins
from iwlt_gis.results.canals.conditions import assumptions, still_level_m, water_meta
from iwlt_gis.results.canals.reach_charts import draw_curves, draw_year
from iwlt_gis.results.canals.reach_layers import analysis_layers, quick_layers
from iwlt_gis.results.canals.reach_summary import ReachFigures, class_figures, summary_lines
from iwlt_gis.results.canals.tide_layers import Tides
from iwlt_gis.results.files import write_result
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import read_study

MAX_AIR_DRAUGHT_M = 100  # the chart tries each height below the class's own


def reach(
    study: PathLike,
    output: PathLike,
    *,
    classes: Iterable[str] | None = None,
    quick: bool = False,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result[ReachFigures]:
    """Map where each vessel class can sail from a water depot and back, and what each single change would open.

    Parameters
    ----------
    study
        The study, a GeoPackage made by ``build``.
    output
        The GeoPackage to write. Charts go beside it: ``<name>_curves.png`` and, if the study has water levels,
        ``<name>_tide.png``.
    classes
        The vessel classes. Default: all.
    quick
        Write only the waterways, satellites, depots and turning places. The water levels are then left out,
        unless the scenario follows the tide.
    preset, scenario
        A preset's name or a scenario file, for its classes, margins and water level. Default: the study's fleet.
    overrides
        Scenario keys to change, as ``KEY=VALUE`` texts or a dictionary.

    Returns
    -------
    Result
        Its figures are ``satellites``, ``waterway_km``, ``water_level_m``, ``classes`` (each with the ``satellites``
        and ``waterway_km`` that it reaches, their mean ``passable_share``, and those ``lost_to_turning``), ``chart``,
        ``tide`` and ``tide_chart``.
    """
    target = checked_output(output, inputs=[study, scenario], suffixes=[".gpkg"])
    city = read_study(study)
    rules = study_scenario(city, preset=preset, file=scenario, overrides=overrides, loads=False)
    names = list(chosen_classes(city, rules, classes, streets=False))
    for name in names:
        if (height_m := rules.vessel_classes[name].air_draught_m) > MAX_AIR_DRAUGHT_M:
            cause = tr('Class "{name}" has an air draught of {height_m:g} m.', name=name, height_m=height_m)
            raise InputError(cause, tr("Give it in metres."), study, code="air-draught-not-metres")
    events.progress(tr("Finding where each class can sail"), 0.1)
    network = WaterNetwork(city, rules, water_places(city))
    network.require_depot()
    warn_of_joins(network.unjoined, network.all_day_notes)
    reaches = [Reach(network, network.passage(name, rules.vessel_classes[name])) for name in names]
    levels = network.limits.levels if rules.tide or not quick else None
    tides = [Tides(one, levels) for one in reaches] if levels else []
    layers = quick_layers(reaches, tides)
    charts = {}
    if not quick:
        layers |= analysis_layers(city, reaches, tides)
        charts["curves"] = partial(draw_curves, layers["reach_curves"], reaches)
    if tides and not quick:
        charts["tide"] = partial(draw_year, layers["reach_by_hour"], reaches)

    events.progress(tr("Writing the layers"), 0.8)
    tide = tides[0].figures() if tides else None
    meta = {**water_meta(city, rules, names), "tide": tide, "study_fingerprint": city.fingerprint()}
    pictures = dict(zip(charts, write_result(target, "reach", layers, meta, charts=charts), strict=True))
    figures = ReachFigures(
        satellites=len(network.satellites),
        waterway_km=round(float(network.graph.length_m.sum()) / 1000, 3),
        water_level_m=still_level_m(city, rules),
        classes={one.passage.name: class_figures(one, layers) for one in reaches},
        chart=pictures.get("curves"),
        tide=tide,
        tide_chart=pictures.get("tide"),
    )
    lines = [*summary_lines(figures, reaches[0], layers), assumptions(rules, preset, scenario)]
    lines += [tr("Chart: {file}", file=picture) for picture in pictures.values()]
    return Result(target, "\n".join(lines), figures)
