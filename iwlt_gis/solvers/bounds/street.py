"""Bounds on the street: its length, and the workers who can cover it in a day."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from iwlt_gis.model.distances import Floats, Ints
from iwlt_gis.model.problem import TOLERANCE, Problem, VehicleType
from iwlt_gis.solvers.bounds.access import SatelliteAccess, StreetAccess
from iwlt_gis.solvers.bounds.cheapest import cheapest_volumes, least_total, whole
from iwlt_gis.solvers.bounds.routes import visit_prices


@dataclass(frozen=True, eq=False)
class Loads:
    """What one vehicle type would carry: for each order a row of full loads, a row for the rest, or both."""

    kind: VehicleType
    order: Ints
    quantity: Floats
    visits: Floats
    metres: Floats  # no trip is shorter than these prices for what it carries


Pricing = list[Loads]  # by vehicle type


def priced_loads(problem: Problem, streets: list[StreetAccess]) -> list[Pricing]:
    """Two pricings: by the share of a round trip, which suits any volume, and one that is sharper for all of it."""
    plain = []
    sharp = []
    ceiling = np.full(len(problem.orders), inf)
    for access in sorted(streets, key=lambda access: access.kind.capacity):
        loads = _by_round_trip(problem, access)
        plain.append(loads)
        sharp.append(_by_routes(problem, access, loads, ceiling))
        ceiling = np.minimum(ceiling, _per_order(problem, sharp[-1], sharp[-1].metres))
    return [plain] if _may_share_an_order(problem) else [plain, sharp]


def _may_share_an_order(problem: Problem) -> bool:
    """Whether trucks may take the rest of an order that the water has begun."""
    by_water = [kind.capacity for kind in problem.vehicle_types if not kind.direct]
    if not problem.rules.split_orders or len(by_water) in (0, len(problem.vehicle_types)):
        return False
    return bool(problem.demands.max() > min(by_water))


def least_street_m(problem: Problem, pricings: list[Pricing], served: float) -> float:
    return max(0.0, *(_least(problem, pricing, [loads.metres for loads in pricing], served) for pricing in pricings))


def fewest_staff(problem: Problem, satellites: SatelliteAccess, pricings: list[Pricing], served: float) -> float:
    staff = float(served > TOLERANCE)
    for pricing in pricings:
        shares = [_shares_of_a_day(problem, satellites, loads) for loads in pricing]
        staff = max(staff, whole(_least(problem, pricing, shares, served)))
    if not problem.rules.fixed_staff:
        return staff
    crews = {satellite.max_staff for satellite in problem.satellites}
    if len(crews) == 1 and all(kind.base == "satellite" for kind in problem.vehicle_types) and (crew := crews.pop()):
        staff = whole(staff / crew) * crew
    return float(max(staff, sum(satellite.max_staff for satellite in problem.satellites if satellite.is_open)))


def handover_min_per_unit(kind: VehicleType, satellite_min: float | Floats) -> float | Floats:
    return (satellite_min + kind.transfer_min) / kind.capacity + kind.transfer_min_per_unit


def service_min(problem: Problem, kind: VehicleType) -> tuple[Floats, Floats]:
    """By order: for each visit, and for each unit."""
    own = np.array([np.nan if order.service_min is None else order.service_min for order in problem.orders])
    return np.where(np.isnan(own), kind.service_min, own), np.isnan(own) * kind.service_min_per_unit


def _by_round_trip(problem: Problem, access: StreetAccess) -> Loads:
    """A trip is no shorter than the round trip to any of its customers, and so no shorter than their mean by load."""
    kind = access.kind
    demand = problem.demands
    round_trip_m = (access.before_m + access.after_m).min(axis=0, initial=inf)
    full = np.floor((demand + TOLERANCE) / kind.capacity)
    orders = np.tile(np.arange(len(demand)), 2)
    quantity = np.concatenate([np.minimum(full * kind.capacity, demand), demand - full * kind.capacity])
    visits = np.concatenate([full, np.ones(len(demand))])
    kept = (quantity > TOLERANCE) & np.isfinite(round_trip_m[orders])
    trips = visits if kind.max_stops == 1 else quantity / kind.capacity
    return Loads(kind, orders[kept], quantity[kept], visits[kept], trips[kept] * round_trip_m[orders[kept]])


def _by_routes(problem: Problem, access: StreetAccess, loads: Loads, ceiling: Floats) -> Loads:
    kind = access.kind
    is_part = loads.quantity < kind.capacity - TOLERANCE
    if kind.max_stops == 1 or not is_part.any():
        return loads
    orders = loads.order[is_part]
    metres = loads.metres.copy()
    in_full_loads_m = np.bincount(loads.order, np.where(is_part, 0.0, metres), len(ceiling))
    metres[is_part] = visit_prices(
        problem.streets[kind.name],
        problem.first_order + orders,
        loads.quantity[is_part] / kind.capacity,
        (access.before_m.min(axis=0)[orders], access.after_m.min(axis=0)[orders]),
        metres[is_part],
        np.maximum(ceiling - in_full_loads_m, 0.0)[orders],
    )
    return replace(loads, metres=metres)


def _per_order(problem: Problem, loads: Loads, prices: Floats) -> Floats:
    size = len(problem.orders)
    return np.where(np.bincount(loads.order, minlength=size) > 0, np.bincount(loads.order, prices, size), inf)


def _least(problem: Problem, pricing: Pricing, prices: list[Floats], served: float) -> float:
    """The least total of these prices, each order going by the type that suits it best."""
    demand = problem.demands
    in_full, per_unit = np.full((2, len(demand)), inf)
    for loads, own in zip(pricing, prices, strict=True):
        in_full = np.minimum(in_full, _per_order(problem, loads, own))
        np.minimum.at(per_unit, loads.order, own / loads.quantity)
    is_possible = np.isfinite(in_full)
    if served >= demand[is_possible].sum() - TOLERANCE and not _may_share_an_order(problem):
        return float(in_full[is_possible].sum())
    return least_total(per_unit, demand, served)


def _shares_of_a_day(problem: Problem, satellites: SatelliteAccess, loads: Loads) -> Floats:
    """No worker's loads add up to more than 1, by whichever measure is the tightest for this type."""
    kind = loads.kind
    satellite_min = 0.0
    if not kind.direct:
        satellite_min = min((0.0 if s.storage else s.transfer_min for s in problem.satellites), default=0.0)
    per_visit_min, per_unit_min = (minutes[loads.order] for minutes in service_min(problem, kind))
    minutes = kind.min_per_m * loads.metres + per_visit_min * loads.visits
    minutes += (per_unit_min + handover_min_per_unit(kind, satellite_min)) * loads.quantity
    day_min = float(satellites.hours_min.max(initial=0.0))
    if kind.base == "depot":
        day_min = _day_from_a_depot_min(problem, satellites, loads, minutes)
    measures = [minutes / max(min(day_min, problem.rules.max_shift_min), TOLERANCE)]
    if not kind.multi_trip:
        measures += [loads.quantity / kind.capacity, loads.visits / kind.max_stops]
    if kind.base == "depot" or len(problem.vehicle_types) == 1:  # a crew has the range of each type that it uses
        measures.append(loads.metres / max(kind.range_m, TOLERANCE))
    return max(measures, key=np.sum)


def _day_from_a_depot_min(problem: Problem, satellites: SatelliteAccess, loads: Loads, minutes: Floats) -> float:
    """The longest that a worker from a street depot can be busy, where each load takes these minutes."""
    street_depots = [problem.depots[at] for at in problem.depots_of("street")]
    if loads.kind.direct:
        first_min = min((street_depot.opens_min for street_depot in street_depots), default=0.0)
        last_min = max(order.latest_min for order in problem.orders)
    else:
        is_used = satellites.last_min >= satellites.first_min - TOLERANCE
        first_min = satellites.first_min[is_used].min(initial=inf)
        last_min = satellites.last_min[is_used].max(initial=-inf)
    # One trip of each worker may lie outside those hours.
    per_unit = np.maximum(minutes, 0) / loads.quantity
    slowest_first = per_unit.max(initial=0.0) - per_unit
    longest_trip_min = float(per_unit @ cheapest_volumes(slowest_first, loads.quantity, loads.kind.capacity))
    open_min = max((street_depot.closes_min - street_depot.opens_min for street_depot in street_depots), default=0.0)
    return min(max(last_min - first_min, 0.0) + longest_trip_min, open_min)
