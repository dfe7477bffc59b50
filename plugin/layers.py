"""Layers as the engine must see them: with the edits that the planner has not saved yet."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFields,
    QgsMapLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from .catalogue.messages import tr
from .compat import NULL, present
from .engine.child import EngineError


def value_of(feature: QgsFeature, field: str) -> Any:
    """An attribute, or None where it is empty or missing. Qt 5 gives NULL for an empty one."""
    index = feature.fieldNameIndex(field)
    value = feature.attribute(index) if index >= 0 else None
    return None if value is None or value == NULL else value


def title_of(feature: QgsFeature) -> str:
    name = value_of(feature, "name")
    key = value_of(feature, "id")
    return f"{name} ({key})" if name else str(key)


def file_and_table(layer: QgsMapLayer) -> tuple[Path | None, str]:
    parts = present(QgsProviderRegistry.instance()).decodeUri(layer.providerType(), layer.source())
    if not parts.get("path"):
        return None, ""
    return Path(parts["path"]).resolve(), str(parts.get("layerName") or "")


def layers_of(file: Path, project: QgsProject | None) -> list[QgsMapLayer]:
    """The project's layers that read this file."""
    layers = project.mapLayers().values() if project else []
    file = file.resolve()
    return [layer for layer in layers if file_and_table(layer)[0] == file]


def refuse_if_open(file: Path, project: QgsProject | None) -> None:
    if layers_of(file, project):
        message = tr("{file} is open in QGIS. Choose another name, or remove its layers first.")
        raise EngineError(message.format(file=file))


def open_table(file: Path, table: str) -> QgsVectorLayer:
    """A layer of a GeoPackage, outside the project and without its style. Call it on the main thread only."""
    options = QgsVectorLayer.LayerOptions(QgsCoordinateTransformContext(), False)
    return QgsVectorLayer(f"{file}|layername={table}", table, "ogr", options)


def read_only_database(file: Path) -> sqlite3.Connection:
    # SQLite takes no host in an address, so a file on a network share must start with four slashes.
    address = re.sub("^file://(?!/)", "file:////", file.resolve().as_uri())
    return sqlite3.connect(f"{address}?mode=ro", uri=True)


class FrozenLayer:
    """A layer as it stands now. Make it on the main thread, and read it on any."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        self._source = QgsVectorLayerFeatureSource(layer)
        self._fields = layer.fields()
        self._type = layer.wkbType()
        self._crs = layer.crs()

    # Named as on a QgsFeatureSource, so that `write_table` takes either.
    def getFeatures(self) -> Iterable[QgsFeature]:
        return self._source.getFeatures()

    def fields(self) -> QgsFields:
        return self._fields

    def wkbType(self) -> Any:
        return self._type

    def sourceCrs(self) -> Any:
        return self._crs


def write_table(source: Any, file: Path, table: str, *, keep_fid: bool = True) -> None:
    """Write a feature source into a GeoPackage, in place of the table of that name."""
    fields = QgsFields()
    for field in source.fields():
        if keep_fid or field.name() != "fid":
            fields.append(field)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    options.layerName = table
    options.layerOptions = ["FID=iwlt_row", "SPATIAL_INDEX=NO"]  # a user's own "fid" need not be unique
    if file.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    context = QgsCoordinateTransformContext()
    writer = QgsVectorFileWriter.create(str(file), fields, source.wkbType(), source.sourceCrs(), context, options)
    try:
        if writer.hasError() or not all(writer.addFeature(_copied(one, fields)) for one in source.getFeatures()):
            message = tr("Layer {name} cannot be handed to the engine: {cause}")
            raise EngineError(message.format(name=table, cause=writer.errorMessage()))
    finally:
        del writer  # closes the file


def _copied(feature: QgsFeature, fields: QgsFields) -> QgsFeature:
    copy = QgsFeature(fields)
    copy.setGeometry(feature.geometry())
    copy.setAttributes([feature[name] for name in fields.names()])
    if "fid" in fields.names() and feature["fid"] == "Autogenerate":  # what an unsaved feature holds
        copy["fid"] = feature.id()
    return copy


class FileAsEdited:
    """One of our GeoPackages with its unsaved edits. Make it on the main thread."""

    def __init__(self, file: Path, project: QgsProject | None) -> None:
        self.file = file
        layers = [layer for layer in layers_of(file, project) if isinstance(layer, QgsVectorLayer)]
        self._edited = {file_and_table(one)[1]: FrozenLayer(one) for one in layers if one.isModified()}
        for layer in layers:
            if layer.isModified() and layer.subsetString():
                message = tr("Layer {name} has both a filter and unsaved edits. Save the edits first.")
                raise EngineError(message.format(name=layer.name()))

    def readable_in(self, scratch: Path) -> Path:
        """The file itself, or a copy in ``scratch`` that holds the edits."""
        if not self._edited:
            return self.file
        copy = scratch / self.file.name
        try:
            # A plain copy would miss saved edits that are still in the journal.
            with closing(read_only_database(self.file)) as original, closing(sqlite3.connect(copy)) as target:
                original.backup(target)
                target.execute("PRAGMA journal_mode=DELETE")
        except sqlite3.Error as error:
            raise EngineError(tr("{file} cannot be copied: {cause}").format(file=self.file, cause=error)) from error
        for table, layer in self._edited.items():
            write_table(layer, copy, table, keep_fid=False)
        return copy
