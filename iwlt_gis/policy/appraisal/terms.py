"""Every figure is a sum of terms: a quantity from a plan, times prices from the scenario, named by their keys."""

from collections.abc import Iterator
from typing import Literal

import pandas as pd
from pydantic import BaseModel, ConfigDict

from iwlt_gis.model.costs import CostLine, cost_lines
from iwlt_gis.model.duties import span_of, vessel_duties, worker_duties
from iwlt_gis.model.plan import Plan
from iwlt_gis.planning.day import Day
from iwlt_gis.planning.networks import STREET_TWIN
from iwlt_gis.results.plans.factor_table import fleet_key

CALL_OUT_HOURS = 3  # the least that Dutch law pays a worker on call

Scope = Literal["all", "area"]
Item = Literal["wages", "vehicles", "vessels", "energy", "quays", "depots", "haulage", "investment"]
Payer = Literal["carriers", "operator", "city"]


class Term(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    figure: str
    quantity: float
    scope: Scope | None = None  # None for both
    keys: tuple[str, ...] = ()
    item: Item | None = None
    payer: Payer | None = None
    held: str | None = None  # names a thing that is paid for on every day if any day needs it
    truck_hours: float | None = None  # for the daily cost of trucks: how long they work here


def cost_terms(day: Day, plan: Plan) -> Iterator[Term]:
    lines = cost_lines(day.problem, plan)
    hours = {line.subject: line.quantity for line in lines if line.price == "cost_per_hour" and line.item == "wages"}
    for line in lines:
        if line.subject_kind in ("satellite", "depot"):
            yield from _place_terms(day, line)
        else:
            yield from _fleet_terms(day, line, hours.get(line.subject, 0.0))


def call_out_terms(day: Day, plan: Plan) -> Iterator[Term]:
    """The duties that are shorter than a call-out, and the wages that would make them up. No cost includes those."""
    problem = day.problem
    if not problem.rules.paid_duty:
        return
    for is_vessel, duties in ((True, vessel_duties(problem, plan)), (False, worker_duties(problem, plan))):
        for duty in duties.values():
            member = fleet_key(day.scenario, duty[0].kind.name, is_vessel=is_vessel)
            start_min, end_min = span_of(duty)
            unpaid_hours = CALL_OUT_HOURS - (end_min - start_min) / 60
            if unpaid_hours > 0 and not member.startswith("trucks."):  # a truck goes on to other work
                yield Term(figure="short_duties", quantity=1)
                yield Term(figure="call_out_wages", quantity=unpaid_hours, keys=(f"{member}.cost_per_hour",))


def emission_terms(km_by_fleet_key: pd.Series, scope: Scope) -> Iterator[Term]:
    for member, km in km_by_fleet_key.items():
        for figure, quantity, keys in (
            ("energy_kwh", km, (f"{member}.kwh_per_km",)),
            ("energy_kwh", km, (f"{member}.fuel_kwh_per_km",)),
            ("co2_kg", km, (f"{member}.kwh_per_km", "effects.grid_co2_kg_per_kwh")),
            ("co2_kg", km, (f"{member}.co2_kg_per_km",)),
            ("nox_kg", km / 1000, (f"{member}.nox_g_per_km",)),
        ):
            yield Term(figure=figure, scope=scope, quantity=quantity, keys=keys)


def _fleet_terms(day: Day, line: CostLine, paid_hours: float) -> Iterator[Term]:
    member = fleet_key(day.scenario, line.subject, is_vessel=line.subject_kind == "vessel_class")
    is_truck = member.startswith("trucks.")
    payer: Payer = "carriers" if is_truck else "operator"
    item: Item = "energy" if line.price == "cost_per_km" and line.item != "haulage" else line.item

    def term(*keys: str, quantity: float = line.quantity) -> Term:
        return Term(figure="cost", quantity=quantity, keys=keys, item=item, payer=payer)

    if line.price == "energy_cost_per_km":
        yield term(f"{member}.kwh_per_km", "effects.electricity_price")
        yield term(f"{member}.fuel_kwh_per_km", "effects.fuel_price")
    elif line.price == "night_premium":
        yield term(f"{member}.cost_per_hour", "crews.night_factor")
        yield term(f"{member}.cost_per_hour", quantity=-line.quantity)
    elif line.price == "fixed_cost":
        truck_hours = paid_hours if is_truck and line.item != "haulage" else None
        daily = term(f"{member}.fixed_cost").model_copy(update={"truck_hours": truck_hours})
        yield daily
        bought = {"keys": (f"{member}.investment",), "item": "investment", "held": None if is_truck else member}
        yield daily.model_copy(update=bought)
    else:
        yield term(f"{member}.{line.price}")


def _place_terms(day: Day, line: CostLine) -> Iterator[Term]:
    is_quay = line.subject_kind == "satellite"
    layer = "satellites" if is_quay else "depots"
    places = {row["id"]: row for row in day.networks.study[layer].to_dict("records")}
    own = places.get(line.subject) or places[line.subject.removesuffix(STREET_TWIN)]
    is_hub = is_quay or day.scenario.system == "light"
    is_hub = is_hub or any(depot.id == line.subject and depot.kind == "water" for depot in day.problem.depots)
    payer: Payer = "city" if is_quay else "operator" if is_hub else "carriers"

    def term(item: Item, field: str, own_rate: float) -> Term:
        held = None if field == "cost_per_unit" else f"{layer} {line.subject}"
        if is_hub and pd.isna(own[field]):
            keys = (f"{layer}.{field}",)
            return Term(figure="cost", quantity=line.quantity, keys=keys, item=item, payer=payer, held=held)
        return Term(figure="cost", quantity=line.quantity * own_rate, item=item, payer=payer, held=held)

    yield term(line.item, line.price, line.rate)
    if line.price == "fixed_cost" and is_hub:
        yield term("investment", "investment", own["investment"])
