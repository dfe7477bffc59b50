"""The tables of numbers: figures, costs, verdicts and sensitivity."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, fields

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.kpis import KPI_NAMED, kpi_label, kpi_unit
from iwlt_gis.catalogue.messages import stored, tr
from iwlt_gis.catalogue.quantities import rounded
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.estimates import range_of
from iwlt_gis.policy.appraisal.measures import FLEETS, OF_THE_WHOLE, ON_THE_MAP
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.appraisal.sensitivity import JUDGED, Sensitivity, sensitivities
from iwlt_gis.policy.appraisal.terms import Scope
from iwlt_gis.policy.appraisal.verdicts import Verdict, Verdicts
from iwlt_gis.policy.appraisal.wording import ITEM_LABELS, PAYER_LABELS, sentence

SCOPES: tuple[Scope, ...] = ("all", "area")
_ADDING_UP = (
    "cost",
    *ON_THE_MAP,
    "asset_tonnes",
    "asset_heavy_passages",
    "night_movements",
    "night_visits",
    "energy_kwh",
    "co2_kg",
    "nox_kg",
    *OF_THE_WHOLE,
)
_RATIOS = {"served_share": ("served", "demand"), "cost_per_unit": ("cost", "served")}


def table(rows: Sequence[Mapping[str, object]], columns: Sequence[str], *texts: str) -> pd.DataFrame:
    """Each field in ``texts`` gets a twin, from which a reader in another language has the same message."""
    frame = pd.DataFrame(list(rows), columns=list(columns))
    for name in texts:
        messages = [row.get(name) for row in rows]
        frame[name] = pd.Series([None if text is None else str(text) for text in messages], dtype=object)
        twins = [stored(text) if isinstance(text, str) else None for text in messages]
        frame[f"{name}_message"] = pd.Series(twins, dtype=object)
    return frame


def figure_table(appraisal: Appraisal) -> pd.DataFrame:
    today = appraisal.today
    rows = [
        {
            "option": case.name,
            "scope": scope,
            "name": name,
            "label": kpi_label(name),
            "unit": kpi_unit(name, today.unit, today.currency),
            "value": value,
            "low": low,
            "high": high,
            **dict(zip(("rounded", "rounded_low", "rounded_high"), rounded(value, low, high), strict=True)),
            "per_year": KPI_NAMED[name].adds_up,
        }
        for case in appraisal.cases
        for scope in SCOPES
        for name, value, low, high in _figures(appraisal, case.name, scope)
    ]
    return table(rows, list(rows[0]), "label")


def _figures(appraisal: Appraisal, case: str, scope: Scope) -> Iterator[tuple[str, float, float, float]]:
    estimates = appraisal.estimates
    for name in _ADDING_UP:
        yield name, *estimates.with_range(case, name, scope)
    for name, (part, whole) in _RATIOS.items():
        nothing = 1.0 if name == "served_share" else 0.0
        wholes = estimates.draws(case, whole)
        ratios = np.divide(estimates.draws(case, part), wholes, out=np.full(len(wholes), nothing), where=wholes > 0)
        value = estimates.value(case, part) / total if (total := estimates.value(case, whole)) else nothing
        low, high = range_of(value, ratios)
        yield name, value, low, min(high, 1.0) if name == "served_share" else high

    planned = appraisal.planned[case]
    for name in FLEETS:
        combine = max if name == "longest_shift_min" else sum
        by_day = [
            combine([made.measures.fleets[name] for _, made in planned.made(day)]) for day in appraisal.prepared.days
        ]
        if name == "satellites":  # a quay that any day needs is there on every day
            by_day = [len({quay for _, made in planned.made() for quay in made.measures.quays})]
        yield name, max(by_day), min(by_day), max(by_day)


def cost_table(appraisal: Appraisal) -> pd.DataFrame:
    days = appraisal.days_per_year
    rows = []
    for name, ledger in appraisal.estimates.ledgers.items():
        costs: defaultdict[tuple[str, str], float] = defaultdict(float)
        for line in ledger.lines("cost", "all"):
            amount = ledger.amount(line, appraisal.estimates.prices, ledger.mean_day)
            costs[str(line.item), str(line.payer)] += float(amount[0])
        rows += [
            {
                "option": name,
                "item": item,
                "label": tr(label),
                "payer": payer,
                "payer_label": tr(payer_label),
                "per_day": costs[item, payer],
                "per_year": days * costs[item, payer],
                "present_value": days * costs[item, payer] * appraisal.proposal.settings.years_of_value,
            }
            for item, label in ITEM_LABELS.items()
            for payer, payer_label in PAYER_LABELS.items()
            if costs[item, payer]
        ]
    columns = ["option", "item", "label", "payer", "payer_label", "per_day", "per_year", "present_value"]
    return table(rows, columns, "label", "payer_label")


def verdict_table(appraisal: Appraisal, verdicts: Verdicts) -> pd.DataFrame:
    rows = [{**asdict(verdict), "sentence": sentence(appraisal, verdict)} for verdict in verdicts.values()]
    return table(rows, [*(field.name for field in fields(Verdict)), "sentence"], "sentence")


def sensitivity_table(appraisal: Appraisal, verdicts: Verdicts) -> pd.DataFrame:
    rows = [
        {**vars(one), "rank": rank, "effect": one.effect, "turns_in_range": one.turns_in_range}
        for (option, against), verdict in verdicts.items()
        if against == TODAY and verdict.comparable
        for figure in JUDGED
        for rank, one in enumerate(sensitivities(appraisal, option, figure), start=1)
    ]
    return table(rows, [*(field.name for field in fields(Sensitivity)), "rank", "effect", "turns_in_range"], "label")
