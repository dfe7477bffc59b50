"""What a reader must know before relying on the figures, and what the planner can do about it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.quantities import roughly
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.planning.order_sources import sources_sentence
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.cases import Case
from iwlt_gis.policy.appraisal.keys import key_label, matching, values_of
from iwlt_gis.policy.appraisal.ledger import ledger_of, station_counts
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.appraisal.terms import CALL_OUT_HOURS
from iwlt_gis.policy.appraisal.verdicts import serves_enough
from iwlt_gis.policy.appraisal.wording import case_label, rough_money
from iwlt_gis.policy.comparison.fairness import starts_in_the_evening

COUNT_TOLERANCE = 0.15  # a fit that misses the counted trucks by more is told
NOTABLE_SHARE = 0.02
_SHORT_ROUND_TRIP_KM = 1.0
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


class Caveat(NamedTuple):
    text: str
    remedy: str = ""  # for the planner, and not for those who read the report


def caveats(appraisal: Appraisal) -> Iterator[tuple[str | None, Caveat]]:
    """Each with the case that it is about, if it is about one."""
    for caveat in (*_of_today(appraisal), *_of_inputs(appraisal), *_of_the_run(appraisal)):
        yield None, caveat
    for name, planned in appraisal.planned.items():
        if planned.error:
            yield name, Caveat(tr('"{option}" has no figures: {error}', option=case_label(name), error=planned.error))
    for case in appraisal.cases:
        if not appraisal.is_moot(case):
            is_option = case.role == "option"
            of_option = (*_of_option(appraisal, case), *_of_the_traffic(appraisal, case)) if is_option else ()
            yield from ((case.name, caveat) for caveat in (*_of_service(appraisal, case), *of_option))


def _of_service(appraisal: Appraisal, case: Case) -> Iterator[Caveat]:
    def value(figure: str) -> float:
        return appraisal.estimates.value(case.name, figure)

    option = case_label(case.name)
    unserved = value("unserved") / (value("demand") or 1)
    # A reference that misses only what today misses tells nothing new.
    is_news = case.role != "reference" or not serves_enough(appraisal, case.name, TODAY)
    if unserved > NOTABLE_SHARE and is_news:
        yield Caveat(tr('"{option}" leaves {share:.0%} of the goods undelivered.', option=option, share=unserved))
    if case.scenario.uses_water and (share := _left_to_trucks(appraisal, case.name)) > NOTABLE_SHARE:
        text = tr(
            'In "{option}", {share:.0%} of the goods of those who take part still come by truck.',
            option=option,
            share=share,
        )
        yield Caveat(text)
    if value("night_visits") > NOTABLE_SHARE * value("orders") and case.role != "reference":
        text = tr(
            'In "{option}", about {visits:,.0f} deliveries a day are made at night.',
            option=option,
            visits=max(value("night_visits"), 1),
        )
        yield Caveat(text, tr("If businesses are shut then, give {setting}.", setting=setting_name("street_hours")))
    if value("call_out_wages") > NOTABLE_SHARE * value("cost"):
        text = tr_plural(
            'In "{option}", {count} shift a day is shorter than {hours} hours. '
            "Paying it for {hours} hours would cost about {amount} a year more.",
            'In "{option}", about {count} shifts a day are shorter than {hours} hours. '
            "Paying each for {hours} hours would cost about {amount} a year more.",
            max(round(value("short_duties")), 1),
            option=option,
            hours=CALL_OUT_HOURS,
            amount=_a_year(appraisal, value("call_out_wages")),
        )
        yield Caveat(text, tr("For fewer and longer shifts, add a call-out's cost to the street vehicles' daily cost."))


def _of_option(appraisal: Appraisal, case: Case) -> Iterator[Caveat]:
    ours = values_of(case.scenario)
    todays = values_of(appraisal.today)
    for key in _WAYS_OF_COUNTING:
        if ours[key] != todays[key]:
            text = tr(
                '"{option}" and today differ in "{setting}", so part of their gap comes from how each is counted.',
                option=case.name,
                setting=key_label(key),
            )
            yield Caveat(text)
    quay_prices = ("satellites.fixed_cost", "satellites.investment")
    is_priced = any(matching(pattern, quay_prices) for pattern in appraisal.proposal.options[case.name])
    usual_storage = appraisal.prepared.maker.common().satellites.storage
    if case.scenario.uses_water and case.scenario.satellites.storage and not usual_storage and not is_priced:
        yield Caveat(
            tr('In "{option}", storage at the quays costs nothing.', option=case.name),
            tr("If it will cost something, raise {setting}.", setting=setting_name("satellites.fixed_cost")),
        )


def _of_the_traffic(appraisal: Appraisal, case: Case) -> Iterator[Caveat]:
    value = appraisal.estimates.value
    trips = value(case.name, "vessel_trips")
    if trips and (round_trip_km := value(case.name, "water_km") / trips) < _SHORT_ROUND_TRIP_KM:
        text = tr(
            'In "{option}", a vessel\'s round trip is about {metres:,.0f} m, so the water does little of the work.',
            option=case.name,
            metres=round(1000 * round_trip_km, -1),
        )
        yield Caveat(text)
    before, after = (value(name, "asset_tonnes") for name in (TODAY, case.name))
    if after > (1 + NOTABLE_SHARE) * before:
        text = tr(
            'With the streets outside the area, "{option}" puts more weight on quay walls and bridges than today: '
            "{after:,g} against {before:,g} tonnes a day.",
            option=case.name,
            after=roughly(after),
            before=roughly(before),
        )
        yield Caveat(text)
    ground = appraisal.prepared.ground
    counts = station_counts(appraisal.planned[case.name], appraisal.prepared.days, ground, "streets")
    is_passed = ground.counters["streets"].busiest(counts["passages"]) > 0
    if (appraisal.study["streets"]["highway"].iloc[np.flatnonzero(is_passed)] == "steps").any():
        yield Caveat(tr('In "{option}", goods go over stairs, which count as level street.', option=case.name))


def _of_today(appraisal: Appraisal) -> Iterator[Caveat]:
    proposal = appraisal.proposal
    today = appraisal.today
    trips = appraisal.estimates.value(TODAY, "road_trips")
    count_them = tr("Count the trucks that deliver in the area, and give that number for today.")
    if (counted := proposal.trucks_per_day) is not None:
        if abs(trips - counted) > COUNT_TOLERANCE * counted:
            text = tr(
                "No number of carriers gives the {counted:g} trucks a day that were counted: today has {trips:.0f}.",
                counted=counted,
                trips=trips,
            )
            yield Caveat(text, tr("Check the demand and the size of the truck."))
    elif today.carriers == 1:
        text = tr("Today is taken to be one carrier, as well organised as can be. Real deliveries cost more.")
        yield Caveat(text, count_them if today.system == "trucks" else tr("Give today's number of carriers."))
    elif today.system == "trucks":
        yield Caveat(tr("Today's {trips:,.0f} trucks a day are worked out, and not counted.", trips=trips), count_them)
    yield from _of_the_trucks_day(appraisal)
    if starts_in_the_evening(today):
        yield Caveat(
            tr("Today's deliveries start at {start}.", start=today.start),
            tr("If only an option works at night, give those hours in that option."),
        )


def _of_inputs(appraisal: Appraisal) -> Iterator[Caveat]:
    prepared = appraisal.prepared
    if prepared.is_origin_assumed:
        text = tr(
            'No origin was given, so all goods start at "{depot}", the depot farthest from the businesses.',
            depot=prepared.origin_name,
        )
        yield Caveat(text)
    if not prepared.maker.can_drive:
        yield Caveat(tr("No street is open to trucks, so the two references with trucks deliver nothing."))
    hubs = [case for case in appraisal.cases if case.role == "reference" and case.scenario.system == "light"]
    if any(not appraisal.estimates.value(case.name, "served") for case in hubs):
        yield Caveat(
            tr("Light vehicles reach no business from a hub, so the boats could not be weighed against them."),
            tr("Add a street depot on a through street, or move the origin onto one."),
        )
    if appraisal.study["assets"].empty:
        yield Caveat(
            tr("The study has no weak assets, so every street along the water and every bridge counts as one.")
        )
    if (share := _most_unverified(appraisal)) > NOTABLE_SHARE:
        yield Caveat(
            tr("Up to {share:.0%} of an option's sailing is on water whose limits are unverified.", share=share)
        )
    yield Caveat(sources_sentence(prepared.order_sources))


def _of_the_run(appraisal: Appraisal) -> Iterator[Caveat]:
    if any(case.role == "option" and case.scenario.uses_water for case in appraisal.cases):
        yield Caveat(tr("Traffic figures hold for the quays shown. Others may cost the same, and bring other traffic."))
    if len(appraisal.prepared.days) == 1:
        yield Caveat(tr("Only one day was planned, so the ranges leave out how demand varies."))
    if len(appraisal.prepared.days) == 2:
        yield Caveat(tr("Only two days were planned, so the ranges are wide. More days would narrow them."))
    if any(made.is_repriced for planned in appraisal.planned.values() for _, made in planned.made()):
        yield Caveat(
            tr("Some plans were made at earlier prices, which their own files still show, and are priced again here."),
            tr("To plan for the new prices, give the output another name."),
        )
    yield from map(Caveat, appraisal.warnings)


def _of_the_trucks_day(appraisal: Appraisal) -> Iterator[Caveat]:
    prepared = appraisal.prepared
    planned = appraisal.planned[TODAY]
    by_the_day = appraisal.proposal.settings.model_copy(update={"truck_day_hours": 0})
    ledger = ledger_of(planned, prepared.days, prepared.ground, by_the_day)
    cost = appraisal.estimates.value(TODAY, "cost")
    unborne = float(ledger.total("cost", "all", appraisal.estimates.prices, ledger.mean_day)[0]) - cost
    if unborne <= NOTABLE_SHARE * cost:
        return
    trucks = [term for _, made in planned.made() for term in made.measures.terms if term.truck_hours]
    text = tr(
        "Today's trucks work here for about {hours:.1f} hours each, and bear only that part of their daily cost. "
        "If each bore a whole day, as a vessel does, today would cost about {amount} a year more.",
        hours=sum(term.truck_hours or 0 for term in trucks) / sum(term.quantity for term in trucks),
        amount=_a_year(appraisal, unborne),
    )
    yield Caveat(text)


def _a_year(appraisal: Appraisal, per_day: float) -> str:
    return rough_money(appraisal.days_per_year * per_day, appraisal.today.currency)


def _most_unverified(appraisal: Appraisal) -> float:
    value = appraisal.estimates.value
    shares = (value(case.name, "unverified_km") / (value(case.name, "water_km") or 1) for case in appraisal.options)
    return max(shares, default=0.0)


def _left_to_trucks(appraisal: Appraisal, option: str) -> float:
    terms = [
        term
        for part, made in appraisal.planned[option].made()
        for term in made.measures.terms
        if part.priced_as != TODAY and term.scope == "all"
    ]
    by_road, demand = (sum(t.quantity for t in terms if t.figure == name) for name in ("served_by_road", "demand"))
    return by_road / demand if demand else 0.0
