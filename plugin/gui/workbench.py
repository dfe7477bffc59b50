"""The plugin's place in the window of QGIS: its menu, its button and its dock."""

from __future__ import annotations

from qgis.gui import QgisInterface
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from .. import settings
from ..catalogue.messages import tr
from ..processing.base import ICON_FILE
from .dock import Dock
from .results.panel import ResultsPanel, main_window
from .state.workspace import Workspace

_MENU = "&IWLT Planner"
_DOCK_WIDTH = 420


class Workbench:
    def __init__(self, iface: QgisInterface) -> None:
        self.iface = iface
        window = main_window(iface)
        self.workspace = Workspace(iface, window)
        self.dock = Dock(self.workspace)
        self.results = ResultsPanel(self.workspace)
        iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.results)
        self.results.hide()
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        if not settings.INTRODUCED.get():  # after that, QGIS remembers where the planner left it
            settings.INTRODUCED.set("yes")
            window.resizeDocks([self.dock], [_DOCK_WIDTH], Qt.Orientation.Horizontal)
        self.toggle = QAction(QIcon(str(ICON_FILE)), "IWLT Planner", self.dock)
        self.dock.setToggleVisibilityAction(self.toggle)
        self.engine = QAction(tr("Engine…"), self.dock)
        self.engine.triggered.connect(self._set_up)
        iface.addToolBarIcon(self.toggle)
        for action in (self.toggle, self.engine):
            iface.addPluginToMenu(_MENU, action)
        self.workspace.restore()

    def unload(self) -> None:
        self.iface.removeToolBarIcon(self.toggle)
        for action in (self.toggle, self.engine):
            self.iface.removePluginMenu(_MENU, action)
        self.workspace.close()
        self.dock.close_down()
        self.iface.removeDockWidget(self.dock)
        self.iface.removeDockWidget(self.results)
        # Now rather than later: on an upgrade the new dock arrives before the next event.
        sip.delete(self.dock)
        sip.delete(self.results)
        sip.delete(self.workspace)

    def _set_up(self) -> None:
        self.dock.setUserVisible(True)
        self.dock.ask_how_to_set_up()
