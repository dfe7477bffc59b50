"""A day's transfers with their times, and who makes which trips."""

from collections import defaultdict
from dataclasses import dataclass

from iwlt_gis.solvers.common.records import Records
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.dispatch import NONE, DispatchTables
from iwlt_gis.solvers.staged.street_trips import PooledTrip

Duty = tuple[int, list[int]]  # a depot, and the trips that one vessel or vehicle makes from it


@dataclass(frozen=True, eq=False)
class Timetable:
    events: Records  # those of a satellite are in the dispatcher's order
    vessels: list[Duty]
    workers: list[Duty]


def dispatched(day: DispatchTables) -> Timetable:
    events = day.events[: day.policy["events"][0]].copy()
    vessels = defaultdict(list)
    workers = defaultdict(list)
    for vessel_trip in day.launches.tolist():
        vessels[day.vessel_trips[["depot", "vessel"]][vessel_trip].item()].append(vessel_trip)
    for worker, trip in events[["worker", "trip"]][events["trip"] != NONE].tolist():
        workers[int(day.workers["street_depot"][worker]), worker].append(trip)
    duties = ([(depot, trips) for (depot, _), trips in fleet.items()] for fleet in (vessels, workers))
    return Timetable(events, *duties)


def schedule_of(city: City, day: DispatchTables, trips: list[PooledTrip], timetable: Timetable) -> Schedule:
    calls: dict[int, VesselCall] = {}
    street_trips = {}
    for satellite, at, trip, _, quantity, start_min, end_min in timetable.events.tolist():
        call = None if at == NONE else calls.setdefault(at, VesselCall(satellite, start_min, end_min))
        if call:
            call.end_min = end_min
            if trip == NONE:
                call.lots.append((start_min, quantity))
        if trip != NONE:
            stops = [(order, city.problem.orders[order].demand) for order in trips[trip].orders]
            street_trips[trip] = StreetTrip(0, satellite, stops, [Handover(start_min, quantity, call, call is None)])
    vessel_trips = defaultdict(list)
    for at, vessel_trip in enumerate(day.calls["vessel_trip"].tolist()):
        vessel_trips[vessel_trip].append(calls[at])
    return Schedule(
        [VesselDay(0, depot, [vessel_trips[at] for at in made]) for depot, made in timetable.vessels],
        [WorkerDay(depot, [street_trips[at] for at in made]) for depot, made in timetable.workers],
    )
