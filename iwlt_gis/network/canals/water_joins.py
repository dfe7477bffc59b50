"""Join quays, depots and structures to the waterways."""

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.core.errors import choose_from
from iwlt_gis.network.graphs.lines import Lines, nearest_of
from iwlt_gis.network.graphs.snapping import Joins, label, points_of, too_far
from iwlt_gis.study.schema import PLACE_WITHIN_M

STRUCTURE_LIMIT_M = 30.0  # a bridge farther off spans some other water


def join_water(
    lines: Lines, waterways: gpd.GeoDataFrame, places: gpd.GeoDataFrame, *, structures: bool = False
) -> Joins:
    """Each joins the waterway that it names by id or name, or else the nearest, whatever may sail there."""
    points = points_of(places)
    line, distance_m = nearest_of(lines.tree, points)
    limit_m = STRUCTURE_LIMIT_M if structures else PLACE_WITHIN_M
    joins = Joins(np.full(len(places), np.nan), distance_m)
    joined = distance_m <= limit_m
    kinds = ["structure"] * len(places) if structures else places["kind"].tolist()
    names = [label(kind, identifier) for kind, identifier in zip(kinds, places["id"], strict=True)]
    wishes = {
        row: wish for row, wish in enumerate(places.get("waterway", ())) if isinstance(wish, str) and wish.strip()
    }
    known = _lines_by_name(lines, waterways) if wishes else {}
    for row, wish in wishes.items():
        if points[row] is None:
            continue
        if named := known.get(wish.strip()) or known.get(wish.strip().casefold()):
            distances_m = shapely.distance(points[row], lines.geometry[named])
            line[row], distance_m[row], joined[row] = named[distances_m.argmin()], distances_m.min(), True
            continue
        cause = f'{names[row]} names the waterway "{wish}", which is not in the study.'
        if structures:  # to leave a bridge out would open water that it bars
            joins.remarks[row] = f"{cause} The nearest is taken."
        else:
            joins.unjoined[row] = f"{cause} {choose_from(wish, waterways['name'].dropna().unique())}"
            joined[row] = False
    remedy = "Move it to the water, or name its waterway in the field waterway."
    for row in np.flatnonzero(~joined).tolist():
        joins.unjoined.setdefault(row, too_far(names[row], points[row], distance_m[row], "waterway", limit_m, remedy))
    joins.position[joined] = lines.locate(line[joined], points[joined])
    return joins


def _lines_by_name(lines: Lines, waterways: gpd.GeoDataFrame) -> dict[str, list[int]]:
    by_id: dict[str, list[int]] = {}
    by_name: dict[str, list[int]] = {}
    for line, (identifier, name) in enumerate(waterways[["id", "name"]].to_numpy()[lines.row]):
        by_id.setdefault(identifier, []).append(line)
        if isinstance(name, str):
            by_name.setdefault(name.strip().casefold(), []).append(line)
    return by_name | by_id
