"""Whether two plans can be judged against each other, and if not, why."""

from collections.abc import Iterator
from dataclasses import dataclass

from iwlt_gis.catalogue.messages import paragraph, tr
from iwlt_gis.catalogue.quantities import clock
from iwlt_gis.core.errors import listed
from iwlt_gis.model.costs import cost_lines
from iwlt_gis.model.places_in_use import served_quantities
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.fleet import has_trucks
from iwlt_gis.policy.comparison.compared_plans import COMPARED, ComparedPlan
from iwlt_gis.study.conversion import unconverted_truck

MAX_SERVED_GAP = 0.02  # beyond this share, the totals of two plans say little about which is better
MAX_WAGE_RATIO = 1.25  # trades are paid differently, but not more differently than this
COSTS = ("cost", "cost_per_unit")


@dataclass(frozen=True)
class Unfairness:
    code: str
    text: str
    withheld: tuple[str, ...] = ()  # the figures that get no verdict


def serve_alike(plan: ComparedPlan, baseline: ComparedPlan) -> bool:
    return abs(plan.figures["served"] - baseline.figures["served"]) <= MAX_SERVED_GAP * baseline.figures["served"]


def orders_differing(plan: ComparedPlan, baseline: ComparedPlan) -> list[str]:
    ours = served_quantities(plan.stored.plan)
    theirs = served_quantities(baseline.stored.plan)
    return sorted(key for key in ours.keys() | theirs.keys() if abs(ours.get(key, 0) - theirs.get(key, 0)) > 1e-6)


def unfairnesses(plan: ComparedPlan, baseline: ComparedPlan) -> list[Unfairness]:
    """Why the two plans may not be like for like."""
    both = tr('"{first}" and "{second}"', first=plan.name, second=baseline.name)
    checks = (_of_orders, _of_factors, _of_measures, _of_hours, _of_wages)
    return [found for check in checks for found in check(plan, baseline, both)]


def _of_orders(plan: ComparedPlan, baseline: ComparedPlan, both: str) -> Iterator[Unfairness]:
    if differing := orders_differing(plan, baseline):
        text: str = tr(
            "{both} served different orders: {served:,g} against {before:,g} {unit}, differing at {customers}.",
            both=both,
            served=plan.figures["served"],
            before=baseline.figures["served"],
            unit=plan.stored.scenario.unit,
            customers=listed(differing, 5),
        )
        demands = [{order.id: order.demand for order in one.stored.problem.orders} for one in (plan, baseline)]
        if demands[0] != demands[1]:
            text = paragraph([text, tr("They were planned for different demand.")])
        yield Unfairness("different-orders", text)
    if plan.stored.meta.get("study_fingerprint") != baseline.stored.meta.get("study_fingerprint"):
        text = tr("{both} were planned on different studies, or the study was edited in between.", both=both)
        yield Unfairness("different-studies", text)


def _of_factors(plan: ComparedPlan, baseline: ComparedPlan, both: str) -> Iterator[Unfairness]:
    ours, theirs = (one.stored.scenario.effects.model_dump(exclude={"grid_source"}) for one in (plan, baseline))
    if unlike := [key for key in ours if ours[key] != theirs[key]]:
        text = tr(
            "{both} differ in {keys}, so their figures do not rest on the same factors.", both=both, keys=listed(unlike)
        )
        yield Unfairness("different-factors", text)


def _of_measures(plan: ComparedPlan, baseline: ComparedPlan, both: str) -> Iterator[Unfairness]:
    ours = plan.stored.scenario
    theirs = baseline.stored.scenario
    if ours.unit != theirs.unit:
        yield Unfairness("different-units", tr("{both} count their loads in different units.", both=both), COMPARED)
    if ours.currency != theirs.currency:
        yield Unfairness("different-currencies", tr("{both} count in different currencies.", both=both), COSTS)
    if ours.origin != theirs.origin:
        yield Unfairness(
            "different-origins", tr("In {both}, the goods start at different places.", both=both), COMPARED
        )
    faults = [fault for scenario in (ours, theirs) if has_trucks(scenario) and (fault := unconverted_truck(scenario))]
    for fault in faults[:1]:
        text = paragraph([fault.cause, fault.remedy])
        yield Unfairness(fault.code, text, COSTS if fault.code == "unknown-currency" else COMPARED)


def _of_hours(plan: ComparedPlan, baseline: ComparedPlan, both: str) -> Iterator[Unfairness]:
    ours = plan.stored.scenario
    theirs = baseline.stored.scenario
    on_water_alike = ours.water_hours == theirs.water_hours or not (ours.uses_water and theirs.uses_water)
    if ours.day != theirs.day or ours.street_hours != theirs.street_hours or not on_water_alike:
        text = tr(
            "{both} work in different hours: {first} against {second}.",
            both=both,
            first=_hours(ours),
            second=_hours(theirs),
        )
        yield Unfairness("different-hours", text, COSTS)
    elif not theirs.uses_water and starts_in_the_evening(theirs):
        text = tr(
            '"{name}" goes by road from {start}, which is unlikely to be how goods come today.',
            name=baseline.name,
            start=theirs.start,
        )
        yield Unfairness("baseline-at-night", text, COSTS)


def _of_wages(plan: ComparedPlan, baseline: ComparedPlan, both: str) -> Iterator[Unfairness]:
    ours = plan.stored.scenario.crews
    theirs = baseline.stored.scenario.crews
    if (ours.paid, ours.night_factor) != (theirs.paid, theirs.night_factor):
        yield Unfairness("different-wages", tr("{both} pay for waiting or for nights differently.", both=both), COSTS)
    wages = [_mean_wage(one) for one in (plan, baseline)]
    if wages[0] is None or wages[1] is None:
        return
    low, high = sorted((wages[0], wages[1]))
    if high and not low:
        yield Unfairness("different-wages", tr("Of {both}, only one pays wages.", both=both), COSTS)
    elif high > MAX_WAGE_RATIO * low and plan.stored.scenario.currency == baseline.stored.scenario.currency:
        text = tr(
            "{both} pay different wages: {first:.4g} against {second:.4g} an hour.",
            both=both,
            first=wages[0],
            second=wages[1],
        )
        yield Unfairness("different-wages", text, COSTS)


def _mean_wage(plan: ComparedPlan) -> float | None:
    """None if nobody works."""
    lines = [line for line in cost_lines(plan.stored.problem, plan.stored.plan) if line.price == "cost_per_hour"]
    hours = sum(line.quantity for line in lines)
    return sum(line.cost for line in lines) / hours if hours else None


def _hours(scenario: Scenario) -> str:
    own = filter(None, (scenario.water_hours if scenario.uses_water else None, scenario.street_hours))
    return " / ".join(["-".join(map(clock, scenario.day)), *own])


def starts_in_the_evening(scenario: Scenario) -> bool:
    return scenario.day[0] >= 18 * 60
