"""What a reader must know before relying on the figures."""

from collections.abc import Iterator

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.planning.order_sources import sources_sentence
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.appraisal.wording import case_label

COUNT_TOLERANCE = 0.15  # a fit that misses the counted trucks by more is told
NOTABLE_SHARE = 0.02


def caveats(appraisal: Appraisal) -> Iterator[tuple[str | None, str]]:
    """Each with the case that it is about, if it is about one."""
    for text in (*_of_today(appraisal), *_of_inputs(appraisal), *appraisal.warnings):
        yield None, text
    for name, planned in appraisal.planned.items():
        if planned.error:
            yield name, tr('"{option}" has no figures: {error}', option=case_label(name), error=planned.error)
    for case in appraisal.cases:
        value = appraisal.estimates.value
        unserved = value(case.name, "unserved") / (value(case.name, "demand") or 1)
        if unserved > NOTABLE_SHARE and case.role != "reference":
            text = tr(
                '"{option}" leaves {share:.0%} of the goods undelivered.', option=case_label(case.name), share=unserved
            )
            yield case.name, text
        if case.scenario.uses_water and (share := _left_to_trucks(appraisal, case.name)) > NOTABLE_SHARE:
            text = tr(
                'In "{option}", {share:.0%} of the goods of those who take part still come by truck.',
                option=case.name,
                share=share,
            )
            yield case.name, text


def _of_today(appraisal: Appraisal) -> Iterator[str]:
    proposal = appraisal.proposal
    if (counted := proposal.trucks_per_day) is not None:
        trips = appraisal.estimates.value(TODAY, "road_trips")
        if abs(trips - counted) > COUNT_TOLERANCE * counted:
            yield tr(
                "No number of carriers gives the {counted:g} trucks a day that were counted: today has {trips:.0f}. "
                "Check the demand and the size of the truck.",
                counted=counted,
                trips=trips,
            )
    elif "carriers" not in proposal.today | proposal.common:
        yield tr(
            "Today is taken to be one carrier, as well organised as can be. Real deliveries cost more: give today's "
            "number of carriers, or a count of its trucks."
        )
    if appraisal.prepared.is_origin_assumed:
        yield tr(
            'No origin was given, so all goods start at "{depot}", the depot farthest from the businesses.',
            depot=appraisal.prepared.origin_name,
        )


def _of_inputs(appraisal: Appraisal) -> Iterator[str]:
    if appraisal.study["assets"].empty:
        yield tr("The study has no weak assets, so every street along the water and every bridge counts as one.")
    yield sources_sentence(appraisal.prepared.order_sources)
    if len(appraisal.prepared.days) == 1:
        yield tr("Only one day was planned, so the ranges leave out how demand varies.")
    if any(made.is_repriced for planned in appraisal.planned.values() for _, made in planned.made()):
        yield tr(
            "Some plans were made at earlier prices, and are priced again here. Their own files still show the earlier "
            "prices. To plan for the new ones, give the output another name."
        )


def _left_to_trucks(appraisal: Appraisal, option: str) -> float:
    terms = [
        term
        for part, made in appraisal.planned[option].made()
        for term in made.measures.terms
        if part.priced_as != TODAY and term.scope == "all"
    ]
    by_road, demand = (sum(t.quantity for t in terms if t.figure == name) for name in ("served_by_road", "demand"))
    return by_road / demand if demand else 0.0
