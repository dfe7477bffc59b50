"""The rules that decide where a vessel may pass."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from iwlt_gis.core.hours import Interval, open_all_day
from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, Objects
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.study.building.references import REGULATED
from iwlt_gis.study.schema import NO_LIMIT
from iwlt_gis.study.study import Study

SIZES = (*REGULATED, "clearance_m", "open_clearance_m", "width_m", "depth_m")
# A limit is named after its field. Where one spot breaks several, the first of these is the one reported.
LIMITS = ("closed", "barrier", "closed_to", "hours", *SIZES, "oneway", "unknown")
BIT = {limit: 1 << index for index, limit in enumerate(LIMITS)}

_EXACT_FIT_M = 1e-6  # above the error of a single-precision field


def limits_in(mask: int) -> list[str]:
    return [limit for limit in LIMITS if mask & BIT[limit]]


def class_names_in(closed_to: str) -> set[str]:
    return {name.strip().casefold() for name in re.split("[,;|]", closed_to)} - {""}


def with_profiles(study: Study) -> pd.DataFrame:
    """The waterways, each taking from its profile the limits that it leaves empty."""
    waterways = study["waterways"]
    fields = [*REGULATED, "depth_m"]
    profiles = study["profiles"].dropna(subset="name").drop_duplicates("name").set_index("name")
    inherited = profiles[fields].reindex(waterways["profile"]).set_axis(waterways.index)
    filled = {name: waterways[name].fillna(inherited[name]) for name in fields}
    return waterways.assign(**filled, profile_depth_m=inherited["depth_m"])


def _shut(study: Study, layer: str, day: Interval) -> Flags:
    """The rows whose hours leave out some of the day."""
    hours = study[layer]["hours"]
    return hours.isin([text for text in hours.dropna().unique() if not open_all_day(text, day)]).to_numpy()


class EdgeLimits:
    """What the layers say of each edge, at the reference level: NaN if unknown, infinite if there is no limit."""

    def __init__(self, study: Study, graph: Graph, gate_rows: Indices, day: Interval) -> None:
        self.graph = graph
        self.reference_level_m = study.reference_level_m
        self.waterways = with_profiles(study)
        self.structures = study["structures"]
        self.gate_rows = gate_rows
        self.is_gate = np.arange(graph.edge_count) >= graph.segment_count
        self.id, self.name, self.profile = self.text("id"), self.text("name"), self.text("profile")
        self.kind = np.where(self.is_gate, self.text("kind"), "waterway")
        self.kind[self.kind == ""] = "fixed_bridge"
        self.is_movable = self.kind == "movable_bridge"
        self.size_m = {limit: self._size_m(limit) for limit in SIZES}
        self.closed, self.oneway = self.number("closed") > 0, self.number("oneway")
        self.delay_min, self.speed_limit_kmh = self.number("delay_min"), self.number("speed_limit_kmh")
        self.untimed = (self.is_movable | (self.kind == "lock")) & np.isnan(self.delay_min)
        self.shut = np.r_[
            _shut(study, "waterways", day)[graph.row[~self.is_gate]], _shut(study, "structures", day)[gate_rows]
        ]
        unknown = {limit: np.isnan(size_m) for limit, size_m in self.size_m.items()}
        self.is_wall = (self.kind == "barrier") & unknown["width_m"] & unknown["clearance_m"]
        self.no_width = ~self.is_gate & unknown["width_m"] & unknown["max_beam_m"]
        self.no_depth = ~self.is_gate & unknown["depth_m"] & unknown["max_draught_m"]
        is_bridge = (self.kind == "fixed_bridge") | (self.is_movable & unknown["open_clearance_m"])
        self.no_clearance = is_bridge & unknown["clearance_m"]
        self.unknown = self.no_width | self.no_depth | self.no_clearance
        self._closed_to: dict[str, list[int]] = {}
        for edge, names in enumerate(self.text("closed_to")):
            for name in class_names_in(names) if names else ():
                self._closed_to.setdefault(name, []).append(edge)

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
        if "clearance" in limit:
            size_m[~(self.is_movable if limit == "open_clearance_m" else self.is_gate)] = np.nan
        return np.where(size_m == NO_LIMIT, np.inf, size_m)

    def closed_to(self, class_name: str) -> Flags:
        barred = np.zeros(self.graph.edge_count, dtype=bool)
        barred[self._closed_to.get(class_name.strip().casefold(), [])] = True
        return barred

    @cached_property
    def missing(self) -> dict[int, str]:
        """What is unknown of each unverified line, in words."""
        words: dict[int, dict[str, None]] = {}
        for edge in np.flatnonzero(self.unknown):
            lacks = {"width": self.no_width, "depth": self.no_depth, f"clearance of {self.id[edge]}": self.no_clearance}
            found = dict.fromkeys(word for word, where in lacks.items() if where[edge])
            words.setdefault(int(self.graph.line[edge]), {}).update(found)
        return {line: ", ".join(found) for line, found in words.items()}

    def unverified(self, scenario: Scenario) -> Flags:
        """A bridge of unknown clearance makes its line unverified, unless no vessel is let under it."""
        if scenario.unknown_limits == "block":
            return self.unknown
        return self.unknown | np.isin(self.graph.line, self.graph.line[self.no_clearance])


@dataclass(frozen=True)
class Passage:
    """One vessel class on the edges, on the scenario's day."""

    limits: EdgeLimits
    name: str
    vessel: VesselSettings
    scenario: Scenario

    @cached_property
    def needed_m(self) -> dict[str, float]:
        """A regulated limit is compared with the vessel as it is; a measured one must leave a margin too."""
        vessel = self.vessel
        margins = self.scenario.margins
        return {
            "max_length_m": vessel.length_m,
            "max_beam_m": vessel.beam_m,
            "max_draught_m": vessel.draught_m,
            "max_air_draught_m": vessel.air_draught_m,
            "clearance_m": vessel.air_draught_m + margins.air_m,
            "open_clearance_m": vessel.air_draught_m + margins.air_m,
            "width_m": vessel.beam_m + 2 * margins.side_m,
            "depth_m": vessel.draught_m + margins.keel_m,
        }

    @property
    def water_level_m(self) -> float:
        level_m = self.scenario.water_level_m
        return self.limits.reference_level_m if level_m is None else level_m

    @cached_property
    def available_m(self) -> dict[str, Floats]:
        """Higher water takes headroom and adds depth."""
        rise_m = self.water_level_m - self.limits.reference_level_m
        gain_m = {"clearance_m": -rise_m, "open_clearance_m": -rise_m, "depth_m": rise_m}
        return {limit: size_m + gain_m.get(limit, 0.0) for limit, size_m in self.limits.size_m.items()}

    def _too_small(self, limit: str) -> Flags:
        return self.available_m[limit] < self.needed_m[limit] - _EXACT_FIT_M

    @cached_property
    def needs_opening(self) -> Flags:
        unknown = np.isnan(self.available_m["clearance_m"])
        return self.limits.is_movable & (self._too_small("clearance_m") | unknown)

    @cached_property
    def _passes_freely(self) -> Flags:
        return self.limits.is_movable & ~self.needs_opening

    @cached_property
    def broken(self) -> Indices:
        """For each arc, the ``BIT`` of every limit that the vessel would break there."""
        limits = self.limits
        breaks = {limit: self._too_small(limit) for limit in SIZES}
        breaks["clearance_m"] &= ~limits.is_movable
        breaks["open_clearance_m"] &= self.needs_opening
        breaks |= {
            "closed": limits.closed,
            "barrier": limits.is_wall,
            "closed_to": limits.closed_to(self.name),
            "hours": limits.shut & ~self._passes_freely,
            "unknown": limits.unknown & (self.scenario.unknown_limits == "block"),
        }
        mask = sum(BIT[limit] * where for limit, where in breaks.items())
        return np.r_[mask + BIT["oneway"] * (limits.oneway == -1), mask + BIT["oneway"] * (limits.oneway == 1)]

    @property
    def open_arcs(self) -> Flags:
        return self.broken == 0

    @cached_property
    def duration_min(self) -> Floats:
        """Of each edge. A delay that is not given counts as none."""
        limit_kmh = self.limits.speed_limit_kmh
        speed_kmh = np.minimum(self.vessel.speed_kmh, np.where(limit_kmh > 0, limit_kmh, np.inf))
        delay_min = np.where(self.limits.is_gate & ~self._passes_freely, np.fmax(self.limits.delay_min, 0), 0)
        return self.limits.graph.length_m * 60 / (1000 * speed_kmh) + delay_min
