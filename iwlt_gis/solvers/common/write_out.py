"""Write a method's Schedule out as a Plan, with every leg, visit and transfer."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import inf, isfinite

from iwlt_gis.model.plan import Call, Cargo, Loading, Party, Plan, StreetLeg, Transfer, VesselLeg, Visit
from iwlt_gis.model.problem import TOLERANCE, PlaceKind, Problem, VehicleType, VesselClass, transfer_min
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay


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
        self.delivers = problem.rules.flow != "collection"
        self.takes_waste = problem.rules.flow == "both"
        self.vessel_legs: list[VesselLeg] = []
        self.street_legs: list[StreetLeg] = []
        self.loadings: list[Loading] = []
        self.calls: list[Call] = []
        self.transfers: list[Transfer] = []
        self.visits: list[Visit] = []
        self.named: dict[VesselCall | None, tuple[str, VesselClass]] = {}
        trips = [trip for day in schedule.workers for trip in day.trips]
        self.goods_handed = _by_call(handover for trip in trips for handover in trip.handovers)
        self.waste_handed = _by_call(handover for trip in trips for handover in trip.returns)

    def ends(self, origin: int, destination: int) -> tuple[PlaceKind, str, PlaceKind, str]:
        kind_of = self.problem.kind_of
        places = self.problem.places
        return kind_of(origin), places[origin].id, kind_of(destination), places[destination].id

    def add_vessel(self, name: str, day: VesselDay) -> None:
        for number, calls in enumerate(day.trips, start=1):
            self._add_vessel_trip(name, day, number, calls)

    def _add_vessel_trip(self, name: str, day: VesselDay, trip: int, calls: list[VesselCall]) -> None:
        problem = self.problem
        vessel = problem.vessel_classes[day.vessel_class]
        sailing = problem.sailing[vessel.name]
        goods = [self.goods_handed[call] + sum(quantity for _, quantity in call.lots) for call in calls]
        waste = [self.waste_handed[call] + sum(quantity for _, quantity in call.waste_lots) for call in calls]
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
            load = sum(goods[at:] if self.delivers else goods[:at], 0.0)
            length_m = float(sailing.length_m[origin, destination])
            ends = self.ends(origin, destination)
            times = (start, start + minutes)
            legs.append(VesselLeg(name, vessel.name, trip, *ends, *times, load, length_m, sum(waste[:at], 0.0)))
            if call:
                self._add_call(name, vessel, trip, call, min(start + minutes, call.start_min))
        self.vessel_legs += legs
        if sum(goods) or not self.takes_waste:
            self._add_loading(vessel, legs, sum(goods), "goods")
        if sum(waste):
            self._add_loading(vessel, legs, sum(waste), "waste")

    def _add_loading(self, vessel: VesselClass, legs: list[VesselLeg], quantity: float, cargo: Cargo) -> None:
        first = legs[0]
        minutes = vessel.depot_min(quantity)
        start = first.start_min - minutes if self.delivers and cargo == "goods" else legs[-1].end_min
        self.loadings.append(Loading(first.vessel, first.trip, first.from_id, quantity, start, start + minutes, cargo))

    def _add_call(self, name: str, vessel: VesselClass, trip: int, call: VesselCall, arrival_min: float) -> None:
        satellite = self.problem.satellites[call.satellite]
        key = f"C{len(self.calls) + 1}"
        self.named[call] = key, vessel
        self.calls.append(Call(key, name, trip, satellite.id, arrival_min, call.start_min, call.end_min))
        for lots, is_inbound in ((call.lots, self.delivers), (call.waste_lots, False)):
            parties = _parties("vessel", "storage", is_inbound)
            for start, quantity in lots:
                end = start + transfer_min(satellite, vessel, None, quantity)
                self.transfers.append(Transfer(satellite.id, key, None, None, *parties, quantity, start, end))


def _by_call(handovers: Iterable[Handover]) -> defaultdict[VesselCall | None, float]:
    """What passes straight between each call's vessel and the vehicles."""
    handed: defaultdict[VesselCall | None, float] = defaultdict(float)
    for handover in handovers:
        if not handover.with_storage:
            handed[handover.call] += handover.quantity
    return handed


def _parties(waterside: Party, streetside: Party, is_inbound: bool) -> tuple[Party, Party]:
    return (waterside, streetside) if is_inbound else (streetside, waterside)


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
        self.waste = 0.0
        self.trip_number = 0
        self.has_begun = False
        self.vehicle: VehicleType

    def work(self) -> None:
        for trip in self.day.trips:
            self.trip_number += 1
            self.vehicle = self.problem.vehicle_types[trip.vehicle_type]
            self.clock = max(self.clock, trip.start_min)
            if trip.satellite is None:
                self._drive_from_depot(trip)
            elif self.tables.delivers:
                self._deliver(trip, trip.satellite)
            else:
                self._visit_all(trip)
                self._hand_over(trip.satellite, trip.handovers, is_inbound=False)
            self.load = 0.0
            self.waste = 0.0
        self._go(self.base)

    def _drive_from_depot(self, trip: StreetTrip) -> None:
        quantity = sum(quantity for _, quantity in trip.stops)
        before_min, after_min = self.problem.depot_handling_min(self.vehicle, quantity, sum(trip.pickups))
        self.clock += before_min
        self._visit_all(trip)
        self._go(self.base)
        self.clock += after_min

    def _deliver(self, trip: StreetTrip, satellite: int) -> None:
        self._hand_over(satellite, trip.handovers, is_inbound=True)
        pickup = self._visit_all(trip)
        self._hand_over(satellite, trip.returns, is_inbound=False)
        if self.day.depot is None:
            self._go(self.base)
        if pickup > 0 and self.problem.rules.empties:
            call = self.tables.named[trip.handovers[0].call][0]
            quay = self.problem.places[self.base].id
            instant = self.clock, self.clock
            empties = Transfer(quay, call, self.name, self.trip_number, "vehicle", "vessel", pickup, *instant)
            self.tables.transfers.append(empties)

    def _visit_all(self, trip: StreetTrip) -> float:
        """Returns what was picked up, apart from the goods of a collection."""
        delivers = self.tables.delivers
        self.load = sum(quantity for _, quantity in trip.stops) if delivers else 0.0
        picked_up = 0.0
        for (index, quantity), pickup in zip(trip.stops, self._pickups(trip), strict=True):
            order = self.problem.orders[index]
            start = self._go_to_door(index)
            self.clock = start + self.vehicle.visit_min(order, self.problem.volume(quantity, pickup))
            self.tables.visits.append(Visit(order.id, self.name, self.trip_number, quantity, pickup, start, self.clock))
            self.load = max(self.load - quantity, 0.0) if delivers else self.load + quantity
            picked_up += pickup
            self.waste = picked_up if self.tables.takes_waste else 0.0
        if delivers:
            self.load = 0.0  # rounding may have left a trace
        return picked_up

    def _pickups(self, trip: StreetTrip) -> list[float]:
        if not self.problem.rules.empties:
            return trip.pickups or [0.0] * len(trip.stops)
        orders = self.problem.orders
        return [orders[index].pickup * quantity / orders[index].demand for index, quantity in trip.stops]

    def _go_to_door(self, index: int) -> float:
        """Returns when the visit starts: in the first opening that is not over on arrival."""
        node = self.problem.first_order + index
        arrival_min = self.clock + self.vehicle.travel_min(self._length_m(node))
        openings = self.problem.orders[index].openings
        opens_min = next((opens for opens, closes in openings if arrival_min <= closes + TOLERANCE), openings[-1][0])
        self._go(node, opens_min)
        return max(self.clock, opens_min)

    def _hand_over(self, at: int, handovers: list[Handover], *, is_inbound: bool) -> None:
        satellite = self.problem.satellites[at]
        for handover in sorted(handovers, key=lambda handover: handover.start_min):
            self._go(self.problem.first_satellite + at, handover.start_min)
            call, vessel = self.tables.named.get(handover.call, (None, None))
            partner = None if handover.with_storage else vessel
            self.clock = handover.start_min + transfer_min(satellite, partner, self.vehicle, handover.quantity)
            self.has_begun = True
            parties = _parties("storage" if handover.with_storage else "vessel", "vehicle", is_inbound)
            times = handover.start_min, self.clock
            row = Transfer(satellite.id, call, self.name, self.trip_number, *parties, handover.quantity, *times)
            self.tables.transfers.append(row)

    def _length_m(self, destination: int) -> float:
        return self.problem.streets[self.vehicle.name].between(self.here, destination)

    def _go(self, destination: int, needed_min: float = -inf) -> None:
        if destination == self.here and self.problem.kind_of(destination) != "customer":
            return
        length_m = self._length_m(destination)
        minutes = self.vehicle.travel_min(length_m)
        # The day's first leg leaves no earlier than it must.
        start = self.clock if self.has_begun else max(self.clock, needed_min - minutes)
        ends = self.tables.ends(self.here, destination)
        times = (start, start + minutes)
        leg = StreetLeg(self.name, self.vehicle.name, self.trip_number, *ends, *times, self.load, length_m, self.waste)
        self.tables.street_legs.append(leg)
        self.here = destination
        self.clock = leg.end_min
        self.has_begun = True
