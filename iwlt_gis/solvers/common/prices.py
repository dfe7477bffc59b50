"""A tier of the objective as prices on the things that a method decides."""

from dataclasses import dataclass

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.objective import fold_tiers, tier_factors
from iwlt_gis.model.problem import FleetType, Problem, Tier, VehicleType

TIER_RATIO = 1e4  # the KPI's own million would drown the lower tiers in a solver's tolerances


@dataclass(frozen=True, slots=True)
class FleetPrice:
    fixed: float  # for each vessel of the class, or each worker who uses the type
    per_m: float
    per_travel_min: float
    per_handling_min: float

    def per_driven_m(self, vehicle: VehicleType) -> float:
        """With the time that the metre takes."""
        return self.per_m + self.per_travel_min * vehicle.min_per_m

    def of_legs(self, lengths_m: Floats, minutes: Floats) -> Floats:
        """Infinite for a leg that cannot be travelled, even where travel is free."""
        costs = np.full(lengths_m.shape, np.inf)
        is_open = np.isfinite(lengths_m + minutes)
        costs[is_open] = self.per_m * lengths_m[is_open] + self.per_travel_min * minutes[is_open]
        return costs


@dataclass(frozen=True, slots=True)
class DepotPrice:
    fixed: float  # when it opens; nothing if it is open anyway
    per_unit: float


@dataclass(frozen=True, slots=True)
class Prices:
    """A plan's score in the tier is the sum of these prices. Tuples follow the Problem's order."""

    vessels: tuple[FleetPrice, ...]
    vehicles: tuple[FleetPrice, ...]
    satellites: tuple[float, ...]  # when open; includes the crew under fixed staffing
    depots: tuple[DepotPrice, ...]
    crew_worker: float  # for each worker based at a satellite
    depot_worker: float
    unserved: float  # for each unit


def prices_of(problem: Problem, tier: Tier) -> Prices:
    def weight(kpi: str) -> float:
        return tier.get(kpi, 0.0)

    def price(kind: FleetType, fixed: float, per_km: float, per_travel_min: float) -> FleetPrice:
        per_km += weight("cost") * kind.cost_per_km + weight("energy_kwh") * kind.kwh_per_km
        per_km += weight("co2_kg") * kind.co2_kg_per_km + weight("nox_kg") * kind.nox_g_per_km / 1000
        per_min = weight("cost") * kind.cost_per_hour / 60
        return FleetPrice(fixed + weight("cost") * kind.fixed_cost, per_km / 1000, per_travel_min + per_min, per_min)

    def vehicle_price(kind: VehicleType) -> FleetPrice:
        per_km = weight("street_km") + (weight("walk_km") if kind.network == "walk" else 0.0)
        return price(kind, 0.0, per_km, weight("street_travel_min"))

    fixed_staff = problem.rules.fixed_staff
    return Prices(
        vessels=tuple(
            price(vessel, weight("vessels"), weight("water_km"), weight("water_travel_min"))
            for vessel in problem.vessel_classes
        ),
        vehicles=tuple(map(vehicle_price, problem.vehicle_types)),
        satellites=tuple(
            weight("satellites")
            + weight("cost") * satellite.fixed_cost
            + (weight("staff") * satellite.max_staff if fixed_staff else 0.0)
            for satellite in problem.satellites
        ),
        depots=tuple(
            DepotPrice(
                0.0 if depot.is_open else weight("cost") * depot.fixed_cost, weight("cost") * depot.cost_per_unit
            )
            for depot in problem.depots
        ),
        crew_worker=0.0 if fixed_staff else weight("staff"),
        depot_worker=weight("staff"),
        unserved=weight("unserved"),
    )


def blended_prices(problem: Problem) -> Prices:
    """One set of prices to steer by. Plans are still compared tier by tier."""
    factors = [TIER_RATIO**-rank for rank in range(len(problem.objective))]
    return prices_of(problem, fold_tiers(problem.objective, factors))


def folded_prices(problem: Problem) -> Prices:
    """The prices of the KPI ``objective`` itself, for a method that needs no tolerances."""
    return prices_of(problem, fold_tiers(problem.objective, tier_factors(len(problem.objective))))
