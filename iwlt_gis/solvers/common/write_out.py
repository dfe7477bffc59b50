"""Write a method's Schedule out as a Plan, with every leg, visit and transfer."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from math import isfinite

from iwlt_gis.model.plan import Call, Loading, Party, Plan, StreetLeg, Transfer, VesselLeg, Visit
from iwlt_gis.model.problem import PlaceKind, Problem, VehicleType, VesselClass, transfer_min
from iwlt_gis.solvers.common.schedule import Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay


def write_out(problem: Problem, schedule: Schedule, method_figures: Mapping[str, float] | None = None) -> Plan:
    tables = _Tables(problem, schedule)
    vessels = sorted((day for day in schedule.vessels if day.trips), key=lambda day: day.trips[0][0].start_min)
    for number, vessel in enumerate(vessels, start=1):
        tables.add_vessel(f"V{number}", vessel)
    for number, worker in enumerate((day for day in schedule.workers if day.trips), start=1):
        _Worker(tables, f"W{number}", worker).work()
    return Plan(
        tuple(tables.vessel_legs),
        tuple(tables.street_legs),
        tuple(tables.loadings),
        tuple(tables.calls),
        tuple(sorted(tables.transfers, key=lambda transfer: transfer.start_min)),
        tuple(tables.visits),
        dict(method_figures or {}),
    )


class _Tables:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem = problem
        self.delivers = problem.rules.flow == "delivery"
        self.vessel_legs: list[VesselLeg] = []
        self.street_legs: list[StreetLeg] = []
        self.loadings: list[Loading] = []
        self.calls: list[Call] = []
        self.transfers: list[Transfer] = []
        self.visits: list[Visit] = []
        self.named: dict[VesselCall | None, tuple[str, VesselClass]] = {}
        self.handed: dict[VesselCall | None, float] = defaultdict(float)
        for handover in (h for day in schedule.workers for trip in day.trips for h in trip.handovers):
            self.handed[handover.call] += 0.0 if handover.with_storage else handover.quantity

    def ends(self, origin: int, destination: int) -> tuple[PlaceKind, str, PlaceKind, str]:
        kind_of = self.problem.kind_of
        places = self.problem.places
        return kind_of(origin), places[origin].id, kind_of(destination), places[destination].id

    def parties(self, waterside: Party, streetside: Party) -> tuple[Party, Party]:
        return (waterside, streetside) if self.delivers else (streetside, waterside)

    def add_vessel(self, name: str, day: VesselDay) -> None:
        for number, calls in enumerate(day.trips, start=1):
            self._add_vessel_trip(name, day, number, calls)

    def _add_vessel_trip(self, name: str, day: VesselDay, trip: int, calls: list[VesselCall]) -> None:
        problem, vessel = self.problem, self.problem.vessel_classes[day.vessel_class]
        sailing = problem.sailing[vessel.name]
        moved = [self.handed[call] + sum(quantity for _, quantity in call.lots) for call in calls]
        stops = [day.depot, *(problem.first_satellite + call.satellite for call in calls), day.depot]
        legs = []
        for at, (origin, destination) in enumerate(pairwise(stops)):
            minutes = float(sailing.duration_min[origin, destination])
            call = calls[at] if at < len(calls) else None
            # A vessel holds back for its first call, and for a quay that limits its stay.
            if call and (at == 0 or isfinite(problem.satellites[call.satellite].max_laying_min)):
                start = call.start_min - minutes
            else:
                start = calls[at - 1].end_min
            load = sum(moved[at:] if self.delivers else moved[:at], 0.0)
            length_m = float(sailing.length_m[origin, destination])
            ends = self.ends(origin, destination)
            legs.append(VesselLeg(name, vessel.name, trip, *ends, start, start + minutes, load, length_m))
            if call:
                self._add_call(name, vessel, trip, call, min(start + minutes, call.start_min))
        self.vessel_legs += legs
        minutes = vessel.depot_min(sum(moved))
        start = legs[0].start_min - minutes if self.delivers else legs[-1].end_min
        self.loadings.append(Loading(name, trip, problem.depots[day.depot].id, sum(moved), start, start + minutes))

    def _add_call(self, name: str, vessel: VesselClass, trip: int, call: VesselCall, arrival_min: float) -> None:
        satellite = self.problem.satellites[call.satellite]
        key = f"C{len(self.calls) + 1}"
        self.named[call] = key, vessel
        self.calls.append(Call(key, name, trip, satellite.id, arrival_min, call.start_min, call.end_min))
        for start, quantity in call.lots:
            end = start + transfer_min(satellite, vessel, None, quantity)
            parties = self.parties("vessel", "storage")
            self.transfers.append(Transfer(satellite.id, key, None, None, *parties, quantity, start, end))


class _Worker:
    """Follows one worker through the day."""

    def __init__(self, tables: _Tables, name: str, day: WorkerDay) -> None:
        self.tables = tables
        self.problem = tables.problem
        self.name = name
        self.day = day
        if day.depot is None:
            home = day.trips[0].satellite or 0
            self.base = self.problem.first_satellite + home
            self.clock = self.problem.satellites[home].opens_min
        else:
            self.base = day.depot
            self.clock = self.problem.depots[day.depot].opens_min
        self.here = self.base
        self.load = 0.0
        self.trip_number = 0
        self.has_begun = False
        self.vehicle: VehicleType

    def work(self) -> None:
        for trip in self.day.trips:
            self.trip_number += 1
            self.vehicle = self.problem.vehicle_types[trip.vehicle_type]
            if self.tables.delivers:
                self._deliver(trip)
            else:
                self._collect(trip)
        self._go(self.base)

    def _deliver(self, trip: StreetTrip) -> None:
        self._hand_over(trip)
        self.load = sum(quantity for _, quantity in trip.stops)
        pickup = self._visit_all(trip, -1)
        self.load = 0.0
        if self.day.depot is None or trip.satellite is None:
            self._go(self.base)
        if pickup > 0 and trip.handovers:
            call = self.tables.named[trip.handovers[0].call][0]
            quay = self.problem.places[self.base].id
            instant = self.clock, self.clock
            empties = Transfer(quay, call, self.name, self.trip_number, "vehicle", "vessel", pickup, *instant)
            self.tables.transfers.append(empties)

    def _collect(self, trip: StreetTrip) -> None:
        self._visit_all(trip, +1)
        self._hand_over(trip)
        self.load = 0.0

    def _visit_all(self, trip: StreetTrip, sign: int) -> float:
        pickups = 0.0
        for index, quantity in trip.stops:
            order = self.problem.orders[index]
            self._go(self.problem.first_order + index, order.earliest_min)
            start = max(self.clock, order.earliest_min)
            self.clock = start + self.vehicle.visit_min(order, quantity)
            pickup = order.pickup * quantity / order.demand if self.problem.rules.empties else 0.0
            self.tables.visits.append(Visit(order.id, self.name, self.trip_number, quantity, pickup, start, self.clock))
            self.load = max(self.load + sign * quantity, 0.0)
            pickups += pickup
        return pickups

    def _hand_over(self, trip: StreetTrip) -> None:
        if trip.satellite is None:
            self._go(self.base)
            self.clock += self.vehicle.handling_min(sum(quantity for _, quantity in trip.stops))
            return
        satellite = self.problem.satellites[trip.satellite]
        handovers = sorted(trip.handovers, key=lambda h: h.start_min)
        self._go(self.problem.first_satellite + trip.satellite, handovers[0].start_min)
        for handover in handovers:
            call, vessel = self.tables.named.get(handover.call, (None, None))
            partner = None if handover.with_storage else vessel
            minutes = transfer_min(satellite, partner, self.vehicle, handover.quantity)
            self.clock = handover.start_min + minutes
            self.has_begun = True
            parties = self.tables.parties("storage" if handover.with_storage else "vessel", "vehicle")
            times = handover.start_min, self.clock
            row = Transfer(satellite.id, call, self.name, self.trip_number, *parties, handover.quantity, *times)
            self.tables.transfers.append(row)

    def _go(self, destination: int, needed_min: float = -float("inf")) -> None:
        if destination == self.here and self.problem.kind_of(destination) != "customer":
            return
        length_m = self.problem.streets[self.vehicle.name].between(self.here, destination)
        minutes = self.vehicle.travel_min(length_m)
        # The day's first leg leaves no earlier than it must.
        start = self.clock if self.has_begun else max(self.clock, needed_min - minutes)
        ends = self.tables.ends(self.here, destination)
        leg = StreetLeg(
            self.name, self.vehicle.name, self.trip_number, *ends, start, start + minutes, self.load, length_m
        )
        self.tables.street_legs.append(leg)
        self.here = destination
        self.clock = leg.end_min
        self.has_begun = True
