"""An engine with its libraries loaded, which spares the next command seconds."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import SimpleQueue

from qgis.PyQt.QtCore import QThread

from ...engine.child import EngineError
from ...engine.locations import engine_python
from ...engine.runner import EngineRun, Event

Task = Callable[[EngineRun], Event]


class Standby(QThread):
    """One thread starts the process and reads it, since Qt on Windows cannot hand a process to another thread."""

    def __init__(self) -> None:
        super().__init__()
        self.python = engine_python()
        self._tasks: SimpleQueue[Task | None] = SimpleQueue()
        self._outcome: Future[Event] = Future()
        self.start()

    def perform(self, task: Task) -> Event:
        """Give the engine its one command, and wait for the result."""
        self._tasks.put(task)
        self.wait()
        return self._outcome.result()

    def dismiss(self) -> None:
        self._tasks.put(None)

    def run(self) -> None:
        engine = None
        with suppress(EngineError):  # the command tries again, and says what is wrong
            engine = EngineRun(python=self.python)
        task = self._tasks.get()
        if engine is not None:
            engine.child.process.waitForFinished(0)  # notices if it has died meanwhile
            if task is None or not engine.child.running:
                engine.close()
                engine = None
        if task is not None:
            try:
                self._outcome.set_result(task(engine or EngineRun(python=self.python)))
            except Exception as error:
                self._outcome.set_exception(error)
