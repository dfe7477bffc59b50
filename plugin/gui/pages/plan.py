"""The Plan page: set the day's rules, plan it, and look at the result."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import QLineEdit, QSpinBox

from ...catalogue.choices import METHODS
from ...catalogue.messages import tr
from ..runs import Run
from ..scenario.form import ScenarioForm
from ..widgets import RED, Choices, Fold, banner, button, column, form, row, say, steady
from ..workspace import Workspace
from .base import Page
from .plan_result import PlanResult


def _presets() -> list[tuple[str, str]]:
    return [
        (tr("Crews at quays, the study's fleet"), ""),
        (tr("Crews at quays (horeca-crews)"), "--preset=horeca-crews"),
        (tr("Roaming vehicles (horeca-roaming)"), "--preset=horeca-roaming"),
        (tr("Delivery windows (horeca-windows)"), "--preset=horeca-windows"),
        (tr("Waste collection (waste)"), "--preset=waste"),
    ]


class PlanPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.preset = Choices(_presets())
        self.name = QLineEdit(placeholderText=tr("Optional"))
        self.method = Choices((tr(label), name) for name, label in METHODS.items())
        self.seconds = steady(QSpinBox(minimum=1, maximum=86400, value=30, suffix=" s"))
        self.seed = steady(QSpinBox(maximum=10**6))
        self.form: ScenarioForm | None = None
        self._changes: dict[str, Any] = {}
        self._is_loaded = False
        self._holder = column()
        self.problem = banner(RED)
        self.result = PlanResult(workspace)
        files = row(button(tr("Open a scenario…"), self._open), button(tr("Save the scenario…"), self._save))
        self.fleet = row(
            self.table_button(tr("Vessel classes"), "vessel_classes"),
            self.table_button(tr("Street vehicles"), "street_vehicles"),
        )
        self.rules = Fold(
            tr("The day's rules"),
            form((tr("Preset"), self.preset), (tr("Name"), self.name), (tr("Search for"), self.seconds)),
            self.fleet,
            self.problem,
            self._holder,
            Fold(tr("Method and files"), form((tr("Method"), self.method), (tr("Seed"), self.seed)), files),
        )
        self.rules.set_open(True)
        self.stack(self.rules, button(tr("Plan the day"), self.plan, primary=True), self.result, stretched=self.result)
        self.preset.currentIndexChanged.connect(self._change_preset)
        workspace.study_changed.connect(self._forget)
        workspace.study_edited.connect(self._note_edit)

    def enter(self) -> None:
        self.workspace.show(self.workspace.current_plan)
        if not self._is_loaded:
            self._load()

    def scenario_options(self) -> list[str]:
        self.setFocus()  # a number counts once its field is left
        return [*filter(None, [self.preset.value()]), *(self.form.overrides() if self.form else [])]

    def plan(self) -> None:
        title = self.name.text().strip() or tr("Plan {number}")
        limits = [f"--method={self.method.value()}", f"--seconds={self.seconds.value()}", f"--seed={self.seed.value()}"]
        self.workspace.start_run(
            "plan", title, [self.workspace.layers.path], [*self.scenario_options(), *limits], self._show
        )

    def _show(self, run: Run) -> None:
        self.workspace.show(run)
        self.rules.set_open(False)

    def _forget(self) -> None:
        self._changes = {}
        self._is_loaded = False
        self._replace_form(None)
        self.rules.set_open(True)

    def _note_edit(self, table: str) -> None:
        if table in ("vessel_classes", "street_vehicles"):
            self._is_loaded = False

    def _change_preset(self) -> None:
        self.fleet.setVisible(not (self.preset.value() or "").startswith("--preset="))  # a preset brings its own
        self._changes = {}
        self._replace_form(None)
        self._load()

    def _load(self) -> None:
        self._is_loaded = True
        arguments = ["scenario", "--study", self.workspace.study, *filter(None, [self.preset.value()])]
        self.workspace.ask("scenario", arguments, self._take, self._fail)

    def _take(self, result: dict[str, Any]) -> None:
        say(self.problem, "")
        self._replace_form(ScenarioForm(result["schema"], result["scenario"], self._changes))

    def _fail(self, error: Exception) -> None:
        self._is_loaded = False
        say(self.problem, str(error))

    def _replace_form(self, new: ScenarioForm | None) -> None:
        if self.form is not None:
            self.form.hide()
            self.form.deleteLater()
        self.form = new
        if new is not None:
            self._holder.layout().addWidget(new)

    def _open(self) -> None:
        if file := self.ask_file(tr("Open a scenario"), "TOML, JSON (*.toml *.json)"):
            self.preset.offer([*_presets(), (file.name, f"--scenario={file}")])
            self.preset.choose(f"--scenario={file}")

    def _save(self) -> None:
        if target := self.ask_target(tr("Save the scenario"), "scenario.toml", "TOML (*.toml)"):
            arguments = ["scenario", "-o", target, "--study", self.workspace.study, *self.scenario_options()]
            self.workspace.start(tr("Saving the scenario"), arguments, self.tell_written)
