"""Ask the planner for files, starting in the study's folder."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from .. import settings
from ..catalogue.messages import tr
from ..engine.child import EngineError
from ..engine.runner import Event
from ..layers import refuse_if_open
from .state.workspace import Workspace


def ask_file(workspace: Workspace, parent: QWidget, title: str, types: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_folder(workspace)), types)
    return Path(name) if name else None


def ask_files(workspace: Workspace, parent: QWidget, title: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_folder(workspace)))
    return [Path(name) for name in names]


def ask_target(workspace: Workspace, parent: QWidget, title: str, name: str, types: str) -> Path | None:
    """``types`` as for a file dialog, each with one suffix."""
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(_folder(workspace) / name), types)
    if not chosen:
        return None
    path = Path(chosen)
    if f"*{path.suffix.lower()})" not in types:
        path = path.with_name(path.name + (kind or types).partition("*")[2].partition(")")[0])
        if path.exists():  # the dialog asked about another name
            raise EngineError(tr("{file} exists already. Choose another name.", file=path))
    refuse_if_open(path, workspace.project)
    return path


def tell_written(workspace: Workspace, result: Event) -> None:
    workspace.tell(tr("Wrote {file}", file=result["output"]))


def _folder(workspace: Workspace) -> Path:
    return workspace.study.parent if workspace.study else settings.study_folder()
