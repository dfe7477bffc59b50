"""What it takes to serve each part of the city from each satellite, without routing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iwlt_gis.model.distances import Flags, Floats, Ints
from iwlt_gis.model.problem import Problem, VehicleType
from iwlt_gis.solvers.common.eligibility import eligibility, legs_to_orders_m
from iwlt_gis.solvers.common.prices import Prices

MOST_ZONES = 60
FILL = 0.9  # of a vehicle, on an ordinary trip
BUSY_SHARE = 0.9  # of a working day
DETOUR = 1.5  # a stop adds this many times the way to its nearest neighbour
LONGEST_DAY_MIN = 1440.0
FAR_M = 1e6


@dataclass(frozen=True, eq=False)
class Zones:
    """Orders that lie together, as the mean of the days. The tables are by zone and satellite."""

    volume: Floats
    price: Floats  # of those that the satellite reaches
    minutes: Floats  # of its crew
    out_of_reach: Floats  # volume
    by_truck: Floats  # the price by zone; infinite without trucks
    of_order: Ints  # over all days; -1 where no satellite reaches it


def working_day_min(problem: Problem) -> Floats:
    """By satellite: how long a worker can be busy there."""
    first_min = min(order.earliest_min for order in problem.orders)
    last_min = max(order.latest_min for order in problem.orders)
    open_min = [
        sum(max(min(closes, last_min) - max(opens, first_min), 0.0) for opens, closes in satellite.openings)
        for satellite in problem.satellites
    ]
    longest_min = min(problem.rules.max_shift_min, LONGEST_DAY_MIN)
    return np.asarray(BUSY_SHARE * np.clip(open_min, 1.0, longest_min))


def zones_of(days: Sequence[Problem], prices: Prices) -> Zones:
    """The days have the same satellites and fleets."""
    parts = [_by_order(problem, prices) for problem in days if problem.orders]
    volume, price, minutes, away_m, by_truck = (np.concatenate(part) for part in zip(*parts, strict=True))
    is_reached = np.isfinite(price)
    kept = is_reached.any(axis=1)  # no choice changes anything for the others
    zone = _nearest_seed(np.minimum(away_m[kept], FAR_M)) if kept.any() else np.zeros(0, dtype=np.int64)
    of_order = np.full(len(kept), -1)
    of_order[kept] = zone

    def total(values: Floats) -> Floats:
        sums = np.zeros((zone.max(initial=-1) + 1, *values.shape[1:]))
        np.add.at(sums, zone, values[kept])
        return sums / len(days)

    return Zones(
        total(volume),
        total(np.where(is_reached, price, 0.0)),
        total(np.where(is_reached, minutes, 0.0)),
        total(volume[:, None] * ~is_reached),
        total(by_truck),
        of_order,
    )


def _by_order(problem: Problem, prices: Prices) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Volume; then, by order and satellite, the price, minutes and distance of the best type; then the trucks'."""
    eligible = eligibility(problem)
    volume = np.array([problem.volume(order.demand, order.pickup) for order in problem.orders])
    takes_part: Flags = np.array([not order.by_road for order in problem.orders])
    day_min = working_day_min(problem)[:, None]
    best_price = np.full(eligible.allowed.shape[1:], np.inf)
    best_minutes = np.zeros(best_price.shape)
    by_truck = np.full(len(volume), np.inf)
    for at, kind in enumerate(problem.vehicle_types):
        if kind.direct:
            out_m, back_m = legs_to_orders_m(problem, problem.streets[kind.name], problem.depots_of("street"))
            round_trip_m = (out_m + back_m).min(axis=0, initial=np.inf)[None]
            price, _ = _priced(problem, prices, at, round_trip_m, day_min.max(keepdims=True), np.zeros((1, 1)))
            by_truck = np.minimum(by_truck, price[0])
        elif kind.count >= 1:
            round_trip_m = np.where(eligible.allowed[at] & takes_part, eligible.out_m[at] + eligible.back_m[at], np.inf)
            handover_min = np.array([[one.transfer_min + kind.last_metres_min(one)] for one in problem.satellites])
            price, minutes = _priced(problem, prices, at, round_trip_m, day_min, handover_min)
            best_minutes = np.where(price < best_price, minutes if kind.base == "satellite" else 0.0, best_minutes)
            best_price = np.minimum(best_price, price)
    return volume, best_price.T, best_minutes.T, eligible.out_m.min(axis=0).T, by_truck


def _priced(
    problem: Problem, prices: Prices, at: int, round_trip_m: Floats, day_min: Floats, handover_min: Floats
) -> tuple[Floats, Floats]:
    """An order pays for its share of a round trip and of a worker's day, and for its own stop."""
    kind = problem.vehicle_types[at]
    price = prices.vehicles[at]
    loads = np.array([order.size for order in problem.orders]) / kind.capacity
    trips = np.minimum(np.maximum(loads / FILL, 1 / kind.max_stops), np.ceil(loads))
    volumes = [problem.volume(order.demand, order.pickup) for order in problem.orders]
    is_possible = np.isfinite(round_trip_m)
    length_m = trips * np.where(is_possible, round_trip_m, 0.0) + (np.ceil(loads) - trips) * _detours_m(problem, kind)
    handling_min = trips * (handover_min + kind.transfer_min) + kind.transfer_min_per_unit * np.array(volumes)
    handling_min = handling_min + [kind.visit_min(*pair) for pair in zip(problem.orders, volumes, strict=True)]
    minutes = kind.min_per_m * length_m + handling_min
    worker = price.fixed + (prices.crew_worker if kind.base == "satellite" else prices.depot_worker)
    days = minutes / day_min if kind.multi_trip else trips
    total = price.per_driven_m(kind) * length_m + price.per_handling_min * handling_min + worker * days
    return np.where(is_possible, total, np.inf), minutes


def _detours_m(problem: Problem, kind: VehicleType) -> Floats:
    legs = problem.streets[kind.name]
    origins = legs.origins
    leads_to_an_order = (legs.columns >= problem.first_order) & (legs.columns != origins)
    nearest_m = np.full(len(legs), np.inf)
    np.minimum.at(nearest_m, origins, np.where(leads_to_an_order, legs.lengths_m, np.inf))
    nearest_m = nearest_m[problem.order_nodes]
    return DETOUR * np.where(np.isfinite(nearest_m), nearest_m, 0.0)


def _nearest_seed(away_m: Floats) -> Ints:
    """Each order's zone. Orders lie together if they are about as far from every satellite; seeds lie far apart."""
    zone = np.zeros(len(away_m), dtype=np.int64)
    apart_m = np.abs(away_m - away_m[0]).max(axis=1)
    for number in range(1, MOST_ZONES):
        if not apart_m.any():
            break
        from_seed_m = np.abs(away_m - away_m[apart_m.argmax()]).max(axis=1)
        zone[from_seed_m < apart_m] = number
        apart_m = np.minimum(apart_m, from_seed_m)
    return zone
