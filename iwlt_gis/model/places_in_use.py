"""Which depots and satellites a plan opens, and what each customer gets."""

from collections import Counter, defaultdict

from iwlt_gis.model.plan import Plan, StreetLeg, VesselLeg
from iwlt_gis.model.problem import Problem


def served_quantities(plan: Plan) -> dict[str, float]:
    """The goods only."""
    served: defaultdict[str, float] = defaultdict(float)
    for visit in plan.visits:
        served[visit.customer] += visit.quantity
    return dict(served)


def served_volumes(problem: Problem, plan: Plan) -> dict[str, float]:
    """With the waste, where the flow is both."""
    served: defaultdict[str, float] = defaultdict(float)
    for visit in plan.visits:
        served[visit.customer] += problem.volume(visit.quantity, visit.pickup)
    return dict(served)


def open_satellites(problem: Problem, plan: Plan) -> set[str]:
    always = {satellite.id for satellite in problem.satellites if satellite.is_open}
    return always | {call.satellite for call in plan.calls}


def open_depots(problem: Problem, plan: Plan) -> set[str]:
    legs: tuple[VesselLeg | StreetLeg, ...] = (*plan.vessel_routes, *plan.street_routes)
    always = {depot.id for depot in problem.depots if depot.is_open}
    return always | {leg.from_id for leg in legs if leg.from_kind == "depot"}


def depot_volumes(problem: Problem, plan: Plan) -> dict[str, float]:
    """The goods and waste that vessels and direct vehicles load or leave at each depot."""
    direct = {vehicle.name for vehicle in problem.vehicle_types if vehicle.direct}
    home_of = {
        leg.vehicle: leg.from_id
        for leg in plan.street_routes
        if leg.vehicle_type in direct and leg.from_kind == "depot"
    }
    volumes: defaultdict[str, float] = defaultdict(float)
    for loading in plan.loadings:
        volumes[loading.depot] += loading.quantity
    for visit in plan.visits:
        if visit.vehicle in home_of:
            volumes[home_of[visit.vehicle]] += problem.volume(visit.quantity, visit.pickup)
    return dict(volumes)


def first_legs(plan: Plan) -> list[StreetLeg]:
    """Each worker's, which starts at that worker's base."""
    first: dict[str, StreetLeg] = {}
    for leg in sorted(plan.street_routes, key=lambda leg: leg.trip):
        first.setdefault(leg.vehicle, leg)
    return list(first.values())


def staff_by_satellite(problem: Problem, plan: Plan) -> dict[str, float]:
    """The workers based at each open satellite."""
    busy = Counter(leg.from_id for leg in first_legs(plan) if leg.from_kind == "satellite")
    opened = open_satellites(problem, plan)
    return {
        satellite.id: satellite.max_staff if problem.rules.fixed_staff else busy[satellite.id]
        for satellite in problem.satellites
        if satellite.id in opened
    }
