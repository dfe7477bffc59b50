"""Measuring text, so that nothing on a page is clipped. Lengths are millimetres and sizes points."""

from __future__ import annotations

from functools import cache

from qgis.core import QgsTextFormat
from qgis.PyQt.QtGui import QColor, QFont, QFontInfo, QFontMetricsF

POINT_MM = 25.4 / 72
_FAMILIES = ("Segoe UI", "Helvetica Neue", "Noto Sans", "Arial", "Liberation Sans", "DejaVu Sans")
_PIXELS = 500  # large enough that hinting does not bend the measure
_SLACK = 1.03


@cache
def family() -> str:
    """One that is really installed. QGIS's ``fontFamilyOnSystem`` says so of any, and then warns on reopening."""
    return next((name for name in _FAMILIES if QFontInfo(QFont(name)).family() == name), QFontInfo(QFont()).family())


def font(size: float, bold: bool = False) -> QFont:
    chosen = QFont(family())
    chosen.setPointSizeF(size)
    chosen.setBold(bold)
    return without_ligatures(chosen)


def without_ligatures(chosen: QFont) -> QFont:
    """They would hide "staff" from a search of the PDF. Any spacing turns them off."""
    chosen.setLetterSpacing(QFont.SpacingType.AbsoluteSpacing, 1 / 64)
    return chosen


def text_format(size: float, colour: str, bold: bool = False) -> QgsTextFormat:
    style = QgsTextFormat()
    style.setFont(font(size, bold))
    style.setSize(size)
    style.setColor(QColor(colour))
    return style


@cache
def _metrics(bold: bool) -> QFontMetricsF:
    large = font(10, bold)
    large.setPixelSize(_PIXELS)
    return QFontMetricsF(large)


def text_width(text: str, size: float, bold: bool = False) -> float:
    return float(_metrics(bold).horizontalAdvance(text)) / _PIXELS * size * POINT_MM * _SLACK


def line_height(size: float) -> float:
    return float(_metrics(False).lineSpacing()) / _PIXELS * size * POINT_MM


def shortened(text: str, width: float, size: float, bold: bool = False) -> str:
    """One line, ending in an ellipsis if it is too long."""
    text = " ".join(text.split())
    if text_width(text, size, bold) <= width:
        return text
    text = text[:400]
    while text and text_width(text + "…", size, bold) > width:
        text = text[:-1]
    return text.rstrip() + "…"


def wrapped(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in paragraph.split(" "):
            longer = f"{line} {word}" if line else word
            if line and text_width(longer, size, bold) > width:
                lines.append(line)
                longer = word
            line = longer
        lines.append(line)
    return lines


def text_height(text: str, width: float, size: float, bold: bool = False) -> float:
    return len(wrapped(text, width, size, bold)) * line_height(size)


def fitting_size(text: str, width: float, height: float, size: float, bold: bool = False) -> float:
    """The largest size, up to the one given, at which the text fits its box."""
    longest = max(text.split() or [""], key=len)
    while size > 4 and (text_height(text, width, size, bold) > height or text_width(longest, size, bold) > width):
        size -= 0.5
    return size


class Live(str):
    """Text that a QGIS expression gives. The string itself is the longest that it can be, to measure by."""

    expression: str

    def __new__(cls, expression: str, longest: str) -> Live:
        text = super().__new__(cls, longest)
        text.expression = expression
        return text


def verbatim(text: str) -> str:
    """Text that a layout label prints as it is: QGIS would evaluate ``[% … %]`` and ``$CURRENT_DATE``."""
    if isinstance(text, Live):
        return f"[% {text.expression} %]"
    return text.replace("[%", "[% '[' %]%").replace("$CURRENT_DATE", "[% '$' %]CURRENT_DATE")
