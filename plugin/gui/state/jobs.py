"""Work in the background. Not as a QgsTask: those share a small pool of threads with the map's drawing."""

from __future__ import annotations

import tempfile
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QObject, QThread, pyqtSignal

from ...catalogue.messages import tr
from ...compat import current_project
from ...engine.child import Cancelled, EngineError
from ...engine.locations import engine_python
from ...engine.runner import EngineRun, Event
from ...layers import FileAsEdited
from ..widgets import timer
from .standby import Standby

Failed = Callable[[EngineError], object]

_END = object()


class Job(QThread):
    """Runs ``work`` on a thread of its own; ``Jobs`` then gives its result to ``done`` on the main thread."""

    reported = pyqtSignal(object)

    def __init__(self, title: str, work: Callable[[Job], Any], done: Callable[[Any], object]) -> None:
        super().__init__()
        self.title = title
        self.work = work
        self.done = done
        self.failed: Failed | None = None  # default: the dock shows the error
        self.before: Callable[[], object] = lambda: None  # called on the main thread when the job's turn comes
        self.cancelled = False
        self.result: Any = None
        self.error: EngineError | None = None

    def begin(self) -> None:
        self.before()
        self.start()

    def run(self) -> None:
        try:
            if self.error is None:
                self.result = self.work(self)
        except Cancelled:
            self.cancelled = True
        except EngineError as error:
            self.error = error
        except OSError as error:
            self.error = EngineError(tr("A file cannot be read or written: {cause}", cause=error))
        except Exception as error:
            message = tr("This is a bug in IWLT Planner; please report it: {cause}", cause=repr(error))
            self.error = EngineError(message, traceback.format_exc())


class EngineJob(Job):
    """One command. If the study is among its arguments, it is read with its unsaved edits."""

    def __init__(
        self, title: str, arguments: Sequence[object], done: Callable[[Any], object], study: Path | None
    ) -> None:
        super().__init__(title, lambda _: self._run_engine(), done)
        self.arguments = [*arguments, "--json"]
        self.study = study
        self.engine: EngineRun | None = None
        self.standby: Standby | None = None
        self.beforehand: Callable[[], object] = lambda: None  # this and the next are called on the job's thread
        self.afterwards: Callable[[], object] = lambda: None
        self._as_edited: FileAsEdited | None = None

    def begin(self) -> None:
        try:
            if self.study is not None and self.study in self.arguments:
                self._as_edited = FileAsEdited(self.study, current_project())
        except EngineError as error:
            self.error = error
        super().begin()

    def _run_engine(self) -> Event:
        self.beforehand()
        with tempfile.TemporaryDirectory(prefix="iwlt-") as scratch:
            readable = self._as_edited.readable_in(Path(scratch)) if self._as_edited else self.study
            self._as_edited = None
            arguments = [readable if one == self.study else one for one in self.arguments]

            def perform(engine: EngineRun) -> Event:
                self.engine = engine
                return engine.result(self.reported.emit, lambda: self.cancelled, arguments)

            try:
                result = self.standby.perform(perform) if self.standby else perform(EngineRun(arguments))
            except EngineError as error:
                error.args = (str(error).replace(str(readable), str(self.study)),)
                raise
        self.afterwards()
        return result


class Jobs(QObject):
    """The runs that the planner asked for, one at a time; and beside them the quick ones that keep the dock fresh."""

    changed = pyqtSignal()
    reported = pyqtSignal(object)
    failed = pyqtSignal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.current: Job | None = None
        self.waiting: deque[Job] = deque()
        self._running: list[Job] = []
        self._latest: dict[str, Job] = {}
        self._standby: Standby | None = None
        self._leaving: list[Standby] = []  # a thread must be kept until it has ended
        self._wants_standby = False
        self._steps: deque[tuple[Job, Iterator[object]]] = deque()
        self._stepper = timer(self, 2, self._step)

    @property
    def idle(self) -> bool:
        return not (self._running or self.waiting)

    def queue(self, job: Job) -> None:
        job.reported.connect(self.reported)
        self.waiting.append(job)
        self._next()

    def beside(self, purpose: str, job: Job) -> None:
        """Start at once, in place of an earlier job with this purpose."""
        self.drop(purpose)
        self._latest[purpose] = job
        self._begin(job)

    def is_busy_with(self, purpose: str) -> bool:
        return purpose in self._latest and not self._latest[purpose].cancelled

    def drop(self, purpose: str) -> None:
        if purpose in self._latest:
            self._latest[purpose].cancelled = True

    def cancel(self) -> None:
        self.waiting.clear()
        if self.current is not None and not self.current.isFinished():  # else its result is being loaded
            self.current.cancelled = True

    def cancel_all(self) -> None:
        self.waiting.clear()
        for job in self._running:
            job.cancelled = True

    def stop_and_keep_best(self) -> None:
        if isinstance(self.current, EngineJob) and self.current.engine is not None:
            self.current.engine.stop_and_keep_best()

    def keep_standby(self, wanted: bool) -> None:
        self._wants_standby = wanted
        if self._standby is not None and not (wanted and self._standby.python == engine_python()):
            self._dismiss(self._standby)
            self._standby = None
        if wanted and self._standby is None and not any(isinstance(job, EngineJob) for job in self._running):
            self._standby = Standby()

    def shut_down(self) -> None:
        self.cancel_all()
        self.keep_standby(False)
        for job in self._running:
            job.wait()
            self._let_go(job)
        for standby in self._leaving:
            standby.wait()

    def _let_go(self, job: Job) -> None:
        """A job that failed early has not used its standby."""
        if isinstance(job, EngineJob) and job.standby is not None:
            self._dismiss(job.standby)

    def _dismiss(self, standby: Standby) -> None:
        standby.dismiss()
        self._leaving = [one for one in (*self._leaving, standby) if not one.isFinished()]

    def _next(self) -> None:
        if self.current is None and self.waiting:
            self.current = self.waiting.popleft()
            self._begin(self.current)
        self.changed.emit()

    def _begin(self, job: Job) -> None:
        if isinstance(job, EngineJob) and self._standby and self._standby.python == engine_python():
            job.standby = self._standby
            self._standby = None
        self._running.append(job)
        job.finished.connect(self._finish)
        job.begin()

    def _finish(self) -> None:
        job = self.sender()
        if not isinstance(job, Job) or job not in self._running:
            return
        job.wait()
        self._hand_over(job, None)

    def _hand_over(self, job: Job, steps: Iterator[object] | None) -> None:
        """A ``done`` that yields is run a step at a time, so that the window goes on answering."""
        is_over = True
        try:
            if job.error is None and not job.cancelled:
                outcome = steps or job.done(job.result)
                if isinstance(outcome, Iterator) and next(outcome, _END) is not _END:
                    is_over = False
                    self._steps.append((job, outcome))
                    self._stepper.start()
        except EngineError as error:
            job.error = error
        finally:
            if is_over:
                self._retire(job)

    def _step(self) -> None:
        for _ in range(len(self._steps)):
            self._hand_over(*self._steps.popleft())

    def _retire(self, job: Job) -> None:
        self._running.remove(job)
        self._let_go(job)
        self._latest = {purpose: one for purpose, one in self._latest.items() if one is not job}
        if job is self.current:
            self.current = None
        job.deleteLater()
        self._next()
        self.keep_standby(self._wants_standby)
        if job.error is not None and not job.cancelled:
            (job.failed or self.failed.emit)(job.error)
