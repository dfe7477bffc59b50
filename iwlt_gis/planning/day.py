"""A study and a scenario become a Problem."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from math import isfinite

import numpy as np

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.core.errors import listed
from iwlt_gis.core.events import progress, warn
from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Problem, Rules, Satellite
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.network.graphs.snapping import with_distances
from iwlt_gis.network.roads.streets import StreetAccess
from iwlt_gis.planning.carriers import participants, planned_customers, with_carriers
from iwlt_gis.planning.chosen_satellites import sited
from iwlt_gis.planning.depots import days_depots
from iwlt_gis.planning.fleet import (
    StreetFleet,
    fitted_to_vessels,
    no_street_for,
    street_fleet,
    vessel_classes,
    warn_of_assumed_factors,
)
from iwlt_gis.planning.hours import check_hours_against_window, nights
from iwlt_gis.planning.last_metres import with_last_metres
from iwlt_gis.planning.networks import Networks, Place
from iwlt_gis.planning.order_sources import OrderSource
from iwlt_gis.planning.orders import customers_in_scope, days_orders
from iwlt_gis.planning.origin import trucks_home, with_origin
from iwlt_gis.planning.reserve import with_reserve
from iwlt_gis.planning.sailing import sailing_legs, warn_of_narrowed_hours
from iwlt_gis.planning.satellites import Candidates, candidates
from iwlt_gis.planning.selection import require_closed_streets
from iwlt_gis.planning.street_hours import within_street_hours


@dataclass(frozen=True)
class Day:
    """A Problem, and what is needed to put its plan back on the map."""

    problem: Problem
    scenario: Scenario
    networks: Networks
    fleet: StreetFleet
    candidates: Candidates
    impossible: dict[str, str]  # by customer: what rules its order out before any routing
    order_sources: dict[OrderSource, int]


def make_day(networks: Networks, scenario: Scenario, check_size: Callable[[int], None] | None = None) -> Day:
    """``check_size`` is given the number of orders, and may refuse it before any distance is measured."""
    progress(tr("Drawing the day's orders"), 0.0)
    study = networks.study
    classes = vessel_classes(scenario)
    warn_of_assumed_factors(scenario)
    check_hours_against_window(scenario)
    require_closed_streets(study, scenario)
    customers = planned_customers(customers_in_scope(study, networks.customers, scenario.district), scenario)
    drawn = days_orders(study, customers, scenario)
    if check_size:
        check_size(len(drawn.orders))
    if not drawn.orders:
        warn(tr("No customer orders anything on this day."), code="no-orders")

    progress(tr("Building the networks"), 0.1)
    fleet = street_fleet(networks, scenario)
    networks, home = trucks_home(networks, scenario)
    drawn = within_street_hours(drawn, networks, fleet)
    depots = days_depots(networks, scenario, fleet, home)
    quays = candidates(networks, scenario, fleet, depots) if scenario.uses_water else Candidates((), {}, {})

    progress(tr("Choosing the quays"), 0.4)
    satellites = sited(networks, scenario, fleet, quays, participants(customers, scenario))

    progress(tr("Measuring the distances"), 0.7)
    terminals = [("depot", depot.id) for depot in depots] + [("satellite", satellite.id) for satellite in satellites]
    doors = [("customer", order.id) for order in drawn.orders]

    @cache
    def distances(access: StreetAccess, reach_m: float) -> Distances:
        return networks.distances(access, terminals + doors, reach_m)

    problem = Problem(
        depots,
        satellites,
        with_carriers(drawn.orders, scenario),
        classes,
        fleet.types,
        sailing=sailing_legs(networks, scenario, depots, satellites, quays.round_trips_min) if classes else {},
        streets={vehicle.name: distances(fleet.access[vehicle.name], vehicle.reach_m) for vehicle in fleet.types},
        rules=_rules(scenario, satellites),
        objective=tuple({str(kpi): weight for kpi, weight in tier.items()} for tier in scenario.objective),
        tonnes_per_unit=scenario.effects.tonnes_per_unit,
        heavy_t=scenario.effects.heavy_t,
    )
    problem = with_origin(problem, networks, scenario, home)
    problem = _split_to_fit_vessels(problem, quays)
    if scenario.last_metres:
        problem = with_last_metres(problem, networks, fleet)
    problem = with_reserve(problem, scenario.on_time_share, scenario.day)
    _warn_of_short_reach(problem)
    warn_of_narrowed_hours(satellites)
    _warn_of_joins(networks, scenario, fleet)
    impossible = drawn.impossible | _off_street(networks, fleet, doors)
    return Day(problem, scenario, networks, fleet, quays, impossible, drawn.sources)


def _rules(scenario: Scenario, satellites: tuple[Satellite, ...]) -> Rules:
    crews = scenario.crews
    return Rules(
        flow=scenario.flow,
        empties=scenario.waits_for_empties,
        split_orders=scenario.split_orders,
        pooled=scenario.street.load_from == "stock",
        moored=scenario.system == "barges",
        fixed_staff=scenario.staffing == "fixed",
        max_satellites=as_number(scenario.satellites.count),
        service_level=scenario.service_level,
        max_depots=as_number(scenario.depots.count),
        paid_duty=crews.paid == "duty",
        nights=nights(scenario),
        night_factor=crews.night_factor,
        max_shift_min=60 * as_number(crews.max_shift_hours),
        unbroken_stays=any(isfinite(satellite.max_laying_min) for satellite in satellites),
    )


def _split_to_fit_vessels(problem: Problem, quays: Candidates) -> Problem:
    in_use = {name for satellite in problem.satellites for name in quays.round_trips_min[satellite.id]}
    largest = max((vessel.capacity for vessel in problem.vessel_classes if vessel.name in in_use), default=np.inf)
    if problem.rules.split_orders and any(order.size > largest for order in problem.orders):
        return replace(problem, vehicle_types=fitted_to_vessels(problem.vehicle_types, largest))
    return problem


def _warn_of_short_reach(problem: Problem) -> None:
    """Each order gives its own reason too, but only this says what to change."""
    farthest = max(problem.vehicle_types, key=lambda vehicle: vehicle.reach_m)
    if not problem.satellites or np.isinf(farthest.reach_m):
        return
    within = [
        problem.streets[vehicle.name].block(problem.satellite_nodes, problem.order_nodes) <= vehicle.reach_m
        for vehicle in problem.vehicle_types
    ]
    if beyond := int((~np.any(within, axis=(0, 1))).sum()):
        message = tr_plural(
            "{count} of {total} orders lies beyond the street vehicles' reach from every quay in use. {remedy}",
            "{count} of {total} orders lie beyond the street vehicles' reach from every quay in use. {remedy}",
            beyond,
            total=len(problem.orders),
            remedy=tr(
                '"{name}" goes {reach_m:,.0f} m. Raise {setting}, or use more quays.',
                name=fleet_name(farthest.name),
                reach_m=farthest.reach_m,
                setting=setting_name(f"street_vehicles.{farthest.name}.reach_m"),
            ),
        )
        warn(message, code="beyond-reach", layer="street_vehicles")


def _warn_of_joins(networks: Networks, scenario: Scenario, fleet: StreetFleet) -> None:
    on_water = networks.water(scenario).notes if scenario.uses_water else []
    for note in [*on_water, *networks.streets(fleet.main_access).notes]:
        warn(note, code="doubtful-join")


def _off_street(networks: Networks, fleet: StreetFleet, doors: list[Place]) -> dict[str, str]:
    if all(networks.streets(access).is_empty for access in fleet.access.values()):
        return dict.fromkeys((key for _, key in doors), no_street_for(fleet.access))
    joins = [networks.streets(access).joins for access in fleet.access.values()]
    faults = {}
    distances_m = []
    for (_, key), row in zip(doors, networks.street_rows(doors).tolist(), strict=True):
        if all(row in each.unjoined for each in joins):
            nearest = min(joins, key=lambda each: each.distance_m[row])
            faults[key] = nearest.unjoined[row]
            distances_m.append(nearest.distance_m[row])
    if faults:
        message = tr_plural(
            "Customer {names} is too far from any street to be served.",
            "Customers {names} are too far from any street to be served.",
            len(faults),
            names=with_distances(faults, distances_m) if np.isfinite(distances_m).all() else listed(faults),
        )
        warn(message, code="off-street", layer="customers", features=list(faults))
    return faults
