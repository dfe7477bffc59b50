"""What our map tools share: they work in the study's metres, and leave nothing on the canvas."""

from __future__ import annotations

from math import inf
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QPushButton

from ..widgets import button
from ..workspace import Workspace

POINT = QgsWkbTypes.GeometryType.PointGeometry
JOIN_WITHIN_M = 100  # the engine joins no place that lies farther from the water

_GRAB_PIXELS = 10


class Tool(QgsMapTool):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.iface.mapCanvas())
        self.workspace = workspace
        self.setParent(workspace)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._bands: dict[str, QgsRubberBand] = {}
        workspace.study_changed.connect(self.put_down)

    def switch(self, text: str, picture: str = "", primary: bool = False) -> QPushButton:
        """The button that takes the tool up, and puts it down."""
        made = button(text, self._toggle, primary, picture)
        made.setCheckable(True)
        self.setButton(made)
        return made

    def put_down(self) -> None:
        if self.canvas().mapTool() is self:
            self.workspace.iface.actionPan().trigger()

    def deactivate(self) -> None:
        self.clear()
        super().deactivate()

    def crs(self) -> QgsCoordinateReferenceSystem:
        return self.workspace.layers["waterways"].crs()

    def spot(self, event: QgsMapMouseEvent) -> QgsPointXY:
        """Where the mouse is; off the edge of the study's CRS, a point that is near nothing."""
        transform = QgsCoordinateTransform(
            self.canvas().mapSettings().destinationCrs(), self.crs(), QgsProject.instance()
        )
        try:
            return transform.transform(event.mapPoint())
        except QgsCsException:
            return QgsPointXY(1e12, 1e12)

    def under(self, event: QgsMapMouseEvent, table: str, most_m: float = inf) -> QgsFeature | None:
        layer = self.workspace.layers[table]
        around = QgsGeometry.fromPointXY(event.mapPoint())
        box = around.boundingBox().buffered(_GRAB_PIXELS * self.canvas().mapUnitsPerPixel())
        return nearest(layer, self.spot(event), min(self.toLayerCoordinates(layer, box).width() / 2, most_m))

    def draw(self, name: str, geometry: QgsGeometry | None, colour: str = "", width: int = 3) -> None:
        """Show a geometry in place of the last one of this name. The colour may be #AARRGGBB."""
        if name in self._bands:
            self.canvas().scene().removeItem(self._bands.pop(name))
        if geometry is None or geometry.isEmpty():
            return
        band = self._bands[name] = QgsRubberBand(self.canvas(), geometry.type())
        band.setColor(QColor(colour))
        band.setWidth(width)
        if geometry.type() == POINT:
            band.setIcon(QgsRubberBand.IconType.ICON_CIRCLE)
            band.setIconSize(width)
            band.setStrokeColor(QColor("white"))
            band.setWidth(2 if width > 8 else 1)
        band.setToGeometry(geometry, self.crs())

    def clear(self) -> None:
        for name in list(self._bands):
            self.draw(name, None)

    def _toggle(self) -> None:
        if self.canvas().mapTool() is self:
            self.put_down()
        else:
            self.canvas().setMapTool(self)
            self.canvas().setFocus()


def nearest(layer: QgsVectorLayer, spot: QgsPointXY, within_m: float) -> QgsFeature | None:
    here = QgsGeometry.fromPointXY(spot)
    request = QgsFeatureRequest().setFilterRect(QgsRectangle(spot, spot).buffered(within_m))
    found = [(feature.geometry().distance(here), feature) for feature in layer.getFeatures(request)]
    distance_m, feature = min(found, key=lambda pair: pair[0], default=(0, None))
    return feature if distance_m <= within_m else None


def go_to(canvas: QgsMapCanvas, geometry: QgsGeometry, crs: Any, *, around_m: float = 120) -> None:
    """Zoom to a geometry in metres, and flash it."""
    transform = QgsCoordinateTransform(crs, canvas.mapSettings().destinationCrs(), QgsProject.instance())
    canvas.setExtent(transform.transformBoundingBox(geometry.boundingBox().buffered(around_m)))
    canvas.refresh()
    if around_m:
        canvas.flashGeometries([geometry], crs)
