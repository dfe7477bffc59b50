"""``iwlt reach``: where each vessel class can sail, and what stops it."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import pandas as pd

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
from iwlt_gis.results.canals.reach_files import analysis_layers, assumptions, draw_curves, quick_layers, water_meta
from iwlt_gis.results.files import write_result
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import read_study

MAX_AIR_DRAUGHT_M = 100
_BOTTLENECKS_IN_SUMMARY = 3


def reach(
    study: PathLike,
    output: PathLike,
    *,
    classes: Iterable[str] | None = None,
    quick: bool = False,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result:
    """Map where each vessel class can sail from a water depot and back, and what each single change would open.

    Parameters
    ----------
    study
        The study, a GeoPackage made by ``build``.
    output
        The GeoPackage to write. The chart goes beside it, as ``<name>_curves.png``.
    classes
        The vessel classes. Default: all.
    quick
        Write only the waterways, satellites and depots.
    preset, scenario
        A preset's name or a scenario file, for its classes, margins and water level. Default: the study's fleet.
    overrides
        Scenario keys to change, as ``KEY=VALUE`` texts or a dictionary.

    Returns
    -------
    Result
        Its figures are ``satellites``, ``waterway_km``, ``water_level_m``, ``classes`` (each with the ``satellites``
        and ``waterway_km`` that it reaches) and ``chart``.
    """
    target = checked_output(output, inputs=[study, scenario], suffixes=[".gpkg"])
    city = read_study(study)
    rules = study_scenario(city, preset=preset, file=scenario, overrides=overrides, loads=False)
    names = list(chosen_classes(city, rules, classes, streets=False))
    for name in names:
        if (height_m := rules.vessel_classes[name].air_draught_m) > MAX_AIR_DRAUGHT_M:  # the chart tries each below it
            raise InputError(f'Class "{name}" has an air draught of {height_m:g} m.', "Give it in metres.", study)
    events.progress("Finding where each class can sail", 0.1)
    network = WaterNetwork(city, rules, water_places(city))
    network.require_depot()
    warn_of_joins(network.unjoined, network.notes)
    reaches = [Reach(network, network.passage(name, rules.vessel_classes[name])) for name in names]
    layers = quick_layers(reaches) | ({} if quick else analysis_layers(city, reaches))
    events.progress("Writing the layers", 0.8)
    meta = water_meta(city, rules, names)
    charts = {} if quick else {"curves": partial(draw_curves, layers["reach_curves"], reaches)}
    picture = next(iter(write_result(target, "reach", layers, meta, charts=charts)), None)

    figures = {
        "satellites": len(network.satellites),
        "waterway_km": round(float(network.graph.length_m.sum()) / 1000, 3),
        "water_level_m": meta["water_level_m"],
        "classes": {
            one.passage.name: {"satellites": int(one.satellites.sum()), "waterway_km": round(one.waterway_km, 3)}
            for one in reaches
        },
        "chart": picture,
    }
    lines = [*_summary(figures, layers.get("bottlenecks")), assumptions(preset, scenario)]
    return Result(target, "\n".join([*lines, f"Chart: {picture}"] if picture else lines), figures)


def _summary(figures: Mapping[str, Any], bottlenecks: pd.DataFrame | None) -> list[str]:
    lines = [f"There and back from a water depot, with the water at {figures['water_level_m']:g} m:"]
    for name, reached in figures["classes"].items():
        lines.append(
            f"{name}: {reached['satellites']} of {figures['satellites']} satellites, "
            f"{reached['waterway_km']:.1f} of {figures['waterway_km']:.1f} km of waterway."
        )
        if bottlenecks is not None:
            best = bottlenecks[(bottlenecks["vessel_class"] == name) & (bottlenecks["satellites_gained"] > 0)]
            lines += [
                f"  {row.satellites_gained} more at {row.name or row.kind} ({row.id}). {row.remedy}"
                for row in best.head(_BOTTLENECKS_IN_SUMMARY).itertuples()
            ]
    return lines
