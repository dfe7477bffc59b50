"""Lots, the vessel trips that carry them, and what a vessel trip takes and costs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from math import inf, isfinite

from iwlt_gis.model.problem import TOLERANCE, Problem, transfer_min
from iwlt_gis.solvers.common.prices import FleetPrice


@dataclass(frozen=True, slots=True, order=True)
class Lot:
    """Goods that travel on one vessel, and must be ashore in time."""

    satellite: int
    due_min: float
    size: float


@dataclass(frozen=True, slots=True)
class SupplyTrip:
    """One trip, leaving as soon as a full vessel can. Neighbouring lots for one satellite make one call."""

    vessel_class: int
    depot: int
    lots: tuple[Lot, ...]

    @property
    def calls(self) -> list[tuple[int, list[Lot]]]:
        return [(satellite, list(lots)) for satellite, lots in groupby(self.lots, lambda lot: lot.satellite)]


@dataclass(frozen=True, eq=False)
class Supply:
    """The task. Equal lots are counted, not told apart, which spares the search their symmetry."""

    problem: Problem
    lots: Counter[Lot]
    depots: Sequence[int]
    prices: Sequence[FleetPrice]  # by class; the fixed price is that of a trip
    most_trips: Sequence[float]  # by class

    def timed(self, vessel_trip: SupplyTrip) -> tuple[float, list[tuple[float, float]]]:
        """The cost, infinite if the vessel trip cannot be made, and the start and end of each call."""
        problem = self.problem
        price = self.prices[vessel_trip.vessel_class]
        vessel = problem.vessel_classes[vessel_trip.vessel_class]
        depot = problem.depots[vessel_trip.depot]
        sailing = problem.sailing[vessel.name]
        load = sum(lot.size for lot in vessel_trip.lots)
        here = vessel_trip.depot
        clock = depot.opens_min + vessel.depot_min(vessel.capacity)
        times = []
        length_m = 0.0
        sailing_min = 0.0
        handling_min = vessel.depot_min(load)
        for at, lots in vessel_trip.calls:
            satellite = problem.satellites[at]
            there = problem.first_satellite + at
            minutes = float(sailing.duration_min[here, there])
            stay_min = transfer_min(satellite, vessel, None, sum(lot.size for lot in lots))
            start_min = max(clock + minutes, satellite.opens_min)
            length_m = length_m + float(sailing.length_m[here, there])
            sailing_min = sailing_min + minutes
            here = there
            clock = start_min + stay_min
            handling_min = handling_min + stay_min
            times.append((start_min, clock))
            due_min = min(satellite.closes_min, start_min + satellite.max_laying_min, *(lot.due_min for lot in lots))
            if clock > due_min + TOLERANCE / 10:
                return inf, times
        minutes = float(sailing.duration_min[here, vessel_trip.depot])
        length_m += float(sailing.length_m[here, vessel_trip.depot])
        in_range = isfinite(length_m) and length_m <= vessel.range_m
        if not in_range or load > vessel.capacity + TOLERANCE / 2 or clock + minutes > depot.closes_min:
            return inf, times
        cost = price.fixed + price.per_m * length_m + price.per_travel_min * (sailing_min + minutes)
        return cost + price.per_handling_min * handling_min, times

    def cost(self, vessel_trip: SupplyTrip) -> float:
        return self.timed(vessel_trip)[0]

    def completed(self, vessel_trips: Sequence[SupplyTrip]) -> list[SupplyTrip]:
        """Strip lots that are carried twice, and add nearest-neighbour vessel trips for those not carried at all."""
        left = Counter(self.lots)
        kept = []
        for vessel_trip in vessel_trips:
            lots = []
            for lot in vessel_trip.lots:
                if left[lot] > 0:
                    lots.append(lot)
                    left[lot] -= 1
            trimmed = SupplyTrip(vessel_trip.vessel_class, vessel_trip.depot, tuple(lots))
            if lots and isfinite(self.cost(trimmed)):
                kept.append(trimmed)
            else:
                left.update(lots)
        while +left:
            used = Counter(vessel_trip.vessel_class for vessel_trip in kept)
            classes = [at for at, most in enumerate(self.most_trips) if used[at] + 1 <= most]
            tried = [
                vessel_trip
                for at in classes
                for depot in self.depots
                if (vessel_trip := self._filled(at, depot, +left)).lots
            ]
            if not tried:
                break
            kept.append(
                min(tried, key=lambda vessel_trip: self.cost(vessel_trip) / sum(lot.size for lot in vessel_trip.lots))
            )
            left.subtract(kept[-1].lots)
        return kept

    def _filled(self, vessel_class: int, depot: int, left: Counter[Lot]) -> SupplyTrip:
        vessel = self.problem.vessel_classes[vessel_class]
        first = self.problem.first_satellite
        lengths_m = self.problem.sailing[vessel.name].length_m
        waiting = {at: list(lots) for at, lots in groupby(sorted(left), lambda lot: lot.satellite)}
        vessel_trip = SupplyTrip(vessel_class, depot, ())
        here = depot
        room = vessel.capacity + TOLERANCE / 2
        while waiting:
            nearest = min((lengths_m[here, first + at], at) for at in waiting)[1]
            for lot in sorted(waiting.pop(nearest), key=lambda lot: (lot.due_min, -lot.size)):
                for _ in range(left[lot]):
                    longer = SupplyTrip(vessel_class, depot, (*vessel_trip.lots, lot))
                    if lot.size > room or not isfinite(self.cost(longer)):
                        break
                    vessel_trip = longer
                    here = first + nearest
                    room = room - lot.size
        return vessel_trip


def cut_into_lots(problem: Problem, loads: dict[int, float], vessel_class: int, depot: int) -> Counter[Lot]:
    """Cut pooled goods into full loads and parts of one, such that vessels on a tour of them can all sail full."""
    vessel = problem.vessel_classes[vessel_class]
    first = problem.first_satellite
    lengths_m = problem.sailing[vessel.name].length_m
    capacity = vessel.capacity
    lots = Counter[Lot]()
    waiting = dict(loads)
    here = depot
    room = capacity
    while waiting:
        nearest = min((lengths_m[here, first + at], at) for at in waiting)[1]
        here = first + nearest
        (full, rest) = divmod(waiting.pop(nearest), capacity)
        lots[Lot(nearest, inf, capacity)] += int(full)
        for part in (min(rest, room), rest - min(rest, room)):
            quarters, odd = divmod(part, capacity / 4)
            lots[Lot(nearest, inf, capacity / 4)] += int(quarters)
            lots[Lot(nearest, inf, odd)] += odd > 1e-9
        room = (room - rest) % capacity
    return +lots
