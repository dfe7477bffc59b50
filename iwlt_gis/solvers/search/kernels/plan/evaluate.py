"""What a whole plan costs, and how it compares with the one before."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.plan.duty import evaluate_duties
from iwlt_gis.solvers.search.kernels.plan.links import call_of, waste_of
from iwlt_gis.solvers.search.kernels.records.plan import CALL, FREE, NONE, TRIP
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.tables import Search


@kernel
def evaluate(search: Search) -> None:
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
            lateness += max(event.early - event.due - EPSILON, 0.0)
        if event.role == TRIP:
            cost += event.cost
            served += event.load + waste_of(events, event)
            faults += event.is_faulty
            trips += 1
            stops += event.stops
        elif event.role == CALL and rules.one_vessel:
            faults += event.owner != events[call_of(events, search.facilities[event.satellite].sources)].owner
    for at in range(totals.vessels):
        cost += search.vessels[at].cost
        faults += search.vessels[at].faults
    for at in range(totals.workers * len(search.types) if rules.has_ranges else 0):
        faults += search.shifts[at].length_m > search.types[at % len(search.types)].range_m + EPSILON
    for at in range(len(search.types)):
        cost = cost + search.types[at].used * search.types[at].price
        faults = faults + (search.types[at].used > search.types[at].count)
    for at in range(len(search.classes)):
        kind = search.classes[at]
        cost = cost + kind.used * kind.price
        faults = faults + (kind.used > kind.count)
    for at in range(rules.first_satellite):
        depot = search.facilities[at]
        cost += depot.price if depot.vessels or depot.staff else 0.0
    faults += totals.open_depots > rules.max_depots
    for at in range(rules.first_satellite, len(search.facilities)):
        satellite = search.facilities[at]
        if satellite.is_open or satellite.sources != NONE:
            cost += satellite.staff * rules.crew_price + satellite.price
            faults += satellite.stock > satellite.storage + EPSILON
    if rules.has_duties:
        totals.duty_cost, overtime_min = evaluate_duties(search)
        cost += totals.duty_cost
        lateness += overtime_min
    totals.cost = cost + rules.unserved_price * max(rules.demand - served - EPSILON, 0.0)
    totals.lateness = lateness
    totals.served = served
    totals.faults = faults
    totals.trips = trips
    totals.stops = stops
    totals.shortfall = rules.target - served if rules.target - served > EPSILON else 0.0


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
    if abs(lost) > EPSILON:
        loss += search.rules.shortfall_price * np.sign(lost) * max(abs(lost), search.rules.least_quantity)
    return loss + run.penalty * (totals.lateness - lateness)
