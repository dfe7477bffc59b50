"""Build a study from OpenStreetMap and the project's layers, and keep the recipe."""

from __future__ import annotations

from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import QgsGeometry, QgsProject
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QSize, pyqtSignal
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QDialog, QDoubleSpinBox, QGridLayout, QLineEdit, QListWidget, QStackedWidget, QWidget

from ... import settings
from ...catalogue.messages import tr
from ...drafts import write_whole
from ...engine.child import EngineError
from ..widgets import RED, banner, button, column, form, icon, note, row, say
from ..workspace import Workspace
from .role import RolePage
from .writing import write_recipe


def _roles() -> dict[str, tuple[str, str]]:
    """The title and the explanation of each layer that a study can take."""
    fleet = tr("A table. Without one, the study gets our default fleet, which you can edit later.")
    return {
        "waterways": (tr("Waterways"), tr("Centre lines of the canals, with their limits.")),
        "structures": (tr("Bridges and locks"), tr("Points, lines or areas, with their clearance.")),
        "streets": (tr("Streets"), tr("Centre lines of the streets.")),
        "customers": (tr("Customers"), tr("Businesses, as points or outlines.")),
        "satellites": (tr("Satellites"), tr("Quays where goods may come ashore. You can draw them later.")),
        "depots": (tr("Depots"), tr("Where vessels load, and where street vehicles start. You can draw them later.")),
        "zones": (tr("Zones"), tr("Areas or lines with delivery hours or a weight limit.")),
        "districts": (tr("Districts"), tr("Areas to report by.")),
        "water_areas": (tr("Water"), tr("The water's outline, to measure widths from.")),
        "depth": (tr("Depth raster"), tr("Depths in metres, positive downwards.")),
        "bed_level": (tr("Bed level raster"), tr("Levels of the bed in metres, negative downwards.")),
        "profiles": (tr("Passage profiles"), tr("A table of the largest vessel for each profile.")),
        "vessel_classes": (tr("Vessel classes"), fleet),
        "street_vehicles": (tr("Street vehicles"), fleet),
    }


class RecipeDialog(QDialog):
    saved = pyqtSignal(object, object)  # the recipe, and the study to build from it

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("Build a study"))
        self.area: QgsGeometry | None = None
        self._written: set[Path] = set()
        self.roles = {role: RolePage(workspace, role, text) for role, (_, text) in _roles().items()}
        self.about_area = note()
        self.osm_file = QgsFileWidget()
        self.server = QLineEdit(settings.OVERPASS.get())
        self.server.setPlaceholderText(tr("default"))
        self.level = QDoubleSpinBox(minimum=-9999, maximum=9999, singleStep=0.1, suffix=" m")
        self.level.setToolTip(tr("The water level at which your clearances and depths hold, on the city's datum."))
        self.target = QgsFileWidget()
        self.problem = banner(RED)
        self.target.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.target.setFilter("GeoPackage (*.gpkg)")
        self.titles = QListWidget(maximumWidth=210, iconSize=QSize(14, 14), spacing=2)
        pages = QStackedWidget()
        self.titles.addItems(["OpenStreetMap", *(title for title, _ in _roles().values())])
        self.download = form((tr("Overpass server"), self.server))
        osm = column(self.about_area, form((tr("OpenStreetMap file"), self.osm_file)), self.download)
        osm.layout().addStretch()
        for page in (osm, *self.roles.values()):
            pages.addWidget(page)
        self.build = button(tr("Save the recipe and build"), self._try_to_save, primary=True)
        grid = QGridLayout(self)
        grid.addWidget(self.titles, 0, 0)
        grid.addWidget(pages, 0, 1)
        grid.setRowStretch(0, 1)
        foot = form((tr("Reference water level"), self.level), (tr("Save the study as"), self.target))
        grid.addWidget(column(foot, self.problem, row(button(tr("Cancel"), self.reject), self.build)), 1, 0, 1, 2)
        self.titles.currentRowChanged.connect(pages.setCurrentIndex)
        for page in self.roles.values():
            page.changed.connect(self._tick)
        self.resize(1000, 720)

    def offer(self, area: QgsGeometry | None) -> None:
        """Open the form as it was left. ``area`` is in degrees."""
        self.area = area
        self.about_area.setText(
            tr(
                "Streets, canals, bridges and businesses in your area are downloaded, or cut from the file below. "
                "A layer that you choose on the left replaces that of OpenStreetMap."
            )
            if area is not None
            else tr("Optional: a file to supply the layers that you do not choose on the left.")
        )
        self.download.setVisible(area is not None)
        self.titles.setCurrentRow(0 if area is not None else 1)
        if not self.target.filePath() or Path(self.target.filePath()).exists():
            names = (settings.study_folder() / f"study-{number}.gpkg" for number in count(1))
            self.target.setFilePath(str(next(one for one in names if not any(one.parent.glob(f"{one.stem}.*")))))
        self.show()

    def take_back(self, error: EngineError) -> None:
        """The build was refused, so open again."""
        text = str(error)
        if "values" in text:
            text += "\n" + tr("In this form, press Codes… beside that field.")
        say(self.problem, text)
        self.show()

    def hide_sources(self) -> None:
        """They would show through the study and every plan."""
        for layer in (page.layer.currentLayer() for page in self.roles.values()):
            if layer is not None and (node := QgsProject.instance().layerTreeRoot().findLayer(layer)) is not None:
                node.setItemVisibilityChecked(False)
                node.setExpanded(False)

    def _tick(self) -> None:
        for at, page in enumerate(self.roles.values(), 1):
            self.titles.item(at).setIcon(QIcon() if page.layer.currentLayer() is None else icon("mIconSuccess"))
        self.build.setEnabled(not any(page.is_drafting for page in self.roles.values()))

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
        study = Path(self.target.filePath() or "study").with_suffix(".gpkg")
        study = study if study.is_absolute() else settings.study_folder() / study
        recipe = study.with_suffix(".toml")
        inputs = study.with_name(f"{study.stem}-inputs")
        for file in {study, recipe} - self._written:
            if file.exists():
                raise EngineError(tr("{file} exists already. Choose another name.").format(file=file))
        study.parent.mkdir(parents=True, exist_ok=True)
        sections = {"osm": self._osm(inputs), **{role: page.section(inputs) for role, page in self.roles.items()}}
        if not (sections["osm"] or sections["waterways"]):
            raise EngineError(tr("Choose a layer of waterways, or an OpenStreetMap file."))
        given = {name: section for name, section in sections.items() if section}
        write_recipe({"reference_level_m": self.level.value(), **given}, recipe)
        self._written.add(recipe)
        return recipe, study

    def _osm(self, inputs: Path) -> dict[str, Any]:
        section: dict[str, Any] = {"file": Path(self.osm_file.filePath())} if self.osm_file.filePath() else {}
        if self.area is not None:
            section["area"] = inputs / "area.geojson"
            feature = f'{{"type": "Feature", "properties": {{}}, "geometry": {self.area.asJson(7)}}}'
            write_whole(section["area"], feature)
            settings.OVERPASS.set(self.server.text().strip())
            section |= {"overpass_url": settings.OVERPASS.get()} if settings.OVERPASS.get() else {}
        return section
