"""A study and a scenario become a Problem."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from iwlt_gis.core.errors import listed
from iwlt_gis.core.events import progress, warn
from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Problem, Rules, Sailing
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.network.graphs.snapping import with_distances
from iwlt_gis.network.roads.streets import StreetAccess
from iwlt_gis.planning.depots import days_depots
from iwlt_gis.planning.fleet import StreetFleet, no_street_for, street_fleet, vessel_classes, warn_of_assumed_factors
from iwlt_gis.planning.networks import Networks, Place
from iwlt_gis.planning.orders import customers_in_scope, days_orders
from iwlt_gis.planning.satellites import Candidates, candidates, sited


@dataclass(frozen=True)
class Day:
    """A Problem, and what is needed to put its plan back on the map."""

    problem: Problem
    scenario: Scenario
    networks: Networks
    fleet: StreetFleet
    candidates: Candidates
    impossible: dict[str, str]  # by customer: what rules its order out before any routing


def make_day(networks: Networks, scenario: Scenario, check_size: Callable[[int], None] | None = None) -> Day:
    """``check_size`` is given the number of orders, and may refuse it before any distance is measured."""
    progress("Drawing the day's orders", 0.0)
    study = networks.study
    classes = vessel_classes(scenario)
    warn_of_assumed_factors(scenario)
    customers = customers_in_scope(study, networks.customers, scenario.district)
    drawn = days_orders(study, customers, scenario)
    if check_size:
        check_size(len(drawn.orders))
    if not drawn.orders:
        warn("No customer orders anything on this day.")

    progress("Building the networks", 0.1)
    fleet = street_fleet(networks, scenario)
    depots = days_depots(networks, scenario, fleet)
    quays = candidates(networks, scenario, fleet, depots) if scenario.uses_water else Candidates((), {}, {})

    progress("Choosing the satellites", 0.4)
    satellites = sited(networks, scenario, fleet, quays.usable, customers)

    progress("Measuring the distances", 0.7)
    hubs = [("depot", depot.id) for depot in depots] + [("satellite", satellite.id) for satellite in satellites]
    doors = [("customer", order.id) for order in drawn.orders]

    @cache
    def distances(access: StreetAccess, reach_m: float) -> Distances:
        return networks.distances(access, hubs + doors, reach_m)

    problem = Problem(
        depots,
        satellites,
        drawn.orders,
        classes,
        fleet.types,
        sailing={vessel.name: _sailing(networks, scenario, vessel.name, hubs) for vessel in classes},
        streets={vehicle.name: distances(fleet.access[vehicle.name], vehicle.reach_m) for vehicle in fleet.types},
        rules=_rules(scenario),
        objective=tuple({str(kpi): weight for kpi, weight in tier.items()} for tier in scenario.objective),
        tonnes_per_unit=scenario.effects.tonnes_per_unit,
        heavy_t=scenario.effects.heavy_t,
    )
    _warn_of_short_reach(problem)
    for note in [
        *(networks.water(scenario).notes if scenario.uses_water else ()),
        *networks.streets(fleet.main_access).notes,
    ]:
        warn(note)
    return Day(problem, scenario, networks, fleet, quays, drawn.impossible | _off_street(networks, fleet, doors))


def _warn_of_short_reach(problem: Problem) -> None:
    """Each order gives its own reason too, but only this says what to change."""
    farthest = max(problem.vehicle_types, key=lambda vehicle: vehicle.reach_m)
    if not problem.satellites or np.isinf(farthest.reach_m):
        return
    quays, doors = np.split(np.arange(problem.first_satellite, len(problem.places)), [len(problem.satellites)])
    within = [problem.streets[one.name].block(quays, doors) <= one.reach_m for one in problem.vehicle_types]
    if beyond := int((~np.any(within, axis=(0, 1))).sum()):
        warn(
            f"{beyond} of {len(doors)} orders lie beyond the street vehicles' reach from every satellite in use: "
            f'"{farthest.name}" goes {farthest.reach_m:,.0f} m. Raise its `reach_m` (-1 is no limit), '
            "or use more satellites.",
            layer="street_vehicles",
        )


def _rules(scenario: Scenario) -> Rules:
    return Rules(
        flow=scenario.flow,
        empties=scenario.empties and scenario.uses_water,
        split_orders=scenario.split_orders,
        pooled=scenario.street.load_from == "stock",
        moored=scenario.system == "barges",
        fixed_staff=scenario.staffing == "fixed",
        max_satellites=as_number(scenario.satellites.count),
        service_level=scenario.service_level,
    )


def _sailing(networks: Networks, scenario: Scenario, name: str, hubs: list[Place]) -> Sailing:
    routes = networks.sailing_routes(scenario, name)
    rows = networks.water_rows(hubs)
    afloat = np.outer(rows >= 0, rows >= 0)
    return Sailing(
        *(np.where(afloat, full[np.ix_(rows, rows)], np.inf) for full in (routes.length_m, routes.duration_min))
    )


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
        names = with_distances(faults, distances_m) if np.isfinite(distances_m).all() else listed(faults)
        warn(f"Customers {names} are too far from any street to be served.", layer="customers", features=list(faults))
    return faults
