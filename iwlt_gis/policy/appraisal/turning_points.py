"""What would change the advice: an input, a price that the city will pay, or a closure."""

from collections.abc import Iterator
from math import isnan

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.quantities import roughly
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.factors import CARRIERS
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.appraisal.sensitivity import Sensitivity, sensitivities
from iwlt_gis.policy.appraisal.verdicts import Verdict
from iwlt_gis.policy.appraisal.wording import rough_money, sentence, with_unit

MOST_TURNING_POINTS = 3
FAR_FETCHED = 3  # a turning point this many times beyond a factor's range is not worth a sentence


def what_would_change_it(appraisal: Appraisal, best: Verdict) -> Iterator[str]:
    currency = appraisal.today.currency
    factors = sensitivities(appraisal, best.option, "cost")
    turning = [one for one in factors if one.low / FAR_FETCHED <= one.turns_at <= one.high * FAR_FETCHED]
    in_range = [one for one in turning if one.turns_in_range]
    yield from (_turning_point(appraisal, best.option, one) for one in (in_range or turning)[:MOST_TURNING_POINTS])
    if not turning and best.gap_per_year:
        yield tr('No likely change in any one price makes "{option}" cost the same as today.', option=best.option)

    def about(amount: float) -> str:
        return rough_money(amount, currency)

    if not isnan(best.cost_per_heavy_passage):
        yield tr(
            "Each heavy passage that it takes off a quay wall, bridge or cellar, here or on the way, costs {price}.",
            price=about(best.cost_per_heavy_passage),
        )
    if not isnan(best.cost_per_heavy_trip):
        yield tr("Each heavy truck that it keeps out of the area costs {price}.", price=about(best.cost_per_heavy_trip))
    if best.subsidy_per_year > 0 and not isnan(best.break_even_fee):
        yield tr(
            "It breaks even at a fee of {fee} a delivery, and the carriers save {saved}. "
            "A subsidy of about {subsidy} a year would close the gap.",
            fee=about(best.break_even_fee),
            saved=about(best.affordable_fee),
            subsidy=about(best.gap_rounded or best.subsidy_per_year),
        )


def _turning_point(appraisal: Appraisal, option: str, one: Sensitivity) -> str:
    estimates = appraisal.estimates
    if one.factor == CARRIERS and appraisal.today.system == "trucks":  # trucks can be counted, and carriers cannot
        factor = next(factor for factor in estimates.factors if factor.name == CARRIERS)
        return tr(
            '"{option}" costs the same as today if the goods now come in about {trucks:,.0f} trucks a day, and not '
            "{before:,.0f}. A count of the trucks would settle that.",
            option=option,
            trucks=estimates.value_with(TODAY, "road_trips", factor, one.turns_at),
            before=estimates.value(TODAY, "road_trips"),
        )

    def amount(value: float) -> str:
        return with_unit(roughly(value, abs(value)), one.unit, appraisal.today.currency)

    return tr(
        '"{option}" costs the same as today if "{factor}" is about {turns_at}. We allow for {low} to {high}.',
        option=option,
        factor=one.label,
        turns_at=amount(one.turns_at),
        low=amount(one.low),
        high=amount(one.high),
    )


def of_a_closure(appraisal: Appraisal, verdict: Verdict) -> str:
    if verdict.verdict not in ("same", "unsure"):
        return sentence(appraisal, verdict)
    return tr(
        '"{option}" delivers as much as "{other}", and the two costs cannot be told apart.',
        option=verdict.option,
        other=verdict.against,
    )
