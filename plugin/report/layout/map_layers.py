"""The layers on a report's maps: the stored styles, set in the report's type."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsFontMarkerSymbolLayer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsPointXY,
    QgsProperty,
    QgsRectangle,
    QgsRenderContext,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QPointF
from qgis.PyQt.QtGui import QColor

from ...cartography.result_file import TABLE_PROPERTY, ResultFile
from ...catalogue.colours import INK, PAPER
from ...compat import LINE, present
from ...layers import open_table
from .discs import let_shift
from .old_names import CHARACTER, FILL_COLOUR
from .typesetting import family, font

_LEAST_SIDE_M = 300
_SAME_NAME_APART_MM = 45
_STREET_NAMES_UNTIL_SCALE = 13_000
_SHORTEST_NAMED_STREET_MM = 22


class MapLayers:
    """Opens each layer once, and keeps them for the project that the layouts go into."""

    def __init__(self) -> None:
        self._opened: dict[tuple[str, ...], QgsVectorLayer] = {}

    def all(self) -> list[QgsVectorLayer]:
        return list(self._opened.values())

    def get(self, file: ResultFile, table: str, title: str, where: str = "", variant: str = "") -> QgsVectorLayer:
        """A caller that restyles the layer names its ``variant``."""
        key = (str(file.path), table, title, where, variant)
        if key not in self._opened:
            layer = self._opened[key] = file.layer(table, title, where)
            layer.setReadOnly(True)
            _at_rest(layer)
            _set_type(layer)
        return self._opened[key]

    def keep(self, layer: QgsVectorLayer) -> QgsVectorLayer:
        self._opened[layer.id(),] = layer
        return layer


def equals(field: str, value: object) -> str:
    """A filter in a GeoPackage's SQL. It goes in the layer's address, where a bar would start an option."""
    text = str(value).replace("'", "''").replace("|", "' || char(124) || '")
    return f"""("{field}" = '{text}')"""


def one_of(field: str, values: Iterable[object]) -> str:
    return " OR ".join(equals(field, value) for value in values) or "0"


def places_of(layer: QgsVectorLayer) -> dict[str, QgsPointXY]:
    """By id."""
    return {one["id"]: one.geometry().centroid().asPoint() for one in layer.getFeatures() if one.hasGeometry()}


def _at_rest(layer: QgsVectorLayer) -> None:
    """Paper does not play the day, so nothing moves; and the arrows of a whole day's routes would be a tangle."""
    left_out = ("GeometryGenerator", "MarkerLine") if present(layer.temporalProperties()).isActive() else ()
    present(layer.temporalProperties()).setIsActive(False)
    for symbol in present(layer.renderer()).symbols(QgsRenderContext()):
        for index in reversed(range(symbol.symbolLayerCount())):
            if symbol.symbolLayer(index).layerType() in left_out:
                symbol.deleteSymbolLayer(index)


def _label_settings(layer: QgsVectorLayer) -> QgsPalLayerSettings:
    """The layer may have come without its style."""
    labeling = layer.labeling()
    return QgsPalLayerSettings() if labeling is None else QgsPalLayerSettings(labeling.settings())


def _set_type(layer: QgsVectorLayer) -> None:
    if layer.labeling() is not None:
        settings = _label_settings(layer)
        style = settings.format()
        chosen = font(style.size(), style.font().bold())
        chosen.setItalic(style.font().italic())
        style.setFont(chosen)
        style.setNamedStyle("")
        style.setSize(min(style.size() - 0.5, 7))
        settings.setFormat(style)
        thinning = settings.thinningSettings()
        if layer.customProperty(TABLE_PROPERTY) == "streets":
            # Straight, and only on long stretches: curving and thinning thousands of names takes seconds a map.
            settings.minimumScale = _STREET_NAMES_UNTIL_SCALE
            settings.placement = QgsPalLayerSettings.Placement.Line
            thinning.setMinimumFeatureSize(_SHORTEST_NAMED_STREET_MM)
        elif layer.geometryType() == LINE and hasattr(thinning, "setAllowDuplicateRemoval"):  # from QGIS 3.44
            thinning.setAllowDuplicateRemoval(True)
            thinning.setMinimumDistanceToDuplicate(_SAME_NAME_APART_MM)
        layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def _by_id(texts: Mapping[str, str]) -> str:
    pairs = ", ".join(QgsExpression.quotedString(text) for pair in texts.items() for text in pair)
    return f"""coalesce(map_get(map({pairs}), "id"), '')"""


def relabel(layer: QgsVectorLayer, labels: Mapping[str, str], size: float = 7) -> QgsVectorLayer:
    """Label the features with these ids, each beside its symbol, and no others."""
    settings = _label_settings(layer)
    settings.fieldName = _by_id(labels)
    settings.isExpression = True
    settings.autoWrapLength = 0
    settings.placement = QgsPalLayerSettings.Placement.OrderedPositionsAroundPoint
    settings.offsetType = QgsPalLayerSettings.OffsetType.FromSymbolBounds
    settings.dist = 0.4
    settings.xOffset = settings.yOffset = 0
    settings.priority = 10
    settings.obstacleSettings().setIsObstacle(True)  # no canal's name over a symbol
    settings.obstacleSettings().setFactor(2)
    style = settings.format()
    style.setSize(size)
    settings.setFormat(style)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
    return layer


def numbered(layer: QgsVectorLayer, numbers: Mapping[str, str], light_when: str = "false") -> QgsVectorLayer:
    """Print a number inside each marker where, unlike a label, it is never left out."""
    for symbol in present(layer.renderer()).symbols(QgsRenderContext()):
        digits = QgsFontMarkerSymbolLayer(family(), "", 2.2, QColor(INK))
        digits.setFontStyle("Bold")
        digits.setOffset(QPointF(0, -0.3))
        for key, expression in (
            (CHARACTER, _by_id(numbers)),
            (FILL_COLOUR, f"if({light_when}, '{PAPER}', '{INK}')"),
        ):
            digits.setDataDefinedProperty(key, QgsProperty.fromExpression(expression))
        symbol.appendSymbolLayer(digits)
    return let_shift(layer)


def dot(colour: str, size: float, rim: str = "", rim_width: float = 0) -> QgsMarkerSymbol:
    look = {"color": colour, "size": str(size), "outline_color": rim, "outline_width": str(rim_width)}
    return present(QgsMarkerSymbol.createSimple({**look, "outline_style": "solid" if rim else "no"}))


def stroke(colour: str, width: float, *, dashed: bool = False) -> QgsLineSymbol:
    look = {"line_color": colour, "line_width": str(width), "joinstyle": "round", "customdash": "1.6;0.9"}
    look |= {"capstyle": "flat" if dashed else "round", "use_custom_dash": "1" if dashed else "0"}
    return present(QgsLineSymbol.createSimple(look))


def patch(colour: str = "", rim: str = "", rim_width: float = 0.25) -> QgsFillSymbol:
    """An area, filled or with a dashed rim or both."""
    look = {"color": colour, "style": "solid" if colour else "no", "outline_color": rim}
    look |= {"outline_style": "dash" if rim else "no", "outline_width": str(rim_width)}
    return present(QgsFillSymbol.createSimple(look))


def redraw(layer: QgsVectorLayer, *rules: tuple[str, str, QgsSymbol]) -> QgsVectorLayer:
    """Each rule is a label, a filter and a symbol."""
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))
    return layer


def extent_of(file: ResultFile, table: str, where: str = "true") -> QgsRectangle:
    """Of the features for which an expression holds."""
    features = open_table(file.path, table).getFeatures(QgsFeatureRequest().setFilterExpression(where))
    return around(feature.geometry().boundingBox() for feature in features if feature.hasGeometry())


def around(boxes: Iterable[QgsRectangle]) -> QgsRectangle:
    found = [box for box in boxes if not box.isNull()]
    if not found:
        return QgsRectangle()
    west = min(box.xMinimum() for box in found)
    south = min(box.yMinimum() for box in found)
    return QgsRectangle(west, south, max(box.xMaximum() for box in found), max(box.yMaximum() for box in found))


def with_margin(box: QgsRectangle) -> QgsRectangle:
    side = max(box.width(), box.height())
    return box.buffered(0.07 * side + max(_LEAST_SIDE_M - side, 0) / 2)
