"""Every check of a study, in one run."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import progress
from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.canals.water_joins import STRUCTURE_LIMIT_M
from iwlt_gis.network.findings.finding import Finding
from iwlt_gis.network.findings.from_notes import note_findings
from iwlt_gis.network.findings.groups import FindingGroup, ranked_groups
from iwlt_gis.network.findings.joins import connector_layer, water_join_findings
from iwlt_gis.network.findings.on_the_water import covered_berth_findings, doubled_line_findings
from iwlt_gis.network.findings.street_joins import street_join_findings
from iwlt_gis.network.findings.topology import Topology
from iwlt_gis.network.findings.values import value_findings
from iwlt_gis.network.graphs.arrays import components
from iwlt_gis.network.graphs.lines import SAME_SPOT_M
from iwlt_gis.network.graphs.places import street_places, water_places
from iwlt_gis.network.roads.access import NETWORKS, StreetAccess, network_name
from iwlt_gis.network.roads.streets import StreetNetwork
from iwlt_gis.sources.layer_titles import layer_title
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import Study

_NEEDED_FOR_A_PLAN = ("waterways", "streets", "customers", "satellites", "depots")


@dataclass
class Inspection:
    findings: list[Finding] = field(default_factory=list)
    groups: list[FindingGroup] = field(default_factory=list)
    connectors: list[gpd.GeoDataFrame] = field(default_factory=list)
    unverified: gpd.GeoDataFrame | None = None
    unverified_share: float | None = None  # of the waterways' length


def inspect_study(study: Study) -> Inspection:
    """The findings come group by group, the gravest first."""
    progress(tr("Checking the values"), 0.1)
    found = Inspection([*note_findings(study), *value_findings(study)])
    for layer in (name for name in _NEEDED_FOR_A_PLAN if study[name].empty):
        message = tr("The layer {layer} is empty, and a plan needs it.", layer=layer_title(layer))
        found.findings.append(Finding("warning", "empty_layer", layer, None, message))
    scenario = Scenario()
    try:
        scenario = study_scenario(study)
    except InputError as error:
        found.findings.append(Finding("error", "bad_fleet", "vessel_classes", None, error.cause))
    progress(tr("Checking the waterways"), 0.3)
    water = WaterNetwork(study, scenario, water_places(study))
    if len(water.graph.lines):
        _inspect_water(found, study, water)
    if len(study["streets"]):
        _inspect_streets(found, study, scenario)
    found.groups = ranked_groups(found.findings)
    found.findings = [finding for group in found.groups for finding in group.findings]
    return found


def _strictest_access(scenario: Scenario, network: str) -> StreetAccess:
    """The study's heaviest and widest vehicle on this network."""
    vehicles = [vehicle for vehicle in scenario.street_vehicles.values() if vehicle.network == network]
    weight_t = max((vehicle.weight_t for vehicle in vehicles), default=0)
    width_m = max((vehicle.width_m for vehicle in vehicles), default=0)
    return StreetAccess(network, weight_t, width_m)


def _inspect_water(found: Inspection, study: Study, water: WaterNetwork) -> None:
    graph = water.graph
    limits = water.limits
    topology = Topology("waterways", water.waterways["id"].to_numpy(), graph, water.junctions, study.join_within_m)
    doubles = list(doubled_line_findings(study))
    found.findings += [
        *(finding for finding in water_join_findings(water) if not _is_explained_by(doubles, finding)),
        *topology.gaps(),
        *topology.crossings(),
        *topology.cut_off_parts(graph.place_node[water.depots]),
        *topology.one_way_traps(np.r_[limits.oneway != -1, limits.oneway != 1], tr("by water")),
        *topology.near_misses(),
        *_unknown_limits(water),
        *doubles,
        *covered_berth_findings(study, water),
    ]
    found.findings = _with_harmless_marked(_without_closed_parts(found.findings, study), water)
    found.connectors.append(connector_layer(water, "water"))
    lines = np.array(list(limits.missing), dtype=np.intp)
    columns = water.waterways[["id", "name"]].iloc[graph.lines.row[lines]]
    columns = columns.assign(missing=np.array(list(limits.missing.values()), dtype=object))
    found.unverified = map_layer(columns, graph.lines.geometry[lines], water.places.crs, "LineString")
    found.unverified_share = _share(water, water.unverified)


def _is_explained_by(doubles: list[Finding], finding: Finding) -> bool:
    """Beside a line that is drawn twice, it does not matter which of the two a place joins."""
    stretches = np.array([double.geometry for double in doubles], dtype=object)
    return finding.kind == "doubtful_join" and bool(shapely.dwithin(stretches, finding.geometry, SAME_SPOT_M).any())


def _without_closed_parts(findings: list[Finding], study: Study) -> list[Finding]:
    """Water that is closed needs no link to the rest."""
    waterways = study["waterways"]
    sailed = shapely.STRtree(waterways.geometry.to_numpy()[(waterways["closed"] != 1).to_numpy()])

    def is_closed(finding: Finding) -> bool:
        return finding.kind == "cut_off" and not sailed.query(finding.geometry, "dwithin", SAME_SPOT_M).size

    return [finding for finding in findings if not is_closed(finding)]


def _with_harmless_marked(findings: list[Finding], water: WaterNetwork) -> list[Finding]:
    """A fault on water that leads to no quay and no depot changes no answer."""
    graph = water.graph
    if not len(water.satellites):  # they may yet be suggested anywhere
        return findings
    island = components(graph.node_count, graph.tail, graph.head)
    is_used = np.isin(island[graph.tail[: graph.segment_count]], island[graph.place_node[graph.place_node >= 0]])
    used = shapely.STRtree(graph.geometry[is_used])

    def is_apart(finding: Finding) -> bool:
        # A bridge that joins nothing may be one that belongs on water in use.
        if finding.layer not in ("waterways", "structures") or finding.kind == "not_joined" or not finding.geometry:
            return False
        if finding.kind == "cut_off":
            return not used.query(finding.geometry, "covers").size
        return not used.query(finding.geometry, "dwithin", STRUCTURE_LIMIT_M).size

    return [
        replace(each, is_harmless=True) if each.severity == "warning" and is_apart(each) else each for each in findings
    ]


def _share(water: WaterNetwork, edges: np.ndarray) -> float:
    return float(water.graph.length_m[edges].sum() / water.graph.length_m.sum())


def _unknown_limits(water: WaterNetwork) -> Iterator[Finding]:
    graph = water.graph
    limits = water.limits
    if water.unverified.any():
        message = tr(
            "{share:.0%} of the {length_km:,.1f} km of waterway is unverified: {no_width:.0%} has no known width, and "
            "{no_depth:.0%} no known depth. Bridges without a clearance: {bridges}. {reach} lists what to survey "
            "first.",
            share=_share(water, water.unverified),
            length_km=graph.length_m.sum() / 1000,
            no_width=_share(water, limits.no_width),
            no_depth=_share(water, limits.no_depth),
            bridges=limits.no_clearance.sum(),
            reach=command_name("reach"),
        )
        yield Finding("warning", "unknown_limits", "waterways", None, message)
    for gate in np.flatnonzero(limits.no_clearance):
        message = tr('Bridge "{id}" has no clearance.', id=limits.id[gate])
        spot = shapely.Point(graph.node_xy[graph.tail[gate]])
        yield Finding("note", "no_clearance", "structures", limits.id[gate], message, spot)
    if limits.untimed.any():
        ids = listed(limits.id[limits.untimed], 5)
        message = tr("Locks and movable bridges without a delay cost no time: {ids}.", ids=ids)
        yield Finding("note", "no_delay", "structures", None, message)


def _inspect_streets(found: Inspection, study: Study, scenario: Scenario) -> None:
    usable = []
    for index, network in enumerate(NETWORKS):
        name = network_name(network)
        progress(tr("Checking the streets ({network})", network=name), 0.5 + 0.15 * index)
        streets = StreetNetwork(study, street_places(study), _strictest_access(scenario, network))
        if not len(streets.graph.lines):
            return
        ids = study["streets"]["id"].to_numpy()
        topology = Topology("streets", ids, streets.graph, streets.junctions, study.join_within_m)
        if index == 0:  # the lines are the same for all
            no_depots = np.empty(0, dtype=np.intp)
            found.findings += [*topology.gaps(), *topology.cut_off_parts(no_depots), *topology.near_misses()]
        if streets.open_arcs.any():
            usable.append(streets)
            found.findings += topology.one_way_traps(streets.open_arcs, name)
            found.connectors.append(connector_layer(streets, network))
        else:
            message = tr("No street is open to this network: {network}.", network=name)
            found.findings.append(Finding("note", "no_network", "streets", None, message))
    if usable:
        found.findings += street_join_findings(usable)
