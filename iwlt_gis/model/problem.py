"""The one Problem that every method solves and the checker judges. docs/model.md states its rules.

Times are minutes since midnight. Infinity is no limit, for counts too.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Literal

import numpy as np

from iwlt_gis.core.hours import Interval
from iwlt_gis.model.distances import Distances, Floats, Ints

PlaceKind = Literal["depot", "satellite", "customer"]
DepotKind = Literal["water", "street"]
Tier = Mapping[str, float]
Openings = tuple[Interval, ...]  # in order, and apart
MinutesByType = tuple[tuple[str, float], ...]  # by the name of a vehicle type; 0 for one that is left out

TOLERANCE = 1e-6  # on loads and times


@dataclass(frozen=True, slots=True)
class Depot:
    """Nothing loads or leaves before it opens, and all are home when it closes."""

    id: str
    kind: DepotKind
    opens_min: float = 0.0
    closes_min: float = inf
    is_open: bool = False  # open, and paid for, even if unused; otherwise a candidate
    fixed_cost: float = 0.0
    cost_per_unit: float = 0.0  # of the goods and waste that vessels and direct vehicles load or leave here
    investment: float = 0.0  # no part of the day's cost
    reserve_min: float = 0.0  # it really closes this much later
    haul_km: float = 0.0  # by road from the depot at which all goods start


@dataclass(frozen=True, slots=True)
class Satellite:
    """Calls, transfers and its own crew's trips each lie wholly within one opening."""

    id: str
    is_open: bool = False  # open, and paid for, even if unused; otherwise a candidate
    opens_min: float = 0.0
    closes_min: float = inf
    berths: float = inf
    parallel_transfers: float = inf
    storage: float = 0.0
    max_throughput: float = inf
    max_laying_min: float = inf  # from a vessel's arrival to the end of its call
    max_staff: float = inf  # workers based here
    transfer_min: float = 0.0  # for each transfer in which a vessel takes part
    fixed_cost: float = 0.0
    breaks: Openings = ()  # shut between opening and closing
    water_hours: Openings | None = None  # a call must also lie within one of these
    class_hours: tuple[tuple[str, Openings], ...] = ()  # and, for a vessel class named here, within one of these
    last_metres_min: MinutesByType = ()  # added to each transfer in which a vehicle takes part
    investment: float = 0.0  # no part of the day's cost
    reserve_min: float = 0.0  # each opening really ends this much later

    @property
    def openings(self) -> Openings:
        return _between(self.opens_min, self.closes_min, self.breaks)

    @property
    def openings_for_calls(self) -> Openings:
        return self.openings if self.water_hours is None else common_openings(self.openings, self.water_hours)

    def call_openings(self, vessel_class: str) -> Openings:
        """When a vessel of this class may lie here."""
        own = dict(self.class_hours).get(vessel_class)
        return self.openings_for_calls if own is None else common_openings(self.openings_for_calls, own)


@dataclass(frozen=True, slots=True)
class Order:
    """One customer's goods for the day. Service starts within one of its openings."""

    id: str
    demand: float  # 0 only for a customer that has just waste, where the flow is both
    pickup: float = 0.0  # empties, at most the demand; where the flow is both, waste of any size
    earliest_min: float = 0.0
    latest_min: float = inf
    service_min: float | None = None  # per visit; None takes the vehicle type's rates
    breaks: Openings = ()  # shut between the earliest and the latest start
    last_metres_min: MinutesByType = ()  # added to each visit
    reserve_min: float = 0.0  # each opening really ends this much later
    carrier: int = 0  # a direct vehicle serves the orders of one carrier
    by_road: bool = False  # it does not take part, so only a direct vehicle serves it

    @property
    def openings(self) -> Openings:
        return _between(self.earliest_min, self.latest_min, self.breaks)

    @property
    def size(self) -> float:
        """The room that it needs in a vehicle, by which it is split."""
        return max(self.demand, self.pickup)

    def pieces(self, capacity: float) -> list[tuple[float, float]]:
        """The goods and pickup of each visit, if it is split into full loads and a remainder."""
        full_loads = int((self.size + TOLERANCE) // capacity)
        remainder = self.size - full_loads * capacity
        sizes = [capacity] * full_loads + ([remainder] if remainder > TOLERANCE or not full_loads else [])
        if self.demand >= self.pickup:
            return [(size, self.pickup * size / self.demand) for size in sizes]
        return [(self.demand * size / self.pickup, size) for size in sizes]


@dataclass(frozen=True, slots=True, kw_only=True)
class FleetType:
    """What vessel classes and street vehicle types have in common."""

    name: str
    capacity: float
    count: float = inf
    multi_trip: bool = True
    range_km: float = inf  # a vessel's trip; a street vehicle's day
    fixed_cost: float = 0.0
    cost_per_km: float = 0.0
    cost_per_hour: float = 0.0  # of the time that the rules pay for
    energy_cost_per_km: float = 0.0  # the part of cost_per_km that pays for energy
    kwh_per_km: float = 0.0
    co2_kg_per_km: float = 0.0
    nox_g_per_km: float = 0.0

    @property
    def range_m(self) -> float:
        return 1000 * self.range_km


@dataclass(frozen=True, slots=True, kw_only=True)
class VesselClass(FleetType):
    loading_min: float = 0.0  # at the depot: before a delivery trip, after a collection trip
    loading_min_per_unit: float = 0.0
    storage_min_per_unit: float = 0.0  # between the vessel and a satellite's storage

    def depot_min(self, quantity: float) -> float:
        return self.loading_min + self.loading_min_per_unit * quantity


@dataclass(frozen=True, slots=True, kw_only=True)
class VehicleType(FleetType):
    speed_kmh: float
    network: str = "drive"
    base: Literal["satellite", "depot"] = "satellite"
    direct: bool = False  # loads at its street depot and never meets a vessel, as a truck does
    reach_m: float = inf  # from the trip's satellite to each customer, and back
    compulsory: bool = False
    max_stops: float = inf
    weight_t: float = 0.0
    transfer_min: float = 0.0
    transfer_min_per_unit: float = 0.0
    service_min: float = 0.0
    service_min_per_unit: float = 0.0

    @property
    def min_per_m(self) -> float:
        return self.travel_min(1.0)

    def travel_min(self, length_m: float) -> float:
        return length_m * 0.06 / self.speed_kmh

    def handling_min(self, quantity: float) -> float:
        return self.transfer_min + self.transfer_min_per_unit * quantity

    def visit_min(self, order: Order, quantity: float) -> float:
        """Where the flow is both, ``quantity`` is the goods and the waste together."""
        by_rate = self.service_min + self.service_min_per_unit * quantity
        return (by_rate if order.service_min is None else order.service_min) + self.last_metres_min(order)

    def last_metres_min(self, place: Order | Satellite) -> float:
        return dict(place.last_metres_min).get(self.name, 0.0) if place.last_metres_min else 0.0


@dataclass(frozen=True, slots=True)
class Rules:
    flow: Literal["delivery", "collection", "both"] = "delivery"
    empties: bool = False  # a trip brings its empties back to the call that supplied it
    split_orders: bool = False  # an order above the vehicle's capacity goes in full loads and a remainder
    pooled: bool = False  # a street trip may draw on several calls, or on their common stock
    moored: bool = False  # barges: one call each, for as long as the satellite is open
    fixed_staff: bool = False  # an open satellite employs its max_staff, busy or not
    one_vessel_per_satellite: bool = False
    max_satellites: float = inf
    service_level: float = 1.0
    max_depots: float = inf  # water depots
    paid_duty: bool = False  # wages run from the first activity to the last, waiting included
    nights: Openings = ()
    night_factor: float = 1.0  # on the wages of the minutes that lie in a night
    max_shift_min: float = inf  # of a street worker or driver
    shift_reserve_min: float = 0.0  # a shift may really last this much longer
    unbroken_stays: bool = False  # calls in a row at one satellite count as one stay


@dataclass(frozen=True, eq=False)
class Sailing:
    """One class's legs between the hubs: depots, then satellites. Infinite where it cannot go."""

    length_m: Floats
    duration_min: Floats


@dataclass(frozen=True, eq=False)
class Problem:
    """Places are numbered depots first, then satellites, then orders, on water and on the street alike."""

    depots: tuple[Depot, ...]
    satellites: tuple[Satellite, ...]
    orders: tuple[Order, ...]
    vessel_classes: tuple[VesselClass, ...]
    vehicle_types: tuple[VehicleType, ...]
    sailing: Mapping[str, Sailing]  # by vessel class
    streets: Mapping[str, Distances]  # by vehicle type; types with the same access share one object
    rules: Rules = Rules()
    # Minimised in turn, after the volume by which a plan falls short of the service level.
    objective: tuple[Tier, ...] = field(default_factory=lambda: ({"cost": 1.0},))
    tonnes_per_unit: float = 1.0
    heavy_t: float = 3.5  # a vehicle type above this weight is heavy
    reserve_share: float = 0.0  # every duration here is already this much longer than the work itself
    haulier: VehicleType | None = None  # the truck that brings goods from the origin to the other depots

    @property
    def first_satellite(self) -> int:
        return len(self.depots)

    @property
    def first_order(self) -> int:
        return len(self.depots) + len(self.satellites)

    @property
    def satellite_nodes(self) -> Ints:
        return np.arange(self.first_satellite, self.first_order)

    @property
    def order_nodes(self) -> Ints:
        return self.first_order + np.arange(len(self.orders))

    @property
    def demands(self) -> Floats:
        return np.array([order.demand for order in self.orders], dtype=np.float64)

    @property
    def has_every_part(self) -> bool:
        """Without one of these, no goods go by water."""
        return all((self.depots, self.satellites, self.orders, self.vessel_classes, self.vehicle_types))

    @cached_property
    def places(self) -> tuple[Depot | Satellite | Order, ...]:
        return (*self.depots, *self.satellites, *self.orders)

    @cached_property
    def nodes(self) -> dict[tuple[PlaceKind, str], int]:
        """The number of each place, by its kind and id."""
        return {(self.kind_of(node), place.id): node for node, place in enumerate(self.places)}

    @cached_property
    def total_demand(self) -> float:
        return sum(self.volume(order.demand, order.pickup) for order in self.orders)

    def volume(self, goods: float, pickup: float) -> float:
        """What counts as served, and takes time at the door. Waste does, and empties do not."""
        return goods + pickup if self.rules.flow == "both" else goods

    def depot_handling_min(self, vehicle: VehicleType, quantity: float, pickup: float) -> tuple[float, float]:
        """A direct vehicle's time at its depot, before and after a trip whose visits add up to these."""
        if self.rules.flow == "collection":
            return 0.0, vehicle.handling_min(quantity)
        waste = pickup if self.rules.flow == "both" else 0.0
        return vehicle.handling_min(quantity) if quantity else 0.0, vehicle.handling_min(waste) if waste else 0.0

    def depots_of(self, kind: DepotKind) -> list[int]:
        return [at for at, depot in enumerate(self.depots) if depot.kind == kind]

    def kind_of(self, node: int) -> PlaceKind:
        if node < self.first_satellite:
            return "depot"
        return "satellite" if node < self.first_order else "customer"


def transfer_min(satellite: Satellite, vessel: VesselClass | None, vehicle: VehicleType | None, load: float) -> float:
    """How long goods take to change hands. The party that is None is the satellite's storage."""
    minutes = satellite.transfer_min if vessel else 0.0
    if vehicle:
        return minutes + vehicle.handling_min(load) + vehicle.last_metres_min(satellite)
    return minutes + (vessel.storage_min_per_unit * load if vessel else 0.0)


def common_openings(first: Openings, second: Openings) -> Openings:
    overlaps = ((max(a[0], b[0]), min(a[1], b[1])) for a in first for b in second)
    return tuple((opens, closes) for opens, closes in overlaps if opens < closes)


def _between(opens_min: float, closes_min: float, breaks: Openings) -> Openings:
    ends = [opens_min, *(minute for pause in breaks for minute in pause), closes_min]
    return tuple(zip(ends[::2], ends[1::2], strict=True))
