"""Lanes of bars under a clock that stays in sight."""

from __future__ import annotations

from math import ceil, floor

from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from qgis.PyQt.QtWidgets import QAbstractScrollArea

from ...catalogue.colours import ERROR
from ...catalogue.quantities import clock
from ..widgets import as_html
from .lanes import Bar, Lane, activities


class TimelineChart(QAbstractScrollArea):
    bar_chosen = pyqtSignal(object)
    time_chosen = pyqtSignal(float)

    def __init__(self) -> None:
        super().__init__()
        self.lanes: list[Lane] = []
        self.chosen: Bar | None = None
        self.now_min: float | None = None
        self.span = (0.0, 60.0)
        self._left = 40
        self.setMinimumHeight(70)
        self.viewport().setMouseTracking(True)

    @property
    def _row(self) -> int:
        return int(self.fontMetrics().height()) + 3

    def show_lanes(self, lanes: list[Lane]) -> None:
        self.lanes = lanes
        self.chosen = None
        if bars := [bar for lane in lanes for bar in lane.bars]:
            first = 60 * floor(min(bar.start_min for bar in bars) / 60)
            self.span = first, max(60 * ceil(max(bar.end_min for bar in bars) / 60), first + 60)
            self._left = min(max(self.fontMetrics().horizontalAdvance(lane.name) for lane in lanes), 190) + 10
        self._fit()

    def show_time(self, minutes: float | None) -> None:
        self.now_min = minutes
        self.viewport().update()

    def box(self, lane: int, bar: Bar) -> QRectF:
        top = (lane + 1 - self.verticalScrollBar().value()) * self._row
        start = self._x(bar.start_min)
        end = self._x(bar.end_min)
        return QRectF(start, top + 2, max(end - start - (end - start > 3), 1), self._row - 4)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self.viewport())
        height = self.viewport().height()
        self._paint_clock(painter)
        colours = {table: QColor(colour) for table, (_, colour) in activities().items()}
        first = self.verticalScrollBar().value()
        for at, lane in enumerate(self.lanes[first : first + height // self._row], first):
            name = self.fontMetrics().elidedText(lane.name, Qt.TextElideMode.ElideMiddle, self._left - 6)
            painter.setPen(self.palette().text().color())
            painter.drawText(QPointF(4, (at - first + 2) * self._row - 5), name)
            for bar in lane.bars:
                painter.fillRect(self.box(at, bar), colours[bar.table])
            if self.chosen in lane.bars:
                painter.setPen(QPen(QColor(ERROR), 2))
                painter.drawRect(self.box(at, self.chosen).adjusted(-1, -1, 1, 1))
        if self.now_min is not None and self.span[0] <= self.now_min <= self.span[1]:
            painter.setPen(QPen(QColor(ERROR), 1.5))
            painter.drawLine(QLineF(self._x(self.now_min), self._row, self._x(self.now_min), height))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (bar := self._bar_at(event)) is None:
            self.time_chosen.emit(self._minutes(event.pos().x()))
        else:
            self.chosen = bar
            self.bar_chosen.emit(bar)
        self.viewport().update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.time_chosen.emit(self._minutes(event.pos().x()))
        bar = self._bar_at(event)
        self.setToolTip("" if bar is None else as_html(described(bar)))

    def _fit(self) -> None:
        in_sight = self.viewport().height() // self._row - 1
        self.verticalScrollBar().setRange(0, max(len(self.lanes) - in_sight, 0))
        self.verticalScrollBar().setPageStep(in_sight)
        self.viewport().update()

    def _pixels_a_minute(self) -> float:
        return float(max(self.viewport().width() - self._left - 18, 1) / (self.span[1] - self.span[0]))

    def _x(self, minutes: float) -> float:
        return self._left + (minutes - self.span[0]) * self._pixels_a_minute()

    def _minutes(self, x: float) -> float:
        return min(max(self.span[0] + (x - self._left) / self._pixels_a_minute(), self.span[0]), self.span[1])

    def _bar_at(self, event: QMouseEvent) -> Bar | None:
        x = event.pos().x()
        row = event.pos().y() // self._row
        lane = row - 1 + self.verticalScrollBar().value()
        if row < 1 or lane >= len(self.lanes):
            return None
        gaps = [(max(self._x(bar.start_min) - x, x - self._x(bar.end_min)), bar) for bar in self.lanes[lane].bars]
        gap, bar = min(gaps)
        return bar if gap <= 3 else None

    def _paint_clock(self, painter: QPainter) -> None:
        width = self.fontMetrics().horizontalAdvance("00:00")
        step = 60 * ceil((width + 10) / (60 * self._pixels_a_minute()))
        for minutes in range(int(self.span[0]), int(self.span[1]) + 1, step) if self.lanes else ():
            x = self._x(minutes)
            painter.setPen(self.palette().midlight().color())
            painter.drawLine(QLineF(x, self._row, x, self.viewport().height()))
            painter.setPen(self.palette().text().color())
            painter.drawText(QPointF(x - width / 2, self._row - 4), clock(minutes))


def described(bar: Bar) -> str:
    return f"{clock(bar.start_min)}–{clock(bar.end_min)}  {activities()[bar.table][0]}: {bar.who}"
