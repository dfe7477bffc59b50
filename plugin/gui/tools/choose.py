"""Click the districts, quays, depots or closures that a setting names."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf

from qgis.core import QgsExpression, QgsFeature, QgsFeatureRequest, QgsGeometry, QgsVectorLayer
from qgis.gui import QgsMapMouseEvent
from qgis.PyQt.QtCore import Qt

from ...catalogue.colours import HIGHLIGHT, INK, VESSEL, translucent
from ...catalogue.messages import tr
from ...compat import LINE, POINT
from ...layers import value_of
from ..state.workspace import Workspace
from .base import BRIDGE_WITHIN_M, Tool

_WHOLE_BY_NAME = ("waterways", "streets")
_AREAS = ("districts", "zones")


class ChooseTool(Tool):
    """A canal or street goes by its name, so one click takes all of it. With Shift it takes one stretch."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._tables: Sequence[str] = ()
        self._chosen: Callable[[str], list[str]] = lambda table: []
        self._clicked: Callable[[str, QgsFeature, str], object] = lambda table, feature, name: None

    def take_up(
        self,
        tables: Sequence[str],
        chosen: Callable[[str], list[str]],
        clicked: Callable[[str, QgsFeature, str], object],
    ) -> None:
        self._tables = tables
        self._chosen = chosen
        self._clicked = clicked
        self.workspace.show(None)
        self.map.setMapTool(self)
        self.map.setFocus()
        if "districts" in tables:  # their layer is switched off, as a rule
            outlines = _collected(list(self.workspace.layers["districts"].getFeatures()))
            self.draw("outlines", outlines.convertToType(LINE, True), INK, 1)
        self._draw_chosen()

    def moved(self, event: QgsMapMouseEvent) -> None:
        hit = self._hit(event)
        if hit is None:
            self.draw("hover", None)
            self.show_tip("", event)
            return
        table, feature, name = hit
        self._highlight("hover", named_by(self.workspace.layers[table], [name]), HIGHLIGHT)
        lines = [str(value_of(feature, "name") or name)]
        if table in _WHOLE_BY_NAME and name != value_of(feature, "id"):
            lines.append(tr("Hold Shift for this stretch alone."))
        self.show_tip("\n".join(lines), event)

    def clicked(self, event: QgsMapMouseEvent) -> None:
        if (hit := self._hit(event)) is not None:
            self._clicked(*hit)
            self._draw_chosen()

    def _hit(self, event: QgsMapMouseEvent) -> tuple[str, QgsFeature, str] | None:
        """A point goes before a line, and a line before an area."""
        here = QgsGeometry.fromPointXY(self.spot(event))
        hits = []
        for table in self._tables:
            feature = self.under(event, table, BRIDGE_WITHIN_M if table == "structures" else inf)
            if feature is not None:
                rank = 2 if table in _AREAS else 1 if table in _WHOLE_BY_NAME else 0
                hits.append((rank, feature.geometry().distance(here), table, feature))
        if not hits:
            return None
        _, _, table, feature = min(hits, key=lambda hit: hit[:2])
        is_whole = table in _WHOLE_BY_NAME and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        name = value_of(feature, "name") if is_whole else None
        return table, feature, str(name or value_of(feature, "id"))

    def _draw_chosen(self) -> None:
        for table in self._tables:
            self._highlight(table, named_by(self.workspace.layers[table], self._chosen(table)), VESSEL)

    def _highlight(self, name: str, features: list[QgsFeature], colour: str) -> None:
        kinds = {feature.geometry().type() for feature in features}
        # Bridges may be points, lines and areas at once, and a band has one kind.
        geometry = _collected(features, centres=len(kinds) > 1)
        if geometry.type() == POINT:
            self.draw(name, geometry, translucent(colour, 0.7), 20)
        elif geometry.type() == LINE:
            self.draw(name, geometry, translucent(colour, 0.7), 8)
        else:
            self.draw(name, geometry, translucent(colour, 0.3), 2)


def named_by(layer: QgsVectorLayer, names: Sequence[str]) -> list[QgsFeature]:
    """The features that have one of these ids or names."""
    if not names:
        return []
    listed = ", ".join(QgsExpression.quotedString(str(name)) for name in names)
    return list(
        layer.getFeatures(QgsFeatureRequest().setFilterExpression(f'"id" IN ({listed}) OR "name" IN ({listed})'))
    )


def _collected(features: list[QgsFeature], *, centres: bool = False) -> QgsGeometry:
    shapes = [feature.geometry() for feature in features if feature.hasGeometry()]
    return QgsGeometry.collectGeometry([shape.centroid() for shape in shapes] if centres else shapes)
