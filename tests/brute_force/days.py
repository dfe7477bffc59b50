"""What the street and the water both speak of."""

from dataclasses import dataclass
from typing import NamedTuple


class Trip(NamedTuple):
    kind: int
    quay: int
    visits: tuple  # of (order, quantity, number of the piece)
    stored: bool

    @property
    def load(self):
        return sum(quantity for _, quantity, _ in self.visits)

    def handover_min(self, problem):
        vehicle = problem.vehicle_types[self.kind]
        at_quay_min = 0.0 if self.stored else problem.satellites[self.quay].transfer_min
        return at_quay_min + vehicle.transfer_min + vehicle.transfer_min_per_unit * self.load


@dataclass(frozen=True)
class Day:
    """One worker's trips, or one vessel's trips of calls of street trips."""

    base: int
    trips: tuple
    kinds: tuple
    score: tuple
    gaps: list
