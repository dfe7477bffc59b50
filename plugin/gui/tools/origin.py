"""Click where the goods start: a depot of the study, or a spot that becomes a street depot."""

from __future__ import annotations

from qgis.core import QgsGeometry
from qgis.gui import QgsMapMouseEvent
from qgis.PyQt.QtCore import pyqtSignal

from ...catalogue.messages import tr
from ...layers import title_of, value_of
from .base import Tool, street_name_near
from .places import STREET_DEPOT, add_place


class OriginTool(Tool):
    picked = pyqtSignal(str)  # the depot's id

    def activate(self) -> None:
        super().activate()
        self.workspace.show(None)

    def moved(self, event: QgsMapMouseEvent) -> None:
        depot = self.under(event, "depots")
        self.show_tip(tr("A new street depot here") if depot is None else title_of(depot), event)

    def clicked(self, event: QgsMapMouseEvent) -> None:
        if (depot := self.under(event, "depots")) is not None:
            key = value_of(depot, "id")
        else:
            spot = self.spot(event)
            name = street_name_near(spot, self.workspace.layers["streets"]) or str(tr("Origin"))
            with self.workspace.layers.editing("depots", tr("Draw a place")) as layer:
                key = add_place(layer, STREET_DEPOT, QgsGeometry.fromPointXY(spot), {"name": name})
        self.put_down()
        self.picked.emit(key)
