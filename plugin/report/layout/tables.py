"""Native layout tables, measured beforehand."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import sqrt

from qgis.core import QgsLayoutFrame, QgsLayoutItemManualTable, QgsLayoutSize, QgsLayoutTable, QgsTableCell
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...catalogue.colours import GRID, INK, TINT
from ...compat import present
from ..content import Strong, Subhead, Table
from .sheet import Box, Sheet
from .typesetting import line_height, shortened, text_format, text_width, wrapped

_RULE_MM = 0.12
_HEADER_GAP_MM = 2  # closer than this, headers on one line read as one sentence
_AT_SPACES = "[ \n]"
_SMALLEST_SIZE = 6
_MOST_LINES = 7
_MOST_ROWS = 200  # more than any page holds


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
        return sum(self.height(rows) <= height for rows in range(1, min(len(self.cells), _MOST_ROWS)))


def fitted(table: Table, width: float) -> FittedTable:
    """The type is made smaller before a word or a number is cut."""
    margin = table.size / 10 if table.size > 6.5 else 0.35
    for_text = width - len(table.header) * 2 * margin
    least = _needed(table, _AT_SPACES, _AT_SPACES)
    if table.size - 0.5 >= _SMALLEST_SIZE and sum(least) > for_text:
        return fitted(replace(table, size=table.size - 0.5), width)
    widths = _column_widths(table, least, for_text)
    cells = [
        [_broken(text, room - _air(table), table.size, isinstance(row, Strong)) for text, room in zip(row, widths)]
        for row in _with_header(table)
    ]
    heights = [max(text.count("\n") + 1 for text in row) * line_height(table.size) for row in cells]
    return FittedTable(table, margin, widths, cells, heights)


def _air(table: Table) -> float:
    """Between one column's text and the next."""
    return 1.2 if table.size > 6.5 else 0


def _with_header(table: Table) -> list[Sequence[str]]:
    return [Subhead(table.header), *table.rows[:_MOST_ROWS]]


def _needed(table: Table, header_breaks: str, text_breaks: str) -> list[float]:
    """The width of each column, if its header and its texts are broken wherever these patterns match."""
    header, *rows = _with_header(table)

    def widest(row: Sequence[str], column: int) -> float:
        breaks = header_breaks if row is header else text_breaks if column < table.text_columns else "\n"
        return max(text_width(part, table.size, isinstance(row, Strong)) for part in re.split(breaks, row[column]))

    return [_air(table) + max(widest(row, column) for row in (header, *rows)) for column in range(len(header))]


def _column_widths(table: Table, least: Sequence[float], room: float) -> list[float]:
    """Numbers get what they need, and texts share the rest. Headers wrap only if they must."""
    for header_breaks, gap in (("\n", _HEADER_GAP_MM), (_AT_SPACES, 0)):
        wanted = _needed(table, header_breaks, "\n")
        if sum(wanted) + gap * len(wanted) <= room:
            return [want + (room - sum(wanted)) / len(wanted) for want in wanted]
    if sum(least) > room:
        return [need * room / sum(least) for need in least]
    # By the root of what each lacks, so that one long text does not make all the short ones wrap.
    lacks = [want - need for want, need in zip(wanted, least)]
    widths = list(least)
    spare = room - sum(least)
    for column in sorted(range(len(lacks)), key=lacks.__getitem__):
        given = min(lacks[column], spare * sqrt(lacks[column]) / (sum(map(sqrt, lacks)) or 1))
        widths[column] += given
        spare -= given
        lacks[column] = 0
    return widths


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
            [_cell(text, fit.table, row, column) for column, text in enumerate(texts)]
            for row, texts in zip(_with_header(fit.table), fit.cells[: rows + 1])
        ]
    )
    item.setColumnWidths(list(fit.widths))
    item.setRowHeights(list(fit.heights[: rows + 1]))
    frame = QgsLayoutFrame(sheet.layout, item)
    frame.attemptResize(QgsLayoutSize(box.width, box.height))
    item.addFrame(frame)
    sheet.place(frame, box._replace(height=fit.height(rows) + 1))


def _cell(text: str, table: Table, row: Sequence[str], column: int) -> QgsTableCell:
    cell = QgsTableCell(text)
    is_text = column < table.text_columns
    cell.setHorizontalAlignment(Qt.AlignmentFlag.AlignLeft if is_text else Qt.AlignmentFlag.AlignRight)
    if isinstance(row, Strong):
        cell.setTextFormat(text_format(table.size, INK, bold=True))
    if isinstance(row, Subhead):
        cell.setBackgroundColor(QColor(TINT))
    return cell
