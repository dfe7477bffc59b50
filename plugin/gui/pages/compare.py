"""The Compare page: against trucks and other plans, over a grid of settings, and under stress."""

from __future__ import annotations

import json
from pathlib import Path

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
)

from ...catalogue.messages import tr
from ...drafts import write_whole
from ...engine.child import EngineError
from ..runs import Run
from ..widgets import AMBER, Choices, Fold, RunChooser, banner, button, form, guarded, row, say, section, steady
from ..workspace import Workspace, scenario_options
from .base import Page
from .kpi_table import KpiTable
from .outcome import Outcome
from .sweep_form import SweepForm

_KINDS = ("compare", "sweep", "stress")


class ComparePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.plan = RunChooser(workspace, "plan")
        self.rival = Choices(
            [(tr("Diesel"), "diesel"), (tr("Electric"), "electric"), (tr("None: carts or light vehicles"), "light")]
        )
        self.others = QListWidget(maximumHeight=100)
        self.delay = steady(QSpinBox(minimum=0, maximum=200, value=10, singleStep=5, suffix=" %"))
        self.closures = QCheckBox(tr("Also close each quay and busy canal in turn"))
        self.sweep = SweepForm()
        self.results = Choices()
        self.stale = banner(AMBER)
        self.table = KpiTable()
        self.outcome = Outcome()
        self.advice = banner(AMBER)
        self.shown = section(tr("Results"), self.results, self.stale, self.advice, self.table, self.outcome)
        self.stack(
            form((tr("Plan"), self.plan), (tr("Trucks"), self.rival)),
            button(tr("Compare with trucks"), self._against_trucks, primary=True),
            Fold(
                tr("Against other plans"),
                self.others,
                button(tr("Compare with the ticked plans"), self._against_others),
            ),
            Fold(
                tr("How little is enough?"),
                self.sweep,
                row(button(tr("Sweep"), self._sweep), button(tr("Sweep from a file…"), self._sweep_file)),
            ),
            Fold(
                tr("What if things go wrong?"),
                form((tr("Mean delay"), self.delay)),
                self.closures,
                button(tr("Stress the plan"), self._stress),
            ),
            self.shown,
        )
        self.results.activated.connect(lambda: guarded(lambda: self._show(self.results.value())))
        workspace.runs_changed.connect(self._refresh)
        self._refresh()

    def _chosen(self) -> Run:
        if (plan := self.plan.run()) is None:
            raise EngineError(tr("Plan a day first."))
        return plan

    def _plans(self) -> list[Run]:
        return [run for run in self.workspace.runs if run.kind == "plan"]

    def _refresh(self) -> None:
        self.others.clear()
        for plan in self._plans():
            item = QListWidgetItem(plan.label, self.others)
            item.setCheckState(Qt.CheckState.Unchecked)
        self.results.offer((run.label, run) for run in reversed(self.workspace.runs) if run.kind in _KINDS)
        self._describe(self.results.value())

    def _against_trucks(self) -> None:
        plan = self._chosen()
        rival = self.rival.value()
        baseline = self.workspace.baseline(plan)
        if baseline is not None and (rival, baseline.system) in (("diesel", "trucks"), ("light", "light")):
            self._compare([baseline, plan])
        else:
            self.workspace.run_baseline(plan, lambda made: self._compare([made, plan]), rival)

    def _against_others(self) -> None:
        ticked = [
            one for at, one in enumerate(self._plans()) if self.others.item(at).checkState() == Qt.CheckState.Checked
        ]
        plans = list(dict.fromkeys([self._chosen(), *ticked]))
        if len(plans) < 2:
            raise EngineError(tr("Tick at least one other plan."))
        self._compare(plans)

    def _compare(self, plans: list[Run]) -> None:
        self.workspace.start_run("compare", tr("Comparison {number}"), [plan.path for plan in plans], done=self._show)

    def _sweep(self) -> None:
        file = self.workspace.new_path("sweep", ".json")
        options = scenario_options(plan) if (plan := self.plan.run()) else []
        changes = [option for option in options if option.startswith("--set=")]
        start = dict(option.removeprefix("--").split("=", 1) for option in options if option not in changes)
        write_whole(file, json.dumps({**start, **self.sweep.settings()}, indent=2))
        self._run_sweep(file, changes)

    def _sweep_file(self) -> None:
        if file := self.ask_file(tr("Choose a sweep file"), "TOML, JSON (*.toml *.json)"):
            self._run_sweep(file, [])

    def _run_sweep(self, file: Path, options: list[str]) -> None:
        self.workspace.start_run("sweep", tr("Sweep {number}"), [self.workspace.layers.path, file], options, self._show)

    def _stress(self) -> None:
        options = [f"--{kind}-delay={self.delay.value() / 100}" for kind in ("sailing", "street", "handling")]
        inputs = [self._chosen().path, *(["--study", self.workspace.layers.path] if self.closures.isChecked() else [])]
        self.workspace.start_run("stress", tr("Stress test {number}"), inputs, options, self._show)

    def _show(self, run: Run) -> None:
        self.results.choose(run)
        self._describe(run)
        if run.kind == "sweep":
            self.workspace.overlay(run)
        elif run.kind == "compare" and not run.result["plans"][0]["served_share"]:
            self.workspace.show(self.workspace.current_plan)  # against nothing, every street would show a loss
        else:
            self.workspace.show(run)

    def _describe(self, run: Run | None) -> None:
        self.shown.setVisible(run is not None)
        if run is not None:
            say(self.stale, tr("The study has changed since this was made.") if run.stale else "")
            advice = tr('Where no truck can drive, set Trucks to "None: carts or light vehicles".')
            say(self.advice, advice if _trucks_serve_nothing(run) else "")
            self.table.tell_of(run)
            self.outcome.tell_of(run, _verdicts(run) if run.kind == "compare" else None)


def _trucks_serve_nothing(run: Run) -> bool:
    return (
        run.kind == "compare" and (first := run.result["plans"][0])["system"] == "trucks" and not first["served_share"]
    )


def _verdicts(comparison: Run) -> str:
    lines = [plan["sentence"] for plan in comparison.result["plans"][1:]]
    return "\n\n".join([*lines, *comparison.result["warnings"]])
