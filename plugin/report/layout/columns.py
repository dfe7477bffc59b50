"""Pour blocks into a column. What does not fit is handed back, for the next page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil
from pathlib import Path

from qgis.core import QgsExpression, QgsLayoutObject, QgsProperty

from ...catalogue.colours import INK, MUTED
from ...catalogue.messages import tr
from ..content import Block, Chart, Figures, Heading, Map, Table, Text
from ..house_style import HouseStyle
from .map_frame import add_map
from .sheet import Box, Sheet
from .tables import FittedTable, add_table, fitted
from .typesetting import fitting_size, line_height, text_height

_GAP = 3.0
_TILE = (27.0, 17.5)
_LEAST_ROWS = 3
_LEAST_CHART_MM = 25
_LEAST_MAP_MM = 90
_NOTE_MM = 4  # under a table that is cut
_BULLET_MM = 3.5
_ABOVE_HEADING_MM = 1.8
_MOST_STRETCH = 1.7


@dataclass(frozen=True)
class Column:
    sheet: Sheet
    style: HouseStyle
    folder: Path  # for charts
    zoom: float = 1  # of all type

    def pour(self, blocks: Sequence[Block], box: Box) -> list[Block]:
        stretch = self._stretch(blocks, box)
        room = box
        for index, block in enumerate(blocks):
            later = list(blocks[index + 1 :])
            with_what_it_heads = blocks[index : index + 2] if isinstance(block, Heading) else [block]
            may_move_on = index > 0 and not isinstance(blocks[index - 1], Heading)
            if may_move_on and self.least_height(with_what_it_heads, box.width) - _GAP > room.height + 0.01:
                return [block, *later]
            if index and isinstance(block, Heading):
                room = room.cut_top(_ABOVE_HEADING_MM)[1]
            own = room._replace(height=room.height - self.least_height(later, box.width))
            if isinstance(block, Table):
                height, rest = self._table(block, own if block.may_cut else room, stretch)
                if rest is not None:
                    return [rest, *later]
            elif isinstance(block, Chart):
                most = max(own.height if block.may_shrink else room.height, _LEAST_CHART_MM)
                height = self._chart(block, room._replace(height=min(block.height * stretch, most)))
            elif isinstance(block, Map):
                height = max(own.height, _LEAST_MAP_MM)
                add_map(self.sheet, block, room._replace(height=height), self.folder, legend_below=True)
            elif isinstance(block, Figures):
                height = self._figures(block, room)
            else:
                height = self._text(block, room)
            room = room.cut_top(height, _gap_after(block))[1]
        return []

    def least_height(self, blocks: Sequence[Block], width: float) -> float:
        """With tables cut and charts shrunk as far as they may be."""
        return sum(self._height(block, width, least=True) + _gap_after(block) for block in blocks)

    def full_height(self, blocks: Sequence[Block], width: float) -> float:
        return sum(self._height(block, width, least=False) + _gap_after(block) for block in blocks)

    def _height(self, block: Block, width: float, *, least: bool) -> float:
        if isinstance(block, Table):
            is_cut = least and block.may_cut and len(block.rows) > _LEAST_ROWS
            fit = self._fitted(block, width)
            return fit.height(_LEAST_ROWS) + _NOTE_MM if is_cut else fit.height(len(block.rows))
        if isinstance(block, Chart):
            return min(block.height, _LEAST_CHART_MM) if least and block.may_shrink else block.height
        if isinstance(block, Map):
            return _LEAST_MAP_MM
        if isinstance(block, Figures):
            return ceil(len(block.entries) / _tiles_across(block, width)) * _TILE[1]
        if isinstance(block, Heading):
            return _ABOVE_HEADING_MM + text_height(block.text, width, self._size(block), bold=True)
        return text_height(block.text, width - _indent(block), self._size(block))

    def _stretch(self, blocks: Sequence[Block], box: Box) -> float:
        """By how much the tables and charts grow, so that a column is not left half empty."""
        elastic = self.full_height([one for one in blocks if isinstance(one, (Table, Chart))], box.width)
        spare = box.height - self.full_height(blocks, box.width)
        if spare <= 0 or not elastic or any(isinstance(one, Map) for one in blocks):
            return 1
        return min(1 + spare / elastic, _MOST_STRETCH)

    def _size(self, block: Heading | Text) -> float:
        if isinstance(block, Heading):
            return 10 * self.zoom
        return (7.5 if block.small else 9) * self.zoom

    def _fitted(self, table: Table, width: float) -> FittedTable:
        return fitted(replace(table, size=table.size * self.zoom), width)

    def _text(self, block: Heading | Text, room: Box) -> float:
        is_heading = isinstance(block, Heading)
        margin, room = room.cut_left(_indent(block))
        size = fitting_size(block.text, room.width, room.height + 0.01, self._size(block), is_heading)
        height = text_height(block.text, room.width, size, is_heading)
        colour = self.style.colour
        if isinstance(block, Text):
            colour = MUTED if block.small else INK
        if margin.width:
            self.sheet.label("•", margin._replace(height=line_height(size) + 0.8), size, self.style.colour)
        self.sheet.label(block.text, room._replace(height=height + 0.8), size, colour, is_heading)
        return height

    def _figures(self, block: Figures, room: Box) -> float:
        across = _tiles_across(block, room.width)
        width = (room.width + 2) / across
        for index, (value, caption) in enumerate(block.entries):
            row, place = divmod(index, across)
            tile = Box(room.x + place * width, room.y + row * _TILE[1], width - 2, _TILE[1] - 1)
            self.sheet.rectangle(tile._replace(height=0.35), self.style.accent)
            number, words = tile.cut_top(0.8)[1].cut_top(line_height(16))
            on_one_line = fitting_size(value.replace(" ", "_"), number.width, number.height, 16, True)
            self.sheet.label(value, number, on_one_line, self.style.colour, True)
            self.sheet.label(caption, words, fitting_size(caption, words.width, words.height, 7), MUTED)
        return ceil(len(block.entries) / across) * _TILE[1] - 1

    def _table(self, table: Table, room: Box, stretch: float) -> tuple[float, Table | None]:
        fit = self._fitted(table, room.width).stretched(stretch)
        rows = fit.rows_within(room.height + 0.01)
        if rows < len(table.rows) and table.may_cut:
            rows = fit.rows_within(room.height + 0.01 - _NOTE_MM)
        elif rows < len(table.rows) < 2 * rows:  # in halves, or the next page would be nearly empty
            rows = ceil(len(table.rows) / 2)
            fit = fit.stretched(min(room.height / fit.height(rows), _MOST_STRETCH))
            rows = min(rows, fit.rows_within(room.height + 0.01))
        rows = min(max(rows, 1), len(table.rows))
        add_table(self.sheet, fit, rows, room)
        height = fit.height(rows)
        left = table.rows[rows:]
        if left and table.may_cut:
            note = tr("And {n:,} more. An exported workbook has them all.", n=len(left))
            size = fitting_size(note, room.width, _NOTE_MM - 0.7, 7)
            self.sheet.label(note, Box(room.x, room.y + height + 0.7, room.width, _NOTE_MM), size, MUTED)
            return height + _NOTE_MM, None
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


def _gap_after(block: Block) -> float:
    if isinstance(block, Heading):
        return 1
    return 1.8 if isinstance(block, Text) and block.bullet else _GAP


def _indent(block: Heading | Text) -> float:
    return _BULLET_MM if isinstance(block, Text) and block.bullet else 0


def _tiles_across(block: Figures, width: float) -> int:
    return max(1, min(len(block.entries), int(width // _TILE[0])))
