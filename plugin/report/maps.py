"""The makings of every map: the city under it, the area, and the credits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from qgis.core import QgsPointXY, QgsRectangle, QgsVectorLayer

from ..cartography.result_file import TABLE_PROPERTY, ResultFile
from ..catalogue.colours import INK, VEHICLE, VESSEL
from ..catalogue.fleet_names import fleet_name
from ..catalogue.messages import tr
from ..catalogue.place_names import map_labels
from ..catalogue.quantities import figure
from ..layers import value_of
from .content import Map
from .layout.map_layers import MapLayers, around, dot, patch, places_of, redraw, stroke, with_margin
from .words import long_date, unbroken

_LONGEST_UNBROKEN = 45
_NEAR_SHARE = 0.3
_WATER = ("waterways", "water_areas")


def city_map(
    opened: MapLayers,
    base: ResultFile,
    layers: Sequence[QgsVectorLayer],
    extent: QgsRectangle,
    caption: str,
    below: Sequence[QgsVectorLayer] = (),
    ground: Sequence[QgsVectorLayer] = (),
) -> Map:
    """Over the base map that a file holds. ``below`` is not listed, and ``ground`` lies under the streets."""

    def of_base(**titles: str) -> list[QgsVectorLayer]:
        return [opened.get(base, table, title) for table, title in titles.items() if table in base.tables]

    ways = of_base(streets=tr("Streets"), waterways=tr("Waterways"), water_areas=tr("Water"))
    scenery = of_base(buildings=tr("Buildings"), parks=tr("Parks"))
    return Map(layers, [*below, *ways, *ground, *scenery], extent, caption, ground)


def with_overview(content: Map, opened: MapLayers, base: ResultFile, routes: QgsVectorLayer) -> Map:
    """Where a depot is out of view, a small map shows the way from it. ``routes`` is a layer of its own."""
    if all(content.extent.contains(place) for place in content.depots.values()):
        return content
    [listed] = [layer for layer in content.layers if layer.customProperty(TABLE_PROPERTY) == "depots"]
    water = [opened.get(base, table, tr("Water"), variant="overview") for table in _WATER if table in base.tables]
    for layer in (*water, routes):
        layer.setLabelsEnabled(False)
    customers = redraw(opened.get(base, "customers", tr("Businesses"), variant="overview"), ("", "", dot(VEHICLE, 0.4)))
    layers = [listed, redraw(routes, ("", '"passages" > 0', stroke(VESSEL, 0.4))), customers]
    spots = [QgsRectangle.fromCenterAndSize(place, 1, 1) for place in content.depots.values()]
    extent = with_margin(
        around([content.extent, *spots, *(one.geometry().boundingBox() for one in routes.getFeatures())])
    )
    return replace(content, overview=Map(layers, water, with_margin(extent), "", depots=content.depots))


def area_layer(layer: QgsVectorLayer) -> QgsVectorLayer:
    layer.setLabelsEnabled(False)
    return redraw(layer, ("", "", patch(rim=INK, rim_width=0.3)))


def depot_places(layer: QgsVectorLayer) -> dict[str, QgsPointXY]:
    """By name. None, unless it is a layer of depots."""
    if layer.customProperty(TABLE_PROPERTY) != "depots":
        return {}
    labels = map_labels({one["id"]: value_of(one, "name") or one["id"] for one in layer.getFeatures()})
    return {labels[key]: place for key, place in places_of(layer).items()}


def with_near(core: QgsRectangle, depots: Iterable[QgsPointXY]) -> QgsRectangle:
    """The view of the core, and of the depots unless they would shrink it."""
    near = core.buffered(_NEAR_SHARE * max(core.width(), core.height()))
    spots = [QgsRectangle.fromCenterAndSize(place, 1, 1) for place in depots if near.contains(place)]
    return with_margin(around([core, *spots]))


def credits(file: ResultFile, classes: Sequence[str] = ()) -> str:
    meta = file.meta
    parts = []
    if classes:
        parts.append(tr("Vessel class: {names}", names=", ".join(map(fleet_name, classes))))
        parts.append(tr("Water level {level} m", level=figure(meta["water_level_m"], 2)))
    parts.append(
        tr("Data of {date}", date=long_date(meta["data_date"])) if meta.get("data_date") else tr("Data undated")
    )
    parts += map(tr, meta.get("credits", []))
    return "  ·  ".join(unbroken(part) if len(part) <= _LONGEST_UNBROKEN else part for part in parts)
