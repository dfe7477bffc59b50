"""Findings in how the lines hang together: near misses, gaps, crossings, cut-off parts and one-way traps."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.errors import listed
from iwlt_gis.network.findings.finding import Finding, Severity
from iwlt_gis.network.graphs.arrays import Flags, Indices, Objects, components, least_per_group, matches
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.network.graphs.junctions import Junctions
from iwlt_gis.network.graphs.lines import SAME_SPOT_M
from iwlt_gis.network.graphs.router import Router, batches

_GAP_M = {"waterways": 20.0, "streets": 5.0}
_DETOUR = 5  # lines linked within this many times the gap need no other link


@dataclass(frozen=True)
class Topology:
    """The lines of one layer. Faults in the water weigh more: a city has few canals, and many stray footpaths."""

    layer: str
    ids: Objects  # by row of the layer
    graph: Graph
    junctions: Junctions
    join_within_m: float

    @property
    def _severity(self) -> Severity:
        return "warning" if self.layer == "waterways" else "note"

    def _id_at(self, position: float) -> str:
        lines = self.graph.lines
        return str(self.ids[lines.row[lines.line_at(np.array([position]))[0]]])

    def _island(self) -> Indices:
        return components(self.graph.node_count, self.graph.tail, self.graph.head)

    def near_misses(self) -> Iterator[Finding]:
        """Ends that were joined although they do not touch; once for each spot."""
        seen = set()
        for positions in self.junctions.bridged:
            link = shapely.LineString(self.graph.lines.xy_at(positions))
            if link.length > 10 * SAME_SPOT_M and (spot := link.normalize().wkb) not in seen:
                seen.add(spot)
                own, other = map(self._id_at, positions)
                message = tr(
                    '"{own}" ends {away_m:.2f} m from "{other}", and is joined to it.',
                    own=own,
                    other=other,
                    away_m=link.length,
                )
                yield Finding("note", "near_miss", self.layer, own, message, link)

    def gaps(self) -> Iterator[Finding]:
        """Loose ends near a line that they do not join. A street counts only if nothing else links the two."""
        graph = self.graph
        within_m = max(_GAP_M[self.layer], 2 * self.join_within_m)
        loose = np.flatnonzero(np.bincount(graph.tail, minlength=graph.node_count) == 1)
        points = np.asarray(shapely.points(graph.node_xy[loose]))
        end, edge = shapely.STRtree(graph.geometry).query(points, predicate="dwithin", distance=within_m)
        own = matches(loose, graph.tail)[1][end] % graph.edge_count
        island = self._island()
        apart = island[loose[end]] != island[graph.tail[edge]]
        if self.layer == "waterways":
            apart |= self._far_round(loose, end, edge, _DETOUR * within_m) & (own != edge)
        end = end[apart]
        edge = edge[apart]
        own = own[apart]
        links = np.asarray(shapely.shortest_line(points[end], graph.geometry[edge]))
        seen = set()
        for pair in least_per_group(end, shapely.length(links)):
            ids = [self.ids[graph.row[one[pair]]] for one in (own, edge)]
            length_m = links[pair].length
            if (key := (frozenset(ids), round(length_m))) not in seen:
                seen.add(key)
                message = tr(
                    '"{own}" ends {away_m:.1f} m from "{other}", and does not join it. Lines join within {limit_m:g} '
                    "m, on the same level. If these do connect, extend the line.",
                    own=ids[0],
                    other=ids[1],
                    away_m=length_m,
                    limit_m=self.join_within_m,
                )
                yield Finding(self._severity, "gap", self.layer, ids[0], message, links[pair])

    def _far_round(self, loose: Indices, end: Indices, edge: Indices, detour_m: float) -> Flags:
        graph = self.graph
        far = np.zeros(len(end), dtype=bool)
        costs = Router(graph, np.ones(len(graph.tail), dtype=bool), graph.length_m).costs
        for batch in batches(len(loose), graph.node_count):
            tree, pair = matches(np.arange(len(loose))[batch], end)
            unreached = np.isinf(dijkstra(costs, indices=loose[batch], limit=detour_m))
            far[pair] = unreached[tree, graph.tail[edge[pair]]] & unreached[tree, graph.head[edge[pair]]]
        return far

    def crossings(self) -> Iterator[Finding]:
        """Lines of one level that cross far from any node."""
        graph = self.graph
        lines = graph.lines
        one, other = lines.tree.query(lines.geometry, predicate="crosses")
        keep = (one < other) & (lines.level[one] == lines.level[other])
        one = one[keep]
        other = other[keep]
        spots, pair = shapely.get_parts(
            shapely.intersection(lines.geometry[one], lines.geometry[other]), return_index=True
        )
        joints = shapely.STRtree(np.asarray(shapely.points(lines.xy_at(self.junctions.position))))
        joined = joints.query(spots, predicate="dwithin", distance=2 * self.join_within_m + SAME_SPOT_M)[0]
        for index in np.setdiff1d(np.arange(len(spots)), joined):
            own, crossed = (self.ids[graph.lines.row[line[pair[index]]]] for line in (one, other))
            message = tr(
                '"{own}" crosses "{other}" without joining it. For a junction, give both a vertex there. For an '
                "aqueduct, give one level 1.",
                own=own,
                other=crossed,
            )
            yield Finding("warning", "crossing", self.layer, own, message, spots[index])

    def cut_off_parts(self, depot_nodes: Indices) -> Iterator[Finding]:
        """Every part but the longest. They are all kept."""
        graph = self.graph
        island = self._island()
        of_edge = island[graph.tail[: graph.edge_count]]
        longest = np.bincount(of_edge, graph.length_m).argmax()
        for edges in self._groups(np.flatnonzero(of_edge != longest), of_edge):
            has_depot = of_edge[edges[0]] in island[depot_nodes]
            text = mark("A part of {length_m:,.0f} m ({ids}) has no link to the largest part.")
            if has_depot:
                text = mark(
                    "A part of {length_m:,.0f} m ({ids}) has no link to the largest part, but has its own depot."
                )
            yield self._part(edges, "note" if has_depot else self._severity, "cut_off", text)

    def one_way_traps(self, open_arcs: Flags, network: str) -> Iterator[Finding]:
        """Lines linked to a part, from which one-way rules leave no way to it or no way back."""
        graph = self.graph
        usable = open_arcs.reshape(2, -1).any(axis=0)
        part = graph.part_of_edges(open_arcs)
        tail = graph.tail[: graph.edge_count]
        head = graph.head[: graph.edge_count]
        island = components(graph.node_count, tail[usable], head[usable])[tail]
        part_m = np.where(part >= 0, np.bincount(part + 1, graph.length_m)[part + 1], 0)
        main = np.full(graph.node_count, -1)
        longest = np.flatnonzero(usable)[least_per_group(island[usable], -part_m[usable])]
        main[island[longest]] = part[longest]
        trapped = np.flatnonzero(usable & ((part < 0) | (part != main[island])))
        for edges in self._groups(trapped, components(graph.node_count, tail[trapped], head[trapped])[tail]):
            text = mark(
                "A part of {length_m:,.0f} m ({ids}) cannot be both entered and left ({network}). Check the direction "
                "of its one-way lines."
            )
            yield self._part(edges, self._severity, "one_way_trap", text, network)

    def _groups(self, edges: Indices, label: Indices) -> list[Indices]:
        edges = edges[edges < self.graph.segment_count]
        edges = edges[np.argsort(label[edges], kind="stable")]
        return np.split(edges, np.flatnonzero(np.diff(label[edges])) + 1) if len(edges) else []

    def _part(self, edges: Indices, severity: Severity, kind: str, text: str, network: str = "") -> Finding:
        ids = list(dict.fromkeys(self.ids[self.graph.row[edges]]))
        message = tr(text, length_m=self.graph.length_m[edges].sum(), ids=listed(ids, 5), network=network)
        return Finding(
            severity, kind, self.layer, ids[0], message, shapely.MultiLineString(list(self.graph.geometry[edges]))
        )
