"""An appraisal for the terminal."""

import pandas as pd

from iwlt_gis.catalogue.kpis import kpi_heading, kpi_label
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.quantities import NOTHING, figure, percent
from iwlt_gis.policy.appraisal.advice import Advice
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.caveats import NOTABLE_SHARE
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.appraisal.verdicts import Verdict, Verdicts
from iwlt_gis.policy.appraisal.wording import case_label
from iwlt_gis.policy.indicators import text_table

_SHOWN = (("cost", "all"), ("street_km", "area"), ("heavy_km", "area"), ("co2_kg", "all"))


def summary(appraisal: Appraisal, figures: pd.DataFrame, verdicts: Verdicts, advice: Advice) -> str:
    today = appraisal.today
    names = [case.name for case in appraisal.cases]
    columns: dict[str, list[str]] = {tr("Per day"): [case_label(name) for name in names]}
    shares = figures[(figures["name"] == "served_share") & (figures["scope"] == "all")]["value"]
    if shares.min() < 1 - NOTABLE_SHARE:
        columns[kpi_label("served_share")] = list(map(percent, shares))
    for name, scope in _SHOWN:
        rows = figures[(figures["name"] == name) & (figures["scope"] == scope)]
        heading = kpi_heading(name, today.unit, today.currency)
        heading = tr("{figure}, area", figure=heading) if scope == "area" else heading
        cells = map(_with_range, rows["rounded"], rows["rounded_low"], rows["rounded_high"])
        # What delivers nothing costs nothing, and must not look the cheapest.
        columns[heading] = [cell if share else NOTHING for cell, share in zip(cells, shares, strict=True)]
    columns[tr("Chance of being cheaper")] = [_chance(verdicts.get((name, TODAY))) for name in names]
    return "\n".join([text_table(pd.DataFrame(columns)), "", *(line.text for line in advice.lines)])


def _chance(verdict: Verdict | None) -> str:
    if verdict is None or not verdict.comparable:
        return ""
    return tr("As today") if verdict.verdict == "same" else percent(verdict.chance_cheaper)


def _with_range(value: float, low: float, high: float) -> str:
    return figure(value) if low == high else f"{figure(value)} ({figure(low)}-{figure(high)})"
