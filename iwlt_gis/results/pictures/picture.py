"""A plan as one picture, without QGIS."""

from math import sqrt
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from shapely.plotting import patch_from_polygon

from iwlt_gis.catalogue.colours import (
    BLUES,
    BUILDING,
    GRID,
    INK,
    LAND,
    LOSS,
    MUTED,
    PAPER,
    PARK,
    QUAY,
    STREET,
    VESSEL,
    WATER,
    WATER_TEXT,
)
from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.place_names import map_labels
from iwlt_gis.catalogue.quantities import figure
from iwlt_gis.core.files import PathLike
from iwlt_gis.results.pictures.charts import chart, wrapped
from iwlt_gis.results.pictures.line_names import line_names
from iwlt_gis.results.pictures.phrases import caption, finding
from iwlt_gis.results.pictures.plan_map import PlanMap
from iwlt_gis.results.styles.plan import vehicle_colours
from iwlt_gis.results.styles.renderers import round_number

_WIDTH_IN = 9.0
_HALO = [withStroke(linewidth=2.2, foreground=PAPER)]
_SIDES = ((1, 1), (-1, 1), (1, -1), (-1, -1))


def draw_plan(plan_path: PathLike, png_path: Path, *, title: str | None = None) -> None:
    """Routes, satellites and customers on the study's own base map. The default title states the outcome."""
    plan = PlanMap(plan_path)
    west, south, east, north = plan.bounds()
    shape = float(np.clip((north - south) / (east - west), 0.5, 0.95))
    width_m = max(east - west, (north - south) / shape)
    size_in = (_WIDTH_IN, _WIDTH_IN * shape + 1.0)
    with chart(png_path, title=title or finding(plan), size_in=size_in, dpi=170) as axes:
        _frame(axes, (west + east) / 2, (south + north) / 2, width_m, width_m * shape)
        _base_map(axes, plan, points_per_m=_WIDTH_IN * 72 / width_m)
        keys = _routes(axes, plan) + _places(axes, plan)
        axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(0, 0), ncols=4, fontsize=8, borderpad=0.1)
        axes.figure.supxlabel(**wrapped(caption(plan)), size=7, color=MUTED)
        _names(axes.figure, axes, plan, _scale_and_north(axes, width_m))


def _frame(axes: Axes, x: float, y: float, width_m: float, height_m: float) -> None:
    axes.set(xlim=(x - width_m / 2, x + width_m / 2), ylim=(y - height_m / 2, y + height_m / 2), xticks=[], yticks=[])
    axes.set(facecolor=LAND, aspect="equal", autoscale_on=False)
    axes.spines[:].set(visible=True, color=GRID)


def _lines(axes: Axes, layer: pd.DataFrame, colour: str, width: Any, **look: Any) -> None:
    parts, rows = shapely.get_parts(layer["geometry"].to_numpy(), return_index=True)
    widths = np.broadcast_to(width, len(layer))[rows]
    lines = [shapely.get_coordinates(part) for part in parts]
    axes.add_collection(LineCollection(lines, colors=colour, linewidths=widths, **{"capstyle": "round", **look}))


def _base_map(axes: Axes, plan: PlanMap, points_per_m: float) -> None:
    for name, colour in (("parks", PARK), ("buildings", BUILDING)):
        outlines = [shapely.get_coordinates(area.exterior) for area in plan.scenery(name)]
        axes.add_collection(PolyCollection(outlines, facecolors=colour, linewidths=0, zorder=0.5))
    for area in shapely.orient_polygons(plan["water_areas"].geometry.values):
        axes.add_artist(patch_from_polygon(area, facecolor=WATER, linewidth=0))
    _lines(axes, plan["waterways"], WATER, np.maximum(plan.canal_widths_m() * points_per_m, 1.2))
    _lines(axes, plan["streets"], STREET, np.clip(4 * points_per_m, 0.35, 2))


def _routes(axes: Axes, plan: PlanMap) -> list[Line2D]:
    keys = []
    legs = plan["street_routes"]
    for name, colour in vehicle_colours(legs).items():
        _lines(axes, legs[legs["vehicle_type"] == name], colour, 0.75)
        keys.append(
            Line2D([], [], color=colour, linewidth=1, label=tr("Street routes: {vehicle}", vehicle=fleet_name(name)))
        )
    canals = plan["canal_load"]
    busiest = canals["passages"].max() or 1
    for unverified, own in canals.groupby(canals["unverified"].astype(bool)):
        colour = BLUES[2] if unverified else VESSEL
        dashes: Any = (0, (1.6, 0.8)) if unverified else "solid"
        widths = 0.9 + 2.8 * np.sqrt(own["passages"].to_numpy(float) / busiest)
        _lines(axes, own, colour, widths, linestyles=[dashes], capstyle="butt" if unverified else "round", zorder=2.5)
        label = tr("Unverified water") if unverified else tr("Vessel routes")
        keys.append(Line2D([], [], color=colour, linewidth=2.4, linestyle=dashes, label=label))
    return keys


def _places(axes: Axes, plan: PlanMap) -> list[Line2D]:
    west, east = axes.get_xlim()
    south, north = axes.get_ylim()
    quays = plan.open_satellites
    keys = []
    for label, places, size, shape, face, rim in (
        (tr("Businesses served"), plan.served, 2.4, "o", INK, "none"),
        (tr("Businesses not served"), plan.unserved, 6, "X", LOSS, PAPER),
        (tr("Quays not used"), plan.unused_candidates, 4, "o", PAPER, MUTED),
        (tr("Depots"), plan.used_depots().cx[west:east, south:north], 8, "s", INK, PAPER),
        (tr("Quays"), quays, 9, "o", QUAY, INK),
    ):
        if len(places):
            sizes = size * (0.6 + 0.9 * _by_throughput(places)) if places is quays else size
            axes.scatter(
                places.geometry.x, places.geometry.y, sizes**2, face, marker=shape, edgecolors=rim, lw=0.7, zorder=3
            )
            keys.append(Line2D([], [], ls="", marker=shape, ms=size, mfc=face, mec=rim, mew=0.7, label=label))
    return keys


def _by_throughput(satellites: gpd.GeoDataFrame) -> np.ndarray:
    goods = satellites["throughput"].to_numpy(float)
    return np.asarray(np.sqrt(goods / (goods.max() or 1)))


def _scale_and_north(axes: Axes, width_m: float) -> list[Text]:
    length_m = round_number(width_m / 7)
    on_frame: dict[str, Any] = {"transform": axes.transAxes, "color": INK, "zorder": 5}
    right = 0.03 + length_m / width_m
    axes.plot([0.03, 0.03, right, right], [0.04, 0.03, 0.03, 0.04], linewidth=0.9, **on_frame)
    axes.plot([0.965], [0.925], marker="^", markersize=8, **on_frame)
    text = f"{figure(length_m / 1000)} km" if length_m >= 1000 else f"{figure(length_m)} m"
    return [
        axes.text((0.03 + right) / 2, 0.04, text, ha="center", size=8, path_effects=_HALO, **on_frame),
        axes.text(0.965, 0.945, "N", ha="center", weight="bold", path_effects=_HALO, **on_frame),
    ]


def _names(canvas: Figure, axes: Axes, plan: PlanMap, furniture: list[Text]) -> None:
    """Each name takes the first free place, or is left out."""
    canvas.draw_without_rendering()
    canvas.set_layout_engine("none")
    frame = axes.get_window_extent()
    taken = [text.get_window_extent() for text in furniture]
    places = [
        *plan.open_satellites.sort_values("throughput")[::-1].to_dict("records"),
        *plan.used_depots().to_dict("records"),
    ]
    for place in places:
        x, y = axes.transData.transform((place["geometry"].x, place["geometry"].y))
        taken.append(Bbox.from_bounds(x - 5, y - 5, 10, 10))

    def stays(text: Text) -> bool:
        box = text.get_window_extent()
        fits = frame.contains(*box.p0) and frame.contains(*box.p1) and not box.count_overlaps(taken)
        if fits:
            taken.append(box)
        else:
            text.remove()
        return bool(fits)

    look: dict[str, Any] = {"path_effects": _HALO, "zorder": 4}
    labels = map_labels({place["id"]: place["name"] for place in places})
    for place in places:
        for dx, dy in _SIDES:
            side: dict[str, Any] = {"ha": "left" if dx > 0 else "right", "va": "bottom" if dy > 0 else "top"}
            spot = (place["geometry"].x, place["geometry"].y)
            offset = (7 * dx / sqrt(2), 7 * dy / sqrt(2))
            name = axes.annotate(
                labels[place["id"]], spot, offset, textcoords="offset points", size=7.5, weight="bold", **side, **look
            )
            if stays(name):
                break
    for canal in line_names(plan["waterways"], plan.bounds()):
        if canal.length_m > np.ptp(axes.get_xlim()) / 12:
            turned: dict[str, Any] = {
                "rotation": canal.angle,
                "rotation_mode": "anchor",
                "ha": "center",
                "va": "bottom",
            }
            stays(axes.text(canal.x, canal.y, canal.text, size=7, style="italic", color=WATER_TEXT, **turned, **look))
