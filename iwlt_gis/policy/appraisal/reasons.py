"""What the best option does for the city, and how much of that needs no boat."""

from collections.abc import Iterator

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.quantities import roughly, rounded
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.proposal import REFERENCES, TODAY
from iwlt_gis.policy.appraisal.terms import Scope
from iwlt_gis.policy.appraisal.verdicts import Verdict, Verdicts, outdone_by, serves_enough
from iwlt_gis.policy.appraisal.wording import rough_money, sentence


def reasons_for(appraisal: Appraisal, best: Verdict) -> Iterator[str]:
    estimates = appraisal.estimates
    option = best.option
    yield sentence(appraisal, best)
    if best.net_gap_per_year < 0 < best.gap_per_year:
        worth = best.gap_per_year - best.net_gap_per_year
        yield tr(
            "At the prices given, the harm that it avoids is worth more: about {amount} a year.",
            amount=rough_money(worth, appraisal.today.currency),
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


def gains_without_boats(appraisal: Appraisal, verdicts: Verdicts, best: Verdict) -> Iterator[str]:
    """What the references gain is not to be credited to the option."""
    bundled, electric, light = (verdicts.get((name, TODAY)) for name in REFERENCES)
    if bundled and bundled.verdict == "better":
        yield tr("Bundling alone gives a gain, with no boat: {verdict}", verdict=sentence(appraisal, bundled))
    if electric and _gains_most_of(electric, best, "co2_t_per_year"):
        yield tr(
            "Electric trucks would avoid {tonnes:,g} tonnes of CO2e a year, with no boat.",
            tonnes=roughly(-electric.co2_t_per_year, -electric.co2_t_per_year),
        )
    if rival := outdone_by(appraisal, verdicts, best.option):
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
