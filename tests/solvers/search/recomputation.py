"""Take steps one at a time, and compare all that they mend with figures worked out from nothing.

Run as a module under NUMBA_DISABLE_JIT=1, it does so in plain Python, where every index is checked.
"""

import sys
from math import inf

import numpy as np
import pytest

from iwlt_gis.model.checker import violations
from iwlt_gis.model.kpis import score
from iwlt_gis.solvers.common.write_out import write_out
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.search.encoding.decode import decode
from iwlt_gis.solvers.search.encoding.encode import encode
from iwlt_gis.solvers.search.kernels.anneal import ANNEAL
from iwlt_gis.solvers.search.kernels.moves.ways import ALL_WAYS
from iwlt_gis.solvers.search.kernels.records.plan import CALL, END, FREE, NONE, TRIP
from iwlt_gis.solvers.search.timed.first_plans import build_first_plans
from iwlt_gis.solvers.search.timed.rounds import TimedWalker
from iwlt_gis.solvers.search.walker import StopSignal
from tests.random_problems import random_problem
from tests.workable_problems import workable_problem

ONE_TIER = ("cost", "weighted", "minutes")  # so that the search's cost is the plan's score


class Bounded(np.ndarray):
    """NumPy refuses an index past the end, but reads -1 as the last row. In a kernel -1 means none."""

    def __getitem__(self, key):
        refuse_negative(key)
        return super().__getitem__(key)

    def __setitem__(self, key, value):
        refuse_negative(key)
        super().__setitem__(key, value)


def refuse_negative(key):
    for index in key if isinstance(key, tuple) else (key,):
        if isinstance(index, int | np.integer) and index < 0:
            raise IndexError(f"Index {index} is before the start.")


def bounded(tables):
    return tables._replace(
        **{name: part.view(Bounded) for name, part in tables._asdict().items() if isinstance(part, np.ndarray)}
    )


def walker_of(seed, **fixed):
    """None if nothing can be served."""
    generate = random_problem if seed % 4 == 1 else workable_problem
    encoded = encode(generate(seed, objective=ONE_TIER[seed % len(ONE_TIER)], **fixed))
    budget = Budget(Limits(iterations=1))
    return encoded and TimedWalker(encoded, np.random.SeedSequence(seed), budget, StopSignal())


def follow(walker, steps, between_looks=1):
    """Gives the number of different plans that were compared."""
    walker.run.best_shortfall = inf
    walker.run.best_cost = inf
    list(build_first_plans(walker))
    seen = set()
    for _ in range(steps):
        compare(walker.encoded.problem, walker.search)
        seen.add((float(walker.totals.cost), float(walker.totals.lateness)))
        # So hot that most changes are kept, late ones too.
        walker.advance(ANNEAL, np.array(ALL_WAYS), between_looks, 10 * walker.weights.coarse)
    return len(seen)


def compare(problem, search):
    events = {at: event for at, event in enumerate(search.events[: search.totals.events]) if event.role != FREE}
    early, late = times_of(events)
    assert {at: event.early for at, event in events.items()} == pytest.approx(early, abs=1e-5)
    assert {at: event.late for at, event in events.items()} == pytest.approx(late, abs=1e-5)
    if search.rules.has_duties and search.totals.lateness == 0:
        ends = {
            at: max(early[at], event.floor - event.lag) for at, event in events.items() if ends_a_day(events, event)
        }
        planned = times_of(events, ends)[1]
        assert {at: event.planned for at, event in events.items()} == pytest.approx(planned, abs=1e-5)
    trips = [event for event in events.values() if event.role == TRIP]
    assert search.totals.travel_cost == pytest.approx(sum(trip.cost for trip in trips), abs=1e-6)
    for at, facility in enumerate(search.facilities):
        assert facility.load == pytest.approx(sum(trip.load for trip in trips if trip.satellite == at), abs=1e-6)
    plan = write_out(problem, decode(problem, search))
    if search.totals.lateness == 0:
        assert violations(problem, plan) == []
    if search.totals.lateness == 0 or not search.rules.has_duties:
        compare_cost(problem, search, score(problem, plan)[1])


def compare_cost(problem, search, true_cost):
    rules = problem.rules
    weight = problem.objective[0].get("cost", 0)
    cost = search.totals.cost + weight * sum(depot.fixed_cost for depot in problem.depots if depot.is_open)
    if rules.nights and not rules.paid_duty:
        # The search does not follow each leg and visit into the night.
        assert cost - search.totals.duty_cost - 1e-4 <= true_cost <= rules.night_factor * cost + 1e-4
    elif rules.paid_duty and any(order.breaks for order in problem.orders):
        assert true_cost <= cost + 1e-4  # a visit may be written out in an earlier opening
    else:
        assert cost == pytest.approx(true_cost, abs=1e-4)


def ends_a_day(events, event):
    return event.next == NONE and events[event.mate].role in (TRIP, CALL)


def times_of(events, dues=None):
    """The earliest and the latest times, as longest paths through the whole graph."""
    early = {at: max(event.release, event.not_before) for at, event in events.items()}
    late = {at: min(event.due, (dues or {}).get(at, inf)) for at, event in events.items()}
    arcs = []
    for at, event in events.items():
        if event.next != NONE:
            arcs.append((at, event.next, event.lag))
            early[event.next] = max(early[event.next], event.floor)
        if event.lane_next != NONE:
            arcs.append((at, event.lane_next, event.work))
        if event.source != NONE:
            source = events[event.source]
            arcs += [(event.source, at, source.work), (at, source.mate, event.hold)]
            early[source.mate] = max(early[source.mate], event.hold_floor)
        if event.role == END and events[event.mate].role == CALL and event.stay < inf:
            arcs.append((at, event.mate, -event.stay))
    for _ in events:
        before = dict(early), dict(late)
        for first, second, minutes in arcs:
            early[second] = max(early[second], early[first] + minutes)
            late[first] = min(late[first], late[second] - minutes)
        if (early, late) == before:
            break
    return early, late


if __name__ == "__main__":
    compared = 0
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        if walker := walker_of(seed, orders=5):
            walker.search = bounded(walker.search)
            compared += follow(walker, int(sys.argv[3]))
    print(compared)
