"""What each single change to a structure or a rule would open to a vessel class."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.canals.blockers import describe
from iwlt_gis.network.canals.passage import BIT, LIMITS, SIZES, Passage, limits_in
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, components
from iwlt_gis.network.graphs.snapping import points_of
from iwlt_gis.study.building.references import REGULATED

_REGULATED = sum(BIT[limit] for limit in REGULATED)

_REMEDIES = {
    "closed": "reopen it",
    "barrier": "remove it",
    "closed_to": "admit this class",
    "hours": "open it all day",
    "max_length_m": "allow {:g} m more length",
    "max_beam_m": "allow {:g} m more beam",
    "max_draught_m": "allow {:g} m more draught",
    "max_air_draught_m": "allow {:g} m more air draught",
    "clearance_m": "raise it by {:g} m",
    "open_clearance_m": "lift it {:g} m higher",
    "width_m": "widen it by {:g} m",
    "depth_m": "deepen it by {:g} m",
    "oneway": "lift the one-way rule",
    "unknown": "survey it",
}
_FIELDS = {
    **dict.fromkeys(("id", "name", "kind", "limit"), object),
    "shortfall_m": float,
    "satellites_gained": int,
    "customers_gained": int,
    "waterway_km_gained": float,
    **dict.fromkeys(("profile", "lines", "reason", "remedy"), object),
}


@dataclass(frozen=True, slots=True)
class _Change:
    """These limits no longer hold on these edges."""

    edges: Indices
    lifted: int


def bottleneck_layer(reach: Reach, customers: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Best first: each change that opens anything, and each that is a satellite's first blocker."""
    network, passage, graph = reach.network, reach.passage, reach.network.graph
    catchments = _Catchments(reach, customers)
    blocking = reach.blocking_arcs[1][reach.blocking_arcs[1] >= 0]
    rows = []
    spots = []
    for change in _changes(passage):
        arcs = np.r_[change.edges, change.edges + graph.edge_count]
        open_arcs = passage.open_arcs
        open_arcs[arcs] = passage.broken[arcs] & ~change.lifted == 0
        after = Reach(network, passage, open_arcs)
        gained = after.satellites & ~reach.satellites
        gained_km = after.waterway_km - reach.waterway_km
        if gained.any() or gained_km > 0 or (passage.broken[np.intersect1d(arcs, blocking)] & change.lifted).any():
            gains = {"satellites_gained": gained.sum(), "customers_gained": catchments.drawn_to(gained)}
            rows.append({**_described(passage, change), **gains, "waterway_km_gained": round(gained_km, 3)})
            spots.append(_middle(passage, change))
    table = pd.DataFrame(rows, columns=list(_FIELDS)).astype(_FIELDS)
    ranking = ["satellites_gained", "customers_gained", "waterway_km_gained", "id"]
    layer = map_layer(table, spots, customers.crs, "Point").sort_values(ranking, ascending=[False, False, False, True])
    layer.insert(0, "rank", np.arange(1, len(layer) + 1))
    layer.insert(0, "vessel_class", passage.name)
    return layer


def _changes(passage: Passage) -> Iterator[_Change]:
    limits = passage.limits
    broken = np.bitwise_or(*passage.broken.reshape(2, -1))
    for gate in np.flatnonzero(limits.is_gate & (broken != 0)):
        yield _Change(np.array([gate]), broken[gate])
    broken[limits.is_gate] = 0

    # A profile is one rule: its four limits, and its depth unless a sounding has replaced that.
    profile_depth_m = limits.number("profile_depth_m")
    sounded = np.isfinite(profile_depth_m) & (profile_depth_m != limits.size_m["depth_m"])
    with_depth = (limits.profile != "") & ~sounded & (broken & _REGULATED != 0)
    by_size = broken & (_REGULATED | BIT["depth_m"] * with_depth)
    rule = np.where(limits.profile != "", limits.profile, by_size.astype(str))
    for name in np.unique(rule[by_size != 0]):
        for run in _runs(passage, (by_size != 0) & (rule == name)):
            yield _Change(run, int(np.bitwise_or.reduce(by_size[run])))
    for limit in LIMITS:
        for run in _runs(passage, broken & ~by_size & BIT[limit] != 0):
            yield _Change(run, BIT[limit])


def _runs(passage: Passage, barred: Flags) -> list[Indices]:
    """The barred segments, grouped into adjoining lines."""
    graph = passage.limits.graph
    if not barred.any():
        return []
    edges = np.flatnonzero(np.isin(graph.line, graph.line[barred]))  # with the gates, which link a line's segments
    run = components(graph.node_count, graph.tail[edges], graph.head[edges])[graph.tail[: graph.edge_count]]
    return [np.flatnonzero(barred & (run == number)) for number in np.unique(run[barred])]


def _described(passage: Passage, change: _Change) -> dict[str, Any]:
    limits = passage.limits
    lifted = limits_in(change.lifted)
    shortfalls = {
        limit: round(passage.needed_m[limit] - np.nanmin(passage.available_m[limit][change.edges]), 3)
        for limit in lifted
        if limit in SIZES
    }
    tightness = passage.available_m[lifted[0]][change.edges] if lifted[0] in SIZES else np.zeros(len(change.edges))
    edge = change.edges[np.nanargmin(tightness)]
    broken = passage.broken[edge] | passage.broken[edge + limits.graph.edge_count]
    names = pd.Series(limits.graph.length_m[change.edges]).groupby(limits.name[change.edges]).sum()
    longest = [name for name in names.sort_values(ascending=False, kind="stable").index if name]
    remedy = " and ".join(_REMEDIES[limit].format(shortfalls.get(limit)) for limit in lifted)
    profile = limits.profile[edge] if change.lifted & _REGULATED else ""
    return {
        "id": limits.id[edge],
        "name": ", ".join(longest[:3]) + (f" and {len(longest) - 3} more" if len(longest) > 3 else ""),
        "kind": limits.kind[edge],
        "limit": lifted[0],
        "shortfall_m": shortfalls.get(lifted[0], np.nan),
        "profile": profile or None,
        "lines": ", ".join(dict.fromkeys(limits.id[change.edges])),
        "reason": describe(passage, edge, broken & change.lifted).text,
        "remedy": f"Change profile {profile}: {remedy}." if profile else f"{remedy[0].upper()}{remedy[1:]}.",
    }


def _middle(passage: Passage, change: _Change) -> shapely.Point:
    graph = passage.limits.graph
    xy = graph.lines.xy_at((graph.start[change.edges] + graph.end[change.edges]) / 2)
    return shapely.Point(xy[np.hypot(*(xy - xy.mean(axis=0)).T).argmin()])


class _Catchments:
    """A customer is gained if a newly opened satellite is nearer, in a straight line, than any reached already."""

    def __init__(self, reach: Reach, customers: gpd.GeoDataFrame) -> None:
        self._customers = shapely.get_coordinates(points_of(customers))
        self._satellites = shapely.bounds(points_of(reach.network.places.iloc[reach.network.satellites]))[:, :2]
        self._now_m = self._nearest_m(reach.satellites)

    def _nearest_m(self, satellites: Flags) -> Floats:
        if not satellites.any():
            return np.full(len(self._customers), np.inf)
        return KDTree(self._satellites[satellites]).query(self._customers)[0]

    def drawn_to(self, gained: Flags) -> int:
        return int((self._nearest_m(gained) < self._now_m).sum())
