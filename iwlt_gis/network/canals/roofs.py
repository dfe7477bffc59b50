"""Berths that lie under a roof or a street, where nothing can be lifted ashore."""

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.network.graphs.arrays import Flags, Objects
from iwlt_gis.network.graphs.lines import Lines
from iwlt_gis.network.graphs.snapping import Joins, label, points_of
from iwlt_gis.sources.osm.tags.street_rules import FERRY
from iwlt_gis.study.study import Study

_INSIDE_M = 2.0  # a point drawn on a wall that rises from the water is not indoors
_UNDER_STREET_M = 2.0

_IS_COVERED = mark('{place} lies on waterway "{waterway}", which runs under a roof or a street. Move it to open water.')
_IS_UNDER_STREET = mark("{place} has its berth under a street. Move it clear of the bridge.")
_IS_UNDER_ROOF = mark("{place} lies under a building. Move it to the open bank, unless the building has a loading bay.")


def under_buildings(study: Study, points: Objects, inside_m: float = 0.0) -> Flags:
    buildings = study["buildings"].geometry.to_numpy()
    is_under = np.zeros(len(points), dtype=bool)
    building, point = shapely.STRtree(points).query(buildings, "contains")
    is_under[point[shapely.distance(points[point], shapely.boundary(buildings[building])) >= inside_m]] = True
    return is_under


def streets_in_the_open(study: Study) -> Objects:
    """The streets that can pass over water."""
    streets = study["streets"]
    return np.asarray(streets.geometry[~(streets["level"] < 0) & (streets["highway"] != FERRY)], dtype=object)


def covered_berths(study: Study, lines: Lines, places: gpd.GeoDataFrame, joins: Joins) -> dict[int, str]:
    """A warning for each such quay, by its row. A depot may well be a hall over the water."""
    rows = np.flatnonzero(~np.isnan(joins.position) & (places["kind"] == "satellite").to_numpy())
    if not len(rows):
        return {}
    waterways = study["waterways"].iloc[lines.row[lines.line_at(joins.position[rows])]]
    berths = np.asarray(shapely.points(lines.xy_at(joins.position[rows])))
    # A crossing of wide water ends on the bank, and a street may run along that.
    is_in_the_fairway = ~(waterways["width_m"] > 50).to_numpy()
    streets = streets_in_the_open(study)
    beneath = shapely.STRtree(berths).query(streets, "dwithin", _UNDER_STREET_M)
    crosses = np.isin(np.arange(beneath.shape[1]), lines.tree.query(streets[beneath[0]], "crosses")[0])
    is_under_street = np.isin(np.arange(len(rows)), beneath[1][crosses]) & is_in_the_fairway
    is_under_roof = under_buildings(study, points_of(places)[rows], _INSIDE_M) | under_buildings(
        study, berths, _INSIDE_M
    )
    warnings = {}
    faults = (
        (is_under_roof, _IS_UNDER_ROOF),
        (is_under_street, _IS_UNDER_STREET),
        (waterways["covered"] == 1, _IS_COVERED),
    )
    for applies, text in faults:  # the gravest comes last, and stays
        for at in np.flatnonzero(applies).tolist():
            name = label("satellite", places["id"].iat[rows[at]])
            warnings[int(rows[at])] = tr(text, place=name, waterway=waterways["id"].iat[at])
    return dict(sorted(warnings.items()))
