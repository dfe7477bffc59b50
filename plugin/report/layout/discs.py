"""Move the quays' discs apart, each map by as little as its scale needs, so that every number can be read."""

from __future__ import annotations

import json
from cmath import rect
from collections.abc import Mapping
from itertools import combinations

from qgis.core import (
    QgsExpressionContextUtils,
    QgsFontMarkerSymbolLayer,
    QgsLayoutItemMap,
    QgsPointXY,
    QgsProperty,
    QgsRenderContext,
    QgsVectorLayer,
)

from ...compat import present
from .old_names import OFFSET

_VARIABLE = "iwlt_disc_shifts"  # of a map item: JSON with the millimetres right and down for each id
_MOST_ROUNDS = 200


def let_shift(layer: QgsVectorLayer) -> QgsVectorLayer:
    """Have the layer's markers follow the shifts of whichever map draws them."""
    right, down = (f'coalesce(map_get(from_json(@{_VARIABLE}), "id")[{axis}], 0)' for axis in (0, 1))
    for symbol in present(layer.renderer()).symbols(QgsRenderContext()):
        for part in symbol.symbolLayers():
            own_mm = part.offset().y() if isinstance(part, QgsFontMarkerSymbolLayer) else 0
            offset = QgsProperty.fromExpression(f"array({right}, {down} + {own_mm})")
            part.setDataDefinedProperty(OFFSET, offset)
    return layer


def set_shifts(item: QgsLayoutItemMap, places: Mapping[str, QgsPointXY], diameter_mm: float) -> None:
    mm_per_m = item.rect().width() / item.extent().width()
    on_paper = {key: complex(place.x(), -place.y()) * mm_per_m for key, place in places.items()}
    moves = {key: spot - on_paper[key] for key, spot in apart(on_paper, diameter_mm).items()}
    shifts = {key: [round(move.real, 2), round(move.imag, 2)] for key, move in moves.items() if move}
    QgsExpressionContextUtils.setLayoutItemVariable(item, _VARIABLE, json.dumps(shifts))


def apart(spots: Mapping[str, complex], least: float) -> dict[str, complex]:
    """Each pair that is too close gives way equally, until none is."""
    moved = dict(spots)
    for _ in range(_MOST_ROUNDS):
        close = [pair for pair in combinations(moved, 2) if abs(moved[pair[0]] - moved[pair[1]]) < least - 0.01]
        if not close:
            break
        for number, (one, other) in enumerate(close):
            gap = moved[other] - moved[one] or rect(1e-6, number)
            push = gap / abs(gap) * max(least - abs(gap), 0) / 2
            moved[one], moved[other] = moved[one] - push, moved[other] + push
    return moved
