"""The summary and the charts of a run."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QFontDatabase, QImageReader, QMouseEvent, QPainter, QPaintEvent, QPixmap
from qgis.PyQt.QtWidgets import QPlainTextEdit, QTabWidget, QWidget

from ...catalogue.messages import tr
from ..state.runs import Run

_FEW_LINES = 6


class Chart(QWidget):
    """A picture as large as there is room for; a click opens it in full."""

    def __init__(self, file: Path) -> None:
        super().__init__()
        self.file = file
        self._picture = QPixmap(str(file))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(tr("Click to enlarge"))

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        smooth = Qt.TransformationMode.SmoothTransformation
        fitted = self._picture.scaled(self.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
        fitted.setDevicePixelRatio(ratio)
        QPainter(self).drawPixmap(round((self.width() - fitted.width() / ratio) / 2), 0, fitted)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.file)))


class Outcome(QTabWidget):
    def __init__(self, run: Run) -> None:
        super().__init__()
        self.summary = QPlainTextEdit("\n".join([run.result.get("summary", ""), *run.result.get("warnings", [])]))
        self.summary.setReadOnly(True)
        self.summary.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))  # it may hold a table
        self.addTab(self.summary, tr("Summary"))
        # Charts lie beside their run, which may have been moved since.
        files = (run.path.with_name(Path(name).name) for name in run.result.get("charts", []))
        pictures = [
            file for file in files if file.suffix == ".png" and QImageReader.imageFormat(str(file)).data() == b"png"
        ]
        self.is_short = not pictures and self.summary.blockCount() <= _FEW_LINES
        self.setTabBarAutoHide(True)
        for number, file in enumerate(pictures, 1):
            self.addTab(Chart(file), tr("Chart {number}", number=number))
