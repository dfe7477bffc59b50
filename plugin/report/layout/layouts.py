"""Pages as native print layouts, which stay editable."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from qgis.core import Qgis, QgsPrintLayout, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, Qt

from ..content import Page
from ..pages.story import Story
from .columns import Column
from .map_frame import add_map
from .sheet import Box, Sheet
from .template import Template
from .typesetting import Live

_SIDE_COLUMN = 86.0
_GUTTER = 7.0


class Compositor:
    def __init__(self, story: Story, project: QgsProject, folder: Path) -> None:
        self.story = story
        self.project = project
        self.folder = folder
        self.template = Template(story.style, project)
        today = story.say.date(QDate.currentDate().toString(Qt.DateFormat.ISODate))
        self._footer = "  ·  ".join(filter(None, (story.title, story.style.author, today)))

    def document(self, name: str, pages: Sequence[Page], pages_before: int) -> QgsPrintLayout:
        layout = self._layout(name)
        for page in pages:
            self._compose(layout, page, Live(f"@layout_page + {pages_before}", "000"))
        return layout

    def atlas(self, name: str, page: Page, coverage: QgsVectorLayer, pages_before: int) -> QgsPrintLayout:
        layout = self._layout(name)
        atlas = layout.atlas()
        atlas.setCoverageLayer(coverage)
        atlas.setPageNameExpression('"title"')
        atlas.setSortFeatures(True)
        atlas.setSortExpression('"number"')
        atlas.setEnabled(True)
        number = f"(@atlas_featurenumber - 1) * @layout_numpages + @layout_page + {pages_before}"
        self._compose(layout, page, Live(number, "000"))
        return layout

    def single_map(self, page: Page, scale: float) -> QgsPrintLayout:
        """The page's map alone, on paper ``scale`` times the template's."""
        layout = self._layout(page.name)
        sheet, body = self._new_page(layout, page, "", scale)
        if page.map is not None:
            add_map(sheet, page.map, body, self.story.say, self.folder)
        return layout

    def _layout(self, name: str) -> QgsPrintLayout:
        layout = QgsPrintLayout(self.project)
        layout.setName(name)
        layout.renderContext().setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)
        return layout

    def _new_page(self, layout: QgsPrintLayout, page: Page, number: str, scale: float = 1) -> tuple[Sheet, Box]:
        texts = {"section": page.section, "title": page.title, "footer": self._footer, "page_number": number}
        texts |= {"report_title": self.story.title, "author": self.story.style.author}
        return self.template.new_page(layout, texts, scale)

    def _compose(self, layout: QgsPrintLayout, page: Page, number: str) -> None:
        sheet, body = self._new_page(layout, page, number)
        column = Column(sheet, self.story.style, self.story.say, self.folder)
        is_upright = body.width <= body.height
        columns = page.columns
        if page.map is None and is_upright:
            boxes = [body]
            columns = [[block for blocks in columns for block in blocks]]
        elif page.map is None:
            boxes = _side_by_side(body, page.widths or [1] * len(columns))
        elif is_upright:
            frame, below = body.cut_top(0.55 * body.height, _GUTTER)
            add_map(sheet, page.map, frame, self.story.say, self.folder)
            boxes = [below]
        else:
            frame, side = body.cut_left(body.width - _SIDE_COLUMN - _GUTTER, _GUTTER)
            spare = side.cut_top(column.least_height(columns[0], side.width))[1]
            legend_height = add_map(sheet, page.map, frame, self.story.say, self.folder, spare)
            boxes = [side.cut_top(side.height - legend_height)[0]]
        left = [column.pour(blocks, box) for blocks, box in zip(columns, boxes)]
        if any(left):
            self._compose(
                layout, replace(page, map=None, columns=[blocks for blocks in left if blocks], widths=()), number
            )


def _side_by_side(body: Box, shares: Sequence[float]) -> list[Box]:
    boxes = []
    rest = body
    for share in shares:
        box, rest = rest.cut_left((body.width - _GUTTER * (len(shares) - 1)) * share / sum(shares), _GUTTER)
        boxes.append(box)
    return boxes
