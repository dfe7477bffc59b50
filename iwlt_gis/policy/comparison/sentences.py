"""What a comparison comes to, in plain words."""

from collections.abc import Sequence
from functools import reduce
from math import isnan

import pandas as pd

from iwlt_gis.catalogue.messages import mark, paragraph, tr
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.policy.comparison.compared_plans import ComparedPlan
from iwlt_gis.policy.comparison.fairness import COSTS, Unfairness, serve_alike

DECISIVE = {
    "street_km": mark("street distance"),
    "heavy_km": mark("heavy traffic"),
    "co2_kg": mark("CO2e"),
    "cost": mark("cost"),
}


def verdict_sentences(plan: ComparedPlan, baseline: ComparedPlan, own: pd.DataFrame) -> list[str]:
    """``own`` has the plan's rows of the table of figures, by KPI."""
    if not serve_alike(plan, baseline):
        return _unranked(plan, baseline, own)
    names = {"plan": plan.name, "baseline": baseline.name}
    sentences: list[str] = []
    if wins := _decisive(own, "better"):
        sentences.append(tr('Against "{baseline}", "{plan}" wins on {figures}.', figures=wins, **names))
    if losses := _decisive(own, "worse"):
        if sentences:
            sentences.append(tr("It loses on {figures}.", figures=losses))
        else:
            sentences.append(tr('Against "{baseline}", "{plan}" loses on {figures}.', figures=losses, **names))
    if ties := _decisive(own, "same"):
        if sentences:
            sentences.append(tr("It is within the noise on {figures}.", figures=ties))
        else:
            sentences.append(
                tr('Against "{baseline}", "{plan}" is within the noise on {figures}.', figures=ties, **names)
            )
    if not sentences and own["verdict"].notna().any():
        sentences.append(tr('Against "{baseline}", "{plan}" is the same.', **names))
    return sentences


def withheld_sentence(unfair: Sequence[Unfairness]) -> str | None:
    reasons = [one for one in unfair if one.withheld]
    if not reasons:
        return None
    is_cost_only = all(one.withheld == COSTS for one in reasons)
    opening = tr("There is no verdict on cost.") if is_cost_only else tr("There is no verdict.")
    remedy = tr("{command} compares like for like.", command=command_name("appraise"))
    return paragraph([opening, *(one.text for one in reasons), remedy])


def turning_point(kwh_per_km: float, break_even: float) -> list[str]:
    if isnan(break_even):
        return []
    if break_even < 0:
        return [tr("It would emit more CO2e even if its vessels used no electricity.")]
    return [
        tr(
            "Its vessels use {used:.2g} kWh/km; the verdict on CO2e turns at {turns_at:.2g}.",
            used=kwh_per_km,
            turns_at=break_even,
        )
    ]


def _unranked(plan: ComparedPlan, baseline: ComparedPlan, own: pd.DataFrame) -> list[str]:
    served = plan.figures["served"]
    before = baseline.figures["served"]
    names = {"plan": plan.name, "baseline": baseline.name}
    if not before:
        share = plan.figures["served_share"]
        return [
            tr(
                '"{baseline}" can serve none of the orders, and "{plan}" serves {share:.1%} of their volume.',
                share=share,
                **names,
            )
        ]
    unranked = tr(
        '"{plan}" cannot be ranked against "{baseline}": it serves {served:,g} against {before:,g} {unit}.',
        served=served,
        before=before,
        unit=plan.stored.scenario.unit,
        **names,
    )
    # Doing more with less is a gain, however the volumes differ.
    if served > before and (wins := _decisive(own, "better")):
        return [unranked, tr("Though it serves more, it wins on {figures}.", figures=wins)]
    return [unranked]


def _decisive(own: pd.DataFrame, outcome: str) -> str:
    """The decisive figures with this outcome, as ``CO2e (-20%) and cost (-5%)``."""
    found: list[str] = []
    for kpi, name in DECISIVE.items():
        if own["verdict"][kpi] != outcome or not (own["per_day"][kpi] or own["difference"][kpi]):
            continue
        change = own["change_share"][kpi]
        is_plain = outcome == "same" or isnan(change)
        found.append(tr(name) if is_plain else tr("{figure} ({change:+.0%})", figure=tr(name), change=change))
    if len(found) < 2:
        return found[0] if found else ""
    # Joined as messages, so that a reader in another language gets each figure's name in theirs.
    first = reduce(lambda first, second: tr("{first}, {second}", first=first, second=second), found[:-1])
    return tr("{first} and {last}", first=first, last=found[-1])
