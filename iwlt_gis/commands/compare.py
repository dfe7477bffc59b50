"""``iwlt compare``: plans side by side, against the first."""

import os
from collections.abc import Hashable, Sequence
from typing import TypedDict

import pandas as pd

from iwlt_gis.catalogue.messages import stored, tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.policy.base_map import base_map_of_plan
from iwlt_gis.policy.comparison.charts import comparison_charts
from iwlt_gis.policy.comparison.compared_plans import assumed_noise, measured_noise, read_compared_plans
from iwlt_gis.policy.comparison.differences import difference_layers
from iwlt_gis.policy.comparison.fairness import unfairnesses
from iwlt_gis.policy.comparison.verdicts import kpi_table, overview, plan_table
from iwlt_gis.policy.indicators import text_table
from iwlt_gis.results.files import write_result

MAX_RERUNS = 100


class ComparisonFigures(TypedDict):
    plans: list[dict[Hashable, object]]
    kpis: list[dict[Hashable, object]]
    charts: list[str]


def compare(
    plans: Sequence[PathLike], output: PathLike, *, noise_share: float = 0.03, reruns: int = 0
) -> Result[ComparisonFigures]:
    """Compare plans with the first of them, usually that of today's trucks. Each is checked again.

    A verdict is withheld, with the reason, where two plans differ in wages, hours, origin, unit or currency.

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
    _require_fit_options(len(paths), noise_share, reruns)

    events.progress(tr("Checking the plans"), 0.0)
    compared = read_compared_plans(paths)
    baseline, *others = compared
    margins = []
    for at, plan in enumerate(compared):
        with events.stage(0.1 + 0.7 * at / len(compared), 0.1 + 0.7 * (at + 1) / len(compared)):
            margins.append(measured_noise(plan, reruns) if reruns else assumed_noise(plan, noise_share))
    unfair = {plan.number: unfairnesses(plan, baseline) for plan in others}
    warnings = []
    for number, found in unfair.items():
        for one in found:
            events.warn(one.text, code=one.code)
            warnings.append((number, str(one.text), one.code, stored(one.text)))

    events.progress(tr("Comparing the streets"), 0.8)
    kpis = kpi_table(compared, margins, unfair)
    tables = {
        "plans": plan_table(compared, kpis, unfair),
        "kpis": kpis,
        "overview": overview(compared, kpis),
        "warnings": pd.DataFrame(warnings, columns=["plan", "message", "code", "message_message"]).astype(
            {"plan": int}
        ),
    }
    layers = {**difference_layers(compared), **tables, **base_map_of_plan(baseline.path)}
    scenario = baseline.stored.scenario
    if reruns:
        noise_source = tr("measured over {seeds} seeds", seeds=reruns + 1)
    else:
        noise_source = tr(
            "taken as {share:.0%}; {option} measures it", share=noise_share, option=option_name("compare", "reruns")
        )
    meta = {
        "names": [plan.name for plan in compared],
        "unit": scenario.unit,
        "currency": scenario.currency,
        "days_per_year": scenario.effects.days_per_year,
        "noise_source": noise_source,
        "credits": baseline.stored.meta["credits"],
    }
    charts = write_result(target, "comparison", layers, meta, charts=comparison_charts(compared, kpis))

    noise_note = tr("~ is within the search's noise ({source}).", source=noise_source)
    summary = "\n".join([text_table(tables["overview"]), noise_note, *tables["plans"]["sentence"][1:]])
    figures = ComparisonFigures(plans=tables["plans"].to_dict("records"), kpis=kpis.to_dict("records"), charts=charts)
    return Result(target, summary, figures)


def _require_fit_options(plans: int, noise_share: float, reruns: int) -> None:
    if plans < 2:
        cause = tr("A comparison needs at least two plans.")
        raise InputError(cause, tr("Give the baseline first, and then the others."), code="too-few-plans")
    if not 0 <= noise_share < 1:
        cause = tr("{option} is {value}.", option=option_name("compare", "noise_share"), value=noise_share)
        raise InputError(cause, tr("Give a share from 0 to 1."), code="bad-value")
    if not 0 <= reruns <= MAX_RERUNS:
        cause = tr("{option} is {value}.", option=option_name("compare", "reruns"), value=reruns)
        raise InputError(cause, tr("Give 0 to {most}.", most=MAX_RERUNS), code="bad-value")
