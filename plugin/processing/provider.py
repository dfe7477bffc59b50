"""The provider ``iwlt``."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..catalogue.commands import COMMANDS
from .base import ICON_FILE
from .command import CommandAlgorithm, ExpectRun
from .report import ReportAlgorithm


class Provider(QgsProcessingProvider):
    expect_run: ExpectRun | None = None  # where there is a window, the dock lists the runs

    def id(self) -> str:
        return "iwlt"

    def name(self) -> str:
        return "IWLT Planner"

    def icon(self) -> QIcon:
        return QIcon(str(ICON_FILE))

    def loadAlgorithms(self) -> None:
        for command in COMMANDS.values():
            self.addAlgorithm(CommandAlgorithm(command))
        self.addAlgorithm(ReportAlgorithm())
