"""Inside QGIS: wait, click and type as a user does."""

from __future__ import annotations

import time
from collections.abc import Callable
from math import degrees
from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QScrollArea, QWidget
from qgis.utils import iface, plugins

LEFT = Qt.MouseButton.LeftButton
RIGHT = Qt.MouseButton.RightButton
NO_KEY = Qt.KeyboardModifier.NoModifier


def pause(seconds: float = 0.02) -> None:
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait_until(condition: Callable[[], Any], seconds: float = 300) -> Any:
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s in vain.")
        pause()
    return outcome


def wait_for_map() -> None:
    pause(0.3)
    wait_until(lambda: not iface.mapCanvas().isDrawing())
    pause(0.1)


def press(parent: QWidget, text: str) -> None:
    """Click the button that shows this text, which must be in sight and enabled."""
    pause()
    buttons = [one for one in parent.findChildren(QAbstractButton) if one.text() == text and one.isVisible()]
    if len(buttons) != 1 or not buttons[0].isEnabled():
        raise LookupError(f'No single enabled button "{text}" is in sight.')
    for area in parent.findChildren(QScrollArea):
        if area.isAncestorOf(buttons[0]):
            area.ensureWidgetVisible(buttons[0])
    QTest.mouseClick(buttons[0], LEFT, NO_KEY, QPoint(8, buttons[0].height() // 2))
    pause()


def _pixel(point: QgsPointXY) -> QPoint:
    pixel = iface.mapCanvas().getCoordinateTransform().transform(point)
    return QPoint(round(pixel.x()), round(pixel.y()))


def hover_map(point: QgsPointXY) -> None:
    still = Qt.MouseButton.NoButton
    event = QMouseEvent(QEvent.Type.MouseMove, QPointF(_pixel(point)), still, still, NO_KEY)
    QCoreApplication.sendEvent(iface.mapCanvas().viewport(), event)


def click_map(point: QgsPointXY, button: Any = LEFT) -> None:
    hover_map(point)
    QTest.mouseClick(iface.mapCanvas().viewport(), button, NO_KEY, _pixel(point))
    pause()


def drag_map(start: QgsPointXY, end: QgsPointXY) -> None:
    hover_map(start)
    QTest.mousePress(iface.mapCanvas().viewport(), LEFT, NO_KEY, _pixel(start))
    hover_map(end)
    QTest.mouseRelease(iface.mapCanvas().viewport(), LEFT, NO_KEY, _pixel(end))
    pause()


def zoom_to(layer: QgsVectorLayer) -> None:
    pause()
    iface.mapCanvas().setExtent(layer.extent().scaled(1.1))
    iface.mapCanvas().refresh()
    pause()


def the_dock() -> Any:
    return plugins["iwlt_planner"].workbench.dock


def turn_to(title: str) -> None:
    pause()
    bar = the_dock().tabs.tabBar()
    [at] = [at for at in range(bar.count()) if bar.tabText(at) == title]
    QTest.mouseClick(bar, LEFT, NO_KEY, bar.tabRect(at).center())
    pause()


def wait_for_jobs() -> None:
    """Until the dock has nothing left to do. Raises the error that it shows, if any."""
    jobs = the_dock().workspace.jobs
    status = the_dock().status
    pause(0.3)
    while not jobs.idle:
        wait_until(lambda: jobs.idle)
        pause(0.3)
    if status.error.text():
        raise RuntimeError(status.error.text())


def beside(line: QgsGeometry, metres: float = 9) -> QgsPointXY:
    """A point on the bank, halfway along a canal."""
    middle = line.length() / 2
    return line.interpolate(middle).asPoint().project(metres, degrees(line.interpolateAngle(middle)) + 90)
