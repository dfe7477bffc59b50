"""The networks as networkx graphs and GraphML."""

from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import shapely

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.text import without_controls
from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.classes import NETWORK_SPEED_KMH, StreetClass, chosen_classes, street_classes
from iwlt_gis.network.graphs.arrays import Flags
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.network.graphs.places import street_places, water_places
from iwlt_gis.network.graphs.snapping import Joins, points_of, warn_of_joins
from iwlt_gis.network.roads.streets import StreetNetwork
from iwlt_gis.study.study import Study

MULTIMODAL = "multimodal"


def networkx_graph(city: Study, rules: Scenario, network: str) -> nx.MultiDiGraph:
    chosen = _every_network(city, rules) if network == MULTIMODAL else chosen_classes(city, rules, [network])
    result = nx.MultiDiGraph(name=network, crs=city.crs.to_string())
    if vessels := {name: kind for name, kind in chosen.items() if isinstance(kind, VesselSettings)}:
        _add_water(result, WaterNetwork(city, rules, water_places(city)), vessels)
    for name, kind in chosen.items():
        if isinstance(kind, StreetClass):
            _add_streets(result, StreetNetwork(city, street_places(city), kind.access), name, kind.speed_kmh)
    return result


def _every_network(study: Study, scenario: Scenario) -> dict[str, VesselSettings | StreetClass]:
    streets = {name: street_classes(study, scenario)[name] for name in NETWORK_SPEED_KMH if not study["streets"].empty}
    vessels = {} if study["waterways"].empty else scenario.vessel_classes
    networks: dict[str, VesselSettings | StreetClass] = {**streets, **vessels}
    if not networks:
        cause = tr("The study has no streets, and no waterways with a vessel class.")
        raise InputError(cause, tr("Add them."), study.source, code="no-network")
    return networks


def _add_water(result: nx.MultiDiGraph, water: WaterNetwork, vessels: Mapping[str, VesselSettings]) -> None:
    limits = water.limits
    for name, vessel in vessels.items():
        passage = water.passage(name, vessel)
        columns = {"id": limits.id, "name": limits.name, "kind": limits.kind, "unverified": water.unverified}
        _add_arcs(
            result, water.graph, passage.open_arcs, ("water", name), {**columns, "duration_min": passage.duration_min}
        )
    _add_places(result, water.graph, water.places, water.joins, "water")


def _add_streets(result: nx.MultiDiGraph, streets: StreetNetwork, name: str, speed_kmh: float) -> None:
    graph = streets.graph
    mode = streets.access.network
    columns = {field: streets.streets[field].fillna("").to_numpy()[graph.row] for field in ("id", "name", "highway")}
    columns["duration_min"] = graph.length_m * 60 / (1000 * speed_kmh)
    _add_arcs(result, graph, streets.open_arcs, (mode, name), columns)
    if streets.open_arcs.any():
        _add_places(result, graph, streets.places, streets.joins, mode)


def _add_node(result: nx.MultiDiGraph, graph: Graph, mode: str, node: int) -> str:
    name = f"{mode}:{node}"
    if name not in result:
        x, y = graph.node_xy[node].tolist()
        result.add_node(name, x=x, y=y, kind="junction")
    return name


def _add_arcs(
    result: nx.MultiDiGraph, graph: Graph, open_arcs: Flags, names: tuple[str, str], columns: Mapping[str, np.ndarray]
) -> None:
    mode, network = names
    along = graph.lines.pieces(graph.start, graph.end)
    geometry = np.r_[along, shapely.reverse(along)]
    values = {field: column.tolist() for field, column in {**columns, "length_m": graph.length_m}.items()}
    for arc in np.flatnonzero(open_arcs).tolist():
        ends = [_add_node(result, graph, mode, node[arc]) for node in (graph.tail, graph.head)]
        fields = {field: column[arc % graph.edge_count] for field, column in values.items()}
        result.add_edge(*ends, network=network, mode=mode, geometry=geometry[arc], **fields)


def _add_places(result: nx.MultiDiGraph, graph: Graph, places: gpd.GeoDataFrame, joins: Joins, mode: str) -> None:
    warn_of_joins(joins.unjoined, ())
    rows = zip(places["kind"], places["id"], places["name"].fillna(""), points_of(places), strict=True)
    for row, (kind, identifier, name, point) in enumerate(rows):
        if row in joins.unjoined:
            continue
        place = f"{kind}:{identifier}"
        node = _add_node(result, graph, mode, graph.place_node[row])
        result.add_node(place, x=point.x, y=point.y, kind=kind, name=name)
        line = shapely.LineString([point.coords[0], graph.node_xy[graph.place_node[row]]])
        fields = {"network": mode, "mode": "connector", "length_m": 0.0, "duration_min": 0.0}
        result.add_edge(place, node, geometry=line, **fields)
        result.add_edge(node, place, geometry=line.reverse(), **fields)


def write_graphml(graph: nx.MultiDiGraph, path: Path) -> None:
    """Geometry is written as WKT, and each edge gets an id of its own, as GraphML asks."""

    def plain(value: object) -> object:
        if isinstance(value, shapely.Geometry):
            return shapely.to_wkt(value, rounding_precision=3)
        return without_controls(value) if isinstance(value, str) else value

    def fields(values: Mapping[str, object]) -> dict[str, object]:
        return {name: plain(value) for name, value in values.items()}

    written = nx.MultiDiGraph(**graph.graph)
    written.add_nodes_from((plain(node), fields(values)) for node, values in graph.nodes(data=True))
    edges = enumerate(graph.edges(data=True))
    written.add_edges_from((plain(tail), plain(head), key, fields(values)) for key, (tail, head, values) in edges)
    nx.write_graphml(written, path)
