"""Pages as native print layouts, which stay editable."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from qgis.core import Qgis, QgsLayoutItemPage, QgsLayoutSize, QgsPrintLayout, QgsProject, QgsVectorLayer

from ...compat import present
from ..content import Block, Map, Page
from ..house_style import HouseStyle
from ..words import long_date
from .columns import Column
from .map_frame import add_map
from .sheet import Box, Sheet
from .template import Template
from .typesetting import Live

_GUTTER = 7.0
# Type is set as large as lets a page's blocks fit. Beside a map it never grows, as the legend needs the room.
_ZOOMS = (1.15, 1.07, 1.0, 0.94, 0.88, 0.82)


class Compositor:
    """``breathe`` is called after each page, so that the window stays alive and the planner can cancel."""

    def __init__(
        self,
        title: str,
        style: HouseStyle,
        template: Template,
        project: QgsProject,
        folder: Path,
        breathe: Callable[[], None],
    ) -> None:
        self.template = template
        self._title = title
        self._style = style
        self._project = project
        self._folder = folder
        self._breathe = breathe

    def main_part(self, name: str, pages: Sequence[Page]) -> tuple[QgsPrintLayout, list[Page]]:
        """Each page stays one page. What runs over is handed back, for the annex."""
        layout = self._layout(name)
        rests = [self._compose(layout, page, Live("@layout_page", "000")) for page in pages]
        return layout, [rest for rest in rests if rest is not None]

    def document(self, name: str, pages: Sequence[Page], pages_before: int) -> QgsPrintLayout:
        layout = self._layout(name)
        for page in pages:
            self._compose_whole(layout, page, Live(f"@layout_page + {pages_before}", "000"))
        return layout

    def atlas(self, name: str, page: Page, coverage: QgsVectorLayer, pages_before: int) -> QgsPrintLayout:
        layout = self._layout(name)
        atlas = present(layout.atlas())
        atlas.setCoverageLayer(coverage)
        atlas.setPageNameExpression('"title"')
        atlas.setSortFeatures(True)
        atlas.setSortExpression('"number"')
        atlas.setEnabled(True)
        number = f"(@atlas_featurenumber - 1) * @layout_numpages + @layout_page + {pages_before}"
        self._compose_whole(layout, page, Live(number, "000"))
        return layout

    def framed_map(self, page: Page, scale: float) -> QgsPrintLayout:
        """The page's map under its headline, on paper ``scale`` times the template's."""
        layout = self._layout(page.name)
        sheet, body = self._new_page(layout, page, "", scale)
        add_map(sheet, present(page.map), body, self._folder)
        return layout

    def bare_map(self, content: Map, width: float, height: float) -> QgsPrintLayout:
        """With its legend and credits, and nothing else: to paste into another document."""
        layout = self._layout(content.name)
        paper = QgsLayoutItemPage(layout)
        paper.setPageSize(QgsLayoutSize(width, height))
        present(layout.pageCollection()).addPage(paper)
        add_map(Sheet(layout, 0), content, Box(0.5, 0.5, width - 1, height - 1), self._folder)
        return layout

    def _layout(self, name: str) -> QgsPrintLayout:
        layout = QgsPrintLayout(self._project)
        layout.setName(name)
        layout.renderContext().setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)
        return layout

    def _new_page(self, layout: QgsPrintLayout, page: Page, number: str, scale: float = 1) -> tuple[Sheet, Box]:
        footer = "  ·  ".join(filter(None, (self._title, self._style.author, long_date(date.today()))))
        texts = {"section": page.section, "title": page.title, "footer": footer, "page_number": number}
        texts |= {"report_title": self._title, "author": self._style.author}
        return self.template.new_page(layout, texts, scale)

    def _compose_whole(self, layout: QgsPrintLayout, page: Page, number: str) -> None:
        rest: Page | None = page
        while rest is not None:
            rest = self._compose(layout, rest, number)

    def _compose(self, layout: QgsPrintLayout, page: Page, number: str) -> Page | None:
        """Lay out one page, and give what did not fit on it."""
        sheet, body = self._new_page(layout, page, number)
        column = Column(sheet, self._style, self._folder)
        is_upright = body.width <= body.height
        has_maps = any(isinstance(block, Map) for block in page.blocks)
        # Side by side, short columns would leave the lower half of the page empty.
        is_short = replace(column, zoom=_ZOOMS[0]).full_height(page.blocks, body.width) <= body.height
        is_stacked = is_upright or (is_short and not has_maps)
        columns = [page.blocks] if is_stacked else page.columns
        if page.map is None:
            boxes = _side_by_side(body, page.widths if page.widths and not is_stacked else [1] * len(columns))
            column = _zoomed(column, columns, boxes, may_grow=not has_maps)
        elif is_upright:
            frame, below = body.cut_top(0.5 * body.height, _GUTTER)
            add_map(sheet, page.map, frame, self._folder)
            boxes = [below]
            column = _zoomed(column, columns, boxes, may_grow=False)
        else:
            side_mm = min(page.side_mm, 0.62 * body.width)
            frame, side = body.cut_left(body.width - side_mm - _GUTTER, _GUTTER)
            column = _zoomed(column, columns, [side], may_grow=False)
            spare = side.cut_top(column.least_height(columns[0], side.width))[1]
            legend_height = add_map(sheet, page.map, frame, self._folder, spare)
            boxes = [side.cut_top(side.height - legend_height)[0]]
        left = [rest for blocks, box in zip(columns, boxes) if (rest := column.pour(blocks, box))]
        self._breathe()
        return replace(page, map=None, columns=left, widths=()) if left else None


def _zoomed(column: Column, columns: Sequence[Sequence[Block]], boxes: Sequence[Box], *, may_grow: bool) -> Column:
    """Type grows only while all is shown in full, and shrinks only if that keeps the page whole."""
    for zoom in _ZOOMS:
        tried = replace(column, zoom=zoom)
        measure = tried.full_height if zoom > 1 else tried.least_height
        if (may_grow or zoom <= 1) and all(measure(own, box.width) <= box.height for own, box in zip(columns, boxes)):
            return tried
    return column


def _side_by_side(body: Box, shares: Sequence[float]) -> list[Box]:
    boxes = []
    rest = body
    for share in shares:
        box, rest = rest.cut_left((body.width - _GUTTER * (len(shares) - 1)) * share / sum(shares), _GUTTER)
        boxes.append(box)
    return boxes


def page_count(layout: QgsPrintLayout) -> int:
    return present(layout.pageCollection()).pageCount()
