"""The inputs, ranked by what they do to an option's gap with today, and the value at which that gap is nil."""

from dataclasses import dataclass
from itertools import pairwise
from math import nan

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.estimates import range_of
from iwlt_gis.policy.appraisal.factors import Factor
from iwlt_gis.policy.appraisal.keys import key_label, key_unit, last_word
from iwlt_gis.policy.appraisal.proposal import TODAY

JUDGED = ("cost", "co2_kg")
DAYS_FACTOR = "days"


@dataclass(frozen=True)
class Sensitivity:
    """Gaps are with today, for a year. The fields are those of the table."""

    option: str
    figure: str
    factor: str
    label: str
    unit: str
    value: float
    low: float
    high: float
    gap: float
    gap_at_low: float
    gap_at_high: float
    turns_at: float

    @property
    def effect(self) -> float:
        return abs(self.gap_at_high - self.gap_at_low)

    @property
    def turns_in_range(self) -> bool:
        return self.low <= self.turns_at <= self.high


def sensitivities(appraisal: Appraisal, option: str, figure: str) -> list[Sensitivity]:
    """The largest effect comes first. A factor that has none is left out."""
    estimates = appraisal.estimates
    days = appraisal.days_per_year
    gap = days * (estimates.value(option, figure) - estimates.value(TODAY, figure))
    at_low, at_high = range_of(
        gap, days * (estimates.draws_of_days(option, figure) - estimates.draws_of_days(TODAY, figure))
    )
    label = tr("Demand days and the search's noise")
    found = [Sensitivity(option, figure, DAYS_FACTOR, label, "", nan, nan, nan, gap, at_low, at_high, nan)]
    found += [_of_factor(appraisal, option, figure, factor, gap) for factor in estimates.factors]
    dust = 1e-9 * days * estimates.value(TODAY, figure)
    return sorted((one for one in found if one.effect > dust), key=lambda one: -one.effect)


def _of_factor(appraisal: Appraisal, option: str, figure: str, factor: Factor, gap: float) -> Sensitivity:
    estimates = appraisal.estimates

    def gap_at(value: float) -> float:
        ours = estimates.value_with(option, figure, factor, value)
        return appraisal.days_per_year * (ours - estimates.value_with(TODAY, figure, factor, value))

    # Of a pattern, the values that this option and today really use say most.
    in_use = estimates.ledgers[option].slots | estimates.ledgers[TODAY].slots
    own = {slot: value for slot, value in factor.values.items() if slot in in_use}
    own = own or {slot: value for slot, value in factor.values.items() if slot[0] == option} or factor.values
    case, key = next(iter(own))
    value = own[case, key] if len(set(own.values())) == 1 else nan
    if factor.needs_plans:
        known = sorted({*factor.steps, *(one for one in own.values() if factor.low < one < factor.high)})
        roots = (_root(a, gap_at(a), b, gap_at(b)) for a, b in pairwise(known) if gap_at(a) * gap_at(b) <= 0)
        turns_at = next(roots, nan)
    else:
        # The gap is a straight line in any one price, so its root is exact, outside the range too.
        turns_at = _root(factor.low, gap_at(factor.low), factor.high, gap_at(factor.high))
        turns_at = turns_at if turns_at >= (1 if last_word(key) == "night_factor" else 0) else nan
    return Sensitivity(
        option=option,
        figure=figure,
        factor=factor.name,
        label=key_label(factor.name),
        unit=key_unit(key, appraisal.planned[case].case.scenario),
        value=value,
        low=factor.low,
        high=factor.high,
        gap=gap,
        gap_at_low=gap_at(factor.low),
        gap_at_high=gap_at(factor.high),
        turns_at=turns_at,
    )


def _root(first: float, gap_at_first: float, second: float, gap_at_second: float) -> float:
    if gap_at_first == gap_at_second:
        return nan
    return first - gap_at_first * (second - first) / (gap_at_second - gap_at_first)
