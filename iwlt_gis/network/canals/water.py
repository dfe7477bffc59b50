"""The canals with their structures and places, and each vessel class's routes over them."""

from functools import cached_property

import geopandas as gpd
import numpy as np
from numpy.typing import ArrayLike

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.network.canals.blockers import Blocker, Blockers, unjoined_blockers
from iwlt_gis.network.canals.passage import EdgeLimits, Passage
from iwlt_gis.network.canals.water_joins import STRUCTURE_LIMIT_M, join_water
from iwlt_gis.network.graphs.arrays import Floats, Indices, matches
from iwlt_gis.network.graphs.graph import Path, split_lines
from iwlt_gis.network.graphs.junctions import find_junctions
from iwlt_gis.network.graphs.lines import Lines
from iwlt_gis.network.graphs.router import Router, batches
from iwlt_gis.study.study import Study

_TIE = 1e-7  # weight of what settles a tie between equally good routes


class WaterNetwork:
    """One graph for all classes, so that a place joins the same spot whatever may sail there.

    Places are named by their row. Lengths run from join to join: the connector to the quay is not counted.
    """

    def __init__(self, study: Study, scenario: Scenario, places: gpd.GeoDataFrame) -> None:
        self.scenario = scenario
        self.places = places
        self.waterways = study["waterways"]
        self.source = study.source
        lines = Lines(self.waterways)
        self.junctions = find_junctions(lines, study.join_within_m)
        self.joins = join_water(lines, self.waterways, places)
        self.structure_joins = join_water(lines, self.waterways, study["structures"], structures=True)
        by_id = np.argsort(study["structures"]["id"].fillna("").to_numpy(dtype=str), kind="stable")
        gate_rows = by_id[~np.isnan(self.structure_joins.position[by_id])]
        self.graph = split_lines(lines, self.junctions, self.joins.position, self.structure_joins.position[gate_rows])
        self.limits = EdgeLimits(study, self.graph, gate_rows, scenario.day)
        self.unverified = self.limits.unverified(scenario)

    @property
    def unjoined(self) -> dict[int, str]:
        """Why each place that cannot join cannot."""
        return self.joins.unjoined

    @property
    def notes(self) -> list[str]:
        """What the planner should be told about how the layers were read."""
        limits = self.limits
        notes = []
        if shut := sorted(set(limits.id[limits.shut])):
            notes.append(f"Not open all day, and so taken as closed or not opening: {listed(shut)}.")
        if far := sorted(self.structure_joins.unjoined):
            notes.append(
                f"Structures over {STRUCTURE_LIMIT_M:.0f} m from any waterway, or without a position, block nothing: "
                f"{listed(limits.structures['id'].iloc[far], 5)}. `iwlt inspect` shows each."
            )
        return notes

    def require_depot(self) -> None:
        """Refuse a study none of whose water depots is on the water."""
        if not len(self.depots):
            causes = [self.unjoined[row] for row in np.flatnonzero(self.places["kind"] == "depot").tolist()]
            cause = " ".join(causes) or "The study has no water depot."
            remedy = "" if causes else "Draw one in the layer depots, with kind water."
            raise InputError(cause, remedy, self.source, self.places["id"][self.places["kind"] == "depot"])

    @cached_property
    def depots(self) -> Indices:
        """The rows of the depots that joined."""
        return np.flatnonzero((self.places["kind"] == "depot").to_numpy() & (self.graph.place_node >= 0))

    @cached_property
    def satellites(self) -> Indices:
        """The rows of the satellites, joined or not."""
        return np.flatnonzero(self.places["kind"] == "satellite")

    @cached_property
    def segments(self) -> gpd.GeoDataFrame:
        return self.graph.segment_table(self.waterways, self.unverified[: self.graph.segment_count])

    def passage(self, name: str, vessel: VesselSettings) -> Passage:
        return Passage(self.limits, name, vessel, self.scenario)

    def routes(self, name: str, vessel: VesselSettings, by: str = "distance") -> "Routes":
        """The shortest routes of a class or, with ``by="time"``, the fastest."""
        return Routes(self, self.passage(name, vessel), by)


class Routes:
    """One class's routes between the places. Lengths and times are infinite where there is none."""

    def __init__(self, network: WaterNetwork, passage: Passage, by: str = "distance") -> None:
        self.network = network
        self.passage = passage
        graph = network.graph
        self._edge_unverified_m = graph.length_m * network.unverified
        time_m = passage.duration_min * passage.vessel.speed_kmh * 1000 / 60
        first, second = {"distance": (graph.length_m, time_m), "time": (time_m, graph.length_m)}[by]
        self.router = Router(graph, passage.open_arcs, first + _TIE * (second + self._edge_unverified_m))
        self._blockers = Blockers(passage)

    def between(self, origins: Indices, destinations: Indices) -> list[Floats]:
        """The length, duration and unverified length from each of these places to each of those."""
        graph = self.network.graph
        tails = graph.place_node[origins]
        heads = graph.place_node[destinations]
        edge_values = graph.length_m, self.passage.duration_min, self._edge_unverified_m
        blocks = [np.full((len(tails), len(heads)), np.inf) for _ in edge_values]
        totals = self.router.totals(tails[tails >= 0], heads[heads >= 0], *edge_values)
        for block, total in zip(blocks, totals, strict=True):
            block[np.ix_(tails >= 0, heads >= 0)] = total
            block[np.equal.outer(origins, destinations)] = 0
        return blocks

    @cached_property
    def _square(self) -> list[Floats]:
        rows = np.arange(len(self.network.places))
        return self.between(rows, rows)

    @property
    def length_m(self) -> Floats:
        return self._square[0]

    @property
    def duration_min(self) -> Floats:
        return self._square[1]

    @property
    def unverified_m(self) -> Floats:
        return self._square[2]

    def paths(self, origins: ArrayLike, destinations: ArrayLike) -> list[Path]:
        """The route from each origin to the destination at the same position, which must be reachable."""
        graph = self.network.graph
        tails, heads = (graph.place_node[np.asarray(rows, dtype=np.intp)] for rows in (origins, destinations))
        found = self.router.arcs_between(tails, heads)
        return [graph.path(tail, arcs, self._edge_unverified_m) for tail, arcs in zip(tails, found, strict=True)]

    def blocker(self, origin: int, destination: int) -> Blocker:
        """What stops the class between two places that have no route."""
        return self.blockers(np.array([origin]), np.array([destination]))[0]

    def blockers(self, origins: Indices, destinations: Indices) -> list[Blocker]:
        """The same for many pairs."""
        search = self._blockers
        arcs = np.empty(len(origins), dtype=np.intp)
        sources = np.unique(origins)
        for batch in batches(len(sources), search.state_count):
            tree, pair = matches(sources[batch], origins)
            arcs[pair] = search.search(sources[batch])[1][tree, search.end(destinations[pair])]
        unjoined = unjoined_blockers(self.network.places, self.network.unjoined)
        pairs = zip(origins.tolist(), destinations.tolist(), arcs.tolist(), strict=True)
        return [
            unjoined.get(origin) or unjoined.get(destination) or search.at(arc) for origin, destination, arc in pairs
        ]
