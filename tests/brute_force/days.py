"""What the street and the water both speak of."""

from dataclasses import dataclass
from typing import NamedTuple


class Piece(NamedTuple):
    """One visit."""

    order: int
    quantity: float
    waste: float
    number: int


class Cargo(NamedTuple):
    """A street trip's goods, or its waste, changing hands at the quay."""

    kind: int
    quay: int
    visits: tuple
    is_waste: bool
    stored: bool

    @property
    def load(self):
        return sum(visit.waste if self.is_waste else visit.quantity for visit in self.visits)

    def handover_min(self, problem):
        vehicle, quay = problem.vehicle_types[self.kind], problem.satellites[self.quay]
        fixed_min = vehicle.transfer_min + dict(quay.last_metres_min).get(vehicle.name, 0.0)
        return (0.0 if self.stored else quay.transfer_min) + fixed_min + vehicle.transfer_min_per_unit * self.load


class TriedTrip(NamedTuple):
    kind: int
    quay: int
    visits: tuple
    cargoes: tuple

    def of(self, is_waste):
        return [cargo for cargo in self.cargoes if cargo.is_waste == is_waste]


class PaidDuty(NamedTuple):
    """From so many minutes before one event until so many after another."""

    first: object
    before_min: float
    last: object
    after_min: float
    wage: float  # for a minute
    work_pay: float  # what the day's score already holds


@dataclass(frozen=True)
class TriedDay:
    """One worker's trips, or one vessel's trips of calls of cargoes."""

    base: int
    trips: tuple
    kinds: tuple
    score: tuple
    gaps: list
    choices: list  # each a list of openings, as the gaps that it takes to lie in one
    duty: PaidDuty
