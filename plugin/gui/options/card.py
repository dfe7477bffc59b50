"""One option: its name, what sets it apart, and when it is open its settings."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QMenu, QToolButton, QVBoxLayout

from ...catalogue.colours import VESSEL
from ...catalogue.messages import tr, tr_plural
from ...catalogue.quantities import clock, percent
from ..scenario.form import Sheet, labelled
from ..scenario.places import PlacesField
from ..state.defaults import FLEETS, Defaults
from ..state.proposal import Card
from ..state.workspace import Workspace
from ..tools.choose import ChooseTool
from ..widgets import Box, form, guarded, note, row, small_button, text_box
from . import trials

# Today and every option share these, so that they do the same work.
COMMON_KEYS = ("demand", "flow", "unit", "currency", "effects", "crews.night_hours")
_CLOSABLE = ("satellites", "depots", "structures", "waterways", "streets", "zones")
_MOST_NAMED = 3


class CardView(QFrame):
    opened = pyqtSignal()
    copied = pyqtSignal()
    deleted = pyqtSignal()

    def __init__(self, workspace: Workspace, defaults: Defaults, card: Card, tool: ChooseTool) -> None:
        super().__init__()
        self.workspace = workspace
        self.card = card
        self.tool = tool
        # In an appraisal, trucks take what the water cannot.
        inherited = {"trucks.fallback": True, **workspace.proposal.common}
        self.sheet = Sheet(workspace, defaults, card.settings, inherited, self._describe)
        self.places: dict[str, PlacesField] = {}
        self.opener = small_button(tr("Show or hide its settings"), self.opened.emit, "")
        self.name = text_box(card.name)
        self.name.setFrame(False)
        self.name.setStyleSheet("font-weight: bold")
        self.name.setAccessibleName(tr("Name"))
        self.name.textEdited.connect(self._rename)
        self.name.editingFinished.connect(lambda: self.name.setText(card.name))
        self.summary = note()
        self.body = Box()
        self.copy = small_button(tr("Copy"), self.copied.emit, "mActionEditCopy")
        self.copy.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.menu = self._menu()
        self.setObjectName("card")
        self.setStyleSheet(f"#card {{ border: 1px solid palette(mid); border-left: 4px solid {VESSEL} }}")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 4, 6)
        layout.setSpacing(3)
        for widget in (row(self.opener, self.name, self.copy, self.menu), self.summary, self.body):
            layout.addWidget(widget)
        self._describe()
        self.set_open(False)

    def set_open(self, is_open: bool) -> None:
        self.opener.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        if is_open and not self.body.box.count():
            self._fill()
        self.body.setVisible(is_open)
        self.summary.setVisible(not is_open)

    def _menu(self) -> QToolButton:
        made = small_button(tr("More for this option"), lambda: None, "mActionOptions")
        menu = QMenu(made)

        def add(text: str, action: Callable[[], object]) -> None:
            menu.addAction(text).triggered.connect(lambda: guarded(action))

        add(tr("Plan one day"), lambda: trials.plan_one_day(self.workspace, self.card))
        add(tr("How little is enough?…"), lambda: trials.ask_sweep(self.workspace, self.sheet, self.card, self))
        add(tr("What if things go wrong?…"), lambda: trials.ask_stress(self.workspace, self.card, self))
        add(tr("Save as a scenario…"), lambda: trials.save_scenario(self.workspace, self.card, self))
        menu.addSeparator()
        add(tr("Delete"), self.deleted.emit)
        made.setMenu(menu)
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return made

    def _fill(self) -> None:
        sheet = self.sheet
        closures = {table: f"closed.{table}" for table in _CLOSABLE}
        self.places = {
            "quays": self._places({"satellites": "satellites.use"}, tr("Any of the study's"), tr("Click the quays")),
            "depots": self._places({"depots": "depots.use"}, tr("Any of the study's"), tr("Click the depots")),
            "closed": self._places(closures, tr("Nothing"), tr("Click what is closed")),
        }
        closed_help = tr("Canals, bridges, streets, quays or depots that are shut in this option alone.")
        fields = form(
            *map(sheet.row, ("system", "start", "window_hours", "street_hours", "participation")),
            sheet.fleet_row("vessel_classes"),
            sheet.fleet_row("street_vehicles"),
            *map(sheet.row, ("satellites.count", "satellites.storage")),
            labelled(tr("Quays"), self.places["quays"], tr("The plan chooses among these.")),
            labelled(tr("Depots"), self.places["depots"], tr("The plan chooses among these.")),
            labelled(tr("Closed"), self.places["closed"], closed_help),
        )
        # A card made from a preset or an earlier plan may bring its own, and must be able to undo that.
        own = {*self.card.settings, *(key.partition(".")[0] for key in self.card.settings)}
        self.body.add(fields, sheet.more(tr("More settings"), {*COMMON_KEYS} - own))

    def _places(self, keys: dict[str, str], when_empty: str, tip: str) -> PlacesField:
        return PlacesField(self.sheet, self.tool, keys, when_empty, tip)

    def _rename(self, name: str) -> None:
        self.workspace.proposal.rename(self.card, name)
        self.workspace.note_change()

    def _describe(self) -> None:
        self.summary.setText(" · ".join(_traits(self.sheet)))


def _traits(sheet: Sheet) -> list[str]:
    hours, _, minutes = str(sheet.get("start")).partition(":")
    start_min = 60 * int(hours) + int(minutes or 0)
    systems = sheet.defaults.schema_of("system")["choices"]
    traits = [
        tr(systems.get(sheet.get("system"), "")),
        f"{clock(start_min)}–{clock(start_min + 60 * sheet.get('window_hours'))}",
    ]
    if sheet.get("participation") < 1:
        traits.append(tr("{share} take part", share=percent(sheet.get("participation"))))
    if quays := len(sheet.get("satellites.use")):
        traits.append(tr_plural("{count} quay", "{count} quays", quays))
    if closed := sum(map(len, sheet.get("closed").values())):
        traits.append(tr_plural("{count} closure", "{count} closures", closed))
    named = ("system", "start", "window_hours", "participation", "satellites.use", "closed.")
    others = [
        key.partition(".")[0] if key.startswith(FLEETS) else key for key in sheet.own if not key.startswith(named)
    ]
    titles = list(dict.fromkeys(tr(sheet.defaults.schema_of(key).get("title", key)) for key in others))
    if len(titles) > _MOST_NAMED:
        traits.append(tr_plural("{count} other setting", "{count} other settings", len(titles)))
    elif titles:
        traits.append(tr("Changed: {settings}", settings=", ".join(titles)))
    return list(traits)
