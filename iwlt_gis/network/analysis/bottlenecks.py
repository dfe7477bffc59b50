"""What each single change to a structure or a rule would open to a vessel class."""

from dataclasses import asdict, dataclass, fields
from math import nan

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from iwlt_gis.catalogue.messages import mark, paragraph, stored, tr, tr_plural
from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.analysis.changes import REGULATED_BITS, Change, lifted_limits, new_turning_places
from iwlt_gis.network.analysis.hours_won import hours_won
from iwlt_gis.network.analysis.year import Year
from iwlt_gis.network.canals.blockers import NO_ROOM_TO_TURN, describe, no_room_to_turn
from iwlt_gis.network.canals.edge_limits import SIZES, EdgeLimits
from iwlt_gis.network.canals.passage import Passage, limits_in
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.turning import TurningPlaces
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices
from iwlt_gis.network.graphs.snapping import points_of

_MOST_NAMES = 3

_REMEDIES = {
    "closed": mark("Reopen it."),
    "barrier": mark("Remove it."),
    "closed_to": mark("Admit this class."),
    "hours": mark("Open it all day."),
    "max_length_m": mark("Allow {more_m:g} m more length."),
    "max_beam_m": mark("Allow {more_m:g} m more beam."),
    "max_draught_m": mark("Allow {more_m:g} m more draught."),
    "max_air_draught_m": mark("Allow {more_m:g} m more air draught."),
    "clearance_m": mark("Raise it by {more_m:g} m."),
    "open_clearance_m": mark("Lift it {more_m:g} m higher."),
    "width_m": mark("Widen it by {more_m:g} m."),
    "depth_m": mark("Deepen it by {more_m:g} m."),
    "oneway": mark("Lift the one-way rule."),
    "unknown": mark("Survey it."),
}


@dataclass(frozen=True, slots=True)
class _Fault:
    """What a change mends, told at its tightest edge."""

    edge: int
    limit: str
    shortfall_m: float
    profile: str
    reason: str
    remedy: str


@dataclass(frozen=True, slots=True)
class _Bottleneck:
    id: str
    name: str
    kind: str
    limit: str
    shortfall_m: float
    satellites_gained: int
    customers_gained: int
    waterway_km_gained: float
    profile: str | None
    lines: str
    reason: str
    remedy: str
    scope: str  # structure, canal, or a rule on several canals
    canals: int
    canal_names: str
    name_message: str
    reason_message: str
    remedy_message: str


def bottleneck_layers(
    reach: Reach, customers: gpd.GeoDataFrame, year: Year | None = None
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """A point for each change that opens anything or is a satellite's first blocker, best first; and its canals.

    With a ``year``, each change is made large enough for the highest and the lowest water.
    """
    graph = reach.network.graph
    passage = year.at_worst if year else reach.passage
    changes = [*lifted_limits(passage), *new_turning_places(reach)]
    hours, quay_hours = hours_won(year, changes) if year else np.zeros((2, len(changes)))
    catchments = _Catchments(reach, customers)
    blocking = reach.blocking_arcs[1][reach.blocking_arcs[1] >= 0]
    rows = {}
    for index, change in enumerate(changes):
        after = change.made_to(reach)
        gained = after.satellites & ~reach.satellites
        gained_km = after.waterway_km - reach.waterway_km
        is_blocker = (reach.passage.broken[np.intersect1d(change.arcs(graph), blocking)] & change.lifted).any()
        if gained.any() or gained_km > 0 or is_blocker or hours[index] > 0:
            fault = _fault(passage, change, reach.turning, at_extremes=year is not None)
            gains = int(gained.sum()), catchments.drawn_to(gained), round(gained_km, 3)
            rows[index] = asdict(_bottleneck(passage.limits, change, fault, gains))

    types = {field.name: field.type if field.type in (int, float) else object for field in fields(_Bottleneck)}
    table = pd.DataFrame(list(rows.values()), index=list(rows), columns=list(types)).astype(types)
    ranking = ["satellites_gained", "customers_gained", "waterway_km_gained"]
    if year:
        table = table.assign(hours_gained=hours[list(rows)].round(1), quay_hours_gained=quay_hours[list(rows)].round(1))
        ranking.insert(0, "quay_hours_gained")
    table = table.sort_values([*ranking, "id"], ascending=[*[False] * len(ranking), True])
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    table.insert(0, "vessel_class", passage.name)
    spots = [_middle(passage.limits, changes[index].edges) for index in table.index]
    on_canals = table[table["scope"] != "structure"]
    lines = [shapely.multilinestrings(graph.geometry[changes[index].edges]) for index in on_canals.index]
    shown = on_canals[["vessel_class", "rank", "id", "name", "name_message", "scope", "satellites_gained"]]
    return (
        map_layer(table.reset_index(drop=True), spots, customers.crs, "Point"),
        map_layer(shown.reset_index(drop=True), lines, customers.crs, "MultiLineString"),
    )


def _fault(passage: Passage, change: Change, turning: TurningPlaces | None, *, at_extremes: bool) -> _Fault:
    limits = passage.limits
    if turning and not change.lifted:
        edge = int(change.edges[limits.graph.length_m[change.edges].argmax()])
        blocker = no_room_to_turn(turning, edge)
        remedy = tr("Make a turning place {needed_m:g} m wide at its end.", needed_m=blocker.needed_m)
        return _Fault(edge, NO_ROOM_TO_TURN, round(blocker.needed_m - blocker.available_m, 3), "", blocker.text, remedy)
    lifted = limits_in(change.lifted)
    shortfalls_m = {
        limit: round(passage.needed_m[limit] - np.nanmin(passage.available_m[limit][change.edges]), 3)
        for limit in lifted
        if limit in SIZES
    }
    tightness = passage.available_m[lifted[0]][change.edges] if lifted[0] in SIZES else np.zeros(len(change.edges))
    edge = int(change.edges[np.nanargmin(tightness)])
    broken = (passage.broken[edge] | passage.broken[edge + limits.graph.edge_count]) & change.lifted
    reasons = [describe(passage, edge, broken).text]
    low_m, high_m = passage.water_range_m
    if at_extremes and {"clearance_m", "open_clearance_m"} & set(limits_in(broken)):
        reasons.append(tr("The clearance is that at the highest water, {level_m:g} m.", level_m=high_m))
    if at_extremes and "depth_m" in limits_in(broken):
        reasons.append(tr("The depth is that at the lowest water, {level_m:g} m.", level_m=low_m))
    profile = limits.profile[edge] if change.lifted & REGULATED_BITS else ""
    remedies = [tr("Change profile {profile}.", profile=profile)] if profile else []
    for limit in lifted:
        remedies.append(tr(_REMEDIES[limit], more_m=shortfalls_m[limit]) if limit in SIZES else tr(_REMEDIES[limit]))
    return _Fault(edge, lifted[0], shortfalls_m.get(lifted[0], nan), profile, paragraph(reasons), paragraph(remedies))


def _bottleneck(limits: EdgeLimits, change: Change, fault: _Fault, gains: tuple[int, int, float]) -> _Bottleneck:
    lengths_m = pd.Series(limits.graph.length_m[change.edges]).groupby(limits.name[change.edges]).sum()
    names = [name for name in lengths_m.sort_values(ascending=False, kind="stable").index if name]
    scope = "rule" if len(names) > 1 else "canal"
    name = _name(names, fault.profile)
    return _Bottleneck(
        limits.id[fault.edge],
        name,
        limits.kind[fault.edge],
        fault.limit,
        fault.shortfall_m,
        *gains,
        profile=fault.profile or None,
        lines=", ".join(dict.fromkeys(limits.id[change.edges])),
        reason=fault.reason,
        remedy=fault.remedy,
        scope="structure" if limits.is_gate[fault.edge] else scope,
        canals=max(len(names), 1),
        canal_names=", ".join(names),
        name_message=stored(name),
        reason_message=stored(fault.reason),
        remedy_message=stored(fault.remedy),
    )


def _name(names: list[str], profile: str) -> str:
    """A rule on many canals is not named after one of them. ``names`` has the longest first."""
    if profile and len(names) > 1:
        return tr_plural(
            "Profile {profile} on {count} canal", "Profile {profile} on {count} canals", len(names), profile=profile
        )
    if len(names) > _MOST_NAMES:
        return tr_plural(
            "One limit on {count} canal, such as {name}",
            "One limit on {count} canals, such as {name}",
            len(names),
            name=names[0],
        )
    return ", ".join(names)


def _middle(limits: EdgeLimits, edges: Indices) -> shapely.Point:
    xy = limits.graph.middle_xy(edges)
    return shapely.Point(xy[np.hypot(*(xy - xy.mean(axis=0)).T).argmin()])


class _Catchments:
    """A customer is gained if a newly opened satellite is nearer, in a straight line, than any reached already."""

    def __init__(self, reach: Reach, customers: gpd.GeoDataFrame) -> None:
        self._customers = shapely.get_coordinates(points_of(customers))
        self._satellites = shapely.bounds(points_of(reach.network.places)[reach.network.satellites])[:, :2]
        self._now_m = self._nearest_m(reach.satellites)

    def _nearest_m(self, satellites: Flags) -> Floats:
        if not satellites.any():
            return np.full(len(self._customers), np.inf)
        return np.asarray(KDTree(self._satellites[satellites]).query(self._customers)[0])

    def drawn_to(self, gained: Flags) -> int:
        return int((self._nearest_m(gained) < self._now_m).sum())
