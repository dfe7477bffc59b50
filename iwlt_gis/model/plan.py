"""A planned day as flat tables: the same rows that a plan file holds as layers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from iwlt_gis.model.problem import PlaceKind

Party = Literal["vessel", "vehicle", "storage"]
Cargo = Literal["goods", "waste"]


@dataclass(frozen=True, slots=True)
class VesselLeg:
    vessel: str
    vessel_class: str
    trip: int
    from_kind: PlaceKind
    from_id: str
    to_kind: PlaceKind
    to_id: str
    start_min: float
    end_min: float
    load: float  # goods aboard, without empties
    length_m: float
    waste: float = 0.0  # aboard, where the flow is both


@dataclass(frozen=True, slots=True)
class StreetLeg:
    vehicle: str  # one worker
    vehicle_type: str
    trip: int
    from_kind: PlaceKind
    from_id: str
    to_kind: PlaceKind
    to_id: str
    start_min: float
    end_min: float
    load: float
    length_m: float
    waste: float = 0.0


@dataclass(frozen=True, slots=True)
class Loading:
    """A vessel handled at its depot: loaded before a delivery trip, or emptied after a collection trip.

    Where the flow is both, a trip that brings waste home has a row for that, after it.
    """

    vessel: str
    trip: int
    depot: str
    quantity: float
    start_min: float
    end_min: float
    cargo: Cargo = "goods"


@dataclass(frozen=True, slots=True)
class Call:
    id: str
    vessel: str
    trip: int
    satellite: str
    arrival_min: float
    start_min: float
    end_min: float


@dataclass(frozen=True, slots=True)
class Transfer:
    """Goods changing hands. Empties go from ``vehicle`` to ``vessel`` in a delivery, and take no time.

    Where the flow is both, whatever goes towards the vessel is waste, and takes time as goods do.
    """

    satellite: str
    call: str | None  # None only between a vehicle and pooled stock
    vehicle: str | None
    trip: int | None  # the vehicle's
    from_kind: Party
    to_kind: Party
    quantity: float
    start_min: float
    end_min: float


@dataclass(frozen=True, slots=True)
class Visit:
    customer: str
    vehicle: str
    trip: int
    quantity: float
    pickup: float
    start_min: float
    end_min: float


@dataclass(frozen=True, slots=True)
class Plan:
    """Trips count from 1 for each vessel and vehicle. The legs of a trip are listed in the order travelled."""

    vessel_routes: tuple[VesselLeg, ...] = ()
    street_routes: tuple[StreetLeg, ...] = ()
    loadings: tuple[Loading, ...] = ()
    calls: tuple[Call, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    visits: tuple[Visit, ...] = ()
    # What the method knows about its own run, such as bound, gap and seconds_to_best.
    method_figures: Mapping[str, float] = field(default_factory=dict)


TABLES: dict[str, type] = {
    "vessel_routes": VesselLeg,
    "street_routes": StreetLeg,
    "loadings": Loading,
    "calls": Call,
    "transfers": Transfer,
    "visits": Visit,
}
