"""The reach of the study as it stands now, drawn over its canals and kept up to date."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import Any

from qgis.core import QgsFeature, QgsPointXY, QgsSpatialIndex
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...compat import present
from ...engine.child import EngineError
from ...engine.runner import Event
from ...layers import open_table, value_of
from ..state import groups
from ..state.proposal import set_options
from ..state.workspace import Workspace
from ..widgets import timer
from .reach_layers import IN, OUT, PROPERTY, TURNING, UNVERIFIED, turning_layer, water_layer

ByClass = dict[str, list[QgsFeature]]

TIDE_STEP_MIN = 30

_CANAL_TABLES = ("waterways", "structures", "profiles", "vessel_classes", "depots", "water_levels", "water_areas")


class LiveReach(QObject):
    changed = pyqtSignal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace = workspace
        self.options: list[str] = []
        self.vessel_class: str | None = None
        self.problem = ""
        self.is_fresh = False
        self.pieces: ByClass = {}
        self.satellites: ByClass = {}
        self.tide_step: int | None = None  # the half hour of the day that is shown; None for a still water level
        self.tide: dict[str, Any] = {}  # the figures of the record of water levels
        self.tide_levels_m: dict[int, float | None] = {}
        self._turning_places: ByClass = {}
        self._turning_water: ByClass = {}
        self._indexes: dict[str, QgsSpatialIndex] = {}
        self._wanted = self._is_asked = self._with_satellites = self._satellites_changed = False
        self._settle = timer(self, 120, self._ask)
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

    def show_tide(self, step: int | None) -> None:
        self.tide_step = step
        if self.is_fresh:
            self.show_class(self.vessel_class)

    @property
    def day_options(self) -> list[str]:
        """The options, with the date of the tide that is shown, which the engine may have picked."""
        return [*self.options, *set_options({"date": self.tide_date} if self.tide_date else {})]

    @property
    def tide_date(self) -> str:
        return str(self.tide.get("date", ""))

    def is_reached(self, feature: QgsFeature) -> bool:
        """Of a piece of water or a quay."""
        half_hours = value_of(feature, "open_on_day")
        if self.tide_step is None or not half_hours:
            return bool(value_of(feature, "reachable"))
        return bool(half_hours[self.tide_step] == "1")

    def classes_at(self, spot: QgsPointXY) -> dict[str, bool] | None:
        """Whether each class gets to the water nearest this spot and back; None until that is known."""
        if not self.is_fresh or self.problem:
            return None
        return {
            name: any(self.is_reached(self.pieces[name][at]) for at in index.nearestNeighbor(spot, 1))
            for name, index in self._indexes.items()
        }

    def close(self) -> None:
        self._settle.stop()
        self._remove_layers()

    def _start_afresh(self) -> None:
        self.pieces = {}
        self.satellites = {}
        self._indexes = {}
        self._remove_layers()  # a saved project holds the layer, empty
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
            arguments = ["reach", self.workspace.study, "-o", file, "--quick", *self.options]
            self.workspace.ask("reach", arguments, self._take, self._fail)

    def _take(self, result: Event) -> None:
        file = Path(result["output"])
        self.pieces = _by_class(file, "waterways")
        self.satellites = _by_class(file, "satellites")
        self._turning_places = _by_class(file, "turning_places")
        self._turning_water = _by_class(file, "turning_water")
        self._indexes = {name: _index_of(pieces) for name, pieces in self.pieces.items()}
        self.tide = result.get("tide") or {}
        steps = next(iter(_by_class(file, "tide_day").values()), [])
        self.tide_levels_m = {step["step"]: value_of(step, "level_m") for step in steps}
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
        self._remove_layers()
        study = self.workspace.study
        project = self.workspace.project
        name = self.vessel_class or ""
        if not (self._wanted and study and name in self.pieces):
            return
        canals = groups.layer_in(study, "waterways", project)
        if canals is None:
            return
        wide = [(one, TURNING) for one in self._turning_water.get(name, []) if value_of(one, "how") == "wide_water"]
        pieces = [(piece, self._state_of(piece)) for piece in self.pieces[name]]
        layers = [water_layer(tr("Reach of {name}", name=fleet_name(name)), wide + pieces, canals)]
        if places := self._turning_places.get(name):
            layers.insert(0, turning_layer(places, canals))
        group = present(groups.group_of(study, project))
        for layer in layers:
            project.addMapLayer(layer, False)
            group.insertLayer(group.children().index(present(group.findLayer(canals))), layer)

    def _state_of(self, piece: QgsFeature) -> str:
        if not self.is_reached(piece):
            return OUT
        return UNVERIFIED if value_of(piece, "unverified") else IN

    def _remove_layers(self) -> None:
        project = self.workspace.project
        if stale := [key for key, layer in project.mapLayers().items() if layer.customProperty(PROPERTY)]:
            project.removeMapLayers(stale)
            self.workspace.canvas.refresh()


def _by_class(file: Path, table: str) -> ByClass:
    """Empty if the file lacks the table."""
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
