"""How a published method refuses the switches that its paper does not have."""

from collections.abc import Callable, Iterable, Mapping
from math import isfinite

from iwlt_gis.core.errors import InputError
from iwlt_gis.model.problem import TOLERANCE, Problem


def _limited(things: Iterable[object], field: str) -> bool:
    return any(isfinite(getattr(thing, field)) for thing in things)


def _splits(problem: Problem) -> bool:
    smallest = min((kind.capacity for kind in problem.vehicle_types), default=float("inf"))
    return problem.rules.split_orders and any(order.demand > smallest + TOLERANCE for order in problem.orders)


def _has_windows(problem: Problem) -> bool:
    """Whether a customer's window is narrower than the hours of the satellites."""
    opens_min = min((satellite.opens_min for satellite in problem.satellites), default=0.0)
    closes_min = max((satellite.closes_min for satellite in problem.satellites), default=0.0)
    return any(order.earliest_min > opens_min or order.latest_min < closes_min for order in problem.orders)


# Each switch as the planner would set it, and whether it has any effect on a problem.
SWITCHES: dict[str, Callable[[Problem], bool]] = {
    "system=barges": lambda p: p.rules.moored,
    "flow=collection": lambda p: p.rules.flow == "collection",
    "empties=true": lambda p: p.rules.empties,
    "split_orders=true": _splits,
    "staffing=fixed": lambda p: p.rules.fixed_staff,
    "service_level below 1": lambda p: p.rules.service_level < 1,
    "customers' hours or demand.window_hours": _has_windows,
    "one vessel per satellite": lambda p: p.rules.one_vessel_per_satellite,
    "satellites.siting=routes": lambda p: len(p.satellites) > p.rules.max_satellites,
    "satellites.berths": lambda p: _limited(p.satellites, "berths"),
    "satellites.parallel_transfers": lambda p: _limited(p.satellites, "parallel_transfers"),
    "satellites.storage": lambda p: any(satellite.storage > 0 for satellite in p.satellites),
    "satellites.storage other than unlimited": lambda p: _limited(p.satellites, "storage"),
    "satellites.max_throughput": lambda p: _limited(p.satellites, "max_throughput"),
    "satellites.max_staff": lambda p: _limited(p.satellites, "max_staff"),
    "satellites.max_laying_min": lambda p: _limited(p.satellites, "max_laying_min"),
    "vessels.multi_trip=true": lambda p: any(kind.multi_trip for kind in p.vessel_classes),
    "vessels.multi_trip=false": lambda p: not all(kind.multi_trip for kind in p.vessel_classes),
    "several vessel_classes": lambda p: len(p.vessel_classes) > 1,
    "vessel_classes.NAME.range_km": lambda p: _limited(p.vessel_classes, "range_km"),
    "street.base=satellite": lambda p: any(kind.base == "satellite" for kind in p.vehicle_types),
    "street.base=depot": lambda p: any(kind.base == "depot" for kind in p.vehicle_types),
    "street.load_from=stock": lambda p: p.rules.pooled,
    "street.load_from=call": lambda p: not p.rules.pooled,
    "street.multi_trip=false": lambda p: not all(kind.multi_trip for kind in p.vehicle_types),
    "several street_vehicles": lambda p: len(p.vehicle_types) > 1,
    "street_vehicles.NAME.range_km": lambda p: _limited(p.vehicle_types, "range_km"),
    "street_vehicles.NAME.reach_m": lambda p: _limited(p.vehicle_types, "reach_m"),
    "street_vehicles.NAME.max_stops": lambda p: _limited(p.vehicle_types, "max_stops"),
}


def refuse_switches(
    problem: Problem, method: str, switches: Iterable[str], also: Mapping[str, bool] | None = None
) -> None:
    """Refuse a problem that sets any of these ``SWITCHES``, or any of the method's own in ``also``, naming them all."""
    found = [name for name in switches if SWITCHES[name](problem)]
    found += [name for name, is_set in (also or {}).items() if is_set]
    if found:
        raise InputError(
            f'Method "{method}" follows its paper, which does not have: {"; ".join(found)}.',
            'Use method "search", which takes any scenario, or change these settings.',
            features=found,
        )
