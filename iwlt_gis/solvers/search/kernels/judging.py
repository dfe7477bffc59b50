"""What a whole plan costs, and how it compares with the one before."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.edits import call_of
from iwlt_gis.solvers.search.kernels.tables import CALL, FREE, NONE, SLACK, TRIP, Search


@kernel
def judge(search: Search) -> None:
    """Add up the cost, the lateness and the broken rules."""
    events = search.events
    rules = search.rules
    totals = search.totals
    cost = 0.0
    lateness = 0.0
    served = 0.0
    faults = 0
    trips = 0
    stops = 0
    for at in range(1, totals.events):
        event = events[at]
        if event.role != FREE:
            lateness += max(event.early - event.due - SLACK, 0.0)
        if event.role == TRIP:
            cost = cost + event.cost
            served = served + event.load
            faults = faults + event.faults
            trips = trips + 1
            stops = stops + event.stops
        elif event.role == CALL and rules.one_vessel:
            faults += event.owner != events[call_of(events, search.hubs[event.hub].sources)].owner
    for at in range(totals.vessels):
        cost = cost + search.vessels[at].cost
        faults = faults + search.vessels[at].faults
    for at in range(totals.workers * len(search.types) if rules.has_ranges else 0):
        faults += search.shifts[at].length_m > search.types[at % len(search.types)].range_m + SLACK
    for at in range(len(search.types)):
        cost = cost + search.types[at].used * search.types[at].price
        faults = faults + (search.types[at].used > search.types[at].count)
    for at in range(len(search.classes)):
        kind = search.classes[at]
        cost = cost + kind.used * kind.price
        faults = faults + (kind.used > kind.count)
    for at in range(rules.first_satellite, len(search.hubs)):
        hub = search.hubs[at]
        cost += hub.staff * rules.crew_price + (hub.price if hub.is_open or hub.sources != NONE else 0.0)
    totals.cost = cost + rules.unserved_price * max(rules.demand - served - SLACK, 0.0)
    totals.lateness = lateness
    totals.served = served
    totals.faults = faults
    totals.trips = trips
    totals.stops = stops
    totals.shortfall = rules.target - served if rules.target - served > SLACK else 0.0


@inlined
def loss_since(search: Search, cost: float, lateness: float, served: float) -> float:
    """How much worse the working plan is than one with these figures."""
    run = search.run
    totals = search.totals
    loss = totals.cost - cost
    lost = min(served, run.enough) - min(totals.served, run.enough)
    if totals.lateness > lateness:
        # Otherwise any lateness would do to save a vessel, and could never be mended.
        loss = max(loss, -run.credit)
    if abs(lost) > SLACK:
        loss += search.rules.shortfall_price * np.sign(lost) * max(abs(lost), search.rules.least_quantity)
    return loss + run.penalty * (totals.lateness - lateness)
