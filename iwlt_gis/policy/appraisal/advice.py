"""One recommendation, by a stated rule, with its reasons and what would change it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import isnan
from typing import Literal

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.quantities import roughly
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.caveats import caveats
from iwlt_gis.policy.appraisal.estimates import rounded
from iwlt_gis.policy.appraisal.factors import CARRIERS
from iwlt_gis.policy.appraisal.proposal import REFERENCES, TODAY
from iwlt_gis.policy.appraisal.sensitivity import Sensitivity, sensitivities
from iwlt_gis.policy.appraisal.terms import Scope
from iwlt_gis.policy.appraisal.verdicts import SURE, Verdict, serves_enough
from iwlt_gis.policy.appraisal.wording import case_label, sentence, with_unit

Verdicts = Mapping[tuple[str, str], Verdict]

MOST_TURNING_POINTS = 3
FAR_FETCHED = 3  # a turning point this many times beyond a factor's range is not worth a sentence
AS_GOOD_SHARE = 0.05  # of today's heavy passages: two cases that differ by less relieve the city alike


@dataclass(frozen=True)
class AdviceLine:
    part: Literal["headline", "reason", "change", "caveat", "remedy", "rule"]
    option: str | None
    text: str


@dataclass(frozen=True)
class Advice:
    recommended: str | None
    best_option: str | None  # the recommended one, or else the one that comes nearest
    lines: list[AdviceLine]


def advise(appraisal: Appraisal, verdicts: Verdicts) -> Advice:
    against_today = [verdicts[case.name, TODAY] for case in appraisal.options]
    closures = [
        verdicts[case.name, other] for case in appraisal.options if (other := appraisal.without_closures(case.name))
    ]
    # A closure that comes out ahead by the search's luck is no reason to close a canal.
    setbacks = {one.option for one in closures if one.comparable and one.verdict != "better"}
    ranked = sorted((one for one in against_today if one.comparable and one.option not in setbacks), key=_rank)
    fit = [one for one in ranked if one.verdict == "better" and not _outdone_by(appraisal, verdicts, one.option)]
    best = next(iter(fit or ranked), None)
    best_option = best.option if best else None

    lines = [AdviceLine("headline", best_option, _headline(appraisal, verdicts, best, is_fit=bool(fit)))]
    if best is None:
        lines += [AdviceLine("reason", one.option, sentence(appraisal, one)) for one in against_today]
    else:
        reasons = (*_reasons(appraisal, best), *_without_boats(appraisal, verdicts, best))
        lines += [AdviceLine("reason", best.option, text) for text in reasons]
        lines += [AdviceLine("change", best.option, text) for text in _changes(appraisal, best)]
    lines += [AdviceLine("change", one.option, _of_a_closure(appraisal, one)) for one in closures]
    for option, caveat in caveats(appraisal):
        lines.append(AdviceLine("caveat", option, caveat.text))
        if caveat.remedy:
            lines.append(AdviceLine("remedy", option, caveat.remedy))
    rule = tr(
        "We recommend the cheapest option that delivers as much as today and beats it with a chance of {chance:.0%} or "
        "more, counting cost and the effects that have a price. We recommend none if a reference without boats costs "
        "less and takes as much heavy traffic off the quay walls and bridges.",
        chance=SURE,
    )
    lines.append(AdviceLine("rule", None, rule))
    return Advice(fit[0].option if fit else None, best_option, lines)


def _rank(verdict: Verdict) -> tuple[int, float]:
    """Of options that do not pay, the smallest loses least but may do nothing: they go by what their gain costs."""
    if verdict.verdict in ("better", "unsure"):
        return int(verdict.verdict == "unsure"), verdict.net_gap_per_year
    if not isnan(verdict.cost_per_heavy_passage):
        return 2, verdict.cost_per_heavy_passage
    return 3 + (verdict.verdict == "same"), verdict.net_gap_per_year


def _outdone_by(appraisal: Appraisal, verdicts: Verdicts, option: str) -> Verdict | None:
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


def _headline(appraisal: Appraisal, verdicts: Verdicts, best: Verdict | None, *, is_fit: bool) -> str:
    if best is None:
        return tr("No option can be recommended, as none can be compared with today.")
    if is_fit:
        return tr('We recommend "{option}".', option=best.option)
    if best.verdict == "better" and (rival := _outdone_by(appraisal, verdicts, best.option)):
        return tr(
            'We recommend none of the options: "{option}" beats today, but "{other}" does as much for less.',
            option=best.option,
            other=case_label(rival.against),
        )
    if best.verdict == "unsure":
        return tr('We recommend none of the options yet: "{option}" may beat today, or may not.', option=best.option)
    if isnan(best.cost_per_heavy_passage):
        return tr("We recommend none of the options: none costs less than today.")
    if rival := _outdone_by(appraisal, verdicts, best.option):
        return tr(
            "We recommend none of the options: none pays its way. "
            'To take heavy traffic away, "{other}" does as much for less than the best of them, "{option}".',
            option=best.option,
            other=case_label(rival.against),
        )
    return tr(
        "We recommend none of the options: none pays its way. "
        'Of them, "{option}" takes heavy traffic away at least cost.',
        option=best.option,
    )


def _reasons(appraisal: Appraisal, best: Verdict) -> Iterator[str]:
    estimates = appraisal.estimates
    option = best.option
    yield sentence(appraisal, best)
    if best.net_gap_per_year < 0 < best.gap_per_year:
        worth = best.gap_per_year - best.net_gap_per_year
        yield tr(
            "At the prices given, the harm that it avoids is worth more: about {amount} a year.",
            amount=with_unit(roughly(worth, worth), appraisal.today.currency, appraisal.today.currency),
        )
    if not serves_enough(appraisal, TODAY, option):
        yield tr(
            "It also delivers more: {served:,.0f} against {before:,.0f} {unit} a day.",
            served=estimates.value(option, "served"),
            before=estimates.value(TODAY, "served"),
            unit=appraisal.today.unit,
        )

    def pair(figure: str, factor: float = 1) -> dict[str, float]:
        scope: Scope = "all" if figure == "co2_kg" else "area"
        return {
            when: rounded(*(factor * one for one in estimates.with_range(case, figure, scope)))[0]
            for when, case in (("before", TODAY), ("after", option))
        }

    if any((heavy := pair("heavy_km")).values()):
        yield tr("Inside the area, heavy traffic goes from {before:,g} to {after:,g} km a day.", **heavy)
    yield tr("Inside the area, all street traffic goes from {before:,g} to {after:,g} km a day.", **pair("street_km"))
    if any((night := pair("night_movements")).values()):
        yield tr("Trips in the area at night go from {before:,g} to {after:,g}.", **night)
    yield tr(
        "CO2e goes from {before:,g} to {after:,g} tonnes a year.", **pair("co2_kg", appraisal.days_per_year / 1000)
    )


def _without_boats(appraisal: Appraisal, verdicts: Verdicts, best: Verdict) -> Iterator[str]:
    """What the references gain is not to be credited to the option."""
    bundled, electric, light = (verdicts.get((name, TODAY)) for name in REFERENCES)
    if bundled and bundled.verdict == "better":
        yield tr("Bundling alone gives a gain, with no boat: {verdict}", verdict=sentence(appraisal, bundled))
    if electric and _gains_most_of(electric, best, "co2_t_per_year"):
        yield tr(
            "Electric trucks would avoid {tonnes:,g} tonnes of CO2e a year, with no boat.",
            tonnes=roughly(-electric.co2_t_per_year, -electric.co2_t_per_year),
        )
    if rival := _outdone_by(appraisal, verdicts, best.option):
        yield tr(
            "A reference without boats takes as much heavy traffic away for less: {verdict}",
            verdict=sentence(appraisal, rival),
        )
    elif (
        light
        and appraisal.planned[best.option].case.scenario.uses_water
        and _gains_most_of(light, best, "heavy_passages_per_year")
    ):
        yield tr(
            "Light vehicles from a hub take {share:.0%} as many heavy passages away, with no boat: {verdict}",
            share=light.heavy_passages_per_year / best.heavy_passages_per_year,
            verdict=sentence(appraisal, verdicts[best.option, light.option]),
        )


def _gains_most_of(reference: Verdict, option: Verdict, gap: str) -> bool:
    return reference.comparable and bool(getattr(reference, gap) < getattr(option, gap) / 2 < 0)


def _of_a_closure(appraisal: Appraisal, verdict: Verdict) -> str:
    if verdict.verdict not in ("same", "unsure"):
        return sentence(appraisal, verdict)
    return tr(
        '"{option}" delivers as much as "{other}", and the two costs cannot be told apart.',
        option=verdict.option,
        other=verdict.against,
    )


def _turning_point(appraisal: Appraisal, one: Sensitivity) -> str:
    estimates = appraisal.estimates
    if one.factor == CARRIERS and appraisal.today.system == "trucks":  # trucks can be counted, and carriers cannot
        factor = next(factor for factor in estimates.factors if factor.name == CARRIERS)
        return tr(
            "It costs the same as today if the goods now come in about {trucks:,.0f} trucks a day, and not "
            "{before:,.0f}. A count of the trucks would settle that.",
            trucks=estimates.value_with(TODAY, "road_trips", factor, one.turns_at),
            before=estimates.value(TODAY, "road_trips"),
        )

    def amount(value: float) -> str:
        return with_unit(roughly(value, abs(value)), one.unit, appraisal.today.currency)

    return tr(
        'It costs the same as today if "{factor}" is about {turns_at}. We allow for {low} to {high}.',
        factor=one.label,
        turns_at=amount(one.turns_at),
        low=amount(one.low),
        high=amount(one.high),
    )


def _changes(appraisal: Appraisal, best: Verdict) -> Iterator[str]:
    currency = appraisal.today.currency
    factors = sensitivities(appraisal, best.option, "cost")
    turning = [one for one in factors if one.low / FAR_FETCHED <= one.turns_at <= one.high * FAR_FETCHED]
    in_range = [one for one in turning if one.turns_in_range]
    yield from (_turning_point(appraisal, one) for one in (in_range or turning)[:MOST_TURNING_POINTS])
    if not turning and best.gap_per_year:
        yield tr("No likely change in any one price makes it cost the same as today.")

    def about(amount: float) -> str:
        return with_unit(roughly(amount, abs(amount)), currency, currency)

    if not isnan(best.cost_per_heavy_passage):
        yield tr(
            "Each heavy passage that it takes off a quay wall, bridge or cellar costs {price}.",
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
