"""The rules at the customer's door."""

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.checker.ledger import (
    Ledger,
    Violation,
    Violations,
    differs,
    exceeds,
    grouped,
    lies_within,
    written,
)
from iwlt_gis.model.plan import Visit
from iwlt_gis.model.problem import Order, VehicleType

Part = tuple[VehicleType, float]  # a visit's vehicle type, and how much of the order's size it takes


def check_orders(ledger: Ledger) -> Violations:
    for customer, visits in grouped(ledger.plan.visits, lambda visit: visit.customer).items():
        order = ledger.orders[customer]
        parts: list[Part] = []
        for visit in visits:
            vehicle = ledger.vehicle_types[ledger.street_trips[visit.vehicle, visit.trip][0].vehicle_type]
            yield from _check_times(ledger, order, visit, vehicle)
            yield from _check_pickup(ledger, order, visit)
            parts.append((vehicle, max(visit.quantity, visit.pickup) if ledger.takes_waste else visit.quantity))
        size = max(order.demand, order.pickup) if ledger.takes_waste else order.demand
        by_water = [part for part in parts if not part[0].direct]
        by_road = [part for part in parts if part[0].direct]
        left_by_water = size - sum(taken for _, taken in by_water)
        if not (_may_be_served_as(ledger, size, by_water) and _may_be_served_as(ledger, left_by_water, by_road)):
            message = tr(
                "The order of {customer}, {size:g}, may not be served as {parts}.",
                customer=customer,
                size=size,
                parts=" + ".join(f"{taken:g}" for _, taken in parts),
            )
            yield Violation("order", message)
        if order.by_road and by_water:
            message = tr("{customer} does not take part, so its goods may not come by water.", customer=customer)
            yield Violation("participation", message)
    yield from _check_carriers(ledger)


def _check_carriers(ledger: Ledger) -> Violations:
    for driver, visits in grouped(ledger.plan.visits, lambda visit: visit.vehicle).items():
        vehicle = ledger.vehicle_types[ledger.street_trips[driver, visits[0].trip][0].vehicle_type]
        if vehicle.direct and len({ledger.orders[visit.customer].carrier for visit in visits}) > 1:
            yield Violation("carrier", tr("{vehicle} serves the customers of several carriers.", vehicle=driver))


def _may_be_served_as(ledger: Ledger, size: float, parts: list[Part]) -> bool:
    if not parts:
        return True
    if len({vehicle.name for vehicle, _ in parts}) > 1 or exceeds(sum(taken for _, taken in parts), size):
        return False
    capacity = parts[0][0].capacity
    if not (ledger.rules.split_orders and exceeds(size, capacity)):
        return not differs(parts[0][1], size)
    part_loads = [taken for _, taken in parts if differs(taken, capacity)]
    return not part_loads or (len(part_loads) == 1 and not differs(part_loads[0], size % capacity))


def _check_times(ledger: Ledger, order: Order, visit: Visit, vehicle: VehicleType) -> Violations:
    if not lies_within(order.openings, visit.start_min, visit.start_min):
        message = tr(
            "The visit to {customer} in minute {start:g} is outside its hours, {hours}.",
            customer=order.id,
            start=visit.start_min,
            hours=written(order.openings),
        )
        yield Violation("window", message)
    handled = visit.quantity + visit.pickup if ledger.takes_waste else visit.quantity
    by_rate = vehicle.service_min + vehicle.service_min_per_unit * handled
    minutes = by_rate if order.service_min is None else order.service_min
    minutes += dict(order.last_metres_min).get(vehicle.name, 0.0)
    if differs(visit.end_min - visit.start_min, minutes):
        message = tr("The visit to {customer} should take {minutes:g} min.", customer=order.id, minutes=minutes)
        yield Violation("service_time", message)


def _check_pickup(ledger: Ledger, order: Order, visit: Visit) -> Violations:
    if ledger.takes_waste:
        share = (visit.quantity + visit.pickup) / (order.demand + order.pickup)
    else:
        share = visit.quantity / order.demand if ledger.rules.empties else 0.0
    if differs(visit.pickup, due := share * order.pickup):
        message = tr(
            "The visit to {customer} should pick up {due:g}, not {stated:g}.",
            customer=order.id,
            due=due,
            stated=visit.pickup,
        )
        yield Violation("waste" if ledger.takes_waste else "empties", message)
