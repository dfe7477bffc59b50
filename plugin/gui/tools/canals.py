"""Pick a canal or a bridge, and pick the two ends of a route."""

from __future__ import annotations

from math import inf

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY
from qgis.gui import QgsMapMouseEvent
from qgis.PyQt.QtCore import pyqtSignal

from ..widgets import BLUE
from ..workspace import Workspace
from .base import Tool


class PickTool(Tool):
    picked = pyqtSignal(str, int)  # the table and the feature's id; no table for a click on nothing

    def activate(self) -> None:
        super().activate()
        self.workspace.show(None)

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        self._highlight("hover", *self._hit(event), "#80ddaa33")

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        table, feature = self._hit(event)
        self._highlight("picked", table, feature, "#d0ddaa33")
        self.picked.emit(table, feature.id() if feature is not None else 0)

    def _hit(self, event: QgsMapMouseEvent) -> tuple[str, QgsFeature | None]:
        # From afar every click is near a bridge, and no canal could be picked.
        for table, most_m in (("structures", 12), ("waterways", inf)):
            if (feature := self.under(event, table, most_m)) is not None:
                return table, feature
        return "", None

    def _highlight(self, name: str, table: str, feature: QgsFeature | None, colour: str) -> None:
        self.draw(name, None if feature is None else feature.geometry(), colour, 20 if table == "structures" else 9)


class RouteTool(Tool):
    ends_picked = pyqtSignal(QgsPointXY, QgsPointXY)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._start: QgsPointXY | None = None

    def clear(self) -> None:
        self._start = None
        super().clear()

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        start = self._start
        spot = self.spot(event)
        if start is None:
            self.clear()
            self._start = spot
            self.draw("ends", QgsGeometry.fromPointXY(spot), BLUE, 14)
        else:
            self._start = None
            self.draw("ends", QgsGeometry.fromMultiPointXY([start, spot]), BLUE, 14)
            self.ends_picked.emit(start, spot)
