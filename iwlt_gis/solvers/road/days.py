"""First trips by savings, and the packing of trips into working days."""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import inf

import numpy as np

from iwlt_gis.solvers.road.area import SLACK, Area, RoadTrip
from iwlt_gis.solvers.road.shifts import Shift, best_start, fits, score, start_matters

NEIGHBOURS = 20


def savings_trips(area: Area) -> tuple[list[RoadTrip], list[RoadTrip]]:
    """Clarke and Wright's trips; and, apart, those of the stops that must go alone."""
    lone = [trip for at in area.first_choices if at not in area.routable and (trip := area.cheapest_trip((at,)))]
    starting = {at: trip for at, trip in area.routable.items() if at in area.first_choices}
    ending = dict(starting)
    for last, first in _pairs_by_saving(area, list(starting)):
        if last not in ending or first not in starting or ending[last] is starting[first]:
            continue
        stops = ending[last].stops + starting[first].stops
        if joined := area.cheapest_trip(stops, as_if_full=True):
            del ending[last], starting[first]
            starting[stops[0]] = ending[stops[-1]] = joined
    return list(starting.values()), lone


def _pairs_by_saving(area: Area, stops: list[int]) -> Iterator[tuple[int, int]]:
    room = max((kind.capacity for kind in area.kinds.values()), default=0)
    shared = np.array([at for at in stops if area.stops[at].size < room])
    if len(shared) < 2:
        return
    rows = [area.stops[at].row for at in shared]
    depots = len(area.depots)
    lengths_m = np.minimum.reduce(list(area.lengths_m.values()))
    between_m = lengths_m[np.ix_(rows, rows)]
    first = np.argsort(between_m, axis=1, kind="stable")[:, : NEIGHBOURS + 1]
    last = np.broadcast_to(np.arange(len(shared))[:, None], first.shape).ravel()
    first = first.ravel()
    home_m = lengths_m[rows, :depots].min(axis=1)
    out_m = lengths_m[:depots, rows].min(axis=0)
    order = np.argsort(between_m[last, first] - home_m[last] - out_m[first], kind="stable")
    yield from zip(shared[last[order]].tolist(), shared[first[order]].tolist(), strict=True)


def packed_days(
    area: Area, trips: list[RoadTrip], begun: Iterable[Shift] = (), *, as_if_full: bool = False
) -> list[Shift]:
    """Longest trip first, each into the first day with room. Trips for which no vehicle is left are dropped."""
    days = [list(day) for day in begun]
    timed = filter(None, (area.trip(trip.kind, trip.depot, trip.stops, as_if_full=as_if_full) for trip in trips))
    for trip in sorted(timed, key=lambda trip: -trip.busy_min):
        if not any(_insert(area, day, trip) for day in days):
            days.append([trip])
    days.sort(key=lambda day: -sum(trip.volume for trip in day))
    for at in reversed(range(len(days))):
        days = _without_day(area, days, at, as_if_full)
    return _within_counts(area, days, as_if_full)


def _insert(area: Area, day: Shift, trip: RoadTrip) -> bool:
    if (day[0].kind, day[0].depot) != (trip.kind, trip.depot) or not area.kinds[trip.kind].multi_trip:
        return False
    # Most days are plainly full: the work would end after the last moment at which any of it may.
    opens_min = area.problem.depots[area.depots[trip.depot]].opens_min
    trips = (*day, trip)
    if opens_min + sum(t.busy_min for t in trips) > max(t.latest_start_min + t.busy_min for t in trips) + SLACK:
        return False
    if sum(other.length_m for other in day) + trip.length_m > area.kinds[trip.kind].range_m:
        return False
    place = _cheapest_place(area, day, trip) if start_matters(area.problem.rules) else _last_place(day, trip)
    if place is not None:
        day.insert(place, trip)
    return place is not None


def _cheapest_place(area: Area, day: Shift, trip: RoadTrip) -> int | None:
    """None if the waiting costs more than another driver would, as long as there are drivers enough."""
    shifts = {at: [*day[:at], trip, *day[at:]] for at in range(len(day), -1, -1)}
    prices = {at: best_start(area, shift)[1] for at, shift in shifts.items() if fits(area, shift)}
    place = min(prices, key=prices.__getitem__, default=None)
    if place is None or area.counts[trip.kind] < inf:
        return place
    apart = area.fixed_price[trip.kind] + best_start(area, day)[1] + best_start(area, [trip])[1]
    return place if prices[place] <= apart + SLACK else None


def _last_place(day: Shift, trip: RoadTrip) -> int | None:
    """The last position in a feasible day at which the trip is in time, and leaves the later ones so."""
    free_from_min = [-inf]
    for other in day:
        free_from_min.append(other.end_min(free_from_min[-1]))
    needed_at_min = inf
    for at in range(len(day), -1, -1):
        if at < len(day):
            needed_at_min = min(day[at].latest_start_min, needed_at_min - day[at].busy_min)
        start_min = free_from_min[at]
        if start_min <= trip.latest_start_min + SLACK and trip.end_min(start_min) <= needed_at_min + SLACK:
            return at
    return None


def _rehome(area: Area, days: list[Shift], trip: RoadTrip, as_if_full: bool) -> bool:
    """Give the trip to any day that has room, whatever its depot and type."""
    bases = dict.fromkeys((day[0].kind, day[0].depot) for day in days)
    versions = filter(None, (area.trip(*base, trip.stops, as_if_full=as_if_full) for base in bases))
    return any(_insert(area, day, version) for version in sorted(versions, key=area.trip_price) for day in days)


def _without_day(area: Area, days: list[Shift], at: int, as_if_full: bool) -> list[Shift]:
    others = [list(day) for other, day in enumerate(days) if other != at]
    dissolves = all(_rehome(area, others, trip, as_if_full) for trip in days[at])
    return others if dissolves and score(area, others) < score(area, days) else days


def _within_counts(area: Area, days: list[Shift], as_if_full: bool) -> list[Shift]:
    kept: list[Shift] = []
    used: Counter[int] = Counter()
    spare: list[RoadTrip] = []
    for day in days:
        used[day[0].kind] += 1
        if used[day[0].kind] <= area.counts[day[0].kind]:
            kept.append(day)
        else:
            spare += day
    for trip in spare:
        _rehome(area, kept, trip, as_if_full)
    return kept
