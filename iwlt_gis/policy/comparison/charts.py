"""The charts of a comparison."""

from collections.abc import Sequence
from functools import partial
from math import ceil
from pathlib import Path

import pandas as pd

from iwlt_gis.catalogue.colours import GAIN, GRID, INK, LOSS, MUTED, SERIES
from iwlt_gis.catalogue.kpis import KpiName, kpi_heading
from iwlt_gis.catalogue.messages import number, tr
from iwlt_gis.policy.comparison.compared_plans import ComparedPlan
from iwlt_gis.policy.indicators import number_text, short_name
from iwlt_gis.results.files import Charts
from iwlt_gis.results.pictures.charts import chart

PANELS: tuple[KpiName, ...] = ("street_km", "heavy_km", "water_km", "co2_kg", "cost_per_unit", "staff")
CHANGES = ("street_km", "heavy_km", "street_tonne_km", "road_wear", "energy_kwh", "co2_kg", "nox_kg", "cost", "staff")
MAX_CHANGE = 2.0  # a longer bar is cut short, and keeps its label


def comparison_charts(plans: Sequence[ComparedPlan], table: pd.DataFrame) -> Charts:
    return {"kpis": partial(_figures, plans), "changes": partial(_changes, plans, table)}


def _figures(plans: Sequence[ComparedPlan], path: Path) -> None:
    scenario = plans[0].stored.scenario
    rows = range(len(plans))
    colours = [MUTED, *(SERIES[at % len(SERIES)] for at in rows[:-1])]
    size_in = (9, 1.6 + 0.6 * len(plans))
    with chart(
        path, title=tr("The plans side by side, for one day"), size_in=size_in, nrows=2, ncols=3, sharey=True
    ) as axes:
        for panel, kpi in zip(axes.flat, PANELS, strict=True):
            values = [plan.figures[kpi] for plan in plans]
            panel.bar_label(panel.barh(rows, values, 0.7, color=colours), map(number_text, values), padding=3)
            panel.set(
                title=kpi_heading(kpi, scenario.unit, scenario.currency), xticks=[], xlim=(0, 1.25 * max(values) or 1)
            )
            panel.set_yticks(rows, [short_name(plan.name) for plan in plans], color=INK)
            panel.spines["bottom"].set_visible(False)
            panel.grid(visible=False)
        axes.flat[0].invert_yaxis()


def _changes(plans: Sequence[ComparedPlan], table: pd.DataFrame, path: Path) -> None:
    others = plans[1:]
    colours = {"better": GAIN, "worse": LOSS}
    columns = min(len(others), 3)
    rows = ceil(len(others) / columns)
    title = tr("Change against {name} (grey: within the noise, or no verdict)", name=short_name(plans[0].name))
    size_in = (4 + 2 * columns, 0.6 + 3 * rows)
    with chart(
        path, title=title, size_in=size_in, nrows=rows, ncols=columns, sharex=True, sharey=True, squeeze=False
    ) as axes:
        for panel, plan in zip(axes.flat, others, strict=False):
            own = table[table["plan"] == plan.number].set_index("kpi").loc[list(CHANGES)].dropna(subset="change_share")
            widths = 100 * own["change_share"].clip(upper=MAX_CHANGE)
            bars = panel.barh(own["label"], widths, 0.7, color=[colours.get(one, GRID) for one in own["verdict"]])
            panel.bar_label(bars, [number(change, "+.0%") for change in own["change_share"]], padding=3)
            panel.axvline(0, color=INK, linewidth=0.8)
            panel.set(title=short_name(plan.name), xticks=[], xmargin=0.3)
            panel.use_sticky_edges = False
            panel.spines[["bottom", "left"]].set_visible(False)
            panel.tick_params(axis="y", length=0, labelcolor=INK)
            panel.grid(visible=False)
        for unused in axes.flat[len(others) :]:
            unused.set_visible(False)
        axes.flat[0].invert_yaxis()
