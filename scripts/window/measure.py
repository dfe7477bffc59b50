"""Runs inside QGIS, for ``scripts/benchmark/window.py``: ``measure.py STUDY SECONDS``."""

from __future__ import annotations

import os
import random
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path
from time import perf_counter

from qgis.core import Qgis, QgsPointXY
from qgis.PyQt.QtCore import QCoreApplication, Qt, QTimer

from scripts.window.amsterdam import OLD_CENTRE
from scripts.window.user import (
    beside,
    click_row,
    hover_map,
    iface,
    pause,
    press,
    the_dock,
    the_results,
    turn_to,
    wait_for_jobs,
    wait_for_map,
    wait_until,
)

dock = the_dock()


def show(what: str, seconds: list[float]) -> None:
    median, worst = (1000 * figure(seconds) for figure in (statistics.median, max))
    print(f"| {what} | {len(seconds)} | {median:.0f} | {worst:.0f} |", flush=True)


def rest() -> None:
    """As a planner who looks at the map for a moment, in which the next engine loads its libraries."""
    wait_for_jobs()
    wait_for_map()
    pause(3)


def redrawn(change: Callable[[], object]) -> float:
    """From the change until the map shows the new reach."""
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
    rest()
    classes = dock.canals.vessel_class
    level = dock.canals.water_level
    changes = [
        redrawn(lambda: classes.setCurrentIndex((classes.currentIndex() + 1) % classes.count())) for _ in range(3)
    ]
    show("Reach redrawn after a change of class", changes)
    rises = []
    for _ in range(3):
        rises.append(redrawn(level.stepUp))
        rest()
    show("Reach redrawn after a change of water level", rises)


def measure_drawing() -> None:
    turn_to("Quays")
    press(dock, "Draw on the map")
    rest()
    canals = [one.geometry() for one in dock.workspace.layers["waterways"].getFeatures(iface.mapCanvas().extent())]
    spots = [beside(canal) for canal in random.Random(1).choices(canals, k=200)]

    def hover(spot: QgsPointXY) -> float:
        start = perf_counter()
        hover_map(spot)
        QCoreApplication.processEvents()  # which paints it
        return perf_counter() - start

    for metres in (100, 500):
        dock.quays.walk.setValue(metres)
        show(f"Feedback while drawing, for a walk of {metres} m", [hover(spot) for spot in spots])


def freezes(act: Callable[[], object]) -> list[float]:
    """The gaps between the beats of a quick timer, from an act until all that it started is on the map."""
    beats = [perf_counter()]
    heart = QTimer()
    heart.setTimerType(Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats.append(perf_counter()))
    heart.start(5)
    act()
    wait_for_jobs()
    wait_for_map()
    heart.stop()
    return [beats[at] - beats[at - 1] for at in range(1, len(beats))]


def measure_freezes(seconds: int) -> None:
    proposal = dock.workspace.proposal
    proposal.common["district"] = list(OLD_CENTRE)
    proposal.terms["days"] = 1
    proposal.limits["seconds"] = seconds
    turn_to("Options")
    wait_for_jobs()
    ends: list[float] = []

    def appraise() -> None:
        press(dock, "Appraise")
        dock.workspace.jobs.current.finished.connect(
            lambda: ends.append(perf_counter()), Qt.ConnectionType.DirectConnection
        )

    started = perf_counter()
    gaps = freezes(appraise)
    running = sum(started + passed < ends[0] for passed in accumulate(gaps))
    show("Window frozen, while the engine appraises", gaps[:running])
    show("Window frozen, while the result is opened and drawn", gaps[running:])
    today = freezes(lambda: click_row(the_results().view.figures, 0, 1))
    show("Window frozen, from a click on an option until its map is drawn", today)


def group_is_alive(leader: int) -> bool:
    try:
        os.killpg(leader, 0)
    except ProcessLookupError:
        return False
    return True


def cancelled() -> float:
    dock.workspace.start_run("plan", "Long", [dock.workspace.study], ["--seconds=600"])
    wait_until(dock.status.stop.isEnabled)
    pid = dock.workspace.jobs.current.engine.child.pid
    start = perf_counter()
    dock.workspace.jobs.cancel()
    wait_until(lambda: dock.workspace.jobs.current is None and not group_is_alive(pid))
    return perf_counter() - start


print(f"QGIS {Qgis.version()}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
print("| What | Samples | Median (ms) | Worst (ms) |\n|---|--:|--:|--:|")
dock.study.open_study(Path(shutil.copy(sys.argv[1], tempfile.mkdtemp())))
measure_reach()
measure_drawing()
measure_freezes(int(sys.argv[2]))
show("Cancel, until the engine and its workers are gone", [cancelled() for _ in range(2)])
