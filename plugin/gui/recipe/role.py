"""Which of the project's layers becomes one layer of the study, and how."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayerProxyModel
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from ...catalogue.messages import tr
from ...engine.child import EngineError
from ..widgets import AMBER, Choices, banner, form, guarded, note, say
from ..workspace import Workspace
from .fields import FieldTable, in_the_forms_words
from .writing import source_of

RASTERS = ("depth", "bed_level")


class RolePage(QWidget):
    changed = pyqtSignal()

    def __init__(self, workspace: Workspace, role: str, explanation: str) -> None:
        super().__init__()
        self.workspace = workspace
        self.role = role
        self.table: FieldTable | None = None
        self.is_drafting = False
        self._drafted: dict[str, Any] = {}
        kinds = QgsMapLayerProxyModel.Filter
        self.layer = QgsMapLayerComboBox()
        self.layer.setFilters(kinds.RasterLayer if role in RASTERS else kinds.VectorLayer)
        self.layer.setExcludedProviders(["wms", "arcgismapserver"])
        self.layer.setAllowEmptyLayer(True)
        self.layer.setLayer(None)
        self.advice = banner(AMBER)
        self.area = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self.credit = QLineEdit(placeholderText=tr("Whose data it is. The report prints this under its maps."))
        self.percentile = Choices(
            [(tr("The shallowest cell"), 0), (tr("The median, for cells as wide as the canals"), 50)]
        )
        rows = [(tr("Layer"), self.layer), (tr("Credit"), self.credit)]
        rows += [(tr("A canal's depth"), self.percentile)] if role in RASTERS else []
        layout = QVBoxLayout(self)
        for widget in (note(explanation), form(*rows), self.advice, self.area):
            layout.addWidget(widget)
        self.layer.layerChanged.connect(lambda _: guarded(self._draft))

    def section(self, folder: Path) -> dict[str, Any] | None:
        """This layer's part of the recipe."""
        if self.layer.currentLayer() is None:
            return None
        fields = self.table.rules() if self.table is not None else {}
        given = {"credit": self.credit.text().strip(), "percentile": self.percentile.value(), "fields": fields}
        return {
            **source_of(self.layer.currentLayer(), self.role, folder),
            **self._drafted,
            **{key: value for key, value in given.items() if value},
        }

    def _draft(self) -> None:
        """Have the engine look at the layer, and guess its fields."""
        self.table = None
        self._drafted = {}
        purpose = f"draft {self.role}"
        self.area.setWidget(QWidget())
        self.workspace.jobs.drop(purpose)
        self.is_drafting = self.layer.currentLayer() is not None and self.role not in RASTERS
        say(self.advice, tr("Looking at the layer…") if self.is_drafting else "")
        if self.is_drafting:
            try:
                self.workspace.ask(purpose, self._drafting_command(), self._take, self._fail)
            except EngineError as error:
                self._fail(error)
        self.changed.emit()

    def _drafting_command(self) -> list[object]:
        scratch = self.workspace.scratch_folder()
        source = source_of(self.layer.currentLayer(), self.role, scratch)
        named = f"{self.role}={source['file']}" + (f"|layername={source['layer']}" if "layer" in source else "")
        return ["recipe", named, "-o", scratch / "draft.json"]

    def _take(self, result: dict[str, Any]) -> None:
        source = result["sources"][0]
        drafted = result["recipe"].get(self.role, {})
        self._drafted = {key: drafted[key] for key in ("x", "y", "wkt", "encoding") if key in drafted}
        if "crs" in drafted and not self.layer.currentLayer().crs().isValid():
            self._drafted["crs"] = drafted["crs"]
        self.table = FieldTable(result["schema"][self.role], source, drafted.get("fields", {}))
        self.area.setWidget(self.table)
        self._finish(in_the_forms_words("\n".join(source["undecided"]), result["schema"][self.role]))

    def _fail(self, error: EngineError) -> None:
        self._finish(str(error))

    def _finish(self, advice: str) -> None:
        self.is_drafting = False
        say(self.advice, advice)
        self.changed.emit()
