"""Where a vessel class can sail from a water depot and back, and what stops it elsewhere."""

from dataclasses import replace
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.canals.blockers import Blockers, blocker_columns, unjoined_blockers
from iwlt_gis.network.canals.passage import Passage
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices
from iwlt_gis.network.graphs.snapping import points_of


class Reach:
    """``open_arcs`` stands in for those of the passage, to try a change."""

    def __init__(self, network: WaterNetwork, passage: Passage, open_arcs: Flags | None = None) -> None:
        self.network = network
        self.passage = passage
        graph = network.graph
        open_arcs = passage.open_arcs if open_arcs is None else open_arcs
        part = graph.strong_parts(open_arcs)
        home = np.isin(part, part[graph.place_node[network.depots]])
        on_round_trip = open_arcs & home[graph.tail] & (part[graph.tail] == part[graph.head])
        self.edges: Flags = on_round_trip.reshape(2, -1).any(axis=0)
        self.satellites: Flags = np.r_[home, False][graph.place_node[network.satellites]]

    @property
    def waterway_km(self) -> float:
        return float(self.network.graph.length_m[self.edges].sum()) / 1000

    def of_vessel(self, **dimensions: float) -> "Reach":
        """The reach of this class, were its dimensions these."""
        return Reach(self.network, replace(self.passage, vessel=self.passage.vessel.model_copy(update=dimensions)))

    def under(self, **settings: object) -> "Reach":
        """The reach of this class, were the scenario's settings these."""
        return Reach(self.network, replace(self.passage, scenario=self.passage.scenario.model_copy(update=settings)))

    @cached_property
    def _search(self) -> Blockers:
        return Blockers(self.passage)

    @cached_property
    def blocking_arcs(self) -> tuple[Indices, Indices]:
        """For each segment and each satellite, the first barred arc on the best round trip; -1 if there is none."""
        search = self._search
        network = self.network
        arcs = np.arange(search.arc_count)
        arrival = np.r_[arcs, search.end(network.satellites)]
        departure = np.r_[arcs, search.start(network.satellites)]
        least: Floats = np.full(len(arrival), np.inf)
        first = np.full(len(arrival), -1)
        for depot in network.depots[np.argsort(network.places["id"].to_numpy(dtype=str)[network.depots])]:
            out_cost, out_arc = (found[0, arrival] for found in search.search(np.array([depot])))
            back_cost, back_arc = (found[0, departure] for found in search.search(np.array([depot]), back=True))
            better = out_cost + back_cost < least
            least[better], first[better] = (
                (out_cost + back_cost)[better],
                np.where(out_arc >= 0, out_arc, back_arc)[better],
            )
        along = np.arange(network.graph.segment_count)
        against = along + network.graph.edge_count
        return np.where(least[along] <= least[against], first[along], first[against]), first[search.arc_count :]

    def waterway_layer(self) -> gpd.GeoDataFrame:
        """Each line, cut wherever the answer changes."""
        network, graph = self.network, self.network.graph
        reachable = self.edges[: graph.segment_count]
        blocker = blocker_columns(~reachable, [self._search.at(arc) for arc in self.blocking_arcs[0][~reachable]])
        line = graph.line[: graph.segment_count]
        first = np.flatnonzero(np.r_[True, (np.diff(line) != 0) | (np.diff(blocker["reason"].codes) != 0)])
        start = graph.start[first]
        end = graph.end[np.r_[first[1:], len(line)] - 1]
        columns = {
            "vessel_class": self.passage.name,
            "id": network.limits.id[first],
            "name": network.limits.name[first],
            "reachable": reachable[first],
            "unverified": np.isin(line[first], list(network.limits.missing)),
            "length_m": (end - start).round(1),
            **{name: values[first] for name, values in blocker.items()},
        }
        return map_layer(columns, graph.lines.pieces(start, end), network.places.crs, "LineString")

    def satellite_layer(self) -> gpd.GeoDataFrame:
        network = self.network
        satellites, blocked = network.places.iloc[network.satellites], ~self.satellites
        unjoined = unjoined_blockers(network.places, network.unjoined)
        arcs = zip(network.satellites[blocked], self.blocking_arcs[1][blocked], strict=True)
        columns = {
            "vessel_class": pd.Series([self.passage.name] * len(satellites), dtype=object),
            "id": satellites["id"].to_numpy(),
            "name": satellites["name"].to_numpy(),
            "reachable": self.satellites,
            **blocker_columns(blocked, [unjoined.get(row) or self._search.at(arc) for row, arc in arcs]),
        }
        return map_layer(columns, points_of(satellites), satellites.crs, "Point")
