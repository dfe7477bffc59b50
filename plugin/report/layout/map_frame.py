"""A map with all that belongs to it: legend, scale bar, north arrow and credits."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutMeasurement,
    QgsRectangle,
)
from qgis.PyQt.QtGui import QColor

from ...catalogue.colours import GRID, LAND, MUTED
from ..content import Map
from .discs import set_shifts
from .legend import list_shown, measured, new_legend, spread
from .map_furniture import north_arrow, scale_bar, signposts
from .sheet import Box, Sheet
from .typesetting import text_height

_CAPTION_SIZE = 6.5
_GAP = 5.0
_OVERVIEW_MM = (52, 42)
_EVEN_LEGEND_MM = 28  # under maps that stand side by side, so that they come out at one scale
_ATLAS_SLACK_MM = 6  # each sheet fills its legend's columns anew


def add_map(
    sheet: Sheet, content: Map, box: Box, folder: Path, spare: Box | None = None, *, legend_below: bool = False
) -> float:
    """The legend stands at the foot of ``spare`` if it fits, and then this gives the height that it takes there."""
    if content.caption:
        height = text_height(content.caption, box.width, _CAPTION_SIZE) + 0.5
        box, caption = box.cut_top(box.height - height - 1.2, 1.2)
        sheet.label(content.caption, caption, _CAPTION_SIZE, MUTED)
    item = _map(sheet, content, box)
    legend = sheet.add(new_legend(sheet, item), box)
    list_shown(legend, item, content)
    frame = box
    taken = spread(legend, (spare or box).width) + _GAP + (_ATLAS_SLACK_MM if content.follows_atlas else 0)
    if content.overview is not None:
        taken = 0
        frame, key, corner = _with_overview(box)
        sheet.place(item, frame)
        item.zoomToExtent(content.extent)
        list_shown(legend, item, content)
        if (lacking := spread(legend, key.width) + 2 - key.height) > 0 and key.y < corner.y:
            key = key._replace(height=key.height + lacking)
            corner = corner.cut_top(lacking)[1]
        sheet.place(legend, key)
        overview = _map(sheet, content.overview, corner)
        overview.addLabelBlockingItem(scale_bar(sheet, overview, corner, content.overview))
    elif spare is not None and taken <= spare.height:
        key = spare.cut_top(spare.height - taken, _GAP)[1]
        sheet.rectangle(key._replace(y=key.y - 2, height=0.2), GRID)
        sheet.place(legend, key)
    else:
        taken = 0
        for turn in range(3):  # making room for the legend shifts what the map shows, and so what the legend lists
            if turn:
                list_shown(legend, item, content)
            earlier = frame
            frame, key = _beside_the_city(legend, content.extent, box, legend_below)
            sheet.place(item, frame)
            item.zoomToExtent(content.extent)
            sheet.place(legend, key)
            if frame == earlier:
                break
    furniture = [scale_bar(sheet, item, frame, content), north_arrow(sheet, item, frame, folder)]
    if content.follows_atlas:
        item.setAtlasDriven(True)
        item.setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Auto)
        item.setAtlasMargin(0.12)
        legend.setLegendFilterByMapEnabled(True)
    else:
        furniture += signposts(sheet, item, frame, content)
        set_shifts(item, content.discs, content.disc_mm)
    for piece in furniture:
        item.addLabelBlockingItem(piece)
    return taken


def _map(sheet: Sheet, content: Map, box: Box) -> QgsLayoutItemMap:
    item = sheet.add(QgsLayoutItemMap(sheet.layout), box)
    item.setCrs(content.layers[0].crs())
    item.setLayers([*(content.drawn_instead or content.layers), *content.backdrop])
    item.setKeepLayerSet(True)
    item.setMapFlags(QgsLayoutItemMap.MapItemFlags())  # no labels cut by the frame
    item.setBackgroundColor(QColor(LAND))
    item.setFrameEnabled(True)
    item.setFrameStrokeColor(QColor(GRID))
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    item.setLabelMargin(QgsLayoutMeasurement(1))
    item.zoomToExtent(content.extent)
    return item


def _with_overview(box: Box) -> tuple[Box, Box, Box]:
    """The places of the map, its legend and its overview."""
    width, height = _OVERVIEW_MM
    if box.height > box.width:
        frame, below = box.cut_top(box.height - height - 2, 2)
        corner, key = below.cut_left(max(width, below.width - width - 4), 4)
    else:
        frame, beside = box.cut_left(box.width - width - 3, 3)
        key, corner = beside.cut_top(beside.height - max(height, 0.5 * beside.height))
    return frame, key, corner


def _beside_the_city(legend: QgsLayoutItemLegend, city: QgsRectangle, box: Box, below: bool) -> tuple[Box, Box]:
    """The map's frame, and the legend on the side that leaves the city largest."""

    def scale_in(frame: Box) -> float:
        return min(frame.width / city.width(), frame.height / city.height())

    column = measured(legend, 1)
    beside = box.cut_left(box.width - max(column.width(), 30) - 4, 4)
    under = box.cut_top(box.height - max(spread(legend, box.width), _EVEN_LEGEND_MM if below else 0) - 2, 2)
    if below or column.height() > box.height or scale_in(under[0]) >= scale_in(beside[0]):
        return under
    measured(legend, 1)
    return beside
