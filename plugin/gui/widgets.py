"""Small pieces that the pages are made of. Texts are never read as HTML: they hold the planner's own names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any, TypeVar

import qgis.utils
from qgis.core import Qgis, QgsApplication
from qgis.PyQt.QtCore import QEvent, QObject, QSize, Qt, QTimer
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..catalogue.colours import BLUES, HIGHLIGHT, VESSEL
from ..catalogue.messages import tr
from ..engine.child import EngineError

Field = TypeVar("Field", bound=QWidget)

_PRIMARY = f"""
QPushButton {{ background: {VESSEL}; color: white; font-weight: bold; border: none; border-radius: 3px; padding: 7px; }}
QPushButton:hover, QPushButton:focus {{ background: {BLUES[3]}; }}
QPushButton:checked {{ background: {HIGHLIGHT}; color: black; }}
QPushButton:disabled {{ background: palette(mid); }}
"""


def icon(name: str) -> QIcon:
    return QgsApplication.getThemeIcon(f"/{name}.svg") if name else QIcon()


def as_html(text: str) -> str:
    return f"<span>{escape(text)}</span>"


def announce(text: str, level: Qgis.MessageLevel, seconds: int) -> None:
    """In the bar above the map. With no seconds it stays."""
    vars(qgis.utils)["iface"].messageBar().pushMessage("IWLT Planner", as_html(text), level, seconds)


def guarded(action: Callable[[], object]) -> None:
    """Do what the planner asked, and tell them if it cannot be done."""
    try:
        action()
    except (EngineError, OSError) as error:
        announce(str(error), Qgis.MessageLevel.Warning, 10)


def timer(parent: QObject, after_ms: int, slot: Callable[[], object], *, repeats: bool = False) -> QTimer:
    made = QTimer(parent)
    made.setSingleShot(not repeats)
    made.setInterval(after_ms)
    made.timeout.connect(slot)
    return made


def button(text: str, slot: Callable[[], object], primary: bool = False, picture: str = "") -> QPushButton:
    made = QPushButton(icon(picture), text)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: guarded(slot))
    if primary:
        made.setStyleSheet(_PRIMARY)
    return made


def small_button(tip: str, slot: Callable[[], object], picture: str) -> QToolButton:
    """A picture alone. Its text is the tip, and what a screen reader says."""
    made = QToolButton()
    made.setText(tip)
    made.setToolTip(tip)
    made.setIcon(icon(picture))
    made.setAutoRaise(True)
    made.clicked.connect(lambda: guarded(slot))
    return made


def tick_box(text: str, is_ticked: bool = False) -> QCheckBox:
    made = QCheckBox(text)
    made.setChecked(is_ticked)
    return made


def text_box(text: str = "", hint: str = "") -> QLineEdit:
    made = QLineEdit(text)
    made.setPlaceholderText(hint)
    made.setCursorPosition(0)
    return made


def whole_box(value: int, least: int, most: int, unit: str = "") -> QSpinBox:
    made = steady(QSpinBox())
    made.setRange(least, most)
    made.setValue(value)
    made.setSuffix(f" {unit}" if unit else "")
    return made


def level_box() -> QDoubleSpinBox:
    """For a water level."""
    made = steady(QDoubleSpinBox())
    made.setRange(-9999, 9999)
    made.setSingleStep(0.1)
    made.setSuffix(" m")
    made.setKeyboardTracking(False)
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


class Box(QWidget):
    """Widgets under or beside each other, with no margin."""

    def __init__(self, *widgets: QWidget, across: bool = False) -> None:
        super().__init__()
        directions = QBoxLayout.Direction
        self.box = QBoxLayout(directions.LeftToRight if across else directions.TopToBottom, self)
        self.box.setContentsMargins(0, 0, 0, 0)
        self.add(*widgets)

    def add(self, *widgets: QWidget, stretch: int = 0) -> None:
        for widget in widgets:
            self.box.addWidget(widget, stretch)

    def replace(self, *widgets: QWidget) -> None:
        while self.box.count():
            if (old := self.box.takeAt(0).widget()) is not None:
                old.hide()
                old.deleteLater()
        self.add(*widgets)


def row(*widgets: QWidget) -> Box:
    return Box(*widgets, across=True)


def column(*widgets: QWidget) -> Box:
    return Box(*widgets)


def form(*rows: tuple[str | QWidget, QWidget]) -> QWidget:
    holder = QWidget()
    layout = QFormLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(4)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for label, widget in rows:
        layout.addRow(label, widget)
    return holder


def section(title: str, *widgets: QWidget) -> Box:
    heading = note(title)
    heading.setStyleSheet("font-weight: bold; padding: 6px 0 2px 0; border-bottom: 1px solid palette(mid)")
    heading.setIndent(0)
    return column(heading, *widgets)


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(widget)
    return area


class Fold(Box):
    """A heading that shows or hides what is under it."""

    def __init__(self, title: str, *widgets: QWidget) -> None:
        super().__init__()
        self.heading = QToolButton()
        self.heading.setText(title.replace("&", "&&"))
        self.heading.setCheckable(True)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setStyleSheet("QToolButton { border: none; font-weight: bold; padding: 3px 0 }")
        self.heading.setIconSize(QSize(10, 10))
        self.body = column(*widgets)
        self.body.box.setContentsMargins(8, 0, 0, 4)
        self.add(self.heading, self.body)
        self.heading.toggled.connect(self.set_open)
        self.set_open(False)

    def set_open(self, is_open: bool) -> None:
        self.heading.setChecked(is_open)
        self.heading.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.body.setVisible(is_open)


class Question(QDialog):
    """A few fields, and a button that acts on them. If that fails it stays open, and says why."""

    def __init__(self, parent: QWidget, title: str, body: QWidget, verb: str, act: Callable[[], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._act = act
        self.problem = banner(HIGHLIGHT)
        layout = QVBoxLayout(self)
        for widget in (body, self.problem, row(button(tr("Cancel"), self.reject), button(verb, self._try, True))):
            layout.addWidget(widget)
        self.setMinimumWidth(440)

    def _try(self) -> None:
        try:
            self._act()
        except EngineError as error:
            say(self.problem, str(error))
        else:
            self.accept()


class _WheelGuard(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QWidget) and not watched.hasFocus():
            event.ignore()
            return True
        return False


def steady(widget: Field) -> Field:
    """Scrolling the page past this field does not change its value."""
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.installEventFilter(_WheelGuard(widget))
    return widget


class Choices(QComboBox):
    """A drop-down of labels with values."""

    def __init__(self, choices: Iterable[tuple[str, object]] = ()) -> None:
        super().__init__()
        steady(self)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._values: list[object] = []
        self.offer(choices)

    def offer(self, choices: Iterable[tuple[str, object]]) -> None:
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

    def choose(self, value: object) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))

    def showPopup(self) -> None:
        """As wide as its labels, also in a narrow dock."""
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 600))
        super().showPopup()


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
        self._values: list[object] = []
        self.currentRowChanged.connect(lambda at: guarded(lambda: chosen(self._values[at])) if at >= 0 else None)

    def fill(self, lines: Sequence[tuple[str, str, object]]) -> None:
        """Each line has an icon's name, a text and a value."""
        self.setCurrentRow(-1)
        self.clear()
        self._values = [value for _, _, value in lines]
        for picture, text, _ in lines:
            self.addItem(QListWidgetItem(icon(picture), text))
