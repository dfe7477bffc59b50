"""An appraisal for the terminal."""

import pandas as pd

from iwlt_gis.catalogue.kpis import kpi_heading
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.quantities import figure, percent
from iwlt_gis.policy.appraisal.advice import Advice, Verdicts
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.appraisal.wording import case_label
from iwlt_gis.policy.indicators import text_table

_SHOWN = (("cost", "all"), ("street_km", "area"), ("heavy_km", "area"), ("co2_kg", "all"))


def summary(appraisal: Appraisal, figures: pd.DataFrame, verdicts: Verdicts, advice: Advice) -> str:
    today = appraisal.today
    names = [case.name for case in appraisal.cases]
    columns: dict[str, list[str]] = {tr("Per day"): [case_label(name) for name in names]}
    for name, scope in _SHOWN:
        rows = figures[(figures["name"] == name) & (figures["scope"] == scope)]
        heading = kpi_heading(name, today.unit, today.currency)
        heading = tr("{figure}, area", figure=heading) if scope == "area" else heading
        columns[heading] = list(map(_with_range, rows["rounded"], rows["rounded_low"], rows["rounded_high"]))
    against_today = [verdicts.get((name, TODAY)) for name in names]
    columns[tr("Chance of being cheaper")] = [
        percent(verdict.chance_cheaper) if verdict and verdict.comparable else "" for verdict in against_today
    ]
    return "\n".join([text_table(pd.DataFrame(columns)), "", *(line.text for line in advice.lines)])


def _with_range(value: float, low: float, high: float) -> str:
    return figure(value) if low == high else f"{figure(value)} ({figure(low)}-{figure(high)})"
