"""A setting that names places: districts, quays, depots or closures. They are clicked on the map."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsFeature
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QSizePolicy

from ...catalogue.messages import tr, tr_plural
from ...layers import value_of
from ..tools.choose import ChooseTool, named_by
from ..widgets import Box, note, small_button
from .form import Sheet

_MOST_NAMED = 6


class PlacesField(Box):
    def __init__(self, sheet: Sheet, tool: ChooseTool, keys: Mapping[str, str], when_empty: str, tip: str) -> None:
        """``keys`` has the scenario's key for each table of the study that may be clicked."""
        super().__init__(across=True)
        self.sheet = sheet
        self.tool = tool
        self.keys = keys
        self.when_empty = when_empty
        self.names = note()
        self.names.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.pick = small_button(tip, self._pick, "mActionSelect")
        self.pick.setCheckable(True)
        self.pick.setAutoRaise(False)
        self.clear = small_button(tr("Clear"), self._clear, "mIconClearText")
        self.box.setSpacing(2)
        self.add(self.names, self.clear, self.pick)
        tool.deactivated.connect(self._let_go)
        self._describe()

    def show_text(self) -> None:
        """Where there is room, the button says what it does."""
        self.pick.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def chosen(self, table: str) -> list[str]:
        value = self.sheet.get(self.keys[table]) or []
        return [value] if isinstance(value, str) else list(value)

    def toggle(self, table: str, feature: QgsFeature, name: str) -> None:
        """A click on what is chosen lets it go. ``name`` is what to store for the feature."""
        before = self.chosen(table)
        rest = [one for one in before if one not in (value_of(feature, "id"), value_of(feature, "name"))]
        self._store(table, rest if rest != before else [*before, name])

    def _store(self, table: str, names: list[str]) -> None:
        key = self.keys[table]
        self.sheet.set(key, names or (None if key == "district" else []))
        self._describe()

    def _pick(self) -> None:
        is_wanted = self.pick.isChecked()
        self.tool.put_down()
        if is_wanted:
            self.tool.take_up(list(self.keys), self.chosen, self.toggle)
            self.pick.setChecked(True)

    def _let_go(self) -> None:
        self.pick.setChecked(False)

    def _clear(self) -> None:
        self.tool.put_down()
        for table in self.keys:
            self._store(table, [])

    def _describe(self) -> None:
        layers = self.sheet.workspace.layers
        names = []
        for table in self.keys:
            chosen = self.chosen(table)
            titles = {value_of(one, "id"): value_of(one, "name") for one in named_by(layers[table], chosen)}
            names += [titles.get(one) or one for one in chosen]
        text = ", ".join(names[:_MOST_NAMED])
        if (more := len(names) - _MOST_NAMED) > 0:
            text = tr_plural("{names} and {count} more", "{names} and {count} more", more, names=text)
        self.names.setText(text or self.when_empty)
        self.clear.setVisible(bool(names))
