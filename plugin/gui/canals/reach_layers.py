"""The live reach as layers in memory, which lie over the study's canals."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeature,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ...cartography.safe_style import inert, keep_texts_plain
from ...catalogue.colours import ERROR, GAINS, PAPER, VESSEL
from ...catalogue.messages import restored, tr
from ...compat import present
from ...layers import value_of

PROPERTY = "iwlt/live_reach"
IN, UNVERIFIED, OUT, TURNING = "in", "unverified", "out", "turning"

Stated = Sequence[tuple[QgsFeature, str]]  # each with its state


def reason_of(feature: QgsFeature) -> str:
    return restored(value_of(feature, "reason_message") or value_of(feature, "reason") or "")


def water_layer(title: str, pieces: Stated, canals: QgsVectorLayer) -> QgsVectorLayer:
    layer = _memory_layer("LineString", title, pieces, canals)
    looks = (
        (IN, tr("There and back"), VESSEL, "1.1", "solid"),
        (UNVERIFIED, tr("There and back, unverified"), VESSEL, "0.8", "dash"),
        (OUT, tr("Out of reach"), ERROR, "0.45", "solid"),
        (TURNING, tr("Wide enough to turn"), GAINS[0], "2.6", "solid"),
    )
    states = {state for _, state in pieces}
    categories = [
        QgsRendererCategory(
            state,
            QgsLineSymbol.createSimple({"color": colour, "width": width, "line_style": style, "capstyle": "flat"}),
            label,
        )
        for state, label, colour, width, style in looks
        if state in states
    ]
    layer.setRenderer(QgsCategorizedSymbolRenderer("state", categories))
    return layer


def turning_layer(places: Sequence[QgsFeature], canals: QgsVectorLayer) -> QgsVectorLayer:
    layer = _memory_layer("Point", tr("Turning places"), [(place, TURNING) for place in places], canals)
    symbol = QgsMarkerSymbol.createSimple({"color": GAINS[2], "outline_color": PAPER, "size": "2.6"})
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    return layer


def _memory_layer(kind: str, title: str, stated: Stated, canals: QgsVectorLayer) -> QgsVectorLayer:
    layer = QgsVectorLayer(
        f"{kind}?field=name:string&field=state:string&field=reason:string(0)", inert(title), "memory"
    )
    layer.setCrs(canals.crs())
    features = []
    for source, state in stated:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(source.geometry())
        feature.setAttributes([value_of(source, "name"), state, value_of(source, "reason")])
        features.append(feature)
    present(layer.dataProvider()).addFeatures(features)
    layer.setReadOnly(True)
    keep_texts_plain(layer)
    layer.setCustomProperty(PROPERTY, True)
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    return layer
