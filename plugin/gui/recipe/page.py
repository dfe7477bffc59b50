"""How one source is read: its role, its rows, its fields, and a preview of the outcome."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qgis.gui import QgsProjectionSelectionDialog
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QTabWidget

from ...catalogue.colours import HIGHLIGHT
from ...catalogue.messages import tr
from ..widgets import Box, Choices, banner, form, note, row, say, scrolling, small_button, text_box, tick_box
from .fields import FieldTable, Spec, in_the_forms_words
from .preview import Preview
from .source import AREA, JOIN, RASTERS, ROLES, Section, Source

# Networks and depots are left whole, since the way in often lies outside the area.
_CLIPPED = ("osm", "customers", "satellites", "zones", "districts", "assets", "landings", "buildings", "parks")
_SET_BY_THE_FORM = ("file", "layer", "fields", "join")


class CrsField(Box):
    def __init__(self, hint: str) -> None:
        super().__init__(across=True)
        self.code = text_box("", hint)
        self.add(self.code, small_button(tr("Choose a CRS"), self._choose, "mActionSetProjection"))

    def value(self) -> str:
        code = self.code.text().strip()
        return f"EPSG:{code}" if code.isdigit() else code

    def _choose(self) -> None:
        dialog = QgsProjectionSelectionDialog(self)
        dialog.accepted.connect(lambda: self.code.setText(dialog.crs().authid()))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()


class SourcePage(Box):
    role_changed = pyqtSignal()
    join_changed = pyqtSignal()
    preview_wanted = pyqtSignal()

    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source = source
        self.table: FieldTable | None = None
        self._drawn_for: object = None
        self._codes: dict[str, list[str]] = {}
        self.role = Choices([(tr("Leave it out"), None), *((tr(label), role) for role, label in ROLES.items())])
        self.filter_column = Choices()
        self.filter_keeps = Choices([(tr("is"), True), (tr("is not"), False)])
        self.filter_values = QComboBox()
        self.filter_values.setEditable(True)
        self.filter_values.setMinimumWidth(180)
        self.filter_values.setToolTip(tr("Put ; between several values."))
        self.clip = tick_box(tr("Only what lies in the area"))
        self.crs = CrsField(tr("as its file says"))
        self.credit = text_box("", tr("Whose data it is. The report prints this under its maps."))
        self.percentile = Choices(
            [(tr("The shallowest cell"), 0), (tr("The median, for cells as wide as the canals"), 50)]
        )
        self.target = Choices()
        self.target_column = Choices()
        self.own_column = Choices()
        self.questions = banner(HIGHLIGHT)
        self.preview = Preview()
        self._fields = Box()
        self._filter = form((tr("Rows"), row(self.filter_column, self.filter_keeps, self.filter_values)))
        self._origin = form((tr("CRS"), row(self.crs, note(tr("Credit")), self.credit)))
        self._about_osm = note(
            tr(
                "It gives the waterways, bridges, streets and businesses, unless another file holds those. "
                "You draw the depots and quays once the study is built."
            )
        )
        self._raster = form((tr("A canal's depth"), self.percentile))
        self._join = form(
            (tr("Add them to"), self.target),
            (tr("Where its column"), self.target_column),
            (tr("Matches this file's column"), self.own_column),
        )
        self.tabs = QTabWidget()
        self.tabs.addTab(scrolling(self._fields), tr("Fields"))
        self.tabs.addTab(self.preview, tr("Preview"))
        self.add(
            note(source.title, bold=True),
            form((tr("It holds"), row(self.role, self.clip))),
            self._filter,
            self._origin,
            self._about_osm,
            self._raster,
            self._join,
            self.questions,
        )
        self.add(self.tabs, stretch=100)
        self.box.addStretch(1)
        self.role.activated.connect(self._settle_role)
        self.filter_column.currentIndexChanged.connect(self._offer_values)
        self.target.currentIndexChanged.connect(self._offer_target_columns)
        for choice in (self.target, self.target_column, self.own_column):
            choice.activated.connect(self._settle_join)
        for signal in (self.tabs.currentChanged, self.clip.toggled, self.crs.code.textChanged):
            signal.connect(self.preview_wanted)
        for signal in (self.filter_keeps.activated, self.filter_values.editTextChanged):
            signal.connect(self.preview_wanted)

    def refresh(self, sources: Sequence[Source], schema: Mapping[str, list[Spec]]) -> None:
        """What the planner has filled in stays, for as long as the role does."""
        source = self.source
        facts = [one.facts for one in sources if one.role == JOIN and one.joined_to is source] + [source.facts]
        columns = list(dict.fromkeys(name for one in reversed(facts) for name in one.get("columns", [])))
        self._codes = {name: codes for one in facts for name, codes in one.get("codes", {}).items()}
        specs = schema.get(source.role or "", []) if columns else []
        self.role.choose(source.role)
        if self._drawn_for != (source.role, source.facts.get("layer"), columns):
            self._draw_fields(specs, columns)
        self.filter_column.offer([(tr("All"), None), *((name, name) for name in columns)])
        self.filter_keeps.setEnabled(self.filter_column.value() is not None)
        self.filter_values.setEnabled(self.filter_column.value() is not None)
        self.target.offer((one.title, one) for one in sources if one.role in schema and one is not source)
        self.target.choose(source.joined_to)
        self._offer_target_columns()
        self.own_column.offer((name, name) for name in columns)
        self.own_column.choose(source.join.get("key"))
        self._filter.setVisible(bool(columns) and source.role is not None)
        self._origin.setVisible(source.role not in (None, "osm"))
        self._about_osm.setVisible(source.role == "osm")
        self._raster.setVisible(source.role in RASTERS)
        self._join.setVisible(source.role == JOIN)
        self.clip.setVisible(source.role == "osm" or bool(source.facts.get("geometry") and specs))
        self.tabs.setVisible(self.table is not None)
        say(self.questions, in_the_forms_words("\n".join(self.open_points()), specs))

    def open_points(self) -> list[str]:
        source = self.source
        is_heeded = not source.is_settled or source.role not in (None, JOIN, AREA)
        return list(source.facts.get("undecided", [])) if is_heeded else []

    def rows(self) -> Section:
        """The file, and which of its rows count."""
        source = self.source
        hints = {key: value for key, value in source.drafted.items() if key in ("x", "y", "wkt", "encoding", "crs")}
        section = {**source.place, **hints}
        if self.crs.value():
            section["crs"] = self.crs.value()
        if column := self.filter_column.value():
            values = [value.strip() for value in self.filter_values.currentText().split(";")]
            section["where"] = {column: values if self.filter_keeps.value() else {"not": values}}
        return section

    def section(self) -> Section:
        """Its part of the recipe, but for the area and the joins."""
        drafted = {key: value for key, value in self.source.drafted.items() if key not in _SET_BY_THE_FORM}
        given = {
            "credit": self.credit.text().strip(),
            "percentile": self.percentile.value() if self.source.role in RASTERS else 0,
            "fields": self.table.rules() if self.table is not None else {},
        }
        return {**drafted, **self.rows(), **{key: value for key, value in given.items() if value}}

    def _draw_fields(self, specs: list[Spec], columns: list[str]) -> None:
        source = self.source
        reading = (source.role, source.facts.get("layer"))
        is_same_role = isinstance(self._drawn_for, tuple) and self._drawn_for[:2] == reading
        edited = self.table.rules() if self.table is not None and is_same_role else {}
        if not is_same_role:
            self.clip.setChecked(source.role in _CLIPPED)
        self._drawn_for = (*reading, columns)
        facts = {**source.facts, "columns": columns, "codes": self._codes}
        self.table = FieldTable(specs, facts, {**source.drafted.get("fields", {}), **edited}) if specs else None
        self._fields.replace(*([self.table] if self.table is not None else []))

    def _settle_role(self) -> None:
        self.source.role = self.role.value()
        self.source.is_settled = True
        self._settle_join()
        self.role_changed.emit()

    def _settle_join(self) -> None:
        if self.source.role == JOIN:
            self.source.is_settled = True
            self.source.joined_to = self.target.value()
            self.source.join = {"on": self.target_column.value(), "key": self.own_column.value()}
            self.join_changed.emit()

    def _offer_values(self) -> None:
        column = self.filter_column.value()
        self.filter_values.clear()
        self.filter_values.addItems(self._codes.get(column, []))
        self.filter_keeps.setEnabled(column is not None)
        self.filter_values.setEnabled(column is not None)
        self.preview_wanted.emit()

    def _offer_target_columns(self) -> None:
        target = self.target.value()
        self.target_column.offer((name, name) for name in (target.facts.get("columns", []) if target else []))
        self.target_column.choose(self.source.join.get("on"))
