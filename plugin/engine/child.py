"""A child process: its lines as they come, and its end together with all that it started."""

from __future__ import annotations

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from qgis.PyQt.QtCore import QProcess, QProcessEnvironment

from ..catalogue.messages import tr
from .causes import known_cause

_POLL_MS = 40
_TIDY_UP_MS = 700


class EngineError(Exception):
    """A run failed. The message is for the planner, and the details for a bug report."""

    def __init__(self, message: str, details: str = "", *, needs_set_up: bool = False) -> None:
        super().__init__(message)
        self.details = details
        self.needs_set_up = needs_set_up


class Cancelled(Exception):
    """The planner cancelled, and the process has ended."""


class Child:
    """Its methods block, so use it from one worker thread."""

    def __init__(
        self,
        command: Sequence[object],
        environment: Mapping[str, str],
        folder: Path | None = None,
        *,
        one_channel: bool = False,
    ) -> None:
        variables = QProcessEnvironment()
        for name, value in environment.items():
            variables.insert(name, value)
        self.program = str(command[0])
        self._one_channel = one_channel
        self.process = QProcess()
        self.process.setProcessEnvironment(variables)
        if one_channel:
            self.process.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        if folder is not None:
            self.process.setWorkingDirectory(str(folder))
        self.process.start(self.program, [str(argument) for argument in command[1:]])
        if not self.process.waitForStarted():
            message = tr(
                "{program} cannot be started. Set up the engine, or choose another Python.", program=self.program
            )
            cause = self.process.errorString()
            raise EngineError(f"{message} {known_cause(cause)}".strip(), cause, needs_set_up=True)
        self.pid = int(self.process.processId())
        self._errors: deque[bytes] = deque(maxlen=200)

    @property
    def running(self) -> bool:
        return bool(self.process.state() != QProcess.ProcessState.NotRunning)

    @property
    def killed(self) -> bool:
        return bool(self.process.exitStatus() == QProcess.ExitStatus.CrashExit)

    @property
    def failed(self) -> bool:
        return self.killed or self.process.exitCode() != 0

    @property
    def errors(self) -> str:
        """The end of what it wrote to standard error."""
        return b"".join(self._errors).decode("utf-8", "replace")[-8000:].strip()

    def lines(self, cancelled: Callable[[], bool], given: str = "") -> Iterator[str]:
        """Each line of its output, until it ends. ``given`` is its whole input."""
        self.process.write(given.encode())
        self.process.closeWriteChannel()
        try:
            while self.running or self.process.canReadLine():
                if cancelled():
                    raise Cancelled
                if self.process.canReadLine():
                    yield bytes(self.process.readLine()).decode("utf-8", "replace")
                else:
                    self.process.waitForReadyRead(_POLL_MS)
                if not self._one_channel and (said := self.process.readAllStandardError().data()):
                    self._errors.append(said)
        finally:
            self.end()

    def end(self) -> None:
        """End it and its workers, after a moment in which to remove a half-written file."""
        if sys.platform == "win32":
            if self.running:
                taskkill = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32", "taskkill.exe")
                QProcess.execute(str(taskkill), ["/PID", str(self.pid), "/T", "/F"])
        else:
            if self.running:
                self.process.terminate()
                self.process.waitForFinished(_TIDY_UP_MS)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGKILL)
        if self.running:
            self.process.kill()
            self.process.waitForFinished()
