"""The Options page: a card for each option, and the button that appraises them all."""

from __future__ import annotations

from functools import partial

from qgis.PyQt.QtWidgets import QMenu, QWidget

from ...catalogue.choices import PRESETS
from ...catalogue.commands import COMMANDS
from ...catalogue.messages import tr
from ...catalogue.options import Kind
from ..files import ask_file
from ..options import appraising
from ..options.card import CardView
from ..scenario.editors import choice_editor, number_editor
from ..scenario.form import Row, labelled
from ..scenario.terms import storing
from ..state.defaults import Defaults
from ..state.proposal import LIMITS, PRESET, Card
from ..state.workspace import Workspace
from ..tools.choose import ChooseTool
from ..widgets import Box, Fold, button, form, guarded, note, row, timer
from .base import Page


class OptionsPage(Page):
    def __init__(self, workspace: Workspace, tool: ChooseTool) -> None:
        super().__init__(workspace)
        self.tool = tool
        self.views: list[CardView] = []
        self.open_card: Card | None = None
        self.limits: dict[str, QWidget] = {}
        self._known: list[Card] = []
        self._cards = Box()
        self._limits = Fold(tr("How long to search"))
        self._reveal_soon = timer(self, 30, self._reveal)  # once the page has been laid out
        self.waiting = note(tr("Reading the study…"))
        self.adding = button(tr("Add an option"), lambda: None, picture="symbologyAdd")
        self.adding.setMenu(self._adding_menu())
        self.results = button(tr("Results"), lambda: workspace.show(workspace.runs[-1]))
        appraising_row = row(button(tr("Appraise"), self._appraise, primary=True), self.results)
        appraising_row.box.setStretch(0, 1)
        foot = Box(row(self.adding, button(tr("Find the best designs"), self._design)), appraising_row)
        self.stack(self.waiting, self._cards, self._limits, foot=foot)
        workspace.forms_outdated.connect(self._rebuild)
        workspace.runs_changed.connect(self._offer_results)
        self._rebuild()
        self._offer_results()

    def enter(self) -> None:
        self.workspace.with_defaults()
        self._rebuild()  # the cards show what they inherit from the Today page

    def _adding_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction(tr("A new option")).triggered.connect(lambda: self._add(tr("New option"), Card("")))
        menu.addSeparator()
        for name, label in PRESETS.items():
            if name != PRESET:
                start = partial(appraising.add_scenario, self.workspace, tr(label), f"--preset={name}")
                menu.addAction(tr(label)).triggered.connect(lambda _, start=start: guarded(start))
        menu.addAction(tr("From a scenario file…")).triggered.connect(lambda: guarded(self._add_from_file))
        return menu

    def _rebuild(self) -> None:
        workspace = self.workspace
        cards = workspace.proposal.cards
        defaults = workspace.defaults
        self.tool.put_down()
        self.waiting.setVisible(defaults is None)
        new = [card for card in cards if card not in self._known]
        if new or self.open_card not in cards:
            self.open_card = new[0] if len(new) == 1 else None
        self._known = list(cards)
        self.views = [self._view(defaults, card) for card in cards] if defaults else []
        self._cards.replace(*self.views)
        self._limits.body.replace(form(*map(self._limit_row, LIMITS)))
        self._open(self.open_card)

    def _view(self, defaults: Defaults, card: Card) -> CardView:
        view = CardView(self.workspace, defaults, card, self.tool)
        view.opened.connect(lambda: self._open(None if card is self.open_card else card))
        view.copied.connect(lambda: self._add(card.name, card))
        view.deleted.connect(lambda: self._delete(card))
        return view

    def _open(self, card: Card | None) -> None:
        self.tool.put_down()
        self.open_card = card
        for view in self.views:
            view.set_open(view.card is card)
        self._reveal_soon.start()

    def _reveal(self) -> None:
        for view in self.views:
            if view.card is self.open_card:
                self.area.ensureWidgetVisible(view, 0, 0)
                self.area.ensureWidgetVisible(view.name, 0, 8)

    def _limit_row(self, name: str) -> Row:
        option = COMMANDS["appraise"].option(name)
        limits = self.workspace.proposal.limits
        store = storing(limits, name, option.default, self.workspace.note_change)
        value = limits.get(name, option.default)
        editor: QWidget
        if option.choices:
            editor = choice_editor([(tr(label), one) for one, label in option.choices.items()], value, store)
        else:
            schema = {"type": "integer" if option.kind is Kind.WHOLE else "number", "minimum": option.least}
            editor = number_editor(schema, value, "", store, (tr("default"), None) if option.default is None else None)
        self.limits[name] = editor
        return labelled(tr(option.label), editor, tr(option.help))

    def _add(self, name: str, like: Card) -> None:
        self.setFocus()  # a number counts once its field is left
        self.workspace.proposal.add(str(name), like.settings)
        self.workspace.note_change()
        self._rebuild()
        if self.views:
            self.views[-1].name.setFocus()
            self.views[-1].name.selectAll()

    def _add_from_file(self) -> None:
        if file := ask_file(self.workspace, self, tr("Open a scenario"), "TOML, JSON (*.toml *.json)"):
            appraising.add_scenario(self.workspace, file.stem, f"--scenario={file}")

    def _delete(self, card: Card) -> None:
        self.workspace.proposal.cards.remove(card)
        self.workspace.note_change()
        self._rebuild()

    def _appraise(self) -> None:
        self.setFocus()
        self.tool.put_down()
        appraising.appraise(self.workspace, self.workspace.proposal.as_file())

    def _design(self) -> None:
        self.setFocus()
        self.workspace.with_defaults(partial(appraising.design, self.workspace))

    def _offer_results(self) -> None:
        self.results.setEnabled(bool(self.workspace.runs))
