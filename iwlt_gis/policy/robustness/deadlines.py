"""The hours that were promised, for each moment of a plan. They lie later than the Problem's by its reserve."""

from dataclasses import dataclass
from math import inf

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.plan import Call, StreetLeg, Transfer, Visit
from iwlt_gis.model.problem import TOLERANCE, Openings
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.hours import hours_on_day
from iwlt_gis.policy.robustness.precedence import Precedence


@dataclass(frozen=True, eq=False)
class Deadlines:
    day_min: Floats  # by moment: after this the day is late
    customer_min: Floats  # by moment: after this a visit has missed the opening that it was planned in


def deadlines(graph: Precedence, scenario: Scenario) -> Deadlines:
    problem = graph.problem
    day_min = np.full(len(graph.planned_min), inf)
    customer_min = day_min.copy()
    crews = {vehicle.name for vehicle in problem.vehicle_types if vehicle.base == "satellite"}
    satellites = {satellite.id: satellite for satellite in problem.satellites}
    orders = {order.id: order for order in problem.orders}
    class_of = {leg.vessel: leg.vessel_class for leg in graph.plan.vessel_routes}
    street_hours = hours_on_day(scenario.street_hours, scenario)
    for activity in graph.activities:
        row = activity.row
        if isinstance(row, Call):
            satellite = satellites[row.satellite]
            hours = satellite.call_openings(class_of[row.vessel])
            day_min[activity.end] = _closing(hours, row.end_min) + satellite.reserve_min
        elif isinstance(row, Transfer):
            satellite = satellites[row.satellite]
            day_min[activity.end] = _closing(satellite.openings, row.end_min) + satellite.reserve_min
        elif isinstance(row, StreetLeg) and row.vehicle_type in crews and row.to_kind == "satellite":
            satellite = satellites[row.to_id]
            day_min[activity.end] = _closing(satellite.openings, row.end_min) + satellite.reserve_min
        elif isinstance(row, Visit):
            order = orders[row.customer]
            customer_min[activity.start] = _closing(order.openings, row.start_min) + order.reserve_min
            after_window_min = max(order.latest_min + order.reserve_min, scenario.day[1])
            day_min[activity.start] = min(after_window_min, _closing(street_hours, row.start_min))
    depots = {depot.id: depot for depot in problem.depots}
    for depot, last in graph.day_ends:
        day_min[last.end] = min(day_min[last.end], depots[depot].closes_min + depots[depot].reserve_min)
    longest_shift_min = problem.rules.max_shift_min + problem.rules.shift_reserve_min
    for day in graph.worker_days.values():
        last = day[-1]
        day_min[last.end] = min(day_min[last.end], graph.planned_min[day[0].start] + longest_shift_min)
    return Deadlines(day_min, customer_min)


def _closing(hours: Openings, planned_min: float) -> float:
    """The end of the opening in which a moment is planned."""
    return next((closes for _, closes in hours if planned_min <= closes + TOLERANCE), inf)
