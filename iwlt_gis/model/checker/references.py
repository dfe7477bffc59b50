"""Every row holds real numbers, and names only things that exist."""

from collections import Counter
from dataclasses import fields
from math import isfinite

from iwlt_gis.model.checker.ledger import Ledger, Violation, Violations, exceeds
from iwlt_gis.model.plan import TABLES, Plan, StreetLeg, Transfer, VesselLeg

_DELIVERY = {("vessel", "vehicle"), ("vessel", "storage"), ("storage", "vehicle")}


def check_references(ledger: Ledger) -> Violations:
    plan = ledger.plan
    nodes = ledger.problem.nodes
    legs: tuple[VesselLeg | StreetLeg, ...] = (*plan.vessel_routes, *plan.street_routes)
    for what, named, known in (
        ("place", [(leg.from_kind, leg.from_id) for leg in legs] + [(leg.to_kind, leg.to_id) for leg in legs], nodes),
        ("vessel class", [leg.vessel_class for leg in plan.vessel_routes], ledger.vessel_classes),
        ("vehicle type", [leg.vehicle_type for leg in plan.street_routes], ledger.vehicle_types),
        ("satellite", [row.satellite for row in plan.calls] + [t.satellite for t in plan.transfers], ledger.satellites),
        ("customer", [visit.customer for visit in plan.visits], ledger.orders),
        ("call", [transfer.call for transfer in plan.transfers if transfer.call is not None], ledger.calls),
        ("vessel trip", [*ledger.calls_of, *((row.vessel, row.trip) for row in plan.loadings)], ledger.vessel_trips),
        ("street trip", [*ledger.visits_of, *_trips_in(plan.transfers)], ledger.street_trips),
    ):
        for name in dict.fromkeys(named):
            if name not in known:
                yield Violation("ids", f"The plan names {what} {name}, which does not exist.")
    for call, uses in Counter(call.id for call in plan.calls).items():
        if uses > 1:
            yield Violation("ids", f"{uses} calls have the id {call}.")
    for transfer in plan.transfers:
        yield from _check_parties(ledger, transfer)


def _trips_in(transfers: tuple[Transfer, ...]) -> list[tuple[str | None, int | None]]:
    return [(row.vehicle, row.trip) for row in transfers if "vehicle" in (row.from_kind, row.to_kind)]


def check_values(plan: Plan) -> Violations:
    for table, row_type in TABLES.items():
        names = [field.name for field in fields(row_type) if field.type in (float, int, str)]
        for number, row in enumerate(getattr(plan, table), start=1):
            missing = [name for name in names if _is_empty(getattr(row, name))]
            if missing:
                yield Violation("ids", f"Row {number} of {table} has no value for {', '.join(missing)}.")
            elif exceeds(row.start_min, row.end_min):
                yield Violation("sequence", f"Row {number} of {table} ends before it starts.")
            elif getattr(row, "quantity", 1) <= 0 and table != "loadings":
                yield Violation("load", f"Row {number} of {table} moves a quantity of {row.quantity:g}.")


def _is_empty(value: float | str | None) -> bool:
    return value is None or not (isinstance(value, str) or isfinite(value))


def _check_parties(ledger: Ledger, transfer: Transfer) -> Violations:
    parties = (transfer.from_kind, transfer.to_kind)
    what = f"The transfer at {transfer.satellite} at {transfer.start_min:g}"
    if (parties if ledger.delivers else parties[::-1]) not in _DELIVERY and not ledger.is_empties(transfer):
        yield Violation("handover", f"{what} goes from {parties[0]} to {parties[1]}, against the flow.")
    if transfer.call is None and ("vessel" in parties or not ledger.rules.pooled):
        yield Violation("handover", f"{what} names no call.")
    if transfer.vehicle is not None and "vehicle" not in parties:
        yield Violation("handover", f"{what} names {transfer.vehicle}, who takes no part in it.")
