"""What QGIS loads and unloads."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication

from .compat import present
from .processing.provider import Provider

if TYPE_CHECKING:
    from .gui.workbench import Workbench


class IwltPlanner:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.workbench: Workbench | None = None

    def initProcessing(self) -> None:
        """All that ``qgis_process`` calls."""
        if self.provider is None:
            self.provider = Provider()
            present(QgsApplication.processingRegistry()).addProvider(self.provider)

    def initGui(self) -> None:
        from .gui.workbench import Workbench

        self.initProcessing()
        self.workbench = Workbench(self.iface)
        if self.provider is not None:
            self.provider.expect_run = self.workbench.workspace.expect_run

    def unload(self) -> None:
        if self.workbench is not None:
            self.workbench.unload()
        if self.provider is not None:
            present(QgsApplication.processingRegistry()).removeProvider(self.provider)
        self.provider = self.workbench = None
