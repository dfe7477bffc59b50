"""A day's transfers with their times, and who makes which trips."""

from collections import defaultdict
from dataclasses import dataclass

from iwlt_gis.solvers.common.records import Records
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.dispatch import NONE, Day
from iwlt_gis.solvers.staged.street_trips import Trip

Duty = tuple[int, list[int]]  # a depot, and the trips that one vessel or vehicle makes from it


@dataclass(frozen=True, eq=False)
class Timetable:
    events: Records  # those of a satellite are in the dispatcher's order
    vessels: list[Duty]
    workers: list[Duty]


def dispatched(day: Day) -> Timetable:
    events = day.events[: day.policy["events"][0]].copy()
    vessels = defaultdict(list)
    workers = defaultdict(list)
    for voyage in day.launches.tolist():
        vessels[day.voyages[["depot", "vessel"]][voyage].item()].append(voyage)
    for worker, trip in events[["worker", "trip"]][events["trip"] != NONE].tolist():
        workers[int(day.workers["garage"][worker]), worker].append(trip)
    duties = ([(depot, trips) for (depot, _), trips in fleet.items()] for fleet in (vessels, workers))
    return Timetable(events, *duties)


def schedule_of(city: City, day: Day, trips: list[Trip], timetable: Timetable) -> Schedule:
    calls: dict[int, VesselCall] = {}
    street_trips = {}
    for quay, at, trip, _, quantity, start_min, end_min in timetable.events.tolist():
        call = None if at == NONE else calls.setdefault(at, VesselCall(quay, start_min, end_min))
        if call:
            call.end_min = end_min
            if trip == NONE:
                call.lots.append((start_min, quantity))
        if trip != NONE:
            stops = [(order, city.problem.orders[order].demand) for order in trips[trip].orders]
            street_trips[trip] = StreetTrip(0, quay, stops, [Handover(start_min, quantity, call, call is None)])
    voyages = defaultdict(list)
    for at, voyage in enumerate(day.calls["voyage"].tolist()):
        voyages[voyage].append(calls[at])
    return Schedule(
        [VesselDay(0, depot, [voyages[at] for at in made]) for depot, made in timetable.vessels],
        [WorkerDay(depot, [street_trips[at] for at in made]) for depot, made in timetable.workers],
    )
