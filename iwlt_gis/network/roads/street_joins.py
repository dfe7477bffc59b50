"""Join places to the streets that a vehicle may use."""

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, least_per_group
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.network.graphs.lines import nearest_of
from iwlt_gis.network.graphs.snapping import Joins, label, points_of, too_far
from iwlt_gis.study.schema import PLACE_WITHIN_M

STREET_LIMIT_M = 300.0  # the last metres to a door in a pedestrian area are covered on foot

# In choosing a street, each flaw counts as so many metres more.
_DEAD_END_M = 2 * STREET_LIMIT_M
_OTHER_BANK_M = PLACE_WITHIN_M
_SATELLITE_OTHER_BANK_M = 4 * STREET_LIMIT_M
_OTHER_LEVEL_M = 30.0


class _Chooser:
    """Weighs edges for places, which are named by their row."""

    def __init__(
        self, graph: Graph, usable: Flags, through: Flags, places: gpd.GeoDataFrame, waterways: gpd.GeoDataFrame
    ) -> None:
        self.graph = graph
        self.through = through
        self.edges = np.flatnonzero(usable)
        self.points = points_of(places)
        self.is_satellite = (places["kind"] == "satellite").to_numpy()
        self.streets = shapely.STRtree(graph.geometry[self.edges])
        self.water = shapely.STRtree(waterways.geometry.to_numpy()[waterways["level"].fillna(0).to_numpy() == 0])

    def distance_m(self, rows: Indices, edges: Indices) -> Floats:
        return shapely.distance(self.points[rows], self.graph.geometry[edges])

    def is_across_water(self, rows: Indices, edges: Indices) -> Flags:
        connectors = shapely.shortest_line(self.points[rows], self.graph.geometry[edges])
        return np.isin(np.arange(len(rows)), self.water.query(connectors, predicate="crosses")[0])

    def _flaws_m(self, rows: Indices, edges: Indices) -> Floats:
        level = self.graph.lines.level[self.graph.line[edges]]
        is_satellite = self.is_satellite[rows]
        bank_m = np.where(is_satellite, _SATELLITE_OTHER_BANK_M, _OTHER_BANK_M) * self.is_across_water(rows, edges)
        return (
            _DEAD_END_M * ~self.through[edges] + bank_m + _OTHER_LEVEL_M * ((level < 0) | (is_satellite & (level > 0)))
        )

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


def join_streets(
    graph: Graph, usable: Flags, through: Flags, places: gpd.GeoDataFrame, waterways: gpd.GeoDataFrame, network: str
) -> Joins:
    """Each joins the nearest usable street, but prefers a through street, on its own bank and at ground level."""
    chooser = _Chooser(graph, usable, through, places, waterways)
    found, nearest_m = nearest_of(chooser.streets, chooser.points)
    rows = np.flatnonzero(nearest_m <= STREET_LIMIT_M)
    nearest = chooser.edges[found[rows]]
    edges = chooser.best(rows, nearest)

    joins = Joins(np.full(len(places), np.nan), nearest_m.copy())
    along_m = shapely.line_locate_point(graph.geometry[edges], chooser.points[rows])
    joins.position[rows] = np.minimum(graph.start[edges] + along_m, graph.end[edges])
    joins.distance_m[rows] = joined_m = chooser.distance_m(rows, edges)

    kinds = places["kind"].tolist()
    ids = places["id"].tolist()
    what = f"street open to this vehicle ({network})"
    for row in np.flatnonzero(nearest_m > STREET_LIMIT_M).tolist():
        name = label(kinds[row], ids[row])
        remedy = "Move it, or draw the street that leads to it."
        joins.unjoined[row] = too_far(name, chooser.points[row], nearest_m[row], what, STREET_LIMIT_M, remedy)
    passed_by = through[edges] & ~through[nearest] & (joined_m > nearest_m[rows] + 0.5)
    remarks = (
        (passed_by, "joins a through street {far:.0f} m away, not the dead end or cut-off piece at {near:.0f} m"),
        (joined_m > PLACE_WITHIN_M, "is {far:.0f} m from the street it joins; the last metres are on foot"),
        (chooser.is_across_water(rows, edges), "joins a street across the water, {far:.0f} m away"),
        (~through[edges], "joins a dead end or a cut-off piece of street, as no through street is near"),
    )
    for applies, text in remarks:  # the gravest comes last, and stays
        for row in rows[applies].tolist():
            remark = text.format(far=joins.distance_m[row], near=nearest_m[row])
            joins.remarks[row] = f"{label(kinds[row], ids[row])} {remark} ({network})."
    return joins
