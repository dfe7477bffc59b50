"""A table that is read, and not edited."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Union

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from ..catalogue.colours import translucent
from ..compat import present
from .widgets import as_html


class Cell(NamedTuple):
    text: str
    tip: str = ""
    tint: str = ""


Cells = Sequence[Union[str, Cell]]


class Table(QTableWidget):
    def __init__(self, *, spread: bool = False) -> None:
        """With ``spread`` the first column holds labels, and the others share the rest of the width."""
        super().__init__()
        self.spread = spread
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideNone)

    def fill(self, headings: Sequence[str], rows: Sequence[Cells]) -> None:
        self.clear()
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        for column, heading in enumerate(headings):
            self.setHorizontalHeaderItem(column, _item(Cell(heading, heading)))
        for at, cells in enumerate(rows):
            texts = []
            for column, cell in enumerate(cells):
                item = _item(cell if isinstance(cell, Cell) else Cell(cell, cell))
                if self.spread and column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.setItem(at, column, item)
                texts.append(item.text())
            lines = max((text.count("\n") + 1 for text in texts), default=1)
            self.setRowHeight(at, lines * self.fontMetrics().lineSpacing() + 6)
        self.resizeColumnsToContents()
        for column in range(1, len(headings)) if self.spread else ():
            self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)

    def mark_column(self, marked: int) -> None:
        for column in range(self.columnCount()):
            font = self.font()
            font.setBold(column == marked)
            font.setUnderline(column == marked)
            present(self.horizontalHeaderItem(column)).setFont(font)


def _item(cell: Cell) -> QTableWidgetItem:
    item = QTableWidgetItem(cell.text)
    item.setToolTip(as_html(cell.tip) if cell.tip else "")
    if cell.tint:
        item.setBackground(QColor(translucent(cell.tint, 0.22)))
    return item
