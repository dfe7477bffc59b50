"""Scenario keys as fields with plain labels, units and help."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import QLocale, Qt
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy, QWidget

from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import language, mark, tr
from ...compat import present
from ..state.defaults import FLEETS, Defaults, value_in
from ..state.proposal import Settings
from ..state.workspace import Workspace
from ..widgets import Box, Fold, as_html, form, section, steady
from .editors import editor_for, factors_editor

Row = tuple[QLabel, QWidget]

_LABEL_WIDTH = 150
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_SEASONS = {"winter": mark("Winter"), "spring": mark("Spring"), "summer": mark("Summer"), "autumn": mark("Autumn")}
_MOST_KINDS = 30
# These are picked on the map, or are the dock's own business.
_NEVER_TYPED = ("format_version", "name", "plan_for", "district", "origin", "closed", "satellites.use", "depots.use")


class Sheet:
    """Settings that lie over the defaults and over ``inherited``. Only what differs from those is kept."""

    def __init__(
        self,
        workspace: Workspace,
        defaults: Defaults,
        own: Settings,
        inherited: Settings,
        changed: Callable[[], object] = lambda: None,
    ) -> None:
        self.workspace = workspace
        self.defaults = defaults
        self.own = own
        self.inherited = inherited
        self.changed = changed
        self.fields: dict[str, QWidget] = {}

    def get(self, key: str) -> Any:
        return value_in(self.defaults.with_settings(self.inherited, self.own), key)

    def set(self, key: str, value: object) -> None:
        self.own[key] = value
        if value == value_in(self.defaults.with_settings(self.inherited), key):
            del self.own[key]
        self.workspace.note_change()
        self.changed()

    def row(self, key: str) -> Row:
        """The label of a changed setting is bold."""
        schema = self.defaults.schema_of(key)

        def store(value: object) -> None:
            self.set(key, value)
            embolden()

        def embolden() -> None:
            label.setStyleSheet("font-weight: bold" if key in self.own else "")

        editor = self.fields[key] = editor_for(key, schema, self.get(key), self._unit(key), store)
        label, _ = labelled(tr(schema["title"]), editor, tr(schema.get("description", "")))
        embolden()
        return label, editor

    def fleet_row(self, fleet: str) -> Row:
        """A class that is not ticked has none available."""
        names = list(self.get(fleet))
        ticks = self.fields[fleet] = steady(QgsCheckableComboBox())
        ticks.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for at, name in enumerate(names):
            ticks.addItem(fleet_name(name))
            is_used = self.get(f"{fleet}.{name}.count") != 0
            ticks.setItemCheckState(at, Qt.CheckState.Checked if is_used else Qt.CheckState.Unchecked)

        def store() -> None:
            for at, name in enumerate(names):
                key = f"{fleet}.{name}.count"
                if ticks.itemCheckState(at) != Qt.CheckState.Checked:
                    self.set(key, 0)
                elif self.get(key) == 0:
                    self.set(key, value_in(self.defaults.with_settings(self.inherited), key) or "unlimited")

        present(ticks.model()).dataChanged.connect(store)
        return labelled(tr(self.defaults.schema_of(fleet)["title"]), ticks, tr("Tick those that may be used."))

    def more(self, title: str, leave_out: Collection[str] = (), group: str = "") -> Fold:
        """Every other key. It is filled when it is first opened, as there are hundreds."""
        fold = Fold(title)
        left_out = {*_NEVER_TYPED, *self.fields, *leave_out} - {*FLEETS}
        fold.heading.toggled.connect(lambda: self._fill(fold.body, group, left_out))
        return fold

    def _fill(self, body: Box, group: str, left_out: Collection[str]) -> None:
        if body.box.count():
            return
        prefix = f"{group}." if group else ""
        keys = [prefix + name for name in self.get(group) if prefix + name not in left_out]
        keys = [key for key in keys if self.defaults.schema_of(key)]
        groups = [key for key in keys if self.defaults.is_group(key)]
        tables = [key for key in keys if key not in groups and isinstance(self.get(key), dict)]
        body.add(form(*(self.row(key) for key in keys if key not in groups + tables)))
        body.add(*map(self._factors, tables))
        for key in groups:
            title = (
                fleet_name(key.removeprefix(prefix)) if group in FLEETS else tr(self.defaults.schema_of(key)["title"])
            )
            body.add(self.more(title, left_out, key))

    def _factors(self, key: str) -> QWidget:
        schema = self.defaults.schema_of(key)
        names = schema.get("propertyNames", {}).get("enum") or sorted({*self._kinds(), *self.get(key)})
        editor = factors_editor({name: _word_for(name) for name in names}, self.get(key), partial(self.set, key))
        editor.setToolTip(as_html(tr(schema.get("description", ""))))
        self.fields[key] = editor
        return section(tr(schema["title"]), editor)

    def _kinds(self) -> list[str]:
        customers = self.workspace.layers["customers"]
        kinds = customers.uniqueValues(customers.fields().indexOf("kind"), _MOST_KINDS)
        return [kind for kind in kinds if isinstance(kind, str) and kind]

    def _unit(self, key: str) -> str:
        unit = self.defaults.schema_of(key).get("unit", "")
        return "%" if unit == "share" else tr(unit, unit=self.get("unit"), currency=self.get("currency"))


def labelled(text: str, editor: QWidget, help_text: str = "") -> Row:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(True)
    label.setFixedWidth(_LABEL_WIDTH)
    label.setBuddy(editor)
    editor.setMinimumWidth(90)
    editor.setAccessibleName(text)
    if help_text:
        label.setToolTip(as_html(help_text))
        editor.setToolTip(as_html(help_text))
    return label, editor


def _word_for(name: str) -> str:
    if name in _WEEKDAYS:
        return QLocale(language()).standaloneDayName(_WEEKDAYS.index(name) + 1)
    return tr(_SEASONS[name]) if name in _SEASONS else name
