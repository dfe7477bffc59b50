"""The panel under the map. It is there for as long as a run is being looked at."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsGeometry
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QHideEvent, QShowEvent
from qgis.PyQt.QtWidgets import QDockWidget, QMainWindow, QWidget

from ...catalogue.colours import HIGHLIGHT
from ...catalogue.messages import tr
from ...engine.child import EngineError
from ...layers import open_table
from ..options.appraising import take_settings_back
from ..state.groups import View
from ..state.runs import Run
from ..state.workspace import Workspace
from ..tools.base import go_to
from ..widgets import Box, Choices, banner, button, column, guarded, note, row, say, small_button, timer
from .appraisal import AppraisalView
from .day import DayView
from .outcome import Outcome

_TALL = 0.5  # of the window's height
_LOW = 0.2  # for a few lines of text


class ResultsPanel(QgsDockWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(tr("Results"))
        self.setObjectName("IwltPlannerResults")
        self.workspace = workspace
        self.run: Run | None = None
        self.view: QWidget | None = None
        self._window = main_window(workspace.iface)
        self._corner = self._window.corner(Qt.Corner.BottomLeftCorner)
        self._height_share = 0.0
        self._seen: set[Path] = set()
        self.chooser = Choices()
        self.chooser.setAccessibleName(tr("Results"))
        self.stale = banner(HIGHLIGHT)
        self.take_back = button(tr("Use its settings again"), self._take_back)
        self._holder = Box()
        title = row(
            self.chooser,
            self.take_back,
            small_button(tr("Remove it from the list"), self._remove, "mActionDeleteSelected"),
            small_button(tr("Close"), lambda: workspace.show(None), "mIconClose"),
        )
        title.box.setContentsMargins(6, 2, 2, 2)
        self.setTitleBarWidget(title)  # which saves a line on a small screen
        body = column(self.stale, self._holder)
        body.box.setContentsMargins(6, 0, 6, 2)
        body.box.setStretch(1, 1)
        self.setWidget(body)
        self._soon = timer(self, 0, lambda: guarded(self._follow))  # QGIS may be in the middle of reading a project
        self._zoom_soon = timer(self, 100, self._zoom)  # once the map has its new size
        self.chooser.activated.connect(lambda: guarded(lambda: workspace.show(self.chooser.value())))
        workspace.runs_changed.connect(self._list)
        workspace.shown_changed.connect(self._soon.start)

    def showEvent(self, event: QShowEvent | None) -> None:
        """It also takes the room under the layer tree, so that all options fit on a small screen."""
        self._window.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.BottomDockWidgetArea)
        super().showEvent(event)
        if self.workspace.shown is None:  # QGIS has restored its panels as they were last time
            self._soon.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._window.setCorner(Qt.Corner.BottomLeftCorner, self._corner)
        super().hideEvent(event)

    def _list(self) -> None:
        self.chooser.offer((run.label, run) for run in reversed(self.workspace.runs))
        self.chooser.choose(self.run)
        say(self.stale, tr("The study has changed since this was made.") if self.run and self.run.stale else "")

    def _follow(self) -> None:
        run = self.workspace.shown
        if run is not self.run:
            for day in self.findChildren(DayView):
                day.show_plan(None)  # which stops its clock
            self.run = run
            self.view = self._view_of(run) if run else None
            self._holder.replace(*([self.view] if self.view else []))
            self.take_back.setVisible(run is not None and run.kind in ("plan", "appraise"))
            self._list()
            self._zoom_soon.start()
        if run is not None and self.isHidden():
            self._share_a_place()
        self.setVisible(run is not None)
        if run is not None:
            self.raise_()
        share = _LOW if isinstance(self.view, Outcome) and self.view.is_short else _TALL
        if run is not None and share != self._height_share:  # else it keeps the height that the planner gave it
            self._height_share = share
            self._window.resizeDocks([self], [round(share * self._window.height())], Qt.Orientation.Vertical)
        if isinstance(self.view, AppraisalView):
            self.view.show_option()

    def _share_a_place(self) -> None:
        """Beside a docked attribute table it would make the window wider than a small screen."""
        window = self._window
        docked = [one for one in window.findChildren(QDockWidget) if one.isVisible() and not one.isFloating()]
        beside = [one for one in docked if window.dockWidgetArea(one) == window.dockWidgetArea(self)]
        if beside and not self.isFloating():
            window.tabifyDockWidget(beside[0], self)

    def _zoom(self) -> None:
        """To the businesses that a new plan or appraisal serves."""
        if self.run is None or self.run.kind not in ("plan", "appraise") or self.run.path in self._seen:
            return
        self._seen.add(self.run.path)
        customers = open_table(self.run.path, "customers")
        if customers.featureCount() > 1:
            go_to(
                self.workspace.canvas,
                QgsGeometry.fromRect(customers.extent().scaled(1.3)),
                customers.crs(),
                around_m=0,
            )

    def _view_of(self, run: Run) -> QWidget:
        try:
            if run.kind == "appraise":
                return AppraisalView(self.workspace, run)
            if run.kind == "plan":
                day = DayView(self.workspace)
                day.show_plan(View(run.path, run.label), run.result.get("warnings", []), run.result.get("summary", ""))
                return day
        except EngineError as error:
            return note(str(error))
        return Outcome(run)

    def _take_back(self) -> None:
        run = self.run
        if run is not None:
            self.workspace.with_defaults(lambda defaults: take_settings_back(self.workspace, defaults, run))
            self.workspace.tell(tr("Its settings are on the Options page."))

    def _remove(self) -> None:
        if self.run is not None:
            self.workspace.remove(self.run)


def main_window(iface: QgisInterface) -> QMainWindow:
    window = iface.mainWindow()
    if not isinstance(window, QMainWindow):
        raise TypeError("QGIS has no main window.")
    return window
