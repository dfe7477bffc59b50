"""Could an order be served if it were the day's only one? What stops even that makes it impossible."""

from dataclasses import dataclass
from itertools import product
from math import inf

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.problem import TOLERANCE, Problem, Satellite, VehicleType
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.results.unserved.attempt import Attempt, Obstacle
from iwlt_gis.results.unserved.timing import no_time
from iwlt_gis.solvers.scope import A_WORKABLE_DAY, THE_PAPERS_SWITCHES, supporting

SUPPORTS = supporting(*THE_PAPERS_SWITCHES, *A_WORKABLE_DAY, "carriers")


@dataclass(frozen=True, slots=True)
class LoneTrip:
    vehicle: VehicleType
    satellite: Satellite | None
    length_m: float  # from the satellite, or the truck's depot, to the customer
    obstacle: Obstacle | None
    hurdles_passed: int  # of several failures, the one that came farthest explains most


def lone_trips(problem: Problem, order_at: int, unit: str) -> list[LoneTrip]:
    """An attempt for each vehicle type from each place where it can load."""
    order = problem.orders[order_at]
    types = [v for v in problem.vehicle_types if problem.rules.split_orders or order.size <= v.capacity + TOLERANCE]
    attempts = [
        Attempt(problem, order_at, vehicle, depot, unit)
        for vehicle, depot in product(types, problem.depots_of("street"))
        if vehicle.direct
    ]
    for node in () if order.by_road else range(problem.first_satellite, problem.first_order):
        here = [Attempt(problem, order_at, vehicle, node, unit) for vehicle in types if not vehicle.direct]
        due = [one for one in here if one.vehicle.compulsory and _off_reach(one) is None]
        attempts += [min(due, key=lambda one: one.vehicle.reach_m)] if due else here
    return [_outcome(attempt) for attempt in attempts]


def _outcome(attempt: Attempt) -> LoneTrip:
    hurdles = (_off_reach, _no_vehicle, _no_vessel, _no_room, no_time)
    for passed, hurdle in enumerate(hurdles):
        if obstacle := hurdle(attempt):
            return LoneTrip(attempt.vehicle, attempt.satellite, attempt.loaded_m, obstacle, passed)
    return LoneTrip(attempt.vehicle, attempt.satellite, attempt.loaded_m, None, len(hurdles))


def _off_reach(attempt: Attempt) -> Obstacle | None:
    reach_m = attempt.vehicle.reach_m
    vehicle = attempt.vehicle_name
    away_m = max(attempt.between(attempt.start, attempt.door), attempt.between(attempt.door, attempt.start))
    if away_m == inf and reach_m == inf:
        if attempt.satellite:
            return Obstacle(
                "no-street", tr("No street that a {vehicle} may use leads there and back from a quay.", vehicle=vehicle)
            )
        return Obstacle(
            "no-street", tr("No street that a {vehicle} may use leads there and back from a depot.", vehicle=vehicle)
        )
    if away_m <= reach_m + TOLERANCE:
        return None
    if away_m == inf:
        text = tr("No usable quay is within a {vehicle}'s reach of {reach_m:,.0f} m.", vehicle=vehicle, reach_m=reach_m)
    else:
        text = tr(
            'No usable quay is within a {vehicle}\'s reach of {reach_m:,.0f} m. The nearest, "{quay}", '
            "is {away_m:,.0f} m away.",
            vehicle=vehicle,
            reach_m=reach_m,
            quay=attempt.start_id,
            away_m=away_m,
        )
    return Obstacle("out-of-reach", text)


def _no_vehicle(attempt: Attempt) -> Obstacle | None:
    kind = attempt.vehicle
    vehicle = attempt.vehicle_name
    if kind.count < 1:
        return Obstacle("no-vehicle", tr("It needs a {vehicle}, and their count is 0.", vehicle=vehicle))
    if attempt.satellite and kind.base == "satellite" and attempt.satellite.max_staff < 1:
        text = tr(
            'It needs a {vehicle} from "{quay}", whose {setting} is 0.',
            vehicle=vehicle,
            quay=attempt.start_id,
            setting=setting_name("satellites.max_staff"),
        )
        return Obstacle("no-staff", text)
    empty_m = min((sum(attempt.empty_legs_m(base)) for base in attempt.bases), default=inf)
    km = (attempt.loaded_m + empty_m) / 1000
    if km == inf:
        text = tr(
            'No street that a {vehicle} may use leads from a street depot to "{quay}" and back.',
            vehicle=vehicle,
            quay=attempt.start_id,
        )
        return Obstacle("no-street", text)
    if km > kind.range_km + TOLERANCE:
        text = tr(
            "The shortest round trip is {km:.1f} km, and a {vehicle}'s range is {range_km:g} km.",
            km=km,
            vehicle=vehicle,
            range_km=kind.range_km,
        )
        return Obstacle("vehicle-range", text)
    return None


def _no_vessel(attempt: Attempt) -> Obstacle | None:
    if attempt.satellite is None:
        return None
    quay = attempt.start_id
    if not attempt.round_trips:
        return Obstacle("no-vessel", tr('No available vessel can sail to "{quay}" and back.', quay=quay))
    capacities = [trip.vessel.capacity for trip in attempt.round_trips if trip.is_in_range]
    if not capacities:
        vessel, _, km = min(attempt.round_trips, key=lambda trip: trip.km - trip.vessel.range_km)
        text = tr(
            'The round trip to "{quay}" is {km:.1f} km, but {vessel} may sail {range_km:g} km.',
            quay=quay,
            km=km,
            vessel=fleet_name(vessel.name),
            range_km=vessel.range_km,
        )
        return Obstacle("vessel-range", text)
    if attempt.load > max(capacities) + TOLERANCE and not attempt.problem.rules.pooled:
        text = tr(
            'Its load of {load:g} {unit} is more than a vessel at "{quay}" carries ({most:g}).',
            load=attempt.load,
            unit=attempt.unit,
            quay=quay,
            most=max(capacities),
        )
        return Obstacle("vessel-capacity", text)
    return None


def _no_room(attempt: Attempt) -> Obstacle | None:
    demand = attempt.order.demand
    if attempt.satellite and demand > (most := attempt.satellite.max_throughput) + TOLERANCE:
        text = tr(
            'Its {demand:g} {unit} is more than "{quay}" may handle in a day ({most:g}).',
            demand=demand,
            unit=attempt.unit,
            quay=attempt.start_id,
            most=most,
        )
        return Obstacle("throughput", text)
    return None
