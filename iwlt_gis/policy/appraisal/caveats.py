"""What a reader must know before relying on the figures."""

from collections.abc import Iterator

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.quantities import roughly
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.planning.order_sources import sources_sentence
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.cases import Case
from iwlt_gis.policy.appraisal.keys import key_label, matching, values_of
from iwlt_gis.policy.appraisal.ledger import ledger_of
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.appraisal.verdicts import serves_enough
from iwlt_gis.policy.appraisal.wording import case_label, with_unit
from iwlt_gis.policy.comparison.fairness import starts_in_the_evening

COUNT_TOLERANCE = 0.15  # a fit that misses the counted trucks by more is told
NOTABLE_SHARE = 0.02
# An option may change these, but they change the bill and not the service.
_WAYS_OF_COUNTING = (
    "crews.paid",
    "crews.night_factor",
    "on_time_share",
    "last_metres",
    "effects.grid_co2_kg_per_kwh",
    "effects.electricity_price",
    "effects.fuel_price",
)


def caveats(appraisal: Appraisal) -> Iterator[tuple[str | None, str]]:
    """Each with the case that it is about, if it is about one."""
    for text in (*_of_today(appraisal), *_of_inputs(appraisal), *appraisal.warnings):
        yield None, text
    for name, planned in appraisal.planned.items():
        if planned.error:
            yield name, tr('"{option}" has no figures: {error}', option=case_label(name), error=planned.error)
    if not appraisal.prepared.maker.can_drive:
        yield None, tr("No street is open to trucks, so the two references with trucks deliver nothing.")
    for case in appraisal.cases:
        if appraisal.is_moot(case):
            continue
        of_option = _of_option(appraisal, case) if case.role == "option" else ()
        for text in (*_of_service(appraisal, case), *of_option):
            yield case.name, text


def _of_service(appraisal: Appraisal, case: Case) -> Iterator[str]:
    def value(name: str, figure: str) -> float:
        return appraisal.estimates.value(name, figure)

    option = case_label(case.name)
    unserved = value(case.name, "unserved") / (value(case.name, "demand") or 1)
    # A reference that misses only what today misses tells nothing new.
    is_news = case.role != "reference" or not serves_enough(appraisal, case.name, TODAY)
    if unserved > NOTABLE_SHARE and is_news:
        yield tr('"{option}" leaves {share:.0%} of the goods undelivered.', option=option, share=unserved)
    if case.scenario.uses_water and (share := _left_to_trucks(appraisal, case.name)) > NOTABLE_SHARE:
        yield tr(
            'In "{option}", {share:.0%} of the goods of those who take part still come by truck.',
            option=option,
            share=share,
        )
    at_night = value(case.name, "night_visits") / (value(case.name, "orders") or 1)
    if at_night > NOTABLE_SHARE and case.role != "reference":
        yield tr(
            'In "{option}", about {visits:,.0f} deliveries a day are made at night. '
            "If businesses are shut then, give {setting}.",
            option=option,
            visits=max(value(case.name, "night_visits"), 1),
            setting=setting_name("street_hours"),
        )


def _of_option(appraisal: Appraisal, case: Case) -> Iterator[str]:
    ours = values_of(case.scenario)
    todays = values_of(appraisal.today)
    for key in _WAYS_OF_COUNTING:
        if ours[key] != todays[key]:
            yield tr(
                '"{option}" and today differ in "{setting}", so part of their gap comes from how each is counted.',
                option=case.name,
                setting=key_label(key),
            )
    quay_prices = ("satellites.fixed_cost", "satellites.investment")
    is_priced = any(matching(pattern, quay_prices) for pattern in appraisal.proposal.options[case.name])
    usual_storage = appraisal.prepared.maker.common().satellites.storage
    if case.scenario.uses_water and case.scenario.satellites.storage and not usual_storage and not is_priced:
        yield tr(
            'In "{option}", storage at the quays costs nothing. If it will cost something, raise {setting}.',
            option=case.name,
            setting=setting_name("satellites.fixed_cost"),
        )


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
    if unborne := _unborne_by_trucks(appraisal):
        yield tr(
            "A truck bears its daily cost only for the hours that it works here. If each bore a whole day, as a vessel "
            "does, today would cost about {amount} a year more.",
            amount=with_unit(roughly(unborne, unborne), appraisal.today.currency, appraisal.today.currency),
        )
    if starts_in_the_evening(appraisal.today):
        yield tr(
            "Today's deliveries start at {start}. If only an option works at night, give those hours in that option.",
            start=appraisal.today.start,
        )
    if appraisal.prepared.is_origin_assumed:
        yield tr(
            'No origin was given, so all goods start at "{depot}", the depot farthest from the businesses.',
            depot=appraisal.prepared.origin_name,
        )


def _unborne_by_trucks(appraisal: Appraisal) -> float:
    """A year's sum, or 0 if it is too small to tell of."""
    prepared = appraisal.prepared
    estimates = appraisal.estimates
    by_the_day = appraisal.proposal.settings.model_copy(update={"truck_day_hours": 0})
    ledger = ledger_of(appraisal.planned[TODAY], prepared.days, prepared.ground, by_the_day)
    cost = estimates.value(TODAY, "cost")
    unborne = float(ledger.total("cost", "all", estimates.prices, ledger.mean_day)[0]) - cost
    return appraisal.days_per_year * unborne if unborne > NOTABLE_SHARE * cost else 0.0


def _of_inputs(appraisal: Appraisal) -> Iterator[str]:
    if appraisal.study["assets"].empty:
        yield tr("The study has no weak assets, so every street along the water and every bridge counts as one.")
    yield sources_sentence(appraisal.prepared.order_sources)
    if len(appraisal.prepared.days) == 1:
        yield tr("Only one day was planned, so the ranges leave out how demand varies.")
    if len(appraisal.prepared.days) == 2:
        yield tr("Only two days were planned, so the ranges are wide. More days would narrow them.")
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
