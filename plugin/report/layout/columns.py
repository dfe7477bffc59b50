"""Pour blocks into a column. What does not fit is handed back, for the next page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil
from pathlib import Path

from qgis.core import QgsExpression, QgsLayoutObject, QgsProperty

from ..content import Block, Chart, Figures, Heading, Table, Text
from ..house_style import INK, MUTED, HouseStyle
from ..words import Words
from .sheet import Box, Sheet
from .tables import add_table, fitted
from .typesetting import fitting_size, line_height, text_height

_GAP = 3.0
_TILE = (27.0, 17.5)
_LEAST_ROWS = 3


@dataclass(frozen=True)
class Column:
    sheet: Sheet
    style: HouseStyle
    say: Words
    folder: Path  # for charts

    def pour(self, blocks: Sequence[Block], box: Box) -> list[Block]:
        room = box
        for index, block in enumerate(blocks):
            later = list(blocks[index + 1 :])
            needed = self.least_height(blocks[index : index + 1 + isinstance(block, Heading)], box.width)
            if needed - _GAP > room.height and index and not isinstance(blocks[index - 1], Heading):
                return [block, *later]
            rest = None
            if isinstance(block, Table):
                spare = room.height - (self.least_height(later, box.width) if block.may_cut else 0)
                height, rest = self._table(block, room._replace(height=spare))
            elif isinstance(block, Chart):
                spare = room.height - (self.least_height(later, box.width) if block.may_shrink else 0)
                height = self._chart(block, room._replace(height=min(block.height, max(spare, 25))))
            elif isinstance(block, Figures):
                height = self._figures(block, room)
            else:
                height = self._text(block, room)
            if rest is not None:
                return [rest, *later]
            room = room.cut_top(height, 1 if isinstance(block, Heading) else _GAP)[1]
        return []

    def least_height(self, blocks: Sequence[Block], width: float) -> float:
        height = 0.0
        for block in blocks:
            if isinstance(block, Table):
                rows = min(len(block.rows), _LEAST_ROWS) if block.may_cut else len(block.rows)
                height += fitted(block, width).height(rows) + 4 * (rows < len(block.rows))
            elif isinstance(block, Chart):
                height += min(block.height, 25) if block.may_shrink else block.height
            elif isinstance(block, Figures):
                height += ceil(len(block.entries) / _tiles_across(block, width)) * _TILE[1]
            else:
                height += text_height(block.text, width, _size(block), isinstance(block, Heading))
            height += _GAP
        return height

    def _text(self, block: Heading | Text, room: Box) -> float:
        is_heading = isinstance(block, Heading)
        size = fitting_size(block.text, room.width, room.height, _size(block), is_heading)
        colour = self.style.colour if isinstance(block, Heading) else MUTED if block.small else INK
        height = text_height(block.text, room.width, size, is_heading)
        self.sheet.label(block.text, room._replace(height=height + 0.8), size, colour, is_heading)
        return height

    def _figures(self, block: Figures, room: Box) -> float:
        across = _tiles_across(block, room.width)
        width = (room.width + 2) / across
        for index, (value, caption) in enumerate(block.entries):
            tile = Box(room.x + index % across * width, room.y + index // across * _TILE[1], width - 2, _TILE[1] - 1)
            self.sheet.rectangle(tile._replace(height=0.35), self.style.accent)
            number, words = tile.cut_top(0.8)[1].cut_top(line_height(16))
            self.sheet.label(
                value, number, fitting_size(value.replace(" ", "_"), *number[2:], 16, True), self.style.colour, True
            )
            self.sheet.label(caption, words, fitting_size(caption, *words[2:], 7), MUTED)
        return ceil(len(block.entries) / across) * _TILE[1] - 1

    def _table(self, table: Table, room: Box) -> tuple[float, Table | None]:
        fit = fitted(table, room.width)
        rows = fit.rows_within(room.height)
        if rows < len(table.rows):
            rows = max(fit.rows_within(room.height - 4 * table.may_cut), 1)
        add_table(self.sheet, fit, rows, room)
        height = fit.height(rows)
        left = table.rows[rows:]
        if left and table.may_cut:
            note = self.say("And {n} more. An exported workbook has them all.", n=len(left))
            self.sheet.label(note, Box(room.x, room.y + height + 0.7, room.width, 4), 7, MUTED)
            return height + 4, None
        return height, replace(table, rows=left) if left else None

    def _chart(self, chart: Chart, room: Box) -> float:
        file = self.folder / f"{chart.name}.svg"
        file.write_text(chart.draw(room.width, room.height), encoding="utf-8")
        picture = self.sheet.picture(file, room)
        for number, draw in enumerate(chart.for_sheets, start=1):
            file.with_name(f"{chart.name}_{number}.svg").write_text(draw(room.width, room.height), encoding="utf-8")
        if chart.for_sheets:
            # Beside the sheets' layer, wherever that has moved; QGIS finds it only in the window's own project.
            first_at = QgsExpression.quotedString(self.folder.as_posix())
            folder = f"coalesce(try(nullif(file_path(layer_property(@atlas_layerid, 'path')), '')), {first_at})"
            beside_sheets = f"""{folder} || '/{chart.name}_' || "number" || '.svg'"""
            source = QgsLayoutObject.DataDefinedProperty.PictureSource
            picture.dataDefinedProperties().setProperty(source, QgsProperty.fromExpression(beside_sheets))
        return room.height


def _size(block: Heading | Text) -> float:
    return 10 if isinstance(block, Heading) else 7.5 if block.small else 9


def _tiles_across(block: Figures, width: float) -> int:
    return max(1, min(len(block.entries), int(width // _TILE[0])))
