"""Slack for ordinary delays, put into the Problem, so that every method keeps it without knowing of it.

Each piece of work is given the time that it takes on average, delay included. What is left is chance, and a margin
before each closing time covers that.
"""

from dataclasses import dataclass, replace
from math import hypot, isfinite, log, sqrt

import numpy as np

from iwlt_gis.core.hours import Interval
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Depot, MinutesByType, Openings, Order, Problem, Satellite, VehicleType, VesselClass
from iwlt_gis.planning.hours import breaks_in

USUAL_DELAY = 0.1  # the mean of an exponential delay, as a share of the work's own time
# A transfer waits for the later of two parties, so a day falls behind by this share even on average.
MEETING_DRIFT = 0.025
MOST_OF_AN_OPENING = 1 / 3  # a margin takes no more of a short opening than this


def with_reserve(problem: Problem, on_time_share: float, window: Interval) -> Problem:
    if not (on_time_share and problem.orders):
        return problem
    margins = _Margins(on_time_share, window, *_task_lengths_min(problem), _teams(problem), bool(problem.satellites))
    return _lengthened(_closed_early(problem, margins), USUAL_DELAY)


@dataclass(frozen=True, slots=True)
class _Margins:
    on_time_share: float
    window: Interval
    long_task_min: float
    short_task_min: float
    teams: float  # that work side by side, and must all end in time
    has_transfers: bool

    def after(self, worked_min: float, teams: float) -> float:
        """The delay that the latest of so many teams stays under, on the wanted share of days."""
        rarity = log(teams / (1 - self.on_time_share))
        one_long_task_min = USUAL_DELAY * self.long_task_min * rarity  # the tail of an exponential
        many_short_ones_min = USUAL_DELAY * sqrt(2 * rarity * worked_min * self.short_task_min)  # and of a normal
        drift_min = MEETING_DRIFT * worked_min if self.has_transfers else 0.0
        return drift_min + hypot(one_long_task_min, many_short_ones_min)

    def before_closing(self, openings: Openings, *, for_all_teams: bool = True) -> float:
        closing = [(opens, closes) for opens, closes in openings if isfinite(closes) and opens < closes]
        if not closing:
            return 0.0
        margin_min = self.after(max(closing[-1][1] - self.window[0], 0.0), self.teams if for_all_teams else 1)
        return round(min(margin_min, MOST_OF_AN_OPENING * min(closes - opens for opens, closes in closing)), 1)


def _teams(problem: Problem) -> float:
    """Each quay in use is one, and so is each direct vehicle, which we expect to make two trips."""
    direct = [vehicle.capacity for vehicle in problem.vehicle_types if vehicle.direct]
    quays = min(len(problem.satellites), problem.rules.max_satellites)
    teams = quays or (problem.total_demand / (2 * max(direct)) if direct else 1)
    return max(min(teams, len(problem.orders)), 1)


def _task_lengths_min(problem: Problem) -> tuple[float, float]:
    """A long one, such as the way from the depot or a full loading, and the usual one on the street."""
    long_min = [0.0]
    for vessel in problem.vessel_classes:
        sailing_min = problem.sailing[vessel.name].duration_min[problem.depots_of("water")][:, problem.satellite_nodes]
        if vessel.count and (usual_min := _median_of_nearest(sailing_min)):
            long_min += [usual_min, vessel.depot_min(min(vessel.capacity, problem.total_demand))]
    main = max(problem.vehicle_types, key=lambda vehicle: (not vehicle.direct, vehicle.reach_m, vehicle.capacity))
    starts = problem.depots_of("street") if main.direct else problem.satellite_nodes
    way_out_min = main.travel_min(_median_of_nearest(problem.streets[main.name].block(starts, problem.order_nodes)))
    visits_min = [main.visit_min(order, min(order.size, main.capacity)) for order in problem.orders]
    loading_min = main.handling_min(min(main.capacity, problem.total_demand))
    tasks_min = np.array([loading_min, way_out_min, float(np.mean(visits_min)), way_out_min])
    # Weighted by length, since a long task adds more than its share to the spread.
    short_min = float(tasks_min @ tasks_min / tasks_min.sum()) if tasks_min.any() else 0.0
    return max(*long_min, *tasks_min, *visits_min), short_min


def _median_of_nearest(from_each: Floats) -> float:
    nearest = from_each.min(axis=0, initial=np.inf)
    return float(np.median(nearest[np.isfinite(nearest)])) if np.isfinite(nearest).any() else 0.0


def _closed_early(problem: Problem, margins: _Margins) -> Problem:
    rules = problem.rules
    shift_min = rules.max_shift_min
    spare_min = (
        min(margins.after(shift_min, margins.teams), MOST_OF_AN_OPENING * shift_min) if isfinite(shift_min) else 0
    )
    last_closing_min = max(order.latest_min for order in problem.orders)
    return replace(
        problem,
        depots=tuple(_depot_closed_early(depot, margins) for depot in problem.depots),
        satellites=tuple(_satellite_closed_early(satellite, margins) for satellite in problem.satellites),
        orders=tuple(_order_closed_early(order, margins, last_closing_min) for order in problem.orders),
        rules=replace(rules, max_shift_min=shift_min - round(spare_min, 1), shift_reserve_min=round(spare_min, 1)),
    )


def _depot_closed_early(depot: Depot, margins: _Margins) -> Depot:
    margin_min = margins.before_closing(((depot.opens_min, depot.closes_min),))
    return replace(depot, closes_min=depot.closes_min - margin_min, reserve_min=margin_min)


def _satellite_closed_early(satellite: Satellite, margins: _Margins) -> Satellite:
    longest = max(satellite.openings_for_calls, key=lambda opening: opening[1] - opening[0])
    margin_min = margins.before_closing((longest,))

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
