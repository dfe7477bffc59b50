"""Layouts to files. One that is cut short is an error."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsAbstractLayoutIterator,
    QgsFeedback,
    QgsLayout,
    QgsLayoutExporter,
    QgsPrintLayout,
)
from qgis.PyQt.QtCore import QSize

from ...drafts import unwritable, writing
from ...engine.child import Cancelled

FORMATS = ("png", "svg", "pdf")
PAPERS = {"A4": 297.0, "A3": 420.0}  # the longer side
_DPI = 300
_LAST_WORDS = {".pdf": b"%%EOF", ".png": b"IEND", ".svg": b"</svg>"}
_AS_TEXT = Qgis.TextRenderFormat.AlwaysText


class _InTurn(QgsAbstractLayoutIterator):
    """Several layouts as one document. An atlas comes once for each of its sheets."""

    def __init__(self, layouts: Sequence[QgsPrintLayout]) -> None:
        super().__init__()
        self._layouts = layouts
        self._current = layouts[0]
        self._atlases = [layout.atlas() for layout in layouts if layout.atlas().enabled()]
        self._steps: Iterator[QgsPrintLayout] = iter(())

    def _each(self) -> Iterator[QgsPrintLayout]:
        for layout in self._layouts:
            if not layout.atlas().enabled():
                yield layout
                continue
            for sheet in range(layout.atlas().count()):
                layout.atlas().seekTo(sheet)
                yield layout

    def beginRender(self) -> bool:
        self._steps = self._each()
        return all(atlas.beginRender() for atlas in self._atlases)

    def endRender(self) -> bool:
        for atlas in self._atlases:
            atlas.endRender()
        return True

    def count(self) -> int:
        return len(self._layouts) + sum(atlas.count() - 1 for atlas in self._atlases)

    def next(self) -> bool:
        following = next(self._steps, None)
        self._current = self._current if following is None else following
        return following is not None

    def layout(self) -> QgsLayout:
        return self._current

    def filePath(self, base: str, extension: str) -> str:
        return f"{base}.{extension}"


def _pdf_settings() -> QgsLayoutExporter.PdfExportSettings:
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.dpi = _DPI
    settings.textRenderFormat = _AS_TEXT
    settings.forceVectorOutput = True
    settings.appendGeoreference = False
    settings.exportMetadata = False
    return settings


def _require_whole(file: Path, outcome: QgsLayoutExporter.ExportResult) -> None:
    if outcome == QgsLayoutExporter.ExportResult.Canceled:
        raise Cancelled
    # Qt does not report a disk that fills up while it prints.
    with writing(file):
        is_whole = file.is_file() and _LAST_WORDS[file.suffix.lower()] in file.read_bytes()[-32:]
    if outcome != QgsLayoutExporter.ExportResult.Success or not is_whole:
        raise unwritable(file)


def print_pdf(layouts: Sequence[QgsPrintLayout], file: Path, feedback: QgsFeedback | None = None) -> None:
    _require_whole(file, QgsLayoutExporter.exportToPdf(_InTurn(layouts), str(file), _pdf_settings(), feedback)[0])


def print_single(layout: QgsPrintLayout, file: Path) -> None:
    """The ending of the file's name chooses among ``FORMATS``."""
    exporter = QgsLayoutExporter(layout)
    if file.suffix == ".png":
        image = exporter.renderPageToImage(0, QSize(), _DPI)
        outcomes = QgsLayoutExporter.ExportResult
        _require_whole(file, outcomes.Success if image.save(str(file)) else outcomes.FileError)
    elif file.suffix == ".svg":
        svg = QgsLayoutExporter.SvgExportSettings()
        svg.dpi = _DPI
        svg.forceVectorOutput = True
        svg.exportMetadata = False
        svg.textRenderFormat = _AS_TEXT
        _require_whole(file, exporter.exportToSvg(str(file), svg))
    else:
        print_pdf([layout], file)
