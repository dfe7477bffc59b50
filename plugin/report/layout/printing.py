"""Layouts to files. One that is cut short is an error."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsAbstractLayoutIterator,
    QgsFeedback,
    QgsLayout,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemPage,
    QgsPrintLayout,
)
from qgis.PyQt.QtCore import QSize

from ...compat import present
from ...drafts import unwritable, writing
from ...engine.child import Cancelled
from .typesetting import verbatim

FORMATS = ("png", "svg", "pdf")
PAPERS = {"A4": 297.0, "A3": 420.0}  # the longer side
_DPI = 300
_LAST_WORDS = {".pdf": b"%%EOF", ".png": b"IEND", ".svg": b"</svg>"}
_AS_TEXT = Qgis.TextRenderFormat.AlwaysText


class _InTurn(QgsAbstractLayoutIterator):
    """Several layouts as one document. They come a page at a time, between which QGIS tells its progress."""

    def __init__(self, layouts: Sequence[QgsPrintLayout]) -> None:
        super().__init__()
        self._layouts = layouts
        self._current = layouts[0]
        self._atlases = [atlas for layout in layouts if (atlas := present(layout.atlas())).enabled()]
        self._steps = self._each()

    def _each(self) -> Generator[QgsPrintLayout]:
        for layout in self._layouts:
            atlas = present(layout.atlas())
            if atlas.enabled():
                for sheet in range(atlas.count()):
                    atlas.seekTo(sheet)
                    yield layout
            else:
                yield from _page_by_page(layout)

    def close(self) -> None:
        """Also when the printing is cancelled, every page must be printable again."""
        self._steps.close()

    def beginRender(self) -> bool:
        return all(atlas.beginRender() for atlas in self._atlases)

    def endRender(self) -> bool:
        for atlas in self._atlases:
            atlas.endRender()
        return True

    def count(self) -> int:
        plain = [layout for layout in self._layouts if not present(layout.atlas()).enabled()]
        return sum(len(_printed_pages(layout)) for layout in plain) + sum(atlas.count() for atlas in self._atlases)

    def next(self) -> bool:
        following = next(self._steps, None)
        self._current = self._current if following is None else following
        return following is not None

    def layout(self) -> QgsLayout:
        return self._current

    def filePath(self, base: str | None, extension: str | None) -> str:
        return f"{base}.{extension}"


def _printed_pages(layout: QgsPrintLayout) -> list[QgsLayoutItemPage]:
    return [page for page in present(layout.pageCollection()).pages() if not page.excludeFromExports()]


def _page_by_page(layout: QgsPrintLayout) -> Iterator[QgsPrintLayout]:
    pages = _printed_pages(layout)
    # QGIS does not count the pages that are left out, so the numbers are fixed while they are.
    labels = [one for one in layout.items() if isinstance(one, QgsLayoutItemLabel)]
    numbers = [(label, label.text()) for label in labels if "@layout_" in label.text()]
    try:
        for label, _ in numbers:
            label.setText(verbatim(label.currentText()))
        for turn in pages:
            for page in pages:
                page.setExcludeFromExports(page is not turn)
            yield layout
    finally:
        for page in pages:
            page.setExcludeFromExports(False)
        for label, text in numbers:
            label.setText(text)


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
    with closing(_InTurn(layouts)) as pages:
        outcome, _ = QgsLayoutExporter.exportToPdf(pages, str(file), _pdf_settings(), feedback)
    _require_whole(file, outcome)


def print_single(layout: QgsPrintLayout, file: Path, dpi: int = _DPI) -> None:
    """The ending of the file's name chooses among ``FORMATS``."""
    exporter = QgsLayoutExporter(layout)
    if file.suffix == ".png":
        image = exporter.renderPageToImage(0, QSize(), dpi)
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
