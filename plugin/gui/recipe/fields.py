"""Our fields of one layer, each with the column, codes and scale that fill it."""

from __future__ import annotations

import re
from typing import Any

from qgis.PyQt.QtWidgets import QGridLayout, QWidget

from ...catalogue.messages import tr
from ..scenario.editors import number_editor
from ..widgets import Choices, Question, button, form, note, scrolling, text_box, tick_box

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
    words |= {"pattern": tr("Pattern"), "scale": tr("Codes or scale"), "crs": tr("CRS"), "where": tr("Rows")}
    words |= {"within": tr("Area"), "reference_level_m": tr("Reference water level")}
    words |= {spec["name"]: tr(spec["label"]) for spec in specs}
    return re.sub(r"`(\w+)`", lambda found: f"“{words.get(found[1], found[1])}”", advice)


def ask_codes(spec: Spec, codes: list[str], values: dict[str, Any], parent: QWidget) -> None:
    """Fills ``values`` with our value for each of their codes."""
    offered = [(tr("not decided"), None), (tr("unknown"), ""), *_our_values(spec)]
    meanings = {code: Choices(offered) for code in codes}
    for code, meaning in meanings.items():
        meaning.setAccessibleName(code)
        meaning.choose(values.get(code))

    def keep() -> None:
        values.clear()
        values.update({code: one.value() for code, one in meanings.items() if one.value() is not None})

    body = scrolling(form(*((note(code), meaning) for code, meaning in meanings.items())))
    question = Question(parent, tr("What does each code mean?"), body, tr("OK"), keep)
    question.resize(440, min(130 + 34 * len(codes), 600))
    question.open()


class FieldRow:
    def __init__(self, spec: Spec, source: dict[str, Any], drafted: Any) -> None:
        self.spec = spec
        self._codes = source["codes"]
        self._drafted: dict[str, Any] = drafted if isinstance(drafted, dict) else {"from": drafted}
        self.values: dict[str, Any] = dict(self._drafted.get("values", {}))
        self._drafted_column = self._drafted.get("from") or source.get("fields", {}).get(spec["name"])
        several = [self._drafted_column] if isinstance(self._drafted_column, list) else []
        offered = [*((", ".join(names), names) for names in several), *((name, name) for name in source["columns"])]
        self.column = Choices([("—", None), *offered])
        self.column.choose(self._drafted_column)
        self.codes = button(tr("Codes…"), self._ask_codes)
        self.scale = number_editor({"type": "number"}, self._drafted.get("scale", 1), "", lambda _: None)
        self.pattern = text_box(self._drafted.get("pattern", ""))
        self.pattern.setToolTip(tr("A regular expression. Only the part of a cell that matches it is read."))
        self.missing = text_box("; ".join(map(str, self._drafted.get("missing", []))))
        self.missing.setToolTip(tr("Put ; between several values."))
        self.default_choice = Choices([("—", None), *_our_values(spec)])
        self.default_choice.choose(self._drafted.get("default"))
        self.default_text = text_box(str(self._drafted.get("default", "")))
        self.column.currentIndexChanged.connect(self._change_column)
        self._enable()

    @property
    def is_coded(self) -> bool:
        return bool(_our_values(self.spec))

    def cells(self) -> list[QWidget]:
        label = note(label_of(self.spec))
        if self.is_coded:
            return [label, self.column, self.codes, self.pattern, self.missing, self.default_choice]
        scale = self.scale if self.spec["type"] == "number" else QWidget()
        return [label, self.column, scale, self.pattern, self.missing, self.default_text]

    def rule(self) -> dict[str, Any] | list[str] | str | None:
        """As the recipe holds it. What the draft knew and this form cannot show is kept."""
        column = self.column.value()
        kept = self._drafted if column == self._drafted_column else {}
        given = {
            "from": column,
            "values": self.values if column else None,
            "scale": self.scale.value() if column and self.scale.value() != 1 else None,
            "pattern": self.pattern.text() if column else None,
            "missing": [code.strip() for code in self.missing.text().split(";") if column and code.strip()],
        }
        rule = {key: value for key, value in {**kept, **given}.items() if value}
        if column is None and self._drafted_column is not None:
            rule["from"] = []  # else a column that has our name would be read all the same
        default = self.default_choice.value() if self.is_coded else self.default_text.text().strip() or None
        rule.pop("default", None)
        if default is not None:
            rule["default"] = default
        return rule["from"] if list(rule) == ["from"] else rule or None

    def _change_column(self) -> None:
        self.values = {}
        self._enable()

    def _enable(self) -> None:
        self.codes.setEnabled(self.column.value() in list(self._codes))
        for widget in (self.scale, self.pattern, self.missing):
            widget.setEnabled(self.column.value() is not None)

    def _ask_codes(self) -> None:
        ask_codes(self.spec, self._codes[self.column.value()], self.values, self.codes.window())


class FieldTable(QWidget):
    """Fields that nothing fills and that raise no question are out of sight until they are asked for."""

    def __init__(self, specs: list[Spec], source: dict[str, Any], drafted: dict[str, Any]) -> None:
        super().__init__()
        self.rows = {spec["name"]: FieldRow(spec, source, drafted.get(spec["name"])) for spec in specs}
        self.show_all = tick_box(tr("Show all fields"))
        questions = " ".join(source.get("undecided", []))
        grid = QGridLayout(self)
        titles = (
            tr("Our field"),
            tr("Your column"),
            tr("Codes or scale"),
            tr("Pattern"),
            tr("Means unknown"),
            tr("If empty"),
        )
        for column, (title, stretch) in enumerate(zip(titles, (4, 4, 3, 3, 3, 3))):
            grid.addWidget(note(title, bold=True), 0, column)
            grid.setColumnStretch(column, stretch)
        for line, (name, row) in enumerate(self.rows.items(), 1):
            is_idle = row.rule() is None and f"`{name}`" not in questions
            for column, cell in enumerate(row.cells()):
                grid.addWidget(cell, line, column)
                if is_idle:
                    cell.hide()
                    self.show_all.toggled.connect(cell.setVisible)
        grid.addWidget(self.show_all, len(self.rows) + 1, 0, 1, 2)
        grid.setRowStretch(len(self.rows) + 2, 1)

    def rules(self) -> dict[str, Any]:
        return {name: rule for name, row in self.rows.items() if (rule := row.rule()) is not None}
