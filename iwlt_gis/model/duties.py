"""The working day of each vessel and street worker in a plan."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

from iwlt_gis.model.plan import Plan, StreetLeg
from iwlt_gis.model.problem import FleetType, Problem


@dataclass(frozen=True, slots=True)
class Task:
    """A stretch of travel or handling."""

    kind: FleetType
    start_min: float
    end_min: float
    has_row: bool = True  # a truck's handling at its depot has none in the plan's tables


Duty = list[Task]


def span_of(duty: Duty) -> tuple[float, float]:
    return min(task.start_min for task in duty), max(task.end_min for task in duty)


def covered_min(spans: Iterable[tuple[float, float]]) -> float:
    """The time that lies in any of the spans."""
    total_min = 0.0
    reached = -inf
    for start, end in sorted(spans):
        total_min += max(end - max(start, reached), 0.0)
        reached = max(reached, end)
    return total_min


def vessel_duties(problem: Problem, plan: Plan) -> dict[str, Duty]:
    classes = {vessel.name: vessel for vessel in problem.vessel_classes}
    class_of = {leg.vessel: classes[leg.vessel_class] for leg in plan.vessel_routes}
    vessel_at = {call.id: call.vessel for call in plan.calls}
    work = [(leg.vessel, leg.start_min, leg.end_min) for leg in plan.vessel_routes]
    work += [(loading.vessel, loading.start_min, loading.end_min) for loading in plan.loadings]
    for row in plan.transfers:
        if row.call and "vessel" in (row.from_kind, row.to_kind):
            work.append((vessel_at[row.call], row.start_min, row.end_min))
    duties: defaultdict[str, Duty] = defaultdict(list)
    for vessel, start_min, end_min in work:
        duties[vessel].append(Task(class_of[vessel], start_min, end_min))
    return dict(duties)


def worker_duties(problem: Problem, plan: Plan) -> dict[str, Duty]:
    types = {vehicle.name: vehicle for vehicle in problem.vehicle_types}
    legs_of: defaultdict[tuple[str, int], list[StreetLeg]] = defaultdict(list)
    for leg in plan.street_routes:
        legs_of[leg.vehicle, leg.trip].append(leg)
    type_of = {trip: types[legs[0].vehicle_type] for trip, legs in legs_of.items()}
    work = [((leg.vehicle, leg.trip), leg.start_min, leg.end_min) for leg in plan.street_routes]
    work += [((visit.vehicle, visit.trip), visit.start_min, visit.end_min) for visit in plan.visits]
    work += [((t.vehicle, t.trip), t.start_min, t.end_min) for t in plan.transfers if t.vehicle and t.trip is not None]
    duties: defaultdict[str, Duty] = defaultdict(list)
    for trip, start_min, end_min in work:
        duties[trip[0]].append(Task(type_of[trip], start_min, end_min))
    for trip, (before_min, after_min) in depot_handling(problem, plan).items():
        leaves_min = legs_of[trip][0].start_min
        returns_min = legs_of[trip][-1].end_min
        duties[trip[0]].append(Task(type_of[trip], leaves_min - before_min, leaves_min, has_row=False))
        duties[trip[0]].append(Task(type_of[trip], returns_min, returns_min + after_min, has_row=False))
    return dict(duties)


def depot_handling(problem: Problem, plan: Plan) -> dict[tuple[str, int], tuple[float, float]]:
    """For each trip of a direct vehicle: its minutes at the depot, before it leaves and after it returns."""
    direct = {vehicle.name: vehicle for vehicle in problem.vehicle_types if vehicle.direct}
    type_of = {(leg.vehicle, leg.trip): leg.vehicle_type for leg in plan.street_routes if leg.vehicle_type in direct}
    goods = dict.fromkeys(type_of, 0.0)
    pickups = dict.fromkeys(type_of, 0.0)
    for visit in plan.visits:
        if (trip := (visit.vehicle, visit.trip)) in type_of:
            goods[trip] += visit.quantity
            pickups[trip] += visit.pickup
    return {
        trip: problem.depot_handling_min(direct[name], goods[trip], pickups[trip]) for trip, name in type_of.items()
    }
