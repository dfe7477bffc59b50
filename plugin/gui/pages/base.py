"""A page of the dock."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtWidgets import QFileDialog, QPushButton, QVBoxLayout, QWidget

from ... import settings
from ...catalogue.messages import tr
from ...engine.child import EngineError
from ...engine.runner import Event
from ...layers import refuse_if_open
from ..widgets import button
from ..workspace import Workspace


class Page(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace

    def stack(self, *widgets: QWidget, stretched: QWidget | None = None) -> None:
        layout = QVBoxLayout(self)
        for widget in widgets:
            layout.addWidget(widget, 100 if widget is stretched else 0)
        layout.addStretch(1)

    def enter(self) -> None:
        """The planner turned to this page, with a study open."""

    def ask_file(self, title: str, types: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self, title, str(self._folder()), types)
        return Path(name) if name else None

    def ask_target(self, title: str, name: str, types: str) -> Path | None:
        """``types`` as for a file dialog, each with one suffix."""
        chosen, kind = QFileDialog.getSaveFileName(self, title, str(self._folder() / name), types)
        if not chosen:
            return None
        path = Path(chosen)
        if f"*{path.suffix.lower()})" not in types:
            path = path.with_name(path.name + (kind or types).partition("*")[2].partition(")")[0])
            if path.exists():  # the dialog asked about another name
                raise EngineError(tr("{file} exists already. Choose another name.").format(file=path))
        refuse_if_open(path, self.workspace.project)
        return path

    def table_button(self, title: str, table: str) -> QPushButton:
        return button(title, lambda: self._edit_table(table), picture="mActionOpenTable")

    def _edit_table(self, table: str) -> None:
        layer = self.workspace.layers.editable(table)
        config = layer.attributeTableConfig()
        letters = self.fontMetrics()
        columns = config.columns()
        for column in columns:
            if column.width < 0 and (at := layer.fields().indexOf(column.name)) >= 0:  # QGIS would cut its heading
                column.width = max(letters.horizontalAdvance(layer.attributeDisplayName(at)) + 24, 80)
                column.hidden = column.name == "fid"
        config.setColumns(columns)
        layer.setAttributeTableConfig(config)
        self.workspace.iface.showAttributeTable(layer)

    def tell_written(self, result: Event) -> None:
        self.workspace.tell(tr("Wrote {file}").format(file=result["output"]))

    def _folder(self) -> Path:
        return self.workspace.study.parent if self.workspace.study else settings.study_folder()
