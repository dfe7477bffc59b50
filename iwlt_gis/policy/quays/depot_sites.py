"""Possible water depots: spots on the bank where large vessels and main roads meet."""

import geopandas as gpd
import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress, warn
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.canals.roofs import under_buildings
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, Objects
from iwlt_gis.network.graphs.lines import nearest_of
from iwlt_gis.network.graphs.router import Router
from iwlt_gis.network.roads.access import street_access
from iwlt_gis.network.roads.streets import StreetNetwork
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.quays.banks import BankSpots, bank_spots, crosses_water
from iwlt_gis.policy.quays.sites import (
    MANOEUVRE_M,
    Wishes,
    distinct_site_names,
    doors_and_volumes,
    doors_near,
    longest_stretch,
    numbered,
    spaced,
    water_without_quays,
)
from iwlt_gis.sources.osm.tags.street_rules import FERRY
from iwlt_gis.study.study import Study

LEAST_SPACING_M = 500.0  # nearer depots would be the same choice twice
USUAL_COUNT = 10
YARD_M = 40.0  # a depot's street may lie this much farther from the bank than a quay's
FARTHEST_ROAD_M = 1000.0

# The first of these that the study has are its main roads.
_MAIN_ROADS = (("motorway", "trunk", "primary", "secondary"), ("tertiary",))
_NO_DRIVEWAYS = ("motorway", "motorway_link", "trunk_link", FERRY)
# In the ranking, all counts as metres for a truck on side streets.
_M_PER_M_SAILED = 0.1
_M_PER_CUSTOMER_NEAR = 50.0  # a depot among the customers brings the trucks in that it should keep out
_SERVED_WITHIN_M = 500.0


def largest_useful_class(networks: Networks, scenario: Scenario) -> str:
    """Of most capacity among those that can sail near a customer."""
    classes = scenario.vessel_classes
    by_size = sorted(classes, key=lambda name: (-classes[name].capacity, -classes[name].length_m))
    water = water_without_quays(networks, scenario)
    doors, volumes = doors_and_volumes(networks, scenario)
    return next((name for name in by_size if _water_to_customers(water, name, doors, volumes)[0].any()), by_size[0])


def suggested_depots(networks: Networks, scenario: Scenario, wishes: Wishes) -> gpd.GeoDataFrame:
    """The best come first: near a main road, away from the customers' streets, and a short sail from them."""
    study = networks.study
    name = wishes.vessel_class
    progress(tr("Finding the water that the class reaches"), 0.1)
    water = water_without_quays(networks, scenario)
    doors, volumes = doors_and_volumes(networks, scenario)
    segments, sailing_m = _water_to_customers(water, name, doors, volumes)
    spots = bank_spots(study, water, segments)
    spots = spots[spots.bridge_m >= scenario.vessel_classes[name].length_m / 2 + MANOEUVRE_M]
    spots = spots[~under_buildings(study, spots.points(spots.bank_m))]
    if not len(spots):
        cause = tr('Class "{name}" has no room to moor on any water that leads to the customers.', name=name)
        raise _no_depot(cause, tr("Choose a smaller class."))

    progress(tr("Measuring the way to the main roads"), 0.5)
    truck = scenario.trucks.diesel if scenario.trucks.power == "diesel" else scenario.trucks.electric
    streets = networks.streets(street_access(study, scenario, truck))
    points = spots.points(spots.bank_m)
    edge, street_m = _truck_street(study, streets, points, wishes.street_within_m + YARD_M)
    road_m, road = _to_main_road(streets, edge, points)
    road_m += street_m
    rows = np.flatnonzero(road_m <= FARTHEST_ROAD_M)
    if not len(rows):
        cause = tr(
            "No bank that the class reaches is within {limit_m:,.0f} m by truck of a main road.",
            limit_m=FARTHEST_ROAD_M,
        )
        raise _no_depot(
            cause, tr("Take a larger area, or raise {option}.", option=option_name("suggest", "street_within_m"))
        )

    xy = spots.xy(spots.bank_m)
    customers_near = np.zeros(len(spots), dtype=int)
    customers_near[rows] = [len(near) for near in doors_near(xy[rows], doors, scenario.satellites.radius_m)]
    sailed_m = _between_nodes(water, spots, sailing_m)
    cost_m = road_m + _M_PER_M_SAILED * sailed_m + _M_PER_CUSTOMER_NEAR * customers_near
    rows = rows[np.argsort(cost_m[rows], kind="stable")]
    rows = rows[spaced(xy[rows], max(wishes.spacing_m, LEAST_SPACING_M))][: wishes.count or USUAL_COUNT]

    ids = numbered("PD", len(rows))
    lines = water.waterways.iloc[water.graph.row[spots.segment[rows]]]
    street_names = streets.streets["name"].to_numpy()[streets.graph.row[edge[rows]]]
    named = {"id": ids, "street": street_names, "canal": lines["name"].to_numpy()}
    fields = {
        "id": ids,
        "name": distinct_site_names(gpd.GeoDataFrame(named, geometry=list(points[rows])), study),
        "kind": "water",
        "status": "candidate",
        "waterway": lines["id"].to_numpy(),
        "vessel_class": name,
        "rank": np.arange(len(rows)) + 1,
        "road": road[rows],
        "road_m": road_m[rows].round(),
        "sailing_m": sailed_m[rows].round(-1),
        "customers_near": customers_near[rows],
        "unverified": water.unverified[spots.segment[rows]],
    }
    return gpd.GeoDataFrame(fields, geometry=list(points[rows]), crs=study.crs)


def _no_depot(cause: str, remedy: str) -> InputError:
    return InputError(tr("No depot can be suggested. {cause}", cause=cause), remedy, code="no-depot-to-suggest")


def _water_to_customers(water: WaterNetwork, name: str, doors: Floats, volumes: Floats) -> tuple[Flags, Floats]:
    """The segments of the water on which the class comes near most volume, and each node's way to its busiest spot."""
    graph = water.graph
    open_arcs = water.passage(name, water.scenario.vessel_classes[name]).open_arcs
    part = graph.part_of_edges(open_arcs)[: graph.segment_count]
    if not len(doors):
        return longest_stretch(water, part), np.zeros(graph.node_count)
    sailed = np.flatnonzero(part >= 0)
    tree = shapely.STRtree(graph.geometry[sailed])
    door, found = tree.query(np.asarray(shapely.points(doors)), "dwithin", _SERVED_WITHIN_M)
    if not len(door):
        return np.zeros(graph.segment_count, dtype=bool), np.zeros(graph.node_count)
    door_and_part = np.unique(np.column_stack([door, part[sailed[found]]]), axis=0)
    weights = volumes + 1e-9  # so that customers count even if none is expected to order
    segments: Flags = part == np.bincount(door_and_part[:, 1], weights[door_and_part[:, 0]]).argmax()
    busiest = np.where(segments, np.bincount(sailed[found], weights[door], graph.segment_count), -1).argmax()
    costs = Router(graph, open_arcs, graph.length_m).costs
    return segments, dijkstra(costs.T, indices=graph.tail[busiest])


def _between_nodes(water: WaterNetwork, spots: BankSpots, node_m: Floats) -> Floats:
    """A distance that is known for the nodes, from each spot by the nearer way."""
    graph = water.graph
    along_m = shapely.line_locate_point(graph.geometry[spots.segment], spots.points(0))
    by_tail_m = node_m[graph.tail[spots.segment]] + along_m
    by_head_m = node_m[graph.head[spots.segment]] + graph.length_m[spots.segment] - along_m
    return np.asarray(np.minimum(by_tail_m, by_head_m), dtype=float)


def _truck_street(study: Study, streets: StreetNetwork, points: Objects, within_m: float) -> tuple[Indices, Floats]:
    """The nearest edge that a truck can turn off, on the same bank, and its distance; infinite if there is none."""
    graph = streets.graph
    has_driveways = ~streets.streets["highway"].isin(_NO_DRIVEWAYS).to_numpy()[graph.row]
    edges = np.flatnonzero(streets.through & has_driveways & (graph.lines.level[graph.line] == 0))
    if not len(edges):
        raise _no_depot(tr("No street of the study is open to the truck."), tr("Draw the depot yourself."))
    found, away_m = nearest_of(shapely.STRtree(graph.geometry[edges]), points)
    is_near = away_m <= within_m
    is_near[is_near] = ~crosses_water(
        study, shapely.shortest_line(points[is_near], graph.geometry[edges[found[is_near]]])
    )
    return edges[found], np.where(is_near, away_m, np.inf)


def _to_main_road(streets: StreetNetwork, edge: Indices, points: Objects) -> tuple[Floats, Objects]:
    """From the spot on each of these edges that is nearest to its point: the drive to a main road, and its name."""
    graph = streets.graph
    kind = streets.streets["highway"].fillna("").str.removesuffix("_link").to_numpy()[graph.row]
    choices = (streets.through & np.isin(kind, kinds) for kinds in _MAIN_ROADS)
    is_main = next((found for found in choices if found.any()), streets.through)
    if is_main is streets.through:
        message = tr("The study's streets name no main road in their field highway, so any street for trucks counts.")
        warn(message, code="no-main-roads", layer="streets")
    edge_at = np.full(graph.node_count, -1)
    edge_at[graph.tail[np.tile(is_main, 2)]] = np.flatnonzero(np.tile(is_main, 2)) % graph.edge_count
    costs = Router(graph, streets.open_arcs, graph.length_m).costs
    node_m, _, source = dijkstra(costs, indices=np.flatnonzero(edge_at >= 0), min_only=True, return_predecessors=True)

    along_m = shapely.line_locate_point(graph.geometry[edge], points)
    by_tail_m = node_m[graph.tail[edge]] + along_m
    by_head_m = node_m[graph.head[edge]] + graph.length_m[edge] - along_m
    node = np.where(by_tail_m <= by_head_m, graph.tail[edge], graph.head[edge])
    main_edge = np.where(is_main[edge], edge, edge_at[np.maximum(source[node], 0)])
    names = streets.streets["name"].to_numpy()[graph.row[main_edge]]
    return np.where(is_main[edge], 0.0, np.minimum(by_tail_m, by_head_m)), names
