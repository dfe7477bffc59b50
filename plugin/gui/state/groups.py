"""The layer tree holds the study, and the one result that is being looked at."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer

from ...cartography.loading import loading_steps
from ...cartography.result_file import TABLE_PROPERTY
from ...compat import present
from ...layers import file_and_table
from .jobs import Job, Jobs

_PASSING = "iwlt/passing"  # on a group that goes when another is shown
_OPTION = "iwlt/option"
_PURPOSE = "map"


class View(NamedTuple):
    file: Path
    title: str
    option: str | None = None  # of an appraisal
    over_study: bool = False  # it has no base map of its own


class ShownMap:
    def __init__(self, project: QgsProject, jobs: Jobs) -> None:
        self.project = project
        self.jobs = jobs
        self.study: Path | None = None
        self.view: View | None = None

    def show(self, view: View | None) -> None:
        """None is the study. A result is loaded in short steps, so it appears a moment later."""
        self.view = view
        if view is None or self._group_of(view) is not None:
            self._arrange()
        elif not self.jobs.is_busy_with(_PURPOSE):
            self.jobs.beside(_PURPOSE, Job("", lambda _: None, lambda _: self._load()))

    def _load(self) -> Iterator[None]:
        while (view := self.view) is not None and self._group_of(view) is None:
            yield from loading_steps(view.file, self.project, view.title, view.option)
            group = present(self.project.layerTreeRoot()).findGroups()[0]
            group.setCustomProperty(_PASSING, True)
            group.setCustomProperty(_OPTION, view.option or "")
            if self._group_of(view) is None:  # a file with no layers
                break
        self._arrange()

    def _group_of(self, view: View) -> QgsLayerTreeGroup | None:
        groups = (group for group, file in _our_groups(self.project) if file == view.file)
        return next((group for group in groups if group.customProperty(_OPTION, "") == (view.option or "")), None)

    def _arrange(self) -> None:
        wanted = self._group_of(self.view) if self.view else None
        for group, file in _our_groups(self.project):
            if file == self.study:
                _switch(group, self.view is None or self.view.over_study)
            elif group is not wanted and group.customProperty(_PASSING):
                _remove(group, self.project)
            else:  # what Processing or an earlier release put there is the planner's to remove
                _switch(group, group is wanted)


def _switch(group: QgsLayerTreeGroup, is_on: bool) -> None:
    if group.itemVisibilityChecked() != is_on:
        group.setItemVisibilityChecked(is_on)
        group.setExpanded(False)  # the tree view may have folded it without telling the group
        group.setExpanded(is_on)


def _remove(group: QgsLayerTreeGroup, project: QgsProject) -> None:
    project.removeMapLayers(group.findLayerIds())
    present(project.layerTreeRoot()).removeChildNode(group)


def _layers_in(group: QgsLayerTreeGroup) -> list[QgsVectorLayer]:
    layers = (node.layer() for node in group.findLayers())
    return [layer for layer in layers if isinstance(layer, QgsVectorLayer) and layer.customProperty(TABLE_PROPERTY)]


def _our_groups(project: QgsProject) -> list[tuple[QgsLayerTreeGroup, Path | None]]:
    found = []
    for group in present(project.layerTreeRoot()).findGroups():
        layers = _layers_in(group)
        # The group that release 0.1 made for a report reads the plan's file too, but holds each table many times.
        tables = {layer.customProperty(TABLE_PROPERTY) for layer in layers}
        if layers and 2 * len(tables) > len(layers):
            found.append((group, file_and_table(layers[0])[0]))
    return found


def group_of(file: Path, project: QgsProject) -> QgsLayerTreeGroup | None:
    return next((group for group, source in _our_groups(project) if source == file), None)


def layer_in(file: Path, table: str, project: QgsProject) -> QgsVectorLayer | None:
    group = group_of(file, project)
    layers = _layers_in(group) if group is not None else []
    return next((layer for layer in layers if layer.customProperty(TABLE_PROPERTY) == table), None)


def remove_group(file: Path, project: QgsProject) -> None:
    if (group := group_of(file, project)) is not None:
        _remove(group, project)
