"""A table that is read, and not edited."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, Union

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QFontMetrics, QResizeEvent
from qgis.PyQt.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from ..catalogue.colours import translucent
from ..compat import present
from .widgets import as_html

_LEAST_LABEL_PX = 190
_PADDING_PX = 10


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
            for column, cell in enumerate(cells):
                item = _item(cell if isinstance(cell, Cell) else Cell(cell, cell))
                if self.spread and column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.setItem(at, column, item)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.spread and event.size().width() != event.oldSize().width():
            self._fit()

    def _fit(self) -> None:
        if self.spread and self.columnCount() > 1:
            self._share_the_width()
        else:
            self.resizeColumnsToContents()
        self.resizeRowsToContents()

    def _share_the_width(self) -> None:
        """Where room is short the labels wrap first, and then the cells. Only after that does it scroll."""
        columns = [column for column in range(1, self.columnCount()) if not self.isColumnHidden(column)]
        least = [self._width_px(column, str.split) for column in columns]
        whole = [self._width_px(column, str.splitlines) for column in columns]
        room = self.viewport().width()
        labels = min(self._width_px(0, str.splitlines), max(room - sum(whole), _LEAST_LABEL_PX))
        self.setColumnWidth(0, labels)
        room -= labels
        grown = min(max(room - sum(least), 0) / max(sum(whole) - sum(least), 1), 1)
        spare = max(room - sum(whole), 0) // max(len(columns), 1)
        for column, low, high in zip(columns, least, whole):
            self.setColumnWidth(column, int(low + grown * (high - low)) + spare)

    def _width_px(self, column: int, pieces: Callable[[str], list[str]]) -> int:
        """Of the heading, in bold as when it is marked, or of the widest piece of a cell."""
        bold = self.font()
        bold.setBold(True)
        heading = present(self.horizontalHeaderItem(column)).text().splitlines()
        items = filter(None, (self.item(row, column) for row in range(self.rowCount())))
        widths = [QFontMetrics(bold).horizontalAdvance(line) for line in heading]
        widths += [self.fontMetrics().horizontalAdvance(piece) for item in items for piece in pieces(item.text())]
        return max(widths, default=0) + _PADDING_PX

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
