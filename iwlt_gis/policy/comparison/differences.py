"""Which streets, bridges and districts gain and lose. A change is after minus before, so relief is negative."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.network.graphs.lines import Lines
from iwlt_gis.policy.comparison.compared_plans import ComparedPlan
from iwlt_gis.results.plans.plan_schema import read_plan_layer

TRAFFIC = ("passages", "heavy_passages", "weight_t")
DISTRICT_FIELDS = ("street_km", "heavy_km", "street_tonne_km", "co2_kg", "nox_kg", "served")
SOURCES = {"street_difference": "street_load", "bridge_difference": "bridge_load", "districts": "districts"}
TOUCH_M = 0.02


def difference_layers(plans: Sequence[ComparedPlan]) -> dict[str, pd.DataFrame]:
    """A set of rows for each plan but the baseline, in the baseline's CRS."""
    baseline = plans[0]
    layers = {}
    for name, source in SOURCES.items():
        before = read_plan_layer(baseline.path, source)
        parts = []
        for plan in plans[1:]:
            after = read_plan_layer(plan.path, source).to_crs(before.crs)
            if source == "street_load":
                part = street_difference(before, after)
            elif source == "bridge_load":
                part = _by_id(before, before.set_index("id"), after.set_index("id"), TRAFFIC)
            else:
                old, new = (each.effects.set_index("district") for each in (baseline, plan))
                part = _by_id(before, old, new, DISTRICT_FIELDS)
            part.insert(0, "plan", plan.number)
            parts.append(part)
        layers[name] = pd.concat(parts, ignore_index=True)
        layers[name].attrs = before.attrs
    return layers


def _by_id(places: gpd.GeoDataFrame, before: pd.DataFrame, after: pd.DataFrame, fields: Sequence[str]) -> pd.DataFrame:
    old, new = (side[~side.index.duplicated()].reindex(places["id"]) for side in (before, after))
    return _with_changes(places[["id", "name", "geometry"]], old, new, fields)


def _with_changes(rows: pd.DataFrame, before: pd.DataFrame, after: pd.DataFrame, fields: Sequence[str]) -> pd.DataFrame:
    columns: dict[str, np.ndarray] = {}
    for field in fields:
        old = before[field].to_numpy(dtype=float)
        new = after[field].to_numpy(dtype=float)
        columns |= {f"{field}_before": old, f"{field}_after": new, f"{field}_change": new - old}
    return rows.assign(**columns)


def street_difference(before: gpd.GeoDataFrame, after: gpd.GeoDataFrame) -> pd.DataFrame:
    """Each vehicle type cuts the streets at other places, so both plans' segments are first cut at all those."""
    both = pd.concat([before, after], ignore_index=True).assign(level=0)
    shapes, row = _cut_at_all_ends(both)
    ids = both["id"].to_numpy()[row]
    middles = shapely.line_interpolate_point(shapes, 0.5, normalized=True)
    piece, twin = shapely.STRtree(middles).query(middles, predicate="dwithin", distance=TOUCH_M)
    first_twin = np.arange(len(shapes))
    np.minimum.at(first_twin, piece[ids[piece] == ids[twin]], twin[ids[piece] == ids[twin]])
    values = both.loc[row, list(TRAFFIC)].astype(float)
    is_after = (row >= len(before))[:, None]
    old, new = ((values * side).groupby(first_twin).sum() for side in (~is_after, is_after))
    kept = old.index.to_numpy(dtype=np.int64)
    rows = both.loc[row[kept], ["id", "name"]].reset_index(drop=True).assign(length_m=shapely.length(shapes[kept]))
    return _with_changes(gpd.GeoDataFrame(rows, geometry=shapes[kept], crs=before.crs), old, new, TRAFFIC)


def _cut_at_all_ends(segments: gpd.GeoDataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The pieces, and the row that each comes from."""
    lines = Lines(segments)
    ends = np.asarray(shapely.points(lines.xy[np.r_[lines.first_vertex, lines.last_vertex]]))
    end, line = lines.tree.query(ends, predicate="dwithin", distance=TOUCH_M)
    ids = segments["id"].to_numpy()[lines.row]
    on_own_street = np.tile(ids, 2)[end] == ids[line]
    cuts = np.sort(np.r_[lines.start, lines.end, lines.locate(line[on_own_street], ends[end[on_own_street]])])
    line = lines.line_at(cuts)
    is_piece = (line[:-1] == line[1:]) & (np.diff(cuts) > 2 * TOUCH_M)
    return lines.pieces(cuts[:-1][is_piece], cuts[1:][is_piece]), lines.row[line[:-1][is_piece]]
