"""The decisions of the model, their cost, and their exact timetable as a Schedule."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.two_index.collection import DIRECT, SLACK, Collection

Trip = tuple[int, ...]  # customers. The transfer that follows them goes by the number of the last.
Step = tuple[int, int, int]  # a move's origin, destination and quay


class Route(NamedTuple):
    garage: int
    trips: tuple[Trip, ...]

    def followed_trips(self) -> Iterator[tuple[Trip, int]]:
        """Each trip, with the stop after its transfer."""
        return zip(self.trips, [*(trip[0] for trip in self.trips[1:]), self.garage], strict=True)


class Voyage(NamedTuple):
    dock: int
    transfers: list[int]


@dataclass
class Solution:
    routes: list[Route] = field(default_factory=list)
    voyages: list[Voyage] = field(default_factory=list)
    quays: dict[int, int] = field(default_factory=dict)  # by transfer
    starts_min: dict[int, float] = field(default_factory=dict)  # these only settle the order at each quay

    def steps(self) -> Iterator[Step]:
        for route in self.routes:
            yield route.garage, route.trips[0][0], DIRECT
            for trip, following in route.followed_trips():
                yield from ((a, b, DIRECT) for a, b in pairwise(trip))
                yield trip[-1], following, self.quays[trip[-1]]

    def sailings(self, voyage: Voyage) -> Iterator[tuple[int, int]]:
        return pairwise([voyage.dock, *(self.quays[transfer] for transfer in voyage.transfers), voyage.dock])

    def unserved(self, city: Collection) -> set[int]:
        return set(city.customers) - {at for route in self.routes for trip in route.trips for at in trip}

    def cost(self, city: Collection) -> float:
        """With the penalty for unserved orders; infinite if a move is not possible."""
        moves = [city.move(*step) for step in self.steps()]
        cost = sum(move.cost if move else float("inf") for move in moves)
        cost += sum(city.water.costs[a][b] for voyage in self.voyages for a, b in self.sailings(voyage))
        cost += city.water.fixed_cost * len(self.voyages) + sum(city.quay_cost[q] for q in set(self.quays.values()))
        return cost + sum(city.penalty_per_unit * city.demand[at] for at in self.unserved(city))


def schedule_of(problem: Problem, city: Collection, solution: Solution) -> Schedule | None:
    """Timed afresh, free of a solver's rounding; None if the solution was possible only by that rounding."""
    delivers = problem.rules.flow == "delivery"
    starts = _timetable(city, solution, latest=delivers)
    if starts is None:
        return None
    if delivers:
        starts = {at: city.horizon_min - start - city.transfer_min[solution.quays[at]] for at, start in starts.items()}
    way = -1 if delivers else 1  # a delivery runs through each list backwards
    schedule = Schedule()
    call_of = dict[int, VesselCall]()
    for voyage in solution.voyages:
        calls = []
        for quay, group in groupby(voyage.transfers[::way], solution.quays.__getitem__):
            transfers = list(group)
            satellite = problem.satellites[quay]
            span = starts[transfers[0]], starts[transfers[-1]] + city.transfer_min[quay]
            span = (satellite.opens_min, satellite.closes_min) if problem.rules.moored else span
            calls.append(VesselCall(quay, *span))
            call_of |= dict.fromkeys(transfers, calls[-1])
        schedule.vessels.append(VesselDay(0, city.dock_depots[voyage.dock - city.docks.start], [calls]))
    for route in solution.routes:
        day = WorkerDay(city.garage_depots[route.garage - city.garages.start], [])
        for trip in route.trips[::way]:
            stops = [(city.orders[at], city.demand[at]) for at in trip[::way]]
            call = call_of[trip[-1]]
            handover = Handover(starts[trip[-1]], sum(load for _, load in stops), call)
            day.trips.append(StreetTrip(0, call.satellite, stops, [handover]))
        schedule.workers.append(day)
    return schedule


def _timetable(city: Collection, solution: Solution, *, latest: bool) -> dict[int, float] | None:
    """The start of each transfer, all as early or all as late as can be."""
    street = city.street
    water = city.water
    quays = solution.quays
    windows: dict[object, tuple[float, float]] = {at: (street.earliest[at], street.latest[at]) for at in city.customers}
    windows |= {("transfer", at): (water.earliest[quay], water.latest[quay]) for at, quay in quays.items()}
    for side, fleet, bases in (("street", street, city.garages), ("water", water, city.docks)):
        windows |= {(side, end, at): (fleet.earliest[at], fleet.latest[at]) for at in bases for end in ("out", "home")}
    gaps = list(_gaps(city, solution))
    sign = -1 if latest else 1  # the latest times are the earliest, with the clock reversed
    begins, ends = (1, 0) if latest else (0, 1)
    times = {event: sign * window[begins] for event, window in windows.items()}
    for _ in range(len(times) + 1):
        is_settled = True
        for before, after, minutes in reversed(gaps) if latest else gaps:
            known, pushed = (after, before) if latest else (before, after)
            if times[known] + minutes > times[pushed]:
                times[pushed] = times[known] + minutes
                is_settled = False
        if any(times[event] > sign * window[ends] + 5 * SLACK for event, window in windows.items()):
            return None
        if is_settled:
            return {at: sign * times["transfer", at] for at in quays}
    return None


def _gaps(city: Collection, solution: Solution) -> Iterator[tuple[object, object, float]]:
    """Pairs of events, and the least time from the start of one to the start of the other."""
    driving = city.street.minutes
    quays = solution.quays
    for origin, destination, quay in solution.steps():
        before = ("street", "out", origin) if origin in city.garages else origin
        after = ("street", "home", destination) if destination in city.garages else destination
        if quay == DIRECT:
            yield before, after, city.service_min[origin] + driving[origin][destination]
        else:
            yield before, ("transfer", origin), city.service_min[origin] + driving[origin][city.node(quay)]
            yield ("transfer", origin), after, city.transfer_min[quay] + driving[city.node(quay)][destination]
    for voyage in solution.voyages:
        calls = (("transfer", at) for at in voyage.transfers)
        events = [("water", "out", voyage.dock), *calls, ("water", "home", voyage.dock)]
        for (earlier, later), (a, b) in zip(pairwise(events), solution.sailings(voyage), strict=True):
            yield earlier, later, (city.transfer_min[a] if a in city.quays else 0.0) + city.water.minutes[a][b]
    for first, second in pairwise(sorted(quays, key=lambda at: (quays[at], solution.starts_min[at]))):
        if quays[first] == quays[second] and city.transfer_min[quays[first]]:
            yield ("transfer", first), ("transfer", second), city.transfer_min[quays[first]]
