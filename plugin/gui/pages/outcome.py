"""The summary and the charts of a run."""

from __future__ import annotations

import re
from itertools import groupby
from pathlib import Path

from qgis.PyQt.QtCore import QSize, Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QFontDatabase, QImageReader, QMouseEvent, QPainter, QPaintEvent, QPixmap
from qgis.PyQt.QtWidgets import QPlainTextEdit, QSizePolicy, QVBoxLayout, QWidget

from ...catalogue.messages import tr
from ..runs import Run
from ..widgets import note


class Chart(QWidget):
    """A picture as wide as the dock; a click opens it in full."""

    def __init__(self, file: Path) -> None:
        super().__init__()
        self.file = file
        self._picture = QPixmap(str(file))
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(tr("Click to enlarge"))

    def sizeHint(self) -> QSize:
        return QSize(360, self.heightForWidth(360))

    def heightForWidth(self, width: int) -> int:
        return int(width * self._picture.height() / max(self._picture.width(), 1))

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        fitted = self._picture.scaledToWidth(int(self.width() * ratio), Qt.TransformationMode.SmoothTransformation)
        fitted.setDevicePixelRatio(ratio)
        QPainter(self).drawPixmap(0, 0, fitted)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.file)))


class Outcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        QVBoxLayout(self).setContentsMargins(0, 0, 0, 0)

    def tell_of(self, run: Run, text: str | None = None) -> None:
        while (item := self.layout().takeAt(0)) is not None:
            item.widget().hide()
            item.widget().deleteLater()
        lines = (run.result["summary"] if text is None else text).splitlines()
        for is_table, block in groupby(lines, key=lambda line: bool(re.search(r"\S  +\S", line))):
            part = "\n".join(block)
            self.layout().addWidget(_text_table(part) if is_table else note(part))
        # Charts lie beside their run, which may have been moved since.
        for file in (run.path.with_name(Path(name).name) for name in run.result.get("charts", [])):
            if file.suffix == ".png" and QImageReader.imageFormat(str(file)) == b"png":  # a click opens it
                self.layout().addWidget(Chart(file))
        self.show()


def _text_table(text: str) -> QPlainTextEdit:
    box = QPlainTextEdit(text, readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setPointSize(8)
    box.setFont(font)
    box.setFixedHeight((min(box.blockCount(), 14) + 2) * box.fontMetrics().lineSpacing() + 10)
    return box
