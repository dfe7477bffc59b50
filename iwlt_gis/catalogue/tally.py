"""What is counted in a plan, as plain numbers. The formulas of the KPIs are written in these."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class FleetUse:
    """The day of all vessels of one class, or all vehicles of one type."""

    name: str
    used: int
    trips: float
    km: float
    load_km: float  # units aboard times kilometres
    travel_min: float
    loaded_min: float  # of travel with something aboard
    load_min: float  # units aboard times minutes
    energy_kwh: float
    co2_kg: float
    nox_kg: float
    weight_t: float = 0.0  # of one street vehicle
    is_heavy: bool = False
    is_walked: bool = False
    is_direct: bool = False  # loads at a street depot, as a truck does


@dataclass(frozen=True)
class TimeUse:
    """The days of all street workers, or of all vessels, each from the first activity to the last."""

    handling_min: float
    waiting_min: float
    duty_min: float
    idle_min: float  # unlike waiting, this leaves out a truck's loading at its depot
    longest_min: float


@dataclass(frozen=True)
class Tally:
    orders: int
    orders_served: int
    demand: float
    served: float
    shortfall: float
    served_by_road: float
    waste: float
    depots: int
    satellites: int
    staff: float
    calls: int
    vessels: list[FleetUse]
    vehicles: list[FleetUse]
    street: TimeUse
    water: TimeUse
    costs: dict[str, float]  # by item
    tonnes_per_unit: float

    @property
    def fleet(self) -> list[FleetUse]:
        return [*self.vessels, *self.vehicles]

    @property
    def cost(self) -> float:
        return sum(self.costs.values())
