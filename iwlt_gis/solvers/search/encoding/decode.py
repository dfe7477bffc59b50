"""The kernels' plan as a Schedule."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.search.encoding.geography import is_mirrored
from iwlt_gis.solvers.search.kernels.records.plan import (
    CALL,
    LOT,
    NONE,
    PICKUP,
    WASTE_LOT,
    EventRow,
    VesselRow,
    WorkerRow,
)
from iwlt_gis.solvers.search.kernels.records.tables import Search


def decode(problem: Problem, search: Search) -> Schedule:
    schedule = _Decoder(problem, search).schedule()
    if problem.rules.paid_duty:  # the published cases keep every call, as their papers count them
        _join_calls_in_a_row(schedule)
    return schedule


def _join_calls_in_a_row(schedule: Schedule) -> None:
    """A vessel that does not leave its berth makes one call."""
    joined: dict[VesselCall | None, VesselCall] = {}
    for calls in (calls for vessel in schedule.vessels for calls in vessel.trips):
        for before, call in pairwise(calls):
            first = joined.get(before, before)
            if call.satellite == first.satellite and call.start_min <= first.end_min + TOLERANCE:
                first.end_min = call.end_min
                first.lots += call.lots
                first.waste_lots += call.waste_lots
                joined[call] = first
        calls[:] = [call for call in calls if call not in joined]
    for trip in (trip for worker in schedule.workers for trip in worker.trips):
        for handover in (*trip.handovers, *trip.returns):
            handover.call = joined.get(handover.call, handover.call)


class _Decoder:
    def __init__(self, problem: Problem, search: Search) -> None:
        self.problem = problem
        self.search = search
        self.events = search.events
        self.order = -1 if is_mirrored(problem) else 1
        self.calls: dict[int, VesselCall] = {}

    def schedule(self) -> Schedule:
        vessels = self.search.vessels[: self.search.totals.vessels]
        workers = self.search.workers[: self.search.totals.workers]
        return Schedule(
            [self._vessel(vessel) for vessel in vessels if vessel.first != NONE],
            [self._worker(worker) for worker in workers if worker.first != NONE],
        )

    def _day(self, at: int) -> Iterator[int]:
        while at != NONE:
            yield int(at)
            at = self.events[self.events[at].mate].next

    def _span(self, event: EventRow, minutes: float) -> tuple[float, float]:
        if self.order > 0:
            return float(event.planned), float(event.planned + minutes)
        # The latest times of a mirrored plan are the earliest of the real one.
        time = event.planned if self.search.rules.has_duties else event.late
        return -float(time + minutes), -float(time)

    def _vessel(self, vessel: VesselRow) -> VesselDay:
        trips: list[list[VesselCall]] = []
        for at in self._day(vessel.first):
            if self.events[at].starts_trip:
                trips.append([])
            self.calls[at] = self._call(self.events[at])
            trips[-1].append(self.calls[at])
        trips = [calls[:: self.order] for calls in trips[:: self.order]]
        return VesselDay(int(vessel.kind), int(vessel.depot), trips)

    def _call(self, call: EventRow) -> VesselCall:
        """The vessel lies at the berth only from its first transfer until it is free to go."""
        made = VesselCall(int(call.satellite) - self.problem.first_satellite, inf, -inf)
        at = call.member
        while at != NONE:
            member = self.events[at]
            start, end = self._span(member, member.hold)
            made.start_min = min(made.start_min, start)
            made.end_min = max(made.end_min, end, float(member.hold_floor))
            if member.role == LOT:
                made.lots.append((start, float(member.load)))
            elif member.role == PICKUP:
                made.waste_lots.append((start, float(member.load)))
            at = member.sibling
        if self.problem.rules.moored:
            made.start_min = self.problem.satellites[made.satellite].opens_min
            made.end_min = self.problem.satellites[made.satellite].closes_min
        return made

    def _worker(self, worker: WorkerRow) -> WorkerDay:
        trips = [self._trip(self.events[at]) for at in self._day(worker.first)]
        return WorkerDay(None if worker.kind < 0 else int(worker.home), trips[:: self.order])

    def _trip(self, trip: EventRow) -> StreetTrip:
        jobs = []
        at = trip.first_job
        while at >= 0:
            jobs.append(self.search.jobs[at])
            at = self.search.stops[at].next
        made = StreetTrip(
            int(trip.kind),
            int(trip.satellite) - self.problem.first_satellite,
            [(int(job.order), float(job.quantity)) for job in jobs[:: self.order]],
            self._handovers(trip),
            start_min=self._start_min(trip),
        )
        if self.search.rules.takes_waste:
            made.pickups = [float(job.waste) for job in jobs]
            made.returns = self._handovers(self.events[trip.mate])
        return made

    def _handovers(self, event: EventRow) -> list[Handover]:
        if event.source == NONE:
            return []
        source = self.events[event.source]
        transfer = self.events[source.mate] if source.role == WASTE_LOT else source
        is_stored = bool(source.role != CALL)
        call = self.calls[int(transfer.source if is_stored else event.source)]
        return [Handover(self._span(event, event.work)[0], float(event.load), call, is_stored)]

    def _start_min(self, trip: EventRow) -> float:
        """A trip that does not begin with a handover needs a time to set out."""
        kind = self.search.types[trip.kind]
        if self.order < 0:
            if self.search.rules.has_duties and trip.next == NONE:
                return -float(max(trip.planned + trip.lag, trip.floor))
            return -float(self.search.openings[trip.opening].closes) if kind.is_crew else -inf
        if trip.source != NONE or not (kind.is_crew or trip.prev == NONE):
            return -inf
        streets = self.problem.streets[self.problem.vehicle_types[trip.kind].name]
        lead_m = streets.between(int(self.search.workers[trip.owner].home), int(trip.first_place))
        return float(trip.planned - lead_m * kind.min_per_m)
