"""How large a day the methods take that hold every pair of orders."""

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.scenario_keys import setting_name

MOST_ORDERS = 4_000  # for alns-bp, which holds the lengths between them all
MOST_MOVES = 120_000  # for milp and benders: orders x orders x satellites, each a variable


def require_room(method: str, orders: int, satellites: int) -> None:
    if method == "alns-bp" and orders > MOST_ORDERS:
        cause = tr(
            'Method "alns-bp" takes up to {most:,} orders, and the day has {orders:,}.', most=MOST_ORDERS, orders=orders
        )
        raise InputError(cause, tr('Use method "search", or plan one district.'), code="too-large-for-method")
    if method in ("milp", "benders") and orders**2 * satellites > MOST_MOVES:
        most = int((MOST_MOVES / satellites) ** 0.5)
        cause = tr_plural(
            'Method "{method}" cannot build its model for {orders:,} orders: with {count} quay the limit is {most}.',
            'Method "{method}" cannot build its model for {orders:,} orders: with {count} quays the limit is {most}.',
            satellites,
            method=method,
            orders=orders,
            most=most,
        )
        remedy = tr(
            'Use method "search", plan one district, or lower {setting}.', setting=setting_name("satellites.count")
        )
        raise InputError(cause, remedy, code="too-large-for-method")


def refuse_at_once(method: str, orders: int) -> None:
    """Before a large city's distances are measured. A smaller day goes on, to hear first of its switches."""
    if orders > MOST_ORDERS:
        require_room(method, orders, satellites=1)
