"""A run of the engine on the study, and what the project remembers of the dock."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsProject

from ...catalogue.messages import tr
from .proposal import Proposal

_SCOPE = "iwlt_planner"
_PATHS = ("path", "baseline_of", "stress_of")
_KEPT = ("summary", "warnings", "charts")  # of a result; the rest is read from its file


@dataclass(eq=False)
class Run:
    path: Path
    kind: str  # the command
    title: str
    options: list[str] = field(default_factory=list)
    fingerprint: str = ""  # of the study, when the run began
    result: dict[str, Any] = field(default_factory=dict)
    baseline_of: Path | None = None  # the plan for which this one is today
    stale: bool = False
    stress_of: Path | None = None
    proposal: dict[str, Any] = field(default_factory=dict)  # of an appraisal that the dock made
    option_shown: str = ""  # of an appraisal
    shows_change: bool = False  # its map is the change in traffic, and not the routes

    @property
    def label(self) -> str:
        return tr("{title} (out of date)", title=self.title) if self.stale else self.title

    @property
    def scenario_options(self) -> list[str]:
        return [option for option in self.options if option.startswith(("--preset=", "--scenario=", "--set="))]


class Remembered(NamedTuple):
    study: Path | None
    runs: list[Run]
    proposal: Proposal
    shown: Run | None = None


def remember(project: QgsProject, state: Remembered) -> None:
    """Paths are written as the project writes those of its layers, so that a folder can be moved whole."""
    runs = [
        {**asdict(run), "result": {key: run.result[key] for key in _KEPT if key in run.result}} for run in state.runs
    ]
    shown = state.runs.index(state.shown) if state.shown in state.runs else None
    saved = {"study": state.study, "runs": runs, "proposal": state.proposal.saved(), "shown": shown}
    project.writeEntry(_SCOPE, "state", json.dumps(saved, default=lambda path: project.writePath(path.as_posix())))


def recall(project: QgsProject) -> Remembered:
    """Only runs whose files still exist. A project of release 0.1 has no proposal."""
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        saved = json.loads(project.readEntry(_SCOPE, "state")[0])
        runs = [_run(one, project) for one in saved["runs"]]
        shown = None if saved.get("shown") is None else runs[saved["shown"]]
        return Remembered(
            Path(project.readPath(saved["study"])).resolve(),
            [run for run in runs if run.path.is_file()],
            Proposal.from_saved(saved["proposal"]) if "proposal" in saved else Proposal(),
            shown if shown and shown.path.is_file() else None,
        )
    return Remembered(None, [], Proposal())


def _run(saved: dict[str, Any], project: QgsProject) -> Run:
    paths = {key: Path(project.readPath(saved[key])).resolve() for key in _PATHS if saved.get(key)}
    known = {key: value for key, value in saved.items() if key in Run.__dataclass_fields__}
    return Run(**{**known, **paths})
