"""Choose how the engine is set up."""

from __future__ import annotations

import os

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QRadioButton, QVBoxLayout, QWidget

from .. import settings
from ..catalogue.messages import tr
from ..compat import present
from ..engine.locations import engine_home
from ..engine.readiness import status_text
from .widgets import form, note, text_box


class EngineDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("The engine of IWLT Planner"))
        self.managed = QRadioButton(tr("Set it up in an environment of its own"))
        self.own = QRadioButton(tr("Use this Python"))
        (self.own if settings.PYTHON.get() else self.managed).setChecked(True)
        self.python = QgsFileWidget()
        self.wheels = QgsFileWidget()
        self.python.setFilePath(settings.PYTHON.get())
        self.wheels.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.wheels.setFilePath(settings.WHEEL_FOLDER.get())
        self.index = text_box(settings.PACKAGE_INDEX.get(), "PyPI")
        sources = form((tr("Offline, from the bundle in"), self.wheels), (tr("Package index"), self.index))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.addButton(tr("Set up"), QDialogButtonBox.ButtonRole.AcceptRole)
        overridden = tr("IWLT_PYTHON is set, and overrides the choice here.") if os.environ.get("IWLT_PYTHON") else ""
        layout = QVBoxLayout(self)
        for widget in (
            note(f"{status_text()} {overridden}", bold=True),
            self.managed,
            note(tr("About 1 GB goes into {folder}. QGIS itself is not changed.", folder=engine_home())),
            sources,
            self.own,
            note(tr("Python 3.11 or later, with the engine's packages. Nothing is installed into it.")),
            self.python,
            buttons,
        ):
            layout.addWidget(widget)
        self.own.toggled.connect(self.python.setEnabled)
        self.own.toggled.connect(sources.setDisabled)
        self.python.setEnabled(self.own.isChecked())
        sources.setDisabled(self.own.isChecked())
        self.resize(560, self.sizeHint().height())

    def accept(self) -> None:
        if self.own.isChecked() and not self.python.filePath():
            present(self.python.lineEdit()).setFocus()
            return
        settings.PYTHON.set(self.python.filePath() if self.own.isChecked() else "")
        settings.WHEEL_FOLDER.set(self.wheels.filePath())
        settings.PACKAGE_INDEX.set(self.index.text().strip())
        super().accept()
