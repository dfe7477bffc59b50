"""Join places to the streets that a vehicle may use."""

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, least_per_group
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.network.graphs.lines import nearest_of
from iwlt_gis.network.graphs.snapping import Joins, label, points_of, without_position
from iwlt_gis.network.roads.access import network_name
from iwlt_gis.study.schema import PLACE_WITHIN_M

STREET_LIMIT_M = 300.0  # the last metres to a door in a pedestrian area are covered on foot

# In choosing a street, each flaw counts as so many metres more.
_DEAD_END_M = 2 * STREET_LIMIT_M
_OTHER_BANK_M = PLACE_WITHIN_M
_SATELLITE_OTHER_BANK_M = 4 * STREET_LIMIT_M
_OTHER_LEVEL_M = 30.0

_PASSES_BY = mark(
    "{place} joins a through street {away_m:.0f} m away, not the dead end or cut-off piece at {nearest_m:.0f} m "
    "({network})."
)
_IS_FAR = mark("{place} is {away_m:.0f} m from the street it joins; the last metres are on foot ({network}).")
_IS_ACROSS_WATER = mark("{place} joins a street across the water, {away_m:.0f} m away ({network}).")
_IS_ON_DEAD_END = mark(
    "{place} joins a dead end or a cut-off piece of street, as no through street is near ({network})."
)


class StreetChooser:
    """Weighs edges for places, which are named by their row."""

    def __init__(
        self, graph: Graph, usable: Flags, through: Flags, places: gpd.GeoDataFrame, waterways: gpd.GeoDataFrame
    ) -> None:
        self.graph = graph
        self.through = through
        self.places = places
        self.edges = np.flatnonzero(usable)
        self.points = points_of(places)
        self.is_satellite = (places["kind"] == "satellite").to_numpy()
        self.streets = shapely.STRtree(graph.geometry[self.edges])
        # One walks over a buried river, and under an aqueduct.
        is_in_the_way = (waterways["level"].fillna(0) == 0) & (waterways["covered"] != 1)
        self.water = shapely.STRtree(waterways.geometry.to_numpy()[is_in_the_way.to_numpy()])

    def distance_m(self, rows: Indices, edges: Indices) -> Floats:
        return np.asarray(shapely.distance(self.points[rows], self.graph.geometry[edges]), dtype=float)

    def position(self, rows: Indices, edges: Indices) -> Floats:
        along_m = shapely.line_locate_point(self.graph.geometry[edges], self.points[rows])
        return np.minimum(self.graph.start[edges] + along_m, self.graph.end[edges])

    def is_across_water(self, rows: Indices, edges: Indices) -> Flags:
        connectors = shapely.shortest_line(self.points[rows], self.graph.geometry[edges])
        return np.isin(np.arange(len(rows)), self.water.query(connectors, predicate="crosses")[0])

    def _flaws_m(self, rows: Indices, edges: Indices) -> Floats:
        level = self.graph.lines.level[self.graph.line[edges]]
        is_satellite = self.is_satellite[rows]
        other_bank_m = np.where(is_satellite, _SATELLITE_OTHER_BANK_M, _OTHER_BANK_M)
        is_other_level = (level < 0) | (is_satellite & (level > 0))
        flaws_m = np.where(self.through[edges], 0.0, _DEAD_END_M)
        flaws_m += np.where(self.is_across_water(rows, edges), other_bank_m, 0.0)
        flaws_m += np.where(is_other_level, _OTHER_LEVEL_M, 0.0)
        return flaws_m

    def best(self, rows: Indices, nearest: Indices) -> Indices:
        """Only a place whose nearest edge has a flaw looks further, and only as far as a better one could lie."""
        chosen = nearest.copy()
        doubtful = np.flatnonzero(self._flaws_m(rows, nearest))
        for radius_m in (STREET_LIMIT_M / 8, STREET_LIMIT_M / 3, STREET_LIMIT_M):
            asker, found = self.streets.query(self.points[rows[doubtful]], predicate="dwithin", distance=radius_m)
            asker = doubtful[asker]
            edges = self.edges[found]
            cost_m = self._flaws_m(rows[asker], edges) + self.distance_m(rows[asker], edges)
            least = least_per_group(asker, cost_m.round(6), edges)
            chosen[asker[least]] = edges[least]
            doubtful = np.setdiff1d(doubtful, asker[least][cost_m[least] <= radius_m])
        return chosen


def join_streets(chooser: StreetChooser, network: str) -> Joins:
    """Each joins the nearest usable street, but prefers a through street, on its own bank and at ground level."""
    through = chooser.through
    found, nearest_m = nearest_of(chooser.streets, chooser.points)
    rows = np.flatnonzero(nearest_m <= STREET_LIMIT_M)
    nearest = chooser.edges[found[rows]]
    edges = chooser.best(rows, nearest)
    joined_m = chooser.distance_m(rows, edges)

    joins = Joins(np.full(len(nearest_m), np.nan), nearest_m.copy())
    joins.position[rows] = chooser.position(rows, edges)
    joins.distance_m[rows] = joined_m

    kinds = chooser.places["kind"].tolist()
    ids = chooser.places["id"].tolist()
    mode = network_name(network)
    for row in np.flatnonzero(nearest_m > STREET_LIMIT_M).tolist():
        name = label(kinds[row], ids[row])
        has_position = chooser.points[row] is not None
        joins.unjoined[row] = _too_far(name, nearest_m[row], mode) if has_position else without_position(name)
    remarks = (
        (through[edges] & ~through[nearest] & (joined_m > nearest_m[rows] + 0.5), _PASSES_BY),
        (joined_m > PLACE_WITHIN_M, _IS_FAR),
        (chooser.is_across_water(rows, edges), _IS_ACROSS_WATER),
        (~through[edges], _IS_ON_DEAD_END),
    )
    for applies, text in remarks:  # the gravest comes last, and stays
        for row in rows[applies].tolist():
            name = label(kinds[row], ids[row])
            away_m = joins.distance_m[row]
            joins.remarks[row] = tr(text, place=name, away_m=away_m, nearest_m=nearest_m[row], network=mode)
    return joins


def _too_far(name: str, away_m: float, mode: str) -> str:
    if np.isinf(away_m):
        return tr(
            "{place} cannot join: the study has no street open to this vehicle ({network}).", place=name, network=mode
        )
    return tr(
        "{place} lies {away_m:,.0f} m from the nearest street open to this vehicle ({network}) (limit: {limit_m:.0f} "
        "m). Move it, or draw the street that leads to it.",
        place=name,
        away_m=away_m,
        network=mode,
        limit_m=STREET_LIMIT_M,
    )
