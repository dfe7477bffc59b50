"""Every check of a study, in one run."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import progress
from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.findings.finding import SEVERITIES, Finding, Severity
from iwlt_gis.network.findings.joins import connector_layer, merged_networks, street_join_findings, water_join_findings
from iwlt_gis.network.findings.topology import Topology
from iwlt_gis.network.findings.values import value_findings
from iwlt_gis.network.graphs.places import street_places, water_places
from iwlt_gis.network.roads.streets import NETWORKS, StreetAccess, StreetNetwork
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import Study

_NEEDED_FOR_A_PLAN = ("waterways", "streets", "customers", "satellites", "depots")
_SEVERITY_OF_NOTES: dict[str, Severity] = {"invalid": "error", "filtered": "note", "assumed": "note"}


@dataclass
class Inspection:
    findings: list[Finding] = field(default_factory=list)
    connectors: list[gpd.GeoDataFrame] = field(default_factory=list)
    unverified: gpd.GeoDataFrame | None = None
    unverified_share: float | None = None  # of the waterways' length


def inspect_study(study: Study) -> Inspection:
    """The findings come gravest first."""
    progress("Checking the values", 0.1)
    found = Inspection([*_from_reading(study), *value_findings(study)])
    for layer in (name for name in _NEEDED_FOR_A_PLAN if study[name].empty):
        found.findings.append(Finding("warning", "empty_layer", layer, None, f"The study has no {layer}."))
    scenario = Scenario()
    try:
        scenario = study_scenario(study)
    except InputError as error:
        found.findings.append(Finding("error", "bad_fleet", "vessel_classes", None, error.cause))
    progress("Checking the waterways", 0.3)
    water = WaterNetwork(study, scenario, water_places(study))
    if len(water.graph.lines):
        _inspect_water(found, water, study.join_within_m)
    for index, network in enumerate(NETWORKS if len(study["streets"]) else ()):
        progress(f"Checking the streets ({network})", 0.5 + 0.15 * index)
        _inspect_streets(found, study, _strictest_access(scenario, network))
    found.findings = merged_networks(found.findings)
    found.findings.sort(key=lambda finding: SEVERITIES.index(finding.severity))
    return found


def _from_reading(study: Study) -> Iterator[Finding]:
    """What was noted when the study was built, and when its layers were read just now."""
    for note in [] if study.notes is None else study.notes.to_dict("records"):
        # These are found afresh, as the planner may have moved or drawn things since.
        if note["kind"] == "far" or note["message"].startswith("There are none"):
            continue
        identifier = note["id"] if isinstance(note["id"], str) else None
        where = f'"{identifier}" of {note["layer"]}' if identifier else note["layer"].capitalize()
        severity = _SEVERITY_OF_NOTES.get(note["kind"], "warning")
        yield Finding(
            severity, note["kind"], note["layer"], identifier, f"{where}. {note['message']}", note["geometry"]
        )


def _strictest_access(scenario: Scenario, network: str) -> StreetAccess:
    """The study's heaviest and widest vehicle on this network."""
    vehicles = [vehicle for vehicle in scenario.street_vehicles.values() if vehicle.network == network]
    return StreetAccess(
        network, *(max((getattr(v, size) for v in vehicles), default=0) for size in ("weight_t", "width_m"))
    )


def _inspect_water(found: Inspection, water: WaterNetwork, join_within_m: float) -> None:
    graph = water.graph
    limits = water.limits
    topology = Topology("waterways", water.waterways["id"].to_numpy(), graph, water.junctions, join_within_m)
    found.findings += [
        *water_join_findings(water),
        *topology.gaps(),
        *topology.crossings(),
        *topology.cut_off_parts(graph.place_node[water.depots]),
        *topology.one_way_traps(np.r_[limits.oneway != -1, limits.oneway != 1], "water"),
        *topology.near_misses(),
        *_unknown_limits(water),
    ]
    found.connectors.append(connector_layer(water, "water"))
    lines = np.array(list(limits.missing), dtype=np.intp)
    columns = water.waterways[["id", "name"]].iloc[graph.lines.row[lines]]
    columns = columns.assign(missing=np.array(list(limits.missing.values()), dtype=object))
    found.unverified = map_layer(columns, graph.lines.geometry[lines], water.places.crs, "LineString")
    found.unverified_share = _share(water, water.unverified)


def _share(water: WaterNetwork, edges: np.ndarray) -> float:
    return float(water.graph.length_m[edges].sum() / water.graph.length_m.sum())


def _unknown_limits(water: WaterNetwork) -> Iterator[Finding]:
    graph = water.graph
    limits = water.limits
    if water.unverified.any():
        message = (
            f"{_share(water, water.unverified):.0%} of the {graph.length_m.sum() / 1000:,.1f} km of waterway is "
            f"unverified: {_share(water, limits.no_width):.0%} has no known width, "
            f"{_share(water, limits.no_depth):.0%} no known depth, and {limits.no_clearance.sum()} bridges have no "
            "clearance. `iwlt reach` lists what to survey first."
        )
        yield Finding("warning", "unknown_limits", "waterways", None, message)
    for gate in np.flatnonzero(limits.no_clearance):
        identifier = limits.id[gate]
        spot = shapely.Point(graph.node_xy[graph.tail[gate]])
        yield Finding(
            "note", "no_clearance", "structures", identifier, f'Bridge "{identifier}" has no clearance.', spot
        )
    if limits.untimed.any():
        message = f"Locks and movable bridges without a delay_min cost no time: {listed(limits.id[limits.untimed], 5)}."
        yield Finding("note", "no_delay", "structures", None, message)


def _inspect_streets(found: Inspection, study: Study, access: StreetAccess) -> None:
    streets = StreetNetwork(study, street_places(study), access)
    if not len(streets.graph.lines):
        return
    topology = Topology(
        "streets", study["streets"]["id"].to_numpy(), streets.graph, streets.junctions, study.join_within_m
    )
    if access.network == NETWORKS[0]:  # the lines are the same for all
        found.findings += [
            *topology.gaps(),
            *topology.cut_off_parts(np.empty(0, dtype=np.intp)),
            *topology.near_misses(),
        ]
    if not streets.open_arcs.any():
        found.findings.append(Finding("note", "no_network", "streets", None, f"No street is open to {access.network}."))
        return
    found.findings += [*street_join_findings(streets), *topology.one_way_traps(streets.open_arcs, access.network)]
    found.connectors.append(connector_layer(streets, access.network))
