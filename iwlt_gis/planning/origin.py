"""All goods start at one depot. Trucks leave from there, and any other depot is supplied from there by truck."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.classes import access_of
from iwlt_gis.network.roads.streets import StreetAccess
from iwlt_gis.planning.fleet import has_trucks, truck_name, truck_settings, vehicle_type
from iwlt_gis.planning.networks import STREET_TWIN, Networks
from iwlt_gis.planning.selection import ids_named
from iwlt_gis.study.study import Study

DETOUR = 1.3  # beyond the mapped streets, a road is this much longer than the straight line; our assumption


@dataclass(frozen=True, slots=True)
class Gate:
    """Where a truck from a depot comes onto the mapped streets: at the nearest customer or street depot."""

    row: int  # of the street places
    approach_m: float


@dataclass(frozen=True, slots=True)
class TrucksHome:
    id: str  # of the Problem's street depot
    origin: str  # of the study's depot
    approach_m: float


@dataclass(frozen=True, slots=True)
class HaulRoute:
    length_m: float
    line: shapely.LineString


def origin_id(study: Study, name: str) -> str:
    return min(ids_named(study, "depots", [name], "origin"))


def truck_access(scenario: Scenario) -> StreetAccess:
    return access_of(truck_settings(scenario))


def gate_of(networks: Networks, access: StreetAccess, depot: str) -> Gate | None:
    """None where no street is open to the truck."""
    streets = networks.streets(access)
    places = networks.street_places
    joined = np.setdiff1d(np.flatnonzero(places["kind"] != "satellite"), list(streets.unjoined))
    if streets.is_empty or not len(joined):
        return None
    away_m = shapely.distance(places.geometry.to_numpy()[joined], _point(networks.study, depot))
    return Gate(int(joined[away_m.argmin()]), round(DETOUR * float(away_m.min()), 1))


def haul_route(networks: Networks, scenario: Scenario, depot: str) -> HaulRoute:
    """From the origin to a depot: along the streets, but straight where that is shorter than getting to them."""
    assert scenario.origin is not None
    study = networks.study
    origin = origin_id(study, scenario.origin)
    start = _point(study, origin)
    end = _point(study, depot)
    straight = HaulRoute(DETOUR * start.distance(end), shapely.LineString([start, end]))
    access = truck_access(scenario)
    first = gate_of(networks, access, origin)
    last = gate_of(networks, access, depot)
    if first is None or last is None or straight.length_m <= first.approach_m + last.approach_m:
        return straight
    streets = networks.streets(access)
    mapped_m = float(streets.lengths_m([first.row], [last.row])[0, 0])
    if np.isinf(mapped_m):
        return straight
    mapped = shapely.get_coordinates(streets.paths([first.row], [last.row])[0].geometry)
    line = shapely.LineString([*start.coords, *mapped, *end.coords])
    return HaulRoute(first.approach_m + mapped_m + last.approach_m, line)


def trucks_home(networks: Networks, scenario: Scenario) -> tuple[Networks, TrucksHome | None]:
    """The origin as a street depot, and the city with it. None if no origin is given, or no truck drives."""
    if scenario.origin is None or not has_trucks(scenario):
        return networks, None
    origin = origin_id(networks.study, scenario.origin)
    access = truck_access(scenario)
    for key in (origin, origin + STREET_TWIN):
        row = int(networks.street_rows([("depot", key)])[0])
        if row >= 0 and row not in networks.streets(access).unjoined:
            return networks, TrucksHome(key, origin, 0.0)
    if (gate := gate_of(networks, access, origin)) is None:
        return networks, None
    home = TrucksHome(origin + STREET_TWIN, origin, gate.approach_m)
    return networks.with_street_depot(home.id, gate.row), home


def with_origin(problem: Problem, networks: Networks, scenario: Scenario, home: TrucksHome | None) -> Problem:
    if scenario.origin is None:
        return problem
    depots = tuple(
        replace(depot, haul_km=round(haul_route(networks, scenario, depot.id).length_m) / 1000)
        for depot in problem.depots
    )
    haulier = vehicle_type(truck_name(scenario), truck_settings(scenario), scenario)
    streets = dict(problem.streets)
    if home is not None:
        node = problem.nodes["depot", home.id]
        for name, legs in problem.streets.items():
            at_home = (legs.origins == node) | (legs.columns == node)
            if name == haulier.name:  # it uses no other depot, and drives the approach on the way out and home
                at_depot = np.minimum(legs.origins, legs.columns) < problem.first_satellite
                lengths_m = np.where(at_depot & ~at_home, np.inf, legs.lengths_m + home.approach_m * at_home)
            else:  # the gate is no depot that others may start from
                lengths_m = np.where(at_home & (home.approach_m > 0), np.inf, legs.lengths_m)
            streets[name] = Distances.from_pairs(len(legs), legs.origins, legs.columns, lengths_m)
    return replace(problem, depots=depots, streets=streets, haulier=haulier)


def _point(study: Study, depot: str) -> shapely.Point:
    xy = study["depots"].set_index("id").get_coordinates()
    return shapely.Point(xy.loc[depot if depot in xy.index else depot.removesuffix(STREET_TWIN)].to_numpy())
