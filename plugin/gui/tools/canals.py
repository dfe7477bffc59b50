"""Pick a canal or a bridge, and pick the two ends of a route."""

from __future__ import annotations

from math import inf

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY
from qgis.gui import QgsMapMouseEvent
from qgis.PyQt.QtCore import pyqtSignal

from ...catalogue.colours import HIGHLIGHT, VESSEL, translucent
from ..state.workspace import Workspace
from .base import BRIDGE_WITHIN_M, Tool


class PickTool(Tool):
    picked = pyqtSignal(str, int)  # the table and the feature's id; no table for a click on nothing

    def activate(self) -> None:
        super().activate()
        self.workspace.show(None)

    def moved(self, event: QgsMapMouseEvent) -> None:
        self._highlight("hover", *self._hit(event), translucent(HIGHLIGHT, 0.5))

    def clicked(self, event: QgsMapMouseEvent) -> None:
        table, feature = self._hit(event)
        self._highlight("picked", table, feature, translucent(HIGHLIGHT, 0.8))
        self.picked.emit(table, feature.id() if feature is not None else 0)

    def _hit(self, event: QgsMapMouseEvent) -> tuple[str, QgsFeature | None]:
        for table, most_m in (("structures", BRIDGE_WITHIN_M), ("waterways", inf)):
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

    def clicked(self, event: QgsMapMouseEvent) -> None:
        start = self._start
        spot = self.spot(event)
        if start is None:
            self.clear()
            self._start = spot
            self.draw("ends", QgsGeometry.fromPointXY(spot), VESSEL, 14)
        else:
            self._start = None
            self.draw("ends", QgsGeometry.fromMultiPointXY([start, spot]), VESSEL, 14)
            self.ends_picked.emit(start, spot)
