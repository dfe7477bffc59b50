"""Findings in how places join the streets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from iwlt_gis.catalogue.messages import joined, tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.network.findings.finding import Finding
from iwlt_gis.network.findings.joins import connectors_of
from iwlt_gis.network.graphs.arrays import Indices
from iwlt_gis.network.graphs.snapping import points_of
from iwlt_gis.network.roads.access import network_name
from iwlt_gis.network.roads.streets import StreetNetwork
from iwlt_gis.study.schema import PLACE_WITHIN_M

_MANY = 5  # so many lost businesses have one cause, not a slip each


def street_join_findings(networks: Sequence[StreetNetwork]) -> Iterator[Finding]:
    """The networks hold the same places. What is true of a place on several of them is said once."""
    outside = _outside_the_streets(networks)
    if len(outside):
        yield _outside_finding(networks[0], outside)
    alike: dict[tuple[int, str, float], tuple[Finding, list[str]]] = {}
    told = set(outside.tolist())
    for streets in networks:
        for row, finding in _join_findings(streets):
            if row not in told:
                key = (row, finding.kind, streets.joins.distance_m[row].round())
                alike.setdefault(key, (finding, []))[1].append(network_name(streets.access.network))
    for finding, (_, *others) in alike.values():
        message = tr("{text} The same holds for {networks}.", text=finding.message, networks=joined(others))
        yield replace(finding, message=message) if others else finding


def _outside_the_streets(networks: Sequence[StreetNetwork]) -> Indices:
    """The rows of the businesses that join no network, if there are many."""
    places = networks[0].places
    is_lost = np.all([np.isnan(streets.joins.position) for streets in networks], axis=0)
    has_position = ~shapely.is_missing(points_of(places))
    rows = np.flatnonzero(is_lost & has_position & (places["kind"] == "customer").to_numpy())
    return rows if len(rows) >= _MANY else rows[:0]


def _outside_finding(streets: StreetNetwork, rows: Indices) -> Finding:
    places = streets.places
    message = tr(
        "{count:,} of the {total:,} businesses lie outside the area of the streets, so no plan serves them. Build "
        "again with the businesses clipped to that area (within, in a recipe), or with a larger {area}.",
        count=len(rows),
        total=int((places["kind"] == "customer").sum()),
        area=option_name("build", "area"),
    )
    return Finding(
        "error", "outside_streets", "customers", None, message, shapely.MultiPoint(list(points_of(places)[rows]))
    )


def _join_findings(streets: StreetNetwork) -> Iterator[tuple[int, Finding]]:
    joins = streets.joins
    layers = (streets.places["kind"] + "s").tolist()
    ids = streets.places["id"].tolist()
    connectors = connectors_of(streets.places, streets.graph.lines, joins)
    for row, message in joins.unjoined.items():
        if connectors[row] is not None:
            yield row, Finding("error", "not_joined", layers[row], ids[row], message, connectors[row])
    for row, message in sorted(joins.remarks.items()):
        if joins.distance_m[row] > PLACE_WITHIN_M:
            yield row, Finding("warning", "far_join", layers[row], ids[row], message, connectors[row])
        else:
            yield row, Finding("note", "other_street", layers[row], ids[row], message, connectors[row])
