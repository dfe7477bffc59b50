"""A map with all that belongs to it: legend, scale bar, north arrow and credits."""

from __future__ import annotations

from math import floor, log10
from pathlib import Path

from qgis.core import (
    QgsBasicNumericFormat,
    QgsLayerTreeLayer,
    QgsLayoutItem,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutUtils,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsLineSymbol,
    QgsMapHitTest,
    QgsMapLayerLegendUtils,
    QgsRectangle,
    QgsScaleBarSettings,
    QgsUnitTypes,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor

from ..charts import NORTH_ARROW
from ..content import Map
from ..house_style import INK, LAND, MUTED, RULE
from ..words import Words
from .discs import set_shifts
from .sheet import Box, Sheet
from .typesetting import font, shortened, text_format, text_height, verbatim

_CAPTION_SIZE = 6.5
_LEGEND_SIZE = 7
_LABEL_WIDTH = 31.0
_GAP = 5.0


def add_map(sheet: Sheet, content: Map, box: Box, say: Words, folder: Path, spare: Box | None = None) -> float:
    """The legend stands at the foot of ``spare`` if it fits, and then this gives the height that it takes there."""
    height = text_height(content.caption, box.width, _CAPTION_SIZE) + 0.5
    box, caption = box.cut_top(box.height - height - 1.2, 1.2)
    sheet.label(content.caption, caption, _CAPTION_SIZE, MUTED)
    item = _map(sheet, content, box)
    legend = sheet.add(_legend(sheet, item), box)
    _list_shown(legend, item, content, say)
    frame = box
    taken = 0.0
    height = _measured(legend, 2).height() + 6 * content.follows_atlas  # each sheet fills its columns anew
    if spare is not None and height + _GAP <= spare.height:
        key = spare.cut_top(spare.height - height)[1]
        taken = height + _GAP
        sheet.rectangle(key._replace(y=key.y - 2, height=0.2), RULE)
        sheet.place(legend, key)
    else:
        for _ in range(2):  # making room for the legend shifts what the map shows
            frame, key = _beside_the_city(legend, content.extent, box)
            sheet.place(item, frame)
            item.zoomToExtent(content.extent)
            sheet.place(legend, key)
            _list_shown(legend, item, content, say)
    for furniture in (_scale_bar(sheet, item, frame, content), _north_arrow(sheet, item, frame, folder)):
        item.addLabelBlockingItem(furniture)
    if content.follows_atlas:
        item.setAtlasDriven(True)
        item.setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Auto)
        item.setAtlasMargin(0.12)
        legend.setLegendFilterByMapEnabled(True)
    else:
        set_shifts(item, content.discs, content.disc_mm)
    return taken


def _map(sheet: Sheet, content: Map, box: Box) -> QgsLayoutItemMap:
    item = sheet.add(QgsLayoutItemMap(sheet.layout), box)
    item.setCrs(content.layers[0].crs())
    areas = [one for one in content.layers if one.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry]
    above = content.drawn_instead or [one for one in content.layers if one not in areas]
    item.setLayers([*above, *content.backdrop, *areas])
    item.setKeepLayerSet(True)
    item.setMapFlags(QgsLayoutItemMap.MapItemFlags())  # no labels cut by the frame
    item.setBackgroundColor(QColor(LAND))
    item.setFrameEnabled(True)
    item.setFrameStrokeColor(QColor(RULE))
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    item.setLabelMargin(QgsLayoutMeasurement(1))
    item.zoomToExtent(content.extent)
    return item


def _beside_the_city(legend: QgsLayoutItemLegend, city: QgsRectangle, box: Box) -> tuple[Box, Box]:
    """The map's frame, and the legend on the side that the city needs least."""
    if city.width() / city.height() > 0.95 * box.width / box.height:
        height = _measured(legend, int(box.width // (_LABEL_WIDTH + 10))).height()
        return box.cut_top(box.height - height - 3, 3)
    return box.cut_left(box.width - max(_measured(legend, 1).width(), 30) - 4, 4)


def _measured(legend: QgsLayoutItemLegend, columns: int) -> QSizeF:
    legend.setColumnCount(columns)
    legend.setSplitLayer(len(legend.model().rootGroup().children()) == 1)
    context = QgsLayoutUtils.createRenderContextForLayout(legend.layout(), None)
    return QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize(context)


def _legend(sheet: Sheet, item: QgsLayoutItemMap) -> QgsLayoutItemLegend:
    legend = QgsLayoutItemLegend(sheet.layout)
    part = QgsLegendStyle.Style
    legend.setAutoUpdateModel(False)
    legend.setLinkedMap(item)
    legend.setResizeToContents(False)
    legend.setBackgroundEnabled(False)
    legend.setBoxSpace(0)
    legend.setColumnSpace(8)
    legend.setSymbolWidth(6)
    legend.setSymbolHeight(2.8)
    legend.setMaximumSymbolSize(7)
    for name, bold, space in ((part.Subgroup, True, 2.6), (part.SymbolLabel, False, 0), (part.Symbol, False, 1.3)):
        style = legend.style(name)
        if hasattr(style, "setTextFormat"):  # from QGIS 3.30
            style.setTextFormat(text_format(_LEGEND_SIZE, INK, bold))
        else:
            style.setFont(font(_LEGEND_SIZE, bold))
        style.setMargin(QgsLegendStyle.Side.Top, space)
        legend.setStyle(name, style)
    return legend


def _list_shown(legend: QgsLayoutItemLegend, item: QgsLayoutItemMap, content: Map, say: Words) -> None:
    """Fill the legend with the symbols that the map draws, in the report's language."""
    settings = item.mapSettings(item.extent(), item.rect().size() * 4, 4 * 25.4, True)
    settings.setLayers(list(content.layers))
    drawn = QgsMapHitTest(settings)
    drawn.run()
    model = legend.model()
    model.rootGroup().removeAllChildren()
    # The longest last, which lets the columns come out even.
    for layer in sorted(content.layers, key=lambda one: len(one.renderer().legendSymbolItems())):
        symbols = layer.renderer().legendSymbolItems()
        keys = [one.ruleKey() for one in symbols]
        is_drawn = [bool(key) and (content.follows_atlas or drawn.legendKeyVisible(key, layer)) for key in keys]
        if not any(is_drawn):
            continue
        # Samples of size belong to no rule.
        shown = [index for index, key in enumerate(keys) if is_drawn[index] or not key]
        node: QgsLayerTreeLayer = model.rootGroup().addLayer(layer)
        for index in shown:
            label = shortened(say.phrase(symbols[index].label() or layer.name()), _LABEL_WIDTH, _LEGEND_SIZE)
            QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, index, verbatim(label))
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, shown)
        headed = len(symbols) > 1 or bool(symbols[0].label())
        QgsLegendRenderer.setNodeLegendStyle(
            node, QgsLegendStyle.Style.Subgroup if headed else QgsLegendStyle.Style.Hidden
        )
        model.refreshLayerLegend(node)


def _scale_bar(sheet: Sheet, item: QgsLayoutItemMap, frame: Box, content: Map) -> QgsLayoutItem:
    bar = QgsLayoutItemScaleBar(sheet.layout)
    bar.setStyle("Line Ticks Up")
    bar.setLinkedMap(item)
    bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceMeters)
    bar.setUnitLabel("m")
    bar.setNumberOfSegments(1)
    bar.setNumberOfSegmentsLeft(0)
    most_m = item.extent().width() * 30 / frame.width
    power = 10 ** floor(log10(most_m))
    bar.setUnitsPerSegment(max(step * power for step in (1, 2, 5) if step * power <= most_m))
    if content.follows_atlas:
        bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
        bar.setMinimumBarWidth(12)
        bar.setMaximumBarWidth(30)
    bar.setNumericFormat(_plain_numbers())
    bar.setHeight(1.2)
    bar.setLabelBarSpace(0.8)
    bar.setBoxContentSpace(1)
    bar.setTextFormat(text_format(6.5, INK))
    for set_symbol in (bar.setLineSymbol, bar.setDivisionLineSymbol):
        set_symbol(QgsLineSymbol.createSimple({"line_color": INK, "line_width": "0.25"}))
    bar.setBackgroundEnabled(True)
    bar.setBackgroundColor(QColor(LAND))
    sheet.add(bar, Box(frame.x + 2, frame.bottom - 8, 20, 6))
    bar.refresh()
    bar.resizeToMinimumWidth()
    return bar


def _plain_numbers() -> QgsBasicNumericFormat:
    numbers = QgsBasicNumericFormat()
    numbers.setShowThousandsSeparator(False)  # it would follow the language of QGIS, not the report's
    return numbers


def _north_arrow(sheet: Sheet, item: QgsLayoutItemMap, frame: Box, folder: Path) -> QgsLayoutItem:
    file = folder / "north.svg"
    file.write_text(NORTH_ARROW, encoding="utf-8")
    arrow = sheet.picture(file, Box(frame.right - 7, frame.y + 2.5, 4.5, 9))
    arrow.setLinkedMap(item)
    arrow.setBackgroundEnabled(True)
    arrow.setBackgroundColor(QColor(LAND))
    return arrow
