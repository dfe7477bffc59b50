"""Runs inside QGIS: install the zip as a user would, run the script, and leave."""

import faulthandler
import json
import os
import runpy
import shutil
import sys
import traceback
from pathlib import Path

import pyplugin_installer
import qgis.utils
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication


def share_compiled_kernels(checkout: Path, installed: Path) -> None:
    """Spare the installed engine a minute of compiling. numba knows a source by its size and time."""
    for source in checkout.rglob("*.py"):
        twin = installed / source.relative_to(checkout)
        kernels = list(source.parent.glob(f"__pycache__/{source.stem}.*.nb[ic]"))
        if kernels and twin.is_file() and twin.read_bytes() == source.read_bytes():
            shutil.copystat(source, twin)
            (twin.parent / "__pycache__").mkdir(exist_ok=True)
            for kernel in kernels:
                shutil.copy2(kernel, twin.parent / "__pycache__")


def refuse_dialogs() -> None:
    """Nobody would answer a dialog of QGIS's own, so close it and say so."""
    dialog = QApplication.activeModalWidget()
    if dialog is not None and not type(dialog).__module__.startswith("iwlt_planner"):
        if dialog.property("iwlt_seen"):  # else a script may be about to answer it
            print(f'Closed the dialog "{dialog.windowTitle()}"', file=sys.__stderr__)
            dialog.close()
        dialog.setProperty("iwlt_seen", True)


def run_job() -> None:
    job = json.loads(os.environ["IWLT_WINDOW_JOB"])
    status = 1
    faulthandler.enable(sys.__stderr__ or 2)
    faulthandler.dump_traceback_later(1800, exit=True, file=sys.__stderr__ or 2)
    watch = QTimer()
    watch.timeout.connect(refuse_dialogs)
    watch.start(3000)
    sys.excepthook = sys.__excepthook__  # that of QGIS opens a dialog
    qgis.utils.showException = lambda kind, error, trace, *_, **__: sys.excepthook(kind, error, trace)
    try:
        iface = vars(qgis.utils)["iface"]
        iface.mainWindow().setGeometry(0, 0, 1366, 700)  # what a screen of 1366 by 768 leaves for a window
        pyplugin_installer.instance().installFromZipFile(job["zip"])
        iface.messageBar().clearWidgets()
        installed = Path(str(sys.modules["iwlt_planner"].__file__)).parent
        share_compiled_kernels(Path(job["root"], "iwlt_gis"), installed / "bundled" / "iwlt_gis")
        sys.path.append(job["root"])
        sys.argv = job["argv"]
        runpy.run_path(sys.argv[0], run_name="__main__")
        status = 0
    except SystemExit as stop:
        status = int(stop.code or 0)
    except Exception:
        traceback.print_exc()
    Path(job["status"]).write_text(str(status))
    sys.stdout.flush()
    os._exit(status)


QTimer.singleShot(0, run_job)
