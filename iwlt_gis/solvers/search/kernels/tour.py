"""In an untimed problem, the vessels follow one tour of the used satellites, cut into groups.

A group's vessels leave full, one after another, each going on where the last ran empty.
"""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.random_numbers import below
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.untimed import SatelliteRow, UntimedSearch

_MOST_TRIES = 200  # after the set of used satellites has changed


@kernel
def cut_tour(search: UntimedSearch) -> float:
    """The tour's least cost. ``cuts[end, spare]`` serves ``end`` facilities with so many more vessels than needed."""
    satellites = search.satellites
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
        fewest_before = np.ceil((done - EPSILON) / capacity)
        for end in range(start, visits):
            satellite = satellites[end].visit
            if load >= vessels * capacity - EPSILON:
                cost = cost + costs[here, 0] + search.vessel.price
                vessels += 1
                here = 0
            cost = cost + costs[here, satellite]
            load += satellites[satellite].load
            here = satellite
            while load > vessels * capacity + EPSILON:
                cost = cost + costs[satellite, 0] + costs[0, satellite] + search.vessel.price
                vessels += 1
            extra = 0
            if search.vessel.count < np.inf:
                extra = int(fewest_before + vessels - np.ceil((done + load - EPSILON) / capacity))
            for spare in range(spares - extra):
                total = cuts[start, spare].cost + cost + costs[satellite, 0]
                cut = cuts[end + 1, spare + extra]
                if total < cut.cost:
                    cut.cost = total
                    cut.start = start
                    cut.spare = spare
        done += satellites[satellites[start].visit].load
    least = np.inf
    for spare in range(spares):
        least = min(least, cuts[visits, spare].cost)
    return least


@inlined
def _shift(satellites: Table[SatelliteRow], origin: int, destination: int) -> None:
    step = 1 if destination > origin else -1
    for at in range(origin, destination, step):
        satellites[at].visit, satellites[at + step].visit = satellites[at + step].visit, satellites[at].visit


@inlined
def _reverse(satellites: Table[SatelliteRow], first: int, last: int) -> None:
    while first < last:
        satellites[first].visit, satellites[last].visit = satellites[last].visit, satellites[first].visit
        first += 1
        last -= 1


@kernel
def _list_used(search: UntimedSearch) -> bool:
    """Keep the tour to the facilities that have routes. True if that changed it."""
    satellites = search.satellites
    sums = search.sums
    visits = 0
    for at in range(sums.visits):
        satellite = satellites[at].visit
        satellites[satellite].group = 0 if satellites[satellite].routes else -1
        if satellites[satellite].routes:
            satellites[visits].visit = satellite
            visits += 1
    has_changed = visits != sums.visits
    for satellite in range(1, len(satellites)):
        if satellites[satellite].routes and satellites[satellite].group < 0:
            satellites[visits].visit = satellite
            satellites[satellite].group = 0
            visits += 1
            has_changed = True
    sums.visits = visits
    return has_changed


@kernel
def _note_groups(search: UntimedSearch) -> None:
    """Each group's room is kept on its first satellite."""
    satellites = search.satellites
    end = search.sums.visits
    spare = 0
    for other in range(search.cuts.shape[1]):
        if search.cuts[end, other].cost < search.cuts[end, spare].cost:
            spare = other
    while end > 0:
        cut = search.cuts[end, spare]
        load = 0.0
        for at in range(cut.start, end):
            satellites[satellites[at].visit].group = satellites[cut.start].visit
            load += satellites[satellites[at].visit].load
        vessels = np.ceil((load - EPSILON) / search.vessel.capacity)
        satellites[satellites[cut.start].visit].room = vessels * search.vessel.capacity - load
        end = cut.start
        spare = cut.spare


@kernel
def _price_openings(search: UntimedSearch) -> None:
    costs = search.water_costs
    for satellite in range(1, len(search.satellites)):
        least = costs[0, satellite] + costs[satellite, 0]
        for at in range(search.sums.visits):
            other = search.satellites[at].visit
            least = min(least, costs[other, satellite] + costs[satellite, 0] - costs[other, 0])
        search.satellites[satellite].opening_cost = least + (
            0.0 if search.facilities[satellite].is_open else search.facilities[satellite].price
        )


@kernel
def plan_tour(search: UntimedSearch, tries: int) -> float:
    """Bring the tour up to date with the loads, try some changes to it, and give its cost."""
    satellites = search.satellites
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
                _reverse(satellites, min(one, other), max(one, other))
            else:
                _shift(satellites, other if is_undoing else one, one if is_undoing else other)
            cost = np.inf if is_undoing else cut_tour(search)
            is_cut = cost <= least
            if is_cut:
                least = cost
                break
    if not is_cut:
        cut_tour(search)
    _note_groups(search)
    return least
