"""The decisions of the model, their cost, and their exact timetable as a Schedule."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.two_index.collection import DIRECT, SLACK, Collection

Trip = tuple[int, ...]  # customers. The transfer that follows them goes by the number of the last.
Step = tuple[int, int, int]  # a move's origin, destination and satellite


class Route(NamedTuple):
    street_depot: int
    trips: tuple[Trip, ...]

    def followed_trips(self) -> Iterator[tuple[Trip, int]]:
        """Each trip, with the stop after its transfer."""
        return zip(self.trips, [*(trip[0] for trip in self.trips[1:]), self.street_depot], strict=True)


class VesselRoute(NamedTuple):
    dock: int
    transfers: list[int]


@dataclass
class Solution:
    routes: list[Route] = field(default_factory=list)
    vessel_trips: list[VesselRoute] = field(default_factory=list)
    satellites: dict[int, int] = field(default_factory=dict)  # by transfer
    starts_min: dict[int, float] = field(default_factory=dict)  # these only settle the order at each satellite

    def steps(self) -> Iterator[Step]:
        for route in self.routes:
            yield route.street_depot, route.trips[0][0], DIRECT
            for trip, following in route.followed_trips():
                yield from ((a, b, DIRECT) for a, b in pairwise(trip))
                yield trip[-1], following, self.satellites[trip[-1]]

    def sailings(self, vessel_trip: VesselRoute) -> Iterator[tuple[int, int]]:
        return pairwise(
            [vessel_trip.dock, *(self.satellites[transfer] for transfer in vessel_trip.transfers), vessel_trip.dock]
        )

    def unserved(self, city: Collection) -> set[int]:
        return set(city.customers) - {at for route in self.routes for trip in route.trips for at in trip}

    def cost(self, city: Collection) -> float:
        """With the penalty for unserved orders; infinite if a move is not possible."""
        moves = [city.move(*step) for step in self.steps()]
        cost = sum(move.cost if move else float("inf") for move in moves)
        cost += sum(city.water.costs[a][b] for vessel_trip in self.vessel_trips for a, b in self.sailings(vessel_trip))
        cost += city.water.fixed_cost * len(self.vessel_trips) + sum(
            city.satellite_cost[q] for q in set(self.satellites.values())
        )
        return cost + sum(city.penalty_per_unit * city.demand[at] for at in self.unserved(city))


def schedule_of(problem: Problem, city: Collection, solution: Solution) -> Schedule | None:
    """Timed afresh, free of a solver's rounding; None if the solution was possible only by that rounding."""
    delivers = problem.rules.flow == "delivery"
    starts = _timetable(city, solution, latest=delivers)
    if starts is None:
        return None
    if delivers:
        starts = {
            at: city.horizon_min - start - city.transfer_min[solution.satellites[at]] for at, start in starts.items()
        }
    way = -1 if delivers else 1  # a delivery runs through each list backwards
    schedule = Schedule()
    call_of = dict[int, VesselCall]()
    for vessel_trip in solution.vessel_trips:
        calls = []
        for satellite_at, group in groupby(vessel_trip.transfers[::way], solution.satellites.__getitem__):
            transfers = list(group)
            satellite = problem.satellites[satellite_at]
            span = starts[transfers[0]], starts[transfers[-1]] + city.transfer_min[satellite_at]
            span = (satellite.opens_min, satellite.closes_min) if problem.rules.moored else span
            calls.append(VesselCall(satellite_at, *span))
            call_of |= dict.fromkeys(transfers, calls[-1])
        schedule.vessels.append(VesselDay(0, city.dock_depots[vessel_trip.dock - city.docks.start], [calls]))
    for route in solution.routes:
        day = WorkerDay(city.depot_indices[route.street_depot - city.street_depots.start], [])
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
    satellites = solution.satellites
    windows: dict[object, tuple[float, float]] = {at: (street.earliest[at], street.latest[at]) for at in city.customers}
    windows |= {
        ("transfer", at): (water.earliest[satellite], water.latest[satellite]) for at, satellite in satellites.items()
    }
    for side, fleet, bases in (("street", street, city.street_depots), ("water", water, city.docks)):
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
            return {at: sign * times["transfer", at] for at in satellites}
    return None


def _gaps(city: Collection, solution: Solution) -> Iterator[tuple[object, object, float]]:
    """Pairs of events, and the least time from the start of one to the start of the other."""
    driving = city.street.minutes
    satellites = solution.satellites
    for origin, destination, satellite in solution.steps():
        before = ("street", "out", origin) if origin in city.street_depots else origin
        after = ("street", "home", destination) if destination in city.street_depots else destination
        if satellite == DIRECT:
            yield before, after, city.service_min[origin] + driving[origin][destination]
        else:
            yield before, ("transfer", origin), city.service_min[origin] + driving[origin][city.node(satellite)]
            yield ("transfer", origin), after, city.transfer_min[satellite] + driving[city.node(satellite)][destination]
    for vessel_trip in solution.vessel_trips:
        calls = (("transfer", at) for at in vessel_trip.transfers)
        events = [("water", "out", vessel_trip.dock), *calls, ("water", "home", vessel_trip.dock)]
        for (earlier, later), (a, b) in zip(pairwise(events), solution.sailings(vessel_trip), strict=True):
            yield earlier, later, (city.transfer_min[a] if a in city.satellites else 0.0) + city.water.minutes[a][b]
    for first, second in pairwise(sorted(satellites, key=lambda at: (satellites[at], solution.starts_min[at]))):
        if satellites[first] == satellites[second] and city.transfer_min[satellites[first]]:
            yield ("transfer", first), ("transfer", second), city.transfer_min[satellites[first]]
