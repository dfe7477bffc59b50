"""Click a canal or a bridge, see its limits, and change them or close it."""

from __future__ import annotations

from qgis.core import QgsFeature

from ...catalogue.messages import tr
from ...catalogue.quantities import figure
from ...layers import title_of, value_of
from ..state.workspace import Workspace
from ..tools.canals import PickTool
from ..widgets import Box, button, column, note, row

_LIMITS = (
    "profile",
    "clearance_m",
    "width_m",
    "depth_m",
    "max_length_m",
    "max_beam_m",
    "max_draught_m",
    "max_air_draught_m",
)


class CanalEditor(Box):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._table = ""
        self._id = 0
        self.tool = PickTool(workspace)
        self.name = note(bold=True)
        self.limits = note()
        self.closer = button(tr("Close it"), self._close_or_reopen)
        self.details = column(self.name, self.limits, row(self.closer, button(tr("Edit its limits…"), self._edit)))
        self.closer.setToolTip(tr("This changes the study. To close it in one option alone, use that option's card."))
        self.add(self.tool.switch(tr("Click a canal or bridge"), "mActionIdentify"), self.details)
        self.tool.picked.connect(self._pick)
        self.tool.deactivated.connect(self._pick)
        workspace.study_edited.connect(self._describe)
        self._describe()

    def _feature(self) -> QgsFeature:
        return self.workspace.layers[self._table].getFeature(self._id) if self._table else QgsFeature()

    def _pick(self, table: str = "", key: int = 0) -> None:
        self._table = table
        self._id = key
        self._describe()

    def _describe(self, _table: str = "") -> None:
        feature = self._feature()
        self.details.setVisible(feature.isValid())
        if not feature.isValid():
            return
        closed = value_of(feature, "closed")
        fields = feature.fields()
        name = title_of(feature)
        self.name.setText(tr("{name}: closed", name=name) if closed else name)
        known = {fields.field(one).displayName(): value_of(feature, one) for one in _LIMITS if one in fields.names()}
        limits = [f"{label}: {_limit_text(value)}" for label, value in known.items() if value is not None]
        self.limits.setText("\n".join(limits) or tr("No limits are known."))
        self.closer.setText(tr("Reopen it") if closed else tr("Close it"))

    def _close_or_reopen(self) -> None:
        closed = not value_of(self._feature(), "closed")
        with self.workspace.layers.editing(self._table, self.closer.text()) as layer:
            layer.changeAttributeValue(self._id, layer.fields().indexOf("closed"), closed)
        self.workspace.iface.setActiveLayer(layer)  # for Ctrl+Z
        self._describe()

    def _edit(self) -> None:
        self.workspace.iface.openFeatureForm(self.workspace.layers.editable(self._table), self._feature())


def _limit_text(value: object) -> str:
    if value == -1:
        return tr("no limit")
    return figure(value) if isinstance(value, float) else str(value)
