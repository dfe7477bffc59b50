"""Choose how the engine is set up."""

from __future__ import annotations

import os

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QRadioButton, QVBoxLayout, QWidget

from .. import settings
from ..catalogue.messages import tr
from ..engine.locations import engine_home
from ..engine.readiness import status_text
from .widgets import form, note


class EngineDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("The engine of IWLT Planner"))
        self.managed = QRadioButton(tr("Set it up in an environment of its own"), checked=not settings.PYTHON.get())
        self.own = QRadioButton(tr("Use this Python"), checked=bool(settings.PYTHON.get()))
        self.python = QgsFileWidget()
        self.wheels = QgsFileWidget()
        self.python.setFilePath(settings.PYTHON.get())
        self.wheels.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.wheels.setFilePath(settings.WHEEL_FOLDER.get())
        self.index = QLineEdit(settings.PACKAGE_INDEX.get(), placeholderText="PyPI")
        sources = form((tr("Offline, from the bundle in"), self.wheels), (tr("Package index"), self.index))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, accepted=self.accept, rejected=self.reject)
        buttons.addButton(tr("Set up"), QDialogButtonBox.ButtonRole.AcceptRole)
        overridden = tr("IWLT_PYTHON is set, and overrides the choice here.") if os.environ.get("IWLT_PYTHON") else ""
        layout = QVBoxLayout(self)
        for widget in (
            note(f"{status_text()} {overridden}", bold=True),
            self.managed,
            note(tr("About 1 GB goes into {folder}. QGIS itself is not changed.").format(folder=engine_home())),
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
            self.python.lineEdit().setFocus()
            return
        settings.PYTHON.set(self.python.filePath() if self.own.isChecked() else "")
        settings.WHEEL_FOLDER.set(self.wheels.filePath())
        settings.PACKAGE_INDEX.set(self.index.text().strip())
        super().accept()
