"""One planned day: its headline figures, its timeline, and who goes unserved and why."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qgis.PyQt.QtWidgets import QTabWidget

from ...cartography.result_file import ResultFile
from ...catalogue.colours import HIGHLIGHT
from ...catalogue.kpis import KPIS, MONEY, SHARE, KpiName, kpi_label, kpi_unit
from ...catalogue.messages import restored, tr
from ...catalogue.quantities import amount, figure, money, percent
from ...layers import open_table, value_of
from ..state import groups
from ..state.groups import View
from ..state.workspace import Workspace
from ..tables import Table
from ..timeline.panel import TimelinePanel
from ..tools.base import go_to
from ..widgets import Box, Sentences, banner, column, say

_HEADLINES: tuple[KpiName, ...] = (
    "served_share",
    "cost",
    "satellites",
    "vessels",
    "staff",
    "street_km",
    "water_km",
    "co2_kg",
)
_MOST_LISTED = 300
_MOSTLY = 0.5


class DayView(Box):
    def __init__(self, workspace: Workspace, *, shows_cost: bool = True) -> None:
        super().__init__(across=True)
        self.shown = [name for name in _HEADLINES if shows_cost or name != "cost"]
        self.workspace = workspace
        self.plan: View | None = None
        self.figures = Table(spread=True)
        self.figures.horizontalHeader().hide()
        self.figures.setFixedWidth(250)
        self.advice = banner(HIGHLIGHT)
        self.timeline = TimelinePanel(workspace)
        self.unserved = Sentences(self._zoom_to)
        self.notes = Sentences()
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.addTab(self.timeline, tr("Timeline"))
        self.tabs.addTab(self.unserved, "")
        self.tabs.addTab(self.notes, tr("Notes"))
        self.add(self.figures)
        self.add(column(self.advice, self.tabs), stretch=1)

    def show_plan(self, plan: View | None, warnings: Sequence[str] = (), summary: str = "") -> None:
        if plan == self.plan:
            return
        self.plan = plan
        self.setEnabled(plan is not None)
        if plan is None:
            self.timeline.show_plan(None)
            self.figures.fill([], [])
            return
        file = ResultFile(plan.file, "plan")
        scenario = file.meta["scenario"]
        kpis = {row["name"]: row["value"] for row in file.rows("kpis")}
        self.figures.fill(["", ""], [[kpi_label(name), _written(name, kpis, scenario)] for name in self.shown])
        self.timeline.show_plan(plan, by_water=scenario["system"] not in ("trucks", "light"))
        lines = [("mIconInfo", line, None) for line in summary.splitlines() if line.strip()]
        self.notes.fill([*(("mIconWarning", warning, None) for warning in warnings), *lines])
        self.tabs.setTabVisible(2, self.notes.count() > 0)
        self._list_unserved(plan)
        advice = tr("Most goods are not served. The fleet may not suit this city, or the quays may be too few.")
        say(self.advice, advice if kpis["shortfall"] > 0 and kpis["served_share"] < _MOSTLY else "")

    def _list_unserved(self, plan: View) -> None:
        unserved = list(open_table(plan.file, "customers").getFeatures('"reason" IS NOT NULL AND "reason" != \'\''))
        lines = []
        for one in unserved[:_MOST_LISTED]:
            reason = restored(value_of(one, "reason_message") or one["reason"])
            lines.append(("mIconWarning", f"{value_of(one, 'name') or one['id']}: {reason}", one.id()))
        self.unserved.fill(lines)
        self.tabs.setTabText(1, tr("Unserved ({number})", number=len(unserved)))
        self.tabs.setTabVisible(1, bool(unserved))
        self.tabs.setCurrentIndex(1 if unserved else 0)

    def _zoom_to(self, key: int) -> None:
        layer = groups.layer_in(self.plan.file, "customers", self.workspace.project) if self.plan else None
        if layer is not None and (feature := layer.getFeature(key)).hasGeometry():
            layer.selectByIds([key])
            go_to(self.workspace.canvas, feature.geometry(), layer.crs(), around_m=200)


def _written(name: KpiName, kpis: Mapping[str, float], scenario: Mapping[str, str]) -> str:
    if KPIS[name].unit == SHARE:
        return percent(kpis[name])
    if KPIS[name].unit == MONEY:
        return money(kpis[name], scenario["currency"])
    unit = kpi_unit(name, scenario["unit"], scenario["currency"])
    return amount(kpis[name], unit) if unit else figure(kpis[name])
