"""One plan of a design on one day, and how a worker makes it."""

import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from iwlt_gis.model.costs import cost_lines
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.places_in_use import depot_volumes
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.day import Day, make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.appraisal.counters import Counters, counted, steps_of
from iwlt_gis.results.plans import summaries
from iwlt_gis.results.plans.effects import leg_effects
from iwlt_gis.results.plans.plan_file import write_plan
from iwlt_gis.results.plans.plan_layers import plan_layers
from iwlt_gis.results.unserved.reasons import unserved_reasons
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem


@dataclass
class Outcome:
    figures: dict[str, float]
    street_cost: float
    water_cost: float
    throughput: dict[str, float]  # by satellite in use
    staff: dict[str, float]
    storage: dict[str, float]  # the most that waits ashore
    depot_volumes: dict[str, float]
    fleet: dict[tuple[str, str], int]  # how many are used, by the scenario's table and the name
    by_road: set[str] = field(default_factory=set)  # the customers that trucks serve
    plan_file: bytes = b""


@dataclass(frozen=True)
class Trial:
    """With ``assets`` its routes are drawn, to weigh them. With a fingerprint, its file travels back too."""

    scenario: Scenario
    limits: Limits
    assets: Counters | None = None
    study_fingerprint: str = ""

    def run(self, networks: Networks) -> Outcome:
        day = make_day(networks, self.scenario)
        plan = solve_problem(day.problem, "search", self.limits)
        outcome = _outcome(day, plan)
        if self.assets is None:
            return outcome
        layers = plan_layers(day, plan, unserved_reasons(day.problem, plan, self.scenario.unit, day))
        legs = leg_effects(layers, day.problem, self.scenario)
        on_street = legs[legs["street_km"] > 0]
        counts = counted(self.assets, on_street, steps_of(on_street, []))
        tonnes = np.zeros(len(self.assets.owner))
        tonnes[counts.index] = counts["weight_t"]
        outcome.figures["asset_tonnes"] = float(self.assets.busiest(tonnes).sum())
        if self.study_fingerprint:
            with tempfile.TemporaryDirectory(prefix="iwlt-") as folder:
                file = Path(folder) / "plan.gpkg"
                write_plan(file, day, layers, "search", self.limits, {"study_fingerprint": self.study_fingerprint})
                outcome.plan_file = file.read_bytes()
        return outcome


def _outcome(day: Day, plan: Plan) -> Outcome:
    problem = day.problem
    trucks = {vehicle.name for vehicle in problem.vehicle_types if vehicle.direct}
    lines = [line for line in cost_lines(problem, plan) if line.item != "haulage" and line.subject not in trucks]
    satellites = [one for one in summaries.satellite_summary(problem, plan) if one.calls]
    vessels = {(leg.vessel, leg.vessel_class) for leg in plan.vessel_routes}
    vehicles = {(leg.vehicle, leg.vehicle_type) for leg in plan.street_routes}
    drivers = {worker for worker, name in vehicles if name in trucks}
    fleet = Counter(("vessel_classes", name) for _, name in vessels)
    fleet.update(("trucks" if name in trucks else "street_vehicles", name) for _, name in vehicles)
    return Outcome(
        figures={str(name): value for name, value in kpis(problem, plan).items()},
        street_cost=sum(line.cost for line in lines if line.subject_kind == "vehicle_type"),
        water_cost=sum(line.cost for line in lines if line.subject_kind == "vessel_class"),
        throughput={one.id: one.throughput for one in satellites},
        staff={one.id: one.staff for one in satellites},
        storage={one.id: one.peak_stock for one in satellites if one.peak_stock},
        depot_volumes=depot_volumes(problem, plan),
        fleet=dict(fleet),
        by_road={visit.customer for visit in plan.visits if visit.vehicle in drivers},
    )
