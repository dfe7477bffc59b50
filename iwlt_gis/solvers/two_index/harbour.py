"""The vessels' and quays' timetables, into which a heuristic books one transfer after another."""

from collections.abc import Iterator
from typing import NamedTuple

from iwlt_gis.solvers.two_index.collection import SLACK, Collection
from iwlt_gis.solvers.two_index.solution import Solution, Voyage


class Slot(NamedTuple):
    cost: float  # on the water and at the quay
    start_min: float
    quay: int
    dock: int
    voyage: int  # one past the last for a new vessel
    position: int


class Harbour:
    """A transfer that is booked never moves, so every booking leaves a valid plan."""

    def __init__(self, city: Collection) -> None:
        self.city = city
        self.solution = Solution()
        self.loads: list[float] = []
        self.busy: dict[int, list[float]] = {}  # the starts at each quay in use

    def slots(self, quay: int, load: float, ready_min: float, latest_min: float) -> Iterator[Slot]:
        """The earliest start in each gap of each vessel's day."""
        city, water, solution = self.city, self.city.water, self.solution
        is_new = quay not in self.busy and not city.is_open[quay]
        if is_new and sum(not city.is_open[other] for other in self.busy) >= city.most_quays:
            return
        ready_min = max(ready_min, water.earliest[quay])
        latest_min = min(latest_min, water.latest[quay]) + SLACK
        choices = [(at, v) for at, v in enumerate(solution.voyages) if self.loads[at] + load <= water.capacity + SLACK]
        if len(solution.voyages) < water.count:
            choices += [(len(solution.voyages), Voyage(dock, [])) for dock in city.docks]
        for at, voyage in choices if ready_min <= latest_min else ():
            fixed = city.transfer_cost[quay] + is_new * city.quay_cost[quay] + water.fixed_cost * (not voyage.transfers)
            free_min = water.earliest[voyage.dock]
            dues = [*(solution.starts_min[transfer] for transfer in voyage.transfers), water.latest[voyage.dock]]
            for position, ((a, b), due_min) in enumerate(zip(solution.sailings(voyage), dues, strict=True)):
                last_min = min(latest_min, due_min - water.minutes[quay][b] - city.transfer_min[quay] + SLACK)
                start_min = max(ready_min, free_min + water.minutes[a][quay])
                if start_min <= last_min and (start_min := self._free_from(quay, start_min)) <= last_min:
                    detour = water.costs[a][quay] + water.costs[quay][b] - water.costs[a][b]
                    yield Slot(fixed + detour, start_min, quay, voyage.dock, at, position)
                free_min = due_min + (city.transfer_min[b] if b in city.quays else 0.0)

    def book(self, transfer: int, load: float, slot: Slot) -> None:
        solution = self.solution
        if slot.voyage == len(solution.voyages):
            solution.voyages.append(Voyage(slot.dock, []))
            self.loads.append(0.0)
        solution.voyages[slot.voyage].transfers.insert(slot.position, transfer)
        solution.quays[transfer] = slot.quay
        solution.starts_min[transfer] = slot.start_min
        self.loads[slot.voyage] += load
        self.busy[slot.quay] = sorted([*self.busy.get(slot.quay, ()), slot.start_min])

    def _free_from(self, quay: int, start_min: float) -> float:
        minutes = self.city.transfer_min[quay]
        for booked_min in self.busy.get(quay, ()):
            if booked_min - minutes < start_min < booked_min + minutes:
                start_min = booked_min + minutes
        return start_min
