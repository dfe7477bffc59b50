"""Each plan's figures against the baseline's."""

from collections.abc import Mapping, Sequence
from math import isnan, nan

import pandas as pd

from iwlt_gis.catalogue.kpis import KPIS, SHARE, KpiName, kpi_heading, kpi_label, kpi_unit
from iwlt_gis.catalogue.messages import number, paragraph, stored, tr
from iwlt_gis.policy.comparison.compared_plans import COMPARED, ComparedPlan
from iwlt_gis.policy.comparison.fairness import Unfairness, orders_differing, serve_alike
from iwlt_gis.policy.comparison.sentences import DECISIVE, turning_point, verdict_sentences, withheld_sentence
from iwlt_gis.policy.indicators import number_text

Unfairnesses = Mapping[int, Sequence[Unfairness]]  # by the number of the plan


def kpi_table(
    plans: Sequence[ComparedPlan], noise: Sequence[Mapping[KpiName, float]], unfair: Unfairnesses
) -> pd.DataFrame:
    baseline = plans[0]
    rows = []
    for plan, own_noise in zip(plans, noise, strict=True):
        scenario = plan.stored.scenario
        withheld = {name for one in unfair.get(plan.number, ()) for name in one.withheld}
        for name in COMPARED:
            kpi = KPIS[name]
            value = plan.figures[name]
            before = baseline.figures[name]
            per_year = value * scenario.effects.days_per_year if kpi.adds_up else nan
            difference = value - before
            margin = max(own_noise[name], noise[0][name])
            is_noise = plan is not baseline and abs(difference) <= margin + 1e-9
            is_judged = kpi.better and plan is not baseline and name not in withheld
            rows.append(
                {
                    "plan": plan.number,
                    "kpi": name,
                    "label": kpi_label(name),
                    "unit": kpi_unit(name, scenario.unit, scenario.currency),
                    "per_day": value,
                    "per_year": per_year,
                    "difference": difference,
                    "difference_per_year": per_year - before * baseline.stored.scenario.effects.days_per_year,
                    "change_share": difference / before if before else nan,
                    "noise": margin,
                    "within_noise": is_noise,
                    "verdict": _kpi_verdict(difference * kpi.better, is_noise=is_noise) if is_judged else None,
                    "withheld": name in withheld,
                }
            )
    return pd.DataFrame(rows)


def _kpi_verdict(gain: float, *, is_noise: bool) -> str:
    if is_noise:
        return "same"
    return "better" if gain > 0 else "worse"


def overview(plans: Sequence[ComparedPlan], table: pd.DataFrame) -> pd.DataFrame:
    """A row per figure and a column per plan, as text. A tilde marks a difference within the noise."""
    scenario = plans[0].stored.scenario
    columns: dict[str, list[str]] = {
        tr("per day"): [kpi_heading(name, scenario.unit, scenario.currency) for name in COMPARED]
    }
    for plan in plans:
        columns[f"{plan.number}: {plan.name}"] = [
            _cell(row) for _, row in table[table["plan"] == plan.number].iterrows()
        ]
    return pd.DataFrame(columns)


def _cell(row: "pd.Series[float]") -> str:
    if str(row["unit"]) == SHARE:
        return number(row["per_day"], ".1%")
    text = number_text(row["per_day"])
    rounds_away = row["per_day"] and text == "0"
    if abs(row["difference"]) < 1e-9 or isnan(row["change_share"]) or rounds_away or row["withheld"]:
        return text
    return f"{text} ({'~' if row['within_noise'] else ''}{number(row['change_share'], '+.0%')})"


def plan_table(plans: Sequence[ComparedPlan], table: pd.DataFrame, unfair: Unfairnesses) -> pd.DataFrame:
    baseline = plans[0]
    rows = []
    for plan in plans:
        own = table[table["plan"] == plan.number].set_index("kpi")
        scenario = plan.stored.scenario
        verdict = _verdict(plan, baseline, own)
        differing = orders_differing(plan, baseline)
        kwh_per_km, break_even = _vessel_energy(plan, baseline)
        if not serve_alike(plan, baseline) or own["withheld"]["co2_kg"]:
            break_even = nan
        withheld = withheld_sentence(unfair.get(plan.number, ()))
        if plan is baseline:
            sentence: str = tr('"{name}" is the baseline.', name=plan.name)
        else:
            said = [*verdict_sentences(plan, baseline, own), *turning_point(kwh_per_km, break_even)]
            sentence = paragraph([*said, withheld or ""])
        rows.append(
            {
                "plan": plan.number,
                "name": plan.name,
                "file": plan.path.name,
                "system": scenario.system,
                "power": scenario.trucks.power if scenario.system == "trucks" else None,
                "served_share": plan.figures["served_share"],
                "same_orders": not differing,
                "orders_differing": len(differing),
                "verdict": verdict,
                "vessel_kwh_per_km": kwh_per_km,
                "break_even_kwh_per_km": break_even,
                "sentence": str(sentence),
                "sentence_message": stored(sentence),
                "withheld": str(withheld or ""),
                "withheld_message": stored(withheld or ""),
            }
        )
    return pd.DataFrame(rows)


def _verdict(plan: ComparedPlan, baseline: ComparedPlan, own: pd.DataFrame) -> str:
    if plan is baseline:
        return "baseline"
    if not serve_alike(plan, baseline) or own["withheld"].any():
        return "incomparable"
    outcomes = set(own.loc[list(DECISIVE), "verdict"]) - {"same"}
    return "mixed" if len(outcomes) > 1 else str(next(iter(outcomes), "same"))


def _vessel_energy(plan: ComparedPlan, baseline: ComparedPlan) -> tuple[float, float]:
    """The vessels' electricity per kilometre, and the value at which the two plans would emit as much."""
    scenario = plan.stored.scenario
    water_km = plan.figures["water_km"]
    legs = plan.stored.plan.vessel_routes
    kwh = sum(scenario.vessel_classes[leg.vessel_class].kwh_per_km * leg.length_m / 1000 for leg in legs)
    if not kwh:
        return nan, nan
    if baseline.figures["water_km"] or not scenario.effects.grid_co2_kg_per_kwh:
        return kwh / water_km, nan
    spare_kwh = (baseline.figures["co2_kg"] - plan.figures["co2_kg"]) / scenario.effects.grid_co2_kg_per_kwh
    return kwh / water_km, (kwh + spare_kwh) / water_km
