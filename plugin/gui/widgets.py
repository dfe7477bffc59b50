"""Small pieces that the pages are made of. Texts are never read as HTML: they hold the planner's own names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from qgis.core import Qgis, QgsApplication
from qgis.PyQt.QtCore import QEvent, QObject, QSize, Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)
from qgis.utils import iface

from ..engine.child import EngineError

if TYPE_CHECKING:
    from .runs import Run
    from .workspace import Workspace

BLUE = "#004488"
RED = "#b3362b"
AMBER = "#ddaa33"

_PRIMARY = f"""
QPushButton {{ background: {BLUE}; color: white; font-weight: bold; border: none; border-radius: 3px; padding: 7px; }}
QPushButton:hover, QPushButton:focus {{ background: #0b559f; }}
QPushButton:checked {{ background: {AMBER}; color: black; }}
QPushButton:disabled {{ background: palette(mid); }}
"""


def icon(name: str) -> QIcon:
    return QgsApplication.getThemeIcon(f"/{name}.svg")


def guarded(action: Callable[[], object]) -> None:
    """Do what the planner asked, and tell them if it cannot be done."""
    try:
        action()
    except (EngineError, OSError) as error:
        iface.messageBar().pushMessage("IWLT Planner", as_html(str(error)), Qgis.MessageLevel.Warning, 10)


def as_html(text: str) -> str:
    return f"<span>{escape(text)}</span>"


def button(text: str, slot: Callable[[], object], primary: bool = False, picture: str = "") -> QPushButton:
    made = QPushButton(icon(picture) if picture else QIcon(), text)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: guarded(slot))
    if primary:
        made.setStyleSheet(_PRIMARY)
    return made


def note(text: str = "", *, bold: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(True)
    label.setMinimumWidth(40)  # a long file name must not widen the dock
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    if bold:
        label.setStyleSheet("font-weight: bold")
    return label


def banner(colour: str) -> QLabel:
    label = note()
    label.setStyleSheet(f"border-left: 4px solid {colour}; padding: 6px; background: palette(base)")
    label.hide()
    return label


def say(label: QLabel, text: str) -> None:
    """Show the label only while it has something to say."""
    label.setText(text)
    label.setVisible(bool(text))


def _holder(layout: Any, widgets: Iterable[QWidget]) -> QWidget:
    holder = QWidget()
    holder.setLayout(layout)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    return holder


def row(*widgets: QWidget) -> QWidget:
    return _holder(QHBoxLayout(), widgets)


def column(*widgets: QWidget) -> QWidget:
    return _holder(QVBoxLayout(), widgets)


def form(*rows: tuple[str | QWidget, QWidget]) -> QWidget:
    holder = _holder(QFormLayout(), ())
    holder.layout().setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for label, widget in rows:
        holder.layout().addRow(label, widget)
    return holder


def section(title: str, *widgets: QWidget) -> QWidget:
    heading = note(title)
    heading.setStyleSheet("font-weight: bold; padding: 8px 0 2px 0; border-bottom: 1px solid palette(mid)")
    heading.setIndent(0)
    return column(heading, *widgets)


class Fold(QWidget):
    """A heading that shows or hides what is under it."""

    def __init__(self, title: str, *widgets: QWidget) -> None:
        super().__init__()
        self.heading = QToolButton(text=title.replace("&", "&&"), checkable=True)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setStyleSheet("QToolButton { border: none; font-weight: bold; padding: 3px 0 }")
        self.heading.setIconSize(QSize(10, 10))
        self.body = column(*widgets)
        self.body.layout().setContentsMargins(10, 0, 0, 4)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.heading)
        layout.addWidget(self.body)
        self.heading.toggled.connect(self.set_open)
        self.set_open(False)

    def set_open(self, is_open: bool) -> None:
        self.heading.setChecked(is_open)
        self.heading.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.body.setVisible(is_open)


class _WheelGuard(QObject):
    def eventFilter(self, watched: QWidget, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel and not watched.hasFocus():
            event.ignore()
            return True
        return False


def steady(widget: Any) -> Any:
    """Scrolling the page past this field does not change its value."""
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.installEventFilter(_WheelGuard(widget))
    return widget


class Choices(QComboBox):
    """A drop-down of labels with values."""

    def __init__(self, choices: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__()
        steady(self)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._values: list[Any] = []
        self.offer(choices)

    def offer(self, choices: Iterable[tuple[str, Any]]) -> None:
        """Keeps the choice if it is still on offer."""
        chosen = self.value()
        pairs = list(choices)
        self.blockSignals(True)
        self.clear()
        self._values = [value for _, value in pairs]
        self.addItems([label for label, _ in pairs])
        self.choose(chosen)
        self.blockSignals(False)

    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def choose(self, value: Any) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))


class RunChooser(Choices):
    """The workspace's runs of one kind. It turns to a new one when that arrives."""

    def __init__(self, workspace: Workspace, kind: str, optional: bool = False) -> None:
        super().__init__()
        self._workspace = workspace
        self._kind = kind
        self._optional = optional
        self._newest: Run | None = None
        workspace.runs_changed.connect(self._refresh)
        self._refresh()

    def run(self) -> Run | None:
        return self.value()

    def _refresh(self) -> None:
        runs = [run for run in self._workspace.runs if run.kind == self._kind]
        self.offer([("—", None)] * self._optional + [(run.label, run) for run in runs])
        newest = self._workspace.current_plan if self._kind == "plan" else next(reversed(runs), None)
        if newest is not self._newest and not (self._optional and self._kind == "plan"):
            self._newest = newest
            self.choose(newest)


class Sentences(QListWidget):
    """A list of wrapped lines; choosing one gives its value to ``chosen``."""

    def __init__(self, chosen: Callable[[Any], object] = lambda value: None) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setLayoutMode(QListWidget.LayoutMode.Batched)
        self.setMinimumHeight(160)
        self._values: list[Any] = []
        self.currentRowChanged.connect(lambda at: guarded(lambda: chosen(self._values[at])) if at >= 0 else None)

    def fill(self, lines: Sequence[tuple[str, str, Any]]) -> None:
        """Each line has an icon's name, a text and a value."""
        self.setCurrentRow(-1)
        self.clear()
        self._values = [value for _, _, value in lines]
        for picture, text, _ in lines:
            self.addItem(QListWidgetItem(icon(picture), text))
