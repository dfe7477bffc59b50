"""Put a study or a result on the map, as one group."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from qgis.core import (
    QgsDateTimeRange,
    QgsEditorWidgetSetup,
    QgsLayerTreeGroup,
    QgsProject,
    QgsTemporalUtils,
    QgsVectorLayer,
)

from ..catalogue.messages import tr
from ..compat import present
from ..layers import open_table
from .contents import Entry, contents
from .result_file import ResultFile


def load_result(path: Path | str, project: QgsProject, title: str | None = None) -> QgsLayerTreeGroup:
    """Add the file's layers at the top of the layer tree. Only a study's can be edited."""
    for _ in loading_steps(path, project, title):
        pass
    return present(project.layerTreeRoot()).findGroups()[0]


def loading_steps(
    path: Path | str, project: QgsProject, title: str | None = None, option: str | None = None
) -> Iterator[None]:
    """The same in short steps, between which a caller can let the window breathe.

    ``option`` picks one of an appraisal's.
    """
    file = ResultFile(path)
    yield
    entries = _entries(file)
    layers = {}
    for entry in entries:
        layers[entry.table] = file.layer(entry.table, entry.title, _only(file, entry.table, option))
        yield
    # Built apart and added whole, so that the canvas and the legend are told once.
    group = QgsLayerTreeGroup(title or file.path.stem)
    for entry in entries:
        layer = layers[entry.table]
        layer.setReadOnly(file.kind != "study")
        node = present(_folder(group, entry.folder).addLayer(layer))
        node.setItemVisibilityChecked(entry.visible)
        node.setExpanded(entry.visible and not entry.folder)
    if not project.crs().isValid():
        project.setCrs(next((one.crs() for one in layers.values() if one.isSpatial()), project.crs()))
    project.addMapLayers(list(layers.values()), False)
    yield
    present(project.layerTreeRoot()).insertChildNode(0, group)
    if file.kind == "study" and {"waterways", "profiles"} <= layers.keys():
        _offer_profiles(layers["waterways"], layers["profiles"])
    if file.kind == "plan":
        _widen_time_range(project)


def _only(file: ResultFile, table: str, option: str | None) -> str:
    """The condition that keeps one option's rows, in a layer that has those of all."""
    if option is None or "option" not in open_table(file.path, table).fields().names():
        return ""
    # The name goes in as a number for each byte, since a "|" or a quote in it would end the layer's address.
    return f"hex(\"option\") = '{option.encode().hex().upper()}'"


def _entries(file: ResultFile) -> list[Entry]:
    """The layers that we know, in their order, and any others folded away."""
    known = [entry for entry in contents(file.kind) if entry.table in file.tables]
    listed = {entry.table for entry in known}
    others = [name for name in file.tables if name not in listed and not name.startswith("iwlt_")]
    titles = {name: name.replace("_", " ").capitalize() for name in others}
    spatial = [Entry(name, titles[name], file.kind not in ("study", "plan")) for name in others if file.tables[name]]
    tables = [Entry(name, titles[name], folder=tr("Tables")) for name in others if not file.tables[name]]
    return spatial + known + tables


def _folder(group: QgsLayerTreeGroup, name: str) -> QgsLayerTreeGroup:
    if not name:
        return group
    folder = group.findGroup(name)
    if folder is None:
        folder = present(group.addGroup(name))
        folder.setExpanded(False)
    return folder


def _offer_profiles(waterways: QgsVectorLayer, profiles: QgsVectorLayer) -> None:
    """The stored form lists the profiles there were; this one follows the table as it is edited."""
    config = {"Layer": profiles.id(), "Key": "name", "Value": "name", "AllowNull": True, "OrderByValue": True}
    waterways.setEditorWidgetSetup(waterways.fields().indexOf("profile"), QgsEditorWidgetSetup("ValueRelation", config))


def _widen_time_range(project: QgsProject) -> None:
    span: QgsDateTimeRange = QgsTemporalUtils.calculateTemporalRangeForProject(project)
    if span.begin().isValid() and span.end().isValid():
        present(project.timeSettings()).setTemporalRange(span)
