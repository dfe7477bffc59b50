"""One page of a layout, and the simple items on it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

from qgis.core import (
    QgsFillSymbol,
    QgsLayout,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemPicture,
    QgsLayoutItemShape,
    QgsLayoutPoint,
    QgsLayoutSize,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...catalogue.colours import INK
from .typesetting import font, text_format, verbatim, without_ligatures

Item = TypeVar("Item", bound=QgsLayoutItem)


class Box(NamedTuple):
    """Millimetres from the page's top left corner."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    def overlaps(self, other: Box) -> bool:
        return self.x < other.right and other.x < self.right and self.y < other.bottom and other.y < self.bottom

    def cut_left(self, width: float, gap: float = 0) -> tuple[Box, Box]:
        return self._replace(width=width), self._replace(x=self.x + width + gap, width=self.width - width - gap)

    def cut_top(self, height: float, gap: float = 0) -> tuple[Box, Box]:
        return self._replace(height=height), self._replace(y=self.y + height + gap, height=self.height - height - gap)


@dataclass(frozen=True)
class Sheet:
    layout: QgsLayout
    page: int

    def add(self, item: Item, box: Box) -> Item:
        self.layout.addLayoutItem(item)
        self.place(item, box)
        return item

    def place(self, item: QgsLayoutItem, box: Box) -> None:
        item.attemptResize(QgsLayoutSize(box.width, box.height))
        item.attemptMove(QgsLayoutPoint(box.x, box.y), False, False, self.page)

    def label(self, text: str, box: Box, size: float, colour: str = INK, bold: bool = False) -> QgsLayoutItemLabel:
        label = QgsLayoutItemLabel(self.layout)
        label.setText(verbatim(text))
        label.setMargin(0)
        label.setHAlign(Qt.AlignmentFlag.AlignLeft)
        if hasattr(label, "setTextFormat"):  # from QGIS 3.24
            label.setTextFormat(text_format(size, colour, bold))
        else:
            label.setFont(font(size, bold))
            label.setFontColor(QColor(colour))
        return self.add(label, box)

    def rectangle(self, box: Box, colour: str) -> QgsLayoutItemShape:
        shape = QgsLayoutItemShape(self.layout)
        shape.setShapeType(QgsLayoutItemShape.Shape.Rectangle)
        shape.setSymbol(QgsFillSymbol.createSimple({"color": colour, "outline_style": "no"}))
        return self.add(shape, box)

    def picture(self, file: Path | str, box: Box) -> QgsLayoutItemPicture:
        picture = self.add(QgsLayoutItemPicture(self.layout), box)
        picture.setPicturePath(str(file))
        return picture


def resize_text(label: QgsLayoutItemLabel, size: float) -> None:
    if hasattr(label, "setTextFormat"):
        style = label.textFormat()
        style.setSize(size)
        label.setTextFormat(style)
    else:
        chosen = label.font()
        chosen.setPointSizeF(size)
        label.setFont(without_ligatures(chosen))


def text_size(label: QgsLayoutItemLabel) -> float:
    return float(label.textFormat().size() if hasattr(label, "textFormat") else label.font().pointSizeF())
