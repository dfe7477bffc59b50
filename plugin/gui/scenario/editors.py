"""An editor for each kind of value that the scenario's schema has. None of them asks for JSON."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from qgis.PyQt.QtCore import QDate, QLocale, QRegularExpression, Qt
from qgis.PyQt.QtGui import QRegularExpressionValidator, QValidator
from qgis.PyQt.QtWidgets import QDateEdit, QDoubleSpinBox, QWidget

from ...catalogue.messages import mark, tr
from ...engine.child import EngineError
from ..state.defaults import Schema
from ..widgets import Choices, form, guarded, note, steady, text_box, tick_box

Store = Callable[[Any], None]  # takes the new value

_LARGEST = 1e9
_NO_FLOOR = -9999
_DECIMALS = 4
_CLOCK = r"([01]?\d|2[0-3])(?:[:.]?([0-5]\d))?"  # 20:00, 7.30, 2000 or 7
_AIMS = (
    (mark("Lowest cost"), [{"cost": 1}]),
    (mark("Fewest vessels and staff"), [{"vessels": 1, "staff": 1}, {"street_km": 1, "water_km": 0.1}]),
    (mark("Least street traffic"), [{"street_km": 1}, {"cost": 1}]),
    (mark("Least CO2e"), [{"co2_kg": 1}, {"cost": 1}]),
    (mark("Fewest quays"), [{"satellites": 1}, {"cost": 1}]),
)


class NumberBox(QDoubleSpinBox):
    """Shows no trailing zeros. Emptied, it takes its special value, if it has one."""

    def textFromValue(self, value: float) -> str:
        locale = self.locale()
        locale.setNumberOptions(QLocale.NumberOption.OmitGroupSeparator)
        return locale.toString(float(value), "g", 10)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        if self.specialValueText() and self._is_empty(text):
            return QValidator.State.Acceptable, text, position
        return super().validate(self._with_our_mark(text), position)

    def valueFromText(self, text: str) -> float:
        return self.minimum() if self._is_empty(text) else super().valueFromText(self._with_our_mark(text))

    def stepBy(self, steps: int) -> None:
        if self.specialValueText() and self.value() == self.minimum() < _NO_FLOOR:
            self.setValue(0)
        else:
            super().stepBy(steps)

    def _is_empty(self, text: str) -> bool:
        return not text.removesuffix(self.suffix()).strip()

    def _with_our_mark(self, text: str) -> str:
        """Qt would read 0,5 as 5 where the point is the decimal mark."""
        return re.sub(r"(?<=\d)[.,]", self.locale().decimalPoint(), text)


def editor_for(key: str, schema: Schema, value: Any, unit: str, store: Store) -> QWidget:
    branches = schema.get("anyOf", [schema])
    main = branches[0]
    is_optional = any(branch.get("type") == "null" for branch in branches)
    kind = main.get("type")
    if key == "objective":
        aims: list[tuple[str, object]] = [(tr(label), tiers) for label, tiers in _AIMS]
        own = [] if value in [tiers for _, tiers in aims] else [(tr("As in its scenario"), value)]
        return choice_editor(aims + own, value, store)
    if "enum" in main or (kind == "boolean" and is_optional):
        labels = {True: mark("yes"), False: mark("no"), **schema.get("choices", {})}
        choices = [(tr(labels.get(one, one)), one) for one in main.get("enum", [True, False])]
        return choice_editor([(tr("default"), None), *choices] if is_optional else choices, value, store)
    if kind == "boolean":
        box = tick_box("", bool(value))
        box.toggled.connect(store)
        return box
    if kind in ("number", "integer"):
        special: tuple[str, object] | None = (tr("default"), None) if is_optional else None
        if any(branch.get("const") == "unlimited" for branch in branches):
            special = (tr("unlimited"), "unlimited")
        return number_editor(main, value, unit, store, special)
    if kind == "array":
        return _list_editor(main, value, is_optional, store)
    if schema.get("format") == "clock":
        return _clock_editor(value, store)
    if main.get("format") == "date":
        return _date_editor(value, store)
    return _text_editor({**schema, **main}, value, is_optional, store)


def choice_editor(choices: Sequence[tuple[str, object]], value: object, store: Store) -> Choices:
    made = Choices(choices)
    made.choose(value)
    made.currentIndexChanged.connect(lambda: store(made.value()))
    return made


def number_editor(
    schema: Schema, value: object, unit: str, store: Store, special: tuple[str, object] | None = None
) -> NumberBox:
    """``special`` is the label and the value of what lies below the lowest number. A share is shown in percent."""
    is_whole = schema["type"] == "integer"
    scale = 100 if unit == "%" else 1
    step = 10**-_DECIMALS
    least = scale * schema.get("minimum", schema.get("exclusiveMinimum", _NO_FLOOR - step) + step)
    most = scale * schema.get("maximum", schema.get("exclusiveMaximum", _LARGEST) - step)
    box = steady(NumberBox())
    box.setDecimals(0 if is_whole else _DECIMALS)
    box.setKeyboardTracking(False)
    box.setSuffix(f" {unit}" if unit else "")
    box.setRange(least - 1 if special else least, most)
    box.setSpecialValueText(special[0] if special else "")
    box.setValue(scale * value if isinstance(value, (int, float)) else box.minimum())
    box.setSingleStep(1 if is_whole or scale > 1 or abs(box.value()) >= 2 else 0.05)

    def read(number: float) -> None:
        if special and number < least:
            store(special[1])
        else:
            store(int(number) if is_whole else round(number / scale, 10))

    box.valueChanged.connect(read)
    return box


def factors_editor(names: Mapping[str, str], value: Mapping[str, float], store: Store) -> QWidget:
    """A factor for each name, given with its label. Those that are 1 are not stored."""
    factors = dict(value)

    def editor(name: str) -> QWidget:
        def change(factor: float) -> None:
            factors[name] = factor
            store({key: one for key, one in factors.items() if one != 1})

        return number_editor({"type": "number", "minimum": 0}, factors.get(name, 1), "", change)

    return form(*((note(label), editor(name)) for name, label in names.items()))


def numbers_in(text: str) -> list[float]:
    """Numbers with spaces between them. A comma inside one is its decimal mark."""
    numbers: list[float] = []
    for word in text.replace(";", " ").split():
        try:
            number = float(word.strip(",").replace(",", "."))
        except ValueError:
            raise EngineError(tr("{text} is not a number. Put spaces between the numbers.", text=word)) from None
        numbers.append(int(number) if number.is_integer() else number)
    return numbers


def _list_editor(schema: Schema, value: Sequence[object] | None, is_optional: bool, store: Store) -> QWidget:
    text = " ".join(f"{one:g}" if isinstance(one, float) else str(one) for one in value or ())
    line = text_box(text, tr("Numbers, with spaces between them"))

    def read() -> None:
        values = line.text().split() if schema["items"].get("type") == "string" else numbers_in(line.text())
        store(None if is_optional and not values else values)

    line.editingFinished.connect(lambda: guarded(read))
    return line


def _clock_editor(value: str, store: Store) -> QWidget:
    line = text_box(value)
    line.setValidator(QRegularExpressionValidator(QRegularExpression(_CLOCK), line))

    def read() -> None:
        if found := re.fullmatch(_CLOCK, line.text()):
            store(f"{int(found[1]):02d}:{found[2] or '00'}")

    line.textEdited.connect(read)
    return line


def _date_editor(value: str, store: Store) -> QWidget:
    date = steady(QDateEdit(QDate.fromString(value, Qt.DateFormat.ISODate)))
    date.setCalendarPopup(True)
    date.setDisplayFormat("yyyy-MM-dd")
    date.dateChanged.connect(lambda day: store(day.toString(Qt.DateFormat.ISODate)))
    return date


def _text_editor(schema: Schema, value: object, is_optional: bool, store: Store) -> QWidget:
    hint = tr("any time, or 07:00-11:00") if schema.get("format") == "hours" else tr("default")
    line = text_box("" if value is None else str(value), hint if is_optional else "")
    line.textEdited.connect(lambda text: store(None if is_optional and not text.strip() else text.strip()))
    return line
