"""Find the quay's edge near a spot."""

from __future__ import annotations

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY

from ...layers import value_of
from ..state.study_layers import StudyLayers
from .base import JOIN_WITHIN_M, nearest
from .walks import Walks

_BANK_WITHIN_M = 40


def snapped_to_quay(spot: QgsPointXY, canal: QgsFeature, layers: StudyLayers, walks: Walks | None) -> QgsPointXY:
    """On the spot's side: the edge of the mapped water, or half the canal's width out, or the street alongside."""
    middle = canal.geometry().closestSegmentWithContext(spot)[1]
    water = nearest(layers["water_areas"], middle, 1)
    if water is not None:
        edge = water.geometry().closestSegmentWithContext(spot)[1]
        if edge.distance(middle) <= JOIN_WITHIN_M and _same_side(edge, spot, middle):
            return edge
    width_m = value_of(canal, "width_m") or 0
    if 0 < width_m <= 2 * _BANK_WITHIN_M and spot.distance(middle) > 0:
        return middle.project(width_m / 2, middle.azimuth(spot))
    street = walks.street_point(spot, _BANK_WITHIN_M) if walks is not None else None
    if street is None:
        return spot
    is_alongside = canal.geometry().distance(QgsGeometry.fromPointXY(street)) <= _BANK_WITHIN_M
    return street if is_alongside and _same_side(street, spot, middle) else spot


def _same_side(one: QgsPointXY, other: QgsPointXY, middle: QgsPointXY) -> bool:
    return bool((one - middle) * (other - middle) >= 0)
