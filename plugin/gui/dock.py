"""The dock: a page for each step of the planner's day."""

from __future__ import annotations

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QFrame, QScrollArea, QSizePolicy, QTabWidget, QWidget

from ..catalogue.messages import tr
from ..engine import readiness
from ..engine.child import EngineError
from .engine_dialog import EngineDialog
from .jobs import Job
from .live_reach import LiveReach
from .pages.base import Page
from .pages.canals import CanalsPage
from .pages.compare import ComparePage
from .pages.plan import PlanPage
from .pages.report import ReportPage
from .pages.satellites import SatellitesPage
from .pages.study import StudyPage
from .status import RunStatus
from .tools.base import Tool
from .widgets import AMBER, BLUE, banner, button, column, guarded, note, row, say
from .workspace import Workspace


class Dock(QgsDockWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("IWLT Planner")
        self.setObjectName("IwltPlannerDock")
        self.workspace = workspace
        self.reach = LiveReach(workspace)
        self.study, self.canals = StudyPage(workspace), CanalsPage(workspace, self.reach)
        self.satellites = SatellitesPage(workspace, self.reach)
        self.plan = PlanPage(workspace)
        self.compare = ComparePage(workspace)
        self.report = ReportPage(workspace)
        self.tabs = QTabWidget(documentMode=True, usesScrollButtons=False)
        for page, title in (
            (self.study, tr("Study")),
            (self.canals, tr("Canals")),
            (self.satellites, tr("Satellites")),
            (self.plan, tr("Plan")),
            (self.compare, tr("Compare")),
            (self.report, tr("Report")),
        ):
            self.tabs.addTab(_scrolling(page), title)
        self.engine_state = banner(AMBER)
        self.offer = column(
            self.engine_state,
            row(
                button(tr("Set up the engine"), self.set_up, primary=True),
                button(tr("Options…"), self.ask_how_to_set_up),
            ),
        )
        self.name, self.save = note(bold=True), button(tr("Save edits"), self._save_edits, picture="mActionSaveEdits")
        self.name.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.header = row(self.name, self.save)
        self.status = RunStatus(workspace.jobs)
        self.next_step = banner(BLUE)
        body = column(self.offer, self.header, self.next_step, self.tabs, self.status)
        body.layout().setContentsMargins(6, 4, 6, 6)
        body.layout().setStretch(3, 1)
        self.setWidget(body)
        # Not at once: QGIS may be in the middle of reading a project.
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self._refresh)
        self.tabs.currentChanged.connect(self._turn_page)
        self.visibilityChanged.connect(lambda _: self._soon.start())
        workspace.study_changed.connect(self._change_study)
        workspace.study_edited.connect(self._offer_to_save)
        workspace.study_edited.connect(lambda table: self._soon.start() if table in ("depots", "satellites") else None)
        workspace.jobs.changed.connect(self._soon.start)
        workspace.jobs.failed.connect(self._note_failure)
        self._refresh()

    @property
    def page(self) -> QWidget:
        return self.tabs.currentWidget().widget()

    def set_up(self) -> None:
        self.workspace.jobs.cancel_all()
        self.workspace.jobs.keep_standby(False)  # Windows cannot replace a Python that is running
        job = Job(
            tr("Setting up the engine"),
            lambda job: readiness.set_up(job.reported.emit, lambda: job.cancelled),
            lambda _: self.workspace.tell(readiness.status_text()),
        )
        job.before = readiness.forget
        self.workspace.jobs.queue(job)
        self.offer.setEnabled(False)

    def ask_how_to_set_up(self) -> None:
        dialog = EngineDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(self.set_up)
        dialog.open()

    def close_down(self) -> None:
        self._soon.stop()
        self._put_tools_down()
        self.reach.close()

    def _refresh(self) -> None:
        is_ready = readiness.status() is readiness.Status.READY
        study = self.workspace.study
        say(self.engine_state, readiness.status_text())
        self.offer.setVisible(not is_ready and self.workspace.jobs.current is None)
        self.offer.setEnabled(True)
        self.tabs.setEnabled(is_ready)
        self.header.setVisible(study is not None)
        self.name.setText(study.name if study else "")
        self._offer_to_save()
        say(self.next_step, _next_step(self.workspace.layers.lacks()) if study else "")
        for at in range(1, self.tabs.count()):
            self.tabs.setTabEnabled(at, study is not None)
        at_work = is_ready and study is not None and self.isVisible()
        self.reach.want(
            at_work and self.page in (self.canals, self.satellites), with_satellites=self.page is self.canals
        )
        self.workspace.jobs.keep_standby(at_work)

    def _change_study(self) -> None:
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(0)
        self.tabs.blockSignals(False)
        self._soon.start()

    def _turn_page(self) -> None:
        self._put_tools_down()
        if self.page is not self.plan:
            self.plan.result.timeline.stop()
        if self.workspace.study is not None and isinstance(self.page, Page):
            guarded(self.page.enter)
        self._refresh()

    def _put_tools_down(self) -> None:
        if isinstance(tool := self.workspace.iface.mapCanvas().mapTool(), Tool):
            tool.put_down()

    def _offer_to_save(self, _table: str = "") -> None:
        self.save.setEnabled(self.workspace.study is not None and bool(self.workspace.layers.unsaved()))

    def _save_edits(self) -> None:
        for layer in self.workspace.layers.unsaved():
            if not layer.commitChanges(False):
                message = tr(
                    "The edits of {name} cannot be saved. They are kept, and count in every run. "
                    "Free some space, or make {file} and its folder writable. ({cause})"
                )
                cause = layer.commitErrors()[-1].strip()
                raise EngineError(message.format(name=layer.name(), file=self.workspace.study, cause=cause))

    def _note_failure(self, error: EngineError) -> None:
        if error.needs_set_up:
            readiness.forget()
        if not self.isVisible():
            self.workspace.warn(str(error))


def _next_step(lacking: str | None) -> str:
    return {
        "depots": tr("Next: on the Satellites page, draw a water depot, where the vessels load."),
        "satellites": tr("Next: on the Satellites page, set Draw to Satellites and draw some, or press Suggest."),
        None: "",
    }[lacking]


def _scrolling(page: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
    area.setWidget(page)
    return area
