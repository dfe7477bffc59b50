"""Each plan's figures against the baseline's, and what they come to in plain words."""

from collections.abc import Mapping, Sequence
from math import nan
from typing import Any

import pandas as pd

from iwlt_gis.core.errors import listed
from iwlt_gis.model.kpis import served_quantities
from iwlt_gis.policy.comparison.options import Option
from iwlt_gis.policy.indicators import INDICATORS, axis_label, indicator_unit, number_text

DECISIVE = {"street_km": "street distance", "heavy_km": "heavy traffic", "co2_kg": "CO2e", "cost": "cost"}
MAX_SERVED_GAP = 0.02  # beyond this share, the totals of two plans say little about which is better


def kpi_table(options: Sequence[Option], noise: Sequence[Mapping[str, float]]) -> pd.DataFrame:
    baseline = options[0]
    rows = []
    for option, own_noise in zip(options, noise, strict=True):
        scenario = option.stored.scenario
        for kpi, indicator in INDICATORS.items():
            value = option.figures[kpi]
            before = baseline.figures[kpi]
            days, days_before = (
                each.stored.scenario.effects.days_per_year if indicator.adds_up else nan for each in (option, baseline)
            )
            difference = value - before
            margin = max(own_noise[kpi], noise[0][kpi])
            is_noise = option is not baseline and abs(difference) <= margin + 1e-9
            verdict = "same" if is_noise else "better" if difference * indicator.better > 0 else "worse"
            rows.append(
                {
                    "plan": option.number,
                    "kpi": kpi,
                    "label": indicator.label,
                    "unit": indicator_unit(kpi, scenario.unit, scenario.currency),
                    "per_day": value,
                    "per_year": value * days,
                    "difference": difference,
                    "difference_per_year": value * days - before * days_before,
                    "change_share": difference / before if before else nan,
                    "noise": margin,
                    "within_noise": is_noise,
                    "verdict": verdict if indicator.better and option is not baseline else None,
                }
            )
    return pd.DataFrame(rows)


def overview(options: Sequence[Option], table: pd.DataFrame) -> pd.DataFrame:
    """A row per figure and a column per plan, as text. A tilde marks a difference within the noise."""
    scenario = options[0].stored.scenario
    columns = {"per day": [axis_label(kpi, scenario.unit, scenario.currency) for kpi in INDICATORS]}
    for option in options:
        rows = table[table["plan"] == option.number].to_dict("records")
        columns[f"{option.number}: {option.name}"] = [_cell(row) for row in rows]
    return pd.DataFrame(columns)


def _cell(row: Mapping[str, Any]) -> str:
    text = f"{row['per_day']:.1%}" if row["unit"] == "share" else number_text(row["per_day"])
    rounds_away = row["per_day"] and text == "0"
    if abs(row["difference"]) < 1e-9 or pd.isna(row["change_share"]) or row["unit"] == "share" or rounds_away:
        return text
    return f"{text} ({'~' if row['within_noise'] else ''}{row['change_share']:+.0%})"


def orders_differing(option: Option, baseline: Option) -> list[str]:
    ours = served_quantities(option.stored.plan)
    theirs = served_quantities(baseline.stored.plan)
    return sorted(key for key in ours.keys() | theirs.keys() if abs(ours.get(key, 0) - theirs.get(key, 0)) > 1e-6)


def comparison_warnings(option: Option, baseline: Option) -> list[str]:
    """Why the two plans may not be like for like."""
    ours = option.stored
    theirs = baseline.stored
    both = f'"{option.name}" and "{baseline.name}"'
    found = []
    if differing := orders_differing(option, baseline):
        demands = [{order.id: order.demand for order in stored.problem.orders} for stored in (ours, theirs)]
        cause = "" if demands[0] == demands[1] else " They were planned for different demand."
        volumes = f"{option.figures['served']:,g} against {baseline.figures['served']:,g} {ours.scenario.unit}"
        found.append(
            f"{both} served different orders: {volumes}, differing at {len(differing)} customers "
            f"({listed(differing, 5)}).{cause}"
        )
    if ours.meta.get("study_fingerprint") != theirs.meta.get("study_fingerprint"):
        found.append(f"{both} were planned on different studies, or the study was edited in between.")
    factors = [
        stored.scenario.effects.model_dump(exclude={"grid_source"})
        | stored.scenario.model_dump(include={"unit", "currency"})
        for stored in (ours, theirs)
    ]
    if unlike := [key for key in factors[0] if factors[0][key] != factors[1][key]]:
        found.append(f"{both} differ in {listed(unlike)}, so their figures do not rest on the same factors.")
    return found


def plan_table(options: Sequence[Option], table: pd.DataFrame) -> pd.DataFrame:
    baseline = options[0]
    rows = []
    for option in options:
        own = table[table["plan"] == option.number].set_index("kpi")
        scenario = option.stored.scenario
        verdict = _verdict(option, baseline, own)
        differing = orders_differing(option, baseline)
        kwh_per_km, break_even = _vessel_energy(option, baseline)
        break_even = nan if verdict == "incomparable" else break_even
        rows.append(
            {
                "plan": option.number,
                "name": option.name,
                "file": option.path.name,
                "system": scenario.system,
                "power": scenario.trucks.power if scenario.system == "trucks" else None,
                "served_share": option.figures["served_share"],
                "same_orders": not differing,
                "orders_differing": len(differing),
                "verdict": verdict,
                "vessel_kwh_per_km": kwh_per_km,
                "break_even_kwh_per_km": break_even,
                "sentence": _sentence(option, baseline, own, verdict) + _turning_point(kwh_per_km, break_even),
            }
        )
    return pd.DataFrame(rows)


def _verdict(option: Option, baseline: Option, own: pd.DataFrame) -> str:
    if option is baseline:
        return "baseline"
    if abs(option.figures["served"] - baseline.figures["served"]) > MAX_SERVED_GAP * baseline.figures["served"]:
        return "incomparable"
    outcomes = set(own.loc[list(DECISIVE), "verdict"]) - {"same"}
    return "mixed" if len(outcomes) > 1 else next(iter(outcomes), "same")


def _vessel_energy(option: Option, baseline: Option) -> tuple[float, float]:
    """The vessels' electricity per kilometre, and the value at which the two plans would emit as much."""
    scenario = option.stored.scenario
    water_km = option.figures["water_km"]
    legs = option.stored.plan.vessel_routes
    kwh = sum(scenario.vessel_classes[leg.vessel_class].kwh_per_km * leg.length_m / 1000 for leg in legs)
    if not kwh:
        return nan, nan
    if baseline.figures["water_km"] or not scenario.effects.grid_co2_kg_per_kwh:
        return kwh / water_km, nan
    spare_kwh = (baseline.figures["co2_kg"] - option.figures["co2_kg"]) / scenario.effects.grid_co2_kg_per_kwh
    return kwh / water_km, (kwh + spare_kwh) / water_km


def _sentence(option: Option, baseline: Option, own: pd.DataFrame, verdict: str) -> str:
    if verdict == "baseline":
        return f'"{option.name}" is the baseline.'
    if verdict == "incomparable":
        return _unranked(option, baseline, own)
    outcomes = (("better", "wins on"), ("worse", "loses on"), ("same", "is within the noise on"))
    parts = [f"{verb} {found}" for outcome, verb in outcomes if (found := _decisive(own, outcome))]
    return f'Against "{baseline.name}", "{option.name}" {"; it ".join(parts) or "is the same"}.'


def _unranked(option: Option, baseline: Option, own: pd.DataFrame) -> str:
    served = option.figures["served"]
    before = baseline.figures["served"]
    if not before:
        share = f"{option.figures['served_share']:.1%}"
        return f'"{baseline.name}" can serve none of the orders, and "{option.name}" serves {share} of their volume.'
    volumes = f"{served:,g} against {before:,g} {option.stored.scenario.unit}"
    sentence = f'"{option.name}" cannot be ranked against "{baseline.name}": it serves {volumes}.'
    # Doing more with less is a gain, however the volumes differ.
    wins = _decisive(own, "better") if served > before else ""
    return f"{sentence} Though it serves more, it wins on {wins}." if wins else sentence


def _decisive(own: pd.DataFrame, outcome: str) -> str:
    """The decisive figures with this outcome, as ``CO2e (-20%) and cost (-5%)``."""
    found = [
        name + ("" if outcome == "same" or pd.isna(change := own["change_share"][kpi]) else f" ({change:+.0%})")
        for kpi, name in DECISIVE.items()
        if own["verdict"][kpi] == outcome and (own["per_day"][kpi] or own["difference"][kpi])
    ]
    return " and ".join(filter(None, [", ".join(found[:-1]), *found[-1:]]))


def _turning_point(kwh_per_km: float, break_even: float) -> str:
    if pd.isna(break_even):
        return ""
    if break_even < 0:
        return " It would emit more CO2e even if its vessels used no electricity."
    return f" Its vessels use {kwh_per_km:.2g} kWh/km; the verdict on CO2e turns at {break_even:.2g}."
