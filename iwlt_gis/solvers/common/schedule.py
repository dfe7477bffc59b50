"""What a method decides, from which ``write_out`` makes the Plan: orders of stops, and the times at the quays.

Classes, types, depots, satellites and orders are positions in the Problem's tuples.
"""

from dataclasses import dataclass, field
from math import inf


@dataclass(eq=False)
class VesselCall:
    satellite: int
    start_min: float
    end_min: float
    # Lots moved between the vessel and the satellite's storage, as (start_min, quantity).
    lots: list[tuple[float, float]] = field(default_factory=list)
    # Where the flow is both: the lots of waste that it takes from the storage.
    waste_lots: list[tuple[float, float]] = field(default_factory=list)


@dataclass(eq=False)
class VesselDay:
    """Loading and sailing are timed backwards from each trip's first call, so vessels wait at the depot."""

    vessel_class: int
    depot: int
    trips: list[list[VesselCall]]


@dataclass(eq=False)
class Handover:
    """A street trip's goods changing hands with a vessel, or with the storage."""

    start_min: float
    quantity: float
    call: VesselCall | None  # None only for pooled stock
    with_storage: bool = False


@dataclass(eq=False)
class StreetTrip:
    """Customers are visited as early as can be: after the handovers in a delivery, before them in a collection."""

    vehicle_type: int
    satellite: int | None  # None for a direct type, which has no handovers
    stops: list[tuple[int, float]]  # (order, quantity)
    handovers: list[Handover] = field(default_factory=list)
    # Where the flow is both: the waste taken at each stop, and its handover after the visits.
    pickups: list[float] = field(default_factory=list)
    returns: list[Handover] = field(default_factory=list)
    start_min: float = -inf  # the trip begins no earlier, a direct type's loading included


@dataclass(eq=False)
class WorkerDay:
    depot: int | None  # None for a crew, based at the satellite of its trips
    trips: list[StreetTrip]


@dataclass(eq=False)
class Schedule:
    vessels: list[VesselDay] = field(default_factory=list)
    workers: list[WorkerDay] = field(default_factory=list)
