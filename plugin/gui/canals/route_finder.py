"""Click two points for the route between them, or the reason that there is none."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer

from ...catalogue.colours import ERROR, HIGHLIGHT
from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...catalogue.quantities import clock
from ...compat import present
from ...engine.runner import Event
from ...layers import open_table, write_table
from ..state.workspace import Workspace
from ..tools.canals import RouteTool
from ..widgets import Box, note, say
from .live_reach import TIDE_STEP_MIN, LiveReach


class RouteFinder(Box):
    def __init__(self, workspace: Workspace, reach: LiveReach) -> None:
        super().__init__()
        self.workspace = workspace
        self.reach = reach
        self.tool = RouteTool(workspace)
        self.answer = note()
        self.add(self.tool.switch(tr("Click two points"), "mActionMeasure"), self.answer)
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
        if (step := self.reach.tide_step) is not None:
            chosen.append(f"--depart={clock(TIDE_STEP_MIN * step)}")
        options = [*ends, *chosen, *self.reach.day_options]
        arguments = ["matrix", self.workspace.study, "-o", folder / "route.gpkg", *options]
        say(self.answer, tr("Looking for a route…"))
        self.workspace.ask("route", arguments, self._show, lambda error: say(self.answer, str(error)))

    def _written(self, spot: QgsPointXY, name: str, folder: Path) -> Path:
        layer = QgsVectorLayer("Point?field=id:string", name, "memory")
        layer.setCrs(self.tool.crs())
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromPointXY(spot))
        feature["id"] = name
        present(layer.dataProvider()).addFeature(feature)
        write_table(layer, folder / f"{name}.gpkg", name)
        return folder / f"{name}.gpkg"

    def _show(self, result: Event) -> None:
        route = result["routes"][0]
        file = Path(result["output"])
        for table, colour, width in (("routes", HIGHLIGHT, 6), ("blockers", ERROR, 22)):
            first = next(iter(open_table(file, table).getFeatures()), None)
            self.tool.draw(table, first.geometry() if first is not None else None, colour, width)
        name = fleet_name(route["vessel_class"])
        if route["distance_m"] is None:
            say(self.answer, tr("No route for {vessel_class}. {reason}", vessel_class=name, reason=route["reason"]))
            return
        text: str = tr(
            "{vessel_class}: {distance_m:.0f} m in {duration_min:.0f} min; {unverified_m:.0f} m unverified.",
            vessel_class=name,
            distance_m=route["distance_m"],
            duration_min=route["duration_min"],
            unverified_m=route["unverified_m"],
        )
        if route.get("wait_min"):
            place = route["wait_name"] or route["wait_at"]
            wait = tr("It waits {wait_min:,.0f} min, longest at {place}.", wait_min=route["wait_min"], place=place)
            text = f"{text} {wait}"
        say(self.answer, text)
