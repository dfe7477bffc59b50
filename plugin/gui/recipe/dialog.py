"""Build a study from files, the project's layers and OpenStreetMap. The recipe is kept beside it."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from pathlib import Path

from qgis.core import QgsMapLayer, QgsRasterLayer, QgsVectorLayer
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QDialog, QGridLayout, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from ... import settings
from ...cartography.result_file import TABLE_PROPERTY
from ...catalogue.colours import ERROR
from ...catalogue.messages import tr
from ...catalogue.options import GEOPACKAGE
from ...compat import present
from ...engine.child import EngineError
from ...engine.runner import Event
from ..files import ask_files
from ..state.workspace import Workspace
from ..widgets import banner, button, column, form, guarded, icon, level_box, note, row, say, small_button, timer
from .area import AreaField
from .drafting import take_draft, write_recipe
from .fields import Spec, in_the_forms_words
from .page import CrsField, SourcePage
from .source import AREA, JOIN, RASTERS, ROLES, Section, Source


class RecipeDialog(QDialog):
    saved = pyqtSignal(object, object)  # the recipe, and the study to build from it

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Build a study"))
        self.workspace = workspace
        self.pages: dict[Source, SourcePage] = {}
        self._schema: dict[str, list[Spec]] = {}
        self._written: set[Path] = set()
        self._preview_soon = timer(self, 300, lambda: guarded(self._preview))
        self.titles = QListWidget()
        self.titles.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.titles.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._stack = QStackedWidget()
        self._stack.addWidget(
            note(tr("Add your files or the project's layers, or download the area from OpenStreetMap."))
        )
        self.area = AreaField(workspace, self)
        self.level = level_box()
        self.level.setToolTip(tr("The water level at which your clearances and depths hold, on the city's datum."))
        self.crs = CrsField(tr("that of your files, or UTM"))
        self.target = QgsFileWidget()
        self.target.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.target.setFilter(GEOPACKAGE)
        self.problem = banner(ERROR)
        self.build = button(tr("Build the study"), self._try_to_save, primary=True)
        self._lay_out()
        self.titles.currentRowChanged.connect(self._turn_to)
        self.area.changed.connect(self._preview_soon.start)

    def _lay_out(self) -> None:
        adding = row(
            button(tr("Add files…"), self.ask_for_files),
            button(tr("Add the layers"), self.add_layers),
            small_button(tr("Remove"), self._remove, "symbologyRemove"),
        )
        sources = column(self.titles, adding)
        sources.setFixedWidth(310)
        foot = form(
            (tr("Area"), self.area),
            (tr("Reference water level"), row(self.level, form((tr("CRS of the study"), self.crs)))),
            (tr("Save the study as"), self.target),
        )
        grid = QGridLayout(self)
        grid.addWidget(sources, 0, 0)
        grid.addWidget(self._stack, 0, 1)
        grid.addWidget(column(foot, self.problem, row(button(tr("Cancel"), self.reject), self.build)), 1, 0, 1, 2)
        grid.setRowStretch(0, 1)
        self.resize(1180, 640)

    def offer(self) -> None:
        """Open the form as it was left, but look again at layers, which may have changed meanwhile."""
        if not self.target.filePath() or Path(self.target.filePath()).exists():
            names = (settings.study_folder() / f"study-{number}.gpkg" for number in count(1))
            self.target.setFilePath(str(next(one for one in names if not any(one.parent.glob(f"{one.stem}.*")))))
        self.show()
        if self.pages:
            self._draft()

    def ask_for_files(self) -> None:
        known = {source.file for source in self.pages}
        files = ask_files(self.workspace, self, tr("Choose your files"))
        self._add(Source(file.name, file) for file in files if file not in known)

    def add_layers(self) -> None:
        known = {source.layer_id for source in self.pages}
        layers = [layer for layer in self.workspace.project.mapLayers().values() if _holds_data(layer)]
        self._add(Source(one.name(), Path(), layer_id=one.id()) for one in layers if one.id() not in known)

    def take_back(self, error: EngineError) -> None:
        """The build was refused, so open again, at the source that is at fault."""
        text = str(error)
        for at, source in enumerate(self.pages):
            place, name, cause = text.partition(source.file.name)
            if cause.startswith(": ") and Path(place + name).resolve() == source.file.resolve():
                self.titles.setCurrentRow(at)
                text = source.title + cause
                break
        say(self.problem, in_the_forms_words(text, [spec for specs in self._schema.values() for spec in specs]))
        self.show()

    def hide_sources(self) -> None:
        """They would show through the study and every plan."""
        for source in self.pages:
            if (node := present(self.workspace.project.layerTreeRoot()).findLayer(source.layer_id)) is not None:
                node.setItemVisibilityChecked(False)
                node.setExpanded(False)

    def _add(self, sources: Iterable[Source]) -> None:
        self._list([*self.pages, *sources])
        self._draft()

    def _remove(self) -> None:
        self._list([source for at, source in enumerate(self.pages) if at != self.titles.currentRow()])
        self._draft()

    def _draft(self) -> None:
        """Have the engine look at the sources, and guess what the planner has not settled."""
        scratch = self.workspace.scratch_folder()
        asked = [source for source in self.pages if source.role or not source.is_settled]
        self._follow_layers(scratch)
        self.workspace.jobs.drop("draft")
        self._set_waiting(bool(asked))
        say(self.problem, "")

        def take(result: Event) -> None:
            self._schema = result["schema"]
            found = take_draft(asked, result)
            self._list([*self.pages, *(source for source in found if source not in self.pages)])
            self._set_waiting(False)

        def fail(error: EngineError) -> None:
            say(self.problem, str(error))
            self._set_waiting(False)

        if asked:
            requests = [source.request for source in asked]
            self.workspace.ask("draft", ["recipe", *requests, "-o", scratch / "draft.json"], take, fail)

    def _follow_layers(self, folder: Path) -> None:
        for at, source in enumerate(self.pages, 1):
            source.follow_its_layer(self.workspace.project, folder / f"layer-{at}.gpkg")

    def _set_waiting(self, is_waiting: bool) -> None:
        self.build.setEnabled(not is_waiting)
        self.build.setText(tr("Looking at the files…") if is_waiting else tr("Build the study"))

    def _list(self, sources: list[Source]) -> None:
        chosen = self.titles.currentRow()
        for source in set(self.pages) - set(sources):
            self.pages[source].deleteLater()
        self.pages = {source: self.pages.get(source) or self._new_page(source) for source in sources}
        self.titles.clear()
        for source, page in self.pages.items():
            page.refresh(sources, self._schema)
            role = tr(ROLES[source.role]) if source.role in ROLES else tr("Left out") if source.facts else "…"
            picture = "mIconWarning" if page.open_points() else "mIconSuccess" if source.role else ""
            self.titles.addItem(QListWidgetItem(icon(picture), f"{source.title}\n{role}"))
        self.titles.setCurrentRow(min(max(chosen, 0), len(sources) - 1))
        self.area.offer([source for source in sources if source.has_areas and source.role])

    def _new_page(self, source: Source) -> SourcePage:
        page = SourcePage(source)
        page.role_changed.connect(lambda: guarded(self._draft))
        page.join_changed.connect(lambda: self._list(list(self.pages)))
        page.preview_wanted.connect(self._preview_soon.start)
        self._stack.addWidget(page)
        return page

    def _turn_to(self, at: int) -> None:
        self._stack.setCurrentWidget(list(self.pages.values())[at] if at >= 0 else self._stack.widget(0))
        self._preview_soon.start()

    def _preview(self) -> None:
        page = self._stack.currentWidget()
        if not (isinstance(page, SourcePage) and page.preview.isVisible()):
            return
        preview = page.preview
        role = str(page.source.role)
        scratch = self.workspace.scratch_folder()
        write_recipe({role: self._section(page, scratch)}, scratch / "form.json")
        preview.tell(tr("Reading…"))
        self.workspace.ask(
            "preview",
            ["recipe", f"recipe={scratch / 'form.json'}", "-o", scratch / "preview.json"],
            lambda result: preview.show_rows(result["sources"][0], self._schema[role]),
            lambda error: preview.tell(str(error)),
        )

    def _section(self, page: SourcePage, inputs: Path) -> Section:
        source = page.source
        section = page.section()
        if not page.crs.value() and (assigned := source.assigned_crs(self.workspace.project)):
            section["crs"] = assigned
        tables = [one for one in self.pages if one.role == JOIN and one.joined_to is source]
        if tables:
            section["join"] = [{**self.pages[table].rows(), **table.join} for table in tables]
        if page.clip.isChecked() and source.facts.get("geometry") and source.role not in RASTERS:
            outline = self.area.source
            within = self.pages[outline].rows() if outline else self.area.written(inputs)
            if within and outline is not source:
                section["within"] = within
        return section

    def _recipe(self, inputs: Path) -> Section:
        recipe: Section = {"reference_level_m": self.level.value()}
        if self.crs.value():
            recipe["crs"] = self.crs.value()
        for source, page in self.pages.items():
            if source.role == "osm":
                outline = self.area.written(inputs) if page.clip.isChecked() else None
                recipe["osm"] = {"file": source.file, **({"area": outline} if outline else {})}
            elif source.role in RASTERS:
                recipe[source.role] = self._section(page, inputs)
            elif source.role is not None and source.role not in (JOIN, AREA):
                recipe.setdefault(source.role, []).append(self._section(page, inputs))
        if "osm" not in recipe and self.area.download.isChecked():
            recipe["osm"] = self.area.download_section(inputs)
        if not ("osm" in recipe or "waterways" in recipe):
            raise EngineError(tr("No source holds waterways. Add one, or download the area from OpenStreetMap."))
        return recipe

    def _try_to_save(self) -> None:
        try:
            recipe, study = self._save()
        except (EngineError, OSError) as error:
            say(self.problem, str(error))
            return
        say(self.problem, "")
        self.accept()
        self.saved.emit(recipe, study)

    def _save(self) -> tuple[Path, Path]:
        self.setFocus()  # a number counts once its field is left
        study = Path(self.target.filePath() or "study").with_suffix(".gpkg")
        study = study if study.is_absolute() else settings.study_folder() / study
        recipe = study.with_suffix(".recipe.json")
        inputs = study.with_name(f"{study.stem}-inputs")
        for file in {study, recipe} - self._written:
            if file.exists():
                raise EngineError(tr("{file} exists already. Choose another name.", file=file))
        study.parent.mkdir(parents=True, exist_ok=True)
        self._follow_layers(inputs)
        write_recipe(self._recipe(inputs), recipe)
        self._written.add(recipe)
        return recipe, study


def _holds_data(layer: QgsMapLayer) -> bool:
    """Not a background map, nor one of our own."""
    if isinstance(layer, QgsRasterLayer):
        return layer.providerType() == "gdal"
    return isinstance(layer, QgsVectorLayer) and layer.isValid() and not layer.customProperty(TABLE_PROPERTY)
