"""A small map of numbered places, to print beside a table."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.catalogue.colours import INK, LAND, PAPER, QUAY, STREET, WATER, WATER_LINE
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.quantities import amount
from iwlt_gis.network.graphs.arrays import Floats
from iwlt_gis.network.graphs.snapping import points_of
from iwlt_gis.results.pictures.charts import chart
from iwlt_gis.results.styles.renderers import round_number
from iwlt_gis.study.study import Study

SIZE_IN = (10.4, 6.8)

_LEAST_SPAN_M = 400.0
_MARGIN = 1.2
_DISC_IN = 0.27
_NUDGES = 60


def draw_key_map(study: Study, places: gpd.GeoDataFrame, path: Path) -> None:
    """The places are numbered from 1, in order. North is up."""
    from matplotlib.collections import LineCollection
    from shapely.plotting import patch_from_polygon

    xy = shapely.bounds(points_of(places))[:, :2]
    placed = np.flatnonzero(np.isfinite(xy).all(axis=1))
    spots = xy[placed] if len(placed) else np.zeros((1, 2))
    middle = (spots.min(axis=0) + spots.max(axis=0)) / 2
    shape = np.array([SIZE_IN[0], SIZE_IN[1] - 0.45])
    span_m = shape * (_MARGIN * np.maximum(np.ptp(spots, axis=0), _LEAST_SPAN_M) / shape).max()
    west, south = middle - span_m / 2
    east, north = middle + span_m / 2
    in_view = shapely.box(west, south, east, north)

    def shapes(layer: str) -> list[shapely.Geometry]:
        every = study[layer].geometry.to_numpy()
        return list(shapely.get_parts(every[shapely.intersects(every, in_view)]))

    with chart(path, title=tr("Key map"), size_in=SIZE_IN, dpi=170) as axes:
        axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[], facecolor=LAND, aspect="equal")
        axes.spines[:].set_visible(True)
        for area in shapely.orient_polygons(shapes("water_areas")):
            axes.add_artist(patch_from_polygon(area, facecolor=WATER, linewidth=0))
        for layer, colour, width in (("streets", STREET, 0.5), ("waterways", WATER_LINE, 1.8)):
            lines = [shapely.get_coordinates(line) for line in shapes(layer)]
            axes.add_collection(LineCollection(lines, colors=colour, linewidths=width), autolim=False)
        discs = _apart(xy[placed], _DISC_IN * span_m[0] / SIZE_IN[0])
        axes.add_collection(LineCollection(list(np.stack([xy[placed], discs], axis=1)), colors=INK, linewidths=0.7))
        axes.plot(*xy[placed].T, ".", color=INK, markersize=4)
        for row, (x, y) in zip(placed, discs, strict=True):
            is_depot = places["kind"].iloc[row] == "depot"
            disc = {
                "boxstyle": "square" if is_depot else "circle",
                "fc": INK if is_depot else QUAY,
                "ec": INK,
                "lw": 0.6,
            }
            look = {"ha": "center", "va": "center", "size": 7.5, "weight": "bold", "color": PAPER if is_depot else INK}
            axes.text(x, y, str(row + 1), bbox=disc, **look)
        bar_m = round_number(span_m[0] / 7)
        left = west + 0.03 * span_m[0]
        low = south + 0.04 * span_m[1]
        axes.plot([left, left + bar_m], [low, low], color=INK, linewidth=1.5)
        axes.annotate(amount(bar_m, "m"), (left + bar_m / 2, low), (0, 4), textcoords="offset points", ha="center")
        axes.text(0.975, 0.97, "▲\nN", transform=axes.transAxes, ha="center", va="top", weight="bold")


def _apart(xy: Floats, least_m: float) -> Floats:
    """Discs that overlap push each other away."""
    turns = np.arange(len(xy))
    discs: Floats = xy + 1e-3 * np.column_stack([np.cos(turns), np.sin(turns)])  # two at one spot need a direction
    for _ in range(_NUDGES):
        away = discs[:, None] - discs
        distance_m = np.maximum(np.hypot(away[..., 0], away[..., 1]), 1e-9)[..., None]
        discs += (away / distance_m * np.maximum(least_m - distance_m, 0)).sum(axis=1) / 3
    return discs
