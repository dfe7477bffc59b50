"""The vessels' and satellites' timetables, into which a heuristic books one transfer after another."""

from collections.abc import Iterator
from typing import NamedTuple

from iwlt_gis.solvers.two_index.collection import SLACK, Collection
from iwlt_gis.solvers.two_index.solution import Solution, VesselRoute


class Slot(NamedTuple):
    cost: float  # on the water and at the satellite
    start_min: float
    satellite: int
    dock: int
    vessel_trip: int  # one past the last for a new vessel
    position: int


class Berths:
    """A transfer that is booked never moves, so every booking leaves a valid plan."""

    def __init__(self, city: Collection) -> None:
        self.city = city
        self.solution = Solution()
        self.loads: list[float] = []
        self.busy: dict[int, list[float]] = {}  # the starts at each satellite in use

    def slots(self, satellite: int, load: float, ready_min: float, latest_min: float) -> Iterator[Slot]:
        """The earliest start in each gap of each vessel's day."""
        city = self.city
        water = self.city.water
        solution = self.solution
        is_new = satellite not in self.busy and not city.is_open[satellite]
        if is_new and sum(not city.is_open[other] for other in self.busy) >= city.most_satellites:
            return
        ready_min = max(ready_min, water.earliest[satellite])
        latest_min = min(latest_min, water.latest[satellite]) + SLACK
        choices = [
            (at, v) for at, v in enumerate(solution.vessel_trips) if self.loads[at] + load <= water.capacity + SLACK
        ]
        if len(solution.vessel_trips) < water.count:
            choices += [(len(solution.vessel_trips), VesselRoute(dock, [])) for dock in city.docks]
        for at, vessel_trip in choices if ready_min <= latest_min else ():
            fixed = (
                city.transfer_cost[satellite]
                + is_new * city.satellite_cost[satellite]
                + water.fixed_cost * (not vessel_trip.transfers)
            )
            free_min = water.earliest[vessel_trip.dock]
            dues = [
                *(solution.starts_min[transfer] for transfer in vessel_trip.transfers),
                water.latest[vessel_trip.dock],
            ]
            for position, ((a, b), due_min) in enumerate(zip(solution.sailings(vessel_trip), dues, strict=True)):
                last_min = min(latest_min, due_min - water.minutes[satellite][b] - city.transfer_min[satellite] + SLACK)
                start_min = max(ready_min, free_min + water.minutes[a][satellite])
                if start_min <= last_min and (start_min := self._free_from(satellite, start_min)) <= last_min:
                    detour = water.costs[a][satellite] + water.costs[satellite][b] - water.costs[a][b]
                    yield Slot(fixed + detour, start_min, satellite, vessel_trip.dock, at, position)
                free_min = due_min + (city.transfer_min[b] if b in city.satellites else 0.0)

    def book(self, transfer: int, load: float, slot: Slot) -> None:
        solution = self.solution
        if slot.vessel_trip == len(solution.vessel_trips):
            solution.vessel_trips.append(VesselRoute(slot.dock, []))
            self.loads.append(0.0)
        solution.vessel_trips[slot.vessel_trip].transfers.insert(slot.position, transfer)
        solution.satellites[transfer] = slot.satellite
        solution.starts_min[transfer] = slot.start_min
        self.loads[slot.vessel_trip] += load
        self.busy[slot.satellite] = sorted([*self.busy.get(slot.satellite, ()), slot.start_min])

    def _free_from(self, satellite: int, start_min: float) -> float:
        minutes = self.city.transfer_min[satellite]
        for booked_min in self.busy.get(satellite, ()):
            if booked_min - minutes < start_min < booked_min + minutes:
                start_min = booked_min + minutes
        return start_min
