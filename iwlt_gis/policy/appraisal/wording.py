"""Cases and verdicts in plain words."""

from iwlt_gis.catalogue.messages import mark, paragraph, tr, tr_plural
from iwlt_gis.catalogue.quantities import roughly, rounded, spoken_unit
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.cases import Case
from iwlt_gis.policy.appraisal.proposal import REFERENCES, TODAY
from iwlt_gis.policy.appraisal.receiving_hours import window_text
from iwlt_gis.policy.appraisal.verdicts import Verdict

_OUR_LABELS = {
    TODAY: mark("Today"),
    REFERENCES[0]: mark("Well-organised diesel trucks"),
    REFERENCES[1]: mark("Electric trucks"),
    REFERENCES[2]: mark("Light vehicles from a hub"),
}
ITEM_LABELS = {
    "wages": mark("Wages"),
    "vehicles": mark("Vehicles"),
    "vessels": mark("Vessels"),
    "energy": mark("Energy and upkeep"),
    "quays": mark("Quays"),
    "depots": mark("Depots"),
    "haulage": mark("Haul from the origin"),
    "investment": mark("Investment"),
}
PAYER_LABELS = {"carriers": mark("Carriers"), "operator": mark("Operator"), "city": mark("City")}


def case_label(name: str) -> str:
    return tr(_OUR_LABELS[name]) if name in _OUR_LABELS else name


def with_unit(value: float, unit: str, currency: str) -> str:
    """As a message, so that a reader in another language gets their own decimal mark."""
    if not unit.startswith(currency):
        return (
            tr("{value:,.10g}\N{NO-BREAK SPACE}{unit}", value=value, unit=spoken_unit(unit))
            if unit
            else tr("{value:,.10g}", value=value)
        )
    values = {"currency": currency, "value": value, "per": spoken_unit(unit.removeprefix(currency))}
    if float(value).is_integer():
        return tr("{currency}\N{NO-BREAK SPACE}{value:,.0f}{per}", **values)
    return tr("{currency}\N{NO-BREAK SPACE}{value:,.2f}{per}", **values)


def rough_money(amount: float, currency: str) -> str:
    return with_unit(roughly(amount, abs(amount)), currency, currency)


def description(appraisal: Appraisal, case: Case) -> str:
    if own := appraisal.proposal.descriptions.get(case.name):
        return own
    scenario = case.scenario
    hours = window_text(scenario)
    if scenario.uses_water:
        hours = scenario.water_hours or hours
        text = tr("Vessels bring the goods to quays, in the hours {hours}.", hours=hours)
    elif scenario.system == "light":
        text = tr("Light vehicles or carts deliver from a hub, in the hours {hours}.", hours=hours)
    elif scenario.trucks.power == "electric":
        text = tr_plural(
            "{count} carrier delivers by electric truck, in the hours {hours}.",
            "{count} carriers deliver by electric truck, in the hours {hours}.",
            scenario.carriers,
            hours=hours,
        )
    else:
        text = tr_plural(
            "{count} carrier delivers by diesel truck, in the hours {hours}.",
            "{count} carriers deliver by diesel truck, in the hours {hours}.",
            scenario.carriers,
            hours=hours,
        )
    sentences = [text]
    if case.role != "today" and _has_haul(appraisal, case):
        sentences.append(tr("Trucks first bring the goods from the origin to its depot."))
    if scenario.uses_water and scenario.satellites.storage:
        sentences.append(tr("Goods may wait at the quays."))
    if scenario.street_hours:
        sentences.append(tr("Businesses are served in the hours {hours}.", hours=scenario.street_hours))
    if scenario.participation < 1:
        sentences.append(tr("{share:.0%} of the businesses take part.", share=scenario.participation))
    return paragraph(sentences)


def _has_haul(appraisal: Appraisal, case: Case) -> bool:
    ledger = appraisal.estimates.ledgers.get(case.name)
    return ledger is not None and any(line.item == "haulage" and days.any() for line, days in ledger.quantities.items())


def sentence(appraisal: Appraisal, verdict: Verdict) -> str:
    option = case_label(verdict.option)
    other = case_label(verdict.against)
    if not verdict.comparable:
        estimates = appraisal.estimates
        return tr(
            '"{option}" cannot be ranked against "{other}": '
            "it delivers {served:,.0f} against {before:,.0f} {unit} a day.",
            option=option,
            other=other,
            served=estimates.value(verdict.option, "served"),
            before=estimates.value(verdict.against, "served"),
            unit=appraisal.today.unit,
        )
    if verdict.gap_low == verdict.gap_high == 0:
        return tr('"{option}" costs the same as "{other}".', option=option, other=other)
    gap, low, high = rounded(verdict.gap_per_year, verdict.gap_low, verdict.gap_high)
    currency = appraisal.today.currency
    nearest, farthest = sorted((abs(low), abs(high)))
    if low < 0 < high:
        return tr(
            '"{option}" costs between {less} a year less and {more} more than "{other}". '
            "The chance that it is cheaper is {chance:.0%}.",
            option=option,
            other=other,
            less=with_unit(-low, currency, currency),
            more=with_unit(high, currency, currency),
            chance=verdict.chance_cheaper,
        )
    values = {
        "option": option,
        "other": other,
        "gap": with_unit(abs(gap), currency, currency),
        "low": nearest,
        "high": farthest,
    }
    if verdict.gap_per_year < 0:
        return tr('"{option}" costs about {gap} a year less than "{other}" ({low:,.0f} to {high:,.0f}).', **values)
    return tr('"{option}" costs about {gap} a year more than "{other}" ({low:,.0f} to {high:,.0f}).', **values)
