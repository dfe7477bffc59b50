"""The objective's tiers as one set of prices, and the sizes by which the search measures a change."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.objective import fold_tiers
from iwlt_gis.model.problem import Order, Problem, Satellite
from iwlt_gis.solvers.common.eligibility import Eligibility
from iwlt_gis.solvers.common.prices import Prices, prices_of

_FINEST_SHARE = 1e-3  # of what an order costs in a tier: a smaller gain may lose to the tiers below


@dataclass(frozen=True, slots=True)
class Weights:
    prices: Prices
    coarse: float  # what an order's travel costs in the tier where that counts most
    fine: float  # and in the tier where it counts least
    order_min: float  # minutes of street travel for an order
    dedicated: float  # more than any one visit can cost, with a vessel, a worker and a satellite of its own
    horizon_min: float  # time enough to make all visits one after another


@dataclass(frozen=True, slots=True)
class _Sizes:
    """Metres for an order: as is usual, and at the very most."""

    street_m: float
    water_m: float
    longest_street_m: float
    longest_water_m: float
    longest_min: float
    paid_min: float  # the most that one vessel or worker is paid for
    largest: float  # order


def weigh(problem: Problem, eligible: Eligibility, neighbour_m: Floats, visits: int) -> Weights:
    sizes = _sizes(problem, eligible, neighbour_m)
    factors = []
    scales = []
    below = 0.0
    for tier in reversed(problem.objective):
        prices = prices_of(problem, tier)
        usual = _usual(problem, prices, sizes)
        steps = [_least_step(problem, prices), usual * _FINEST_SHARE]
        step = min((step for step in steps if step > 0), default=0.0)
        if step == 0:
            factors.append(0.0)
            continue
        weight = max(below / step, 1.0)
        factors.append(weight)
        scales += [weight * usual] if usual > 0 else []
        below += weight * (visits * _dedicated(prices, sizes) + prices.unserved * problem.total_demand)
    prices = prices_of(problem, fold_tiers(problem.objective, reversed(factors)))
    scales = scales or [0.01 * _least_step(problem, prices) or 1.0]
    order_min = min(kind.travel_min(sizes.street_m) for kind in problem.vehicle_types)
    dedicated = _dedicated(prices, sizes) + max(scales)
    return Weights(prices, max(scales), min(scales), order_min, dedicated, visits * sizes.longest_min)


def _finite(values: Floats) -> Floats:
    kept = values[np.isfinite(values)]
    return kept if kept.size else np.zeros(1)


def _sizes(problem: Problem, eligible: Eligibility, neighbour_m: Floats) -> _Sizes:
    round_m = np.where(eligible.allowed, eligible.out_m + eligible.back_m, np.inf)
    demand = problem.total_demand / len(problem.orders)
    street_share = min(demand / max(kind.capacity for kind in problem.vehicle_types), 1.0)
    water_share = min(demand / max(kind.capacity for kind in problem.vessel_classes), 1.0)
    street_m = _finite(round_m.min(axis=(0, 1))).mean() * street_share + _finite(neighbour_m).mean()
    water_m = _finite(np.array([sailing.length_m for sailing in problem.sailing.values()]))
    water_min = _finite(np.array([sailing.duration_min for sailing in problem.sailing.values()]))
    longest_m = max(streets.lengths_m.max(initial=1.0) for streets in problem.streets.values())
    largest = max(problem.volume(order.demand, order.pickup) for order in problem.orders)
    longest_min = 2 * water_min.max() + 2 * max(satellite.transfer_min for satellite in problem.satellites)
    longest_min += max(v.depot_min(largest) + v.storage_min_per_unit * largest for v in problem.vessel_classes)
    longest_min += max(
        kind.travel_min(3 * longest_m) + kind.handling_min(largest) + kind.visit_min(order, largest)
        for kind in problem.vehicle_types
        for order in problem.orders
    )
    longest_min += max(kind.last_metres_min(one) for kind in problem.vehicle_types for one in problem.satellites)
    longest_min *= 2 if problem.rules.flow == "both" else 1
    paid_min = (longest_min + (_waiting_min(problem) if problem.rules.paid_duty else 0.0)) * problem.rules.night_factor
    water_m_each = 2 * water_m.mean() * water_share
    paid_min = max(paid_min, longest_min)
    return _Sizes(street_m or 1.0, water_m_each, 3 * longest_m, 2 * water_m.max(), longest_min, paid_min, largest)


def _waiting_min(problem: Problem) -> float:
    """From the first opening to the last."""
    places: tuple[Satellite | Order, ...] = (*problem.satellites, *problem.orders)
    times = [time for place in places for opening in place.openings for time in opening if isfinite(time)]
    return max(times) - min(times)


def _mean(values: Iterable[float]) -> float:
    return float(np.mean([value for value in values if value > 0] or [0.0]))


def _usual(problem: Problem, prices: Prices, sizes: _Sizes) -> float:
    street = _mean(
        price.per_m * sizes.street_m + price.per_travel_min * kind.travel_min(sizes.street_m)
        for kind, price in zip(problem.vehicle_types, prices.vehicles, strict=True)
        if not kind.compulsory or all(other.compulsory for other in problem.vehicle_types)
    )
    water = _mean(
        price.per_m * sizes.water_m + price.per_travel_min * sizes.water_m * _min_per_m(problem, kind.name)
        for kind, price in zip(problem.vessel_classes, prices.vessels, strict=True)
    )
    return street or water


def _min_per_m(problem: Problem, vessel_class: str) -> float:
    sailing = problem.sailing[vessel_class]
    return float(_finite(sailing.duration_min).sum() / (_finite(sailing.length_m).sum() or 1.0))


def _least_step(problem: Problem, prices: Prices) -> float:
    """The smallest gain that fleets, satellites and service can make: a price, or the difference of two."""
    smallest = min(problem.volume(order.demand, order.pickup) for order in problem.orders)
    fixed = [price.fixed for price in (*prices.vessels, *prices.vehicles)] + [*prices.satellites]
    fixed += [prices.crew_worker, prices.depot_worker, prices.unserved * smallest]
    fixed += [depot.fixed for depot in prices.depots]
    levels = sorted({0.0, *fixed})
    return max(min(high - low for low, high in pairwise(levels)), levels[1] / 100) if len(levels) > 1 else 0.0


def _dedicated(prices: Prices, sizes: _Sizes) -> float:
    total = max(prices.satellites) + max(prices.crew_worker, prices.depot_worker)
    total += 2 * max(depot.fixed + depot.per_unit * sizes.largest for depot in prices.depots)
    for fleet, length_m in ((prices.vessels, sizes.longest_water_m), (prices.vehicles, sizes.longest_street_m)):
        total += max(price.fixed + price.per_m * length_m + price.per_travel_min * sizes.paid_min for price in fleet)
    return total
