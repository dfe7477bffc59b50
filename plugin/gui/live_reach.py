"""The reach of the study as it stands now, drawn over its canals and kept up to date."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeature,
    QgsLineSymbol,
    QgsPointXY,
    QgsRendererCategory,
    QgsSpatialIndex,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..cartography.safe_style import keep_texts_plain
from ..catalogue.messages import tr
from ..engine.child import EngineError
from ..layers import open_table, value_of
from . import groups
from .widgets import BLUE, RED
from .workspace import Workspace

_PROPERTY = "iwlt/live_reach"
_CANAL_TABLES = ("waterways", "structures", "profiles", "vessel_classes", "depots")


class LiveReach(QObject):
    changed = pyqtSignal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace = workspace
        self.options: list[str] = []
        self.vessel_class: str | None = None
        self.problem = ""
        self.is_fresh = False
        self.pieces: dict[str, list[QgsFeature]] = {}
        self.satellites: dict[str, list[QgsFeature]] = {}
        self._indexes: dict[str, QgsSpatialIndex] = {}
        self._wanted = self._is_asked = self._with_satellites = self._satellites_changed = False
        self._settle = QTimer(self, singleShot=True, interval=120, timeout=self._ask)
        workspace.study_changed.connect(self._start_afresh)
        workspace.study_edited.connect(self._note_edit)

    def want(self, wanted: bool, *, with_satellites: bool = False) -> None:
        """It is worked out and drawn only while a page needs it."""
        self._wanted = wanted
        self._with_satellites = with_satellites
        if wanted and with_satellites and self._satellites_changed:
            self._expire()
        elif wanted and not (self.is_fresh or self._is_asked):
            self._settle.start()
        self._draw()

    def set_options(self, options: list[str]) -> None:
        if options != self.options:
            self.options = options
            self._expire()

    def show_class(self, name: str | None) -> None:
        self.vessel_class = name
        self._draw()
        self.changed.emit()

    def classes_at(self, spot: QgsPointXY) -> dict[str, bool] | None:
        """Whether each class gets to the water nearest this spot and back; None until that is known."""
        if not self.is_fresh or self.problem:
            return None
        return {
            name: any(value_of(self.pieces[name][at], "reachable") for at in index.nearestNeighbor(spot, 1))
            for name, index in self._indexes.items()
        }

    def close(self) -> None:
        self._settle.stop()
        self._remove_layer()

    def _start_afresh(self) -> None:
        self.pieces = {}
        self.satellites = {}
        self._indexes = {}
        self._remove_layer()  # a saved project holds the layer, empty
        self._expire()

    def _note_edit(self, table: str) -> None:
        self._satellites_changed |= table == "satellites"
        if table in _CANAL_TABLES or (table == "satellites" and self._with_satellites):
            self._expire()

    def _expire(self) -> None:
        self.is_fresh = False
        self._is_asked = False
        self.problem = ""
        self.workspace.jobs.drop("reach")
        if self._wanted:
            self._settle.start()
        self.changed.emit()

    def _ask(self) -> None:
        if self.workspace.study is not None:
            self._is_asked = True
            self._satellites_changed = False
            file = self.workspace.scratch_folder() / "reach.gpkg"
            self.workspace.ask(
                "reach", ["reach", self.workspace.study, "-o", file, "--quick", *self.options], self._take, self._fail
            )

    def _take(self, result: dict[str, Any]) -> None:
        file = Path(result["output"])
        self.pieces = _by_class(file, "waterways")
        self.satellites = _by_class(file, "satellites")
        self._indexes = {name: _index_of(pieces) for name, pieces in self.pieces.items()}
        self.is_fresh = True
        self.show_class(self.vessel_class if self.vessel_class in self.pieces else next(iter(self.pieces), None))

    def _fail(self, error: EngineError) -> None:
        self.pieces = {}
        self.satellites = {}
        self._indexes = {}
        self.problem = str(error).removeprefix(f"{self.workspace.study}: ")
        self._is_asked = False
        self.show_class(self.vessel_class)

    def _draw(self) -> None:
        self._remove_layer()
        study = self.workspace.study
        project = self.workspace.project
        pieces = self.pieces.get(self.vessel_class or "")
        canals = groups.layer_in(study, "waterways", project) if self._wanted and pieces and study else None
        if canals is None or not pieces:
            return
        layer = _reach_layer(tr("Reach of {name}").format(name=self.vessel_class), pieces, canals)
        project.addMapLayer(layer, False)
        below = project.layerTreeRoot().findLayer(canals)
        below.parent().insertLayer(below.parent().children().index(below), layer)

    def _remove_layer(self) -> None:
        project = self.workspace.project
        if stale := [key for key, layer in project.mapLayers().items() if layer.customProperty(_PROPERTY)]:
            project.removeMapLayers(stale)
            self.workspace.iface.mapCanvas().refresh()


def _by_class(file: Path, table: str) -> dict[str, list[QgsFeature]]:
    features = defaultdict(list)
    for feature in open_table(file, table).getFeatures():
        features[feature["vessel_class"]].append(feature)
    return dict(features)


def _index_of(pieces: list[QgsFeature]) -> QgsSpatialIndex:
    index = QgsSpatialIndex(QgsSpatialIndex.Flag.FlagStoreFeatureGeometries)
    for at, piece in enumerate(pieces):
        piece.setId(at)
        index.addFeature(piece)
    return index


def _reach_layer(title: str, pieces: list[QgsFeature], canals: QgsVectorLayer) -> QgsVectorLayer:
    layer = QgsVectorLayer("LineString?field=name:string&field=state:string&field=reason:string(0)", title, "memory")
    layer.setCrs(canals.crs())
    features = []
    for piece in pieces:
        state = "out" if not value_of(piece, "reachable") else "unverified" if value_of(piece, "unverified") else "in"
        feature = QgsFeature(layer.fields())
        feature.setGeometry(piece.geometry())
        feature.setAttributes([value_of(piece, "name"), state, value_of(piece, "reason")])
        features.append(feature)
    layer.dataProvider().addFeatures(features)
    categories = [
        QgsRendererCategory(
            state,
            QgsLineSymbol.createSimple({"color": colour, "width": width, "line_style": style, "capstyle": "flat"}),
            label,
        )
        for state, label, colour, width, style in (
            ("in", tr("There and back"), BLUE, "1.1", "solid"),
            ("unverified", tr("There and back, unverified"), BLUE, "0.8", "dash"),
            ("out", tr("Out of reach"), RED, "0.45", "solid"),
        )
    ]
    layer.setRenderer(QgsCategorizedSymbolRenderer("state", categories))
    layer.setReadOnly(True)
    keep_texts_plain(layer)
    layer.setCustomProperty(_PROPERTY, True)
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    return layer
