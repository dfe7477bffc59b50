"""Which businesses lie within a walk of a spot, fast enough to follow the mouse."""

from __future__ import annotations

import heapq
from collections import defaultdict
from itertools import chain
from math import dist
from struct import Struct
from typing import NamedTuple

from qgis.core import QgsGeometry, QgsPointXY, QgsSpatialIndex

from ...layers import FrozenLayer, value_of
from .base import JOIN_WITHIN_M

Node = tuple[float, float]

# Thousands of pieces reach QGIS far sooner as WKB than as points or text.
_WKB_LINES = Struct("<BII")
_WKB_LINE = Struct("<BII4d")


class Catchment(NamedTuple):
    streets: QgsGeometry
    businesses: list[QgsPointXY]


def _node(point: QgsPointXY) -> Node:
    return round(point.x(), 1), round(point.y(), 1)


class Walks:
    """The walkable streets as a graph. Slow to make, so make it in the background."""

    def __init__(self, streets: FrozenLayer, customers: FrozenLayer, join_within_m: float) -> None:
        self._index = QgsSpatialIndex(QgsSpatialIndex.Flag.FlagStoreFeatureGeometries)
        self._links: defaultdict[Node, dict[Node, float]] = defaultdict(dict)
        self._doors: defaultdict[Node, list[tuple[int, float]]] = defaultdict(list)
        self._businesses: list[QgsPointXY] = []
        loose_ends = self._add_streets(streets)
        for street, end in loose_ends:
            if len(self._links[end]) == 1:
                self._join(street, end, join_within_m)
        for customer in customers.getFeatures():
            if customer.hasGeometry():
                self._add_business(customer.geometry().centroid().asPoint())

    def street_point(self, spot: QgsPointXY, within_m: float) -> QgsPointXY | None:
        streets = self._index.nearestNeighbor(spot, 1, within_m)
        return self._index.geometry(streets[0]).closestSegmentWithContext(spot)[1] if streets else None

    def catchment(self, spot: QgsPointXY, walk_m: float) -> Catchment:
        heap = sorted((length_m, node) for node, length_m in self._ways_in(spot) if length_m <= walk_m)
        walked: dict[Node, float] = {}
        while heap:
            length_m, node = heapq.heappop(heap)
            if node not in walked:
                walked[node] = length_m
                for onward, step_m in self._links[node].items():
                    if onward not in walked and length_m + step_m <= walk_m:
                        heapq.heappush(heap, (length_m + step_m, onward))
        near = {
            at for node, so_far in walked.items() for at, rest in self._doors.get(node, ()) if so_far + rest <= walk_m
        }
        lines = [
            _towards(node, onward, 1 if onward in walked else (walk_m - so_far) / step_m)
            for node, so_far in walked.items()
            for onward, step_m in self._links[node].items()
            if onward not in walked or node < onward
        ]
        streets = QgsGeometry()
        streets.fromWkb(_WKB_LINES.pack(1, 5, len(lines)) + b"".join(lines))
        return Catchment(streets, [self._businesses[at] for at in sorted(near)])

    def _add_streets(self, streets: FrozenLayer) -> list[tuple[int, Node]]:
        ends = []
        for street in streets.getFeatures():
            if street.hasGeometry() and value_of(street, "walk") != 0 and not value_of(street, "closed"):
                # Short steps, so that two doors on one long street are not a detour apart.
                line = street.geometry().densifyByDistance(25)
                street.setGeometry(line)
                self._index.addFeature(street)
                for part in line.asMultiPolyline() if line.isMultipart() else [line.asPolyline()]:
                    nodes = [_node(point) for point in part]
                    for at in range(1, len(nodes)):
                        self._link(nodes[at - 1], nodes[at])
                    ends += [(street.id(), end) for end in chain(nodes[:1], nodes[-1:])]
        return ends

    def _link(self, one: Node, other: Node) -> None:
        if one != other:
            self._links[one][other] = self._links[other][one] = dist(one, other)

    def _join(self, street: int, end: Node, within_m: float) -> None:
        point = QgsPointXY(*end)
        for other in set(self._index.nearestNeighbor(point, 2, max(within_m, 0.1))) - {street}:
            for node, _ in self._ways_onto(other, point):
                self._link(end, node)

    def _add_business(self, door: QgsPointXY) -> None:
        for node, length_m in self._ways_in(door):
            self._doors[node].append((len(self._businesses), length_m))
        self._businesses.append(door)

    def _ways_in(self, spot: QgsPointXY) -> list[tuple[Node, float]]:
        streets = self._index.nearestNeighbor(spot, 1, JOIN_WITHIN_M)
        return self._ways_onto(streets[0], spot) if streets else []

    def _ways_onto(self, street: int, spot: QgsPointXY) -> list[tuple[Node, float]]:
        """The two vertices on either side of the nearest point, and the walk to each."""
        line = self._index.geometry(street)
        _, foot, after, _ = line.closestSegmentWithContext(spot)
        vertices = (QgsPointXY(line.vertexAt(at)) for at in (after - 1, after))
        return [(_node(vertex), spot.distance(foot) + foot.distance(vertex)) for vertex in vertices]


def _towards(start: Node, end: Node, share: float) -> bytes:
    (x, y) = start
    (far_x, far_y) = end
    return _WKB_LINE.pack(1, 2, 2, x, y, x + (far_x - x) * share, y + (far_y - y) * share)
