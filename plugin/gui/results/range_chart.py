"""A bar for each option, with its range, beside a line for today."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import QLineF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPaintEvent, QPen
from qgis.PyQt.QtWidgets import QWidget

from ...catalogue.colours import GREY, MUTED, VESSEL_LIGHT
from ...catalogue.quantities import figure
from .appraisal_file import TODAY, AppraisalFile
from .appraisal_tables import figure_label

_CHARTED = (("cost", "all"), ("heavy_km", "area"), ("co2_kg", "all"))
_GAP = 14
_TITLE_LINES = 2
_LEFT = int(Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft)
_RIGHT = int(Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight)


class RangeChart(QWidget):
    def __init__(self, appraisal: AppraisalFile) -> None:
        super().__init__()
        self.appraisal = appraisal
        self.setMinimumHeight((len(appraisal.options) + _TITLE_LINES) * (self.fontMetrics().height() + 2))

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        letters = self.fontMetrics()
        labels = [self.appraisal.label(option) for option in self.appraisal.options]
        top = _TITLE_LINES * letters.lineSpacing() + 4
        step = min((self.height() - top) / len(labels), 2.2 * letters.height())
        left = min(max(map(letters.horizontalAdvance, labels)) + _GAP, self.width() // 4)
        for at, label in enumerate(labels):
            text = letters.elidedText(label, Qt.TextElideMode.ElideRight, left - 8)
            painter.drawText(QRectF(4, top + at * step, left, step), _LEFT, text)
        width = (self.width() - left) / len(_CHARTED)
        for at, (name, scope) in enumerate(_CHARTED):
            title = QRectF(left + at * width, 0, width - _GAP, top)
            painter.drawText(title, _LEFT | int(Qt.TextFlag.TextWordWrap), figure_label(self.appraisal, name, scope))
            rows = [QRectF(title.left(), top + row * step, title.width(), step) for row in range(len(labels))]
            self._paint_figure(painter, rows, name, scope)

    def _paint_figure(self, painter: QPainter, rows: Sequence[QRectF], name: str, scope: str) -> None:
        appraisal = self.appraisal
        letters = self.fontMetrics()
        ink = self.palette().text().color()
        figures = {option: appraisal.figure(option, scope, name) for option in appraisal.options}
        most = max((one.high for one in figures.values() if one), default=0) or 1
        # The figures stand before the bars: after a range, one would be taken for its upper end.
        numbers = letters.horizontalAdvance(figure(most)) + 8
        scale = (rows[0].width() - numbers) / most
        zero = rows[0].left() + numbers
        if today := figures[TODAY]:
            painter.setPen(QPen(QColor(MUTED), 1, Qt.PenStyle.DashLine))
            painter.drawLine(
                QLineF(zero + today.value * scale, rows[0].top(), zero + today.value * scale, rows[-1].bottom())
            )
        painter.setPen(ink)
        for row, (option, one) in zip(rows, figures.items()):
            if one is None:
                continue
            colour = VESSEL_LIGHT if appraisal.options[option]["role"] == "option" else GREY
            middle = row.center().y()
            painter.fillRect(
                QRectF(zero, middle - row.height() * 0.3, one.value * scale, row.height() * 0.6), QColor(colour)
            )
            low, high = zero + one.low * scale, zero + one.high * scale
            painter.drawLine(QLineF(low, middle, high, middle))
            for end in (low, high):
                painter.drawLine(QLineF(end, middle - 3, end, middle + 3))
            painter.drawText(QRectF(row.left(), row.top(), numbers - 5, row.height()), _RIGHT, figure(one.value))
