"""A day's transfers with their times, and who makes which trips."""

from collections import defaultdict
from dataclasses import dataclass

from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.dispatch import NONE, DispatchTables, EventRow
from iwlt_gis.solvers.staged.street_trips import PooledTrip

Duty = tuple[int, list[int]]  # a depot, and the trips that one vessel or vehicle makes from it


@dataclass(frozen=True, eq=False)
class Timetable:
    events: Table[EventRow]  # those of a satellite are in the dispatcher's order
    vessels: list[Duty]
    workers: list[Duty]


def dispatched(day: DispatchTables) -> Timetable:
    events = day.events[: day.policy["events"][0]].copy()
    vessels = defaultdict(list)
    workers = defaultdict(list)
    for vessel_trip in day.launches.tolist():
        row = day.vessel_trips[vessel_trip]
        vessels[int(row.depot), int(row.vessel)].append(vessel_trip)
    for event in events[events["trip"] != NONE]:
        workers[int(day.workers[event.worker].street_depot), int(event.worker)].append(int(event.trip))
    duties = ([(depot, trips) for (depot, _), trips in fleet.items()] for fleet in (vessels, workers))
    return Timetable(events, *duties)


def schedule_of(city: City, day: DispatchTables, trips: list[PooledTrip], timetable: Timetable) -> Schedule:
    calls: dict[int, VesselCall] = {}
    street_trips = {}
    columns = (
        timetable.events[name].tolist() for name in ("satellite", "call", "trip", "quantity", "start_min", "end_min")
    )
    for satellite, at, trip, quantity, start_min, end_min in zip(*columns, strict=True):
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
