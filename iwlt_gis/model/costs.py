"""What a plan costs, line by line, and what it emits. Nothing else works these out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, get_args

from iwlt_gis.model.duties import Duty, Task, span_of, vessel_duties, worker_duties
from iwlt_gis.model.haul import TRUCK_DAY_HOURS, hauls
from iwlt_gis.model.places_in_use import depot_volumes, open_depots, open_satellites
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import FleetType, Problem, Rules, VesselClass

CostItem = Literal["wages", "vehicles", "vessels", "energy", "quays", "depots", "haulage"]
Price = Literal["fixed_cost", "cost_per_km", "energy_cost_per_km", "cost_per_hour", "night_premium", "cost_per_unit"]


@dataclass(frozen=True, slots=True)
class CostLine:
    """A line stays when its rate is 0, so that a fixed plan can be priced again at other rates."""

    item: CostItem
    subject_kind: Literal["vessel_class", "vehicle_type", "satellite", "depot"]
    subject: str
    price: Price  # the night premium comes on top of the wage, for the paid hours that lie in the night
    quantity: float  # a number, kilometres, hours or units
    rate: float

    @property
    def cost(self) -> float:
        return self.quantity * self.rate


@dataclass(frozen=True, slots=True)
class Emissions:
    energy_kwh: float
    co2_kg: float
    nox_kg: float


def emissions(kind: FleetType, km: float) -> Emissions:
    return Emissions(kind.kwh_per_km * km, kind.co2_kg_per_km * km, kind.nox_g_per_km * km / 1000)


def co2_kg_per_km(fuel_co2_kg_per_km: float, kwh_per_km: float, grid_co2_kg_per_kwh: float) -> float:
    """From well to wheel: that of the fuel and its supply, and that of the electricity."""
    return fuel_co2_kg_per_km + kwh_per_km * grid_co2_kg_per_kwh


def night_min(rules: Rules, start_min: float, end_min: float) -> float:
    return sum(max(min(end_min, ends) - max(start_min, begins), 0.0) for begins, ends in rules.nights)


def cost_by_item(lines: Iterable[CostLine]) -> dict[CostItem, float]:
    costs: dict[CostItem, float] = dict.fromkeys(get_args(CostItem), 0.0)
    for line in lines:
        costs[line.item] += line.cost
    return costs


def cost_lines(problem: Problem, plan: Plan) -> list[CostLine]:
    """They add up to the KPI ``cost``."""
    lengths_m: defaultdict[tuple[bool, str], float] = defaultdict(float)
    for sailed in plan.vessel_routes:
        lengths_m[True, sailed.vessel_class] += sailed.length_m
    for driven in plan.street_routes:
        lengths_m[False, driven.vehicle_type] += driven.length_m
    lines = [*_place_lines(problem, plan), *_haul_lines(problem, plan)]
    for kinds, duties in (
        (problem.vessel_classes, vessel_duties(problem, plan)),
        (problem.vehicle_types, worker_duties(problem, plan)),
    ):
        paid = [task for duty in duties.values() for task in _paid_tasks(problem.rules, duty)]
        for kind in kinds:
            if used := sum(any(task.kind is kind for task in duty) for duty in duties.values()):
                km = lengths_m[isinstance(kind, VesselClass), kind.name] / 1000
                lines += _fleet_lines(problem.rules, kind, used, km, [task for task in paid if task.kind is kind])
    return lines


def _place_lines(problem: Problem, plan: Plan) -> Iterator[CostLine]:
    satellites = open_satellites(problem, plan)
    for satellite in problem.satellites:
        if satellite.id in satellites:
            yield CostLine("quays", "satellite", satellite.id, "fixed_cost", 1, satellite.fixed_cost)
    depots = open_depots(problem, plan)
    volumes = depot_volumes(problem, plan)
    for depot in problem.depots:
        if depot.id in depots:
            yield CostLine("depots", "depot", depot.id, "fixed_cost", 1, depot.fixed_cost)
            yield CostLine("depots", "depot", depot.id, "cost_per_unit", volumes.get(depot.id, 0), depot.cost_per_unit)


def _haul_lines(problem: Problem, plan: Plan) -> Iterator[CostLine]:
    if (truck := problem.haulier) is None:
        return
    for haul in hauls(problem, plan):
        lines: tuple[tuple[Price, float, float], ...] = (
            ("fixed_cost", haul.hours / TRUCK_DAY_HOURS, truck.fixed_cost),
            ("cost_per_km", haul.km, truck.cost_per_km - truck.energy_cost_per_km),
            ("energy_cost_per_km", haul.km, truck.energy_cost_per_km),
            ("cost_per_hour", haul.hours, truck.cost_per_hour),
        )
        yield from (CostLine("haulage", "vehicle_type", truck.name, *line) for line in lines)


def _paid_tasks(rules: Rules, duty: Duty) -> list[Task]:
    if not rules.paid_duty:
        return duty
    return [Task(_best_paid(duty), *span_of(duty))]


def _best_paid(duty: Duty) -> FleetType:
    return max((task.kind for task in duty), key=lambda kind: kind.cost_per_hour)


def overtime_cost_per_min(rules: Rules, duty: Duty) -> float:
    """The wage for the minute after a duty's planned end."""
    end_min = span_of(duty)[1]
    return _best_paid(duty).cost_per_hour / 60 * (1 + (rules.night_factor - 1) * night_min(rules, end_min, end_min + 1))


def _fleet_lines(rules: Rules, kind: FleetType, used: int, km: float, paid: list[Task]) -> list[CostLine]:
    is_vessel = isinstance(kind, VesselClass)
    own: CostItem = "vessels" if is_vessel else "vehicles"
    hours = sum(task.end_min - task.start_min for task in paid) / 60
    night_hours = sum(night_min(rules, task.start_min, task.end_min) for task in paid) / 60

    def line(item: CostItem, price: Price, quantity: float, rate: float) -> CostLine:
        return CostLine(item, "vessel_class" if is_vessel else "vehicle_type", kind.name, price, quantity, rate)

    return [
        line(own, "fixed_cost", used, kind.fixed_cost),
        line(own, "cost_per_km", km, kind.cost_per_km - kind.energy_cost_per_km),
        line("energy", "energy_cost_per_km", km, kind.energy_cost_per_km),
        line("wages", "cost_per_hour", hours, kind.cost_per_hour),
        line("wages", "night_premium", night_hours, kind.cost_per_hour * (rules.night_factor - 1)),
    ]
