"""Slack for ordinary delays, put into the Problem, so that every method keeps it without knowing of it.

Each piece of work is given the time that it takes on average, delay included. What is left is chance, and a margin
before each closing time covers that.
"""

from dataclasses import replace
from math import ceil, hypot, isfinite, log, sqrt
from statistics import NormalDist

import numpy as np

from iwlt_gis.core.hours import Interval
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Depot, MinutesByType, Openings, Order, Problem, Satellite, VehicleType, VesselClass
from iwlt_gis.planning.hours import breaks_in

USUAL_DELAY = 0.1  # the mean of an exponential delay, as a share of the work's own time
# A transfer waits for the later of two parties, so a day falls behind by this share even on average.
MEETING_DRIFT = 0.025
LONG_TASKS_PER_TRIP = 3  # loading, the way out and the way back
MOST_OF_AN_OPENING = 1 / 3  # a margin takes no more of a short opening than this


def with_reserve(problem: Problem, on_time_share: float, window: Interval) -> Problem:
    if not (on_time_share and problem.orders):
        return problem
    return _lengthened(_closed_early(problem, _Margins(problem, on_time_share, window)), USUAL_DELAY)


class _Margins:
    """A day is late by one long task that goes badly, such as the way from the depot, and by many short ones."""

    def __init__(self, problem: Problem, on_time_share: float, window: Interval) -> None:
        self.risk = 1 - on_time_share
        self.drift = MEETING_DRIFT if problem.satellites else 0.0
        self.longest_shift_min = problem.rules.max_shift_min
        self.street_start_min = max(window[0], min(order.earliest_min for order in problem.orders))
        main = max(problem.vehicle_types, key=lambda vehicle: (not vehicle.direct, vehicle.reach_m, vehicle.capacity))
        tasks_min = _street_tasks_min(problem, main)
        self.street_work_min = float(tasks_min.sum())
        # Weighted by length, since a long task adds more than its share to the spread.
        self.short_min = float(tasks_min @ tasks_min) / self.street_work_min if self.street_work_min else 0.0
        self.long_min_by_satellite = _long_tasks_min(problem)
        self.long_min = float(np.median(list(self.long_min_by_satellite.values()) or [0.0]))
        self.longest_street_task_min = float(tasks_min.max())
        capacities = [vessel.capacity for vessel in problem.vessel_classes if vessel.count] or [main.capacity]
        self.long_tasks = max(problem.total_demand / float(np.mean(capacities)), 1.0)
        has_storage = any(satellite.storage for satellite in problem.satellites)
        self.head_start_min = self.street_start_min - window[0] if has_storage else None

    def after(self, worked_min: float, long_min: float | None = None, *, for_all_teams: bool = True) -> float:
        """The delay that the last of all teams, or any one, stays under on the wanted share of days."""
        worked_min = min(max(worked_min, 1.0), self.longest_shift_min)
        long_min = max(self.long_min if long_min is None else long_min, self.longest_street_task_min)
        teams = max(self.street_work_min / worked_min, 1.0) if for_all_teams else 1.0
        long_tasks = self.long_tasks if for_all_teams else max(self.long_tasks * worked_min / self.street_work_min, 1.0)
        # The tail of an exponential, beyond the mean that the work is given anyway; and that of a normal.
        one_long_task_min = USUAL_DELAY * long_min * max(log(long_tasks / self.risk) - 1, 0.0)
        many_short_ones_min = USUAL_DELAY * sqrt(2 * log(teams / self.risk) * worked_min * self.short_min)
        on_water_min = max(one_long_task_min, self._unbroken_sailing_min(worked_min, long_min, long_tasks))
        return self.drift * worked_min + hypot(on_water_min, many_short_ones_min)

    def _unbroken_sailing_min(self, worked_min: float, long_min: float, trips: float) -> float:
        """With storage a vessel never waits for a crew, so the delays of all its trips add up."""
        if self.head_start_min is None:
            return 0.0
        work_min = LONG_TASKS_PER_TRIP * trips * long_min
        duty_min = min(self.head_start_min + worked_min, work_min)
        vessels = work_min / duty_min if duty_min else 1.0
        return USUAL_DELAY * max(NormalDist().inv_cdf(1 - self.risk / vessels), 0.0) * sqrt(duty_min * long_min)

    def before_closing(self, openings: Openings, long_min: float | None = None, *, for_all_teams: bool = True) -> float:
        closing = [(opens, closes) for opens, closes in openings if isfinite(closes) and opens < closes]
        if not closing:
            return 0.0
        margin_min = self.after(closing[-1][1] - self.street_start_min, long_min, for_all_teams=for_all_teams)
        return round(min(margin_min, MOST_OF_AN_OPENING * min(closes - opens for opens, closes in closing)), 1)


def _street_tasks_min(problem: Problem, vehicle: VehicleType) -> Floats:
    """Every visit, loading and drive, if this vehicle did all in full trips from the nearest place."""
    starts = problem.depots_of("street") if vehicle.direct else problem.satellite_nodes
    nearest_m = problem.streets[vehicle.name].block(starts, problem.order_nodes).min(axis=0, initial=np.inf)
    way_min = vehicle.travel_min(float(np.median(nearest_m[np.isfinite(nearest_m)].tolist() or [0.0])))
    trips = min(ceil(problem.total_demand / vehicle.capacity), len(problem.orders))
    loading_min = vehicle.handling_min(min(vehicle.capacity, problem.total_demand))
    visits_min = [vehicle.visit_min(order, min(order.size, vehicle.capacity)) for order in problem.orders]
    return np.array([*visits_min, *trips * [loading_min, way_min, way_min]])


def _long_tasks_min(problem: Problem) -> dict[str, float]:
    """By satellite: the way from the nearest depot or a full loading, whichever is longer, for the usual class."""
    depots = problem.depots_of("water")
    long_min = {}
    for node, satellite in zip(problem.satellite_nodes, problem.satellites, strict=True):
        by_class = [
            max(sailing_min, vessel.depot_min(min(vessel.capacity, problem.total_demand)))
            for vessel in problem.vessel_classes
            if vessel.count
            and isfinite(sailing_min := problem.sailing[vessel.name].duration_min[depots, node].min(initial=np.inf))
        ]
        long_min[satellite.id] = float(np.mean(by_class or [0.0]))
    return long_min


def _closed_early(problem: Problem, margins: _Margins) -> Problem:
    rules = problem.rules
    shift_min = rules.max_shift_min
    spare_min = round(min(margins.after(shift_min), MOST_OF_AN_OPENING * shift_min), 1) if isfinite(shift_min) else 0
    last_closing_min = max(order.latest_min for order in problem.orders)
    return replace(
        problem,
        depots=tuple(_depot_closed_early(depot, margins) for depot in problem.depots),
        satellites=tuple(_satellite_closed_early(satellite, margins) for satellite in problem.satellites),
        orders=tuple(_order_closed_early(order, margins, last_closing_min) for order in problem.orders),
        rules=replace(rules, max_shift_min=shift_min - spare_min, shift_reserve_min=spare_min),
    )


def _depot_closed_early(depot: Depot, margins: _Margins) -> Depot:
    margin_min = margins.before_closing(((depot.opens_min, depot.closes_min),))
    return replace(depot, closes_min=depot.closes_min - margin_min, reserve_min=margin_min)


def _satellite_closed_early(satellite: Satellite, margins: _Margins) -> Satellite:
    longest = max(satellite.openings_for_calls, key=lambda opening: opening[1] - opening[0])
    margin_min = margins.before_closing((longest,), margins.long_min_by_satellite[satellite.id])

    def ended_early(hours: Openings) -> Openings:
        return tuple((opens, closes - margin_min) for opens, closes in hours if opens < closes - margin_min)

    openings = ended_early(satellite.openings)
    return replace(
        satellite,
        opens_min=openings[0][0],
        closes_min=openings[-1][1],
        breaks=breaks_in(openings),
        water_hours=None if satellite.water_hours is None else ended_early(satellite.water_hours),
        class_hours=tuple((name, ended_early(hours)) for name, hours in satellite.class_hours),
        reserve_min=margin_min,
    )


def _order_closed_early(order: Order, margins: _Margins, last_closing_min: float) -> Order:
    """One visit is at stake at a customer's own closing time, but the whole day at the last one."""
    margin_min = margins.before_closing(order.openings, for_all_teams=order.latest_min >= last_closing_min)
    breaks = tuple((shuts - margin_min, opens) for shuts, opens in order.breaks)
    return replace(order, latest_min=order.latest_min - margin_min, breaks=breaks, reserve_min=margin_min)


def _lengthened(problem: Problem, share: float) -> Problem:
    factor = 1 + share

    def walks(minutes: MinutesByType) -> MinutesByType:
        return tuple((name, factor * walk_min) for name, walk_min in minutes)

    def satellite(own: Satellite) -> Satellite:
        return replace(own, transfer_min=factor * own.transfer_min, last_metres_min=walks(own.last_metres_min))

    def order(own: Order) -> Order:
        service_min = None if own.service_min is None else factor * own.service_min
        return replace(own, service_min=service_min, last_metres_min=walks(own.last_metres_min))

    return replace(
        problem,
        satellites=tuple(map(satellite, problem.satellites)),
        orders=tuple(map(order, problem.orders)),
        vessel_classes=tuple(_slower_vessel(vessel, factor) for vessel in problem.vessel_classes),
        vehicle_types=tuple(_slower_vehicle(vehicle, factor) for vehicle in problem.vehicle_types),
        sailing={
            name: replace(legs, duration_min=factor * legs.duration_min) for name, legs in problem.sailing.items()
        },
        reserve_share=share,
    )


def _slower_vessel(vessel: VesselClass, factor: float) -> VesselClass:
    return replace(
        vessel,
        loading_min=factor * vessel.loading_min,
        loading_min_per_unit=factor * vessel.loading_min_per_unit,
        storage_min_per_unit=factor * vessel.storage_min_per_unit,
    )


def _slower_vehicle(vehicle: VehicleType, factor: float) -> VehicleType:
    return replace(
        vehicle,
        speed_kmh=vehicle.speed_kmh / factor,
        transfer_min=factor * vehicle.transfer_min,
        transfer_min_per_unit=factor * vehicle.transfer_min_per_unit,
        service_min=factor * vehicle.service_min,
        service_min_per_unit=factor * vehicle.service_min_per_unit,
    )
