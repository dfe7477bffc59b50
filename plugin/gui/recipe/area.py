"""The area of a new study: what its sources are clipped to, and what is downloaded."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsGeometry
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ... import settings
from ...catalogue.messages import tr
from ...drafts import write_whole
from ...engine.child import EngineError
from ..state.workspace import Workspace
from ..tools.area import AreaTool
from ..widgets import Box, Choices, guarded, text_box, tick_box
from .source import Section, Source

EXTENT = "extent"
_DRAWN = "drawn"


class AreaField(Box):
    changed = pyqtSignal()

    def __init__(self, workspace: Workspace, dialog: QWidget) -> None:
        super().__init__(across=True)
        self.workspace = workspace
        self.dialog = dialog
        self.tool = AreaTool(workspace)
        self.choice = Choices()
        self.download = tick_box(tr("Download the rest from OpenStreetMap"))
        self.place = text_box("", tr("or a place's name"))
        self.server = text_box(settings.OVERPASS.get(), tr("Overpass server"))
        self._drawn = QgsGeometry()
        self.add(self.choice, self.download, self.place, self.server)
        for field in (self.place, self.server):
            field.hide()
            self.download.toggled.connect(field.setVisible)
        self.choice.activated.connect(lambda: guarded(self._choose))
        self.tool.drawn.connect(self._take)
        self.offer([])

    @property
    def source(self) -> Source | None:
        """The source whose areas are the outline, if that was chosen."""
        chosen = self.choice.value()
        return chosen if isinstance(chosen, Source) else None

    def offer(self, sources: Sequence[Source]) -> None:
        own = [(tr("Everything"), None), (tr("What the map shows"), EXTENT), (tr("An area that I draw…"), _DRAWN)]
        self.choice.offer([*own, *((tr("Within {name}", name=source.title), source) for source in sources)])

    def written(self, folder: Path) -> Path | None:
        """The map's extent or the drawn area as a file, if one of them was chosen."""
        if self.choice.value() not in (EXTENT, _DRAWN):
            return None
        project = self.workspace.project
        self._require_a_map()
        shown = QgsGeometry.fromRect(self.workspace.canvas.extent())
        area = shown if self.choice.value() == EXTENT else QgsGeometry(self._drawn)
        if area.isEmpty():
            raise EngineError(tr("No area has been drawn. Choose it again, click its corners and right-click."))
        area.transform(QgsCoordinateTransform(project.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), project))
        feature = {"type": "Feature", "properties": {}, "geometry": json.loads(area.asJson(7))}
        write_whole(folder / "area.geojson", json.dumps(feature))
        return folder / "area.geojson"

    def download_section(self, folder: Path) -> Section:
        settings.OVERPASS.set(self.server.text().strip())
        server = {"overpass_url": settings.OVERPASS.get()} if settings.OVERPASS.get() else {}
        if place := self.place.text().strip():
            return {"place": place, **server}
        if outline := self.written(folder):
            return {"area": outline, **server}
        raise EngineError(tr("A download needs an area: what the map shows, one that you draw, or a place's name."))

    def _require_a_map(self) -> None:
        project = self.workspace.project
        if not (project.crs().isValid() and project.mapLayers()):
            raise EngineError(tr("The map is empty. Add a background map, and zoom to your city."))

    def _choose(self) -> None:
        if self.choice.value() == _DRAWN:
            self._require_a_map()
            self.dialog.hide()
            self.workspace.canvas.setMapTool(self.tool)
            self.workspace.tell(tr("Click the corners, then right-click."))
        self.changed.emit()

    def _take(self, area: QgsGeometry) -> None:
        self._drawn = area
        self.dialog.show()
        self.changed.emit()
