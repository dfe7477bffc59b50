"""A map's legend, which lists only what the map draws."""

from __future__ import annotations

from qgis.core import (
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutUtils,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapHitTest,
    QgsMapLayerLegendUtils,
)
from qgis.PyQt.QtCore import QSizeF

from ...catalogue.colours import INK
from ...compat import present
from ..content import Map
from .sheet import Sheet
from .typesetting import font, shortened, text_format, verbatim

_LEGEND_SIZE = 7
_LABEL_WIDTH = 40.0


def measured(legend: QgsLayoutItemLegend, columns: int) -> QSizeF:
    legend.setColumnCount(columns)
    legend.setSplitLayer(len(present(present(legend.model()).rootGroup()).children()) == 1)
    context = QgsLayoutUtils.createRenderContextForLayout(legend.layout(), None)
    return QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize(context)


def new_legend(sheet: Sheet, item: QgsLayoutItemMap) -> QgsLayoutItemLegend:
    legend = QgsLayoutItemLegend(sheet.layout)
    part = QgsLegendStyle.Style
    legend.setAutoUpdateModel(False)
    legend.setLinkedMap(item)
    legend.setResizeToContents(False)
    legend.setBackgroundEnabled(False)
    legend.setBoxSpace(0)
    legend.setColumnSpace(4)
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


def list_shown(legend: QgsLayoutItemLegend, item: QgsLayoutItemMap, content: Map) -> None:
    """Fill the legend with the symbols that the map draws."""
    listed = [*content.layers, *content.ground]
    settings = item.mapSettings(item.extent(), item.rect().size() * 4, 4 * 25.4, True)
    settings.setLayers(listed)
    drawn = QgsMapHitTest(settings)
    drawn.run()
    model = present(legend.model())
    root = present(model.rootGroup())
    root.removeAllChildren()
    # The longest last, which lets the columns come out even.
    for layer in sorted(listed, key=lambda one: len(present(one.renderer()).legendSymbolItems())):
        symbols = present(layer.renderer()).legendSymbolItems()
        keys = [one.ruleKey() for one in symbols]
        is_drawn = [bool(key) and (content.follows_atlas or drawn.legendKeyVisible(key, layer)) for key in keys]
        if not any(is_drawn):
            continue
        # Samples of size belong to no rule.
        shown = [index for index, key in enumerate(keys) if is_drawn[index] or not key]
        node = present(root.addLayer(layer))
        for index in shown:
            label = shortened(symbols[index].label() or layer.name(), _LABEL_WIDTH, _LEGEND_SIZE)
            QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, index, verbatim(label))
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, shown)
        headed = len(symbols) > 1 or bool(symbols[0].label())
        QgsLegendRenderer.setNodeLegendStyle(
            node, QgsLegendStyle.Style.Subgroup if headed else QgsLegendStyle.Style.Hidden
        )
        model.refreshLayerLegend(node)


def spread(legend: QgsLayoutItemLegend, width: float) -> float:
    """Set it in as many columns as fit this width, and give its height."""
    sizes = {columns: measured(legend, columns) for columns in range(1, 2 + int(width // 40))}
    fitting = [columns for columns, size in sizes.items() if size.width() <= width] or [1]
    return measured(legend, min(fitting, key=lambda columns: round(sizes[columns].height()))).height()
