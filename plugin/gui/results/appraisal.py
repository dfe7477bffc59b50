"""An appraisal: every option side by side. A click on one puts it on the map."""

from __future__ import annotations

import textwrap

from qgis.PyQt.QtWidgets import QAbstractItemView, QTabWidget

from ...catalogue.messages import tr
from ..state.groups import View
from ..state.runs import Run
from ..state.workspace import Workspace
from ..tables import Cells, Table
from ..widgets import Box, Choices, Sentences, guarded, note, row, scrolling
from .appraisal_file import TODAY, AppraisalFile, text_of
from .appraisal_tables import cost_rows, difference_rows, figure_rows
from .day import DayView
from .range_chart import RangeChart

_ICONS = {"change": "mActionRefresh", "caveat": "mIconWarning"}
_HEADING_LETTERS = 14


class AppraisalView(Box):
    def __init__(self, workspace: Workspace, run: Run) -> None:
        super().__init__()
        self.workspace = workspace
        self.run = run
        self.appraisal = appraisal = AppraisalFile(run.path)
        advice = sorted(appraisal.file.rows("advice"), key=lambda one: one["position"])
        self.headline = note(" ".join(text_of(one, "text") for one in advice if one["part"] == "headline"), bold=True)
        self.option = Choices((appraisal.label(option), option) for option in appraisal.options)
        self.option.setAccessibleName(tr("The option on the map"))
        self.option.setMinimumWidth(130)
        self.map_kind = Choices([(tr("Its routes"), False), (tr("Change in traffic"), True)])
        self.map_kind.setMinimumWidth(150)
        self.figures = self._table(tr("A day, with its range"), figure_rows(appraisal))
        self.costs = self._table(tr("A year ({currency})", currency=appraisal.meta["currency"]), cost_rows(appraisal))
        self.differences = self._table(tr("Setting"), difference_rows(appraisal))
        self.advice = Sentences()
        warnings = [("mIconWarning", text_of(one, "text"), None) for one in appraisal.file.rows("warnings")]
        self.advice.fill(
            [(_ICONS.get(one["part"], "mIconInfo"), text_of(one, "text"), None) for one in advice] + warnings
        )
        self.day = DayView(workspace, shows_cost=False)  # a plan's own cost is not reckoned as the appraisal's is
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.addTab(self.figures, tr("Side by side"))
        self.tabs.addTab(scrolling(RangeChart(appraisal)), tr("Charts"))
        self.tabs.addTab(self.advice, tr("Advice"))
        self.tabs.addTab(self.costs, tr("Costs"))
        self.tabs.addTab(self.differences, tr("Differences"))
        self.tabs.addTab(self.day, tr("The day"))
        self.tabs.setCornerWidget(row(self.option, self.map_kind))
        self.box.setSpacing(2)
        self.add(self.headline)
        self.add(self.tabs, stretch=1)
        first = next((key for key, one in appraisal.options.items() if one["role"] == "option"), TODAY)
        self.option.choose(run.option_shown or appraisal.meta["recommended"] or first)
        self.map_kind.choose(run.shows_change)
        for signal in (self.option.currentIndexChanged, self.map_kind.currentIndexChanged, self.tabs.currentChanged):
            signal.connect(lambda: guarded(self.show_option))

    def show_option(self) -> None:
        option = self.run.option_shown = self.option.value()
        self.run.shows_change = self.map_kind.value()
        for table in (self.figures, self.costs, self.differences):
            table.mark_column(self.option.currentIndex() + 1)
        label = self.appraisal.label(option)
        plan = self.appraisal.plan(option)
        routes = View(plan, label) if plan else None
        is_day = self.tabs.currentWidget() is self.day
        self.day.show_plan(routes if is_day else None)
        if routes is None or (self.map_kind.value() and option != TODAY and not is_day):
            self.workspace.map.show(View(self.run.path, tr("{option}, against today", option=label), option))
        else:
            self.workspace.map.show(routes)

    def _table(self, corner: str, rows: list[Cells]) -> Table:
        table = Table(spread=True)
        table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        names = [
            textwrap.fill(self.appraisal.label(one), _HEADING_LETTERS, max_lines=3, placeholder="…")
            for one in self.appraisal.options
        ]
        table.fill([corner, *names], rows)
        for column in range(1, len(names) + 1):  # a reference has no settings of its own
            table.setColumnHidden(column, bool(rows) and not any(cells[column] for cells in rows))
        table.cellClicked.connect(lambda _row, column: self._choose(column))
        table.horizontalHeader().sectionClicked.connect(self._choose)
        return table

    def _choose(self, column: int) -> None:
        if column:
            self.option.setCurrentIndex(column - 1)
