"""A plan in the dock: its headline figures, who goes unserved and why, and its timeline."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QTabWidget, QVBoxLayout, QWidget

from ...catalogue.messages import tr
from ...layers import value_of
from .. import groups
from ..runs import Run
from ..timeline.panel import TimelinePanel
from ..tools.base import go_to
from ..widgets import AMBER, RunChooser, Sentences, banner, button, guarded, note, row, say
from ..workspace import Workspace

_MOST_LISTED = 300
_MOSTLY = 0.5


def _headlines() -> list[tuple[str, str, str]]:
    """Each KPI, its format and its label."""
    return [
        ("served_share", "{:.1%}", tr("served")),
        ("satellites", "{:.0f}", tr("satellites")),
        ("vessels", "{:.0f}", tr("vessels")),
        ("staff", "{:.0f}", tr("staff")),
        ("street_km", "{:.1f}", tr("street km")),
        ("water_km", "{:.1f}", tr("water km")),
        ("cost", "{:.0f}", tr("cost")),
        ("co2_kg", "{:.0f}", tr("kg CO2e")),
    ]


class PlanResult(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._shown: Run | None = None
        self.chooser = RunChooser(workspace, "plan")
        self.stale = banner(AMBER)
        self.advice = banner(AMBER)
        self.figures: dict[str, QLabel] = {}
        self.timeline, self.unserved, self.notes = TimelinePanel(workspace), Sentences(self._zoom_to), Sentences()
        self.tabs = QTabWidget()
        self.tabs.addTab(self.timeline, tr("Timeline"))
        self.tabs.addTab(self.unserved, "")
        self.tabs.addTab(self.notes, "")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row(self.chooser, button(tr("Remove"), lambda: workspace.remove(self.chooser.value()))))
        layout.addWidget(self.stale)
        layout.addLayout(self._tiles())
        layout.addWidget(self.advice)
        layout.addWidget(self.tabs, 1)
        self.chooser.activated.connect(lambda: guarded(lambda: workspace.show(self.chooser.run())))
        workspace.runs_changed.connect(self._refresh)
        self._refresh()

    def _tiles(self) -> QGridLayout:
        grid = QGridLayout(spacing=0)
        for at, (name, _, label) in enumerate(_headlines()):
            self.figures[name], caption = note(), note(label)
            self.figures[name].setStyleSheet("font-size: 15pt; font-weight: bold; padding-top: 4px")
            for line, widget in enumerate((self.figures[name], caption)):
                widget.setAlignment(Qt.AlignmentFlag.AlignHCenter)
                grid.addWidget(widget, at // 4 * 2 + line, at % 4)
        return grid

    def _refresh(self) -> None:
        plan = self.workspace.current_plan
        self.setVisible(plan is not None)
        say(self.stale, tr("The study has changed since this plan was made.") if plan and plan.stale else "")
        if plan is not self._shown:
            self._shown = plan
            self.timeline.show_plan(plan)
            if plan is not None:
                self._describe(plan)

    def _describe(self, plan: Run) -> None:
        kpis = plan.result["kpis"]
        unserved = plan.result["unserved"]
        for name, style, _ in _headlines():
            self.figures[name].setText(style.format(kpis[name]))
        self.unserved.fill(
            [("mIconWarning", f"{one['id']}: {one['reason']}", one["id"]) for one in unserved[:_MOST_LISTED]]
        )
        lines = [("mIconInfo", line, None) for line in plan.result["summary"].splitlines() if line.strip()]
        self.notes.fill([("mIconWarning", warning, None) for warning in plan.result["warnings"]] + lines)
        self.tabs.setTabText(1, tr("Unserved ({number})").format(number=len(unserved)))
        self.tabs.setTabEnabled(1, bool(unserved))
        self.tabs.setTabText(2, tr("Notes ({number})").format(number=self.notes.count()))
        is_poor = kpis["shortfall"] > 0 and kpis["served_share"] < _MOSTLY
        advice = tr(
            "Most goods are not served: read the Notes. The fleet may not suit this city, or the satellites may be "
            "too few: change them under The day's rules."
        )
        say(self.advice, advice if is_poor else "")
        self.tabs.setCurrentIndex(1 if unserved else 0)

    def _zoom_to(self, customer: str) -> None:
        if self._shown is None:
            return
        self.workspace.show(self._shown)
        layer = groups.layer_in(self._shown.path, "customers", self.workspace.project)
        if layer is None:
            return
        for feature in layer.getFeatures():
            if value_of(feature, "id") == customer and feature.hasGeometry():
                layer.selectByIds([feature.id()])
                go_to(self.workspace.iface.mapCanvas(), feature.geometry(), layer.crs(), around_m=200)
