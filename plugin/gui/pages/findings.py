"""What is wrong or unknown in the study, by kind, so that many of one kind do not hide the rest."""

from __future__ import annotations

from collections import Counter

from qgis.core import QgsGeometry, QgsPointXY
from qgis.PyQt.QtWidgets import QSizePolicy

from ...catalogue.messages import number, tr, tr_plural
from ...engine.runner import Event
from ..state.workspace import Workspace
from ..tools.base import go_to
from ..widgets import Box, Sentences, button, guarded, note, row, timer

_ICONS = {"error": "mIconCritical", "warning": "mIconWarning", "note": "mIconInfo"}
_MOST_OF_A_KIND = 100


class Findings(Box):
    """A click on a kind unfolds it, and one on a finding zooms to it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._result: Event = {"groups": [], "findings": []}
        self._unfolded: int | None = None
        self._is_outdated = True
        self._settle = timer(self, 1500, self._check_if_in_sight)
        self._list_soon = timer(self, 0, self._list)  # not while the list is handling the click
        self.verdict = note()
        self.verdict.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.lines = Sentences(self._choose)
        self.add(self.verdict)
        self.add(self.lines, stretch=1)
        self.add(row(button(tr("Check the data"), self.check), button(tr("Findings on the map"), self._map)))
        workspace.study_changed.connect(self._forget)
        workspace.study_edited.connect(self._note_edit)

    def check(self) -> None:
        self._is_outdated = False
        self.verdict.setText(tr("Checking…"))
        arguments = ["inspect", self.workspace.layers.path]
        self.workspace.ask("inspect", arguments, self._take, lambda error: self.verdict.setText(str(error)))

    def check_if_outdated(self) -> None:
        if self._is_outdated:
            self.check()

    def _check_if_in_sight(self) -> None:
        if self.isVisible():
            guarded(self.check_if_outdated)

    def _note_edit(self) -> None:
        self._is_outdated = True
        self._settle.start()

    def _forget(self) -> None:
        self._is_outdated = True
        self.verdict.clear()
        self.lines.fill([])

    def _map(self) -> None:
        self.workspace.start_run("inspect", tr("Findings"), [self.workspace.layers.path])

    def _take(self, result: Event) -> None:
        self._result = result
        self._unfolded = None
        counts = Counter(finding["severity"] for finding in result["findings"])
        text = tr(
            "Errors: {errors:,}, warnings: {warnings:,}, notes: {notes:,}. Click a line to see more.",
            errors=counts["error"],
            warnings=counts["warning"],
            notes=counts["note"],
        )
        self.verdict.setText(text if counts else tr("Nothing found."))
        self._list()

    def _list(self) -> None:
        lines: list[tuple[str, str, object]] = []
        for at, group in enumerate(self._result["groups"]):
            lines.append((_ICONS[group["severity"]], self._heading(group), at))
            if at == self._unfolded:
                listed = self._result["findings"][group["first"] :][: min(group["count"], _MOST_OF_A_KIND)]
                lines += [("mActionZoomIn" if one["x"] is not None else "", one["message"], one) for one in listed]
                if more := group["count"] - len(listed):
                    lines.append(("", tr_plural("The map has {count} more.", "The map has {count} more.", more), None))
        scrolled = self.lines.verticalScrollBar().value()
        self.lines.fill(lines)
        self.lines.verticalScrollBar().setValue(scrolled)

    def _heading(self, group: Event) -> str:
        layers = self.workspace.layers
        heading = f"{group['title']} ({number(group['count'])})"
        return f"{layers[group['layer']].name()}: {heading}" if group["layer"] in layers.tables else heading

    def _choose(self, chosen: int | Event | None) -> None:
        if isinstance(chosen, int):
            self._unfolded = None if chosen == self._unfolded else chosen
            self._list_soon.start()
        elif chosen is not None and chosen["x"] is not None:
            spot = QgsGeometry.fromPointXY(QgsPointXY(chosen["x"], chosen["y"]))
            go_to(self.workspace.canvas, spot, self.workspace.layers["waterways"].crs())
