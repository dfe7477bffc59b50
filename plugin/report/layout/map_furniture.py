"""What stands on a map: its scale bar, its north arrow, and signposts to the depots that are out of view."""

from __future__ import annotations

from math import atan2, floor, log10, pi
from pathlib import Path

from qgis.core import (
    QgsBasicNumericFormat,
    QgsLayoutItem,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLineSymbol,
    QgsPointXY,
)
from qgis.PyQt.QtGui import QColor

from ...catalogue.colours import INK, LAND, PAPER
from ...catalogue.messages import tr
from ...catalogue.quantities import figure
from ..charts import NORTH_ARROW
from ..content import Map
from .old_names import FIT_WIDTH, METRES
from .sheet import Box, Sheet
from .typesetting import text_format, text_width

_ARROWS = "→↗↑↖←↙↓↘"
_SIGN_SIZE = 6.5
_SIGN_MM = 4.4
_BAR_MM = 30  # at most


def _on_paper(item: QgsLayoutItemMap, frame: Box, place: QgsPointXY, width: float, height: float) -> Box:
    """A box round a place of the map."""
    view = item.extent()
    x = frame.x + (place.x() - view.xMinimum()) / view.width() * frame.width
    y = frame.y + (view.yMaximum() - place.y()) / view.height() * frame.height
    return Box(x - width / 2, y - height / 2, width, height)


def _marks(item: QgsLayoutItemMap, frame: Box, content: Map) -> list[Box]:
    """The quays and depots, with room for their names."""
    return [_on_paper(item, frame, place, 8, 12) for place in (*content.discs.values(), *content.depots.values())]


def _scale_corner(item: QgsLayoutItemMap, frame: Box, content: Map) -> Box:
    """The first corner in which the bar hides no quay or depot."""
    width = min(_BAR_MM, 0.3 * frame.width) + 9
    left = Box(frame.x + 1, frame.bottom - 8, width, 7)
    corners = (left, left._replace(x=frame.right - width - 1), left._replace(y=frame.y + 1))
    marks = [] if content.follows_atlas else _marks(item, frame, content)
    return min(corners, key=lambda corner: sum(map(corner.overlaps, marks)))


def scale_bar(sheet: Sheet, item: QgsLayoutItemMap, frame: Box, content: Map) -> QgsLayoutItem:
    bar = QgsLayoutItemScaleBar(sheet.layout)
    bar.setStyle("Line Ticks Up")
    bar.setLinkedMap(item)
    bar.setUnits(METRES)
    bar.setUnitLabel("m")
    bar.setNumberOfSegments(1)
    bar.setNumberOfSegmentsLeft(0)
    most_m = item.extent().width() * min(_BAR_MM / frame.width, 0.3)
    power = 10 ** floor(log10(most_m))
    bar.setUnitsPerSegment(max(step * power for step in (1, 2, 5) if step * power <= most_m))
    if content.follows_atlas:
        bar.setSegmentSizeMode(FIT_WIDTH)
        bar.setMinimumBarWidth(12)
        bar.setMaximumBarWidth(30)
    bar.setNumericFormat(_plain_numbers())
    bar.setHeight(1.2)
    bar.setLabelBarSpace(0.8)
    bar.setBoxContentSpace(1)
    bar.setTextFormat(text_format(6.5, INK))
    for set_symbol in (bar.setLineSymbol, bar.setDivisionLineSymbol):
        set_symbol(QgsLineSymbol.createSimple({"line_color": INK, "line_width": "0.25"}))
    bar.setBackgroundEnabled(True)
    bar.setBackgroundColor(QColor(LAND))
    corner = _scale_corner(item, frame, content)
    sheet.add(bar, corner)
    bar.refresh()
    bar.resizeToMinimumWidth()
    if corner.x > frame.x + 1:
        bar.attemptMoveBy(corner.width - bar.rect().width(), 0)
    return bar


def _plain_numbers() -> QgsBasicNumericFormat:
    numbers = QgsBasicNumericFormat()
    numbers.setShowThousandsSeparator(False)  # it would follow the language of QGIS, not the report's
    return numbers


def north_arrow(sheet: Sheet, item: QgsLayoutItemMap, frame: Box, folder: Path) -> QgsLayoutItem:
    file = folder / "north.svg"
    file.write_text(NORTH_ARROW, encoding="utf-8")
    arrow = sheet.picture(file, Box(frame.right - 7, frame.y + 2.5, 4.5, 9))
    arrow.setLinkedMap(item)
    arrow.setBackgroundEnabled(True)
    arrow.setBackgroundColor(QColor(LAND))
    return arrow


def signposts(sheet: Sheet, item: QgsLayoutItemMap, frame: Box, content: Map) -> list[QgsLayoutItem]:
    """Each stands at the edge of the map, in the direction of its depot."""
    view = item.extent()
    inner = Box(frame.x + 1, frame.y + 1, frame.width - 2, frame.height - 2)
    arrow = Box(frame.right - 8, frame.y, 8, 12)
    taken = [_scale_corner(item, frame, content), arrow, *_marks(item, frame, content)]
    city = content.extent
    mm_per_m = 0.9 * frame.width / view.width()  # less the extent's margin
    subject = _on_paper(item, frame, city.center(), city.width() * mm_per_m, city.height() * mm_per_m)
    signs: list[QgsLayoutItem] = []
    for name, place in content.depots.items():
        if view.contains(place):
            continue
        east = place.x() - view.center().x()
        north = place.y() - view.center().y()
        km = figure(place.distance(view.center()) / 1000, 1)
        text = _ARROWS[round(atan2(north, east) / (pi / 4)) % 8] + " " + tr("Depot {name}, {km} km", name=name, km=km)
        width = min(text_width(text, _SIGN_SIZE, True) + 3, inner.width)
        beyond = max(abs(east) / view.width(), abs(north) / view.height()) * 2
        across = 0.5 + east / view.width() / beyond
        down = 0.5 - north / view.height() / beyond
        box = Box(inner.x + across * (inner.width - width), inner.y + down * (inner.height - _SIGN_MM), width, _SIGN_MM)
        shifted = (box._replace(y=box.y + step) for step in sorted(range(-60, 61), key=abs))
        inside = (one for one in shifted if inner.y <= one.y <= inner.bottom - _SIGN_MM)
        free = [one for one in inside if not any(map(one.overlaps, taken))]
        box = min(free, key=subject.overlaps, default=box)
        taken.append(box)
        sign = sheet.label(text, box, _SIGN_SIZE, INK, bold=True)
        sign.setMargin(0.7)
        sign.setBackgroundEnabled(True)
        sign.setBackgroundColor(QColor(PAPER))
        sign.setFrameEnabled(True)
        sign.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
        signs.append(sign)
    return signs
