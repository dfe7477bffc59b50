"""What the layers and the scenario's day say of each edge, whatever sails there."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.hours import open_all_day
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.network.canals.tide import WaterLevels, follows_tide, water_levels
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, Objects
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.study.building.references import REGULATED
from iwlt_gis.study.schema import NO_LIMIT
from iwlt_gis.study.study import Study

SIZES = (*REGULATED, "clearance_m", "open_clearance_m", "width_m", "depth_m")


def class_names_in(closed_to: str, known: Collection[str] = ()) -> set[str]:
    """In lower case. Words with only spaces between them are several names if each is ``known``, and the whole not."""
    classes = {name.strip().casefold() for name in known}
    names = set()
    for part in re.split("[,;|]", closed_to.casefold()):
        words = set(part.split())
        names |= words if words <= classes and part.strip() not in classes else {part.strip()}
    return names


def with_profiles(study: Study) -> pd.DataFrame:
    """The waterways, each taking from its profile the limits that it leaves empty."""
    waterways = study["waterways"]
    fields = [*REGULATED, "depth_m"]
    profiles = study["profiles"].dropna(subset="name").drop_duplicates("name").set_index("name")
    inherited = profiles[fields].reindex(waterways["profile"]).set_axis(waterways.index)
    filled = {name: waterways[name].fillna(inherited[name]) for name in fields}
    return waterways.assign(**filled, profile_depth_m=inherited["depth_m"])


def closed_for_run(layer: pd.DataFrame, names: Sequence[str], key: str) -> Flags:
    """The rows that a key of the scenario shuts, by id or by name."""
    closed = np.zeros(len(layer), dtype=bool)
    for name in names:
        named = (layer["id"] == name) | (layer["name"].fillna("").str.strip().str.casefold() == name.strip().casefold())
        if not named.any():
            cause = tr('{setting} names "{name}", which is not in the study.', setting=setting_name(key), name=name)
            raise InputError(cause, choose_from(name, [*layer["name"].dropna(), *layer["id"]]), code="unknown-closure")
        closed |= named.to_numpy()
    return closed


class EdgeLimits:
    """Sizes hold at the reference level: NaN if unknown, infinite if there is no limit."""

    def __init__(self, study: Study, graph: Graph, gate_rows: Indices, scenario: Scenario) -> None:
        self.graph = graph
        self.reference_level_m = study.reference_level_m
        self.waterways = with_profiles(study)
        self.structures = study["structures"]
        self.gate_rows = gate_rows
        self.is_gate: Flags = np.arange(graph.edge_count) >= graph.segment_count
        self.id = self.text("id")
        self.name = self.text("name")
        self.profile = self.text("profile")
        self.kind = np.where(self.is_gate, self.text("kind"), "waterway")
        self.kind[self.kind == ""] = "fixed_bridge"
        self.is_movable: Flags = self.kind == "movable_bridge"
        self.size_m = {limit: self._size_m(limit) for limit in SIZES}
        self.side_clearance_m = self._size_m("side_clearance_m")
        self.side_width_m = self._size_m("side_width_m")
        self.oneway = self.number("oneway")
        self.delay_min = self.number("delay_min")
        self.speed_limit_kmh = self.number("speed_limit_kmh")
        self.untimed: Flags = (self.is_movable | (self.kind == "lock")) & np.isnan(self.delay_min)
        self._read_closures(scenario)
        self._find_unknown()
        self.levels = water_levels(study["water_levels"], scenario.date)

    def _read_closures(self, scenario: Scenario) -> None:
        waterways = closed_for_run(self.waterways, scenario.closed.waterways, "closed.waterways")
        structures = closed_for_run(self.structures, scenario.closed.structures, "closed.structures")
        for_run = np.r_[waterways[self.graph.row[~self.is_gate]], structures[self.gate_rows]]
        self.closed: Flags = (self.number("closed") > 0) | for_run
        self.hours = self.text("hours")
        partly = [text for text in set(self.hours) if text and not open_all_day(text, scenario.day, scenario.date)]
        self.shut: Flags = np.isin(self.hours, partly)  # for some of the day
        self._closed_to: dict[str, list[int]] = {}
        for edge, names in enumerate(self.text("closed_to")):
            for name in class_names_in(names, scenario.vessel_classes) if names else ():
                self._closed_to.setdefault(name, []).append(edge)

    def _find_unknown(self) -> None:
        unknown = {limit: np.isnan(size_m) for limit, size_m in self.size_m.items()}
        self.is_wall: Flags = (self.kind == "barrier") & unknown["width_m"] & unknown["clearance_m"]
        self.no_width: Flags = ~self.is_gate & unknown["width_m"] & unknown["max_beam_m"]
        self.no_depth: Flags = ~self.is_gate & unknown["depth_m"] & unknown["max_draught_m"]
        is_bridge = (self.kind == "fixed_bridge") | (self.is_movable & unknown["open_clearance_m"])
        self.no_clearance: Flags = is_bridge & unknown["clearance_m"]
        self.unknown: Flags = self.no_width | self.no_depth | self.no_clearance

    def _column(self, name: str, missing: object) -> np.ndarray:
        layers = (self.waterways, self.graph.row[~self.is_gate]), (self.structures, self.gate_rows)
        return np.concatenate(
            [layer[name].to_numpy()[rows] if name in layer else np.full(len(rows), missing) for layer, rows in layers]
        )

    def number(self, name: str) -> Floats:
        return pd.to_numeric(self._column(name, np.nan), errors="coerce").astype(float)

    def text(self, name: str) -> Objects:
        return np.array([value if isinstance(value, str) else "" for value in self._column(name, None)], dtype=object)

    def _size_m(self, limit: str) -> Floats:
        size_m = self.number(limit)
        if limit == "clearance_m":
            size_m[~self.is_gate] = np.nan
        if limit == "open_clearance_m":
            size_m[~self.is_movable] = np.nan
        return np.where(size_m == NO_LIMIT, np.inf, size_m)

    def closed_to(self, class_name: str) -> Flags:
        barred = np.zeros(self.graph.edge_count, dtype=bool)
        barred[self._closed_to.get(class_name.strip().casefold(), [])] = True
        return barred

    def tide(self, scenario: Scenario) -> WaterLevels | None:
        """The study's levels, if the scenario follows them."""
        return self.levels if self.levels and follows_tide(self.levels, scenario) else None

    @cached_property
    def missing(self) -> dict[int, str]:
        """What is unknown of each unverified line, in words."""
        words: dict[int, dict[str, None]] = {}
        for edge in np.flatnonzero(self.unknown):
            lacks = words.setdefault(int(self.graph.line[edge]), {})
            if self.no_width[edge]:
                lacks[tr("width")] = None
            if self.no_depth[edge]:
                lacks[tr("depth")] = None
            if self.no_clearance[edge]:
                lacks[tr("clearance of {id}", id=self.id[edge])] = None
        return {line: ", ".join(lacks) for line, lacks in words.items()}

    def unverified(self, scenario: Scenario) -> Flags:
        """A bridge of unknown clearance makes its line unverified, unless no vessel is let under it."""
        if scenario.unknown_limits == "block":
            return self.unknown
        return self.unknown | np.isin(self.graph.line, self.graph.line[self.no_clearance])
