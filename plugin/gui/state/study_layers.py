"""The study's layers in the project, and their changes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...cartography.result_file import ResultFile
from ...catalogue.messages import tr
from ...compat import present
from ...engine.child import EngineError
from ...layers import file_and_table, layers_of, open_table, value_of
from .fingerprint import LayerPrint


class StudyLayers(QObject):
    edited = pyqtSignal(str)

    def __init__(self, path: Path, project: QgsProject, parent: QObject) -> None:
        file = ResultFile(path, "study")
        _outdate_connections(path)  # its layers may have been edited before the dock had it
        super().__init__(parent)
        self.path = path
        self.project = project
        self.meta = file.meta
        self.tables = [table for table in file.tables if table not in ("iwlt_meta", "build_notes")]
        self._layers: dict[str, QgsVectorLayer] = {}
        self._prints: dict[str, LayerPrint] = {}
        self._connections: list[tuple[QgsVectorLayer, Any, Any]] = []
        self._journal_keeper: QgsVectorLayer | None = _keep_the_journal(path, project)

    def watch_the_project(self) -> None:
        for layer in layers_of(self.path, self.project):
            if isinstance(layer, QgsVectorLayer):
                self._watch(file_and_table(layer)[1], layer)

    def __getitem__(self, table: str) -> QgsVectorLayer:
        """The project's layer; one that the planner removed from the project is read from the file."""
        if table not in self._layers or sip.isdeleted(self._layers[table]):
            self._watch(table, open_table(self.path, table))
        return self._layers[table]

    def editable(self, table: str) -> QgsVectorLayer:
        """The layer, in the project and in edit mode."""
        if self.project.mapLayer(self[table].id()) is None:
            styled = ResultFile(self.path).layer(table, table)
            self.project.addMapLayer(styled)
            self._watch(table, styled)
        layer = self[table]
        if not (layer.isEditable() or layer.startEditing()):
            raise EngineError(tr("{file} cannot be edited. Copy it to a folder of your own.", file=self.path))
        return layer

    @contextmanager
    def editing(self, table: str, step: str) -> Iterator[QgsVectorLayer]:
        """What is done inside is one step of undo."""
        layer = self.editable(table)
        layer.beginEditCommand(step)
        try:
            yield layer
        finally:
            layer.endEditCommand()
            layer.triggerRepaint()

    def unsaved(self) -> list[QgsVectorLayer]:
        return [layer for layer in self._layers.values() if not sip.isdeleted(layer) and layer.isModified()]

    def lacks(self) -> str | None:
        """The first table that needs a place drawn before a day can be planned."""
        if all(value_of(depot, "kind") == "street" for depot in self["depots"].getFeatures()):
            return "depots"
        return None if self["satellites"].featureCount() else "satellites"

    def prints(self) -> list[LayerPrint]:
        """Only a layer that has changed is read again."""
        for table in set(self.tables) - self._prints.keys():
            layer = self[table]
            self._prints[table] = LayerPrint(table, open_table(self.path, table) if layer.subsetString() else layer)
        return list(self._prints.values())

    def close(self) -> None:
        for layer, signal, slot in self._connections:
            if not sip.isdeleted(layer):
                signal.disconnect(slot)
        self._connections.clear()
        self._layers.clear()
        self._prints.clear()
        self._journal_keeper = None
        self.deleteLater()

    def _watch(self, table: str, layer: QgsVectorLayer) -> None:
        self._layers[table] = layer
        slot = partial(self._note_change, table)
        for signal in (layer.layerModified, layer.afterRollBack, layer.afterCommitChanges, layer.dataChanged):
            signal.connect(slot)
            self._connections.append((layer, signal, slot))

    def _note_change(self, table: str) -> None:
        self._prints.pop(table, None)
        self.edited.emit(table)


def _keep_the_journal(study: Path, project: QgsProject) -> QgsVectorLayer:
    """The first edit changes the file's journal, after which QGIS reads nothing through connections that it made
    before. So have it change the journal now; it stays so for as long as the layer that this gives is kept.
    """
    keeper = open_table(study, "iwlt_meta")
    present(keeper.dataProvider()).enterUpdateMode()
    _outdate_connections(study)
    for layer in layers_of(study, project):
        present(layer.dataProvider()).reloadData()
    return keeper


def _outdate_connections(study: Path) -> None:
    """QGIS goes on using its old connections to a file, unless the journal is newer than its last one."""
    journal = Path(f"{study}-wal")
    with suppress(OSError):  # a file that is not edited, read-only or on a network drive has none
        later_s = journal.stat().st_mtime + 0.01
        os.utime(journal, (later_s, later_s))
