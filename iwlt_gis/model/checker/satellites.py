"""The rules at the quay."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.checker.ledger import (
    Ledger,
    Violation,
    Violations,
    differs,
    exceeds,
    grouped,
    has_vessel,
    lies_within,
    outside_hours,
)
from iwlt_gis.model.plan import Call, Transfer
from iwlt_gis.model.problem import TOLERANCE, Satellite


def check_satellites(ledger: Ledger) -> Violations:
    calls_at = grouped(ledger.plan.calls, lambda call: call.satellite)
    transfers_at = grouped([*ledger.goods, *ledger.waste], lambda transfer: transfer.satellite)
    opened = {key for key, satellite in ledger.satellites.items() if satellite.is_open} | {*calls_at, *transfers_at}
    if len(opened) > (most := ledger.rules.max_satellites):
        message = tr("The number of open quays is {used}; the limit is {most:g}.", used=len(opened), most=most)
        yield Violation("satellite_count", message)
    for satellite in ledger.problem.satellites:
        transfers = transfers_at[satellite.id]
        yield from _check_calls(ledger, satellite, calls_at[satellite.id])
        yield from _check_storage(ledger, satellite, transfers)
        if (used := _most_at_once(transfers)) > (most := satellite.parallel_transfers):
            message = tr(
                "{quay} has {used} transfers at once; the limit is {most:g}.", quay=satellite.id, used=used, most=most
            )
            yield Violation("parallel_transfers", message)
    yield from _check_stays(ledger)
    for transfer in ledger.plan.transfers:
        yield from _check_transfer(ledger, transfer)


def _most_at_once(rows: Sequence[Call] | Sequence[Transfer]) -> int:
    lasting = [row for row in rows if row.end_min - row.start_min > TOLERANCE]
    changes = [(row.start_min + TOLERANCE, 1) for row in lasting] + [(row.end_min, -1) for row in lasting]
    return max(accumulate(change for _, change in sorted(changes)), default=0)


def _check_calls(ledger: Ledger, satellite: Satellite, calls: list[Call]) -> Violations:
    key = satellite.id
    for call in calls:
        span = (call.start_min, call.end_min)
        vessel_class = ledger.vessel_trips[call.vessel, call.trip][0].vessel_class
        if not lies_within(satellite.openings, *span):
            yield outside_hours("satellite_hours", call.vessel, span, key, satellite.openings)
        for hours in (satellite.water_hours, dict(satellite.class_hours).get(vessel_class)):
            if hours is not None and not lies_within(hours, *span):
                yield outside_hours("water_hours", call.vessel, span, key, hours)
    if (used := _most_at_once(calls)) > satellite.berths:
        message = tr(
            "{used} vessels lie at {quay} at once; the limit is {most:g}.", used=used, quay=key, most=satellite.berths
        )
        yield Violation("berths", message)
    if exceeds(total := sum(ledger.goods_at[call.id] for call in calls), most := satellite.max_throughput):
        message = tr("{quay} handles {total:g}; the limit is {most:g}.", quay=key, total=total, most=most)
        yield Violation("throughput", message)
    if ledger.rules.one_vessel_per_satellite and len({call.vessel for call in calls}) > 1:
        yield Violation("one_vessel", tr("More than one vessel serves {quay}.", quay=key))


def _stays(ledger: Ledger) -> Iterator[list[Call]]:
    for calls in ledger.calls_of.values():
        for _, in_a_row in groupby(calls, lambda call: call.satellite if ledger.rules.unbroken_stays else call.id):
            yield list(in_a_row)


def _check_stays(ledger: Ledger) -> Violations:
    for calls in _stays(ledger):
        satellite = ledger.satellites[calls[0].satellite]
        if exceeds(stay_min := calls[-1].end_min - calls[0].arrival_min, satellite.max_laying_min):
            message = tr(
                "{vessel} stays {minutes:g} min at {quay}; the limit is {most:g}.",
                vessel=calls[0].vessel,
                minutes=stay_min,
                quay=satellite.id,
                most=satellite.max_laying_min,
            )
            yield Violation("laying_time", message)


def _check_transfer(ledger: Ledger, transfer: Transfer) -> Violations:
    satellite = ledger.satellites[transfer.satellite]
    where = {"quay": satellite.id, "start": transfer.start_min}
    span = (transfer.start_min, transfer.end_min)
    if not lies_within(satellite.openings, *span):
        who = transfer.vehicle or ledger.calls[str(transfer.call)].vessel
        yield outside_hours("satellite_hours", who, span, satellite.id, satellite.openings)
    if differs(transfer.end_min - transfer.start_min, minutes := _due_min(ledger, transfer)):
        message = tr(
            "The transfer at {quay} in minute {start:g} should take {minutes:g} min.", minutes=minutes, **where
        )
        yield Violation("transfer_time", message)
    if transfer.call is None:
        return
    call = ledger.calls[transfer.call]
    is_outside_call = not lies_within(((call.start_min, call.end_min),), *span)
    if call.satellite != satellite.id or (is_outside_call and has_vessel(transfer)):
        message = tr(
            "The transfer at {quay} in minute {start:g} needs {vessel}, which does not lie there then.",
            vessel=call.vessel,
            **where,
        )
        yield Violation("synchronisation", message)


def _due_min(ledger: Ledger, transfer: Transfer) -> float:
    if ledger.is_empties(transfer):
        return 0.0
    satellite = ledger.satellites[transfer.satellite]
    minutes = satellite.transfer_min if has_vessel(transfer) else 0.0
    if transfer.vehicle is not None and transfer.trip is not None:
        vehicle = ledger.vehicle_types[ledger.street_trips[transfer.vehicle, transfer.trip][0].vehicle_type]
        minutes += dict(satellite.last_metres_min).get(vehicle.name, 0.0)
        return minutes + vehicle.transfer_min + vehicle.transfer_min_per_unit * transfer.quantity
    call = ledger.calls[str(transfer.call)]
    vessel = ledger.vessel_classes[ledger.vessel_trips[call.vessel, call.trip][0].vessel_class]
    return minutes + vessel.storage_min_per_unit * transfer.quantity


def _check_storage(ledger: Ledger, satellite: Satellite, transfers: list[Transfer]) -> Violations:
    key = satellite.id
    stored = [transfer for transfer in transfers if "storage" in (transfer.from_kind, transfer.to_kind)]
    if not stored:
        return
    if satellite.storage == 0:
        yield Violation("storage", tr("{quay} has no storage, but goods are left there.", quay=key))
    elif exceeds(peak := max(_stock_levels(stored, -TOLERANCE)), satellite.storage):
        message = tr("{quay} holds {stock:g}, with room for {room:g}.", quay=key, stock=peak, room=satellite.storage)
        yield Violation("storage", message)
    # Goods never turn into waste, and without pooling each call's goods stay its own.
    lots = grouped(stored, lambda row: (ledger.is_waste(row), None if ledger.rules.pooled else row.call))
    for lot in lots.values():
        levels = _stock_levels(lot, TOLERANCE)
        if exceeds(0, min(levels)):
            yield Violation("storage", tr("Goods leave the storage of {quay} before they are in it.", quay=key))
        if differs(levels[-1], 0):
            yield Violation("storage", tr("{quay} ends the day with a stock of {stock:g}.", quay=key, stock=levels[-1]))


def _stock_levels(stored: list[Transfer], leaving_shift_min: float) -> list[float]:
    """The shift settles what happens first within one instant, always in the plan's favour."""
    entering = [(row.end_min, row.quantity) for row in stored if row.to_kind == "storage"]
    leaving = [(row.start_min + leaving_shift_min, -row.quantity) for row in stored if row.from_kind == "storage"]
    return list(accumulate(change for _, change in sorted(entering + leaving)))
