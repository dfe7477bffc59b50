"""Shapes that lie over the map for a while, and are in no layer."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtGui import QColor

from ...catalogue.colours import PAPER
from ...compat import POINT, present


class Sketch:
    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self._bands: dict[str, QgsRubberBand] = {}

    def draw(
        self, name: str, geometry: QgsGeometry | None, crs: QgsCoordinateReferenceSystem, colour: str, width: int
    ) -> None:
        """Show a geometry in place of the last one of this name. The colour may be #AARRGGBB."""
        self._erase(name)
        if geometry is None or geometry.isEmpty():
            return
        band = self._bands[name] = QgsRubberBand(self._canvas, geometry.type())
        band.setColor(QColor(colour))
        band.setWidth(width)
        if geometry.type() == POINT:
            band.setIcon(QgsRubberBand.IconType.ICON_CIRCLE)
            band.setIconSize(width)
            band.setStrokeColor(QColor(PAPER))
            band.setWidth(2 if width > 8 else 1)
        band.setToGeometry(geometry, crs)

    def clear(self) -> None:
        for name in list(self._bands):
            self._erase(name)

    def _erase(self, name: str) -> None:
        if name in self._bands:
            present(self._canvas.scene()).removeItem(self._bands.pop(name))
