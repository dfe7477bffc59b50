"""The charts of a comparison."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from iwlt_gis.catalogue.colours import GAIN, GRID, INK, LOSS, MUTED, SERIES
from iwlt_gis.policy.comparison.options import Option
from iwlt_gis.policy.indicators import axis_label, number_text, short_name
from iwlt_gis.results.files import Charts
from iwlt_gis.results.pictures.charts import chart

PANELS = ("street_km", "heavy_km", "water_km", "co2_kg", "cost_per_unit", "staff")
CHANGES = ("street_km", "heavy_km", "street_tonne_km", "road_wear", "energy_kwh", "co2_kg", "nox_kg", "cost", "staff")
MAX_CHANGE = 2.0  # a longer bar is cut short, and keeps its label


def comparison_charts(options: Sequence[Option], table: pd.DataFrame) -> Charts:
    return {"kpis": partial(_figures, options), "changes": partial(_changes, options, table)}


def _figures(options: Sequence[Option], path: Path) -> None:
    scenario = options[0].stored.scenario
    rows = range(len(options))
    colours = [MUTED, *(SERIES[at % len(SERIES)] for at in rows[:-1])]
    size_in = (9, 1.6 + 0.6 * len(options))
    with chart(
        path, title="The plans side by side, for one day", size_in=size_in, nrows=2, ncols=3, sharey=True
    ) as axes:
        for panel, kpi in zip(axes.flat, PANELS, strict=True):
            values = [option.figures[kpi] for option in options]
            panel.bar_label(panel.barh(rows, values, 0.7, color=colours), map(number_text, values), padding=3)
            panel.set(
                title=axis_label(kpi, scenario.unit, scenario.currency), xticks=[], xlim=(0, 1.25 * max(values) or 1)
            )
            panel.set_yticks(rows, [short_name(option.name) for option in options], color=INK)
            panel.spines["bottom"].set_visible(False)
            panel.grid(visible=False)
        axes.flat[0].invert_yaxis()


def _changes(options: Sequence[Option], table: pd.DataFrame, path: Path) -> None:
    others = options[1:]
    colours = {"better": GAIN, "worse": LOSS, "same": GRID}
    columns = min(len(others), 3)
    rows = -(-len(others) // columns)
    title = f"Change against {short_name(options[0].name)} (grey: within the noise)"
    layout: dict[str, Any] = {"nrows": rows, "ncols": columns, "sharex": True, "sharey": True, "squeeze": False}
    with chart(path, title=title, size_in=(4 + 2 * columns, 0.6 + 3 * rows), **layout) as axes:
        for panel, option in zip(axes.flat, others, strict=False):
            own = (
                table[table["plan"] == option.number].set_index("kpi").loc[list(CHANGES)].dropna(subset="change_share")
            )
            widths = 100 * own["change_share"].clip(upper=MAX_CHANGE)
            bars = panel.barh(own["label"], widths, 0.7, color=list(own["verdict"].map(colours)))
            panel.bar_label(bars, [f"{change:+.0%}" for change in own["change_share"]], padding=3)
            panel.axvline(0, color=INK, linewidth=0.8)
            panel.set(title=short_name(option.name), xticks=[], xmargin=0.3)
            panel.use_sticky_edges = False
            panel.spines[["bottom", "left"]].set_visible(False)
            panel.tick_params(axis="y", length=0, labelcolor=INK)
            panel.grid(visible=False)
        for unused in axes.flat[len(others) :]:
            unused.set_visible(False)
        axes.flat[0].invert_yaxis()
