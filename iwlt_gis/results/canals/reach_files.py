"""The layers of ``reach``, and its chart."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from iwlt_gis.core.events import progress
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.model.scenario_loading import scenario_settings
from iwlt_gis.network.canals.bottlenecks import bottleneck_layer
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.survey import survey_layer
from iwlt_gis.network.canals.vessel_size import largest_vessel_layer, reach_curves
from iwlt_gis.network.graphs.snapping import points_of
from iwlt_gis.results.pictures import palette
from iwlt_gis.results.pictures.charts import chart
from iwlt_gis.study.fleet import UNKNOWN_CAPACITY
from iwlt_gis.study.study import Study

_DIMENSIONS = {"length_m", "beam_m", "draught_m", "air_draught_m"}


def _dimensions(vessel: VesselSettings) -> dict[str, float | None]:
    capacity = None if vessel.capacity == UNKNOWN_CAPACITY else vessel.capacity
    return {**vessel.model_dump(include=_DIMENSIONS), "capacity": capacity}


def water_meta(study: Study, scenario: Scenario, classes: Sequence[str]) -> dict[str, Any]:
    """What a file says of the conditions under which its answers hold."""
    vessels = {name: scenario.vessel_classes[name] for name in classes if name in scenario.vessel_classes}
    return {
        **{key: study.about[key] for key in ("credits", "data_date") if key in study.about},
        "reference_level_m": study.reference_level_m,
        "water_level_m": study.reference_level_m if scenario.water_level_m is None else scenario.water_level_m,
        "margins": scenario.margins.model_dump(),
        "unknown_limits": scenario.unknown_limits,
        "vessel_classes": {name: _dimensions(vessel) for name, vessel in vessels.items()},
    }


def assumptions(preset: str | None, file: PathLike | None) -> str:
    """The last line of a summary: whose vessels these are, and what is taken for granted."""
    is_given = bool(scenario_settings(preset, file).get("vessel_classes"))
    owner = (f"preset {preset}" if preset else str(file)) if is_given else "the study"
    return f"The vessel classes are from {owner}. Vessels are assumed to turn anywhere."


def _stacked(layers: Sequence[pd.DataFrame]) -> pd.DataFrame:
    texts = [name for name, dtype in layers[0].dtypes.items() if dtype == "category"]
    return pd.concat([layer.astype(dict.fromkeys(texts, object)) for layer in layers], ignore_index=True)


def quick_layers(reaches: Sequence[Reach]) -> dict[str, pd.DataFrame]:
    """Where each class can sail."""
    depots = reaches[0].network.places.iloc[reaches[0].network.depots]
    return {
        "waterways": _stacked([reach.waterway_layer() for reach in reaches]),
        "satellites": _stacked([reach.satellite_layer() for reach in reaches]),
        "depots": map_layer(depots[["id", "name"]], points_of(depots), depots.crs, "Point"),
    }


def analysis_layers(study: Study, reaches: Sequence[Reach]) -> dict[str, pd.DataFrame]:
    """What would change that, and a base map."""
    progress("Trying each single change", 0.3)
    layers = {"bottlenecks": _stacked([bottleneck_layer(reach, study["customers"]) for reach in reaches])}
    progress("Listing what to survey", 0.6)
    layers["survey"] = _stacked([survey_layer(reach) for reach in reaches])
    progress("Trying other sizes and water levels", 0.7)
    layers["largest_vessel"] = largest_vessel_layer(reaches)
    layers["reach_curves"] = _stacked([reach_curves(reach) for reach in reaches])
    for name, fields in (("water_areas", ["id", "name"]), ("streets", ["id", "name", "highway"])):
        if not study[name].empty:
            layers[name] = study[name][[*fields, "geometry"]]
    return layers


def draw_curves(curves: pd.DataFrame, reaches: Sequence[Reach], path: Path) -> None:
    """A marker shows each class as it is, at the scenario's water level."""
    from matplotlib.ticker import MaxNLocator

    measures = {"satellites": "Satellites reached", "waterway_km": "Waterway reached (km)"}
    if not len(reaches[0].satellites):
        del measures["satellites"]
    axes_titles = {"air_draught_m": "Air draught (m)", "water_level_m": "Water level (m on the city's datum)"}
    colours = palette.colours_for((reach.passage.name for reach in reaches), palette.VESSEL_CLASSES)
    title = "Reach against air draught and water level"
    size_in = (8, 1.2 + 2.2 * len(measures))
    grid: dict[str, Any] = {"nrows": len(measures), "ncols": 2, "sharex": "col", "sharey": "row", "squeeze": False}
    with chart(path, title=title, size_in=size_in, **grid) as axes:
        for row, (measure, measure_title) in enumerate(measures.items()):
            for column, (varied, varied_title) in enumerate(axes_titles.items()):
                for index, reach in enumerate(reaches):
                    name = reach.passage.name
                    passage = reach.passage
                    curve = curves[(curves["vessel_class"] == name) & (curves["varied"] == varied)]
                    now = passage.water_level_m if varied == "water_level_m" else passage.vessel.air_draught_m
                    marked = [int((curve["value_m"] - now).abs().argmin())]
                    marker = palette.MARKERS[index % len(palette.MARKERS)]
                    axes[row, column].plot(
                        curve["value_m"], curve[measure], color=colours[name], marker=marker, markevery=marked
                    )
                axes[-1, column].set_xlabel(varied_title)
                axes[-1, column].xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
            axes[row, 0].set_ylabel(measure_title)
            axes[row, 0].set_ylim(0, max(1.08 * curves[measure].max(), 1))
            axes[row, 0].yaxis.set_major_locator(MaxNLocator(5, integer=measure == "satellites", steps=[1, 2, 5, 10]))
        axes[0, 0].figure.legend(
            axes[0, 0].lines,
            list(colours),
            loc="outside lower center",
            ncols=min(len(colours), 6),
            title="Markers: each class as it is, at this run's water level",
        )
