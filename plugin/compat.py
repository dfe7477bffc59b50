"""Where the type stubs of QGIS fall short: names of 3.22 that they lack, and pointers that are never null."""

from __future__ import annotations

from typing import TypeVar

import qgis.core
from qgis.core import Qgis, QgsProcessing, QgsProcessingParameterDefinition, QgsProject, QgsUnitTypes, QgsWkbTypes

T = TypeVar("T")

NULL: object = vars(qgis.core)["NULL"]
ProcessingException: type[Exception] = vars(qgis.core)["QgsProcessingException"]
TransformException: type[Exception] = vars(qgis.core)["QgsCsException"]

POINT: Qgis.GeometryType = QgsWkbTypes.GeometryType.PointGeometry  # type: ignore[attr-defined]
LINE: Qgis.GeometryType = QgsWkbTypes.GeometryType.LineGeometry  # type: ignore[attr-defined]
POLYGON: Qgis.GeometryType = QgsWkbTypes.GeometryType.PolygonGeometry  # type: ignore[attr-defined]
NO_GEOMETRY: Qgis.GeometryType = QgsWkbTypes.GeometryType.NullGeometry  # type: ignore[attr-defined]
ANY_FILE: Qgis.ProcessingSourceType = QgsProcessing.SourceType.TypeFile  # type: ignore[attr-defined]
ANY_VECTOR: Qgis.ProcessingSourceType = QgsProcessing.SourceType.TypeVector  # type: ignore[attr-defined]
ADVANCED: Qgis.ProcessingParameterFlag = QgsProcessingParameterDefinition.Flag.FlagAdvanced  # type: ignore[attr-defined]
MINUTES: Qgis.TemporalUnit = QgsUnitTypes.TemporalUnit.TemporalMinutes  # type: ignore[attr-defined]


def present(pointer: T | None) -> T:
    """The stubs let every C++ pointer be None, also one that QGIS always gives."""
    if pointer is None:
        raise TypeError("QGIS gave a null pointer.")
    return pointer


def current_project() -> QgsProject:
    return present(QgsProject.instance())
