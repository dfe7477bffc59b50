"""Every figure of a plan: its name, label, unit and formula, and which way is better.

To add one, put its name in ``KpiName`` and its entry in ``KPIS``.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Literal

from .messages import mark, tr
from .tally import Tally

KpiName = Literal[
    "served_share",
    "orders",
    "orders_served",
    "demand",
    "served",
    "unserved",
    "shortfall",
    "served_by_road",
    "waste",
    "depots",
    "satellites",
    "vessels",
    "staff",
    "street_vehicles",
    "vehicle_weight_t",
    "vessel_trips",
    "calls",
    "street_trips",
    "road_trips",
    "heavy_passages",
    "street_km",
    "walk_km",
    "road_km",
    "heavy_km",
    "water_km",
    "street_tonne_km",
    "water_tonne_km",
    "mean_street_load",
    "street_travel_min",
    "street_handling_min",
    "street_waiting_min",
    "street_waiting_share",
    "longest_shift_min",
    "water_travel_min",
    "water_handling_min",
    "water_waiting_min",
    "cost",
    "wages",
    "cost_per_unit",
    "energy_kwh",
    "co2_kg",
    "nox_kg",
    "objective",
    "road_wear",
    "asset_tonnes",
    "asset_heavy_passages",
    "night_movements",
    "night_visits",
    "unverified_km",
    "unverified_share",
    "on_time_share",
    "bound_vessels",
    "bound_staff",
    "bound_street_km",
    "bound",
    "gap",
    "iterations",
    "seconds_to_best",
]

LESS, NEITHER, MORE = -1, 0, 1
COUNT = ""
SHARE = "share"
VOLUME = "{unit}"
MONEY = "{currency}"


@dataclass(frozen=True)
class Kpi:
    label: str  # in English: show it with ``kpi_label``
    unit: str
    formula: Callable[[Tally], float] | None = None  # None for one that needs the map, the objective or the method
    better: int = LESS  # the sign of a change for the better
    adds_up: bool = True  # over the days of a year

    @property
    def is_count(self) -> bool:
        return self.unit == COUNT


def _ratio(part: float, whole: float, empty: float = 0.0) -> float:
    return part / whole if whole else empty


KPIS: dict[KpiName, Kpi] = {
    # Service
    "served_share": Kpi(mark("Share served"), SHARE, lambda t: _ratio(t.served, t.demand, 1.0), MORE, adds_up=False),
    "orders": Kpi(mark("Orders"), COUNT, lambda t: t.orders, NEITHER),
    "orders_served": Kpi(mark("Orders served"), COUNT, lambda t: t.orders_served, MORE),
    "demand": Kpi(mark("Volume ordered"), VOLUME, lambda t: t.demand, NEITHER),
    "served": Kpi(mark("Volume served"), VOLUME, lambda t: t.served, MORE),
    "unserved": Kpi(mark("Volume not served"), VOLUME, lambda t: t.demand - t.served),
    "shortfall": Kpi(mark("Short of the share to serve"), VOLUME, lambda t: t.shortfall),
    "served_by_road": Kpi(mark("Volume by road"), VOLUME, lambda t: t.served_by_road, NEITHER),
    "waste": Kpi(mark("Waste taken away"), VOLUME, lambda t: t.waste, NEITHER),
    # Places and fleets
    "depots": Kpi(mark("Depots"), COUNT, lambda t: t.depots, NEITHER, adds_up=False),
    "satellites": Kpi(mark("Quays"), COUNT, lambda t: t.satellites, NEITHER, adds_up=False),
    "vessels": Kpi(mark("Vessels"), COUNT, lambda t: sum(v.used for v in t.vessels), NEITHER, adds_up=False),
    "staff": Kpi(mark("Street staff"), COUNT, lambda t: t.staff, adds_up=False),
    "street_vehicles": Kpi(mark("Street vehicles"), COUNT, lambda t: sum(v.used for v in t.vehicles), adds_up=False),
    "vehicle_weight_t": Kpi(
        mark("Weight of the street fleet"), "t", lambda t: sum(v.used * v.weight_t for v in t.vehicles), adds_up=False
    ),
    # Trips
    "vessel_trips": Kpi(mark("Vessel trips"), COUNT, lambda t: sum(v.trips for v in t.vessels), NEITHER),
    "calls": Kpi(mark("Calls at quays"), COUNT, lambda t: t.calls, NEITHER),
    "street_trips": Kpi(mark("Street trips"), COUNT, lambda t: sum(v.trips for v in t.vehicles), NEITHER),
    "road_trips": Kpi(mark("Trips from road depots"), COUNT, lambda t: sum(v.trips for v in t.vehicles if v.is_direct)),
    "heavy_passages": Kpi(mark("Heavy vehicle trips"), COUNT, lambda t: sum(v.trips for v in t.vehicles if v.is_heavy)),
    # Distances
    "street_km": Kpi(mark("Street distance"), "km", lambda t: sum(v.km for v in t.vehicles)),
    "walk_km": Kpi(mark("Distance on foot"), "km", lambda t: sum(v.km for v in t.vehicles if v.is_walked), NEITHER),
    "road_km": Kpi(mark("Distance from road depots"), "km", lambda t: sum(v.km for v in t.vehicles if v.is_direct)),
    "heavy_km": Kpi(mark("Heavy vehicle distance"), "km", lambda t: sum(v.km for v in t.vehicles if v.is_heavy)),
    "water_km": Kpi(mark("Water distance"), "km", lambda t: sum(v.km for v in t.vessels), NEITHER),
    "street_tonne_km": Kpi(
        mark("Goods on the street"), "t·km", lambda t: t.tonnes_per_unit * sum(v.load_km for v in t.vehicles)
    ),
    "water_tonne_km": Kpi(
        mark("Goods on the water"), "t·km", lambda t: t.tonnes_per_unit * sum(v.load_km for v in t.vessels), NEITHER
    ),
    "mean_street_load": Kpi(
        mark("Mean load on the street"),
        VOLUME,
        lambda t: _ratio(sum(v.load_min for v in t.vehicles), sum(v.loaded_min for v in t.vehicles)),
        NEITHER,
        adds_up=False,
    ),
    # Times
    "street_travel_min": Kpi(mark("Travel time on the street"), "min", lambda t: sum(v.travel_min for v in t.vehicles)),
    "street_handling_min": Kpi(mark("Handling time on the street"), "min", lambda t: t.street.handling_min),
    "street_waiting_min": Kpi(mark("Waiting time on the street"), "min", lambda t: t.street.waiting_min),
    "street_waiting_share": Kpi(
        mark("Share of street duty spent waiting"),
        SHARE,
        lambda t: _ratio(t.street.idle_min, t.street.duty_min),
        adds_up=False,
    ),
    "longest_shift_min": Kpi(mark("Longest shift"), "min", lambda t: t.street.longest_min, NEITHER, adds_up=False),
    "water_travel_min": Kpi(mark("Sailing time"), "min", lambda t: sum(v.travel_min for v in t.vessels)),
    "water_handling_min": Kpi(mark("Handling time of vessels"), "min", lambda t: t.water.handling_min),
    "water_waiting_min": Kpi(mark("Waiting time of vessels"), "min", lambda t: t.water.waiting_min),
    # Costs and effects
    "cost": Kpi(mark("Cost"), MONEY, lambda t: t.cost),
    "wages": Kpi(mark("Wages"), MONEY, lambda t: t.costs["wages"]),
    "cost_per_unit": Kpi(mark("Cost per unit"), "{currency}/{unit}", lambda t: _ratio(t.cost, t.served), adds_up=False),
    "energy_kwh": Kpi(mark("Energy"), "kWh", lambda t: sum(v.energy_kwh for v in t.fleet)),
    "co2_kg": Kpi(mark("CO2e"), "kg", lambda t: sum(v.co2_kg for v in t.fleet)),
    "nox_kg": Kpi(mark("NOx"), "kg", lambda t: sum(v.nox_kg for v in t.fleet)),
    # Worked out elsewhere
    "objective": Kpi(mark("Objective"), COUNT, adds_up=False),
    "road_wear": Kpi(mark("Road wear"), mark("axle·km")),
    "asset_tonnes": Kpi(mark("Weight over quay walls, bridges and cellars"), "t"),
    "asset_heavy_passages": Kpi(mark("Heavy passages over quay walls, bridges and cellars"), COUNT),
    "night_movements": Kpi(mark("Trips at night"), COUNT),
    "night_visits": Kpi(mark("Deliveries at night"), COUNT),
    "unverified_km": Kpi(mark("Sailing on unverified water"), "km"),
    "unverified_share": Kpi(mark("Share of sailing on unverified water"), SHARE, adds_up=False),
    "on_time_share": Kpi(mark("Share of days on time"), SHARE, better=MORE, adds_up=False),
    "bound_vessels": Kpi(mark("Fewest vessels possible"), COUNT, better=NEITHER, adds_up=False),
    "bound_staff": Kpi(mark("Fewest staff possible"), COUNT, better=NEITHER, adds_up=False),
    "bound_street_km": Kpi(mark("Least street distance possible"), "km", better=NEITHER),
    "bound": Kpi(mark("Best objective possible"), COUNT, better=NEITHER, adds_up=False),
    "gap": Kpi(mark("Gap to the best possible"), SHARE, adds_up=False),
    "iterations": Kpi(mark("Iterations"), COUNT, better=NEITHER, adds_up=False),
    "seconds_to_best": Kpi(mark("Time to the best plan"), "s", adds_up=False),
}
# For names that come from a file, and may be those of a method's own figures.
KPI_NAMED: dict[str, Kpi] = {str(name): kpi for name, kpi in KPIS.items()}


def kpi_label(name: str) -> str:
    return tr(KPI_NAMED[name].label) if name in KPI_NAMED else name


def kpi_unit(name: str, unit: str, currency: str) -> str:
    """As a file stores it: ``share`` for a share, and nothing for a count."""
    return KPI_NAMED[name].unit.format(unit=unit, currency=currency) if name in KPI_NAMED else ""


def kpi_heading(name: str, unit: str, currency: str) -> str:
    """``Street distance (km)``"""
    measure = kpi_unit(name, unit, currency)
    if measure in (COUNT, SHARE):
        return kpi_label(name)
    return tr("{label} ({unit})", label=kpi_label(name), unit=tr(measure))
