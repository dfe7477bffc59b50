"""Inside QGIS: wait, click and type as a user does."""

from __future__ import annotations

import time
from collections.abc import Callable
from math import degrees
from typing import Any

import qgis.utils
from iwlt_planner.gui.widgets import Fold
from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QDockWidget,
    QFileDialog,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QWidget,
)

# The stubs leave these untyped, or take the functions of QTest for methods.
iface: Any = vars(qgis.utils)["iface"]
hands: Any = QTest

ACTIONS: list[str] = []  # every click and entry so far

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


def click(widget: QWidget, at: QPoint | None = None) -> None:
    """The widget must be enabled, and in sight or to be scrolled to."""
    pause()
    if not (widget.isVisible() and widget.isEnabled()):
        raise LookupError(f"{widget} cannot be clicked.")
    for area in widget.window().findChildren(QScrollArea):
        if area.isAncestorOf(widget):
            area.ensureWidgetVisible(widget)
    ACTIONS.append(f"click {widget.text() if isinstance(widget, QAbstractButton) else type(widget).__name__}")
    hands.mouseClick(widget, LEFT, NO_KEY, at or QPoint(8, widget.height() // 2))
    pause()


def press(parent: QWidget, text: str) -> None:
    """Click the one button in sight that shows this text."""
    pause()
    buttons = [one for one in parent.findChildren(QAbstractButton) if one.text() == text and one.isVisible()]
    if len(buttons) != 1:
        raise LookupError(f'No single button "{text}" is in sight.')
    click(buttons[0])


def enter(field: QWidget, text: str) -> None:
    """Type over what a field holds, and leave it."""
    pause()
    if not (field.isVisible() and field.isEnabled()):
        raise LookupError(f"Nothing can be typed into {field}.")
    ACTIONS.append(f"enter {text}")
    field.setFocus()
    hands.keyClick(field, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    hands.keyClicks(field, text)
    hands.keyClick(field, Qt.Key.Key_Enter)
    pause()


def click_row(view: QAbstractItemView, row: int, column: int = 0) -> None:
    index = view.model().index(row, column)
    view.scrollTo(index)
    click(view.viewport(), view.visualRect(index).center())


def choose(choices: QComboBox, text: str) -> None:
    """Open a drop-down and pick a line, which makes two clicks."""
    pause()
    wanted = choices.findText(text)
    if wanted < 0 or not (choices.isVisible() and choices.isEnabled()):
        raise LookupError(f'"{text}" cannot be chosen.')
    ACTIONS.extend(["open a drop-down", f"choose {text}"])
    choices.showPopup()
    view = choices.view()
    for _ in range(choices.count()):
        if view.currentIndex().row() != wanted:
            hands.keyClick(view, Qt.Key.Key_Down if view.currentIndex().row() < wanted else Qt.Key.Key_Up)
    hands.keyClick(view, Qt.Key.Key_Enter)
    pause()


def answer_file_dialog(*files: object) -> None:
    """Type these names into the dialog that the next click opens."""

    def answer() -> None:
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QFileDialog):
            QTimer.singleShot(50, answer)
            return
        ACTIONS.append("enter files")
        [line] = dialog.findChildren(QLineEdit, "fileNameEdit")
        line.setText(" ".join(f'"{file}"' for file in files) if len(files) > 1 else str(files[0]))
        hands.keyClick(line, Qt.Key.Key_Enter)

    QTimer.singleShot(50, answer)


def _pixel(point: QgsPointXY) -> QPoint:
    pixel = iface.mapCanvas().getCoordinateTransform().transform(point)
    return QPoint(round(pixel.x()), round(pixel.y()))


def hover_map(point: QgsPointXY) -> None:
    still = Qt.MouseButton.NoButton
    event = QMouseEvent(QEvent.Type.MouseMove, QPointF(_pixel(point)), still, still, NO_KEY)
    QCoreApplication.sendEvent(iface.mapCanvas().viewport(), event)


def click_map(point: QgsPointXY, button: Any = LEFT) -> None:
    hover_map(point)
    ACTIONS.append("click the map")
    hands.mouseClick(iface.mapCanvas().viewport(), button, NO_KEY, _pixel(point))
    pause()


def drag_map(start: QgsPointXY, end: QgsPointXY) -> None:
    hover_map(start)
    hands.mousePress(iface.mapCanvas().viewport(), LEFT, NO_KEY, _pixel(start))
    hover_map(end)
    hands.mouseRelease(iface.mapCanvas().viewport(), LEFT, NO_KEY, _pixel(end))
    pause()


def zoom_to(layer: QgsVectorLayer) -> None:
    pause()
    iface.mapCanvas().setExtent(layer.extent().scaled(1.1))
    iface.mapCanvas().refresh()
    pause()


def zoom_in_on(shape: QgsGeometry) -> None:
    """As with the mouse wheel."""
    pause()
    iface.mapCanvas().setExtent(shape.boundingBox().buffered(50))
    iface.mapCanvas().refresh()
    pause()


def the_dock() -> Any:
    return vars(qgis.utils)["plugins"]["iwlt_planner"].workbench.dock


def the_results() -> Any:
    return vars(qgis.utils)["plugins"]["iwlt_planner"].workbench.results


def turn_to(title: str, tabs: QTabWidget | None = None) -> None:
    pause()
    bar = (tabs or the_dock().tabs).tabBar()
    [at] = [at for at in range(bar.count()) if bar.tabText(at) == title]
    click(bar, bar.tabRect(at).center())


def wait_for_jobs(seconds: float = 300) -> None:
    """Until the dock has nothing left to do. Raises the error that it shows, if any."""
    jobs = the_dock().workspace.jobs
    status = the_dock().status
    pause(0.3)
    while not jobs.idle:
        wait_until(lambda: jobs.idle, seconds)
        pause(0.3)
    if status.error.text():
        raise RuntimeError(status.error.text())


def beside(line: QgsGeometry, metres: float = 9) -> QgsPointXY:
    """A point on the bank, halfway along a canal."""
    middle = line.length() / 2
    return line.interpolate(middle).asPoint().project(metres, degrees(line.interpolateAngle(middle)) + 90)


def open_every_fold(parent: QWidget) -> None:
    """A fold may make more folds when it is opened."""
    while closed := [fold for fold in parent.findChildren(Fold) if fold.body.isHidden()]:
        for fold in closed:
            fold.set_open(True)


def hide_other_panels() -> None:
    for panel in iface.mainWindow().findChildren(QDockWidget):
        if panel.objectName() not in ("Layers", the_dock().objectName()):
            panel.hide()


def longest_named(table: str, name: str) -> QgsGeometry:
    shapes: list[QgsGeometry] = [
        one.geometry() for one in the_dock().workspace.layers[table].getFeatures() if one["name"] == name
    ]
    return max(shapes, key=QgsGeometry.length)


def click_districts(*names: str) -> None:
    click(the_dock().today.districts.pick)
    for name in names:
        click_map(longest_named("districts", name).poleOfInaccessibility(1)[0].asPoint())


def copy_the_first_option(name: str) -> Any:
    """Gives the new card."""
    click(the_dock().options.views[0].copy)
    card = the_dock().options.views[-1]
    enter(card.name, name)
    return card


def close_canal(card: Any, name: str) -> None:
    click(card.places["closed"].pick)
    canal = longest_named("waterways", name)
    zoom_in_on(canal)
    click_map(canal.interpolate(canal.length() / 2).asPoint())
