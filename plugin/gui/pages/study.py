"""The Study page: get a study, and see what is wrong with its data."""

from __future__ import annotations

from collections import Counter
from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsGeometry, QgsPointXY
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QWidget

from ... import settings
from ...catalogue.messages import tr
from ...engine.child import EngineError
from ..recipe.dialog import RecipeDialog
from ..tools.area import AreaTool
from ..tools.base import go_to
from ..widgets import Sentences, button, guarded, note, row, section
from ..workspace import Workspace
from .base import Page

_ICONS = {"error": "mIconCritical", "warning": "mIconWarning", "note": "mIconInfo"}
_MOST_LISTED = 300


class StudyPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.area_tool = AreaTool(workspace)
        self.area_tool.drawn.connect(lambda area: guarded(lambda: self._design(area)))
        self.dialog: RecipeDialog | None = None
        # QGIS zooms out to a project's first layers by itself, a moment after they are added.
        self._zoom_soon = QTimer(self, singleShot=True, interval=50, timeout=lambda: guarded(self._zoom_to_study))
        self.contents = note()
        self.verdict = note()
        self.findings = Sentences(self._zoom_to)
        self.data: QWidget = section(
            tr("The data"),
            self.contents,
            row(button(tr("Check the data"), self._inspect), button(tr("Findings on the map"), self._map_findings)),
            self.verdict,
        )
        draw = self.area_tool.switch(tr("A drawn area"), "mActionCapturePolygon")
        draw.setToolTip(tr("Click the corners, then right-click."))
        self.stack(
            note(tr("A study holds a city's canals, bridges, streets and businesses, as layers that you can edit.")),
            button(tr("Open the sample town"), self._open_sample, primary=True),
            button(tr("Open a study…"), self._open, picture="mActionFileOpen"),
            section(
                tr("Build a study from OpenStreetMap"),
                row(button(tr("The map's extent"), self._design_for_extent, picture="mActionMapIdentification"), draw),
            ),
            section(
                tr("Build a study from your own data"),
                row(
                    button(tr("The project's layers"), self._design, picture="mActionAddOgrLayer"),
                    button(tr("A recipe…"), self._build_from_file, picture="mActionFileOpen"),
                ),
            ),
            self.data,
            self.findings,
            stretched=self.findings,
        )
        workspace.study_changed.connect(self._refresh)
        workspace.study_edited.connect(self._count)
        self._refresh()

    def build(self, recipe: Path, study: Path, form: RecipeDialog | None = None) -> None:
        def open_built(result: dict[str, Any]) -> None:
            if form is not None:
                form.hide_sources()
            self.open_study(Path(result["output"]))
            if self.workspace.project.crs().isGeographic():  # a map in degrees squashes the city
                self.workspace.project.setCrs(self.workspace.layers["waterways"].crs())

        def refuse(error: EngineError) -> None:
            (self.workspace.jobs.failed.emit if form is None or error.needs_set_up else form.take_back)(error)

        server = ["--overpass-url", settings.OVERPASS.get()] if settings.OVERPASS.get() else []
        arguments = ["build", "-o", study, "--recipe", recipe, *server]
        self.workspace.start(tr("Building the study"), arguments, open_built, refuse)

    def open_study(self, study: Path) -> None:
        self.workspace.open_study(study)
        self._zoom_soon.start()
        self._inspect()

    def _zoom_to_study(self) -> None:
        layers = self.workspace.layers
        # The waterways may run far beyond the businesses.
        layer = layers["customers"] if layers["customers"].featureCount() > 1 else layers["waterways"]
        extent = QgsGeometry.fromRect(layer.extent().scaled(1.25))
        go_to(self.workspace.iface.mapCanvas(), extent, layer.crs(), around_m=0)

    def _open_sample(self) -> None:
        folders = (settings.study_folder() / f"sample-town-{number}" for number in count(1))
        folder = next(one for one in folders if not one.exists())
        folder.mkdir(parents=True)
        self.workspace.start(
            tr("Writing the sample town"),
            ["sample", folder / "sources"],
            lambda _: self.build(folder / "sources" / "recipe.toml", folder / "town.gpkg"),
        )

    def _open(self) -> None:
        if study := self.ask_file(tr("Open a study"), "GeoPackage (*.gpkg)"):
            self.open_study(study)

    def _build_from_file(self) -> None:
        recipe = self.ask_file(tr("Choose a recipe"), "TOML (*.toml)")
        if recipe and (study := self.ask_target(tr("Save the study as"), f"{recipe.stem}.gpkg", "GeoPackage (*.gpkg)")):
            self.build(recipe, study)

    def _design_for_extent(self) -> None:
        self._design(QgsGeometry.fromRect(self.workspace.iface.mapCanvas().extent()))

    def _design(self, area: QgsGeometry | None = None) -> None:
        """``area`` is in the canvas's CRS."""
        project = self.workspace.project
        if area is not None:
            if not (project.crs().isValid() and project.mapLayers()):
                raise EngineError(tr("The map is empty. Add a background map, and zoom to your city."))
            area = QgsGeometry(area)
            area.transform(QgsCoordinateTransform(project.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), project))
        if self.dialog is None:
            self.dialog = RecipeDialog(self.workspace, self)
            self.dialog.saved.connect(lambda recipe, study: self.build(recipe, study, self.dialog))
        self.dialog.offer(area)

    def _refresh(self) -> None:
        self.data.setVisible(self.workspace.study is not None)
        self.verdict.clear()
        self.findings.fill([])
        self.findings.setVisible(self.workspace.study is not None)
        if self.workspace.study is not None:
            self._count()

    def _count(self, _table: str = "") -> None:
        text = tr(
            "Waterways: {waterways}, bridges and locks: {structures}, streets: {streets}, businesses: {customers}, "
            "satellites: {satellites}, depots: {depots}."
        )
        tables = ("waterways", "structures", "streets", "customers", "satellites", "depots")
        self.contents.setText(text.format(**{one: self.workspace.layers[one].featureCount() for one in tables}))

    def _inspect(self) -> None:
        self.verdict.setText(tr("Checking…"))
        self.workspace.ask(
            "inspect", ["inspect", self.workspace.study], self._list, lambda e: self.verdict.setText(str(e))
        )

    def _map_findings(self) -> None:
        self.workspace.start_run(
            "inspect", tr("Findings {number}"), [self.workspace.layers.path], done=self.workspace.overlay
        )

    def _list(self, result: dict[str, Any]) -> None:
        findings = sorted(
            result["findings"], key=lambda finding: (list(_ICONS).index(finding["severity"]), finding["x"] is None)
        )
        counts = Counter(finding["severity"] for finding in findings)
        text = tr("Errors: {error}, warnings: {warning}, notes: {note}. Click one to see it.")
        text = text.format(**{severity: counts[severity] for severity in _ICONS}) if findings else tr("Nothing found.")
        if len(findings) > _MOST_LISTED:
            text += " " + tr("The first {number} are listed; the map has all.").format(number=_MOST_LISTED)
        self.verdict.setText(text)
        self.findings.fill([(_ICONS[one["severity"]], one["message"], one) for one in findings[:_MOST_LISTED]])

    def _zoom_to(self, finding: dict[str, Any]) -> None:
        if finding["x"] is not None:
            spot = QgsGeometry.fromPointXY(QgsPointXY(finding["x"], finding["y"]))
            go_to(self.workspace.iface.mapCanvas(), spot, self.workspace.layers["waterways"].crs())

    def enter(self) -> None:
        self.workspace.show(None)
