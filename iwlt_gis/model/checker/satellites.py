"""The rules at the quay."""

from collections.abc import Sequence
from itertools import accumulate

from iwlt_gis.model.checker.ledger import Ledger, Violation, Violations, differs, exceeds, grouped
from iwlt_gis.model.plan import Call, Transfer
from iwlt_gis.model.problem import TOLERANCE, Satellite


def check_satellites(ledger: Ledger) -> Violations:
    calls_at = grouped(ledger.plan.calls, lambda call: call.satellite)
    goods_at = grouped(ledger.goods, lambda transfer: transfer.satellite)
    opened = {key for key, satellite in ledger.satellites.items() if satellite.is_open} | {*calls_at, *goods_at}
    if len(opened) > ledger.rules.max_satellites:
        yield Violation("satellite_count", f"{len(opened)} satellites open, but {ledger.rules.max_satellites:g} may.")
    for satellite in ledger.problem.satellites:
        calls = calls_at[satellite.id]
        goods = goods_at[satellite.id]
        yield from _check_calls(ledger, satellite, calls)
        yield from _check_storage(ledger, satellite, goods)
        if (most := _most_at_once(goods)) > satellite.parallel_transfers:
            limit = satellite.parallel_transfers
            yield Violation("parallel_transfers", f"{satellite.id} has {most} transfers at once; {limit:g} may be.")
    for transfer in ledger.plan.transfers:
        yield from _check_transfer(ledger, transfer)


def _most_at_once(rows: Sequence[Call] | Sequence[Transfer]) -> int:
    lasting = [row for row in rows if row.end_min - row.start_min > TOLERANCE]
    changes = [(row.start_min + TOLERANCE, 1) for row in lasting] + [(row.end_min, -1) for row in lasting]
    return max(accumulate(change for _, change in sorted(changes)), default=0)


def _check_hours(what: str, satellite: Satellite, row: Call | Transfer) -> Violations:
    if exceeds(satellite.opens_min, row.start_min) or exceeds(row.end_min, satellite.closes_min):
        hours = f"{satellite.opens_min:g} to {satellite.closes_min:g}"
        yield Violation("satellite_hours", f"{what} lasts until {row.end_min:g}, outside the hours, {hours}.")


def _check_calls(ledger: Ledger, satellite: Satellite, calls: list[Call]) -> Violations:
    key = satellite.id
    for call in calls:
        yield from _check_hours(f"Call {call.id} at {key} at {call.start_min:g}", satellite, call)
        if exceeds(stay_min := call.end_min - call.arrival_min, satellite.max_laying_min):
            limit = satellite.max_laying_min
            yield Violation("laying_time", f"{call.vessel} stays {stay_min:g} min at {key}; the limit is {limit:g}.")
    if (most := _most_at_once(calls)) > satellite.berths:
        yield Violation("berths", f"{most} vessels lie at {key} at once, on {satellite.berths:g} berths.")
    if exceeds(total := sum(ledger.moved_at[call.id] for call in calls), satellite.max_throughput):
        yield Violation("throughput", f"{key} handles {total:g}; its limit is {satellite.max_throughput:g}.")
    if ledger.rules.one_vessel_per_satellite and len({call.vessel for call in calls}) > 1:
        yield Violation("one_vessel", f"More than one vessel serves {key}.")


def _check_transfer(ledger: Ledger, transfer: Transfer) -> Violations:
    satellite = ledger.satellites[transfer.satellite]
    parties = (transfer.from_kind, transfer.to_kind)
    what = f"The transfer from {parties[0]} to {parties[1]} at {satellite.id} at {transfer.start_min:g}"
    yield from _check_hours(what, satellite, transfer)
    if differs(transfer.end_min - transfer.start_min, minutes := _due_min(ledger, transfer)):
        yield Violation("transfer_time", f"{what} should take {minutes:g} min.")
    if transfer.call is None:
        return
    call = ledger.calls[transfer.call]
    outside_call = exceeds(call.start_min, transfer.start_min) or exceeds(transfer.end_min, call.end_min)
    if call.satellite != satellite.id or (outside_call and "vessel" in parties):
        berthed = f"at {call.satellite} from {call.start_min:g} to {call.end_min:g}"
        yield Violation("synchronisation", f"{what} needs {call.vessel}, which lies {berthed}.")


def _due_min(ledger: Ledger, transfer: Transfer) -> float:
    if ledger.is_empties(transfer):
        return 0.0
    has_vessel = "vessel" in (transfer.from_kind, transfer.to_kind)
    minutes = ledger.satellites[transfer.satellite].transfer_min if has_vessel else 0.0
    if transfer.vehicle is not None and transfer.trip is not None:
        vehicle = ledger.vehicle_types[ledger.street_trips[transfer.vehicle, transfer.trip][0].vehicle_type]
        return minutes + vehicle.transfer_min + vehicle.transfer_min_per_unit * transfer.quantity
    call = ledger.calls[str(transfer.call)]
    vessel = ledger.vessel_classes[ledger.vessel_trips[call.vessel, call.trip][0].vessel_class]
    return minutes + vessel.storage_min_per_unit * transfer.quantity


def _check_storage(ledger: Ledger, satellite: Satellite, goods: list[Transfer]) -> Violations:
    stored = [transfer for transfer in goods if "storage" in (transfer.from_kind, transfer.to_kind)]
    if not stored:
        return
    if satellite.storage == 0:
        yield Violation("storage", f"{satellite.id} has no storage, but goods are left there.")
    elif exceeds(peak := max(_stock_levels(stored, -TOLERANCE)), satellite.storage):
        yield Violation("storage", f"{satellite.id} holds {peak:g}, with room for {satellite.storage:g}.")
    for lot in grouped(stored, lambda transfer: None if ledger.rules.pooled else transfer.call).values():
        levels = _stock_levels(lot, TOLERANCE)
        if exceeds(0, min(levels)):
            yield Violation("storage", f"Goods leave the storage of {satellite.id} before they are in it.")
        if differs(levels[-1], 0):
            yield Violation("storage", f"{satellite.id} ends the day with a stock of {levels[-1]:g}.")


def _stock_levels(stored: list[Transfer], leaving_shift_min: float) -> list[float]:
    """The shift settles what happens first within one instant, always in the plan's favour."""
    changes = [
        (row.end_min, row.quantity) if row.to_kind == "storage" else (row.start_min + leaving_shift_min, -row.quantity)
        for row in stored
    ]
    return list(accumulate(change for _, change in sorted(changes)))
