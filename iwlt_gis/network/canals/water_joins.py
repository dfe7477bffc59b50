"""Join quays, depots and structures to the waterways."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import choose_from
from iwlt_gis.network.canals.duplicates import spanned_lines, with_limits_of_doubles
from iwlt_gis.network.graphs.lines import Lines, nearest_of
from iwlt_gis.network.graphs.snapping import Joins, label, points_of, without_position
from iwlt_gis.sources.measures.crossings import WIDE_FROM_M, WideWater
from iwlt_gis.study.schema import PLACE_WITHIN_M
from iwlt_gis.study.study import Study

STRUCTURE_LIMIT_M = 30.0  # a bridge farther off spans some other water


def as_sailed(study: Study, places: gpd.GeoDataFrame) -> Study:
    """The study with no way round a limit, and with a way across wide water to each of these places.

    Rows are added and cut, and keep the id of the row that they come from. So ids may repeat.
    """
    if study["waterways"].empty:
        return study
    waterways = with_limits_of_doubles(study)
    if waterways is not study["waterways"]:
        study = study.with_layer("waterways", waterways)
    lines = Lines(study["waterways"])
    return _with_crossings(_with_spans(study, lines), lines, places)


def _with_spans(study: Study, lines: Lines) -> Study:
    """A structure stands once more on each further line that passes it."""
    structures = study["structures"]
    rows, position = spanned_lines(
        study, lines, join_water(lines, study["waterways"], structures, structures=True).position
    )
    if not len(rows):
        return study
    waterway_ids = study["waterways"]["id"].to_numpy()[lines.row[lines.line_at(position)]]
    spots = np.asarray(shapely.points(lines.xy_at(position)))
    copies = structures.iloc[rows].assign(waterway=waterway_ids, geometry=spots)
    return study.with_layer("structures", pd.concat([structures, copies.set_crs(study.crs, allow_override=True)]))


def _with_crossings(study: Study, lines: Lines, places: gpd.GeoDataFrame) -> Study:
    """A crossing has the limits of the waterway that it leaves, but is sailed both ways."""
    waterways = study["waterways"]
    points = points_of(places)
    line, away_m = nearest_of(lines.tree, points)
    wishes = _wishes(places)
    rows = np.flatnonzero(line >= 0)
    is_buried = (waterways["covered"] == 1).to_numpy()[lines.row[line[rows]]]
    rows = rows[(away_m[rows] > WIDE_FROM_M) | is_buried | np.isin(rows, list(wishes))]
    maps = {name: study[name] for name in ("waterways", "streets", "water_areas")}
    if not len(rows) or not (water := WideWater(maps)).is_known:
        return study
    by_name = _lines_by_name(lines, waterways) if wishes else {}
    crossings = []
    for row in rows.tolist():
        among = lines.row[_named(by_name, wishes[row])].tolist() if row in wishes else []
        crossing = water.crossing(points[row], among)
        if crossing and crossing.ashore_m <= PLACE_WITHIN_M:
            crossings.append(crossing)
    if not crossings:
        return study
    left = waterways.iloc[[crossing.waterway for crossing in crossings]]
    across = gpd.GeoSeries([crossing.line for crossing in crossings], index=left.index, crs=study.crs)
    added = left.assign(oneway=0.0, width_m=np.fmax(left["width_m"], 2 * across.length), geometry=across)
    return study.with_layer("waterways", pd.concat([waterways, added]))


def join_water(
    lines: Lines, waterways: gpd.GeoDataFrame, places: gpd.GeoDataFrame, *, structures: bool = False
) -> Joins:
    """Each joins the waterway that it names by id or name, or else the nearest, whatever may sail there."""
    points = points_of(places)
    line, distance_m = nearest_of(lines.tree, points)
    limit_m = STRUCTURE_LIMIT_M if structures else PLACE_WITHIN_M
    joins = Joins(np.full(len(places), np.nan), distance_m)
    joined = distance_m <= limit_m

    def name(row: int) -> str:
        return label("structure" if structures else places["kind"].iat[row], places["id"].iat[row])

    wishes = {row: wish for row, wish in _wishes(places).items() if points[row] is not None}
    by_name = _lines_by_name(lines, waterways) if wishes else {}
    for row, wish in wishes.items():
        if named := _named(by_name, wish):
            distances_m = shapely.distance(points[row], lines.geometry[named])
            line[row] = named[distances_m.argmin()]
            distance_m[row] = distances_m.min()
            joined[row] = True
            continue
        # To leave a bridge out would open water that it bars.
        remedy = tr("The nearest is taken.") if structures else choose_from(wish, waterways["name"].dropna().unique())
        text = tr(
            '{place} names the waterway "{name}", which is not in the study. {remedy}',
            place=name(row),
            name=wish,
            remedy=remedy,
        )
        if structures:
            joins.remarks[row] = text
        else:
            joins.unjoined[row] = text
            joined[row] = False
    for row in np.flatnonzero(~joined).tolist():
        has_position = points[row] is not None
        reason = _too_far(name(row), distance_m[row], limit_m) if has_position else without_position(name(row))
        joins.unjoined.setdefault(row, reason)
    joins.position[joined] = lines.locate(line[joined], points[joined])
    return joins


def _too_far(name: str, away_m: float, limit_m: float) -> str:
    if np.isinf(away_m):
        return tr("{place} cannot join: the study has no waterway.", place=name)
    return tr(
        "{place} lies {away_m:,.0f} m from the nearest waterway (limit: {limit_m:.0f} m). Move it to the water, or "
        "name its waterway in the field waterway.",
        place=name,
        away_m=away_m,
        limit_m=limit_m,
    )


def _wishes(places: gpd.GeoDataFrame) -> dict[int, str]:
    """The waterway that each place names, by its row."""
    named = enumerate(places["waterway"]) if "waterway" in places else ()
    return {row: wish.strip() for row, wish in named if isinstance(wish, str) and wish.strip()}


def _named(by_name: dict[str, list[int]], wish: str) -> list[int]:
    return by_name.get(wish) or by_name.get(wish.casefold(), [])


def _lines_by_name(lines: Lines, waterways: gpd.GeoDataFrame) -> dict[str, list[int]]:
    by_id: dict[str, list[int]] = {}
    by_name: dict[str, list[int]] = {}
    for line, (identifier, name) in enumerate(waterways[["id", "name"]].to_numpy()[lines.row]):
        by_id.setdefault(identifier, []).append(line)
        if isinstance(name, str):
            by_name.setdefault(name.strip().casefold(), []).append(line)
    return by_name | by_id
