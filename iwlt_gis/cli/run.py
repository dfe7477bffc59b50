"""Run a command: show its events, heed signals, and turn its outcome into an exit status."""

import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import Any, cast

import typer

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.cli.display import json_display, terminal_display
from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import IwltError, out_of_memory
from iwlt_gis.core.events import Event, listening
from iwlt_gis.core.log import logger, logging_to_file, report_bug

CANCELLED = 130


class _Interrupts:
    """Once there is a plan to keep, the first Ctrl+C stops the method; any other interrupt cancels."""

    def __init__(self) -> None:
        self.has_plan = self.stop_asked = self.cancelled = False
        # A file, since Windows cannot signal a child that has no console.
        self.stop_file = os.environ.get("IWLT_STOP_FILE")
        _on_interrupts(self._on_signal)

    def _on_signal(self, number: int, _frame: FrameType | None) -> None:
        if number == signal.SIGINT and self.has_plan and not self.stop_asked:
            self.stop_asked = True
            return
        self.cancelled = True
        _hush_cleanup()
        _on_interrupts(signal.SIG_DFL)  # a further one ends the process at once
        raise KeyboardInterrupt

    def note(self, event: Event) -> None:
        if self.cancelled:  # a library has swallowed the interrupt
            raise KeyboardInterrupt
        self.has_plan |= "best" in event

    def should_stop(self) -> bool:
        return self.stop_asked or (self.stop_file is not None and Path(self.stop_file).exists())


def _on_interrupts(handler: Any) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)


def _hush_cleanup() -> None:
    """What a library was in the middle of, such as a workbook, would print tracebacks as it is cleared away."""
    sys.unraisablehook = lambda _: None


def error_event(error: IwltError) -> Event:
    return {
        "event": "error",
        "message": str(error),
        "code": error.code,
        "cause": error.cause,
        "remedy": error.remedy,
        "source": error.source,
        "features": error.features,
    }


def run(command: Callable[[], Result], *, as_json: bool) -> None:
    """Import heavy modules inside ``command``, so that an early interrupt is handled too."""
    with logging_to_file(), json_display() if as_json else terminal_display() as display:
        interrupts = _Interrupts()

        def show(event: Event) -> None:
            logger.info("%s: %s", event["event"], event.get("message") or event.get("summary"))
            display(event)

        def listener(event: Event) -> None:
            interrupts.note(event)
            show(event)

        try:
            with listening(listener, stop=interrupts.should_stop):
                result = command()
            _on_interrupts(signal.SIG_IGN)  # the work is done
        except (Exception, KeyboardInterrupt) as error:
            _hush_cleanup()
            # A library may turn an interrupt into an error of its own.
            if interrupts.cancelled or isinstance(error, KeyboardInterrupt):
                show({"event": "error", "message": tr("Cancelled."), "code": "cancelled", "cancelled": True})
                raise typer.Exit(CANCELLED) from None
            if not isinstance(error, IwltError | MemoryError):
                show({"event": "error", "message": report_bug(error), "code": "bug"})
                raise
            told = out_of_memory() if isinstance(error, MemoryError) else error
            show(error_event(told))
            raise typer.Exit(told.exit_status) from None
        output = str(result.output) if result.output else None
        show(cast(Event, {"event": "result", "output": output, "summary": result.summary, **result.figures}))
