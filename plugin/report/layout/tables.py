"""Native layout tables, measured beforehand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from qgis.core import QgsLayoutFrame, QgsLayoutItemManualTable, QgsLayoutSize, QgsLayoutTable, QgsTableCell
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...catalogue.colours import GRID, INK, TINT
from ...compat import present
from ..content import Table
from .sheet import Box, Sheet
from .typesetting import line_height, shortened, text_format, text_width, wrapped

_RULE_MM = 0.12
_MOST_LINES = 7


@dataclass(frozen=True)
class FittedTable:
    """The header is the first row. Each cell is broken into lines that fit its column."""

    table: Table
    margin: float
    widths: Sequence[float]
    cells: Sequence[Sequence[str]]
    heights: Sequence[float]

    def height(self, rows: int) -> float:
        return sum(self.heights[: rows + 1]) + (rows + 1) * (2 * self.margin + _RULE_MM) + _RULE_MM

    def stretched(self, factor: float) -> FittedTable:
        """Every row gains the same."""
        more = (factor - 1) * self.height(len(self.cells) - 1) / len(self.cells)
        return replace(self, heights=[height + more for height in self.heights])

    def rows_within(self, height: float) -> int:
        return sum(self.height(rows) <= height for rows in range(1, min(len(self.cells), 200)))


def fitted(table: Table, width: float) -> FittedTable:
    margin = table.size / 10 if table.size > 6.5 else 0.35
    widths = _column_widths(table, width - len(table.header) * 2 * margin)
    cells = [
        [_broken(text, room, table.size, number == 0) for text, room in zip(row, widths)]
        for number, row in enumerate([table.header, *table.rows[:200]])
    ]
    heights = [max(text.count("\n") + 1 for text in row) * line_height(table.size) for row in cells]
    return FittedTable(table, margin, widths, cells, heights)


def _column_widths(table: Table, room: float) -> list[float]:
    """Numbers get what they need, and texts share the rest. Headers wrap only if they must."""
    cells = list(zip(*table.rows[:200])) or [()] * len(table.header)
    columns = [[line for text in column for line in text.split("\n")] for column in cells]
    air = 1.2 if table.size > 6.5 else 0

    def needed(titles: Sequence[Sequence[str]]) -> list[float]:
        heads = [max(text_width(line, table.size, True) for line in title) for title in titles]
        return [air + max([head, *(text_width(text, table.size) for text in own)]) for head, own in zip(heads, columns)]

    for titles in ([[title] for title in table.header], [title.split(" ") for title in table.header]):
        needs = needed(titles)
        if sum(needs) <= room:
            return [need + (room - sum(needs)) / len(needs) for need in needs]
    texts = needs[: table.text_columns]
    numbers = needs[table.text_columns :]
    left = room - sum(numbers)
    if left < 14 * len(texts):
        return [need * room / sum(needs) for need in needs]
    for done, index in enumerate(sorted(range(len(texts)), key=texts.__getitem__)):
        texts[index] = min(texts[index], left / (len(texts) - done))
        left -= texts[index]
    return texts + numbers


def _broken(text: str, width: float, size: float, bold: bool) -> str:
    lines = wrapped(text, width + 0.01, size, bold)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [" ".join(lines[_MOST_LINES - 1 :])]
    return "\n".join(shortened(line, width + 0.01, size, bold) for line in lines)


def add_table(sheet: Sheet, fit: FittedTable, rows: int, box: Box) -> None:
    item = present(QgsLayoutItemManualTable.create(sheet.layout))
    sheet.layout.addMultiFrame(item)
    item.setIncludeTableHeader(False)  # ours is a row like the others, so it can wrap and align with its numbers
    item.setContentTextFormat(text_format(fit.table.size, INK))
    item.setCellMargin(fit.margin)
    item.setVerticalGrid(False)
    item.setGridStrokeWidth(_RULE_MM)
    item.setGridColor(QColor(GRID))
    item.setBackgroundColor(QColor(0, 0, 0, 0))
    item.setWrapBehavior(QgsLayoutTable.WrapBehavior.TruncateText)
    item.setTableContents(
        [
            [_cell(text, fit.table, column, is_header=number == 0) for column, text in enumerate(row)]
            for number, row in enumerate(fit.cells[: rows + 1])
        ]
    )
    item.setColumnWidths(list(fit.widths))
    item.setRowHeights(list(fit.heights[: rows + 1]))
    frame = QgsLayoutFrame(sheet.layout, item)
    frame.attemptResize(QgsLayoutSize(box.width, box.height))
    item.addFrame(frame)
    sheet.place(frame, box._replace(height=fit.height(rows) + 1))


def _cell(text: str, table: Table, column: int, *, is_header: bool) -> QgsTableCell:
    cell = QgsTableCell(text)
    is_text = column < table.text_columns
    cell.setHorizontalAlignment(Qt.AlignmentFlag.AlignLeft if is_text else Qt.AlignmentFlag.AlignRight)
    if is_header:
        cell.setTextFormat(text_format(table.size, INK, bold=True))
        cell.setBackgroundColor(QColor(TINT))
    return cell
