"""The Study page: get a study, and see what is wrong with its data."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from qgis.core import QgsGeometry

from ... import settings
from ...catalogue.messages import tr
from ...catalogue.options import GEOPACKAGE
from ...compat import present
from ...engine.child import EngineError
from ...engine.runner import Event
from ..files import ask_file, ask_target
from ..recipe.area import EXTENT
from ..recipe.dialog import RecipeDialog
from ..state.workspace import Workspace
from ..tools.base import go_to
from ..widgets import Fold, button, column, note, row, section
from .base import Page
from .findings import Findings


class StudyPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.dialog: RecipeDialog | None = None
        self.contents = note()
        self.findings = Findings(workspace)
        self.data = column(self.contents, self.findings)
        self.about = note(
            tr("A study holds a city's canals, bridges, streets and businesses, as layers that you can edit.")
        )
        self.starts = Fold(
            tr("Another study"),
            section(
                tr("Build a study from"),
                button(tr("My files…"), lambda: self._form().ask_for_files(), picture="mActionFileOpen"),
                button(tr("The project's layers…"), lambda: self._form().add_layers(), picture="mActionAddOgrLayer"),
                button(tr("OpenStreetMap…"), self._download, picture="mActionAddXyzLayer"),
                button(tr("A saved recipe…"), self._build_from_file, picture="mActionEditPaste"),
            ),
            section(
                tr("Or open one"),
                row(button(tr("Open a study…"), self._open), button(tr("Open the sample town"), self._open_sample)),
            ),
        )
        self.stack(self.about, self.data, self.starts, stretched=self.data)
        workspace.study_changed.connect(self._refresh)
        workspace.study_edited.connect(self._count)
        self._refresh()

    def enter(self) -> None:
        super().enter()
        self.findings.check_if_outdated()

    def build(self, recipe: Path, study: Path, form: RecipeDialog | None = None) -> None:
        def open_built(result: Event) -> Iterator[None]:
            if form is not None:
                form.hide_sources()
            yield from self.workspace.opening_steps(Path(result["output"]))
            if self.workspace.project.crs().isGeographic():  # a map in degrees squashes the city
                self.workspace.project.setCrs(self.workspace.layers["waterways"].crs())
            self._introduce()

        def refuse(error: EngineError) -> None:
            if form is None or error.needs_set_up:
                self.workspace.jobs.failed.emit(error)
            else:
                form.take_back(error)

        server = ["--overpass-url", settings.OVERPASS.get()] if settings.OVERPASS.get() else []
        arguments = ["build", "-o", study, "--recipe", recipe, *server]
        self.workspace.start(tr("Building the study"), arguments, open_built, refuse)

    def open_study(self, study: Path) -> None:
        self.workspace.open_study(study)
        self._introduce()

    def _introduce(self) -> None:
        self.findings.check()
        # QGIS zooms out to a project's first layers by itself. Have that happen now, and not after our zoom.
        present(self.workspace.iface.layerTreeCanvasBridge()).setCanvasLayers()
        layers = self.workspace.layers
        # The waterways may run far beyond the businesses.
        layer = layers["customers"] if layers["customers"].featureCount() > 1 else layers["waterways"]
        extent = QgsGeometry.fromRect(layer.extent().scaled(1.25))
        go_to(self.workspace.canvas, extent, layer.crs(), around_m=0)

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
        if study := ask_file(self.workspace, self, tr("Open a study"), GEOPACKAGE):
            self.open_study(study)

    def _build_from_file(self) -> None:
        recipe = ask_file(self.workspace, self, tr("Choose a recipe"), "TOML, JSON (*.toml *.json)")
        if recipe is not None:
            name = f"{recipe.name.partition('.')[0]}.gpkg"
            if study := ask_target(self.workspace, self, tr("Save the study as"), name, GEOPACKAGE):
                self.build(recipe, study)

    def _download(self) -> None:
        area = self._form().area
        area.download.setChecked(True)
        if self.workspace.project.mapLayers():
            area.choice.choose(EXTENT)

    def _form(self) -> RecipeDialog:
        if self.dialog is None:
            self.dialog = RecipeDialog(self.workspace, self)
            self.dialog.saved.connect(lambda recipe, study: self.build(recipe, study, self.dialog))
        self.dialog.offer()
        return self.dialog

    def _refresh(self) -> None:
        has_study = self.workspace.study is not None
        self.data.setVisible(has_study)
        self.about.setVisible(not has_study)
        self.starts.heading.setVisible(has_study)
        self.starts.set_open(not has_study)
        if has_study:
            self._count()

    def _count(self, _table: str = "") -> None:
        layers = self.workspace.layers
        self.contents.setText(
            tr(
                "Waterways: {waterways:,}, bridges and locks: {structures:,}, streets: {streets:,}, "
                "businesses: {customers:,}, quays: {satellites:,}, depots: {depots:,}.",
                waterways=layers["waterways"].featureCount(),
                structures=layers["structures"].featureCount(),
                streets=layers["streets"].featureCount(),
                customers=layers["customers"].featureCount(),
                satellites=layers["satellites"].featureCount(),
                depots=layers["depots"].featureCount(),
            )
        )
