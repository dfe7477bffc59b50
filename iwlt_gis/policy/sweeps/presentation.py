"""A sweep in charts and in words."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from iwlt_gis.catalogue.colours import MARKERS, MUTED, PAPER, SERIES, WATER
from iwlt_gis.catalogue.kpis import KPIS, KpiName, kpi_heading
from iwlt_gis.catalogue.messages import number, tr
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.policy.indicators import short_name, text_table
from iwlt_gis.policy.sweeps.definition import Sweep
from iwlt_gis.policy.sweeps.tables import BY_WORST_DAY, RESOURCES, deciding, front_axes
from iwlt_gis.results.files import Charts
from iwlt_gis.results.pictures.charts import chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PANELS: tuple[KpiName, ...] = ("served_share", "vessels", "staff", "street_km", "water_km", "cost")
MAX_SERIES = 5
MAX_TEXT_ROWS = 30


def sweep_charts(sweep: Sweep, scenarios: pd.DataFrame, units: Scenario) -> Charts:
    """One for each axis that has several values, and one of the Pareto front."""
    planned = scenarios.dropna(subset="served_share_worst")
    crossed = [axis for axis in sweep.axes if axis not in ("varied", "value") and planned[axis].nunique() > 1]
    if "varied" in sweep.axes:
        varied = [(str(key), rows) for key, rows in planned.groupby("varied", sort=False)]
        views = [(key, rows.assign(**{key: rows["value"]})) for key, rows in varied]
    else:
        views = [(axis, planned) for axis in crossed]
    charts = {
        axis: partial(_along_axis, rows, axis, [other for other in crossed if other != axis], units)
        for axis, rows in views
    }
    if planned["pareto"].any() and len(sweep.settings.pareto) > 1:
        charts["pareto"] = partial(_front, planned[planned["meets_service_level"]], sweep, units)
    return charts


def _title(kpi: str, units: Scenario) -> str:
    label = tr("Served (%)") if kpi == "served_share" else kpi_heading(kpi, units.unit, units.currency)
    return tr("{figure}, worst day", figure=label) if kpi in BY_WORST_DAY else tr("{figure}, mean day", figure=label)


def _along_axis(rows: pd.DataFrame, axis: str, others: list[str], units: Scenario, path: Path) -> None:
    """A line for each mix of the other axes; where those are many, their median and range."""
    numbers = pd.to_numeric(rows[axis], errors="coerce")
    names = list(dict.fromkeys(rows[axis]))
    is_numeric = bool(numbers.notna().all())
    rows = rows.assign(x=numbers if is_numeric else rows[axis].map(names.index)).sort_values("x", kind="stable")
    series = list(rows.sort_index().groupby(others, sort=False)) if others else [((), rows)]
    is_band = len(series) > MAX_SERIES
    if is_band:
        title = tr("By {axis} (median and range over the other axes)", axis=axis)
    else:
        title = tr("By {axis} (hollow: short of the service level)", axis=axis)
    with chart(path, title=title, size_in=(10, 5.6), nrows=2, ncols=3, sharex=True) as axes:
        for panel, kpi in zip(axes.flat, PANELS, strict=True):
            values = rows[deciding(kpi)] * (100 if kpi == "served_share" else 1)
            if is_band:
                spread = values.groupby(rows["x"]).agg(["min", "median", "max"])
                panel.fill_between(spread.index, spread["min"], spread["max"], color=WATER, linewidth=0)
                panel.plot(spread.index, spread["median"], marker="o")
            for at, (labels, own) in enumerate([] if is_band else series):
                _line(panel, own.assign(y=values).sort_values("x"), at, _series_name(others, labels), joined=is_numeric)
            panel.set(title=_title(kpi, units), ylim=(0, 1.08 * values.max() or 1))
            panel.locator_params(axis="y", integer=kpi in BY_WORST_DAY)
            if not is_numeric:
                panel.set_xticks(range(len(names)), [short_name(str(name)) for name in names], rotation=30, ha="right")
                panel.set_xlim(-0.5, len(names) - 0.5)
            elif len(names) <= 8:
                panel.set_xticks(sorted(set(numbers)))
        if others and not is_band:
            legend = axes.flat[0].get_legend_handles_labels()
            axes.flat[0].figure.legend(
                *legend, loc="outside lower center", ncols=min(len(series), 4 // len(others) or 1)
            )


def _line(panel: "Axes", rows: pd.DataFrame, series: int, name: str, *, joined: bool) -> None:
    colour = SERIES[series]
    marker = MARKERS[series]
    short = rows[~rows["meets_service_level"]]
    panel.plot(rows["x"], rows["y"], label=name, linestyle="-" if joined else "", color=colour, marker=marker)
    panel.plot(short["x"], short["y"], linestyle="", markerfacecolor=PAPER, color=colour, marker=marker)


def _front(enough: pd.DataFrame, sweep: Sweep, units: Scenario, path: Path) -> None:
    (first, *others) = sweep.settings.pareto
    front = enough[enough["pareto"]]
    by = front_axes(sweep)
    fronts = [(_series_name(by, labels), rows) for labels, rows in front.groupby(by, sort=False)] if by else []
    fronts = fronts if 1 < len(fronts) <= MAX_SERIES else [(tr("Pareto front"), front)]
    title = tr("The Pareto front of the scenarios that meet the service level")
    size_in = (3.5 + 2.2 * len(others), 3.8)
    with chart(path, title=title, size_in=size_in, ncols=len(others), squeeze=False) as axes:
        for panel, kpi in zip(axes.flat, others, strict=True):
            x = deciding(first)
            y = deciding(kpi)
            if len(beaten := enough[~enough["pareto"]]):
                panel.plot(beaten[x], beaten[y], "x", color=MUTED, markersize=4, label=tr("Beaten by another"))
            for (name, rows), colour, marker in zip(fronts, SERIES, MARKERS, strict=False):
                panel.plot(rows[x], rows[y], marker, color=colour, label=name)
            panel.set(title=_title(kpi, units), xlabel=_title(first, units))
            panel.locator_params(integer=True)
        axes.flat[0].figure.legend(*axes.flat[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)


def _series_name(axes: list[str], labels: tuple[object, ...]) -> str:
    return ", ".join(f"{axis} {short_name(str(label))}" for axis, label in zip(axes, labels, strict=True))


def sweep_text(sweep: Sweep, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    scenarios = tables["scenarios"]
    least = tables["least"]
    enough = int(scenarios["meets_service_level"].sum())
    lines: list[str] = [
        tr("{enough} of {total} scenarios meet the service level every day.", enough=enough, total=len(scenarios))
    ]
    if len(scenarios) <= MAX_TEXT_ROWS:
        figures: tuple[KpiName, ...] = ("served_share", "satellites", *PANELS[1:])
        names = {deciding(kpi): kpi for kpi in figures}
        shown = scenarios[[*(sweep.axes or ["scenario"]), *names]].rename(columns=names)
        shown["served_share"] = shown["served_share"].map(lambda share: number(share, ".1%"), na_action="ignore")
        headings: dict[str, str] = {kpi: tr(KPIS[kpi].label) for kpi in names.values()}
        headings["scenario"] = tr("Scenario")
        lines += [
            tr("Share served and fleets on the worst day; distances and cost on the mean day:"),
            text_table(shown.rename(columns=headings)),
        ]
    if len(least) < len(scenarios) and least["enough"].any():
        shown = least[[*(axis for axis in sweep.axes if axis in least), *RESOURCES]][:MAX_TEXT_ROWS]
        lines += [tr("The least that is enough, each on its own (empty: nothing tried is):"), text_table(shown)]
    return lines
