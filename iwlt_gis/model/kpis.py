"""The figures of a plan, and its score under the Problem's objective. The catalogue holds their formulas."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace

from iwlt_gis.catalogue.kpis import KPIS, KpiName
from iwlt_gis.catalogue.kpis import kpi_unit as unit_of
from iwlt_gis.catalogue.tally import FleetUse, Tally, TimeUse
from iwlt_gis.model.costs import cost_by_item, cost_lines, emissions
from iwlt_gis.model.duties import Duty, covered_min, span_of, vessel_duties, worker_duties
from iwlt_gis.model.haul import hauls
from iwlt_gis.model.objective import TIER_FACTOR, fold_tiers, tier_factors
from iwlt_gis.model.places_in_use import (
    first_legs,
    open_depots,
    open_satellites,
    served_quantities,
    served_volumes,
    staff_by_satellite,
)
from iwlt_gis.model.plan import Plan, StreetLeg, VesselLeg
from iwlt_gis.model.problem import TOLERANCE, FleetType, Problem, Tier, VehicleType, VesselClass

__all__ = ["TIER_FACTOR", "kpis", "open_satellites", "score", "served_quantities", "unit_of"]


def kpis(problem: Problem, plan: Plan) -> dict[KpiName, float]:
    """Everything that follows from the plan's tables alone."""
    tally = _tally(problem, plan)
    figures = {name: float(kpi.formula(tally)) for name, kpi in KPIS.items() if kpi.formula}
    tiers = _tiers(problem)
    figures["objective"] = _weighted(fold_tiers(tiers, tier_factors(len(tiers))), figures)
    return figures


def score(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """The shortfall, then each tier. Of two plans, that with the smaller tuple is better."""
    figures = kpis(problem, plan)
    return tuple(round(_weighted(tier, figures), 6) for tier in _tiers(problem))


def _tiers(problem: Problem) -> list[Tier]:
    return [{"shortfall": 1.0}, *problem.objective]


def _weighted(weights: Tier, figures: Mapping[KpiName, float]) -> float:
    return sum((weights[name] * value for name, value in figures.items() if name in weights), 0.0)


def _tally(problem: Problem, plan: Plan) -> Tally:
    by_customer = served_volumes(problem, plan)
    demand = problem.total_demand
    served = sum(by_customer.values())
    if abs(served - demand) <= TOLERANCE:
        served = demand
    shortfall = problem.rules.service_level * demand - served
    direct = {vehicle.name for vehicle in problem.vehicle_types if vehicle.direct}
    drivers = {leg.vehicle for leg in plan.street_routes if leg.vehicle_type in direct}
    from_depots = sum(leg.from_kind == "depot" for leg in first_legs(plan))
    collects = problem.rules.flow == "collection"
    return Tally(
        orders=len(problem.orders),
        orders_served=sum(
            by_customer.get(order.id, 0) >= problem.volume(order.demand, order.pickup) - TOLERANCE
            for order in problem.orders
        ),
        demand=demand,
        served=served,
        shortfall=shortfall if shortfall > TOLERANCE else 0.0,
        served_by_road=sum(problem.volume(v.quantity, v.pickup) for v in plan.visits if v.vehicle in drivers),
        waste=sum(visit.quantity if collects else visit.pickup for visit in plan.visits),
        depots=len(open_depots(problem, plan)),
        satellites=len(open_satellites(problem, plan)),
        staff=sum(staff_by_satellite(problem, plan).values()) + from_depots,
        calls=len(plan.calls),
        vessels=[_vessel_use(plan, vessel) for vessel in problem.vessel_classes],
        vehicles=[*(_vehicle_use(problem, plan, one) for one in problem.vehicle_types), *_haul_uses(problem, plan)],
        street=_time_use(list(worker_duties(problem, plan).values()), plan.street_routes),
        water=_time_use(list(vessel_duties(problem, plan).values()), plan.vessel_routes),
        costs={str(item): cost for item, cost in cost_by_item(cost_lines(problem, plan)).items()},
        tonnes_per_unit=problem.tonnes_per_unit,
    )


def _vessel_use(plan: Plan, vessel: VesselClass) -> FleetUse:
    legs = [leg for leg in plan.vessel_routes if leg.vessel_class == vessel.name]
    return _use(vessel, legs, {(leg.vessel, leg.trip) for leg in legs})


def _vehicle_use(problem: Problem, plan: Plan, vehicle: VehicleType) -> FleetUse:
    legs = [leg for leg in plan.street_routes if leg.vehicle_type == vehicle.name]
    return replace(
        _use(vehicle, legs, {(leg.vehicle, leg.trip) for leg in legs}),
        weight_t=vehicle.weight_t,
        is_heavy=vehicle.weight_t > problem.heavy_t,
        is_walked=vehicle.network == "walk",
        is_direct=vehicle.direct,
    )


def _haul_uses(problem: Problem, plan: Plan) -> list[FleetUse]:
    """The hauling trucks are no part of the plan's fleet, but their kilometres count."""
    if (truck := problem.haulier) is None:
        return []
    return [
        FleetUse(
            name=truck.name,
            used=0,
            trips=haul.trips,
            km=haul.km,
            load_km=truck.capacity * haul.km / 2,
            travel_min=truck.travel_min(1000 * haul.km),
            loaded_min=0.0,
            load_min=0.0,
            **asdict(emissions(truck, haul.km)),
            is_heavy=truck.weight_t > problem.heavy_t,
            is_direct=True,
        )
        for haul in hauls(problem, plan)
    ]


def _use(kind: FleetType, legs: Sequence[StreetLeg | VesselLeg], trips: set[tuple[str, int]]) -> FleetUse:
    km = sum(leg.length_m for leg in legs) / 1000
    loaded = [leg for leg in legs if leg.load + leg.waste > TOLERANCE]
    emitted = emissions(kind, km)
    return FleetUse(
        name=kind.name,
        used=len({who for who, _ in trips}),
        trips=len(trips),
        km=km,
        load_km=sum((leg.load + leg.waste) * leg.length_m for leg in loaded) / 1000,
        travel_min=_minutes(legs),
        loaded_min=_minutes(loaded),
        load_min=sum((leg.load + leg.waste) * (leg.end_min - leg.start_min) for leg in loaded),
        energy_kwh=emitted.energy_kwh,
        co2_kg=emitted.co2_kg,
        nox_kg=emitted.nox_kg,
    )


def _minutes(legs: Iterable[StreetLeg | VesselLeg]) -> float:
    return sum(leg.end_min - leg.start_min for leg in legs)


def _time_use(duties: list[Duty], legs: Sequence[StreetLeg | VesselLeg]) -> TimeUse:
    # Handling and waiting count only what the tables list, as stored plans have them.
    listed = [[task for task in duty if task.has_row] for duty in duties]
    listed_busy_min = sum(map(_busy_min, listed))
    duty_min = sum(map(_length_min, duties))
    return TimeUse(
        handling_min=listed_busy_min - _minutes(legs),
        waiting_min=max(sum(map(_length_min, listed)) - listed_busy_min, 0.0),
        duty_min=duty_min,
        idle_min=max(duty_min - sum(map(_busy_min, duties)), 0.0),
        longest_min=max(map(_length_min, duties), default=0.0),
    )


def _busy_min(duty: Duty) -> float:
    return covered_min((task.start_min, task.end_min) for task in duty)


def _length_min(duty: Duty) -> float:
    start_min, end_min = span_of(duty)
    return end_min - start_min
