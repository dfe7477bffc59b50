"""An editor for each kind of value that the scenario's JSON schema has."""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QDate, Qt
from qgis.PyQt.QtGui import QValidator
from qgis.PyQt.QtWidgets import QCheckBox, QDateEdit, QDoubleSpinBox, QLineEdit, QWidget

from ...catalogue.messages import tr
from ..widgets import Choices, steady

Schema = dict[str, Any]

_LARGEST = 1e9
_DECIMALS = 4


class Editor(NamedTuple):
    widget: QWidget
    value: Callable[[], Any]
    changed: Any  # a signal


class _Number(QDoubleSpinBox):
    """Shows no trailing zeros. Emptied, it takes its special value, if it has one."""

    def textFromValue(self, value: float) -> str:
        return str(self.locale().toString(float(value), "g", 10)).replace(self.locale().groupSeparator(), "")

    def validate(self, text: str, position: int) -> Any:
        if self.specialValueText() and not text.strip():
            return QValidator.State.Acceptable, text, position
        return super().validate(text, position)

    def valueFromText(self, text: str) -> float:
        return float(super().valueFromText(text) if text.strip() else self.minimum())

    def stepBy(self, steps: int) -> None:
        if self.specialValueText() and self.value() == self.minimum() < -1000:
            self.setValue(0)
        else:
            super().stepBy(steps)


def editor_for(schema: Schema, value: Any) -> Editor:
    branches = schema.get("anyOf", [schema])
    main = branches[0]
    nullable = any(branch.get("type") == "null" for branch in branches)
    if "enum" in main or (main.get("type") == "boolean" and nullable):
        return _choice(main.get("enum", [True, False]), nullable, value)
    if main.get("type") == "boolean":
        box = QCheckBox(checked=value)
        return Editor(box, box.isChecked, box.toggled)
    if main.get("type") in ("number", "integer"):
        unlimited = any(branch.get("const") == "unlimited" for branch in branches)
        return _number(
            main, value, (tr("unlimited"), "unlimited") if unlimited else (tr("default"), None) if nullable else None
        )
    if main.get("format") == "date":
        date = steady(QDateEdit(QDate.fromString(value, Qt.DateFormat.ISODate), calendarPopup=True))
        return Editor(date, lambda: date.date().toString(Qt.DateFormat.ISODate), date.dateChanged)
    return _text(main.get("type") == "string", nullable, value)


def _choice(values: list[Any], nullable: bool, value: Any) -> Editor:
    labels = {True: tr("yes"), False: tr("no")}
    choices = Choices([(tr("default"), None)] * nullable + [(labels.get(one, one), one) for one in values])
    choices.choose(value)
    return Editor(choices, choices.value, choices.currentIndexChanged)


def _number(schema: Schema, value: Any, special: tuple[str, Any] | None) -> Editor:
    whole = schema["type"] == "integer"
    least = schema.get(
        "minimum", schema["exclusiveMinimum"] + 10**-_DECIMALS if "exclusiveMinimum" in schema else -9999
    )
    box = steady(_Number(decimals=0 if whole else _DECIMALS, keyboardTracking=False))
    box.setRange(least - (special is not None), schema.get("maximum", _LARGEST))
    box.setSingleStep(1 if whole or (isinstance(value, (int, float)) and abs(value) >= 2) else 0.05)
    if special is not None:
        box.setSpecialValueText(special[0])
    box.setValue(value if isinstance(value, (int, float)) else box.minimum())

    def read() -> Any:
        if special is not None and box.value() < least:
            return special[1]
        return int(box.value()) if whole else box.value()

    return Editor(box, read, box.valueChanged)


def _text(is_plain: bool, nullable: bool, value: Any) -> Editor:
    """Lists and tables are written as JSON; the engine explains one that is wrong."""
    line = QLineEdit("" if value is None else value if is_plain else json.dumps(value, ensure_ascii=False))
    line.setPlaceholderText(tr("default") if nullable else "")
    line.setCursorPosition(0)

    def read() -> Any:
        if nullable and not line.text().strip():
            return None
        with suppress(ValueError):
            return line.text() if is_plain else json.loads(line.text())
        return line.text()

    return Editor(line, read, line.textChanged)
