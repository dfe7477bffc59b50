"""A run of the engine on the study, as the project remembers it."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import QgsProject

from ..cartography.result_file import ResultFile
from ..catalogue.messages import tr

_SCOPE = "iwlt_planner"


@dataclass(eq=False)
class Run:
    path: Path
    kind: str  # the command
    title: str
    options: list[str] = field(default_factory=list)
    fingerprint: str = ""  # of the study, when the run began
    result: dict[str, Any] = field(default_factory=dict)
    baseline_of: Path | None = None
    stale: bool = False
    system: str = ""  # of a plan

    def take(self, result: dict[str, Any]) -> None:
        self.result = {key: value for key, value in result.items() if key != "findings"}  # too many for a project
        if self.kind == "plan":
            self.system = ResultFile(self.path).meta["scenario"]["system"]

    @property
    def label(self) -> str:
        return tr("{title} (stale)").format(title=self.title) if self.stale else self.title


def remember(project: QgsProject, study: Path, runs: list[Run]) -> None:
    """Paths are written as the project writes those of its layers, so that a folder can be moved whole."""
    state = {"study": study, "runs": [asdict(run) for run in runs]}
    project.writeEntry(_SCOPE, "state", json.dumps(state, default=lambda path: project.writePath(path.as_posix())))


def recall(project: QgsProject) -> tuple[Path | None, list[Run]]:
    """The project's study, and those of its runs whose files still exist."""
    try:
        state = json.loads(project.readEntry(_SCOPE, "state")[0])
        for saved in state["runs"]:
            saved |= {
                key: Path(project.readPath(saved[key])).resolve() for key in ("path", "baseline_of") if saved[key]
            }
        runs = [Run(**saved) for saved in state["runs"]]
        return Path(project.readPath(state["study"])).resolve(), [run for run in runs if run.path.is_file()]
    except (ValueError, KeyError, TypeError):
        return None, []
