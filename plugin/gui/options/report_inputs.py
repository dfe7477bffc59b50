"""The runs that a report needs. Those that are missing or out of date are made first."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qgis.PyQt.QtCore import QTimer

from ...cartography.result_file import ResultFile
from ...catalogue.messages import tr
from ..state.proposal import day_options, set_options
from ..state.runs import Run
from ..state.workspace import Workspace
from ..widgets import guarded
from .appraising import appraise

Inputs = dict[str, Run]  # by the name of the report's parameter

# Whatever hours an option has, today's trucks keep these, unless the Today page gives others.
_TODAY = {"system": "trucks", "start": "07:00", "window_hours": 8, "street_hours": None, "water_hours": None}


class ReportInputs:
    def __init__(self, workspace: Workspace, with_reach: bool, ready: Callable[[Inputs], object]) -> None:
        self.workspace = workspace
        self.with_reach = with_reach
        self.ready = ready
        self.inputs: Inputs = {}

    def gather(self, subject: Run) -> None:
        """``subject`` is an appraisal or a plan."""
        workspace = self.workspace
        if subject.stale and subject.kind == "appraise":
            appraise(workspace, subject.proposal or ResultFile(subject.path).meta["proposal"], self.gather)
        elif subject.stale:
            options = [*subject.scenario_options, *workspace.proposal.limit_options("plan")]
            workspace.start_run("plan", subject.title, [workspace.layers.path], options, self.gather)
        elif subject.kind == "appraise":
            self.inputs["APPRAISAL"] = subject
            self._reach(day_options(subject.proposal.get("common", workspace.proposal.common)))
        else:
            self._for_plan(subject)

    def _for_plan(self, plan: Run) -> None:
        workspace = self.workspace
        self.inputs["PLAN"] = plan
        if stress := workspace.latest(lambda run: run.stress_of == plan.path):
            self.inputs["STRESS"] = stress
        if ResultFile(plan.path).meta["scenario"]["system"] in ("trucks", "light"):
            self._finish()
            return

        def go_on(baseline: Run) -> None:
            baseline.baseline_of = plan.path
            self.inputs["BASELINE"] = baseline
            self._reach(plan.scenario_options)

        today = {key: value for key, value in workspace.proposal.today.items() if key != "trucks_per_day"}
        options = [*plan.scenario_options, *set_options({**_TODAY, **today}), *workspace.proposal.limit_options("plan")]
        self._with("plan", tr("Today, for {plan}", plan=plan.title), options, go_on)

    def _reach(self, options: list[str]) -> None:
        def go_on(reach: Run) -> None:
            self.inputs["REACH"] = reach
            self._finish()

        if self.with_reach:
            self._with("reach", tr("What fits where"), options, go_on)
        else:
            self._finish()

    def _with(self, kind: str, title: str, options: list[str], go_on: Callable[[Run], None]) -> None:
        workspace = self.workspace
        if run := workspace.latest(lambda run: run.kind == kind and run.options == options):
            go_on(run)
        else:
            workspace.start_run(kind, title, [workspace.layers.path], options, go_on)

    def _finish(self) -> None:
        QTimer.singleShot(0, partial(guarded, lambda: self.ready(self.inputs)))  # once the job that called has ended
