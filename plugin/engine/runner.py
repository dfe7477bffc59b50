"""Run one command of the engine, and pass on its events."""

from __future__ import annotations

import json
import re
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..catalogue import SOURCE_DIR
from ..catalogue.messages import tr
from .causes import known_cause
from .child import Child, EngineError
from .environment import engine_environment
from .installer import LAUNCHER
from .locations import engine_python

Event = dict[str, Any]


class EngineRun:
    """The engine's process, for one command.

    With no arguments it stands by: it loads its libraries now, and ``result`` gives it the command later.
    """

    def __init__(self, arguments: Sequence[object] = (), python: str | None = None) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="iwlt-")
        self._stop_file = Path(self._scratch.name) / "stop"
        self.python = python or engine_python()
        environment = {**engine_environment(), "IWLT_STOP_FILE": str(self._stop_file)}
        command = [self.python, LAUNCHER, SOURCE_DIR / "iwlt_gis", *(arguments or ["--standby"])]
        try:
            self.child = Child(command, environment)
        except EngineError:
            self._scratch.cleanup()
            raise

    def stop_and_keep_best(self) -> None:
        """May be called from any thread."""
        if self._stop_file.parent.is_dir():
            self._stop_file.touch()

    def result(
        self, listener: Callable[[Event], None], cancelled: Callable[[], bool], arguments: Sequence[object] = ()
    ) -> Event:
        """Wait for the result event, and add the warnings to it. Raises ``EngineError`` or ``Cancelled``."""
        outcome: Event = {}
        warnings = []
        try:
            for line in self.child.lines(cancelled, json.dumps([str(one) for one in arguments]) + "\n"):
                event = _parsed(line)
                if event.get("event") in ("result", "error"):
                    outcome = event
                elif event.get("event") in ("progress", "warning"):
                    listener(event)
                if event.get("event") == "warning":
                    warnings.append(event["message"])
        finally:
            self.close()
        if outcome.get("event") != "result":
            raise self._failure(outcome)
        return {**outcome, "warnings": warnings}

    def close(self) -> None:
        self.child.end()
        self._scratch.cleanup()

    def _failure(self, error: Event) -> EngineError:
        details = self.child.errors
        if missing := re.search(r"^ModuleNotFoundError: No module named '(?!iwlt_gis)(\w+)", details, re.MULTILINE):
            message = tr("{python} lacks these packages: {packages}. Install them, or let the plugin set up its own.")
            return EngineError(message.format(python=self.python, packages=missing[1]), details, needs_set_up=True)
        if re.search(r"^(ImportError|OSError).*(DLL|\.dll)", details, re.MULTILINE) and known_cause(details):
            return EngineError(known_cause(details), details, needs_set_up=True)
        if error and not error.get("cancelled"):
            return EngineError(error["message"], details, needs_set_up=bool(error.get("set_up")))
        if self.child.killed or error or not details:
            message = tr(
                "The engine was ended from outside, or ran out of memory. Your study and earlier runs are whole; "
                "run it again."
            )
            return EngineError(message, details)
        return EngineError(tr("The engine stopped: {cause}").format(cause=details.splitlines()[-1]), details)


def _parsed(line: str) -> Event:
    """A solver library may print lines of its own."""
    try:
        event = json.loads(line)
    except ValueError:
        return {}
    return event if isinstance(event, dict) else {}


def run_command(
    arguments: Sequence[object],
    listener: Callable[[Event], None] = lambda event: None,
    cancelled: Callable[[], bool] = lambda: False,
    python: str | None = None,
) -> Event:
    """Run ``iwlt ARGUMENTS --json`` to its end."""
    return EngineRun([*arguments, "--json"], python).result(listener, cancelled)
