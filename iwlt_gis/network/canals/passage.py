"""The rules that decide where a vessel may pass."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.network.canals.edge_limits import SIZES, EdgeLimits
from iwlt_gis.network.canals.edge_limits import class_names_in as class_names_in
from iwlt_gis.network.canals.tide import WaterLevels, still_water
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices

# A limit is named after its field. Where one spot breaks several, the first of these is the one reported.
LIMITS = ("closed", "barrier", "closed_to", "hours", *SIZES, "oneway", "unknown")
BIT = {limit: 1 << index for index, limit in enumerate(LIMITS)}

EXACT_FIT_M = 1e-6  # above the error of a single-precision field


def limits_in(mask: int) -> list[str]:
    return [limit for limit in LIMITS if mask & BIT[limit]]


@dataclass(frozen=True)
class Passage:
    """One vessel class on the edges. An edge is open if it can be passed all through the scenario's day.

    ``levels_m`` and ``shut`` stand in for the day's water and hours, to ask about some other time.
    """

    limits: EdgeLimits
    name: str
    vessel: VesselSettings
    scenario: Scenario
    levels_m: tuple[float, float] | None = None  # that at which depths count, and that for clearances
    shut: Flags | None = None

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

    @cached_property
    def size_m(self) -> dict[str, Floats]:
        """At the reference level. Of a bridge's two openings, the vessel takes the highest that is wide enough."""
        limits = self.limits
        main_m = limits.size_m
        side_m = limits.side_clearance_m
        beam_m = self.needed_m["width_m"] - EXACT_FIT_M
        fits_side = ~np.isnan(side_m) & ~(limits.side_width_m < beam_m)
        only_side = fits_side & (main_m["width_m"] < beam_m)
        closed_m = np.where(limits.is_movable, np.fmax(main_m["clearance_m"], 0), main_m["clearance_m"])
        return main_m | {
            "clearance_m": np.where(only_side | (fits_side & (side_m > closed_m)), side_m, main_m["clearance_m"]),
            "open_clearance_m": np.where(only_side & limits.is_movable, side_m, main_m["open_clearance_m"]),
            "width_m": np.where(only_side, limits.side_width_m, main_m["width_m"]),
        }

    @property
    def water_level_m(self) -> float:
        """Without the tide."""
        level_m = self.scenario.water_level_m
        return self.limits.reference_level_m if level_m is None else level_m

    @property
    def water(self) -> WaterLevels:
        """The level at each minute."""
        return self.limits.tide(self.scenario) or still_water(self.scenario.date, self.water_level_m)

    @cached_property
    def water_range_m(self) -> tuple[float, float]:
        return self.levels_m or self.water.range_m(self.scenario.day)

    @cached_property
    def available_m(self) -> dict[str, Floats]:
        """Higher water takes headroom and adds depth."""
        low_m, high_m = self.water_range_m
        reference_m = self.limits.reference_level_m
        gain_m = {
            "clearance_m": reference_m - high_m,
            "open_clearance_m": reference_m - high_m,
            "depth_m": low_m - reference_m,
        }
        return {limit: size_m + gain_m.get(limit, 0.0) for limit, size_m in self.size_m.items()}

    def critical_level_m(self, limit: str) -> Floats:
        """For each edge, the level at which the vessel only just clears this depth or clearance; NaN if unknown."""
        spare_m = self.size_m[limit] - self.needed_m[limit] + EXACT_FIT_M
        return self.limits.reference_level_m + (-spare_m if limit == "depth_m" else spare_m)

    def _too_small(self, limit: str) -> Flags:
        return self.available_m[limit] < self.needed_m[limit] - EXACT_FIT_M

    @cached_property
    def needs_opening(self) -> Flags:
        unknown: Flags = np.isnan(self.available_m["clearance_m"])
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
            "hours": (limits.shut if self.shut is None else self.shut) & ~self._passes_freely,
            "unknown": limits.unknown & (self.scenario.unknown_limits == "block"),
        }
        mask = sum(BIT[limit] * where for limit, where in breaks.items())
        along = mask + BIT["oneway"] * (limits.oneway == -1)
        against = mask + BIT["oneway"] * (limits.oneway == 1)
        return np.concatenate([along, against], dtype=np.intp)

    @property
    def open_arcs(self) -> Flags:
        return np.equal(self.broken, 0)

    @cached_property
    def delay_min(self) -> Floats:
        """At each lock or bridge that must be worked. A delay that is not given counts as none."""
        return np.where(self.limits.is_gate, np.fmax(self.limits.delay_min, 0), 0)

    @cached_property
    def sailing_min(self) -> Floats:
        limit_kmh = self.limits.speed_limit_kmh
        speed_kmh: Floats = np.minimum(self.vessel.speed_kmh, np.where(limit_kmh > 0, limit_kmh, np.inf))
        return self.limits.graph.length_m * 60 / (1000 * speed_kmh)

    @cached_property
    def duration_min(self) -> Floats:
        """Of each edge."""
        return self.sailing_min + np.where(self._passes_freely, 0, self.delay_min)
