"""Whether the engine is ready, and making it so. It is ready only once it has planned a day."""

from __future__ import annotations

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path

from qgis.PyQt.QtCore import QLockFile

from .. import settings
from ..catalogue import SOURCE_DIR
from ..catalogue.messages import tr
from .child import EngineError
from .environment import engine_environment
from .installer import CONSTRAINTS, Installer
from .locations import engine_home, engine_python, managed_python, qgis_libraries, qgis_python
from .network import fetched
from .runner import EngineRun, Event, run_command
from .uv import page_of

Listener = Callable[[Event], None]


class Status(Enum):
    READY = auto()
    MISSING = auto()
    INTERRUPTED = auto()
    OUTDATED = auto()


def _proof(python: str) -> str:
    files = (SOURCE_DIR / "pyproject.toml", SOURCE_DIR / "iwlt_gis/core/version.py", CONSTRAINTS)
    return f"{python}|{hashlib.sha256(b''.join(file.read_bytes() for file in files)).hexdigest()[:16]}"


def status() -> Status:
    if os.environ.get("IWLT_PYTHON"):
        return Status.READY
    python = engine_python()
    proven = settings.PROVEN.get()
    if shutil.which(python) and proven.startswith(f"{python}|"):
        return Status.READY if proven == _proof(python) else Status.OUTDATED
    is_begun = python == str(managed_python()) and (engine_home() / "env").exists()
    return Status.INTERRUPTED if is_begun else Status.MISSING


def status_text() -> str:
    return {
        Status.READY: tr("The engine is ready."),
        Status.MISSING: tr("The engine is not set up yet. That takes a few minutes, once."),
        Status.INTERRUPTED: tr("The engine's set-up did not finish. Set it up again to repair it."),
        Status.OUTDATED: tr("This version of the plugin needs a newer engine. Set it up again."),
    }[status()]


def forget() -> None:
    settings.PROVEN.set("")


def set_up(listener: Listener, cancelled: Callable[[], bool]) -> None:
    """Install, unless the planner chose a Python of their own, and prove the result."""
    python = engine_python()
    home = engine_home()
    forget()
    if python == str(managed_python()):
        home.mkdir(parents=True, exist_ok=True)
        lock = QLockFile(str(home / "set-up.lock"))
        lock.setStaleLockTime(0)
        if not lock.tryLock(0):
            raise EngineError(tr("Another QGIS window is setting up the engine. Wait for it to finish."))
        try:
            _installer(home, listener, cancelled).install()
        finally:
            lock.unlock()
    if unmet := EngineRun(["--describe"], python).result(listener, cancelled)["unmet"]:
        message = tr("{python} lacks these packages: {packages}. Install them, or let the plugin set up its own.")
        raise EngineError(message.format(python=python, packages=" ".join(unmet)))
    plan_a_tiny_case(python, listener, cancelled)
    settings.PROVEN.set(_proof(python))


def _installer(home: Path, listener: Listener, cancelled: Callable[[], bool]) -> Installer:
    def say(message: str, percent: float | None) -> None:
        listener({"event": "log" if percent is None else "progress", "message": message, "percent": percent})

    index = settings.PACKAGE_INDEX.get()
    return Installer(
        home,
        SOURCE_DIR,
        engine_environment(page_of(index)),
        lambda address: fetched(address, cancelled),
        say,
        cancelled,
        bundle=Path(settings.WHEEL_FOLDER.get()) if settings.WHEEL_FOLDER.get() else None,
        index=index,
        qgis_python=qgis_python(),
        qgis_libraries=qgis_libraries(),
    )


def plan_a_tiny_case(python: str, listener: Listener, cancelled: Callable[[], bool]) -> None:
    """Loads every library that a plan needs, and leaves the solver's kernels compiled."""
    with tempfile.TemporaryDirectory(prefix="iwlt-") as scratch:
        town, study, plan = (Path(scratch, name) for name in ("town", "town.gpkg", "plan.gpkg"))
        for percent, message, arguments in (
            (50, tr("Building a tiny town"), ["sample", town]),
            (55, tr("Building a tiny town"), ["build", "-o", study, "--recipe", town / "recipe.toml"]),
            (65, tr("Compiling the solver and planning a day"), ["plan", study, "-o", plan, "--iterations=200"]),
            (95, tr("Checking the plan"), ["check", plan]),
        ):
            listener({"event": "progress", "message": message, "percent": percent})
            run_command(arguments, cancelled=cancelled, python=python)
