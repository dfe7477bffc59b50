"""Names that QGIS 3.22 and every later version know, but the type stubs do not."""

from __future__ import annotations

from qgis.core import Qgis, QgsProcessingAlgorithm, QgsScaleBarSettings, QgsSymbolLayer, QgsUnitTypes

OFFSET: QgsSymbolLayer.Property = QgsSymbolLayer.Property.PropertyOffset  # type: ignore[attr-defined]
CHARACTER: QgsSymbolLayer.Property = QgsSymbolLayer.Property.PropertyCharacter  # type: ignore[attr-defined]
FILL_COLOUR: QgsSymbolLayer.Property = QgsSymbolLayer.Property.PropertyFillColor  # type: ignore[attr-defined]
METRES: Qgis.DistanceUnit = QgsUnitTypes.DistanceUnit.DistanceMeters  # type: ignore[attr-defined]
FIT_WIDTH = QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth  # type: ignore[attr-defined]
NO_THREADING: Qgis.ProcessingAlgorithmFlag = QgsProcessingAlgorithm.Flag.FlagNoThreading  # type: ignore[attr-defined]
