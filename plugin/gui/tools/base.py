"""What our map tools share: they work in the study's metres, and leave nothing on the canvas."""

from __future__ import annotations

from math import inf

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QKeyEvent
from qgis.PyQt.QtWidgets import QLabel, QPushButton

from ...catalogue.colours import INK, PAPER, VESSEL
from ...compat import TransformException, current_project, present
from ...layers import value_of
from ..state.workspace import Workspace
from ..widgets import button, guarded, note
from .sketch import Sketch

BRIDGE_WITHIN_M = 12  # from afar every click is near a bridge, and no canal could be picked
JOIN_WITHIN_M = 100  # the engine joins no place that lies farther from the water

_GRAB_PIXELS = 10
_NAMED_AFTER_WITHIN_M = 200


class Tool(QgsMapTool):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.canvas)
        self.map = workspace.canvas
        self.tip: QLabel | None = None
        self.workspace = workspace
        self.setParent(workspace)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._sketch = Sketch(self.map)
        workspace.study_changed.connect(self.put_down)

    def switch(self, text: str, picture: str = "", primary: bool = False) -> QPushButton:
        """The button that takes the tool up, and puts it down."""
        made = button(text, self._toggle, primary, picture)
        made.setCheckable(True)
        self.setButton(made)
        return made

    def put_down(self) -> None:
        if self.map.mapTool() is self:
            present(self.workspace.iface.actionPan()).trigger()

    def deactivate(self) -> None:
        self.clear()
        if self.tip is not None:
            self.tip.deleteLater()
            self.tip = None
        super().deactivate()

    def moved(self, event: QgsMapMouseEvent) -> None:
        """The mouse has moved."""

    def clicked(self, event: QgsMapMouseEvent) -> None:
        """The left button was let go."""

    def finish(self) -> None:
        """The right button was let go."""
        self.put_down()

    def canvasMoveEvent(self, event: QgsMapMouseEvent | None) -> None:
        self.moved(present(event))

    def canvasReleaseEvent(self, event: QgsMapMouseEvent | None) -> None:
        if present(event).button() == Qt.MouseButton.LeftButton:
            guarded(lambda: self.clicked(present(event)))
        else:
            self.finish()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if present(event).key() == Qt.Key.Key_Escape:
            self.put_down()

    def show_tip(self, text: str, event: QgsMapMouseEvent) -> None:
        """A label beside the mouse."""
        if self.tip is None:
            self.tip = note()
            self.tip.setWordWrap(False)
            self.tip.setParent(self.map)
            self.tip.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            self.tip.setStyleSheet(f"background: {PAPER}; color: {INK}; border: 1px solid {VESSEL}; padding: 4px")
        self.tip.setText(text)
        self.tip.adjustSize()
        room = self.map.size() - self.tip.size()
        at = event.pixelPoint()
        self.tip.move(min(at.x() + 20, room.width()), min(at.y() + 20, room.height()))
        self.tip.setVisible(bool(text))

    def crs(self) -> QgsCoordinateReferenceSystem:
        return self.workspace.layers["waterways"].crs()

    def spot(self, event: QgsMapMouseEvent) -> QgsPointXY:
        """Where the mouse is; off the edge of the study's CRS, a point that is near nothing."""
        transform = QgsCoordinateTransform(self.map.mapSettings().destinationCrs(), self.crs(), current_project())
        try:
            return transform.transform(event.mapPoint())
        except TransformException:
            return QgsPointXY(1e12, 1e12)

    def under(self, event: QgsMapMouseEvent, table: str, most_m: float = inf) -> QgsFeature | None:
        layer = self.workspace.layers[table]
        around = QgsGeometry.fromPointXY(event.mapPoint())
        box = around.boundingBox().buffered(_GRAB_PIXELS * self.map.mapUnitsPerPixel())
        return nearest(layer, self.spot(event), min(self.toLayerCoordinates(layer, box).width() / 2, most_m))

    def draw(self, name: str, geometry: QgsGeometry | None, colour: str = "", width: int = 3) -> None:
        self._sketch.draw(name, geometry, self.crs(), colour, width)

    def clear(self) -> None:
        self._sketch.clear()

    def _toggle(self) -> None:
        if self.map.mapTool() is self:
            self.put_down()
        else:
            self.map.setMapTool(self)
            self.map.setFocus()


def nearest(layer: QgsVectorLayer, spot: QgsPointXY, within_m: float, *, named: bool = False) -> QgsFeature | None:
    here = QgsGeometry.fromPointXY(spot)
    request = QgsFeatureRequest().setFilterRect(QgsRectangle(spot, spot).buffered(within_m))
    features = (feature for feature in layer.getFeatures(request) if not named or value_of(feature, "name"))
    found = [(feature.geometry().distance(here), feature) for feature in features]
    distance_m, feature = min(found, key=lambda pair: pair[0], default=(0, None))
    return feature if distance_m <= within_m else None


def street_name_near(spot: QgsPointXY, streets: QgsVectorLayer) -> str | None:
    street = nearest(streets, spot, _NAMED_AFTER_WITHIN_M, named=True)
    return None if street is None else str(value_of(street, "name"))


def go_to(
    canvas: QgsMapCanvas, geometry: QgsGeometry, crs: QgsCoordinateReferenceSystem, *, around_m: float = 120
) -> None:
    """Zoom to a geometry in metres, and flash it."""
    transform = QgsCoordinateTransform(crs, canvas.mapSettings().destinationCrs(), current_project())
    canvas.setExtent(transform.transformBoundingBox(geometry.boundingBox().buffered(around_m)))
    canvas.refresh()
    if around_m:
        canvas.flashGeometries([geometry], crs)
