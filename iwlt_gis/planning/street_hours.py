"""A customer on a street that is open for only part of the day is served within that street's hours."""

from dataclasses import replace

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.hours import format_clock
from iwlt_gis.planning.fleet import StreetFleet
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.orders import Orders


def within_street_hours(drawn: Orders, networks: Networks, fleet: StreetFleet) -> Orders:
    """The vehicle drives in after the street opens, and is out again before it shuts."""
    pocket_of = networks.streets(fleet.main_access).pocket_of
    if not pocket_of:
        return drawn
    vehicle = fleet.main_type
    rows = networks.street_rows([("customer", order.id) for order in drawn.orders]).tolist()
    orders = []
    impossible = dict(drawn.impossible)
    for order, row in zip(drawn.orders, rows, strict=True):
        if row not in pocket_of:
            orders.append(order)
            continue
        opens, closes = pocket_of[row].hours
        drive_min = pocket_of[row].across_m * 60 / (1000 * vehicle.speed_kmh)
        first_min = opens + drive_min
        last_min = closes - drive_min - vehicle.visit_min(order, min(order.size, vehicle.capacity))
        kept = [(max(start, first_min), min(end, last_min)) for start, end in order.openings]
        kept = [(start, end) for start, end in kept if start <= end]
        if kept:
            breaks = tuple(shut for shut in order.breaks if kept[0][0] <= shut[0] and shut[1] <= kept[-1][1])
            orders.append(replace(order, earliest_min=kept[0][0], latest_min=kept[-1][1], breaks=breaks))
            continue
        orders.append(replace(order, earliest_min=max(first_min, last_min) + 1, latest_min=last_min, breaks=()))
        reason = tr(
            "Its street is open from {opens} to {closes}, which leaves no time within its own hours.",
            opens=format_clock(opens),
            closes=format_clock(closes),
        )
        impossible.setdefault(order.id, reason)
    return replace(drawn, orders=tuple(orders), impossible=impossible)
