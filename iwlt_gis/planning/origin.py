"""All goods start at one depot. Trucks leave from there, and any other depot is supplied from there by truck."""

from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.classes import access_of
from iwlt_gis.network.graphs.arrays import Flags
from iwlt_gis.network.roads.streets import StreetAccess, StreetNetwork
from iwlt_gis.network.roads.timed_streets import on_main_network
from iwlt_gis.planning.fleet import has_trucks, truck_name, truck_settings, vehicle_type
from iwlt_gis.planning.networks import STREET_TWIN, Networks
from iwlt_gis.planning.orders import customers_in_scope
from iwlt_gis.planning.selection import ids_named
from iwlt_gis.study.schema import PLACE_WITHIN_M
from iwlt_gis.study.study import Study

DETOUR = 1.3  # beyond the mapped streets, a road is this much longer than the straight line; our assumption


@dataclass(frozen=True, slots=True)
class Gate:
    """Where a truck from a depot comes onto the mapped streets: at a customer or a street depot."""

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


def gates_of(networks: Networks, scenario: Scenario, depot: str) -> list[Gate]:
    """The nearest comes first. There is none where no street is open to the truck.

    From beyond the map a truck may also come in at a street depot, but not by a straight line through the area.
    """
    streets = networks.streets(truck_access(scenario))
    places = networks.street_places
    joined = np.flatnonzero((places["kind"] != "satellite").to_numpy() & _on_through_streets(streets))
    if streets.is_empty or not len(joined):
        return []
    start = _point(networks.study, depot)
    points = places.geometry.to_numpy()
    away_m = shapely.distance(points, start)
    rows = [joined[away_m[joined].argmin()]]
    if away_m[rows[0]] > PLACE_WITHIN_M:
        area = _customers(networks, scenario).union_all().convex_hull
        entrances = joined[places["kind"].to_numpy()[joined] == "depot"]
        rows += [row for row in entrances if not area.intersects(shapely.LineString([start, points[row]]))]
    return [Gate(int(row), round(DETOUR * float(away_m[row]), 1)) for row in rows]


def haul_route(networks: Networks, scenario: Scenario, depot: str) -> HaulRoute:
    """From the origin to a depot: along the streets, but straight where that is shorter than getting to them."""
    study = networks.study
    origin = origin_id(study, scenario.origin or depot)
    start = _point(study, origin)
    end = _point(study, depot)
    straight = HaulRoute(DETOUR * start.distance(end), shapely.LineString([start, end]))
    entries = gates_of(networks, scenario, origin)
    exits = gates_of(networks, scenario, depot)
    if not entries or straight.length_m <= entries[0].approach_m + exits[0].approach_m:
        return straight
    streets = networks.streets(truck_access(scenario))
    lengths_m = streets.lengths_m([gate.row for gate in entries], [gate.row for gate in exits])
    lengths_m += np.add.outer([gate.approach_m for gate in entries], [gate.approach_m for gate in exits])
    if np.isinf(lengths_m.min()):
        return straight
    first, last = np.unravel_index(lengths_m.argmin(), lengths_m.shape)
    mapped = shapely.get_coordinates(streets.paths([entries[first].row], [exits[last].row])[0].geometry)
    return HaulRoute(float(lengths_m.min()), shapely.LineString([*start.coords, *mapped, *end.coords]))


def trucks_home(networks: Networks, scenario: Scenario) -> tuple[Networks, TrucksHome | None]:
    """The origin as a street depot, and the city with it. None if no origin is given, or no truck drives."""
    if scenario.origin is None or not has_trucks(scenario):
        return networks, None
    origin = origin_id(networks.study, scenario.origin)
    access = truck_access(scenario)
    for key in (origin, origin + STREET_TWIN):
        row = int(networks.street_rows([("depot", key)])[0])
        if row >= 0 and _on_through_streets(networks.streets(access))[row]:
            return networks, TrucksHome(key, origin, 0.0)
    if not (gates := gates_of(networks, scenario, origin)):
        return networks, None
    rows = np.array([gate.row for gate in gates])
    doors = networks.street_rows([("customer", key) for key in _customers(networks, scenario)["id"]])
    rounds_m = networks.street_lengths_m(access, rows, doors) + networks.street_lengths_m(access, doors, rows).T
    # The gate that is best for most customers: the median passes over the few that cannot be reached.
    gate = gates[int(np.argmin(np.median(rounds_m, axis=1) + [2 * gate.approach_m for gate in gates]))]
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


def _on_through_streets(streets: StreetNetwork) -> Flags:
    """For each place. At the edge of a map, the nearest street may be a loose end that leads nowhere."""
    node = streets.graph.place_node
    return np.asarray(np.append(on_main_network(streets.graph, streets.through), False)[node])  # -1 has not joined


def _customers(networks: Networks, scenario: Scenario) -> gpd.GeoDataFrame:
    """All in the area, so that the gate is the same on every day and whoever takes part."""
    return customers_in_scope(networks.study, networks.customers, scenario.district)


def _point(study: Study, depot: str) -> shapely.Point:
    xy = study["depots"].set_index("id").get_coordinates()
    return shapely.Point(xy.loc[depot if depot in xy.index else depot.removesuffix(STREET_TWIN)].to_numpy())
