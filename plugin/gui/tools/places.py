"""Draw, move and delete satellites and depots, with what each spot offers shown as the mouse moves."""

from __future__ import annotations

from itertools import count
from typing import Any, NamedTuple

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer, QgsVectorLayerUtils
from qgis.gui import QgsMapMouseEvent, QgsMapTool
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtGui import QKeyEvent

from ...catalogue.colours import ERROR, HIGHLIGHT, VEHICLE_TYPES, VESSEL
from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...layers import FrozenLayer, title_of, value_of
from ..canals.live_reach import LiveReach
from ..state.jobs import Job
from ..state.workspace import Workspace
from ..widgets import guarded
from .base import JOIN_WITHIN_M, Tool
from .quay import bank_near
from .walks import Walks

_DRAG_PIXELS = 4


class Kind(NamedTuple):
    table: str
    id_prefix: str
    values: dict[str, str]
    on_water: bool = True


SATELLITE = Kind("satellites", "S", {"status": "candidate"})
WATER_DEPOT = Kind("depots", "D", {"kind": "water"})
STREET_DEPOT = Kind("depots", "G", {"kind": "street"}, on_water=False)
DISTRICT = Kind("districts", "A", {}, on_water=False)


class PlaceTool(Tool):
    """A click draws or selects, a drag moves, a double click opens the form and Delete deletes."""

    def __init__(self, workspace: Workspace, reach: LiveReach) -> None:
        super().__init__(workspace)
        self.reach = reach
        self.kind = SATELLITE
        self.walk_m = 100.0
        self.walks: Walks | None = None
        self._held: tuple[QgsFeature | None, QPoint] | None = None
        workspace.study_changed.connect(self._forget_streets)
        workspace.study_edited.connect(self._note_edit)

    @property
    def places(self) -> QgsVectorLayer:
        return self.workspace.layers[self.kind.table]

    def flags(self) -> Any:
        return QgsMapTool.Flag.AllowZoomRect

    def activate(self) -> None:
        super().activate()
        self.workspace.show(None)
        guarded(lambda: self.workspace.iface.setActiveLayer(self.workspace.layers.editable(self.kind.table)))
        if self.walks is None:
            self._read_streets()

    def deactivate(self) -> None:
        self._held = None
        super().deactivate()

    def canvasPressEvent(self, event: QgsMapMouseEvent | None) -> None:
        if event is not None and event.button() == Qt.MouseButton.LeftButton:
            self._held = self.under(event, self.kind.table), event.pixelPoint()

    def moved(self, event: QgsMapMouseEvent) -> None:
        existing = self.under(event, self.kind.table) if self._held is None else None
        self.setCursor(Qt.CursorShape.CrossCursor if existing is None else Qt.CursorShape.OpenHandCursor)
        spot = self.spot(event) if existing is None else existing.geometry().centroid().asPoint()
        place = self._place_for(spot, snap=existing is None)
        lines = [] if existing is None else [title_of(existing)]
        if place is None:
            self.clear()
            lines.append(tr("No canal within {metres} m", metres=JOIN_WITHIN_M))
        else:
            lines += self._preview(place)
        self.show_tip("\n".join(lines), event)

    def clicked(self, event: QgsMapMouseEvent) -> None:
        held = self._held
        self._held = None
        if held is not None:
            self._let_go(*held, event)

    def canvasDoubleClickEvent(self, event: QgsMapMouseEvent | None) -> None:
        guarded(self.edit_selected)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event is not None and event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            guarded(self.delete_selected)
            event.ignore()  # which tells QGIS that the key is dealt with
        else:
            super().keyPressEvent(event)

    def edit_selected(self) -> None:
        for feature in self.places.selectedFeatures()[:1]:
            self.workspace.iface.openFeatureForm(self.workspace.layers.editable(self.kind.table), feature)

    def delete_selected(self) -> None:
        if self.places.selectedFeatureCount():
            with self.workspace.layers.editing(self.kind.table, tr("Delete a place")) as layer:
                layer.deleteSelectedFeatures()

    def _let_go(self, feature: QgsFeature | None, pressed_at: QPoint, event: QgsMapMouseEvent) -> None:
        self.workspace.show(None)  # a run may have ended meanwhile, and taken the map
        place = self._place_for(self.spot(event))
        if feature is not None and (event.pixelPoint() - pressed_at).manhattanLength() < _DRAG_PIXELS:
            self.places.selectByIds([feature.id()])
        elif place is None:
            self.workspace.tell(tr("No canal within {metres} m", metres=JOIN_WITHIN_M))
        elif feature is not None:
            with self.workspace.layers.editing(self.kind.table, tr("Move a place")) as layer:
                layer.changeGeometry(feature.id(), QgsGeometry.fromPointXY(place))
                layer.changeAttributeValue(feature.id(), layer.fields().indexOf("waterway"), None)
        else:
            with self.workspace.layers.editing(self.kind.table, tr("Draw a place")) as layer:
                bank = bank_near(place, self.workspace.layers, self.walks) if self.kind.on_water else None
                name = value_of(bank.canal, "name") if bank is not None else None
                add_place(layer, self.kind, QgsGeometry.fromPointXY(place), {"name": name})

    def _place_for(self, spot: QgsPointXY, *, snap: bool = True) -> QgsPointXY | None:
        if not self.kind.on_water:
            return spot
        bank = bank_near(spot, self.workspace.layers, self.walks)
        if bank is None:
            return None
        return bank.point if snap else spot

    def _preview(self, place: QgsPointXY) -> list[str]:
        """Draws the place with its catchment, and gives the lines that describe it."""
        lines: list[str] = []
        classes = self.reach.classes_at(place) if self.kind.on_water else None
        if self.kind is SATELLITE and self.walks is not None:
            streets, businesses = self.walks.catchment(place, self.walk_m)
            self.draw("streets", streets, HIGHLIGHT, 4)
            self.draw("businesses", QgsGeometry.fromMultiPointXY(businesses), VEHICLE_TYPES[2], 8)
            lines.append(
                tr("Businesses within a {metres} m walk: {number}", metres=round(self.walk_m), number=len(businesses))
            )
        if self.kind is SATELLITE:
            lines.append(_classes_text(classes, self.reach.problem))
        self.draw(
            "place", QgsGeometry.fromPointXY(place), ERROR if classes and not any(classes.values()) else VESSEL, 16
        )
        return lines

    def _forget_streets(self) -> None:
        self.walks = None

    def _note_edit(self, table: str) -> None:
        if table in ("streets", "customers"):
            self.walks = None
            if self.map.mapTool() is self:
                self._read_streets()

    def _read_streets(self) -> None:
        layers = self.workspace.layers
        inputs = FrozenLayer(layers["streets"]), FrozenLayer(layers["customers"]), layers.meta["join_within_m"]
        self.workspace.jobs.beside(
            "walks", Job("", lambda _: Walks(*inputs), lambda made: setattr(self, "walks", made))
        )


def _classes_text(classes: dict[str, bool] | None, problem: str) -> str:
    if classes is None:
        return tr("Reach unknown: see the Canals page") if problem else tr("Working out the reach…")
    return "   ".join(f"{'✓' if reaches else '✗'} {fleet_name(name)}" for name, reaches in classes.items())


def add_place(layer: QgsVectorLayer, kind: Kind, geometry: QgsGeometry, values: dict[str, Any]) -> str:
    """With the first id that is free, which is returned."""
    fields = layer.fields()
    taken = {value_of(feature, "id") for feature in layer.getFeatures()}
    free = next(key for number in count(len(taken) + 1) if (key := f"{kind.id_prefix}{number}") not in taken)
    attributes = {fields.indexOf(name): value for name, value in {**values, **kind.values, "id": free}.items()}
    layer.addFeature(QgsVectorLayerUtils.createFeature(layer, geometry, attributes))
    return free
