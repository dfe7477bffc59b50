"""How near the water brings goods to each satellite, and each vehicle type to each customer, at the very best."""

from dataclasses import dataclass
from math import inf

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from iwlt_gis.model.distances import Distances, Flags, Floats
from iwlt_gis.model.problem import TOLERANCE, Problem, VehicleType
from iwlt_gis.solvers.common.eligibility import carries, gives_way, legs_to_orders_m, within_reach


@dataclass(frozen=True, eq=False)
class SatelliteAccess:
    """Sailing times by class and satellite, infinite out of range; hours by satellite."""

    out_min: Floats
    back_min: Floats
    first_min: Floats  # no goods change hands before this
    last_min: Floats

    @property
    def hours_min(self) -> Floats:
        """Zero where no vessel can call."""
        return np.maximum(self.last_min - self.first_min, 0.0)


@dataclass(frozen=True, eq=False)
class StreetAccess:
    """By loading place and order: what a trip covers before and after the visit; infinite if it may not be made."""

    kind: VehicleType
    before_m: Floats
    after_m: Floats


def satellite_access(problem: Problem) -> SatelliteAccess:
    depots = problem.depots_of("water")
    satellites = slice(problem.first_satellite, problem.first_order)
    out_min, back_min = np.full((2, len(problem.vessel_classes), len(problem.satellites)), inf)

    def there_and_back(matrix: Floats) -> list[Floats]:
        graph = csgraph_from_dense(matrix, null_value=inf)
        return [dijkstra(way, indices=depots, min_only=True)[satellites] for way in (graph, graph.T)]

    for at, vessel in enumerate(problem.vessel_classes):
        if depots and vessel.count:
            sailing = problem.sailing[vessel.name]
            in_range = sum(there_and_back(sailing.length_m)) / 1000 <= vessel.range_km + TOLERANCE
            out_min[at], back_min[at] = np.where(in_range, there_and_back(sailing.duration_min), inf)
    first_min = np.array([satellite.opens_min for satellite in problem.satellites], dtype=float)
    last_min = np.array([satellite.closes_min for satellite in problem.satellites], dtype=float)
    is_reached = np.isfinite(out_min + back_min).any(axis=0)
    loading_min = np.array([[vessel.loading_min] for vessel in problem.vessel_classes])
    if is_reached.any() and problem.rules.flow == "delivery":
        opens_min = min(problem.depots[at].opens_min for at in depots)
        first_min = np.maximum(first_min, opens_min + np.where(is_reached, (loading_min + out_min).min(axis=0), 0))
    elif is_reached.any():
        closes_min = max(problem.depots[at].closes_min for at in depots)
        last_min = np.minimum(last_min, closes_min - np.where(is_reached, (loading_min + back_min).min(axis=0), 0))
    return SatelliteAccess(out_min, back_min, first_min, np.where(is_reached, last_min, -inf))


def street_access(problem: Problem, kind: VehicleType, satellites: SatelliteAccess) -> StreetAccess:
    streets = problem.streets[kind.name]
    street_depots = problem.depots_of("street")
    satellite_nodes = list(range(problem.first_satellite, problem.first_order))
    if kind.direct:
        out_m, back_m = _legs_m(problem, streets, street_depots)
        return StreetAccess(kind, np.where(carries(problem, kind), out_m, inf), back_m)
    out_m, back_m = _legs_m(problem, streets, satellite_nodes)
    allowed = (
        _allowed(problem, kind) & (satellites.last_min >= satellites.first_min - TOLERANCE)[:, None] & (kind.count > 0)
    )
    if kind.base == "depot":
        # Such a trip has the satellite at one end only. A vehicle with one trip also drives from or to its depot.
        ends_m = _legs_m(problem, streets, street_depots + satellite_nodes if kind.multi_trip else street_depots)
        from_m, to_m = (legs_m.min(axis=0, initial=inf) for legs_m in ends_m)
        delivers = problem.rules.flow == "delivery"
        link_m = _nearest_m(streets, street_depots, delivers)[satellite_nodes, None] if not kind.multi_trip else 0.0
        out_m, back_m = (link_m + out_m, to_m) if delivers else (from_m, back_m + link_m)
    return StreetAccess(kind, np.where(allowed, out_m, inf), np.where(allowed, back_m, inf))


def _allowed(problem: Problem, kind: VehicleType) -> Flags:
    """Wider than a method's eligibility: a trip may pass a customer that has no leg of its own to the satellite."""

    def reaches(other: VehicleType) -> Flags:
        return within_reach(other, *legs_to_orders_m(problem, problem.streets[other.name], problem.satellite_nodes))

    allowed = np.tile(carries(problem, kind), (len(problem.satellites), 1))
    if kind.reach_m < inf:
        allowed &= reaches(kind)
    for other in problem.vehicle_types:
        if gives_way(kind, other):
            allowed &= ~(reaches(other) & carries(problem, other))
    return allowed


def _legs_m(problem: Problem, streets: Distances, places: list[int]) -> tuple[Floats, Floats]:
    """From each place to each customer, and back. A leg that is left out is no shorter than the nearest place's."""
    out_m, back_m = legs_to_orders_m(problem, streets, places)
    for legs_m, outwards in ((out_m, True), (back_m, False)):
        if (is_missing := np.isinf(legs_m)).any():
            np.copyto(legs_m, _nearest_m(streets, places, outwards)[problem.order_nodes], where=is_missing)
    return out_m, back_m


def _nearest_m(streets: Distances, places: list[int], outwards: bool) -> Floats:
    if not places:
        return np.full(len(streets), inf)
    graph = csr_array((streets.lengths_m, streets.columns, streets.starts.astype(np.int32)), (len(streets),) * 2)
    return np.asarray(dijkstra(graph if outwards else graph.T, indices=places, min_only=True), dtype=np.float64)
