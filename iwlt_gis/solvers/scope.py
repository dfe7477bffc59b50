"""The switches of a Problem, and how code that restates the rules declares which of them it supports.

What is not declared is refused, so a new rule is never ignored. A test holds every field of the Problem to these lists.
"""

from collections.abc import Callable, Iterable, Mapping
from math import isfinite
from typing import NamedTuple

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.problem import TOLERANCE, Problem
from iwlt_gis.model.scenario_keys import setting_name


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


def _has_breaks(problem: Problem) -> bool:
    satellites = problem.satellites
    return any(order.breaks for order in problem.orders) or any(one.breaks or one.class_hours for one in satellites)


def _has_last_metres(problem: Problem) -> bool:
    return any(order.last_metres_min for order in problem.orders) or any(s.last_metres_min for s in problem.satellites)


class Switch(NamedTuple):
    is_set: Callable[[Problem], bool]  # whether it has any effect on this problem
    fields: str = ""  # of the Problem, that mean nothing while it is not set


# Each is named as the planner would set it. A new rule gets a table of its own, so that nobody supports it unawares.
THE_PAPERS_SWITCHES = {
    "system=barges": Switch(lambda p: p.rules.moored, "Rules.moored"),
    "flow=collection": Switch(lambda p: p.rules.flow == "collection", "Rules.flow"),
    "empties=true": Switch(lambda p: p.rules.empties, "Rules.empties Order.pickup"),
    "split_orders=true": Switch(_splits, "Rules.split_orders"),
    "staffing=fixed": Switch(lambda p: p.rules.fixed_staff, "Rules.fixed_staff"),
    "service_level below 1": Switch(lambda p: p.rules.service_level < 1, "Rules.service_level"),
    "customers' hours or demand.window_hours": Switch(_has_windows, "Order.earliest_min Order.latest_min"),
    "one vessel per satellite": Switch(lambda p: p.rules.one_vessel_per_satellite, "Rules.one_vessel_per_satellite"),
    "satellites.siting=routes": Switch(lambda p: len(p.satellites) > p.rules.max_satellites, "Rules.max_satellites"),
    "satellites.berths": Switch(lambda p: _limited(p.satellites, "berths"), "Satellite.berths"),
    "satellites.parallel_transfers": Switch(
        lambda p: _limited(p.satellites, "parallel_transfers"), "Satellite.parallel_transfers"
    ),
    "satellites.storage": Switch(
        lambda p: any(satellite.storage > 0 for satellite in p.satellites),
        "Satellite.storage VesselClass.storage_min_per_unit",
    ),
    "satellites.storage other than unlimited": Switch(lambda p: _limited(p.satellites, "storage")),
    "satellites.max_throughput": Switch(lambda p: _limited(p.satellites, "max_throughput"), "Satellite.max_throughput"),
    "satellites.max_staff": Switch(lambda p: _limited(p.satellites, "max_staff"), "Satellite.max_staff"),
    "satellites.max_laying_min": Switch(
        lambda p: _limited(p.satellites, "max_laying_min"), "Satellite.max_laying_min Rules.unbroken_stays"
    ),
    "vessels.multi_trip=true": Switch(
        lambda p: any(kind.multi_trip for kind in p.vessel_classes), "FleetType.multi_trip"
    ),
    "vessels.multi_trip=false": Switch(lambda p: not all(kind.multi_trip for kind in p.vessel_classes)),
    "several vessel_classes": Switch(lambda p: len(p.vessel_classes) > 1),
    "vessel_classes.NAME.range_km": Switch(lambda p: _limited(p.vessel_classes, "range_km"), "FleetType.range_km"),
    "street.base=satellite": Switch(
        lambda p: any(kind.base == "satellite" for kind in p.vehicle_types), "VehicleType.base"
    ),
    "street.base=depot": Switch(lambda p: any(kind.base == "depot" for kind in p.vehicle_types)),
    "street.load_from=stock": Switch(lambda p: p.rules.pooled, "Rules.pooled"),
    "street.load_from=call": Switch(lambda p: not p.rules.pooled),
    "street.multi_trip=false": Switch(lambda p: not all(kind.multi_trip for kind in p.vehicle_types)),
    "several street_vehicles": Switch(lambda p: len(p.vehicle_types) > 1, "VehicleType.compulsory"),
    "street_vehicles.NAME.range_km": Switch(lambda p: _limited(p.vehicle_types, "range_km")),
    "street_vehicles.NAME.reach_m": Switch(lambda p: _limited(p.vehicle_types, "reach_m"), "VehicleType.reach_m"),
    "street_vehicles.NAME.max_stops": Switch(lambda p: _limited(p.vehicle_types, "max_stops"), "VehicleType.max_stops"),
}
A_WORKABLE_DAY = {
    "flow=both": Switch(lambda p: p.rules.flow == "both"),
    "crews.paid=duty": Switch(lambda p: p.rules.paid_duty, "Rules.paid_duty"),
    "crews.night_factor": Switch(
        lambda p: p.rules.night_factor != 1 and bool(p.rules.nights), "Rules.night_factor Rules.nights"
    ),
    "crews.max_shift_hours": Switch(lambda p: isfinite(p.rules.max_shift_min), "Rules.max_shift_min"),
    "water_hours": Switch(
        lambda p: any(satellite.water_hours is not None for satellite in p.satellites), "Satellite.water_hours"
    ),
    "several openings": Switch(_has_breaks, "Order.breaks Satellite.breaks Satellite.class_hours"),
    "last_metres=true": Switch(_has_last_metres, "Order.last_metres_min Satellite.last_metres_min"),
    "depots.count": Switch(lambda p: len(p.depots_of("water")) > p.rules.max_depots, "Rules.max_depots"),
    "depots.fixed_cost": Switch(
        lambda p: any(depot.fixed_cost for depot in p.depots), "Depot.fixed_cost Depot.is_open"
    ),
    "depots.cost_per_unit": Switch(lambda p: any(depot.cost_per_unit for depot in p.depots), "Depot.cost_per_unit"),
}
SWITCHES = {
    **THE_PAPERS_SWITCHES,
    **A_WORKABLE_DAY,
    "carriers": Switch(
        lambda p: any(kind.direct for kind in p.vehicle_types) and any(order.carrier for order in p.orders),
        "Order.carrier",
    ),
}

# The fields that every method honours, whatever the switches.
ALWAYS = """
    Problem.depots Problem.satellites Problem.orders Problem.vessel_classes Problem.vehicle_types Problem.sailing
    Problem.streets Problem.rules Problem.objective Sailing.length_m Sailing.duration_min
    Depot.id Depot.kind Depot.opens_min Depot.closes_min
    Satellite.id Satellite.is_open Satellite.opens_min Satellite.closes_min Satellite.transfer_min Satellite.fixed_cost
    Order.id Order.demand Order.service_min
    FleetType.name FleetType.capacity FleetType.count FleetType.fixed_cost FleetType.cost_per_km FleetType.cost_per_hour
    FleetType.kwh_per_km FleetType.co2_kg_per_km FleetType.nox_g_per_km
    VesselClass.loading_min VesselClass.loading_min_per_unit
    VehicleType.speed_kmh VehicleType.network VehicleType.transfer_min VehicleType.transfer_min_per_unit
    VehicleType.service_min VehicleType.service_min_per_unit
"""
# ``methods.py`` acts on these before any method sees the problem.
SETTLED_BEFOREHAND = "VehicleType.direct Order.by_road Depot.haul_km Problem.haulier"
# These bind no plan. Only figures and replays read them.
INFORMATIVE = """
    Problem.tonnes_per_unit Problem.heavy_t Problem.reserve_share VehicleType.weight_t FleetType.energy_cost_per_km
    Depot.investment Depot.reserve_min Satellite.investment Satellite.reserve_min Order.reserve_min
    Rules.shift_reserve_min
"""

# The names that are more than a key and its value.
_IN_WORDS = (
    mark("service_level below 1"),
    mark("customers' hours or demand.window_hours"),
    mark("one vessel per satellite"),
    mark("satellites.storage other than unlimited"),
    mark("several vessel_classes"),
    mark("several street_vehicles"),
    mark("several openings"),
    mark("street_vehicles other than jacks (based at a satellite, max_stops=1) and one type more"),
    mark("street_vehicles.NAME.count for jacks"),
    mark("satellites.max_staff with jacks"),
    mark("satellites.parallel_transfers above 1"),
    mark("objective with several tiers"),
)


def supporting(*switches: str) -> frozenset[str]:
    if unknown := set(switches) - set(SWITCHES):
        raise KeyError(unknown)
    return frozenset(switches)


def unsupported(problem: Problem, supports: frozenset[str]) -> list[str]:
    return [name for name, switch in SWITCHES.items() if name not in supports and switch.is_set(problem)]


def require_support(
    problem: Problem, method: str, supports: frozenset[str], also_refused: Mapping[str, bool] | None = None
) -> None:
    """Refuse a problem that sets any other switch, or any of the method's own in ``also_refused``, naming them all."""
    found = unsupported(problem, supports) + [name for name, is_set in (also_refused or {}).items() if is_set]
    if found:
        raise InputError(
            tr(
                'Method "{method}" follows its paper, which does not have: {names}.',
                method=method,
                names="; ".join(map(_shown, found)),
            ),
            tr('Use method "search", which takes any scenario, or change these settings.'),
            features=found,
            code="outside-the-method",
        )


def _shown(switch: str) -> str:
    key, equals, value = switch.partition("=")
    return tr(switch) if switch in _IN_WORDS else f"{setting_name(key)}{equals}{value}"
