"""The foot of the dock: the run in progress, or why the last one failed."""

from __future__ import annotations

from qgis.core import Qgis, QgsMessageLog
from qgis.PyQt.QtWidgets import QProgressBar

from ..catalogue.colours import ERROR
from ..catalogue.messages import tr
from ..engine.child import EngineError
from ..engine.runner import Event
from .state.jobs import EngineJob, Job, Jobs
from .widgets import Box, banner, button, column, note, row, say

_LOG = "IWLT Planner"
_MOST_CHARACTERS = 500


class RunStatus(Box):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs = jobs
        self._job: Job | None = None
        self._is_log_shown = False
        self.title = note(bold=True)
        self.message = note()
        self.best = note()
        self.bar = QProgressBar()
        self.stop = button(tr("Stop and keep the best"), self._stop)
        self.running = column(
            self.title, row(self.bar, button(tr("Cancel"), jobs.cancel)), self.message, self.best, self.stop
        )
        self.error = banner(ERROR)
        self.dismiss = button(tr("Dismiss"), self._clear)
        self.add(self.running, self.error, self.dismiss)
        jobs.changed.connect(self._refresh)
        jobs.reported.connect(self._report)
        jobs.failed.connect(self._fail)
        self.running.hide()
        self._clear()

    def _refresh(self) -> None:
        job = self.jobs.current
        self.running.setVisible(job is not None)
        if job is not None:
            waiting = tr("{title} ({number} more waiting)", title=job.title, number=len(self.jobs.waiting))
            self.title.setText(waiting if self.jobs.waiting else job.title)
        if job is not None and job is not self._job:
            if self._job is None:
                self._clear()
            self.bar.setRange(0, 0)
            command = job.arguments[0] if isinstance(job, EngineJob) else ""
            self.stop.setVisible(command in ("plan", "sweep", "design"))
            self.stop.setEnabled(command != "plan")  # a plan must first have a best
            self.message.setText(tr("Starting the engine"))
            say(self.best, "")
        self._job = job

    def _report(self, event: Event) -> None:
        if event["event"] == "progress":
            self.bar.setRange(0, 100)
            self.bar.setValue(round(event["percent"]))
            self.message.setText(tr("Improving the plan") if "best" in event else event["message"])
            if self._is_log_shown:
                say(self.best, "")
            if "best" in event:
                text = tr(
                    "Best so far: {served_share:.1%} served, {vessels:.0f} vessels, {staff:.0f} staff, "
                    "{street_km:.1f} street km",
                    **event["best"],
                )
                self.stop.setEnabled(self.stop.isEnabled() or not self.best.text())
                say(self.best, text)
        elif event["event"] == "warning":
            QgsMessageLog.logMessage(event["message"], _LOG, Qgis.MessageLevel.Warning, False)
        else:
            say(self.best, event["message"][:120])
        self._is_log_shown = event["event"] == "log"

    def _stop(self) -> None:
        self.jobs.stop_and_keep_best()
        self.stop.setEnabled(False)

    def _fail(self, error: EngineError) -> None:
        text = str(error)
        QgsMessageLog.logMessage(f"{text}\n{error.details}", _LOG, Qgis.MessageLevel.Critical, False)
        if len(text) > _MOST_CHARACTERS:
            text = tr("{start}… The rest is in View > Panels > Log Messages.", start=text[:_MOST_CHARACTERS])
        say(self.error, text)
        self.dismiss.show()

    def _clear(self) -> None:
        say(self.error, "")
        self.dismiss.hide()
