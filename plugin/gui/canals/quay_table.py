"""Every vessel class against every quay."""

from __future__ import annotations

from qgis.core import QgsFeature

from ...catalogue.colours import ERROR, GAIN
from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...catalogue.place_names import map_labels
from ...catalogue.quantities import percent
from ...layers import value_of
from ..state.workspace import Workspace
from ..tables import Cell, Table
from ..tools.base import go_to
from ..widgets import Box, note, say
from .live_reach import LiveReach
from .reach_layers import reason_of


class QuayTable(Box):
    """A click on a cell goes to the quay, and tells what stops that class."""

    def __init__(self, workspace: Workspace, reach: LiveReach) -> None:
        super().__init__()
        self.workspace = workspace
        self.reach = reach
        self._rows: list[list[QgsFeature]] = []
        self.table = Table(spread=True)
        self.table.setMinimumHeight(110)
        self.reason = note()
        self.add(self.table, self.reason)
        self.table.cellClicked.connect(self._go_to)
        reach.changed.connect(self._fill)

    def _fill(self) -> None:
        reach = self.reach
        by_quay: dict[str, list[QgsFeature]] = {}
        for quays in reach.satellites.values():
            for quay in quays:
                by_quay.setdefault(quay["id"], []).append(quay)
        names = map_labels({key: value_of(row[0], "name") or key for key, row in by_quay.items()})
        # The quays that fewest classes reach come first. Not by the tide of the moment, or the rows would jump.
        order = sorted(
            by_quay, key=lambda key: (sum(bool(value_of(one, "reachable")) for one in by_quay[key]), names[key])
        )
        self._rows = [by_quay[key] for key in order]
        headings = [
            f"{fleet_name(name)}\n{sum(map(reach.is_reached, quays))} / {len(quays)}"
            for name, quays in reach.satellites.items()
        ]
        self.table.fill([tr("Quay"), *headings], [[names[key], *map(self._cell, by_quay[key])] for key in order])
        self.table.setEnabled(reach.is_fresh)
        say(self.reason, self._legend())

    def _legend(self) -> str:
        if not self._rows or value_of(self._rows[0][0], "passable_share") is None:
            return ""
        if self.reach.tide_step is None:
            return tr("A tick means all through the working hours. The percentage counts day and night.")
        return tr("A tick holds for the time on the slider. The percentage counts all the water levels.")

    def _cell(self, quay: QgsFeature) -> Cell:
        text, tint = ("✓", GAIN) if self.reach.is_reached(quay) else ("✗", ERROR)
        if (share := value_of(quay, "passable_share")) is not None:
            tip = tr("It can be reached {share} of the time.", share=percent(share))
            return Cell(f"{text} {percent(share)}", f"{tip} {reason_of(quay)}", tint)
        return Cell(text, reason_of(quay), tint)

    def _go_to(self, row: int, column: int) -> None:
        quay = self._rows[row][max(column - 1, 0)]
        self.workspace.show(None)
        go_to(self.workspace.canvas, quay.geometry(), self.workspace.layers["waterways"].crs(), around_m=300)
        say(self.reason, self._cell(quay).tip if column else self._legend())
