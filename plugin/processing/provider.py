"""The provider ``iwlt``."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..catalogue.commands import COMMANDS
from .base import ICON_FILE
from .command import CommandAlgorithm
from .report import ReportAlgorithm

if TYPE_CHECKING:
    from ..gui.workspace import Workspace


class Provider(QgsProcessingProvider):
    workspace: Workspace | None = None  # the dock's, where there is a window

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
