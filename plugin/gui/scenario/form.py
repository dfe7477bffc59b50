"""Every key of the scenario as a field: the common ones in sight, the rest folded away."""

from __future__ import annotations

import json
from functools import reduce
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QVBoxLayout, QWidget

from ...catalogue.messages import tr
from ..widgets import Fold, as_html, form
from .editors import Schema, editor_for

_UNITS = {"m": "m", "km": "km", "min": "min", "kmh": "km/h", "t": "t", "hours": "h"}
_HIDDEN = ("format_version", "name")


def common_keys() -> dict[str, str]:
    return {
        "start": tr("Window opens"),
        "window_hours": tr("Window (h)"),
        "satellites.count": tr("Most satellites"),
        "satellites.max_staff": tr("Staff at each"),
        "service_level": tr("Share to serve"),
        "water_level_m": tr("Water level (m)"),
        "demand.day": tr("Demand day"),
    }


def label_for(key: str) -> str:
    """``max_laying_min`` reads "Max laying (min)"."""
    *words, last = key.split("_")
    has_unit = words and last in _UNITS and words[-1] != "per"
    return tr(f"{' '.join(words).capitalize()} ({_UNITS[last]})" if has_unit else " ".join([*words, last]).capitalize())


class ScenarioForm(QWidget):
    """``changes`` holds the keys that the planner has changed; their labels are bold."""

    def __init__(self, schema: Schema, values: dict[str, Any], changes: dict[str, Any]) -> None:
        super().__init__()
        self._schema = schema
        self._values = values
        self.changes = changes
        self.fields: dict[str, QWidget] = {}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(form(*(self._row(tuple(key.split(".")), label) for key, label in common_keys().items())))
        layout.addWidget(self._fold(tr("More settings"), ()))

    def overrides(self) -> list[str]:
        return [f"--set={key}={json.dumps(value, ensure_ascii=False)}" for key, value in self.changes.items()]

    def _resolved(self, schema: Schema) -> Schema:
        definition = self._schema["$defs"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else {}
        return {**definition, **schema}

    def _schema_at(self, path: tuple[str, ...]) -> Schema:
        def step(schema: Schema, key: str) -> Schema:
            return self._resolved(
                schema["properties"][key] if "properties" in schema else schema["additionalProperties"]
            )

        return reduce(step, path, self._schema)

    def _value_at(self, path: tuple[str, ...]) -> Any:
        return reduce(lambda values, key: values[key], path, self._values)

    def _is_group(self, path: tuple[str, ...]) -> bool:
        schema = self._schema_at(path)
        return "properties" in schema or "$ref" in (schema.get("additionalProperties") or {})

    def _fold(self, title: str, path: tuple[str, ...]) -> QWidget:
        """Filled when it is first opened: there are some 200 keys."""
        fold = Fold(title)
        fold.heading.setToolTip(as_html(self._schema_at(path).get("description", "")) if path else "")
        fold.heading.toggled.connect(lambda: self._fill(fold.body, path))
        return fold

    def _fill(self, holder: QWidget, path: tuple[str, ...]) -> None:
        if holder.layout().count():
            return
        shown = {*_HIDDEN, *common_keys()}
        paths = [(*path, key) for key in self._value_at(path) if ".".join((*path, key)) not in shown]
        holder.layout().addWidget(
            form(*(self._row(one, label_for(one[-1])) for one in paths if not self._is_group(one)))
        )
        for group in filter(self._is_group, paths):
            title = label_for(group[-1]) if "properties" in self._schema_at(path) else group[-1]
            holder.layout().addWidget(self._fold(title, group))

    def _row(self, path: tuple[str, ...], text: str) -> tuple[QLabel, QWidget]:
        key = ".".join(path)
        schema = self._schema_at(path)
        usual = self._value_at(path)
        editor = editor_for(schema, self.changes.get(key, usual))
        label = QLabel(text, wordWrap=len(text) > 20)
        label.setTextFormat(Qt.TextFormat.PlainText)
        editor.widget.setMinimumWidth(90)
        for widget in (label, editor.widget):
            widget.setToolTip(as_html(f"{tr(schema.get('description', ''))} ({key})"))

        def note_change() -> None:
            self.changes[key] = editor.value()
            if self.changes[key] == usual:
                del self.changes[key]
            label.setStyleSheet("font-weight: bold" if key in self.changes else "")

        editor.changed.connect(note_change)
        label.setStyleSheet("font-weight: bold" if key in self.changes else "")
        self.fields[key] = editor.widget
        return label, editor.widget
