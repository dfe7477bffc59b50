"""The designs in words, as a chart, and as a proposal for ``appraise``."""

from pathlib import Path

import pandas as pd

from iwlt_gis.catalogue.colours import MUTED, SERIES
from iwlt_gis.catalogue.messages import number, tr, tr_plural
from iwlt_gis.model.scenario_loading import Tree
from iwlt_gis.policy.appraisal.cases import PRESET, SHARED
from iwlt_gis.policy.appraisal.keys import matching
from iwlt_gis.policy.appraisal.proposal import dotted
from iwlt_gis.policy.design.aims import AIMS
from iwlt_gis.policy.design.brief import Brief
from iwlt_gis.policy.design.tables import Chosen
from iwlt_gis.results.pictures.charts import chart
from iwlt_gis.study.fleet import study_scenario

# What today must share with the designs, beyond what an appraisal insists on.
COMMON = (*SHARED, "date", "effects.*", "crews.*", "trucks.diesel.*", "trucks.electric.*")
MARKERS = "osD^P"


def summary(brief: Brief, chosen: Chosen) -> str:
    lines = [
        tr_plural(
            "Figures are of {count} demand day.",
            "Figures are the mean of {count} demand days; fleets are the worst day's.",
            len(brief.days),
        )
    ]
    for aim, one in chosen.items():
        figures = one.figures
        satellites, depots = brief.ids(one.design.network)
        lines.append(
            tr(
                "{design}: {currency} {cost:,.0f} a day, {street_km:,.0f} street km, {co2_kg:,.1f} kg CO2e, "
                "{tonnes:,.0f} t over weak assets; {served:.1%} served.",
                design=tr(aim.label),
                currency=brief.scenario.currency,
                cost=figures["whole_cost"],
                street_km=figures["street_km"],
                co2_kg=figures["co2_kg"],
                tonnes=figures["asset_tonnes"],
                served=figures["served_share"],
            )
        )
        lines.append(
            tr(
                "  Depots: {depots}. Quays: {quays}. Vessels: {vessels:.0f}. Staff: {staff:.0f}.",
                depots=", ".join(depots),
                quays=", ".join(satellites),
                vessels=figures["vessels"],
                staff=figures["staff"],
            )
        )
        if figures["served_by_road"]:
            lines.append(
                tr("  Trucks take {share:.0%} of the goods.", share=figures["served_by_road"] / figures["demand"])
            )
    if len(chosen) < len(AIMS):
        lines.append(tr("For the other aims, no design was clearly better than these."))
    return "\n".join(lines)


def proposal(brief: Brief, chosen: Chosen) -> Tree:
    """Each design, as the keys in which it differs from the preset that an option starts from."""
    preset = study_scenario(brief.days[0].networks.study, preset=PRESET)
    usual = dotted(preset.model_dump(mode="json", exclude_none=True))
    common: Tree = {}
    options: Tree = {}
    for aim, one in chosen.items():
        keys = dotted(brief.scenario_of(one.design).model_dump(mode="json", exclude_none=True, exclude={"name"}))
        changed = {key: value for key, value in keys.items() if value != usual.get(key)}
        shared = {key for pattern in COMMON for key in matching(pattern, changed)}
        common = {key: value for key, value in changed.items() if key in shared}
        options[aim.name] = {"description": str(tr(aim.label))} | {k: v for k, v in changed.items() if k not in shared}
    return {"days": len(brief.days), "common": common, "options": options}


def draw_front(path: Path, front: pd.DataFrame, currency: str, *, is_busiest_day: bool) -> None:
    title = (
        tr("What less traffic and less CO2e cost, on the busiest day")
        if is_busiest_day
        else tr("What less traffic and less CO2e cost")
    )
    # A design that leaves goods unserved would look cheap.
    sound = front[front["served_share"] >= front["served_share"][front["design"] != ""].min() - 1e-6]
    others = sound[sound["design"] == ""]
    with chart(path, title=title, size_in=(9, 4.4), ncols=2, sharey=True) as panels:
        for axes, figure, label in zip(
            panels, ("street_km", "co2_kg"), (tr("Street km a day"), tr("CO2e a day (kg)")), strict=True
        ):
            axes.scatter(
                others[figure], others["whole_cost"], s=12, color=MUTED, alpha=0.5, label=tr("Other designs tried")
            )
            steps = _cheapest_for_each(sound, figure)
            axes.step(steps[figure], steps["whole_cost"], where="post", color=MUTED, linewidth=1, zorder=0)
            for aim, colour, marker in zip(AIMS, SERIES, MARKERS, strict=False):
                own = sound[sound["design"] == aim.name]
                if len(own):
                    axes.scatter(own[figure], own["whole_cost"], s=60, color=colour, marker=marker, label=tr(aim.label))
            axes.set_xlabel(label)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(lambda value, _: number(value, ",.6g"))
        panels[0].set_ylabel(tr("Cost a day ({currency})", currency=currency))
        panels[0].figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)


def _cheapest_for_each(designs: pd.DataFrame, figure: str) -> pd.DataFrame:
    """The front of one panel: the designs that no other beats on both the cost and this figure."""
    in_turn = designs.sort_values([figure, "whole_cost"])
    return in_turn[in_turn["whole_cost"] <= in_turn["whole_cost"].cummin()]
