"""Outline the area of a new study, or the area to supply."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsGeometry, QgsPointXY
from qgis.gui import QgsMapMouseEvent
from qgis.PyQt.QtCore import pyqtSignal

from ...catalogue.colours import VESSEL, translucent
from ..state.workspace import Workspace
from .base import Tool


class AreaTool(Tool):
    drawn = pyqtSignal(QgsGeometry)  # in the canvas's CRS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._corners: list[QgsPointXY] = []

    def crs(self) -> QgsCoordinateReferenceSystem:
        return self.map.mapSettings().destinationCrs()

    def clear(self) -> None:
        self._corners = []
        super().clear()

    def in_study(self, area: QgsGeometry) -> QgsGeometry:
        moved = QgsGeometry(area)
        moved.transform(QgsCoordinateTransform(self.crs(), super().crs(), self.workspace.project))
        return moved

    def moved(self, event: QgsMapMouseEvent) -> None:
        if self._corners:
            self.draw("area", QgsGeometry.fromPolygonXY([[*self._corners, event.mapPoint()]]), translucent(VESSEL, 0.3))

    def clicked(self, event: QgsMapMouseEvent) -> None:
        self._corners.append(event.mapPoint())

    def finish(self) -> None:
        corners = self._corners
        self.put_down()
        if len(corners) >= 3:
            self.drawn.emit(QgsGeometry.fromPolygonXY([corners]).makeValid())
