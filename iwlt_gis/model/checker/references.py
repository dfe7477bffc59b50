"""Every row holds real numbers, and names only things that exist."""

from collections import Counter
from collections.abc import Container, Hashable, Iterable
from dataclasses import fields
from math import isfinite

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.checker.ledger import (
    TOWARDS_CUSTOMER,
    TOWARDS_VESSEL,
    Ledger,
    Violation,
    Violations,
    exceeds,
    has_vessel,
)
from iwlt_gis.model.plan import TABLES, Plan, StreetLeg, Transfer, VesselLeg, Visit


def check_references(ledger: Ledger) -> Violations:
    plan = ledger.plan
    legs: tuple[VesselLeg | StreetLeg, ...] = (*plan.vessel_routes, *plan.street_routes)
    with_vehicle = [row for row in plan.transfers if "vehicle" in (row.from_kind, row.to_kind)]
    yield from _check_known("from_id", [(leg.from_kind, leg.from_id) for leg in legs], ledger.problem.nodes)
    yield from _check_known("to_id", [(leg.to_kind, leg.to_id) for leg in legs], ledger.problem.nodes)
    yield from _check_known("vessel_class", [leg.vessel_class for leg in plan.vessel_routes], ledger.vessel_classes)
    yield from _check_known("vehicle_type", [leg.vehicle_type for leg in plan.street_routes], ledger.vehicle_types)
    yield from _check_known("satellite", [call.satellite for call in plan.calls], ledger.satellites)
    yield from _check_known("satellite", [row.satellite for row in plan.transfers], ledger.satellites)
    yield from _check_known("customer", [visit.customer for visit in plan.visits], ledger.orders)
    yield from _check_known("call", [row.call for row in plan.transfers if row.call is not None], ledger.calls)
    yield from _check_known("cargo", [row.cargo for row in plan.loadings], ("goods", "waste"))
    vessel_trips = [*ledger.calls_of, *((row.vessel, row.trip) for row in plan.loadings)]
    yield from _check_known("trip", vessel_trips, ledger.vessel_trips)
    street_trips = [*ledger.visits_of, *((row.vehicle, row.trip) for row in with_vehicle)]
    yield from _check_known("trip", street_trips, ledger.street_trips)
    for call, uses in Counter(call.id for call in plan.calls).items():
        if uses > 1:
            yield Violation("ids", tr("Several calls have the id {call}.", call=call))
    for transfer in plan.transfers:
        yield from _check_parties(ledger, transfer)


def _check_known(field: str, named: Iterable[Hashable], known: Container[Hashable]) -> Violations:
    for name in dict.fromkeys(named):
        if name not in known:
            yield Violation(
                "ids", tr("The plan names {name} as {field}, but that does not exist.", name=name, field=field)
            )


def check_values(plan: Plan) -> Violations:
    for table, row_type in TABLES.items():
        names = [field.name for field in fields(row_type) if field.type in (float, int, str)]
        for number, row in enumerate(getattr(plan, table), start=1):
            if missing := ", ".join(name for name in names if _is_empty(getattr(row, name))):
                message = tr("Row {row} of {table} has no value for {fields}.", row=number, table=table, fields=missing)
                yield Violation("ids", message)
            elif exceeds(row.start_min, row.end_min):
                yield Violation("sequence", tr("Row {row} of {table} ends before it starts.", row=number, table=table))
            elif _moves_nothing(row):
                message = tr("Row {row} of {table} moves nothing, or less than nothing.", row=number, table=table)
                yield Violation("load", message)


def _is_empty(value: float | str | None) -> bool:
    return value is None or not (isinstance(value, str) or isfinite(value))


def _moves_nothing(row: object) -> bool:
    if isinstance(row, Visit):
        return min(row.quantity, row.pickup) < 0 or max(row.quantity, row.pickup) <= 0
    return isinstance(row, Transfer) and row.quantity <= 0


def _check_parties(ledger: Ledger, transfer: Transfer) -> Violations:
    parties = (transfer.from_kind, transfer.to_kind)
    where = {"quay": transfer.satellite, "start": transfer.start_min}
    with_the_flow = parties in (TOWARDS_CUSTOMER if ledger.delivers else TOWARDS_VESSEL)
    if not (with_the_flow or ledger.is_empties(transfer) or ledger.is_waste(transfer)):
        yield Violation("handover", tr("The transfer at {quay} in minute {start:g} goes against the flow.", **where))
    if transfer.call is None and (has_vessel(transfer) or not ledger.rules.pooled):
        yield Violation("handover", tr("The transfer at {quay} in minute {start:g} names no call.", **where))
    if transfer.vehicle is not None and "vehicle" not in parties:
        message = tr("The transfer at {quay} in minute {start:g} names a worker who takes no part in it.", **where)
        yield Violation("handover", message)
