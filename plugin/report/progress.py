"""The dialog that is up while layouts are printed."""

from __future__ import annotations

from html import escape

from qgis.core import QgsApplication, QgsProcessingFeedback
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QProgressDialog, QWidget

from ..catalogue.messages import tr


class PrintProgress(QProgressDialog):
    """Modal: layouts are printed on the main thread, and the project must not change meanwhile."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(tr("Printing"), tr("Cancel"), 0, 101, parent)  # at its maximum it would close itself
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.setWindowTitle(tr("Report"))
        self.setMinimumWidth(380)
        self.feedback = _Feedback(self)


class _Feedback(QgsProcessingFeedback):
    def __init__(self, dialog: QProgressDialog) -> None:
        super().__init__(False)
        self._dialog = dialog
        dialog.canceled.connect(self.cancel)
        self.progressChanged.connect(self._show)

    def _show(self, percent: float) -> None:
        """While QGIS prints, this is the only moment at which Cancel can be heard."""
        self._dialog.setValue(int(percent))
        QgsApplication.processEvents()

    def setProgressText(self, text: str | None) -> None:
        self._dialog.setLabelText(f"<span>{escape(text or '')}</span>")
        QgsApplication.processEvents()

    def isCanceled(self) -> bool:
        """Asked often while the engine runs, which keeps the window alive."""
        QgsApplication.processEvents()
        return bool(super().isCanceled())
