"""One of our GeoPackages, read through QGIS. It may come from anyone."""

from __future__ import annotations

import json
import sqlite3
from contextlib import closing, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsFeatureRequest, QgsMessageLog, QgsProviderRegistry, QgsVectorLayer, QgsWkbTypes

from ..catalogue.messages import tr
from ..compat import NO_GEOMETRY, present
from ..engine.child import EngineError
from ..layers import open_table, read_only_database, value_of
from .safe_style import inert, keep_texts_plain, safe_style

Row = dict[str, Any]

FORMAT_VERSION = 1  # that of the bundled engine
TABLE_PROPERTY = "iwlt/layer"


class ResultFile:
    def __init__(self, path: Path | str, kind: str | None = None) -> None:
        self.path = Path(path).absolute()
        self._rows: dict[str, list[Row]] = {}
        try:
            self.meta, self.styles = _meta_and_styles(self.path)
            self.kind, version = self.meta["kind"], int(self.meta["format_version"])
        except (sqlite3.Error, KeyError, TypeError, ValueError):
            raise EngineError(
                tr(
                    "{file} was not made by IWLT Planner, or it is missing or damaged. Choose another file.",
                    file=self.path,
                )
            ) from None
        if version > FORMAT_VERSION:
            raise EngineError(
                tr(
                    "{file} has format version {found}, and this plugin reads up to {known}. Update IWLT Planner.",
                    file=self.path,
                    found=version,
                    known=FORMAT_VERSION,
                )
            )
        if kind is not None and self.kind != kind:
            raise EngineError(
                tr("{file} is a {found} file. Choose a {wanted} file.", file=self.path, found=self.kind, wanted=kind)
            )

    @cached_property
    def tables(self) -> dict[str, bool]:
        """Whether each table has geometry."""
        found = present(present(QgsProviderRegistry.instance()).providerMetadata("ogr")).querySublayers(str(self.path))
        tables = {one.name(): QgsWkbTypes.geometryType(one.wkbType()) != NO_GEOMETRY for one in found}
        tables.pop("layer_styles", None)
        for name in [name for name in tables if "|" in name]:  # QGIS would hand GDAL the rest as an option
            del tables[name]
            self._log(tr('Table {name} is left out. Take the "|" out of its name.', name=name))
        return tables

    def rows(self, table: str) -> list[Row]:
        """The table's attributes; none if the file lacks it."""
        if table not in self._rows:
            self._rows[table] = self._read(table) if table in self.tables else []
        return self._rows[table]

    def _read(self, table: str) -> list[Row]:
        layer = open_table(self.path, table)
        names = layer.fields().names()
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        return [{name: value_of(feature, name) for name in names} for feature in layer.getFeatures(request)]

    def layer(self, table: str, title: str, where: str = "") -> QgsVectorLayer:
        """The table in what is safe of its stored style, with the rows that meet an SQL condition."""
        # In QGIS 3.22, setSubsetString changes the file's journal, and its other layers then fail to read.
        layer = open_table(self.path, f"{table}|subset={where}" if where else table)
        style, refused = safe_style(self.styles.get(table, ""))
        layer.importNamedStyle(style)
        if refused:
            self._log(
                tr(
                    "Parts of the style of {name} are left out, as they could run code or fetch files: {parts}.",
                    name=table,
                    parts=", ".join(dict.fromkeys(refused)),
                )
            )
        keep_texts_plain(layer)
        layer.setName(inert(title))
        layer.setCustomProperty(TABLE_PROPERTY, table)
        return layer

    def _log(self, text: str) -> None:
        QgsMessageLog.logMessage(f"{self.path.name}: {text}", "IWLT Planner", Qgis.MessageLevel.Warning)


def _meta_and_styles(file: Path) -> tuple[dict[str, Any], dict[str, str]]:
    """Not through GDAL, which goes by a file's content, and would follow one that only points at other data."""
    with closing(read_only_database(file)) as database:
        meta = {key: json.loads(value) for key, value in database.execute("SELECT key, value FROM iwlt_meta")}
        styles = {}
        with suppress(sqlite3.OperationalError):  # there may be no styles
            default_last = "SELECT f_table_name, styleQML FROM layer_styles ORDER BY useAsDefault, update_time"
            styles = {table: str(style) for table, style in database.execute(default_last)}
    return meta, styles
