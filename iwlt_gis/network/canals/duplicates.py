"""Water that is drawn twice. A limit on one line holds for its double, and a structure spans all lines beneath it."""

from dataclasses import dataclass
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.ops import substring

from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices
from iwlt_gis.network.graphs.lines import Lines
from iwlt_gis.network.graphs.snapping import headings
from iwlt_gis.sources.measures.stations import stations
from iwlt_gis.study.building.references import REGULATED
from iwlt_gis.study.schema import NO_LIMIT
from iwlt_gis.study.study import Study

_SAME_LINE_M = 1.0
_SAMPLE_EVERY_M = 20.0
# Lines that meet at a sharp angle also lie together, but not for this long, nor for nearly all of the shorter.
_DOUBLED_FROM_M = 50.0
_DOUBLED_FROM_SHARE = 0.9
_SHORTEST_M = 2.5
_SIZES = (*REGULATED, "width_m", "depth_m", "speed_limit_kmh")

# How far to the side of a structure another line is taken to lie in the same water.
_ON_TOP_M = 2.0
_BESIDE_M = 12.0
_BESIDE_IN_MAPPED_WATER_M = 30.0
_PARALLEL = np.cos(np.radians(30))
# A line with a structure of its own this near is another opening, or the lock beside a weir.
_OWN_BRIDGE_M = 25.0
_OWN_LOCK_M = 200.0


@dataclass(frozen=True, slots=True)
class Double:
    """A stretch of one waterway on which another lies. Each pair is found both ways round."""

    row: int
    other_row: int
    stretch: shapely.LineString


def doubles(waterways: gpd.GeoDataFrame) -> list[Double]:
    lines = waterways.geometry.to_numpy()
    level = waterways["level"].fillna(0).to_numpy()
    rows, along_m = stations(lines, _SAMPLE_EVERY_M)
    samples = shapely.line_interpolate_point(lines[rows], along_m)
    sample, others = shapely.STRtree(lines).query(samples, "dwithin", _SAME_LINE_M)
    pairs = np.column_stack([rows[sample], others])
    pairs = pairs[(pairs[:, 0] != pairs[:, 1]) & (level[pairs[:, 0]] == level[pairs[:, 1]])]
    found = []
    for row, other in np.unique(np.concatenate([pairs, pairs[:, ::-1]]), axis=0).tolist():
        shared = lines[row].intersection(lines[other].buffer(_SAME_LINE_M, cap_style="flat"))
        shorter_m = min(lines[row].length, lines[other].length)
        least_m = max(min(_DOUBLED_FROM_M, _DOUBLED_FROM_SHARE * shorter_m), _SHORTEST_M)
        stretches = shapely.get_parts(shapely.line_merge(shared, directed=True))
        found += [Double(row, other, stretch) for stretch in stretches if stretch.length >= least_m]
    return found


def with_limits_of_doubles(study: Study) -> gpd.GeoDataFrame:
    """The waterways, cut where a double begins or ends, each part with the strictest limits of those on it."""
    waterways = study["waterways"]
    by_row: dict[int, list[Double]] = {}
    for double in doubles(waterways):
        by_row.setdefault(double.row, []).append(double)
    if not by_row:
        return waterways
    profiles = study["profiles"].dropna(subset="name").drop_duplicates("name").set_index("name")
    inherited = profiles.reindex(index=waterways["profile"], columns=list(_SIZES)).set_axis(waterways.index)
    sizes = waterways[list(_SIZES)].fillna(inherited).replace(NO_LIMIT, np.inf)

    parts = []
    changed = []
    for row, on_it in by_row.items():
        line = waterways.geometry.to_numpy()[row]
        spans = [sorted(shapely.line_locate_point(line, shapely.get_point(each.stretch, [0, -1]))) for each in on_it]
        inner = [at_m for span in spans for at_m in span if _SAME_LINE_M < at_m < line.length - _SAME_LINE_M]
        own_parts = []
        for first_m, last_m in pairwise(np.unique([0, *np.round(inner, 1), line.length])):
            middle_m = (first_m + last_m) / 2
            here = [each for each, span in zip(on_it, spans, strict=True) if span[0] <= middle_m <= span[1]]
            own_parts.append((substring(line, first_m, last_m), _stricter(waterways, sizes, row, here)))
        if any(changes for _, changes in own_parts):
            changed.append(row)
            own = waterways.iloc[row].to_dict()
            parts += [{**own, **changes, "geometry": part} for part, changes in own_parts]
    if not changed:
        return waterways
    kept = waterways.drop(index=waterways.index[changed])
    return gpd.GeoDataFrame(pd.concat([kept, gpd.GeoDataFrame(parts, crs=waterways.crs)], ignore_index=True))


def _stricter(waterways: gpd.GeoDataFrame, sizes: pd.DataFrame, row: int, on_it: list[Double]) -> dict[str, object]:
    """The fields in which the doubles ask more of a vessel than the line itself does."""
    own = waterways.iloc[row]
    least = sizes.iloc[[each.other_row for each in on_it]].min()
    changes: dict[str, object] = {
        name: least[name] for name in _SIZES if np.isfinite(least[name]) and not sizes[name].iloc[row] <= least[name]
    }
    for double in on_it:
        other = waterways.iloc[double.other_row]
        if other["closed"] > 0 and not own["closed"] > 0:
            changes["closed"] = 1.0
        if other["hours"] and not own["hours"]:
            changes["hours"] = other["hours"]
        if other["closed_to"] and other["closed_to"] != own["closed_to"]:
            known = changes.get("closed_to", own["closed_to"])
            changes["closed_to"] = f"{known}, {other['closed_to']}" if known else other["closed_to"]
        # Two one-way lines, one for each direction, are no bypass.
        if abs(other["oneway"]) == 1 and abs(own["oneway"]) != 1:
            start_m, end_m = shapely.line_locate_point(other["geometry"], shapely.get_point(double.stretch, [0, -1]))
            changes["oneway"] = other["oneway"] if start_m < end_m else -other["oneway"]
    return changes


def spanned_lines(study: Study, lines: Lines, position: Floats) -> tuple[Indices, Floats]:
    """The rows of structures that also span another line than the one they join at ``position``, and where."""
    structures = study["structures"]
    rows = np.flatnonzero(~np.isnan(position) & (structures["kind"] != "turning_point").to_numpy())
    if not len(rows):
        return rows, np.empty(0)
    own_line = lines.line_at(position[rows])
    # Look across from a little inside the line, so that the line that continues it is not found.
    inset_m = np.minimum((lines.end - lines.start)[own_line] / 2, 1.0)
    probe = np.clip(position[rows], lines.start[own_line] + inset_m, lines.end[own_line] - inset_m)
    spot = lines.xy_at(probe)
    heading = headings(lines, probe)
    widths_m = [structures["width_m"].to_numpy()[rows], study["waterways"]["width_m"].to_numpy()[lines.row[own_line]]]
    beside_m = np.fmax(_BESIDE_M, np.fmax(widths_m[0], widths_m[1]) / 2)
    across = heading[:, ::-1] * [1, -1] * np.maximum(beside_m, _BESIDE_IN_MAPPED_WATER_M)[:, None]
    sections = np.asarray(shapely.linestrings(np.stack([spot - across, spot + across], axis=1)))

    asker, line = lines.tree.query(sections, "intersects")
    is_other = (line != own_line[asker]) & (lines.level[line] == lines.level[own_line[asker]])
    asker = asker[is_other]
    line = line[is_other]
    spots = np.asarray(shapely.points(spot[asker]))
    links = shapely.shortest_line(spots, shapely.intersection(sections[asker], lines.geometry[line]))
    there = lines.locate(line, shapely.get_point(links, 1))
    apart_m = shapely.length(links)

    is_parallel = np.abs((headings(lines, there) * heading[asker]).sum(axis=1)) >= _PARALLEL
    is_beside = _in_one_water(study, links, apart_m <= beside_m[asker])
    is_beside &= structures["waterway"].isna().to_numpy()[rows[asker]]  # one that names its waterway spans only that
    is_beside &= ~_has_its_own(structures, position, lines, rows[asker], there)
    is_spanned = is_parallel & ((apart_m <= _ON_TOP_M) | is_beside)
    return rows[asker[is_spanned]], there[is_spanned]


def _in_one_water(study: Study, links: np.ndarray, is_near: Flags) -> Flags:
    """Where the water is mapped, its outline tells whether land lies between two lines. Elsewhere nearness does."""
    areas = shapely.STRtree(study["water_areas"].geometry.to_numpy())
    in_one = is_near.copy()
    ends_wet = [areas.query(shapely.get_point(links, end), "intersects")[0] for end in (0, 1)]
    for link in np.intersect1d(ends_wet[0], ends_wet[1]):
        water = shapely.intersection(links[link], areas.geometries[areas.query(links[link])])
        in_one[link] = shapely.union_all(water).length >= links[link].length - 0.5
    return in_one


def _has_its_own(structures: gpd.GeoDataFrame, position: Floats, lines: Lines, rows: Indices, there: Floats) -> Flags:
    """Whether a structure of the same sort stands nearer to that other line than the one in each of ``rows`` does."""
    is_bridge = ~structures["kind"].isin(["lock", "barrier", "turning_point"]).to_numpy()
    is_turning_point = (structures["kind"] == "turning_point").to_numpy()
    line_of = lines.line_at(position)
    has_own = np.zeros(len(rows), dtype=bool)
    for pair, (row, at) in enumerate(zip(rows, there, strict=True)):
        within_m = _OWN_BRIDGE_M if is_bridge[row] else _OWN_LOCK_M
        alike = (is_bridge == is_bridge[row]) & ~is_turning_point & ~np.isnan(position) & (line_of != line_of[row])
        aside = lines.xy_at(position[alike]) - lines.xy_at(np.array([at]))
        east, north = headings(lines, np.array([at]))[0]
        off_line_m = np.abs(aside[:, 0] * north - aside[:, 1] * east)
        # The other line may go on under another id, so one that lies straight ahead counts too.
        is_on_it = (line_of[alike] == lines.line_at(np.array([at]))) | (off_line_m <= _ON_TOP_M + 1)
        has_own[pair] = (is_on_it & (np.hypot(*aside.T) <= within_m)).any()
    return has_own
