"""Find the quay's edge near a spot."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY

from ...layers import value_of
from ..state.study_layers import StudyLayers
from .base import JOIN_WITHIN_M, nearest
from .walks import Walks

_BANK_WITHIN_M = 40
_WIDEST_M = 3000  # the engine crosses no wider water to a bank
_MOSTLY = 0.9


class Bank(NamedTuple):
    point: QgsPointXY
    canal: QgsFeature


def bank_near(spot: QgsPointXY, layers: StudyLayers, walks: Walks | None) -> Bank | None:
    """None if a place here could not join the water."""
    if (canal := nearest(layers["waterways"], spot, JOIN_WITHIN_M)) is not None:
        return Bank(_beside(canal, spot, layers, walks), canal)
    return _bank_of_wide_water(spot, layers)


def _bank_of_wide_water(spot: QgsPointXY, layers: StudyLayers) -> Bank | None:
    """A wide river's line lies far from its banks. A pond has no line, so land lies in between."""
    water = nearest(layers["water_areas"], spot, JOIN_WITHIN_M)
    canal = nearest(layers["waterways"], spot, _WIDEST_M) if water is not None else None
    if water is None or canal is None:
        return None
    edge = water.geometry().closestSegmentWithContext(spot)[1]
    across = canal.geometry().shortestLine(QgsGeometry.fromPointXY(edge))
    areas = layers["water_areas"].getFeatures(across.boundingBox())
    afloat_m = sum(area.geometry().intersection(across).length() for area in areas)
    return Bank(edge, canal) if afloat_m >= _MOSTLY * across.length() else None


def _beside(canal: QgsFeature, spot: QgsPointXY, layers: StudyLayers, walks: Walks | None) -> QgsPointXY:
    """On the spot's side: the edge of the mapped water, or half the canal's width out, or the street alongside."""
    middle = canal.geometry().closestSegmentWithContext(spot)[1]
    water = nearest(layers["water_areas"], middle, 1)
    if water is not None:
        edge = water.geometry().closestSegmentWithContext(spot)[1]
        if _same_side(edge, spot, middle):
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
