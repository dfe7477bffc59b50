"""Valid inequalities for the street model, added while its linear relaxation breaks them."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from iwlt_gis.model.problem import TOLERANCE
from iwlt_gis.solvers.lp import solve_model
from iwlt_gis.solvers.two_index.collection import DIRECT, Collection
from iwlt_gis.solvers.two_index.street_model import StreetModel

MOST_ROUNDS = 30
CUTS_PER_ROUND = 30
TIME_SHARE = 0.25
LEAST_VIOLATION = 0.02


def tighten(model: StreetModel) -> None:
    """A set of customers needs as many trips as its load asks, and as many vehicles as its windows ask."""
    record = model.record
    city = model.city
    if not model.must_serve_all:
        return
    model.require(model.vehicles >= _largest_clash(city))
    seconds = TIME_SHARE * record.budget.seconds_left
    ends_s = record.budget.elapsed_s + seconds
    for _ in range(MOST_ROUNDS):
        outcome = solve_model(model.lp, seconds=ends_s - record.budget.elapsed_s, relaxed=True)
        if not (outcome.is_proven and outcome.has_solution):
            return
        record.report_bound(outcome.bound)
        broken = sorted(set(_broken_cuts(model)), reverse=True)[:CUTS_PER_ROUND]
        if not broken or record.is_proven:
            return
        for _, members, by_trip, needed in broken:
            inside = (move for a in members for b in members for move in model.between.get((a, b), ()))
            model.require(
                model.total(m for m in inside if m.satellite == DIRECT or not by_trip) <= len(members) - needed
            )


def _largest_clash(city: Collection) -> int:
    """The size of a large set of customers whose windows let no two of them share a vehicle."""
    size = len(city.orders)
    street = city.street
    minutes = np.array(street.minutes)[:size, :size]
    # Where a leg is missing, a vehicle may still get there by way of others.
    arrivals = np.add(street.earliest, city.service_min)[:size, None] + np.where(np.isinf(minutes), 0.0, minutes)
    is_late = arrivals > np.array(street.latest)[:size] + TOLERANCE
    clashes = is_late & is_late.T & ~np.eye(size, dtype=bool)
    largest = 1
    for first in city.customers:
        members = 1
        open_to = np.flatnonzero(clashes[first])
        while len(open_to):
            chosen = open_to[clashes[np.ix_(open_to, open_to)].sum(axis=1).argmax()]
            members = members + 1
            open_to = open_to[clashes[chosen, open_to]]
        largest = max(largest, members)
    return largest


def _broken_cuts(model: StreetModel) -> Iterator[tuple[float, tuple[int, ...], bool, int]]:
    """Grow a set from each customer, always by the one most tied to it. Yield the worst breach on the way."""
    city = model.city
    direct, every = np.zeros((2, len(city.orders), len(city.orders)))
    for move, made in model.moves.items():
        if made.varValue > TOLERANCE and move.origin in city.customers and move.destination in city.customers:
            every[move[:2]] += made.varValue
            direct[move[:2]] += made.varValue * (move.satellite == DIRECT)
    for by_trip, flow in ((True, direct + direct.T), (False, every + every.T)):
        for first in city.customers:
            members = [first]
            ties = flow[first].copy()
            inside = 0.0
            load = city.demand[first]
            worst = None
            while len(members) < len(city.orders):
                ties[members] = -1
                members.append(chosen := int(ties.argmax()))
                inside = inside + ties[chosen]
                load = load + city.demand[chosen]
                ties = ties + flow[chosen]
                needed = ceil(load / city.street.capacity - TOLERANCE) if by_trip else 1
                breach = round(inside - len(members) + needed, 3)
                if breach > (worst[0] if worst else LEAST_VIOLATION):
                    worst = breach, tuple(sorted(members)), by_trip, needed
            if worst:
                yield worst
