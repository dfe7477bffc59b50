"""Could an order be served if it were the day's only one? What stops even that makes it impossible."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import inf

from iwlt_gis.core.hours import format_clock
from iwlt_gis.model.problem import TOLERANCE, Order, Problem, Satellite, VehicleType, VesselClass, transfer_min


@dataclass(frozen=True, slots=True)
class LoneTrip:
    vehicle: VehicleType
    satellite: Satellite | None
    length_m: float  # from the satellite, or the truck's depot, to the customer
    obstacle: str | None
    hurdles_passed: int  # of several failures, the one that came farthest explains most


def lone_trips(problem: Problem, order_at: int, unit: str) -> list[LoneTrip]:
    """A try for each vehicle type from each place where it can load."""
    order = problem.orders[order_at]
    door = problem.first_order + order_at
    types = [v for v in problem.vehicle_types if problem.rules.split_orders or order.demand <= v.capacity + TOLERANCE]
    tries = [
        _Try(problem, order, door, vehicle, depot, unit).outcome()
        for vehicle, depot in product(types, _depots(problem, "street"))
        if vehicle.direct
    ]
    for quay in range(problem.first_satellite, problem.first_order):
        here = [_Try(problem, order, door, vehicle, quay, unit) for vehicle in types if not vehicle.direct]
        due = [one for one in here if one.vehicle.compulsory and one.off_reach() is None]
        tries += [one.outcome() for one in ([min(due, key=lambda one: one.vehicle.reach_m)] if due else here)]
    return tries


def _depots(problem: Problem, kind: str) -> list[int]:
    return [at for at, depot in enumerate(problem.depots) if depot.kind == kind]


class _Try:
    def __init__(self, problem: Problem, order: Order, door: int, vehicle: VehicleType, hub: int, unit: str) -> None:
        self.problem = problem
        self.order = order
        self.door = door
        self.vehicle = vehicle
        self.hub = hub
        self.unit = unit
        self.satellite = None if vehicle.direct else problem.satellites[hub - problem.first_satellite]
        self.name = f'"{problem.places[hub].id}"'
        self.load = min(order.demand, vehicle.capacity)
        self.between = problem.streets[vehicle.name].between
        self.delivers = problem.rules.flow == "delivery"
        self.loaded_m = self.between(hub, door) if self.delivers else self.between(door, hub)
        self.bases = [hub] if vehicle.direct or vehicle.base == "satellite" else _depots(problem, "street")

    def outcome(self) -> LoneTrip:
        hurdles = (self.off_reach, self._no_vehicle, self._no_vessel, self._no_room, self._no_time)
        for passed, hurdle in enumerate(hurdles):
            if obstacle := hurdle():
                return LoneTrip(self.vehicle, self.satellite, self.loaded_m, obstacle, passed)
        return LoneTrip(self.vehicle, self.satellite, self.loaded_m, None, len(hurdles))

    def off_reach(self) -> str | None:
        vehicle = self.vehicle
        farthest_m = max(self.between(self.hub, self.door), self.between(self.door, self.hub))
        origin = "satellite" if self.satellite else "depot"
        if farthest_m == inf and vehicle.reach_m == inf:
            return f"No street that a {vehicle.name} may use leads there and back from a {origin}."
        if farthest_m > vehicle.reach_m + TOLERANCE:
            nearest = f" The nearest, {self.name}, is {farthest_m:,.0f} m away." if farthest_m < inf else ""
            return f"No usable satellite is within a {vehicle.name}'s reach of {vehicle.reach_m:,.0f} m.{nearest}"
        return None

    def _empty_legs_m(self, base: int) -> tuple[float, float]:
        first, last = (self.hub, self.door) if self.delivers else (self.door, self.hub)
        return self.between(base, first), self.between(last, base)

    def _no_vehicle(self) -> str | None:
        vehicle = self.vehicle
        if vehicle.count < 1:
            return f"It needs a {vehicle.name}, and their count is 0."
        if self.satellite and vehicle.base == "satellite" and self.satellite.max_staff < 1:
            return f"It needs a {vehicle.name} from {self.name}, whose max_staff is 0."
        km = (self.loaded_m + min((sum(self._empty_legs_m(base)) for base in self.bases), default=inf)) / 1000
        if km == inf:
            return f"No street that a {vehicle.name} may use leads from a street depot to {self.name} and back."
        if km > vehicle.range_km + TOLERANCE:
            return f"The shortest round trip is {km:.1f} km, and a {vehicle.name}'s range is {vehicle.range_km:g} km."
        return None

    def _voyages(self) -> Iterator[tuple[VesselClass, int, float]]:
        """Each class and depot that can sail here and back, with the kilometres."""
        for vessel, depot in product(self.problem.vessel_classes, _depots(self.problem, "water")):
            length_m = self.problem.sailing[vessel.name].length_m
            if (km := (length_m[depot, self.hub] + length_m[self.hub, depot]) / 1000) < inf and vessel.count >= 1:
                yield vessel, depot, km

    def _no_vessel(self) -> str | None:
        if self.satellite is None:
            return None
        if not (voyages := list(self._voyages())):
            return f"No available vessel can sail to {self.name} and back."
        if not (in_range := [vessel for vessel, _, km in voyages if km <= vessel.range_km + TOLERANCE]):
            vessel, _, km = min(voyages, key=lambda voyage: voyage[2] - voyage[0].range_km)
            return f"The round trip to {self.name} is {km:.1f} km, but {vessel.name} may sail {vessel.range_km:g} km."
        most = max(vessel.capacity for vessel in in_range)
        if self.load > most + TOLERANCE and not self.problem.rules.pooled:
            return f"Its load of {self.load:g} {self.unit} is more than a vessel at {self.name} carries ({most:g})."
        return None

    def _no_room(self) -> str | None:
        if self.satellite and self.order.demand > (most := self.satellite.max_throughput) + TOLERANCE:
            return f"Its {self.order.demand:g} {self.unit} is more than {self.name} may handle in a day ({most:g})."
        return None

    def _no_time(self) -> str | None:
        if self.satellite is None:
            return self._lateness(self.hub, -inf, inf, self.vehicle.handling_min(self.load))
        obstacles = []
        for (vessel, depot, km), base in product(self._voyages(), self.bases):
            if km > vessel.range_km + TOLERANCE or inf in self._empty_legs_m(base):
                continue
            home = self.problem.depots[depot]
            minutes = self.problem.sailing[vessel.name].duration_min
            depot_min = vessel.depot_min(self.load)
            handover_min = transfer_min(self.satellite, vessel, self.vehicle, self.load)
            first_min = max(
                home.opens_min + depot_min * self.delivers + minutes[depot, self.hub], self.satellite.opens_min
            )
            last_min = home.closes_min - depot_min * (not self.delivers) - minutes[self.hub, depot]
            obstacles.append(self._too_long(handover_min) or self._lateness(base, first_min, last_min, handover_min))
        return None if None in obstacles else obstacles[0]

    def _too_long(self, stay_min: float) -> str | None:
        if self.problem.rules.empties:
            stay_min += self.vehicle.travel_min(self.loaded_m + self.between(self.door, self.hub))
            stay_min += self.vehicle.visit_min(self.order, self.load)
        if self.satellite and self.satellite.storage == 0 and stay_min > self.satellite.max_laying_min + TOLERANCE:
            limit = self.satellite.max_laying_min
            return f"A vessel would have to stay {stay_min:.0f} min at {self.name}, where the limit is {limit:g} min."
        return None

    def _lateness(self, base: int, vessel_from_min: float, vessel_until_min: float, handover_min: float) -> str | None:
        """Follows the trip as early as it can go."""
        order = self.order
        vehicle = self.vehicle
        problem = self.problem
        home = self.satellite if self.satellite and base == self.hub else problem.depots[base]
        out_min, back_min = map(vehicle.travel_min, self._empty_legs_m(base))
        clock = home.opens_min + out_min
        loaded_min = vehicle.travel_min(self.loaded_m)
        handed_min = max(clock, vessel_from_min) + handover_min
        arrival_min = handed_min + loaded_min if self.delivers else clock
        if arrival_min > order.latest_min + TOLERANCE:
            times = format_clock(order.latest_min), format_clock(arrival_min)
            return f"Its window closes at {times[0]}, before the earliest possible arrival at {times[1]}."
        clock = max(arrival_min, order.earliest_min) + vehicle.visit_min(order, self.load)
        if not self.delivers:
            clock = handed_min = max(clock + loaded_min, vessel_from_min) + handover_min
        if self.satellite:
            done_min = clock + back_min if problem.rules.empties else handed_min
            # With storage the vessel need not be there when the vehicle is.
            due_min = min(
                self.satellite.closes_min, inf if self.satellite.storage and self.delivers else vessel_until_min
            )
            if done_min > due_min + TOLERANCE:
                times = format_clock(done_min), format_clock(due_min)
                return f"The work at {self.name} could end at {times[0]} at the earliest, but must end by {times[1]}."
        if clock + back_min > home.closes_min + TOLERANCE:
            times = format_clock(clock + back_min), format_clock(home.closes_min)
            return (
                f'The {vehicle.name} could be back at {times[0]} at the earliest, but "{home.id}" closes at {times[1]}.'
            )
        return None
