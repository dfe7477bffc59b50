"""Runs inside QGIS, for ``scripts/benchmark/window.py``: ``measure.py STUDY SECONDS``."""

from __future__ import annotations

import os
import random
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from time import perf_counter, thread_time

from qgis.core import Qgis
from qgis.PyQt.QtCore import QCoreApplication, Qt, QTimer
from qgis.utils import iface

from scripts.window.user import (
    beside,
    hover_map,
    pause,
    press,
    the_dock,
    turn_to,
    wait_for_jobs,
    wait_for_map,
    wait_until,
)

dock = the_dock()


def show(what: str, seconds: list[float], target_ms: int) -> None:
    median, worst = (1000 * figure(seconds) for figure in (statistics.median, max))
    print(f"| {what} | {len(seconds)} | {median:.0f} | {worst:.0f} | {target_ms} |", flush=True)


def rest() -> None:
    """As a planner who looks at the map for a moment, in which the next engine loads its libraries."""
    wait_for_jobs()
    wait_for_map()
    pause(4)


def redrawn(change: Callable[[], object]) -> float:
    """From the change until the map shows the new reach."""
    rest()
    drawn: list[float] = []

    def note() -> None:
        if dock.reach.is_fresh:
            drawn.append(perf_counter())

    iface.mapCanvas().mapCanvasRefreshed.connect(note)
    start = perf_counter()
    change()
    wait_until(lambda: drawn)
    wait_for_map()
    iface.mapCanvas().mapCanvasRefreshed.disconnect(note)
    return drawn[-1] - start


def measure_reach() -> None:
    turn_to("Canals")
    wait_for_jobs()
    classes = dock.canals.vessel_class
    level = dock.canals.water_level
    changes = [
        redrawn(lambda: classes.setCurrentIndex((classes.currentIndex() + 1) % classes.count())) for _ in range(3)
    ]
    show("Reach redrawn after a change of class", changes, 3000)
    show("Reach redrawn after a change of water level", [redrawn(level.stepUp) for _ in range(3)], 3000)


def measure_drawing() -> None:
    turn_to("Satellites")
    press(dock, "Draw on the map")
    rest()
    canals = [one.geometry() for one in dock.workspace.layers["waterways"].getFeatures(iface.mapCanvas().extent())]
    spots = [beside(canal) for canal in random.Random(1).choices(canals, k=200)]

    def hover(spot: object) -> float:
        start = perf_counter()
        hover_map(spot)
        QCoreApplication.processEvents()  # which paints it
        return perf_counter() - start

    for metres in (100, 500):
        dock.satellites.walk.setValue(metres)
        show(f"Feedback while drawing, for a walk of {metres} m", [hover(spot) for spot in spots], 100)


def measure_freezes(seconds: int) -> None:
    turn_to("Plan")
    rest()
    dock.plan.seconds.setValue(seconds)
    beats = [(perf_counter(), thread_time())]
    heart = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats.append((perf_counter(), thread_time())))
    heart.start()
    press(dock, "Plan the day")
    wait_for_jobs()
    wait_for_map()
    heart.stop()
    for clock, what in enumerate(("Window frozen, from pressing Plan until its map is drawn", "The same, in CPU time")):
        show(what, [beats[at][clock] - beats[at - 1][clock] for at in range(1, len(beats))], 200)


def group_is_alive(leader: int) -> bool:
    try:
        os.killpg(leader, 0)
    except ProcessLookupError:
        return False
    return True


def cancelled() -> float:
    press(dock, "Plan the day")
    wait_until(dock.status.stop.isEnabled)
    pid = dock.workspace.jobs.current.engine.child.pid
    start = perf_counter()
    dock.workspace.jobs.cancel()
    wait_until(lambda: dock.workspace.jobs.current is None and not group_is_alive(pid))
    return perf_counter() - start


print(f"QGIS {Qgis.version()}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
print("| What | Samples | Median (ms) | Worst (ms) | Target (ms) |\n|---|--:|--:|--:|--:|")
dock.study.open_study(Path(shutil.copy(sys.argv[1], tempfile.mkdtemp())))
measure_reach()
measure_drawing()
measure_freezes(int(sys.argv[2]))
dock.plan.seconds.setValue(600)
show("Cancel, until the engine and its workers are gone", [cancelled() for _ in range(3)], 2000)
