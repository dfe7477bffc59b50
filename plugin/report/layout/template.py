"""The frame of every page: ours, or a planner's own ``.qpt``. Items are known by their ids."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from qgis.core import (
    QgsLayout,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutSize,
    QgsPathResolver,
    QgsPrintLayout,
    QgsProject,
    QgsReadWriteContext,
)
from qgis.PyQt.QtCore import QPointF, Qt
from qgis.PyQt.QtGui import QImageReader
from qgis.PyQt.QtXml import QDomDocument

from ...catalogue.colours import GRID, INK, MUTED, TINT
from ...catalogue.messages import tr
from ...compat import present
from ...engine.child import EngineError
from ..house_style import HouseStyle
from .sheet import Box, Sheet, resize_text, text_size
from .typesetting import fitting_size, verbatim

A4 = (297.0, 210.0)
_LEAST_BODY = (170, 130)


def our_template(style: HouseStyle, project: QgsProject) -> QgsPrintLayout:
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    sheet = Sheet(layout, 0)
    text_width = 232 if style.logo else 273
    sheet.rectangle(Box(0, 0, A4[0], 3.2), style.colour)
    sheet.rectangle(Box(12, 0, 26, 3.2), style.accent)
    sheet.label(tr("Section"), Box(12, 8.2, text_width, 4.6), 8.5, style.colour, bold=True).setId("section")
    sheet.label(tr("What the page finds"), Box(12, 13, text_width, 15.5), 15, INK, bold=True).setId("title")
    logo = sheet.picture("", Box(249, 8.5, 36, 16))
    logo.setPictureAnchor(QgsLayoutItem.ReferencePoint.UpperRight)
    logo.setId("logo")
    sheet.rectangle(Box(12, 30, 273, 167), TINT).setId("content")
    sheet.rectangle(Box(12, 199.5, 273, 0.2), GRID)
    sheet.label(tr("Title, author and date"), Box(12, 200.8, 250, 4), 7, MUTED).setId("footer")
    number = sheet.label("1", Box(265, 200.8, 20, 4), 7, MUTED, bold=True)
    number.setHAlign(Qt.AlignmentFlag.AlignRight)
    number.setId("page_number")
    return layout


class Template:
    def __init__(self, style: HouseStyle, project: QgsProject) -> None:
        if style.logo and not QImageReader(style.logo).canRead():
            raise EngineError(tr("The logo {file} cannot be read. Choose a PNG, JPEG or SVG.", file=style.logo))
        self._logo = style.logo
        layout = _read(Path(style.template), project) if style.template else our_template(style, project)
        page = present(present(layout.pageCollection()).page(0)).rect()
        self.paper = (page.width(), page.height())
        items = [one for one in layout.items() if isinstance(one, QgsLayoutItem)]
        body = layout.itemById("content") or next((one for one in items if isinstance(one, QgsLayoutItemMap)), None)
        if body is None or body.rect().width() < _LEAST_BODY[0] or body.rect().height() < _LEAST_BODY[1]:
            message = tr(
                '{file} has no room for the report. Give it an item with the id "content", of at least {a} by {b} mm.',
                file=style.template,
                a=_LEAST_BODY[0],
                b=_LEAST_BODY[1],
            )
            raise EngineError(message)
        self.body = _box_of(body)
        self.has_title = isinstance(layout.itemById("title"), QgsLayoutItemLabel)
        for item in items:
            if not isinstance(item, QgsLayoutItemPage) and (item is body or item.page() > 0):
                layout.removeLayoutItem(item)
        self._document = QDomDocument()
        self._document.appendChild(layout.writeXml(self._document, QgsReadWriteContext()))

    def new_page(self, layout: QgsLayout, texts: Mapping[str, str], scale: float = 1) -> tuple[Sheet, Box]:
        """Add a framed page, and give the room left on it. ``texts`` are label texts, by item id."""
        pages = present(layout.pageCollection())
        page = QgsLayoutItemPage(layout)
        page.setPageSize(QgsLayoutSize(self.paper[0] * scale, self.paper[1] * scale))
        pages.addPage(page)
        sheet = Sheet(layout, pages.pageCount() - 1)
        for item in self._items_for(layout):
            sheet.place(item, Box(*(length * scale for length in _box_of(item))))
            if isinstance(item, QgsLayoutItemLabel) and item.id() in texts:
                _fill(item, texts[item.id()])
            elif isinstance(item, QgsLayoutItemPicture) and item.id() == "logo" and self._logo:
                item.setPicturePath(self._logo)
        body = Box(*(length * scale for length in self.body))
        if not self.has_title:
            heading, body = body.cut_top(15, 1)
            _fill(sheet.label("", heading, 14, bold=True), texts["title"])
        return sheet, body

    def _items_for(self, layout: QgsLayout) -> list[QgsLayoutItem]:
        copy = self._document.cloneNode(True).toDocument()
        root = copy.documentElement()
        nodes = root.elementsByTagName("LayoutItem")
        for index in range(nodes.count()):
            nodes.at(index).toElement().removeAttribute("uuid")
        return list(layout.addItemsFromXml(root, copy, QgsReadWriteContext()))


def _fill(label: QgsLayoutItemLabel, text: str) -> None:
    label.setText(verbatim(text))
    box = label.rect()
    resize_text(label, fitting_size(text, box.width() - 2 * label.marginX(), box.height(), text_size(label), True))


def _box_of(item: QgsLayoutItem) -> Box:
    corner: QPointF = item.pos()
    return Box(corner.x(), corner.y(), item.rect().width(), item.rect().height())


def _read(file: Path, project: QgsProject) -> QgsPrintLayout:
    layout = QgsPrintLayout(project)
    document = QDomDocument()
    context = QgsReadWriteContext()
    context.setPathResolver(QgsPathResolver(str(file)))
    if file.is_file():
        document.setContent(file.read_bytes())
    is_layout = document.documentElement().tagName() == "Layout"
    if not (
        is_layout and layout.loadFromTemplate(document, context)[1] and present(layout.pageCollection()).pageCount()
    ):
        raise EngineError(tr("{file} is not a QGIS layout template. Choose a .qpt file.", file=file))
    return layout
