"""``iwlt compare``: plans side by side, against the first."""

import os
from collections.abc import Sequence

import pandas as pd

from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.policy.base_map import base_map_of_plan
from iwlt_gis.policy.comparison.charts import comparison_charts
from iwlt_gis.policy.comparison.differences import difference_layers
from iwlt_gis.policy.comparison.options import assumed_noise, measured_noise, read_options
from iwlt_gis.policy.comparison.verdicts import comparison_warnings, kpi_table, overview, plan_table
from iwlt_gis.policy.indicators import text_table
from iwlt_gis.results.files import write_result

MAX_RERUNS = 100


def compare(plans: Sequence[PathLike], output: PathLike, *, noise_share: float = 0.03, reruns: int = 0) -> Result:
    """Compare plans with the first of them, usually that of today's trucks. Each is checked again.

    Parameters
    ----------
    plans
        Two or more plan files. The first is the baseline.
    output
        The GeoPackage to write. Charts are written beside it.
    noise_share
        The share of a figure that is put down to the search's own chance.
    reruns
        Measure that noise instead, by solving each plan this many times more with other seeds.

    Returns
    -------
    Result
        Its figures are ``plans`` and ``kpis``, the rows of those tables, and ``charts``.
    """
    paths = [plans] if isinstance(plans, str | os.PathLike) else list(plans)
    target = checked_output(output, inputs=paths, suffixes=[".gpkg"])
    if len(paths) < 2:
        raise InputError("A comparison needs at least two plans.", "Give the baseline first, and then the others.")
    if not 0 <= noise_share < 1:
        raise InputError(f"noise_share is {noise_share}.", "Give a share from 0 to 1.")
    if not 0 <= reruns <= MAX_RERUNS:
        raise InputError(f"reruns is {reruns:,}.", f"Give 0 to {MAX_RERUNS}.")

    events.progress("Checking the plans", 0.0)
    options = read_options(paths)
    margins = []
    for at, option in enumerate(options):
        with events.stage(0.1 + 0.7 * at / len(options), 0.1 + 0.7 * (at + 1) / len(options)):
            margins.append(measured_noise(option, reruns) if reruns else assumed_noise(option, noise_share))
    warnings = [(option.number, text) for option in options[1:] for text in comparison_warnings(option, options[0])]
    for _, text in warnings:
        events.warn(text)

    events.progress("Comparing the streets", 0.8)
    kpis = kpi_table(options, margins)
    tables = {
        "plans": plan_table(options, kpis),
        "kpis": kpis,
        "overview": overview(options, kpis),
        "warnings": pd.DataFrame(warnings, columns=["plan", "message"]).astype({"plan": int}),
    }
    layers = difference_layers(options) | tables | base_map_of_plan(options[0].path)
    scenario = options[0].stored.scenario
    noise_source = (
        f"measured over {reruns + 1} seeds" if reruns else f"taken as {noise_share:.0%}; --reruns measures it"
    )
    meta = {
        "names": [option.name for option in options],
        "unit": scenario.unit,
        "currency": scenario.currency,
        "days_per_year": scenario.effects.days_per_year,
        "noise_source": noise_source,
        "credits": options[0].stored.meta["credits"],
    }
    charts = write_result(target, "comparison", layers, meta, charts=comparison_charts(options, kpis))

    lines = [text_table(tables["overview"]), f"~ is within the search's noise ({noise_source})."]
    figures = {name: tables[name].to_dict("records") for name in ("plans", "kpis")}
    summary = "\n".join([*lines, *tables["plans"]["sentence"][1:]])
    return Result(target, summary, {**figures, "charts": charts})
