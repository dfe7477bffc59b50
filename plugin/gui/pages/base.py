"""A page of the dock."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QPushButton, QWidget

from ...catalogue.messages import tr
from ..state.workspace import Workspace
from ..widgets import Box, button, scrolling


class Page(Box):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.body = Box()
        self.body.box.setContentsMargins(4, 6, 4, 4)
        self.area = scrolling(self.body)
        self.add(self.area, stretch=1)

    def stack(self, *widgets: QWidget, stretched: QWidget | None = None, foot: QWidget | None = None) -> None:
        """The foot holds the page's main button, and never scrolls out of sight."""
        for widget in widgets:
            self.body.add(widget, stretch=100 if widget is stretched else 0)
        self.body.box.addStretch(1)
        if foot is not None:
            self.add(foot)

    def enter(self) -> None:
        """The planner turned to this page, with a study open."""
        self.workspace.show(None)

    def table_button(self, title: str, table: str) -> QPushButton:
        made = button(title, lambda: self._edit_table(table), picture="mActionOpenTable")
        made.setToolTip(tr("Edit the study's table."))
        return made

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
