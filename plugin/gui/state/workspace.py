"""The open study, the proposal and the runs: what all pages of the dock share."""

from __future__ import annotations

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from pathlib import Path

from qgis.core import Qgis
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...cartography.loading import loading_steps
from ...catalogue.messages import tr
from ...compat import current_project, present
from ...engine.child import EngineError
from ...engine.runner import Event
from ..widgets import announce, timer
from . import groups
from .defaults import FLEETS, Defaults
from .fingerprint import LayerPrint, fingerprint
from .jobs import EngineJob, Failed, Job, Jobs
from .proposal import PRESET, Proposal, free_name, set_options
from .runs import Remembered, Run, recall, remember
from .study_layers import StudyLayers

Done = Callable[[Run], object]

_WITHOUT_BASE_MAP = ("inspect", "sweep")


class Workspace(QObject):
    study_changed = pyqtSignal()  # another study, or none
    study_edited = pyqtSignal(str)  # the table
    runs_changed = pyqtSignal()
    shown_changed = pyqtSignal()
    forms_outdated = pyqtSignal()  # the defaults, or the proposal as a whole, are new

    def __init__(self, iface: QgisInterface, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.iface = iface
        self.canvas = present(iface.mapCanvas())
        self.project = current_project()
        self.jobs = Jobs(self)
        self.map = groups.ShownMap(self.project, self.jobs)
        self.proposal = Proposal()
        self.defaults: Defaults | None = None
        self.runs: list[Run] = []
        self.shown: Run | None = None
        self._are_defaults_fresh = False
        self._layers: StudyLayers | None = None
        self._scratch = Path(tempfile.mkdtemp(prefix="iwlt-"))
        self._promised: set[Path] = set()
        self._settle = timer(self, 250, self._check_for_stale_runs)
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
        for _ in self.opening_steps(path):
            pass

    def opening_steps(self, path: Path) -> Iterator[None]:
        """Short steps, between which the window can answer."""
        path = path.resolve()
        layers = StudyLayers(path, self.project, self)
        try:
            if groups.group_of(path, self.project) is None:
                yield from loading_steps(path, self.project, path.stem)
                yield
        except GeneratorExit:  # cancelled
            layers.close()
            raise
        is_same = path == self.study
        self._switch_to(
            layers, Remembered(path, self.runs if is_same else [], self.proposal if is_same else Proposal())
        )
        self.show(None)
        self._remember()

    def restore(self) -> None:
        state = recall(self.project)
        try:
            self._switch_to(StudyLayers(state.study, self.project, self) if state.study else None, state)
        except EngineError as error:
            self.warn(str(error))

    def with_defaults(self, use: Callable[[Defaults], object] = lambda defaults: None) -> None:
        """They follow the study's fleet, so the engine may first have to read that."""

        def take(result: Event) -> None:
            self.defaults = Defaults(result["schema"], result["scenario"])
            self._are_defaults_fresh = True
            self.forms_outdated.emit()
            use(self.defaults)

        if self.defaults is not None and self._are_defaults_fresh:
            use(self.defaults)
        else:
            self.ask("defaults", ["scenario", "--study", self.study, f"--preset={PRESET}"], take)

    def new_path(self, title: str, suffix: str) -> Path:
        """A name beside the study that no run has had."""
        if self.jobs.current is None:
            self._promised.clear()  # so that a cancelled appraisal or sweep gets its name again, and resumes
        folder = self.layers.path.with_name(f"{self.layers.path.stem}-runs")
        stem = "-".join(re.findall(r"[^\W_]+", title.lower()))[:40] or "run"
        names = (folder / f"{stem}-{number}{suffix}" for number in count(1))
        path = next(one for one in names if not one.exists() and one not in self._promised)
        self._promised.add(path)
        return path

    def scratch_folder(self) -> Path:
        """A new folder, which lasts until the plugin is unloaded."""
        return Path(tempfile.mkdtemp(dir=self._scratch))

    def start(
        self, title: str, arguments: Sequence[object], done: Callable[[Event], object], failed: Failed | None = None
    ) -> None:
        job = EngineJob(title, arguments, done, self.study)
        job.failed = failed
        self.jobs.queue(job)

    def ask(
        self, purpose: str, arguments: Sequence[object], done: Callable[[Event], object], failed: Failed | None = None
    ) -> None:
        """A quick command, which does not wait for a run."""
        job = EngineJob(purpose, arguments, done, self.study)
        job.failed = failed
        self.jobs.beside(purpose, job)

    def start_run(
        self, kind: str, title: str, inputs: Sequence[object], options: Sequence[str] = (), done: Done | None = None
    ) -> Run:
        """Run a command into a new file, and then show it unless ``done`` is given."""
        run = Run(self.new_path(title, ".gpkg"), kind, title, list(options))
        named = set_options({"name": title}) if kind == "plan" else []
        prints = list[LayerPrint]()
        plans = [one for one in self.runs if one.path in inputs]

        def take_fingerprint() -> None:
            run.fingerprint = _fingerprint_of(plans, prints)

        def finish(result: Event) -> None:
            self._add(run, result)
            (done or self.show)(run)

        job = EngineJob(title, [kind, *inputs, "-o", run.path, *options, *named], finish, self.study)
        job.before = lambda: prints.extend(self.layers.prints())
        job.afterwards = take_fingerprint
        if kind == "appraise" and (earlier := self.latest(lambda one: one.kind == kind)):
            job.beforehand = partial(_copy_plans, earlier.path, run.path)
        self.jobs.queue(job)
        return run

    def expect_run(self, kind: str, inputs: Sequence[Path]) -> Callable[[Event, list[str]], None] | None:
        """Processing is about to run a command. If it reads this study or its plans, this gives what lists the run."""
        plans = [one for one in self.runs if one.path in inputs]
        if not inputs or set(inputs) - {self.study, *(one.path for one in plans)}:
            return None
        layers = self.layers
        prints = layers.prints()

        def adopt(result: Event, options: list[str]) -> None:
            path = Path(result["output"]).resolve()
            run = Run(path, kind, path.stem, options)
            run.stress_of = plans[0].path if kind == "stress" and plans else None

            def finish(taken: str) -> None:
                run.fingerprint = taken
                self._add(run, result)
                if kind in ("plan", "appraise"):
                    self.show(run)

            if self._layers is layers:
                self.jobs.beside(str(path), Job("", lambda _: _fingerprint_of(plans, prints), finish))

        return adopt

    def latest(self, is_wanted: Callable[[Run], bool]) -> Run | None:
        """Among the runs that are up to date."""
        return next((run for run in reversed(self.runs) if not run.stale and is_wanted(run)), None)

    def show(self, run: Run | None) -> None:
        """Put this run on the map and in the results panel, or else the study on the map."""
        self.shown = run
        if run is None:
            self.map.show(None)
        elif run.kind != "appraise":  # of which the panel shows one option at a time
            self.map.show(groups.View(run.path, run.label, over_study=run.kind in _WITHOUT_BASE_MAP))
        self.shown_changed.emit()

    def remove(self, run: Run) -> None:
        """From the project; its file stays."""
        self.runs.remove(run)
        groups.remove_group(run.path, self.project)
        self._runs_have_changed()
        self.show(self.runs[-1] if self.runs else None)

    def note_change(self) -> None:
        """The proposal has changed, so QGIS must offer to save the project."""
        self._remember()

    def tell(self, text: str) -> None:
        announce(text, Qgis.MessageLevel.Info, 6)

    def warn(self, text: str) -> None:
        announce(text, Qgis.MessageLevel.Warning, 0)

    def close(self) -> None:
        self.project.cleared.disconnect(self._forget)
        self.project.writeProject.disconnect(self._remember)
        self.project.readProject.disconnect(self.restore)
        self._forget()
        self.jobs.shut_down()
        shutil.rmtree(self._scratch, ignore_errors=True)  # Windows may hold a file a moment longer

    def _forget(self) -> None:
        self._switch_to(None, Remembered(None, [], Proposal()))

    def _switch_to(self, layers: StudyLayers | None, state: Remembered) -> None:
        if layers is None and self._layers is None:
            return
        if self._layers is not None:
            self.jobs.cancel_all()
            self._layers.close()
        self._layers = layers
        self.runs = state.runs
        self.proposal = state.proposal
        self.shown = state.shown
        self.map.study = self.study
        self.map.view = None
        self.defaults = None
        self._are_defaults_fresh = False
        if layers is not None:
            layers.watch_the_project()
            layers.edited.connect(self._note_edit)
            self._settle.start()
        for signal in (self.study_changed, self.forms_outdated, self.runs_changed, self.shown_changed):
            signal.emit()

    def _note_edit(self, table: str) -> None:
        if table in FLEETS:
            self._are_defaults_fresh = False
        self._settle.start()
        self.study_edited.emit(table)

    def _remember(self) -> None:
        if self.study is not None:
            remember(self.project, Remembered(self.study, self.runs, self.proposal, self.shown))

    def _add(self, run: Run, result: Event) -> None:
        others = [one for one in self.runs if one.path != run.path]
        run.result = result
        run.title = free_name(run.title, (one.title for one in others))
        self.runs = [*others, run]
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


def _copy_plans(earlier: Path, appraisal: Path) -> None:
    """The engine plans only what it does not find, so a change to one card leaves the others as they were."""
    source, target = (file.with_name(f"{file.stem}_plans") for file in (earlier, appraisal))
    if source.is_dir() and not target.exists():
        shutil.copytree(source, target)


def _fingerprint_of(plans: Sequence[Run], prints: Sequence[LayerPrint]) -> str:
    """What is made from plans is as old as they are."""
    return "|".join({one.fingerprint for one in plans}) or fingerprint(prints)
