"""The rules at the customer's door."""

from iwlt_gis.model.checker.ledger import Ledger, Violation, Violations, differs, exceeds, grouped
from iwlt_gis.model.plan import Visit
from iwlt_gis.model.problem import Order, VehicleType


def check_orders(ledger: Ledger) -> Violations:
    for customer, visits in grouped(ledger.plan.visits, lambda visit: visit.customer).items():
        order = ledger.orders[customer]
        types = [ledger.vehicle_types[ledger.street_trips[v.vehicle, v.trip][0].vehicle_type] for v in visits]
        for visit, vehicle in zip(visits, types, strict=True):
            yield from _check_visit(ledger, order, visit, vehicle)
        quantities = [visit.quantity for visit in visits]
        if len(set(types)) > 1 or not _may_be_served_as(ledger, order, quantities, types[0].capacity):
            parts = " + ".join(f"{quantity:g}" for quantity in quantities)
            yield Violation("order", f"The order of {customer}, {order.demand:g}, may not be served as {parts}.")


def _may_be_served_as(ledger: Ledger, order: Order, quantities: list[float], capacity: float) -> bool:
    if exceeds(sum(quantities), order.demand):
        return False
    if not (ledger.rules.split_orders and exceeds(order.demand, capacity)):
        return not differs(quantities[0], order.demand)
    part_loads = [quantity for quantity in quantities if differs(quantity, capacity)]
    return not part_loads or (len(part_loads) == 1 and not differs(part_loads[0], order.demand % capacity))


def _check_visit(ledger: Ledger, order: Order, visit: Visit, vehicle: VehicleType) -> Violations:
    what = f"The visit to {order.id} at {visit.start_min:g}"
    if exceeds(order.earliest_min, visit.start_min) or exceeds(visit.start_min, order.latest_min):
        yield Violation("window", f"{what} is outside its window, {order.earliest_min:g} to {order.latest_min:g}.")
    by_rate = vehicle.service_min + vehicle.service_min_per_unit * visit.quantity
    minutes = by_rate if order.service_min is None else order.service_min
    if differs(visit.end_min - visit.start_min, minutes):
        yield Violation("service_time", f"{what} should take {minutes:g} min.")
    due = order.pickup * visit.quantity / order.demand if ledger.rules.empties else 0.0
    if differs(visit.pickup, due):
        yield Violation("empties", f"{what} should pick up {due:g}, not {visit.pickup:g}.")
