"""The figures of a plan, and its score under the Problem's objective."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import inf

from iwlt_gis.model.plan import Loading, Plan, StreetLeg, Transfer, VesselLeg, Visit
from iwlt_gis.model.problem import TOLERANCE, FleetType, Problem

TIER_FACTOR = 1e6

_UNIT_BY_ENDING = {
    "_share": "share",
    "gap": "share",
    "tonne_km": "t·km",
    "_km": "km",
    "_min": "min",
    "_kg": "kg",
    "_kwh": "kWh",
    "_t": "t",
    "seconds": "s",
    "seconds_to_best": "s",
}
_VOLUMES = ("demand", "served", "unserved", "shortfall", "served_by_road", "mean_street_load")


def unit_of(kpi: str, unit: str, currency: str) -> str:
    named = {"cost": currency, "cost_per_unit": f"{currency}/{unit}", **dict.fromkeys(_VOLUMES, unit)}
    return named.get(kpi) or next((text for ending, text in _UNIT_BY_ENDING.items() if kpi.endswith(ending)), "")


def kpis(problem: Problem, plan: Plan) -> dict[str, float]:
    """Everything that follows from the plan's tables alone."""
    figures = _service(problem, plan) | _fleets(problem, plan) | _distances(problem, plan) | _times(plan)
    figures |= _effects(problem, plan)
    figures["cost_per_unit"] = figures["cost"] / figures["served"] if figures["served"] else 0.0
    tiers = _tiers(problem, figures)
    figures["objective"] = sum(tier * TIER_FACTOR**rank for rank, tier in enumerate(reversed(tiers)))
    return {name: float(value) for name, value in figures.items()}


def score(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """The shortfall, then each tier. Of two plans, that with the smaller tuple is better."""
    return tuple(round(tier, 6) for tier in _tiers(problem, kpis(problem, plan)))


def served_quantities(plan: Plan) -> dict[str, float]:
    served: defaultdict[str, float] = defaultdict(float)
    for visit in plan.visits:
        served[visit.customer] += visit.quantity
    return dict(served)


def open_satellites(problem: Problem, plan: Plan) -> set[str]:
    return {satellite.id for satellite in problem.satellites if satellite.is_open} | {c.satellite for c in plan.calls}


def staff_by_satellite(problem: Problem, plan: Plan) -> dict[str, float]:
    """The workers based at each open satellite."""
    first_legs = {leg.vehicle: leg for leg in sorted(plan.street_routes, key=lambda leg: leg.trip)[::-1]}
    busy = Counter(leg.from_id for leg in first_legs.values() if leg.from_kind == "satellite")
    opened = open_satellites(problem, plan)
    return {
        s.id: s.max_staff if problem.rules.fixed_staff else busy[s.id] for s in problem.satellites if s.id in opened
    }


def _tiers(problem: Problem, figures: Mapping[str, float]) -> list[float]:
    weighted = (sum(weight * figures[kpi] for kpi, weight in tier.items()) for tier in problem.objective)
    return [figures["shortfall"], *weighted]


def _minutes(rows: Iterable[StreetLeg | VesselLeg | Transfer | Visit | Loading]) -> float:
    return sum(row.end_min - row.start_min for row in rows)


def _km(legs: Iterable[StreetLeg | VesselLeg]) -> float:
    return sum(leg.length_m for leg in legs) / 1000


def _direct_legs(problem: Problem, plan: Plan) -> list[StreetLeg]:
    direct = {vehicle.name for vehicle in problem.vehicle_types if vehicle.direct}
    return [leg for leg in plan.street_routes if leg.vehicle_type in direct]


def _service(problem: Problem, plan: Plan) -> dict[str, float]:
    by_customer = served_quantities(plan)
    demand = problem.total_demand
    served = sum(by_customer.values())
    served = demand if abs(served - demand) <= TOLERANCE else served
    shortfall = problem.rules.service_level * demand - served
    drivers = {leg.vehicle for leg in _direct_legs(problem, plan)}
    return {
        "served_share": served / demand if demand else 1.0,
        "orders": len(problem.orders),
        "orders_served": sum(by_customer.get(order.id, 0) >= order.demand - TOLERANCE for order in problem.orders),
        "demand": demand,
        "served": served,
        "unserved": demand - served,
        "shortfall": shortfall if shortfall > TOLERANCE else 0.0,
        "served_by_road": sum(visit.quantity for visit in plan.visits if visit.vehicle in drivers),
    }


def _fleets(problem: Problem, plan: Plan) -> dict[str, float]:
    types = {vehicle.name: vehicle for vehicle in problem.vehicle_types}
    in_use = {(leg.vehicle, leg.vehicle_type) for leg in plan.street_routes}
    from_depots = {worker for worker, name in in_use if types[name].base == "depot"}
    return {
        "satellites": len(open_satellites(problem, plan)),
        "vessels": len({leg.vessel for leg in plan.vessel_routes}),
        "staff": sum(staff_by_satellite(problem, plan).values()) + len(from_depots),
        "street_vehicles": len(in_use),
        "vehicle_weight_t": sum(types[name].weight_t for _, name in sorted(in_use)),
        "vessel_trips": len(plan.loadings),
        "calls": len(plan.calls),
        "street_trips": len({(leg.vehicle, leg.trip) for leg in plan.street_routes}),
        "road_trips": len({(leg.vehicle, leg.trip) for leg in _direct_legs(problem, plan)}),
    }


def _distances(problem: Problem, plan: Plan) -> dict[str, float]:
    walking = {vehicle.name for vehicle in problem.vehicle_types if vehicle.network == "walk"}
    loaded = [leg for leg in plan.street_routes if leg.load > TOLERANCE]
    load_minutes = sum(leg.load * (leg.end_min - leg.start_min) for leg in loaded)
    return {
        "street_km": _km(plan.street_routes),
        "walk_km": _km(leg for leg in plan.street_routes if leg.vehicle_type in walking),
        "road_km": _km(_direct_legs(problem, plan)),
        "water_km": _km(plan.vessel_routes),
        "street_tonne_km": problem.tonnes_per_unit * sum(leg.load * leg.length_m for leg in loaded) / 1000,
        "water_tonne_km": problem.tonnes_per_unit * sum(leg.load * leg.length_m for leg in plan.vessel_routes) / 1000,
        "mean_street_load": load_minutes / _minutes(loaded) if load_minutes else 0.0,
    }


def _effects(problem: Problem, plan: Plan) -> dict[str, float]:
    opened = open_satellites(problem, plan)
    totals = dict.fromkeys(("cost", "energy_kwh", "co2_kg", "nox_kg"), 0.0)
    totals["cost"] = sum(satellite.fixed_cost for satellite in problem.satellites if satellite.id in opened)
    for kind, (users, km, busy_min) in _usage(problem, plan).items():
        totals["cost"] += kind.fixed_cost * users + kind.cost_per_km * km + kind.cost_per_hour * busy_min / 60
        totals["energy_kwh"] += kind.kwh_per_km * km
        totals["co2_kg"] += kind.co2_kg_per_km * km
        totals["nox_kg"] += kind.nox_g_per_km * km / 1000
    return totals


def _usage(problem: Problem, plan: Plan) -> dict[FleetType, tuple[int, float, float]]:
    """For each class and type: how many are used, their kilometres, and their minutes of travel and handling."""
    usage: dict[FleetType, tuple[int, float, float]] = {}
    for vessel in problem.vessel_classes:
        sailed = [leg for leg in plan.vessel_routes if leg.vessel_class == vessel.name]
        names = {leg.vessel for leg in sailed}
        usage[vessel] = len(names), _km(sailed), _minutes(sailed) + _vessel_handling_min(plan, names)
    for vehicle in problem.vehicle_types:
        driven = [leg for leg in plan.street_routes if leg.vehicle_type == vehicle.name]
        trips = {(leg.vehicle, leg.trip) for leg in driven}
        visits = [visit for visit in plan.visits if (visit.vehicle, visit.trip) in trips]
        busy_min = _minutes([*driven, *visits, *(row for row in plan.transfers if (row.vehicle, row.trip) in trips)])
        if vehicle.direct:
            busy_min += len(trips) * vehicle.transfer_min + vehicle.transfer_min_per_unit * sum(
                v.quantity for v in visits
            )
        usage[vehicle] = len({worker for worker, _ in trips}), _km(driven), busy_min
    return usage


def _vessel_handling_min(plan: Plan, vessels: set[str]) -> float:
    calls = {call.id for call in plan.calls if call.vessel in vessels}
    at_quay = (row for row in plan.transfers if row.call in calls and "vessel" in (row.from_kind, row.to_kind))
    return _minutes(at_quay) + _minutes(row for row in plan.loadings if row.vessel in vessels)


def _times(plan: Plan) -> dict[str, float]:
    """How the days of workers and vessels, from first to last activity, divide."""
    street: defaultdict[str | None, list[StreetLeg | Visit | Transfer]] = defaultdict(list)
    water: defaultdict[str, list[VesselLeg | Loading | Transfer]] = defaultdict(list)
    vessel_of = {call.id: call.vessel for call in plan.calls}
    on_street: Sequence[StreetLeg | Visit | Transfer] = (*plan.street_routes, *plan.visits, *plan.transfers)
    on_water: Sequence[VesselLeg | Loading] = (*plan.vessel_routes, *plan.loadings)
    for row in on_street:
        street[row.vehicle].append(row)
    for own in on_water:
        water[own.vessel].append(own)
    for transfer in plan.transfers:
        if transfer.call and "vessel" in (transfer.from_kind, transfer.to_kind):
            water[vessel_of[transfer.call]].append(transfer)
    street.pop(None, None)
    figures = {}
    for side, days, legs in (("street", street, plan.street_routes), ("water", water, plan.vessel_routes)):
        spans = [[(row.start_min, row.end_min) for row in day] for day in days.values()]
        whole_min = sum(max(end for _, end in day) - min(day)[0] for day in spans)
        busy_min = sum(map(covered_min, spans))
        figures[f"{side}_travel_min"] = _minutes(legs)
        figures[f"{side}_handling_min"] = busy_min - _minutes(legs)
        figures[f"{side}_waiting_min"] = max(whole_min - busy_min, 0.0)
    return figures


def covered_min(spans: Iterable[tuple[float, float]]) -> float:
    """The time that lies in any of the spans."""
    total_min = 0.0
    reached = -inf
    for start, end in sorted(spans):
        total_min = total_min + max(end - max(start, reached), 0.0)
        reached = max(reached, end)
    return total_min
