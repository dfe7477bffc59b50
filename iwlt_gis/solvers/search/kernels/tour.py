"""Without a clock, the vessels follow one tour of the used satellites, cut into groups.

A group's vessels leave full, one after another, each going on where the last ran empty.
"""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.chance import below
from iwlt_gis.solvers.search.kernels.tables import SLACK, Clockless, Table

_MOST_TRIES = 200  # after the set of used satellites has changed


@kernel
def cut_tour(search: Clockless) -> float:
    """The tour's least cost. ``cuts[end, spare]`` serves ``end`` hubs with so many more vessels than needed."""
    quays = search.quays
    costs = search.water_costs
    capacity = search.vessel.capacity
    visits = search.sums.visits
    cuts = search.cuts
    spares = cuts.shape[1]
    for end in range(visits + 1):
        for spare in range(spares):
            cuts[end, spare].cost = np.inf if end or spare else 0.0
    done = 0.0
    for start in range(visits):
        cost = 0.0
        load = 0.0
        vessels = 0
        here = 0
        fewest_before = np.ceil((done - SLACK) / capacity)
        for end in range(start, visits):
            hub = quays[end].visit
            if load >= vessels * capacity - SLACK:
                cost = cost + costs[here, 0] + search.vessel.price
                vessels = vessels + 1
                here = 0
            cost = cost + costs[here, hub]
            load = load + quays[hub].load
            here = hub
            while load > vessels * capacity + SLACK:
                cost = cost + costs[hub, 0] + costs[0, hub] + search.vessel.price
                vessels = vessels + 1
            extra = 0
            if search.vessel.count < np.inf:
                extra = int(fewest_before + vessels - np.ceil((done + load - SLACK) / capacity))
            for spare in range(spares - extra):
                total = cuts[start, spare].cost + cost + costs[hub, 0]
                cut = cuts[end + 1, spare + extra]
                if total < cut.cost:
                    cut.cost = total
                    cut.start = start
                    cut.spare = spare
        done += quays[quays[start].visit].load
    least = np.inf
    for spare in range(spares):
        least = min(least, cuts[visits, spare].cost)
    return least


@inlined
def _shift(quays: Table, origin: int, destination: int) -> None:
    step = 1 if destination > origin else -1
    for at in range(origin, destination, step):
        quays[at].visit, quays[at + step].visit = quays[at + step].visit, quays[at].visit


@inlined
def _reverse(quays: Table, first: int, last: int) -> None:
    while first < last:
        quays[first].visit, quays[last].visit = quays[last].visit, quays[first].visit
        first = first + 1
        last = last - 1


@kernel
def _list_used(search: Clockless) -> bool:
    """Keep the tour to the hubs that have routes. True if that changed it."""
    quays = search.quays
    sums = search.sums
    visits = 0
    for at in range(sums.visits):
        hub = quays[at].visit
        quays[hub].group = 0 if quays[hub].routes else -1
        if quays[hub].routes:
            quays[visits].visit = hub
            visits = visits + 1
    has_changed = visits != sums.visits
    for hub in range(1, len(quays)):
        if quays[hub].routes and quays[hub].group < 0:
            quays[visits].visit = hub
            quays[hub].group = 0
            visits = visits + 1
            has_changed = True
    sums.visits = visits
    return has_changed


@kernel
def _note_groups(search: Clockless) -> None:
    """Each group's room is kept on its first hub."""
    quays = search.quays
    end = search.sums.visits
    spare = 0
    for other in range(search.cuts.shape[1]):
        if search.cuts[end, other].cost < search.cuts[end, spare].cost:
            spare = other
    while end > 0:
        cut = search.cuts[end, spare]
        load = 0.0
        for at in range(cut.start, end):
            quays[quays[at].visit].group = quays[cut.start].visit
            load = load + quays[quays[at].visit].load
        vessels = np.ceil((load - SLACK) / search.vessel.capacity)
        quays[quays[cut.start].visit].room = vessels * search.vessel.capacity - load
        end = cut.start
        spare = cut.spare


@kernel
def _price_openings(search: Clockless) -> None:
    costs = search.water_costs
    for hub in range(1, len(search.quays)):
        least = costs[0, hub] + costs[hub, 0]
        for at in range(search.sums.visits):
            other = search.quays[at].visit
            least = min(least, costs[other, hub] + costs[hub, 0] - costs[other, 0])
        search.quays[hub].opening_cost = least + (0.0 if search.hubs[hub].is_open else search.hubs[hub].price)


@kernel
def plan_tour(search: Clockless, tries: int) -> float:
    """Bring the tour up to date with the loads, try some changes to it, and give its cost."""
    quays = search.quays
    run = search.run
    if _list_used(search):
        _price_openings(search)
        tries += min(2 * search.sums.visits**2, _MOST_TRIES)
    least = cut_tour(search)
    is_cut = True
    for attempt in range(tries if search.sums.visits > 1 and least > 0 else 0):
        one = below(run, search.sums.visits)
        other = below(run, search.sums.visits)
        for is_undoing in range(2):
            if (attempt + run.steps) % 2:
                _reverse(quays, min(one, other), max(one, other))
            else:
                _shift(quays, other if is_undoing else one, one if is_undoing else other)
            cost = np.inf if is_undoing else cut_tour(search)
            is_cut = cost <= least
            if is_cut:
                least = cost
                break
    if not is_cut:
        cut_tour(search)
    _note_groups(search)
    return least
