"""The canals with their structures and places, as one graph for every vessel class."""

from dataclasses import replace
from functools import cached_property

import geopandas as gpd
import numpy as np

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.network.canals.banks import Banks
from iwlt_gis.network.canals.edge_limits import EdgeLimits, closed_for_run
from iwlt_gis.network.canals.passage import Passage
from iwlt_gis.network.canals.roofs import covered_berths
from iwlt_gis.network.canals.room import Room, ends_of_wide_water
from iwlt_gis.network.canals.turning import TurningPlaces, turning_room_m
from iwlt_gis.network.canals.water_joins import STRUCTURE_LIMIT_M, as_sailed, join_water
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices
from iwlt_gis.network.graphs.graph import split_lines
from iwlt_gis.network.graphs.junctions import find_junctions
from iwlt_gis.network.graphs.lines import Lines
from iwlt_gis.network.graphs.moves import Moves, free_moves
from iwlt_gis.study.schema import NO_LIMIT
from iwlt_gis.study.study import Study

_MOST_NOTES = 5


class WaterNetwork:
    """One graph for all classes, so that a place joins the same spot whatever may sail there.

    Places are named by their row. Lengths run from join to join: the connector to the quay is not counted.
    """

    def __init__(self, study: Study, scenario: Scenario, places: gpd.GeoDataFrame) -> None:
        study = as_sailed(study, places)
        self._study = study
        self.scenario = scenario
        self.places = places
        self.waterways = study["waterways"]
        self.source = study.source
        # An area that was cut off at the edge of an extract has straight sides there, which are no banks.
        self._water_areas = study["water_areas"][study["water_areas"]["partial"] != 1]
        structures = study["structures"]
        lines = Lines(self.waterways)
        self.junctions = find_junctions(lines, study.join_within_m)
        self.joins = join_water(lines, self.waterways, places)
        self.structure_joins = join_water(lines, self.waterways, structures, structures=True)
        position = self.structure_joins.position
        by_id = np.argsort(structures["id"].fillna("").to_numpy(dtype=str), kind="stable")
        joined = by_id[~np.isnan(position[by_id])]
        is_turning_point = (structures["kind"] == "turning_point").to_numpy()[joined]
        gate_rows = joined[~is_turning_point]
        self.minds_turning = scenario.turning.rule != "anywhere"
        point_rows = joined[is_turning_point & self.minds_turning]

        spots = np.r_[self.joins.position, position[point_rows], self._ends_of_wide_water(lines)]
        graph = split_lines(lines, self.junctions, spots, position[gate_rows])
        place_node, point_node, _ = np.split(graph.place_node, np.cumsum([len(places), len(point_rows)]))
        self.graph = replace(graph, place_node=place_node)
        self.limits = EdgeLimits(study, self.graph, gate_rows, scenario)
        self.unverified = self.limits.unverified(scenario)
        self._room = None
        if self.minds_turning:
            longest_m = _longest_to_turn_m(structures, scenario)[point_rows]
            self._room = Room(self.limits, self.banks, place_node[self.depots], point_node, longest_m)

    @cached_property
    def banks(self) -> Banks | None:
        return None if self._water_areas.empty else Banks(self._water_areas)

    def _ends_of_wide_water(self, lines: Lines) -> Floats:
        if not (self.minds_turning and self.banks):
            return np.empty(0)
        needed_m = {turning_room_m(vessel, self.scenario) for vessel in self.scenario.vessel_classes.values()}
        return ends_of_wide_water(lines, self.banks, needed_m)

    @cached_property
    def covered(self) -> dict[int, str]:
        """A warning for each quay whose berth lies under a roof or a street."""
        return covered_berths(self._study, self.graph.lines, self.places, self.joins)

    @property
    def unjoined(self) -> dict[int, str]:
        """Why each place that cannot join cannot."""
        return self.joins.unjoined

    @property
    def notes(self) -> list[str]:
        """What the planner should be told about how the layers were read."""
        notes = [*self._tide_notes(), *list(self.covered.values())[:_MOST_NOTES]]
        if far := sorted(self.structure_joins.unjoined):
            note = tr(
                "Structures over {limit_m:.0f} m from any waterway, or without a position, block nothing: {ids}. "
                "{inspect} shows each.",
                limit_m=STRUCTURE_LIMIT_M,
                ids=listed(self.limits.structures["id"].iloc[far], 5),
                inspect=command_name("inspect"),
            )
            notes.append(note)
        return notes

    @property
    def all_day_notes(self) -> list[str]:
        """The same, for an answer that must hold all day."""
        shut = sorted(set(self.limits.id[self.limits.shut]))
        note = tr("These are not open all day, and so are taken as closed or as not opening: {ids}.", ids=listed(shut))
        return [note, *self.notes] if shut else self.notes

    def _tide_notes(self) -> list[str]:
        scenario = self.scenario
        levels = self.limits.levels
        if not (scenario.tide and levels):
            return []
        if scenario.water_level_m is not None:
            return [tr("The tide is not followed, since {setting} is given.", setting=setting_name("water_level_m"))]
        if not self.limits.tide(scenario):
            note = tr(
                "The study's water levels do not cover {date}, so the water stands still at its reference level. "
                "To follow the tide, change {setting}.",
                date=scenario.date,
                setting=setting_name("date"),
            )
            return [note]
        if np.isnan(levels.during(scenario.day)[1]).any():
            note = tr(
                "The water level is unknown for part of {date}. Vessels then pass only where they would at both "
                "{lowest_m:g} m and {highest_m:g} m, the lowest and highest water of the record.",
                date=scenario.date,
                lowest_m=levels.extremes_m[0],
                highest_m=levels.extremes_m[1],
            )
            return [note]
        return []

    def require_depot(self) -> None:
        """Refuse a study none of whose water depots is on the water."""
        if len(self.depots):
            return
        is_depot = self.places["kind"] == "depot"
        if causes := [self.unjoined[row] for row in np.flatnonzero(is_depot).tolist()]:
            raise InputError(" ".join(causes), "", self.source, self.places["id"][is_depot], code="depot-off-water")
        remedy = tr("Draw one in the layer depots, with kind water.")
        raise InputError(tr("The study has no water depot."), remedy, self.source, code="no-water-depot")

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

    def turning_places(self, passage: Passage, open_arcs: Flags, made: Flags | None = None) -> TurningPlaces | None:
        """None if vessels turn anywhere."""
        if self._room is None or passage.scenario.turning.rule == "anywhere":
            return None
        return TurningPlaces(self._room, passage, open_arcs, made)

    def moves(self, turning: TurningPlaces | None) -> Moves:
        return turning.moves() if turning else free_moves(self.graph)


def _longest_to_turn_m(structures: gpd.GeoDataFrame, scenario: Scenario) -> Floats:
    """At each, were it a turning point. One that states no size takes any vessel: someone drew it to be turned in."""
    sizes_m = structures[["max_length_m", "width_m"]].replace(NO_LIMIT, np.inf).fillna(np.inf).to_numpy(dtype=float)
    longest_m = np.minimum(sizes_m[:, 0], sizes_m[:, 1] - 2 * scenario.margins.side_m)
    closed = (structures["closed"] > 0) | closed_for_run(structures, scenario.closed.structures, "closed.structures")
    return np.where(closed, 0, longest_m)
