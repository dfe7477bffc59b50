"""Click two points for the route between them, or the reason that there is none."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ...catalogue.messages import tr
from ...layers import open_table, write_table
from ..live_reach import LiveReach
from ..tools.canals import RouteTool
from ..widgets import AMBER, RED, note, say
from ..workspace import Workspace


class RouteFinder(QWidget):
    def __init__(self, workspace: Workspace, reach: LiveReach) -> None:
        super().__init__()
        self.workspace = workspace
        self.reach = reach
        self.tool = RouteTool(workspace)
        self.answer = note()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tool.switch(tr("Click two points"), "mActionMeasure"))
        layout.addWidget(self.answer)
        self.tool.ends_picked.connect(self._ask)
        self.tool.deactivated.connect(self._forget)
        self.answer.hide()

    def _forget(self) -> None:
        self.workspace.jobs.drop("route")
        say(self.answer, "")

    def _ask(self, start: QgsPointXY, end: QgsPointXY) -> None:
        folder = self.workspace.scratch_folder()
        ends = ["--from", self._written(start, "A", folder), "--to", self._written(end, "B", folder)]
        chosen = [f"--class={self.reach.vessel_class}"] if self.reach.vessel_class else []
        arguments = ["matrix", self.workspace.study, "-o", folder / "route.gpkg", *ends, *chosen, *self.reach.options]
        say(self.answer, tr("Looking for a route…"))
        self.workspace.ask("route", arguments, self._show, lambda error: say(self.answer, str(error)))

    def _written(self, spot: QgsPointXY, name: str, folder: Path) -> Path:
        layer = QgsVectorLayer("Point?field=id:string", name, "memory")
        layer.setCrs(self.tool.crs())
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromPointXY(spot))
        feature["id"] = name
        layer.dataProvider().addFeature(feature)
        write_table(layer, folder / f"{name}.gpkg", name)
        return folder / f"{name}.gpkg"

    def _show(self, result: dict[str, Any]) -> None:
        route = result["routes"][0]
        file = Path(result["output"])
        for table, colour, width in (("routes", AMBER, 6), ("blockers", RED, 22)):
            first = next(iter(open_table(file, table).getFeatures()), None)
            self.tool.draw(table, first.geometry() if first is not None else None, colour, width)
        if route["distance_m"] is None:
            say(self.answer, tr("No route for {vessel_class}. {reason}").format(**route))
        else:
            text = tr("{vessel_class}: {distance_m:.0f} m in {duration_min:.0f} min; {unverified_m:.0f} m unverified.")
            say(self.answer, text.format(**route))
