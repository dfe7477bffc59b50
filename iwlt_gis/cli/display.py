"""Events as JSON lines for a program, or as a progress bar and text for a person."""

import json
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.events import Event, Listener
from iwlt_gis.core.text import without_controls


def _plain(value: Any) -> Any:
    """Strict JSON: no NaN, no infinity and no numpy types."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def json_display() -> Iterator[Listener]:
    """Solver libraries print to standard output now and then; that goes to standard error instead."""
    sys.stdout.flush()
    with os.fdopen(os.dup(1), "w", encoding="ascii") as events:
        os.dup2(2, 1)
        yield lambda event: print(json.dumps(_plain(event), default=str), file=events, flush=True)


@contextmanager
def terminal_display() -> Iterator[Listener]:
    from rich.console import Console  # the plugin's runs need not wait for these
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("", total=100)

    def show(event: Event) -> None:
        text = without_controls(event.get("message") or event.get("summary", ""))
        match event["event"]:
            case "progress":
                bar.update(task, description=text, completed=event["percent"])
            case "warning":
                console.print(tr("Warning: {text}", text=text), style="yellow")
            case "error":
                console.print(tr("Error: {text}", text=text), style="red")
            case "result":
                bar.live.stop()
                written = "\n" + tr("Wrote {file}", file=event["output"]) if event["output"] else ""
                encoding = sys.stdout.encoding or "utf-8"
                print(f"{text}{written}".encode(encoding, "replace").decode(encoding))

    if console.is_terminal:
        bar.start()
    try:
        yield show
    finally:
        bar.live.stop()
