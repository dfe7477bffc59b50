"""Findings in how places and structures join the water, and the lines that show any join."""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.findings.finding import Finding, Severity
from iwlt_gis.network.graphs.arrays import Objects, least_per_group
from iwlt_gis.network.graphs.lines import Lines
from iwlt_gis.network.graphs.snapping import Joins, label, points_of
from iwlt_gis.network.roads.streets import StreetNetwork

_FAR_FROM_WATER_M = {"structure": 15.0, "place": 50.0}
_AS_NEAR = 1.2  # another waterway within this many times the distance could as well be the right one


def connectors_of(places: gpd.GeoDataFrame, lines: Lines, joins: Joins) -> Objects:
    """A line from each place to where it joins; for one that does not, its point."""
    connectors = points_of(places)
    joined = ~np.isnan(joins.position)
    if joined.any():
        ends = shapely.points(lines.xy_at(joins.position[joined]))
        connectors[joined] = shapely.shortest_line(connectors[joined], ends)
    return connectors


def connector_layer(network: WaterNetwork | StreetNetwork, name: str) -> gpd.GeoDataFrame:
    places = network.places
    joins = network.joins
    joined = ~np.isnan(joins.position)
    columns = places.loc[joined, ["id", "kind"]].assign(network=name, length_m=joins.distance_m[joined].round(1))
    return map_layer(columns, connectors_of(places, network.graph.lines, joins)[joined], places.crs, "LineString")


def water_join_findings(water: WaterNetwork) -> Iterator[Finding]:
    yield from _on_water(water, water.places, water.joins)
    yield from _on_water(water, water.limits.structures.assign(kind="structure"), water.structure_joins)
    yield from _structures_at_junctions(water)


def _on_water(water: WaterNetwork, places: gpd.GeoDataFrame, joins: Joins) -> Iterator[Finding]:
    lines = water.graph.lines
    kinds = places["kind"].tolist()
    ids = places["id"].tolist()
    connectors = connectors_of(places, lines, joins)
    line_ids = water.waterways["id"].to_numpy()[lines.row]

    def finding(row: int, severity: Severity, kind: str, message: str) -> Finding:
        return Finding(severity, kind, f"{kinds[row]}s", ids[row], message, connectors[row])

    for row, message in joins.unjoined.items():
        if connectors[row] is not None:
            yield finding(row, "warning" if kinds[row] == "structure" else "error", "not_joined", message)
    for row, message in joins.remarks.items():
        yield finding(row, "warning", "unknown_waterway", message)
    joined = np.flatnonzero(~np.isnan(joins.position))
    own = dict(zip(joined.tolist(), lines.line_at(joins.position[joined]), strict=True))
    rivals = _rivals(water, places, joins)
    for row, line in own.items():
        place = label(kinds[row], ids[row])
        names = {"place": place, "waterway": line_ids[line], "away_m": joins.distance_m[row]}
        if joins.distance_m[row] > _FAR_FROM_WATER_M["structure" if kinds[row] == "structure" else "place"]:
            message = tr('{place} joins waterway "{waterway}" at {away_m:.0f} m. Check its position.', **names)
            yield finding(row, "warning", "far_join", message)
        elif row in rivals and line_ids[rivals[row]] != line_ids[line]:
            message = tr(
                '{place} joins waterway "{waterway}" at {away_m:.0f} m, but "{rival}" is about as near. Name the right '
                "one in its field waterway.",
                rival=line_ids[rivals[row]],
                **names,
            )
            yield finding(row, "warning", "doubtful_join", message)


def _rivals(water: WaterNetwork, places: gpd.GeoDataFrame, joins: Joins) -> dict[int, int]:
    """For those that name no waterway: another line about as near, and not merely the next stretch of the same."""
    lines = water.graph.lines
    points = points_of(places)
    rows = np.flatnonzero(~np.isnan(joins.position) & places["waterway"].isna().to_numpy())
    asker, line = lines.tree.query(points[rows], predicate="dwithin", distance=_AS_NEAR * joins.distance_m[rows])
    row = rows[asker]
    apart_m = np.hypot(*(lines.xy_at(lines.locate(line, points[row])) - lines.xy_at(joins.position[row])).T)
    elsewhere = (line != lines.line_at(joins.position[row])) & (apart_m > np.maximum(joins.distance_m[row], 2))
    row = row[elsewhere]
    line = line[elsewhere]
    first = least_per_group(row, line)
    return dict(zip(row[first].tolist(), line[first].tolist(), strict=True))


def _structures_at_junctions(water: WaterNetwork) -> Iterator[Finding]:
    graph = water.graph
    limits = water.limits
    arms = np.bincount(graph.tail, minlength=graph.node_count)
    for gate in np.flatnonzero(limits.is_gate):
        unnamed = not isinstance(limits.structures["waterway"].iloc[limits.gate_rows[gate - graph.segment_count]], str)
        if unnamed and max(arms[graph.tail[gate]], arms[graph.head[gate]]) > 2:
            message = tr(
                '{structure} stands on a junction, and is taken to span only waterway "{waterway}". Move it onto its '
                "waterway, or name that.",
                structure=label("structure", limits.id[gate]),
                waterway=water.waterways["id"].iloc[graph.row[gate]],
            )
            spot = shapely.Point(graph.node_xy[graph.tail[gate]])
            yield Finding("warning", "doubtful_join", "structures", limits.id[gate], message, spot)
