"""Traffic is counted as a city would: at fixed points, along every street, canal and asset."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from shapely.ops import substring

from iwlt_gis.model.distances import Flags, Floats, Ints

SPACING_M = 40.0
ON_LINE_M = 0.3
_PARALLEL = 0.9  # the cosine above which a leg runs along a line, and does not cross it

COUNTED = ("passages", "heavy_passages", "weight_t", "night_passages")


@dataclass(frozen=True)
class Counters:
    """Each point reports to a station. Most have one of their own; those of one bridge share one."""

    xy: Floats
    heading: Floats  # unit vectors
    station: Ints
    owner: Ints  # of each station: the number of its street, canal or asset
    owners: int

    def busiest(self, by_station: Floats) -> Floats:
        """Each owner's highest count."""
        highest = np.zeros(self.owners)
        np.maximum.at(highest, self.owner, by_station)
        return highest

    def passed_parts(self, lines: NDArray[np.object_], is_passed: Flags) -> NDArray[np.object_]:
        """Each owner's line, from its first station that is passed to its last. A river may be one line of 20 km."""
        parts = lines.copy()
        stations = pd.Series(is_passed).groupby(self.owner)
        is_used = self.busiest(is_passed.astype(np.float64)) > 0
        has_unused_part = self.busiest((~is_passed).astype(np.float64)) > 0
        for owner in np.flatnonzero(is_used & has_unused_part):
            own = stations.get_group(owner).to_numpy()
            first, last = np.flatnonzero(own)[[0, -1]]
            parts[owner] = substring(lines[owner], first / len(own), (last + 1) / len(own), normalized=True)
        return parts


@dataclass(frozen=True)
class Steps:
    """The straight pieces of a plan's legs."""

    leg: Ints
    start_xy: Floats
    end_xy: Floats
    at_night: Flags


def counters_along(lines: NDArray[np.object_], owner: Ints, is_one_station: Flags | None = None) -> Counters:
    """``is_one_station`` marks the lines whose owner is counted as a whole."""
    lengths_m = shapely.length(lines)
    counts = np.where(lengths_m > 0, np.ceil(lengths_m / SPACING_M), 0).astype(np.int64)
    line = np.repeat(np.arange(len(lines)), counts)
    number = np.arange(len(line)) - np.repeat(np.cumsum(counts) - counts, counts)
    along_m = (number + 0.5) / counts[line] * lengths_m[line]
    xy = shapely.get_coordinates(shapely.line_interpolate_point(lines[line], along_m))
    ahead = shapely.get_coordinates(shapely.line_interpolate_point(lines[line], along_m + 0.05)) - xy

    owners = int(owner.max(initial=-1)) + 1
    shares = np.zeros(len(line), dtype=bool) if is_one_station is None else is_one_station[line]
    labels = np.where(shares, owner[line], owners + np.arange(len(line)))
    _, first, station = np.unique(labels, return_index=True, return_inverse=True)
    return Counters(xy, _unit(ahead), station, owner[line[first]], owners)


def steps_of(legs: gpd.GeoDataFrame, nights: list[tuple[float, float]]) -> Steps:
    """A leg is taken to go at an even speed. One without times, as a haul is, goes by day."""
    xy, leg = shapely.get_coordinates(legs.geometry.to_numpy(), return_index=True)
    is_step = leg[:-1] == leg[1:]
    start_xy = xy[:-1][is_step]
    end_xy = xy[1:][is_step]
    leg = leg[:-1][is_step]
    step_m = pd.Series(np.hypot(*(end_xy - start_xy).T))
    behind = (step_m.groupby(leg).cumsum() - step_m / 2) / step_m.groupby(leg).transform("sum")
    start_min = legs["start_min"].to_numpy(dtype=float)[leg]
    minute = start_min + behind.to_numpy() * (legs["end_min"].to_numpy(dtype=float)[leg] - start_min)
    return Steps(leg, start_xy, end_xy, is_night(minute, nights))


def is_night(minutes: Floats, nights: list[tuple[float, float]]) -> Flags:
    found = np.zeros(len(minutes), dtype=bool)
    for begins, ends in nights:
        found |= (begins <= minutes) & (minutes < ends)
    return found


def counted(counters: Counters, legs: gpd.GeoDataFrame, steps: Steps) -> pd.DataFrame:
    """The stations that some leg passes, with the fields of ``COUNTED``."""
    pieces = shapely.linestrings(np.stack([steps.start_xy, steps.end_xy], axis=1))
    tree = shapely.STRtree(np.asarray(shapely.points(counters.xy)))
    step, point = tree.query(pieces, predicate="dwithin", distance=ON_LINE_M)
    cosine = (_unit(steps.end_xy - steps.start_xy)[step] * counters.heading[point]).sum(axis=1)
    hits = pd.DataFrame({"station": counters.station[point], "leg": steps.leg[step], "night": steps.at_night[step]})
    hits = hits[np.abs(cosine) >= _PARALLEL].drop_duplicates(["station", "leg"])
    passing = legs.iloc[hits["leg"]]
    times = passing["times"].to_numpy()
    fields = {
        "passages": times,
        "heavy_passages": times * passing["heavy_km"].to_numpy(),
        "weight_t": times * passing["vehicle_tonne_km"].to_numpy(),
        "night_passages": times * hits["night"].to_numpy(),
    }
    return pd.DataFrame(fields, dtype=float).groupby(hits["station"].to_numpy()).sum()


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.hypot(*vectors.T), 1e-12)[:, None])
