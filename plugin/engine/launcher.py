"""The script that the engine's Python runs: ``launcher.py PACKAGE_DIR ARGUMENT…``. QGIS never imports it.

It puts the bundled source before any installed copy. ``--standby`` loads the libraries and then reads the
arguments from standard input; ``--describe`` reports on this Python instead of running a command.
"""

from __future__ import annotations

import json
import os
import signal
import sys
import threading
import time
from importlib import import_module, metadata
from pathlib import Path

STANDBY_MODULES = ("iwlt_gis.cli.app", "iwlt_gis.commands.reach", "iwlt_gis.commands.matrix")
SYNCHRONIZE = 0x00100000
FOR_EVER = -1


def emit(event: str, **details: object) -> None:
    print(json.dumps({"event": event, **details}), flush=True)


def end_with_qgis() -> None:
    """Windows has no process groups, and a venv's python.exe stands between QGIS and us. So QGIS tells its id."""
    if sys.platform == "win32" and (qgis := os.environ.get("IWLT_PARENT_ID")):
        import ctypes
        from ctypes.wintypes import HANDLE

        system = ctypes.WinDLL("kernel32")
        system.OpenProcess.restype = system.CreateJobObjectW.restype = system.GetCurrentProcess.restype = HANDLE
        parent = HANDLE(system.OpenProcess(SYNCHRONIZE, False, int(qgis)))
        job = HANDLE(system.CreateJobObjectW(None, None))  # holds the workers that we start, too
        system.AssignProcessToJobObject(job, HANDLE(system.GetCurrentProcess()))

        def watch() -> None:
            if system.WaitForSingleObject(parent, FOR_EVER) == 0:
                system.TerminateJobObject(job, 1)
                os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


def lead_a_process_group() -> None:
    """So that the plugin can end the workers too, and none outlives a QGIS that crashed."""
    if sys.platform == "win32":
        end_with_qgis()
        return
    parent = os.getppid()
    if os.getpgrp() != os.getpid():
        os.setsid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()


def is_met(requirement: str) -> bool:
    try:
        wanted = import_module("packaging.requirements").Requirement(requirement)
        if wanted.marker and not wanted.marker.evaluate():
            return True
        return bool(wanted.specifier.contains(metadata.version(wanted.name), prereleases=True))
    except ImportError:
        return False


def describe(source: Path) -> None:
    project = import_module("tomllib").loads((source / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needed = project["dependencies"]
    emit("result", prefix=sys.prefix, requirements=needed, unmet=[one for one in needed if not is_met(one)])


def main() -> int:
    source = Path(sys.argv[1]).parent
    arguments = sys.argv[2:]
    lead_a_process_group()
    if sys.version_info[:2] < (3, 11):
        emit("error", message=f"The engine needs Python 3.11 or later, and {sys.executable} is older.", set_up=True)
        return 2
    if arguments == ["--describe"]:
        describe(source)
        return 0
    sys.path[0] = os.environ["PYTHONPATH"] = str(source)
    if arguments == ["--standby"]:
        for module in STANDBY_MODULES:
            import_module(module)
        arguments = json.loads(sys.stdin.readline() or '["--version"]')
    sys.argv[1:] = arguments
    import_module("iwlt_gis.cli.app").main()
    return 0


if __name__ == "__main__":
    sys.exit(main())
