"""The grid of a sweep."""

from __future__ import annotations

from math import prod
from typing import Any

from qgis.PyQt.QtWidgets import QLineEdit, QSpinBox, QVBoxLayout, QWidget

from ...catalogue.messages import tr
from ...engine.child import EngineError
from ..scenario.form import common_keys
from ..widgets import form, note, steady

_AXES = {"satellites.count": "4 8 12", "satellites.max_staff": "2 3", "window_hours": "", "water_level_m": ""}


class SweepForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.axes = {key: QLineEdit(values, placeholderText=tr("as in the plan")) for key, values in _AXES.items()}
        self.days = steady(QSpinBox(minimum=1, maximum=365, value=2))
        self.seconds = steady(QSpinBox(minimum=1, maximum=3600, value=5, suffix=" s"))
        self.size_note = note()
        axes = [(common_keys()[key], line) for key, line in self.axes.items()]
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(note(tr("Give the values to try, with spaces between them.")))
        layout.addWidget(form(*axes, (tr("Demand days"), self.days), (tr("Search for"), self.seconds)))
        layout.addWidget(self.size_note)
        for signal in (self.days.valueChanged, *(line.textChanged for line in self.axes.values())):
            signal.connect(self._count)
        self._count()

    def settings(self) -> dict[str, Any]:
        """As a sweep file holds them."""
        grid = {key: [_number(word) for word in line.text().split()] for key, line in self.axes.items()}
        return {
            "days": self.days.value(),
            "seconds": self.seconds.value(),
            "grid": {k: v for k, v in grid.items() if v},
        }

    def _count(self) -> None:
        plans = self.days.value() * prod(len(line.text().split()) or 1 for line in self.axes.values())
        self.size_note.setText(tr("Plans to make: {number}").format(number=plans))


def _number(word: str) -> float:
    try:
        number = float(word.strip(",;").replace(",", "."))
    except ValueError:
        raise EngineError(tr("{text} is not a number.").format(text=word)) from None
    return int(number) if number.is_integer() else number
