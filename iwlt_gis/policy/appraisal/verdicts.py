"""Each case against today and against the references: the gap, and how sure it is."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import nan
from typing import Literal

import numpy as np

from iwlt_gis.catalogue.quantities import rounded
from iwlt_gis.model.distances import Floats
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.estimates import range_of
from iwlt_gis.policy.appraisal.proposal import REFERENCES, TODAY
from iwlt_gis.policy.appraisal.terms import Scope
from iwlt_gis.policy.comparison.fairness import MAX_SERVED_GAP

SURE = 0.8  # the chance from which a case is called better, or worse
HARD_TO_REACH = 3  # goods that the other side leaves undelivered might cost it this many times its usual rate
AS_GOOD_SHARE = 0.05  # of today's heavy passages: two cases that differ by less relieve the city alike
_TIE = 1e-9  # as a share of the figure

Outcome = Literal["better", "worse", "unsure", "same", "withheld"]


@dataclass(frozen=True)
class Verdict:
    """Gaps are the option's figure less the other's, for a year. The fields are those of the table."""

    option: str
    against: str
    comparable: bool
    verdict: Outcome
    chance_cheaper: float
    chance_less_co2: float
    chance_less_heavy: float
    chance_better: float
    gap_per_year: float
    gap_low: float
    gap_high: float
    gap_rounded: float
    gap_share: float
    net_gap_per_year: float  # with the effects that have a price
    present_value: float
    co2_t_per_year: float
    heavy_passages_per_year: float
    cost_per_t_co2: float
    cost_per_heavy_passage: float
    cost_per_heavy_trip: float  # that is kept out of the area
    break_even_fee: float
    affordable_fee: float
    subsidy_per_year: float


Verdicts = Mapping[tuple[str, str], Verdict]


def verdicts_of(appraisal: Appraisal) -> Verdicts:
    """By option and against. A reference is judged against today, and a closure also against its option without it."""
    pairs = [
        (case.name, other.name)
        for case in appraisal.cases
        for other in appraisal.cases
        if (other.role == "today" and case.role != "today") or (other.role == "reference" and case.role == "option")
    ]
    pairs += [(case.name, other) for case in appraisal.options if (other := appraisal.without_closures(case.name))]
    return {pair: _verdict(appraisal, *pair) for pair in pairs}


def serves_enough(appraisal: Appraisal, case: str, other: str) -> bool:
    """Leaving orders undelivered is no way to be cheaper."""
    served = appraisal.estimates.value(case, "served")
    return served > 0 and served >= (1 - MAX_SERVED_GAP) * appraisal.estimates.value(other, "served")


def outdone_by(appraisal: Appraisal, verdicts: Verdicts, option: str) -> Verdict | None:
    """The option's verdict against the cheapest reference that costs less and relieves the city as much."""
    margin = AS_GOOD_SHARE * appraisal.days_per_year * appraisal.estimates.value(TODAY, "asset_heavy_passages")
    against = [verdicts[option, name] for name in REFERENCES if (option, name) in verdicts]
    cheaper = [one for one in against if one.comparable and one.net_gap_per_year > 0]
    # A reference that is just today, as carts are where nothing drives, is no alternative to it.
    rivals = [
        one
        for one in cheaper
        if one.heavy_passages_per_year >= -margin and verdicts[one.against, TODAY].verdict != "same"
    ]
    return max(rivals, key=lambda one: one.net_gap_per_year, default=None)


def _is_comparable(appraisal: Appraisal, option: str, against: str, net_gaps: Floats) -> bool:
    """One that delivers more than the other is judged only if those extra goods cannot be what decides."""
    if not serves_enough(appraisal, option, against):
        return False
    if serves_enough(appraisal, against, option):
        return True
    value = appraisal.estimates.value
    if not (served := value(against, "served")):
        return False
    extra_cost = (value(option, "served") / served - 1) * HARD_TO_REACH * value(against, "cost")
    return _outcome(net_gaps) == "better" or _outcome(net_gaps - appraisal.days_per_year * extra_cost) == "worse"


def _verdict(appraisal: Appraisal, option: str, against: str) -> Verdict:
    estimates = appraisal.estimates
    settings = appraisal.proposal.settings
    days = appraisal.days_per_year

    def gap(figure: str, scope: Scope = "all") -> float:
        return days * float(_less(estimates.value(option, figure, scope), estimates.value(against, figure, scope)))

    def gaps(figure: str, scope: Scope = "all") -> Floats:
        return days * _less(estimates.draws(option, figure, scope), estimates.draws(against, figure, scope))

    rates: list[tuple[str, Scope, float]] = [
        ("cost", "all", 1.0),
        ("co2_kg", "all", appraisal.carbon_price / 1000),
        ("asset_heavy_passages", "all", settings.heavy_passage_price or 0.0),
        ("night_movements", "area", settings.night_movement_price or 0.0),
    ]
    net_gaps = np.sum([rate * gaps(figure, scope) for figure, scope, rate in rates], axis=0)
    comparable = _is_comparable(appraisal, option, against, net_gaps)

    def chance(drawn: Floats) -> float:
        return float((drawn < 0).mean()) if comparable else nan

    def cost_of_avoiding(amount: float) -> float:
        return cost_gap / -amount if comparable and amount < 0 < cost_gap else nan

    cost_gap = gap("cost")
    low, high = range_of(cost_gap, gaps("cost"))
    cost_before = days * estimates.value(against, "cost")
    break_even_fee, affordable_fee = _fees(appraisal, option) if against == TODAY and comparable else (nan, nan)
    return Verdict(
        option=option,
        against=against,
        comparable=comparable,
        verdict=_outcome(net_gaps) if comparable else "withheld",
        chance_cheaper=chance(gaps("cost")),
        chance_less_co2=chance(gaps("co2_kg")),
        chance_less_heavy=chance(gaps("heavy_km", "area")),
        chance_better=chance(net_gaps),
        gap_per_year=cost_gap,
        gap_low=low,
        gap_high=high,
        gap_rounded=rounded(cost_gap, low, high)[0],
        gap_share=cost_gap / cost_before if cost_before else nan,
        net_gap_per_year=sum(rate * gap(figure, scope) for figure, scope, rate in rates),
        present_value=cost_gap * settings.years_of_value,
        co2_t_per_year=gap("co2_kg") / 1000,
        heavy_passages_per_year=gap("asset_heavy_passages"),
        cost_per_t_co2=cost_of_avoiding(gap("co2_kg") / 1000),
        cost_per_heavy_passage=cost_of_avoiding(gap("asset_heavy_passages")),
        cost_per_heavy_trip=cost_of_avoiding(gap("heavy_passages", "area")),
        break_even_fee=break_even_fee,
        affordable_fee=affordable_fee,
        subsidy_per_year=max(cost_gap, 0.0) if against == TODAY and comparable else nan,
    )


def _less(first: float | Floats, second: float | Floats) -> Floats:
    """The difference, without the dust that adding in another order leaves."""
    difference = np.subtract(first, second)
    return np.where(np.abs(difference) <= _TIE * np.abs(second), 0.0, difference)


def _outcome(net_gaps: Floats) -> Outcome:
    if not net_gaps.any():
        return "same"
    if (net_gaps < 0).mean() >= SURE:
        return "better"
    return "worse" if (net_gaps > 0).mean() >= SURE else "unsure"


def _fees(appraisal: Appraisal, option: str) -> tuple[float, float]:
    """For each delivery that the scheme makes: what it costs, and what the carriers save by not making it."""
    estimates = appraisal.estimates
    ledger = estimates.ledgers[option]
    own = [made for part, made in appraisal.planned[option].made() if part.priced_as != TODAY]
    deliveries = sum(made.measures.deliveries for made in own) / ledger.days
    if not deliveries:
        return nan, nan
    by_carriers = sum(
        float(ledger.amount(line, estimates.prices, ledger.mean_day)[0])
        for line in ledger.lines("cost", "all")
        if line.payer == "carriers"
    )
    scheme = estimates.value(option, "cost") - by_carriers
    return scheme / deliveries, (estimates.value(TODAY, "cost") - by_carriers) / deliveries
