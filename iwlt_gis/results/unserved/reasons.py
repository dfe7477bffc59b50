"""Why an order is not served, in the planner's words and with numbers."""

from collections import Counter
from dataclasses import dataclass
from math import inf
from typing import Literal

import numpy as np

from iwlt_gis.core.hours import format_clock
from iwlt_gis.model.kpis import open_satellites, served_quantities
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import TOLERANCE, Order, Problem, Satellite, VehicleType
from iwlt_gis.planning.day import Day
from iwlt_gis.results.plans.summaries import satellite_summary
from iwlt_gis.results.unserved.lone_trip import LoneTrip, lone_trips


@dataclass(frozen=True, slots=True)
class Reason:
    """``impossible``: no plan under these rules serves it. ``not_needed``: the service level is met without it."""

    kind: Literal["impossible", "did_not_fit", "not_needed"]
    cause: str

    def __str__(self) -> str:
        return f"{self.kind.replace('_', ' ').capitalize()}: {self.cause}"


def unserved_reasons(problem: Problem, plan: Plan, unit: str, day: Day | None = None) -> dict[str, Reason]:
    """With the Day, a reason can also speak of satellites that are not in the Problem."""
    served = served_quantities(plan)
    left = [at for at, order in enumerate(problem.orders) if served.get(order.id, 0) < order.demand - TOLERANCE]
    if not left:
        return {}
    explainer = _Explainer(problem, plan, unit, day)
    return {problem.orders[at].id: explainer.reason(at) for at in left}


class _Explainer:
    def __init__(self, problem: Problem, plan: Plan, unit: str, day: Day | None) -> None:
        self.problem = problem
        self.unit = unit
        self.day = day
        self.served = served_quantities(plan)
        self.level_met = sum(self.served.values()) >= problem.rules.service_level * problem.total_demand - TOLERANCE
        self.summary = satellite_summary(problem, plan).set_index("id")
        self.opened = open_satellites(problem, plan)
        self.in_use = Counter(name for _, name in {(leg.vehicle, leg.vehicle_type) for leg in plan.street_routes})
        self.afloat = Counter(name for _, name in {(leg.vessel, leg.vessel_class) for leg in plan.vessel_routes})

    def reason(self, at: int) -> Reason:
        problem, order = self.problem, self.problem.orders[at]
        if self.day and order.id in self.day.impossible:
            return Reason("impossible", self.day.impossible[order.id])
        largest = max(problem.vehicle_types, key=lambda vehicle: vehicle.capacity)
        if order.demand > largest.capacity + TOLERANCE and not problem.rules.split_orders:
            sizes = (
                f"{order.demand:g} {self.unit} is more than any vehicle carries ({largest.name}: {largest.capacity:g})"
            )
            return Reason("impossible", f"Its order of {sizes}, and orders are not split.")
        trips = lone_trips(problem, at, self.unit)
        if possible := [trip for trip in trips if trip.obstacle is None]:
            if self.level_met:
                return Reason(
                    "not_needed", f"The service level of {problem.rules.service_level:.0%} is met without it."
                )
            return Reason("did_not_fit", self._crowded_out(order, possible))
        nearest_miss = max(
            trips, key=lambda trip: (trip.hurdles_passed, trip.vehicle.reach_m, -trip.length_m), default=None
        )
        if (nearest_miss is None or nearest_miss.hurdles_passed == 0) and (other := self._other_satellite(order)):
            return other
        return Reason("impossible", str(nearest_miss.obstacle) if nearest_miss else "No satellite can be used.")

    def _other_satellite(self, order: Order) -> Reason | None:
        """A satellite within reach on the street that is not in the Problem."""
        if self.day is None or not self.day.scenario.uses_water:
            return None
        networks = self.day.networks
        ruled_out = self.day.candidates.ruled_out
        taken = {satellite.id for satellite in self.problem.satellites}
        others = [key for key in networks.satellites["id"] if key not in taken]
        quays = networks.street_rows([("satellite", key) for key in others])
        door = networks.street_rows([("customer", order.id)])
        in_reach = []
        for vehicle in self.problem.vehicle_types:
            if not vehicle.direct and (self.problem.rules.split_orders or order.demand <= vehicle.capacity):
                lengths_m = networks.street_lengths_m(self.day.fleet.access[vehicle.name], quays, door).ravel()
                near = np.flatnonzero((lengths_m <= vehicle.reach_m) & (lengths_m < inf))
                in_reach += [(others[at] in ruled_out, lengths_m[at], others[at]) for at in near]
        if not in_reach:
            return None
        unusable, length_m, key = min(in_reach)
        if unusable:
            cause = f'No usable satellite is within reach. The nearest is "{key}", {length_m:,.0f} m away.'
            return Reason("impossible", f"{cause} {ruled_out[key]}")
        cause = f'Satellite "{key}", {length_m:,.0f} m away, could serve it but is not among the {len(taken)} chosen.'
        return Reason("did_not_fit", f"{cause} Raise satellites.count, or set its status to open.")

    def _crowded_out(self, order: Order, possible: list[LoneTrip]) -> str:
        trip = min(possible, key=lambda t: (t.satellite is None or t.satellite.id not in self.opened, t.length_m))
        left = f"{order.demand - self.served.get(order.id, 0):g} {self.unit}"
        limits = [*self._fleet_limits(trip.vehicle), *(self._quay_limits(trip.satellite) if trip.satellite else [])]
        if order.latest_min < inf:
            limits.append(f"its window is {format_clock(order.earliest_min)}-{format_clock(order.latest_min)}")
        return f"Its {left} could be served, but the plan has no room left: {'; '.join(limits) or 'the day is full'}."

    def _fleet_limits(self, vehicle: VehicleType) -> list[str]:
        limits = []
        if self.in_use[vehicle.name] >= vehicle.count:
            trips = "" if vehicle.multi_trip else ", one trip each"
            limits.append(
                f"all {vehicle.count:g} of {vehicle.name} are in use ({vehicle.capacity:g} {self.unit}{trips})"
            )
        classes = self.problem.vessel_classes
        if classes and not vehicle.direct and all(self.afloat[vessel.name] >= vessel.count for vessel in classes):
            limits.append(f"all {self.afloat.total()} vessels are in use")
        return limits

    def _quay_limits(self, satellite: Satellite) -> list[str]:
        row = self.summary.loc[satellite.id]
        if not row["open"]:
            is_full = len(self.opened) >= self.problem.rules.max_satellites
            return [f'"{satellite.id}" could serve it, but {len(self.opened)} other satellites are open'] * is_full
        most = f" of at most {satellite.max_throughput:g}" if satellite.max_throughput < inf else ""
        crew = f" with {row['staff']} staff" if row["staff"] else ""
        handled = f"handles {row['throughput']:g}{most} {self.unit}{crew}"
        return [f'the nearest satellite, "{satellite.id}", {handled} and is {row["occupancy_share"]:.0%} occupied']
