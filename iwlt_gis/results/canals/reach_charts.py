"""The charts of ``reach``."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.colours import GRID, MARKERS, VESSEL_CLASSES, WARMS, WATER, colours_for
from iwlt_gis.catalogue.fleet_names import capitalised, fleet_name
from iwlt_gis.catalogue.messages import language, number, tr
from iwlt_gis.catalogue.quantities import percent
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.results.pictures.charts import chart

_CLASSES_IN_A_ROW = 2


def draw_curves(curves: pd.DataFrame, reaches: Sequence[Reach], path: Path) -> None:
    """A marker shows each class as it is, at the scenario's water level."""
    from matplotlib.ticker import MaxNLocator

    measures = {"satellites": tr("Quays reached"), "waterway_km": tr("Waterway reached (km)")}
    if not len(reaches[0].satellites):
        del measures["satellites"]
    varied_titles = {
        "air_draught_m": tr("Air draught (m)"),
        "water_level_m": tr("Water level (m on the study's datum)"),
    }
    colours = colours_for((reach.passage.name for reach in reaches), VESSEL_CLASSES)
    title = tr("Reach against air draught and water level")
    size_in = (8, 1.2 + 2.2 * len(measures))
    rows = len(measures)
    with chart(
        path, title=title, size_in=size_in, nrows=rows, ncols=2, sharex="col", sharey="row", squeeze=False
    ) as axes:
        for row, (measure, measure_title) in enumerate(measures.items()):
            for column, (varied, varied_title) in enumerate(varied_titles.items()):
                for index, passage in enumerate(reach.passage for reach in reaches):
                    curve = curves[(curves["vessel_class"] == passage.name) & (curves["varied"] == varied)]
                    now = passage.water_level_m if varied == "water_level_m" else passage.vessel.air_draught_m
                    axes[row, column].plot(
                        curve["value_m"],
                        curve[measure],
                        color=colours[passage.name],
                        marker=MARKERS[index % len(MARKERS)],
                        markevery=[int((curve["value_m"] - now).abs().argmin())],
                    )
                axes[-1, column].set_xlabel(varied_title)
                axes[-1, column].xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
                axes[-1, column].xaxis.set_major_formatter(lambda value, _: number(round(value, 3) + 0.0))
            axes[row, 0].set_ylabel(measure_title)
            axes[row, 0].set_ylim(0, max(1.08 * curves[measure].max(), 1))
            axes[row, 0].yaxis.set_major_locator(MaxNLocator(5, integer=measure == "satellites", steps=[1, 2, 5, 10]))
        axes[0, 0].figure.legend(
            axes[0, 0].lines,
            [fleet_name(name) for name in colours],
            loc="outside lower center",
            ncols=min(len(colours), 6),
            title=tr("Markers: each class as it is, at this run's water level"),
        )


def draw_year(by_hour: pd.DataFrame, reaches: Sequence[Reach], path: Path) -> None:
    """A panel for each class, all on one scale. The lines mark the working hours."""
    from babel.dates import get_month_names
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.ticker import MaxNLocator

    title = tr("Of the quays that a class ever reaches, the share within reach by month and hour")
    if not len(reaches[0].satellites):
        title = tr("Of the water that a class ever reaches, the share within reach by month and hour")
    months = get_month_names("abbreviated", "stand-alone", language().replace("pseudo", "en"))
    shades = LinearSegmentedColormap.from_list("reach", [*WARMS[::-1], WATER]).with_extremes(bad=GRID)
    least = min(np.floor(10 * np.nan_to_num(by_hour["passable_share"].min())) / 10, 0.9)
    columns = min(len(reaches), _CLASSES_IN_A_ROW)
    rows = -(-len(reaches) // columns)
    with chart(path, title=title, size_in=(8.5, 1 + 2.9 * rows), nrows=rows, ncols=columns, squeeze=False) as axes:
        for panel in axes.flat[len(reaches) :]:
            panel.remove()
        for panel, reach in zip(axes.flat, reaches, strict=False):
            name = reach.passage.name
            share = by_hour.loc[by_hour["vessel_class"] == name, "passable_share"].to_numpy().reshape(12, 24)
            cells = panel.pcolormesh(np.arange(25), np.arange(13) + 0.5, share, cmap=shades, vmin=least, vmax=1)
            panel.set(title=capitalised(fleet_name(name)), xlabel=tr("Hour of the day"), ylim=(12.5, 0.5))
            panel.set_xticks(range(0, 25, 3))
            panel.set_yticks(range(1, 13), [months[month] for month in range(1, 13)])
            panel.grid(False)
            edges = [
                panel.axvline(minute / 60 % 24, color="black", lw=0.8, ls="--") for minute in reach.passage.scenario.day
            ]
        figure = axes[0, 0].figure
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10])
        figure.colorbar(cells, ax=figure.axes, ticks=ticks, format=lambda share, _: percent(share), shrink=0.8)
        figure.legend(edges[:1], [tr("Start and end of the working hours")], loc="outside lower center")
