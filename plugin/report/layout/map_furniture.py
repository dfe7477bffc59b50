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


def scale_bar(sheet: Sheet, item: QgsLayoutItemMap, frame: Box, content: Map) -> QgsLayoutItem:
    bar = QgsLayoutItemScaleBar(sheet.layout)
    bar.setStyle("Line Ticks Up")
    bar.setLinkedMap(item)
    bar.setUnits(METRES)
    bar.setUnitLabel("m")
    bar.setNumberOfSegments(1)
    bar.setNumberOfSegmentsLeft(0)
    most_m = item.extent().width() * min(30 / frame.width, 0.3)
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
    sheet.add(bar, Box(frame.x + 2, frame.bottom - 8, 20, 6))
    bar.refresh()
    bar.resizeToMinimumWidth()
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
    taken = [Box(frame.x, frame.bottom - 9, 40, 9), Box(frame.right - 8, frame.y, 8, 12)]  # the scale bar, the arrow
    mm_per_m = frame.width / view.width()

    def on_paper(place: QgsPointXY, width: float, height: float) -> Box:
        x = frame.x + (place.x() - view.xMinimum()) * mm_per_m
        y = frame.y + (view.yMaximum() - place.y()) * mm_per_m
        return Box(x - width / 2, y - height / 2, width, height)

    taken += [on_paper(quay, 8, 12) for quay in content.discs.values()]  # with room for its name
    city = content.extent
    subject = on_paper(city.center(), 0.9 * city.width() * mm_per_m, 0.9 * city.height() * mm_per_m)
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
