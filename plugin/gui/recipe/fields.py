"""Our fields of one layer, each with the column, codes and scale that fill it."""

from __future__ import annotations

import re
from typing import Any

from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QGridLayout,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...catalogue.messages import tr
from ..widgets import Choices, button, form, note, steady

Spec = dict[str, Any]  # one of our fields, as the engine describes it


def _our_values(spec: Spec) -> list[tuple[str, Any]]:
    if spec["type"] == "flag":
        return [(tr("yes"), True), (tr("no"), False)]
    directions = {0: tr("both ways"), 1: tr("along the line"), -1: tr("against the line")}
    return [(directions.get(value, value), value) for value in spec["choices"]]


def label_of(spec: Spec) -> str:
    return tr(spec["label"]) + (f" ({spec['unit']})" if spec["unit"] else "")


def in_the_forms_words(advice: str, specs: list[Spec]) -> str:
    """The engine names fields and keys as a recipe does, between backticks."""
    words = {"missing": tr("Means unknown"), "default": tr("If empty"), "values": tr("Codes…")}
    words |= {"reference_level_m": tr("Reference water level"), **{spec["name"]: tr(spec["label"]) for spec in specs}}
    return re.sub(r"`(\w+)`", lambda found: f"“{words.get(found[1], found[1])}”", advice)


class CodesDialog(QDialog):
    def __init__(self, spec: Spec, codes: list[str], values: dict[str, Any], parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("What does each code mean?"))
        offered = [(tr("not decided"), None), (tr("unknown"), ""), *_our_values(spec)]
        self.meanings = {code: Choices(offered) for code in codes}
        for code, meaning in self.meanings.items():
            meaning.choose(values.get(code))
        area = QScrollArea(widgetResizable=True)
        area.setWidget(form(*((note(code), meaning) for code, meaning in self.meanings.items())))
        buttons = QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        layout = QVBoxLayout(self)
        layout.addWidget(area)
        layout.addWidget(QDialogButtonBox(buttons, accepted=self.accept, rejected=self.reject))
        self.resize(440, min(130 + 34 * len(codes), 600))

    def values(self) -> dict[str, Any]:
        return {code: one.value() for code, one in self.meanings.items() if one.value() is not None}


class FieldRow:
    def __init__(self, spec: Spec, source: dict[str, Any], drafted: Any) -> None:
        self.spec = spec
        self._codes = source["codes"]
        self._drafted: dict[str, Any] = drafted if isinstance(drafted, dict) else {"from": drafted}
        self.values: dict[str, Any] = self._drafted.get("values", {})
        self._drafted_column = self._drafted.get("from") or source["fields"].get(spec["name"])
        several = [self._drafted_column] if isinstance(self._drafted_column, list) else []
        offered = [*((", ".join(names), names) for names in several), *((name, name) for name in source["columns"])]
        self.column = Choices([("—", None), *offered])
        self.column.choose(self._drafted_column)
        self.codes = button(tr("Codes…"), self._ask_codes)
        self.scale = steady(QDoubleSpinBox(decimals=3, minimum=-1e6, maximum=1e6, value=self._drafted.get("scale", 1)))
        self.missing = QLineEdit("; ".join(map(str, self._drafted.get("missing", []))), toolTip="0; 99")
        self.default = Choices([("—", None), *_our_values(spec)]) if self.is_coded else QLineEdit()
        self.column.currentIndexChanged.connect(self._change_column)
        self._enable()

    @property
    def is_coded(self) -> bool:
        return bool(_our_values(self.spec))

    def cells(self) -> list[QWidget]:
        translator = self.codes if self.is_coded else self.scale if self.spec["type"] == "number" else QWidget()
        return [note(label_of(self.spec)), self.column, translator, self.missing, self.default]

    def rule(self) -> dict[str, Any] | list[str] | str | None:
        """As the recipe holds it. What the draft knew and this form cannot show is kept."""
        column = self.column.value()
        kept = self._drafted if column == self._drafted_column else {}
        given = {
            "from": column,
            "values": self.values if column else None,
            "scale": self.scale.value() if column and self.scale.value() != 1 else None,
            "missing": [code.strip() for code in self.missing.text().split(";") if column and code.strip()],
        }
        rule = {key: value for key, value in {**kept, **given}.items() if value}
        if column is None and self._drafted_column is not None:
            rule["from"] = []  # else a column that has our name would be read all the same
        if (default := self.default.value() if self.is_coded else self.default.text().strip() or None) is not None:
            rule["default"] = default
        return rule["from"] if list(rule) == ["from"] else rule or None

    def _change_column(self) -> None:
        self.values = {}
        self._enable()

    def _enable(self) -> None:
        self.codes.setEnabled(self.column.value() in list(self._codes))
        for widget in (self.scale, self.missing):
            widget.setEnabled(self.column.value() is not None)

    def _ask_codes(self) -> None:
        dialog = CodesDialog(self.spec, self._codes[self.column.value()], self.values, self.codes)
        dialog.accepted.connect(lambda: setattr(self, "values", dialog.values()))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()


class FieldTable(QWidget):
    def __init__(self, specs: list[Spec], source: dict[str, Any], drafted: dict[str, Any]) -> None:
        super().__init__()
        self.rows = {spec["name"]: FieldRow(spec, source, drafted.get(spec["name"])) for spec in specs}
        grid = QGridLayout(self)
        titles = (tr("Our field"), tr("Your column"), tr("Codes or scale"), tr("Means unknown"), tr("If empty"))
        lines = [[note(title, bold=True) for title in titles], *(row.cells() for row in self.rows.values())]
        for line, cells in enumerate(lines):
            for column, cell in enumerate(cells):
                grid.addWidget(cell, line, column)
        for column, stretch in enumerate((4, 4, 3, 3, 3)):
            grid.setColumnStretch(column, stretch)
        grid.setRowStretch(len(lines), 1)

    def rules(self) -> dict[str, Any]:
        return {name: rule for name, row in self.rows.items() if (rule := row.rule()) is not None}
