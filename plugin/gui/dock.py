"""The dock: a page for each step of the planner's day."""

from __future__ import annotations

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QSignalBlocker, Qt
from qgis.PyQt.QtWidgets import QSizePolicy, QTabWidget

from ..catalogue.colours import HIGHLIGHT, VESSEL
from ..catalogue.messages import tr
from ..engine import readiness
from ..engine.child import EngineError
from .canals.live_reach import LiveReach
from .engine_dialog import EngineDialog
from .pages.base import Page
from .pages.canals import CanalsPage
from .pages.options import OptionsPage
from .pages.quays import QuaysPage
from .pages.report import ReportPage
from .pages.study import StudyPage
from .pages.today import TodayPage
from .state.jobs import Job
from .state.workspace import Workspace
from .status import RunStatus
from .tools.base import Tool
from .tools.choose import ChooseTool
from .widgets import banner, button, column, guarded, note, row, say, timer


class Dock(QgsDockWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("IWLT Planner")
        self.setObjectName("IwltPlannerDock")
        self.workspace = workspace
        self.reach = LiveReach(workspace)
        self._reach_page: Page | None = None
        self.chooser = ChooseTool(workspace)
        self.study = StudyPage(workspace)
        self.canals = CanalsPage(workspace, self.reach)
        self.quays = QuaysPage(workspace, self.reach)
        self.today = TodayPage(workspace, self.chooser)
        self.options = OptionsPage(workspace, self.chooser)
        self.report = ReportPage(workspace)
        self.pages: dict[Page, str] = {
            self.study: tr("Study"),
            self.canals: tr("Canals"),
            self.quays: tr("Quays"),
            self.today: tr("Today"),
            self.options: tr("Options"),
            self.report: tr("Report"),
        }
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.setUsesScrollButtons(False)
        for page, title in self.pages.items():
            self.tabs.addTab(page, title)
        self.engine_state = banner(HIGHLIGHT)
        self.offer = column(
            self.engine_state,
            row(
                button(tr("Set up the engine"), self.set_up, primary=True),
                button(tr("Other ways…"), self.ask_how_to_set_up),
            ),
        )
        self.name = note(bold=True)
        self.save = button(tr("Save edits"), self._save_edits, picture="mActionSaveEdits")
        self.name.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.header = row(self.name, self.save)
        self.status = RunStatus(workspace.jobs)
        self.next_step = banner(VESSEL)
        # What comes and goes lies below the page, so that the page does not jump.
        body = column(self.offer, self.tabs, self.next_step, self.status, self.header)
        body.box.setContentsMargins(6, 2, 6, 4)
        body.box.setStretch(1, 1)
        self.setWidget(body)
        # Not at once: QGIS may be in the middle of reading a project.
        self._soon = timer(self, 0, self._refresh)
        self.tabs.currentChanged.connect(self._turn_page)
        self.visibilityChanged.connect(lambda _: self._soon.start())
        workspace.study_changed.connect(self._change_study)
        workspace.study_edited.connect(self._offer_to_save)
        workspace.study_edited.connect(lambda table: self._soon.start() if table in ("depots", "satellites") else None)
        workspace.jobs.changed.connect(self._soon.start)
        workspace.jobs.failed.connect(self._note_failure)
        self._refresh()

    @property
    def page(self) -> Page:
        return list(self.pages)[self.tabs.currentIndex()]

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
        reach_page = self.page if at_work and self.page in (self.canals, self.quays) else None
        if reach_page is not self._reach_page:  # else a reach that fails would be asked for again without end
            self._reach_page = reach_page
            self.reach.want(reach_page is not None, with_satellites=reach_page is self.canals)
        self.workspace.jobs.keep_standby(at_work)

    def _change_study(self) -> None:
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(0)
        self._soon.start()

    def _turn_page(self) -> None:
        self._put_tools_down()
        if self.workspace.study is not None:
            guarded(self.page.enter)
        self._refresh()

    def _put_tools_down(self) -> None:
        if isinstance(tool := self.workspace.canvas.mapTool(), Tool):
            tool.put_down()

    def _offer_to_save(self, _table: str = "") -> None:
        self.save.setEnabled(self.workspace.study is not None and bool(self.workspace.layers.unsaved()))

    def _save_edits(self) -> None:
        for layer in self.workspace.layers.unsaved():
            if not layer.commitChanges(False):
                raise EngineError(
                    tr(
                        "The edits of {name} cannot be saved. They are kept, and count in every run. "
                        "Free some space, or make {file} and its folder writable. ({cause})",
                        name=layer.name(),
                        file=self.workspace.study,
                        cause=layer.commitErrors()[-1].strip(),
                    )
                )

    def _note_failure(self, error: EngineError) -> None:
        if error.needs_set_up:
            readiness.forget()
        if not self.isVisible():
            self.workspace.warn(str(error))


def _next_step(lacking: str | None) -> str:
    if lacking == "depots":
        return tr("Next: on the Quays page, draw a water depot, where the vessels load.")
    return tr("Next: on the Quays page, draw some quays or have them suggested.") if lacking else ""
