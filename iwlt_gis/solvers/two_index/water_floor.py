"""The least that the water can cost, given only which satellites are used."""

from functools import cache
from math import inf

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from iwlt_gis.solvers.two_index.collection import Collection

MOST_SATELLITES = 8  # every subset of them is listed


def water_floors(city: Collection, fewest_vessels: int) -> dict[frozenset[int], float]:
    """For sets of satellites: the cheapest vessel trips that call at them all, whatever their loads and times.

    Where there are many satellites, it tells apart only those that are dearest to reach; the others are free to use.
    """
    costs = np.array(city.water.costs)
    alone = {
        satellite: min(costs[dock, satellite] + costs[satellite, dock] for dock in city.docks)
        for satellite in city.satellites
    }
    usable = sorted(city.usable_satellites, key=lambda satellite: -alone[satellite])
    satellites = usable[:MOST_SATELLITES]
    others = usable[MOST_SATELLITES:]
    is_barge = all(costs[a, b] == inf for a in usable for b in usable if a != b)
    legs = costs if is_barge else floyd_warshall(csgraph_from_dense(costs, null_value=inf))

    def members(subset: int) -> list[int]:
        return [at for at in range(len(satellites)) if subset >> at & 1]

    @cache
    def path(dock: int, subset: int, last: int) -> float:
        rest = subset & ~(1 << last)
        ways = (path(dock, rest, before) + legs[satellites[before], satellites[last]] for before in members(rest))
        return float(min(ways) if rest else legs[dock, satellites[last]])

    @cache
    def vessel_trip(subset: int) -> float:
        ways = (
            path(dock, subset, last) + legs[satellites[last], dock] for dock in city.docks for last in members(subset)
        )
        return float(city.water.fixed_cost + min(ways))

    @cache
    def vessel_trips(subset: int, number: int) -> float:
        """Exactly this many, no two of them calling at the same satellite."""
        if not subset or not number:
            return 0.0 if not subset and not number else inf
        lowest = subset & -subset
        parts = (part for part in range(lowest, subset + 1, 2 * lowest) if part & subset == part)
        return min(vessel_trip(part) + vessel_trips(subset ^ part, number - 1) for part in parts)

    floors = {}
    for subset in range(1 << len(satellites)):
        cheapest = [vessel_trip(1 << at) for at in members(subset)]
        cheapest += [city.water.fixed_cost + min(legs[d, q] + legs[q, d] for d in city.docks) for q in others]
        spare = min(cheapest, default=inf)
        floor = min(
            vessel_trips(subset, number) + (spare * (fewest_vessels - number) if number < fewest_vessels else 0.0)
            for number in range(len(members(subset)) + 1)
        )
        if floor < inf:
            floors[frozenset(satellites[at] for at in members(subset))] = floor
    return floors
