"""How large a day the methods take that hold every pair of orders."""

from iwlt_gis.core.errors import InputError

MOST_ORDERS = 4_000  # for alns-bp, which holds the lengths between them all
MOST_MOVES = 120_000  # for milp and benders: orders x orders x satellites, each a variable


def require_room(method: str, orders: int, satellites: int) -> None:
    if method == "alns-bp" and orders > MOST_ORDERS:
        cause = f'Method "alns-bp" takes up to {MOST_ORDERS:,} orders, and the day has {orders:,}.'
        raise InputError(cause, 'Use method "search", or plan one district.')
    if method in ("milp", "benders") and orders**2 * satellites > MOST_MOVES:
        most = int((MOST_MOVES / satellites) ** 0.5)
        quays = f"{satellites} satellite{'s' * (satellites > 1)}"
        raise InputError(
            f'Method "{method}" cannot build its model for {orders:,} orders: with {quays} the limit is {most}.',
            'Use method "search", plan one district, or lower satellites.count.',
        )


def refuse_at_once(method: str, orders: int) -> None:
    """Before a large city's distances are measured. A smaller day goes on, to hear first of its switches."""
    if orders > MOST_ORDERS:
        require_room(method, orders, satellites=1)
