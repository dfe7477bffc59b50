"""A plan in a few lines of text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.kpis import KpiName
from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.results.canals.conditions import turning_sentence
from iwlt_gis.results.unserved.reasons import Reason

EXAMPLE_REASONS = 3

Figures = Mapping[KpiName, float]

_BOUNDS: dict[KpiName, str] = {
    "bound_vessels": mark("{least:,} vessels"),
    "bound_staff": mark("{least:,} staff"),
    "bound_street_km": mark("{least:,} street km"),
}
_UNSERVED = {
    "impossible": mark("{count:,} impossible"),
    "did_not_fit": mark("{count:,} did not fit"),
    "not_needed": mark("{count:,} not needed"),
}


def headline(
    figures: Figures, reasons: Mapping[str, Reason], scenario: Scenario, traffic: Iterable[str] = ()
) -> list[str]:
    return [*_outcome(figures, scenario), *traffic, *_caveats(figures, scenario), *_unserved(reasons)]


def _outcome(figures: Figures, scenario: Scenario) -> Iterator[str]:
    values = {str(name): value for name, value in figures.items()} | {"unit": scenario.unit}
    yield tr(
        "Served {orders_served:,.0f} of {orders:,.0f} orders: {served:,g} of {demand:,g} {unit} ({served_share:.1%}).",
        **values,
    )
    if scenario.flow == "both":
        yield tr("{waste:,g} {unit} of that is waste.", **values)
    if scenario.uses_water:
        yield tr(
            "Quays: {satellites:.0f}. Vessels: {vessels:.0f}. Staff: {staff:.0f}. "
            "Street: {street_km:,.1f} km. Water: {water_km:,.1f} km.",
            **values,
        )
    else:
        yield tr("Staff: {staff:.0f}. Street: {street_km:,.1f} km.", **values)
    yield tr("Cost: {currency} {cost:,.0f}. CO2e: {co2_kg:,.0f} kg.", currency=scenario.currency, **values)
    if scenario.crews.paid == "duty" and figures["staff"]:
        yield tr(
            "The longest shift is {hours:.1f} hours, and street staff wait for {share:.0%} of their paid time.",
            hours=figures["longest_shift_min"] / 60,
            share=figures["street_waiting_share"],
        )
    if "on_time_share" in figures:
        yield tr("With ordinary delays it ends in time on {on_time_share:.0%} of days.", **values)
    if figures["served_by_road"] and scenario.uses_water:
        yield tr("{served_by_road:,g} {unit} go by truck, over {road_km:,.1f} of those street km.", **values)


def _caveats(figures: Figures, scenario: Scenario) -> Iterator[str]:
    if least := ", ".join(tr(text, least=int(figures[name])) for name, text in _BOUNDS.items() if figures[name] >= 2):
        if scenario.uses_water:
            yield tr("Under these rules and quays, no plan that serves as much has less than: {least}.", least=least)
        else:
            yield tr("Under these rules, no plan that serves as much has less than: {least}.", least=least)
    if share := figures["unverified_share"]:
        yield tr("{share:.0%} of the sailing is on water whose limits are unverified.", share=share)
    if figures["vessels"]:
        yield turning_sentence(scenario)


def _unserved(reasons: Mapping[str, Reason]) -> Iterator[str]:
    if reasons:
        kinds = Counter(reason.kind for reason in reasons.values())
        counts = ", ".join(tr(_UNSERVED[kind], count=count) for kind, count in kinds.items())
        yield tr("Unserved: {counts}. The customers layer has every reason, such as:", counts=counts)
        yield from (f"  {key}. {reason}" for key, reason in list(reasons.items())[:EXAMPLE_REASONS])


def fleet_line(scenario: Scenario, settings: Mapping[str, object], types: list[str], origin: str) -> str:
    """Which fleet a run used, and whose it is. ``origin`` names the preset or file that ``settings`` are from."""

    def owner(key: str) -> str:
        return origin if settings.get(key) else tr("the study")

    vehicles = ", ".join(map(fleet_name, types))
    if scenario.system == "trucks":
        return tr("Fleet: {vehicles}.", vehicles=vehicles)
    if not scenario.uses_water:
        return tr(
            "Fleet: street vehicles from {owner} ({vehicles}).", owner=owner("street_vehicles"), vehicles=vehicles
        )
    return tr(
        "Fleet: vessels from {vessels_owner} ({vessels}); street vehicles from {owner} ({vehicles}).",
        vessels_owner=owner("vessel_classes"),
        vessels=", ".join(map(fleet_name, scenario.vessel_classes)),
        owner=owner("street_vehicles"),
        vehicles=vehicles,
    )
