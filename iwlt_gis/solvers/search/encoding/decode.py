"""The kernels' plan as a Schedule."""

from collections.abc import Iterator

from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.search.encoding.geography import is_mirrored
from iwlt_gis.solvers.search.kernels.records.plan import LOT, NONE, EventRow, VesselRow, WorkerRow
from iwlt_gis.solvers.search.kernels.records.tables import Search


def decode(problem: Problem, search: Search) -> Schedule:
    return _Decoder(problem, search).schedule()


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
            return float(event.early), float(event.early + minutes)
        # The latest times of a mirrored plan are the earliest of the real one.
        return -float(event.late + minutes), -float(event.late)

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
        satellite = int(call.satellite) - self.problem.first_satellite
        spans = []
        lots = []
        at = call.member
        while at != NONE:
            member = self.events[at]
            spans.append(self._span(member, member.hold))
            spans.append((spans[-1][0], max(spans[-1][1], float(member.hold_floor))))
            if member.role == LOT:
                lots.append((spans[-1][0], float(member.load)))
            at = member.sibling
        if self.problem.rules.moored:
            place = self.problem.satellites[satellite]
            return VesselCall(satellite, place.opens_min, place.closes_min, lots)
        return VesselCall(satellite, min(start for start, _ in spans), max(end for _, end in spans), lots)

    def _worker(self, worker: WorkerRow) -> WorkerDay:
        trips = [self._trip(self.events[at]) for at in self._day(worker.first)]
        return WorkerDay(None if worker.kind < 0 else int(worker.home), trips[:: self.order])

    def _trip(self, trip: EventRow) -> StreetTrip:
        stops = []
        job = trip.first_job
        source = self.events[trip.source]
        while job >= 0:
            stops.append((int(self.search.jobs[job].order), float(self.search.jobs[job].quantity)))
            job = self.search.stops[job].next
        is_stored = bool(source.role == LOT)
        call = self.calls[int(source.source if is_stored else trip.source)]
        handover = Handover(self._span(trip, trip.work)[0], float(trip.load), call, is_stored)
        return StreetTrip(int(trip.kind), call.satellite, stops[:: self.order], [handover])
