"""The open study and its runs: what all pages of the dock share."""

from __future__ import annotations

import json
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsProject
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..catalogue.messages import tr
from ..engine.child import EngineError
from ..engine.runner import Event
from . import groups
from .fingerprint import LayerPrint, fingerprint
from .jobs import EngineJob, Job, Jobs
from .runs import Run, recall, remember
from .study_layers import StudyLayers

Done = Callable[[Run], object]


class Workspace(QObject):
    study_changed = pyqtSignal()  # another study, or none
    study_edited = pyqtSignal(str)  # the table
    runs_changed = pyqtSignal()

    def __init__(self, iface: Any, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.iface = iface
        self.project = QgsProject.instance()
        self.jobs = Jobs(self)
        self.runs: list[Run] = []
        self.current_plan: Run | None = None
        self._layers: StudyLayers | None = None
        self._scratch = Path(tempfile.mkdtemp(prefix="iwlt-"))
        self._promised: set[Path] = set()
        self._settle = QTimer(self, singleShot=True, interval=250, timeout=self._check_for_stale_runs)
        self.project.cleared.connect(self._forget)
        self.project.writeProject.connect(self._remember)
        self.project.readProject.connect(self.restore)

    @property
    def study(self) -> Path | None:
        return self._layers.path if self._layers is not None else None

    @property
    def layers(self) -> StudyLayers:
        if self._layers is None:
            raise EngineError(tr("Open or build a study first."))
        return self._layers

    def open_study(self, path: Path) -> None:
        path = path.resolve()
        layers = StudyLayers(path, self.project, self)
        groups.show_only(path, path.stem, self.project)
        self._switch_to(layers, self.runs if path == self.study else [])
        self._remember()

    def restore(self) -> None:
        study, runs = recall(self.project)
        try:
            self._switch_to(StudyLayers(study, self.project, self) if study else None, runs)
        except EngineError as error:
            self.warn(str(error))

    def new_path(self, stem: str, suffix: str) -> Path:
        """A name beside the study that no run has had."""
        if self.jobs.current is None:
            self._promised.clear()  # so that a cancelled sweep gets its name again, and resumes
        folder = self.layers.path.with_name(f"{self.layers.path.stem}-runs")
        names = (folder / f"{stem}-{number}{suffix}" for number in count(1))
        path = next(one for one in names if not one.exists() and one not in self._promised)
        self._promised.add(path)
        return path

    def scratch_folder(self) -> Path:
        """A new folder, which lasts until the plugin is unloaded."""
        return Path(tempfile.mkdtemp(dir=self._scratch))

    def start(
        self, title: str, arguments: Sequence[object], done: Callable[[Event], object], failed: Any = None
    ) -> None:
        job = EngineJob(title, arguments, done, self.study)
        job.failed = failed
        self.jobs.queue(job)

    def ask(
        self, purpose: str, arguments: Sequence[object], done: Callable[[Event], object], failed: Any = None
    ) -> None:
        """A quick command, which does not wait for a run."""
        job = EngineJob(purpose, arguments, done, self.study)
        job.failed = failed
        self.jobs.beside(purpose, job)

    def start_run(
        self, kind: str, title: str, inputs: Sequence[object], options: Sequence[str] = (), done: Done | None = None
    ) -> Run:
        """Run a command into a new file. ``{number}`` in the title is that of the file."""
        path = self.new_path(kind, ".gpkg")
        prints = list[LayerPrint]()
        run = Run(path, kind, title.replace("{number}", path.stem.rpartition("-")[2]), list(options))
        named = [f"--set=name={json.dumps(run.title, ensure_ascii=False)}"] if kind == "plan" else []
        plans = [one for one in self.runs if one.path in inputs]

        def take_fingerprint() -> None:
            run.fingerprint = _fingerprint_of(plans, prints)

        def finish(result: Event) -> Iterator[None]:
            run.take(result)
            if run.system != "trucks":  # a baseline is not shown until asked for
                yield from groups.load_hidden(path, run.title, self.project)
            self._add(run)
            yield
            (done or self.show)(run)

        job = EngineJob(run.title, [kind, *inputs, "-o", path, *options, *named], finish, self.study)
        job.before = lambda: prints.extend(self.layers.prints())
        job.afterwards = take_fingerprint
        self.jobs.queue(job)
        return run

    def expect_run(self, kind: str, inputs: Sequence[Path]) -> Callable[[Event, list[str]], None] | None:
        """Processing is about to run a command. If it reads this study or its plans, this gives what lists the run."""
        plans = [one for one in self.runs if one.path in inputs]
        if not inputs or set(inputs) - {self.study, *(one.path for one in plans)}:
            return None
        layers, prints = self.layers, self.layers.prints()

        def adopt(result: Event, options: list[str]) -> None:
            path = Path(result["output"]).resolve()
            run = Run(path, kind, path.stem, options)

            def finish(taken: str) -> None:
                run.fingerprint = taken
                run.take(result)
                self._add(run)
                if kind == "plan":
                    self.show(run)

            if self._layers is layers:
                self.jobs.beside(str(path), Job("", lambda _: _fingerprint_of(plans, prints), finish))

        return adopt

    def run_reach(self, done: Done | None = None, options: Sequence[str] | None = None) -> None:
        """By default with the current plan's fleet and water level."""
        if options is None:
            options = scenario_options(self.current_plan) if self.current_plan else []
        self.start_run("reach", tr("Reach {number}"), [self.layers.path], options, done)

    def baseline(self, plan: Run) -> Run | None:
        """The latest."""
        return next((run for run in reversed(self.runs) if run.baseline_of == plan.path), None)

    def run_baseline(self, plan: Run, done: Done | None = None, rival: str = "diesel") -> None:
        """The same orders without vessels: by ``diesel`` or ``electric`` trucks, or ``light`` vehicles."""
        seconds = [option for option in plan.options if option.startswith("--seconds=")]
        title, *settings = {
            "diesel": (tr("Diesel trucks for {plan}"), "system=trucks", "trucks.power=diesel"),
            "electric": (tr("Electric trucks for {plan}"), "system=trucks", "trucks.power=electric"),
            "light": (tr("Street vehicles alone for {plan}"), "system=light"),
        }[rival]
        options = [*scenario_options(plan), *seconds, *(f"--set={one}" for one in settings)]
        title = title.format(plan=plan.title)
        run = self.start_run("plan", title, [self.layers.path], options, done)
        run.baseline_of = plan.path if rival != "electric" else None

    def show(self, run: Run | None) -> None:
        """Put this run on the map, or else the study."""
        if run is None:
            groups.show_only(self.layers.path, self.layers.path.stem, self.project)
            return
        groups.show_only(run.path, run.label, self.project)
        if run.kind == "plan" and run is not self.current_plan:
            self.current_plan = run
            self.runs_changed.emit()

    def overlay(self, run: Run) -> None:
        """For a result that has no base map of its own."""
        self.show(run)
        if (study := groups.group_of(self.layers.path, self.project)) is not None:
            study.setItemVisibilityChecked(True)

    def remove(self, run: Run) -> None:
        """From the project; its file stays."""
        self.runs.remove(run)
        groups.remove_group(run.path, self.project)
        if run is self.current_plan:
            self.current_plan = _latest_plan(self.runs)
        self.show(self.current_plan)
        self._runs_have_changed()

    def tell(self, text: str) -> None:
        self._push(text, Qgis.MessageLevel.Info, 6)

    def warn(self, text: str) -> None:
        self._push(text, Qgis.MessageLevel.Warning, 0)

    def close(self) -> None:
        self.project.cleared.disconnect(self._forget)
        self.project.writeProject.disconnect(self._remember)
        self.project.readProject.disconnect(self.restore)
        self._forget()
        self.jobs.shut_down()
        shutil.rmtree(self._scratch, ignore_errors=True)  # Windows may hold a file a moment longer

    def _push(self, text: str, level: Any, seconds: int) -> None:
        plain = text.replace("&", "&amp;").replace("<", "&lt;")
        self.iface.messageBar().pushMessage("IWLT Planner", f"<span>{plain}</span>", level, seconds)

    def _forget(self) -> None:
        self._switch_to(None, [])

    def _switch_to(self, layers: StudyLayers | None, runs: list[Run]) -> None:
        if layers is None and self._layers is None:
            return
        if self._layers is not None:
            self.jobs.cancel_all()
            self._layers.close()
        self._layers = layers
        self.runs = runs
        self.current_plan = _latest_plan(runs)
        if layers is not None:
            layers.watch_the_project()
            layers.edited.connect(self.study_edited)
            layers.edited.connect(lambda _: self._settle.start())
            self._settle.start()
        self.study_changed.emit()
        self.runs_changed.emit()

    def _remember(self) -> None:
        if self.study is not None:
            remember(self.project, self.study, self.runs)

    def _add(self, run: Run) -> None:
        self.runs = [*(one for one in self.runs if one.path != run.path), run]
        self._runs_have_changed()
        self._settle.start()

    def _runs_have_changed(self) -> None:
        self._remember()
        self.runs_changed.emit()

    def _check_for_stale_runs(self) -> None:
        if self._layers is not None and self.runs:
            prints = self._layers.prints()
            self.jobs.beside("fingerprint", Job("", lambda _: fingerprint(prints), self._mark_stale_runs))

    def _mark_stale_runs(self, current: str) -> None:
        changed = [run for run in self.runs if run.stale != (run.fingerprint != current)]
        for run in changed:
            run.stale = not run.stale
            if (group := groups.group_of(run.path, self.project)) is not None:
                group.setName(run.label)
        if changed:
            self._runs_have_changed()


def scenario_options(plan: Run) -> list[str]:
    return [option for option in plan.options if option.startswith(("--preset=", "--scenario=", "--set="))]


def _fingerprint_of(plans: Sequence[Run], prints: Sequence[LayerPrint]) -> str:
    """What is made from plans is as old as they are."""
    return "|".join({one.fingerprint for one in plans}) or fingerprint(prints)


def _latest_plan(runs: list[Run]) -> Run | None:
    return next((run for run in reversed(runs) if run.kind == "plan" and run.baseline_of is None), None)
