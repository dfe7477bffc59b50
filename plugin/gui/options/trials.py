"""What can be asked of one option: a planned day, a sweep and a stress test."""

from __future__ import annotations

import json
from math import prod

from qgis.PyQt.QtWidgets import QWidget

from ...catalogue.messages import tr, tr_plural
from ...catalogue.options import TOML
from ...drafts import write_whole
from ...engine.child import EngineError
from ..files import ask_file, ask_target, tell_written
from ..scenario.editors import numbers_in
from ..scenario.form import Sheet
from ..state.proposal import PRESET, Card, day_options, set_options
from ..state.runs import Run
from ..state.workspace import Done, Workspace
from ..widgets import Box, Question, button, column, form, note, text_box, tick_box, whole_box

_AXES = {"satellites.count": "4 8 12", "satellites.max_staff": "2 3", "window_hours": "", "water_level_m": ""}


def plan_one_day(workspace: Workspace, card: Card, done: Done | None = None) -> None:
    title = tr("{option}: one day", option=card.name)
    workspace.start_run("plan", title, [workspace.layers.path], _plan_options(workspace, card), done)


def save_scenario(workspace: Workspace, card: Card, parent: QWidget) -> None:
    if target := ask_target(workspace, parent, tr("Save the scenario"), "scenario.toml", TOML):
        options = day_options(workspace.proposal.day_settings(card))
        arguments = ["scenario", "-o", target, "--study", workspace.study, *options]
        workspace.start(tr("Saving the scenario"), arguments, lambda result: tell_written(workspace, result))


def ask_stress(workspace: Workspace, card: Card, parent: QWidget) -> None:
    delay = whole_box(10, 0, 200, "%")
    closures = tick_box(tr("Also close each quay and busy canal in turn"))

    def start() -> None:
        options = [f"--{kind}-delay={delay.value() / 100}" for kind in ("sailing", "street", "handling")]
        study = ["--study", workspace.layers.path] if closures.isChecked() else []

        def stress(plan: Run) -> None:
            title = tr("{option}: stress test", option=card.name)
            workspace.start_run("stress", title, [plan.path, *study], options).stress_of = plan.path

        wanted = _plan_options(workspace, card)
        if plan := workspace.latest(lambda run: run.kind == "plan" and run.options == wanted):
            stress(plan)
        else:
            plan_one_day(workspace, card, stress)

    about = note(tr("One day of this option is replayed many times, with random delays."))
    body = column(about, form((tr("Mean delay"), delay)), closures)
    Question(parent, tr("What if things go wrong?"), body, tr("Stress the plan"), start).open()


def ask_sweep(workspace: Workspace, sheet: Sheet, card: Card, parent: QWidget) -> None:
    grid = SweepForm(sheet)
    title = tr("{option}: sweep", option=card.name)

    def start() -> None:
        axes = grid.values()
        # An option's own setting would pin an axis.
        fixed = {key: value for key, value in workspace.proposal.day_settings(card).items() if key not in axes}
        file = workspace.new_path(title, ".json")
        settings = {"preset": PRESET, "days": grid.days.value(), "seconds": grid.seconds.value(), "grid": axes}
        write_whole(file, json.dumps(settings, indent=2))
        limits = workspace.proposal.limit_options("sweep", leave_out="seconds")
        workspace.start_run("sweep", title, [workspace.layers.path, file], [*set_options(fixed), *limits])

    def start_from_file() -> None:
        if file := ask_file(workspace, question, tr("Choose a sweep file"), "TOML, JSON (*.toml *.json)"):
            question.reject()
            workspace.start_run("sweep", file.stem, [workspace.layers.path, file])

    grid.add(button(tr("Sweep from a file…"), start_from_file))
    question = Question(parent, tr("How little is enough?"), grid, tr("Sweep"), start)
    question.open()


class SweepForm(Box):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.axes = {key: text_box(values, tr("as in the option")) for key, values in _AXES.items()}
        self.days = whole_box(2, 1, 365)
        self.seconds = whole_box(5, 1, 3600, "s")
        self.size_note = note()
        axes = [(tr(sheet.defaults.schema_of(key)["title"]), line) for key, line in self.axes.items()]
        self.add(
            note(tr("Give the values to try, with spaces between them.")),
            form(*axes, (tr("Demand days"), self.days), (tr("Time for each plan"), self.seconds)),
            self.size_note,
        )
        for signal in (self.days.valueChanged, *(line.textChanged for line in self.axes.values())):
            signal.connect(self._count)
        self._count()

    def values(self) -> dict[str, list[float]]:
        axes = {key: list(dict.fromkeys(numbers_in(line.text()))) for key, line in self.axes.items()}
        return {key: values for key, values in axes.items() if values}

    def _count(self) -> None:
        try:
            plans = self.days.value() * prod(map(len, self.values().values()))
        except EngineError as error:
            self.size_note.setText(str(error))
        else:
            self.size_note.setText(tr_plural("This makes {count} plan.", "This makes {count} plans.", plans))


def _plan_options(workspace: Workspace, card: Card) -> list[str]:
    return [*day_options(workspace.proposal.day_settings(card)), *workspace.proposal.limit_options("plan")]
